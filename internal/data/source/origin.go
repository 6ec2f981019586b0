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
