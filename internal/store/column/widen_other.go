//go:build !amd64

package column

func widenMost[T narrow]([]int64, []T, int64) int { return 0 }

func divideMost([]int64, []byte, int, float64, float64) int { return 0 }

func narrowMost[T narrow]([]T, []int64, int64) int { return 0 }

func someWithin([]int64, int64, int64) int { return 0 }
