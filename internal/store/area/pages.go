package area

import (
	"encoding/binary"
	"os"
)

// The parts of bbolt's page layout that isTree reads.
const (
	pageHeaderSize = 16 // its number in 8 bytes, its flags in 2, its count of entries in 2, and 4 more
	branchFlag     = 1
	entrySize      = 16 // of a branch; the last 8 bytes are the child's page number
)

// isTree reports whether no page is reached twice from root. bbolt trusts its pages, and would follow
// a damaged link round a loop until the process died.
func isTree(f *os.File, root uint64) bool {
	seen := map[uint64]bool{}
	var header [pageHeaderSize]byte
	for pending := []uint64{root}; len(pending) > 0; pending = pending[1:] {
		at := int64(pending[0] * pageSize)
		if _, err := f.ReadAt(header[:], at); err != nil || seen[pending[0]] {
			return false
		}
		if seen[pending[0]] = true; binary.NativeEndian.Uint16(header[8:])&branchFlag == 0 {
			continue
		}
		entries := make([]byte, entrySize*int(binary.NativeEndian.Uint16(header[10:])))
		if _, err := f.ReadAt(entries, at+pageHeaderSize); err != nil || len(entries) == 0 {
			return false
		}
		for ; len(entries) > 0; entries = entries[entrySize:] {
			pending = append(pending, binary.NativeEndian.Uint64(entries[8:]))
		}
	}
	return true
}
