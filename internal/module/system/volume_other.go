//go:build unix && !linux

package system

import "golang.org/x/sys/unix"

// volumeKind is "", which says that the system cannot tell.
func volumeKind(*unix.Statfs_t) string { return "" }
