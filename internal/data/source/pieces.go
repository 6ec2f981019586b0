package source

// Split cuts cells into pieces, which are then judged in their place, as the two ends of 100..199 must be.
// cut is given each cell that is not empty, with its row in all the data. If it returns just the text, the cell keeps its type.
// A row becomes as many rows as its cells have pieces at most, all on its line. Split returns the first of them for each row.
func (d *Data) Split(cut func(c *Column, row int, text string) ([]string, error)) (starts []int, err error) {
	parts := d.parts
	d.parts = nil
	for _, f := range d.Files {
		f.Rows, f.isSplit = 0, true
	}
	rows := 0
	for _, p := range parts {
		b := builder{data: d, file: p.file}
		vectors := make([]Vector, len(p.file.columns))
		pieces := make([][]Cell, len(vectors))
		for i, c := range p.file.columns {
			if c != nil {
				p.column(c).unpack(p.rows, &vectors[i])
			}
		}
		for row := range p.rows {
			height := 1
			for i, c := range p.file.columns {
				pieces[i] = pieces[i][:0]
				if c == nil || vectors[i].Tags[row] == TagEmpty {
					continue
				}
				texts, err := cut(c, len(starts), vectors[i].Spelling(row))
				if err != nil {
					return nil, p.file.errorAt(p.line(row), i+1, err)
				}
				pieces[i] = vectors[i].appendPieces(pieces[i], row, texts)
				height = max(height, len(texts))
			}
			b.addPieces(p.line(row), pieces, height)
			starts = append(starts, rows)
			rows += height
		}
		b.flush()
	}
	return starts, nil
}

func (v *Vector) appendPieces(cells []Cell, row int, texts []string) []Cell {
	if v.Tags[row] != TagWord && len(texts) == 1 && texts[0] == v.Spelling(row) {
		return append(cells, Cell{kind: encodedCell, tag: v.Tags[row], value: v.Values[row]})
	}
	for _, text := range texts {
		cells = append(cells, TextCell(text))
	}
	return cells
}

func (b *builder) addPieces(line int, pieces [][]Cell, height int) {
	for k := range height {
		for i, cells := range pieces {
			if k < len(cells) {
				b.set(i, cells[k])
			}
		}
		b.endRow(line)
	}
}
