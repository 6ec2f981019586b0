package column

import (
	"slices"

	"github.com/v4lang/v4lang/internal/store/point"
)

// Copy returns the column for another space. The values of sealed chunks are shared, as a change to one makes it anew.
// fixed says that this column will never change, so the copy can leave a chunk in its file until it is needed.
func (c *Column) Copy(copier *point.Copier, fixed bool) *Column {
	if c == nil {
		return nil
	}
	chunks := make([]*Chunk, len(c.Chunks()))
	for i, chunk := range c.chunks {
		// Reading a pool looks into the original's space, which the copy must not do later.
		if fixed && chunk.Fetch != nil && !slices.ContainsFunc(chunk.Classes, isPooled) {
			chunks[i] = chunk.copyUnread(copier)
			continue
		}
		copier.Fail(chunk.Ready())
		chunks[i] = chunk.copy(copier)
	}
	return Of(chunks)
}

func (c *Chunk) emptyCopy(copier *point.Copier) *Chunk {
	copied := &Chunk{Rows: c.Rows, backing: c.backing}
	for _, class := range c.Classes {
		copied.Classes = append(copied.Classes, copier.Class(class))
	}
	return copied
}

func (c *Chunk) shareValues(from *Chunk) {
	c.Tags, c.Width = from.Tags, from.Width
	c.Data, c.Decimals = from.Data, from.Decimals
}

func (c *Chunk) copy(copier *point.Copier) *Chunk {
	copied := c.emptyCopy(copier)
	copied.shareValues(c)
	copied.Lo, copied.Hi = c.Lo, c.Hi
	copied.Pool = copier.Points(c.Pool)
	if c.isOpen {
		copied.isOpen = true
		copied.wide, copied.Tags = slices.Clone(c.wide), slices.Clone(c.Tags)
	}
	return copied
}

// copyUnread returns a chunk that is read through c, so that all copies share one check of its block.
// Another copy may be reading c meanwhile, so only what Fetch never writes is looked at now.
func (c *Chunk) copyUnread(copier *point.Copier) *Chunk {
	copied := c.emptyCopy(copier)
	named := slices.ContainsFunc(c.Classes, isName)
	if !named {
		copied.Lo, copied.Hi = c.Lo, c.Hi
	}
	copied.Fetch = func(copied *Chunk) error {
		if err := c.Ready(); err != nil {
			return err
		}
		copied.shareValues(c)
		if named {
			copied.Lo, copied.Hi = c.Lo, c.Hi
		}
		return nil
	}
	return copied
}
