package column

import (
	"github.com/v4lang/v4lang/internal/sys/memory"
	"github.com/v4lang/v4lang/internal/sys/scratch"
)

// shedChunks is how many chunks go to a temporary file together.
const shedChunks = 16

// Shed is for the one goroutine that is filling a column. If memory is short, it moves the values of the
// chunks that have filled up since it last looked to a temporary file.
func (c *Column) Shed() error {
	full := c.rows / ChunkRows
	if full-c.weighed < shedChunks {
		return nil
	}
	chunks := c.chunks[c.weighed:full]
	c.weighed = full
	var pieces [][]byte
	for _, chunk := range chunks {
		if len(chunk.Data) > 0 {
			pieces = append(pieces, chunk.Data)
		}
	}
	if len(pieces) == 0 || !memory.IsShort() {
		return nil
	}
	block, err := scratch.New(pieces)
	if err != nil {
		return err
	}
	rest := block.Bytes
	for _, chunk := range chunks {
		size := len(chunk.Data)
		chunk.Data, chunk.backing = rest[:size:size], block
		rest = rest[size:]
	}
	return nil
}
