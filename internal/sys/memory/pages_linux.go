package memory

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// WantHugePages asks for a large array to be backed by huge pages, which spares most of its page faults and TLB misses.
func WantHugePages[T any](s []T) {
	const hugePage = 2 << 20
	var element T
	memory := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), uintptr(cap(s))*unsafe.Sizeof(element))
	if skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(memory))) % hugePage); len(memory) >= skip+hugePage {
		_ = unix.Madvise(memory[skip:][:(len(memory)-skip)/hugePage*hugePage], unix.MADV_HUGEPAGE) // it is only advice
	}
}

// populate has an array's pages made now. A page that is first read and then written would fault twice, and interrupt the other cores.
func populate[T any](s []T) {
	const page, worthwhile = 4 << 10, 64 << 10
	var element T
	size := uintptr(len(s)) * unsafe.Sizeof(element)
	if size < worthwhile {
		return
	}
	start := unsafe.Pointer(unsafe.SliceData(s))
	skip := -uintptr(start) % page
	_ = unix.Madvise(unsafe.Slice((*byte)(start), size)[skip:], unix.MADV_POPULATE_WRITE) // an old kernel leaves it to the faults
}
