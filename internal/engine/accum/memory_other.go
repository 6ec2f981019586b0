//go:build !linux

package accum

func wantHugePages[T any]([]T) {}
