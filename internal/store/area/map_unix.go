//go:build unix

package area

import (
	"os"

	"golang.org/x/sys/unix"
)

// mapsHoldFiles says that a file cannot be replaced while it is mapped.
const mapsHoldFiles = false

func mapFile(f *os.File, size int64) (*mapping, error) {
	data, err := unix.Mmap(int(f.Fd()), 0, int(size), unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return nil, err
	}
	return &mapping{data}, nil
}

func unmapFile(data []byte) { _ = unix.Munmap(data) } // it fails only for memory that is no map
