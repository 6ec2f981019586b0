package column

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// Copy returns the column for another space. The values of sealed chunks are shared, as a change to one makes it anew.
func (c *Column) Copy(copier *point.Copier) *Column {
	if c == nil {
		return nil
	}
	chunks := make([]*Chunk, len(c.chunks))
	for i, chunk := range c.chunks {
		copier.Fail(chunk.Ready())
		chunks[i] = chunk.copy(copier)
	}
	return Of(chunks)
}

func (c *Chunk) copy(copier *point.Copier) *Chunk {
	copied := &Chunk{Rows: c.Rows, Tags: c.Tags, Pool: copier.Points(c.Pool), Width: c.Width, Lo: c.Lo, Hi: c.Hi, Data: c.Data}
	for _, class := range c.Classes {
		copied.Classes = append(copied.Classes, copier.Class(class))
	}
	if c.isOpen {
		copied.isOpen = true
		copied.wide, copied.Tags = slices.Clone(c.wide), slices.Clone(c.Tags)
	}
	return copied
}
