package column

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// widenBlocks widens that many blocks of 16 values, each of the given width in bytes.
//
//go:noescape
func widenBlocks(dst *int64, src unsafe.Pointer, blocks, width int, base int64)

// widenMost does as much of widen as vector instructions can, and returns how many values that was.
func widenMost[T narrow](dst []int64, src []T, base int64) int {
	blocks := min(len(dst), len(src)) / 16
	if blocks == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	widenBlocks(&dst[0], unsafe.Pointer(&src[0]), blocks, int(unsafe.Sizeof(src[0])), base)
	return 16 * blocks
}

// divideBlocks makes reals of that many blocks of 16 excesses, each of the given width in bytes.
//
//go:noescape
func divideBlocks(dst *int64, src *byte, blocks, width int, least, divisor float64)

// divideMost unpacks as many Decimals as vector instructions can, and returns how many that was.
func divideMost(dst []int64, src []byte, width int, least, divisor float64) int {
	blocks := len(dst) / 16
	if blocks == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	divideBlocks(&dst[0], &src[0], blocks, width, least, divisor)
	return 16 * blocks
}
