//go:build !unix

package scratch

import "bytes"

// New makes a block of the pieces, end to end. Here an open file cannot lose its name, so the block stays on the heap.
func New(pieces [][]byte) (*Block, error) { return &Block{bytes.Join(pieces, nil)}, nil }
