package column

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// widenBlocks widens that many blocks of 16 values, each of the given width in bytes.
//
//go:noescape
func widenBlocks(dst *int64, src unsafe.Pointer, blocks, width int, base int64)

// widenMost does as much of Widen as vector instructions can, and returns how many values that was.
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

// narrowFours narrows that many sets of four values. It writes 16 bytes for each, whatever the width.
//
//go:noescape
func narrowFours(dst unsafe.Pointer, src *int64, fours, width int, base int64, lowBytes *[16]byte)

// lowBytes tells, by width, which bytes of four values of 32 bits are kept.
var lowBytes = [5][16]byte{
	1: {0, 4, 8, 12},
	2: {0, 1, 4, 5, 8, 9, 12, 13},
	4: {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
}

// narrowMost does as much of Narrow as vector instructions can, and returns how many values that was.
func narrowMost[T narrow](dst []T, src []int64, base int64) int {
	fours := (min(len(dst), len(src)) - 16) / 4 // the last writing must stay inside dst
	if fours <= 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	width := int(unsafe.Sizeof(dst[0]))
	narrowFours(unsafe.Pointer(&dst[0]), &src[0], fours, width, base, &lowBytes[width])
	return 4 * fours
}

// blocksWithin counts the blocks of 16 values before the first that has one outside the bounds.
//
//go:noescape
func blocksWithin(src *int64, blocks int, lo, hi int64) int

// someWithin returns a number of values at the start that are sure to lie within the bounds.
func someWithin(values []int64, lo, hi int64) int {
	if len(values) < 16 || !cpu.X86.HasAVX2 {
		return 0
	}
	return 16 * blocksWithin(&values[0], len(values)/16, lo, hi)
}
