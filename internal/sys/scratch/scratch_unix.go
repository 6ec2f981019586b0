//go:build unix

package scratch

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// New makes a block of the pieces, end to end.
func New(pieces [][]byte) (*Block, error) {
	data, err := mapped(bytes.Join(pieces, nil))
	if err != nil {
		return nil, fmt.Errorf("memory is short, and no temporary file can take its place: %w; set TMPDIR to a folder with room", err)
	}
	block := &Block{data}
	runtime.AddCleanup(block, func(data []byte) { _ = unix.Munmap(data) }, data) // it fails only for memory that is no map
	return block, nil
}

func mapped(data []byte) ([]byte, error) {
	f, err := os.CreateTemp("", "v4-scratch-")
	if err != nil {
		return nil, err
	}
	defer f.Close()
	unlinked := os.Remove(f.Name())
	_, err = f.Write(data)
	if err = errors.Join(unlinked, err); err != nil {
		return nil, err
	}
	return unix.Mmap(int(f.Fd()), 0, len(data), unix.PROT_READ, unix.MAP_SHARED)
}
