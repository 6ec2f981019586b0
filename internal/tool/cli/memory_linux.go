package cli

import (
	"strings"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// When the system refuses an allocation, as it does at a ulimit, Go prints every goroutine and exits
// with status 2, and runs no code of ours but this hook for its writes. Go keeps the hook for
// outside use (go.dev/issue/67401). What it calls runs on the runtime's own stack with the heap
// locked, so it must not allocate, take a lock or store a pointer.
//
//go:linkname runtimeWrite runtime.overrideWrite
var runtimeWrite func(fd uintptr, p unsafe.Pointer, n int32) int32

func catchRuntimeOutOfMemory() { runtimeWrite = writeForRuntime }

const standardError = 2

//go:nosplit
//go:norace
func writeForRuntime(fd uintptr, p unsafe.Pointer, n int32) int32 {
	if fd == standardError && holdsBack(p, n) {
		return n
	}
	return rawWrite(fd, p, n)
}

//go:nosplit
//go:norace
func rawWrite(fd uintptr, p unsafe.Pointer, n int32) int32 {
	written, _, errno := syscall.RawSyscall(syscall.SYS_WRITE, fd, uintptr(p), uintptr(n))
	if errno != 0 {
		return -int32(errno)
	}
	return int32(written)
}

// fatalPrefix is written apart from the cause that follows it, so it waits until that is known.
const fatalPrefix = "fatal error: "

var prefixWaits bool

// holdsBack looks at one piece of what the runtime prints, and ends the process if that tells of no memory.
//
//go:norace
func holdsBack(p unsafe.Pointer, n int32) bool {
	text := unsafe.String((*byte)(p), n)
	if text == fatalPrefix {
		prefixWaits = true
		return true
	}
	noMemory := strings.Contains(text, "out of memory") || strings.Contains(text, "cannot allocate memory")
	if noMemory && (prefixWaits || strings.HasPrefix(text, "runtime: ")) {
		exitOutOfMemory()
	}
	if prefixWaits {
		prefixWaits = false
		rawWrite(standardError, unsafe.Pointer(unsafe.StringData(fatalPrefix)), int32(len(fatalPrefix)))
	}
	return false
}

// scratch has room for a message with the longest path.
var scratch [2 * unix.PathMax]byte

//go:norace
func exitOutOfMemory() {
	words := appendLastWords(scratch[:0], "the system will give it")
	rawWrite(standardError, unsafe.Pointer(&words[0]), int32(len(words)))
	for _, draft := range atomicfile.Drafts() {
		scratch[copy(scratch[:unix.PathMax], draft)] = 0
		// A draft's path is absolute, so the folder, given as 0, plays no part.
		_, _, _ = syscall.RawSyscall(syscall.SYS_UNLINKAT, 0, uintptr(unsafe.Pointer(&scratch[0])), 0)
	}
	_, _, _ = syscall.RawSyscall(syscall.SYS_EXIT_GROUP, statusError, 0, 0)
}
