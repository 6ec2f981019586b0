//go:build unix

package atomicfile

import (
	"os"
	"syscall"
)

// KeepOwner gives a draft the owner and group of the file that it will replace, as far as the
// process may: only root can give a file away, but any member of a group can give a file to it.
func KeepOwner(draft, target string) {
	info, err := os.Stat(target)
	if err != nil {
		return
	}
	old, ok := info.Sys().(*syscall.Stat_t)
	if ok && os.Lchown(draft, int(old.Uid), int(old.Gid)) != nil {
		_ = os.Lchown(draft, -1, int(old.Gid)) // failing that, it stays the writer's
	}
}
