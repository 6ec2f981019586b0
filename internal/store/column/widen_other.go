//go:build !amd64

package column

func widenMost[T narrow]([]int64, []T, int64) int { return 0 }
