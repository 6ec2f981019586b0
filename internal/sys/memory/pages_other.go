//go:build !linux

package memory

// WantHugePages does nothing on this system.
func WantHugePages[T any]([]T) {}

func populate[T any]([]T) {}
