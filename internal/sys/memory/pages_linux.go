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
