package source

// PartOrigin returns the file that a part came from, and what its lines are called if not lines.
func (d *Data) PartOrigin(part int) (file *File, unit string) {
	file = d.parts[part].file
	return file, file.unit
}

// PartLines appends the line of each of a part's rows.
func (d *Data) PartLines(lines []int64, part int) []int64 {
	p := d.parts[part]
	for row := range p.rows {
		lines = append(lines, int64(p.line(row)))
	}
	return lines
}

// Run looks for parts, from one on, whose rows follow each other line by line in one file.
// It returns their first line, their rows and the part after them. There are no rows if the first part is not so.
func (d *Data) Run(from int) (line, rows, to int) {
	first := d.parts[from]
	for to = from; to < len(d.parts); to++ {
		p := d.parts[to]
		if p.lines != nil || p.file != first.file || p.firstLine != first.firstLine+rows {
			break
		}
		rows += p.rows
	}
	return first.firstLine, rows, to
}
