package source

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// builder gathers the cells of a file that is read a row at a time. A column costs nothing until
// it has a value.
type builder struct {
	data      *Data
	file      *File
	vectors   []Vector
	sets      []*wordSet
	before    int
	lines     []int32
	size      int    // bytes of text in the part
	isText    []bool // by column: some text has shown that it is not one of numbers
	respelled []int  // the columns in which the present row has the first text that a number would change
}

// set gives the present row a cell in the file's column i. It reports false if the row has one.
func (b *builder) set(i int, c Cell) bool {
	if c.kind == emptyCell {
		return true
	}
	for len(b.vectors) <= i {
		b.vectors, b.sets = append(b.vectors, Vector{}), append(b.sets, nil)
		b.isText = append(b.isText, false)
	}
	if b.sets[i] == nil {
		b.data.column(b.file, i, "")
		b.sets[i] = newWordSet(0)
	}
	v := &b.vectors[i]
	if len(v.Tags) > len(b.lines) {
		return false
	}
	v.pad(len(b.lines))
	known := b.sets[i].len()
	value, tag := c.encode(b.sets[i])
	v.add(value, tag)
	if c.kind == typedTextCell && !b.isText[i] && (tag != TagWord || b.sets[i].len() > known) {
		b.noteTypedText(i, c.text, value, tag)
	}
	b.size += len(c.text)
	return true
}

// noteTypedText looks at a cell that its file types as text, and that has been encoded. It makes
// the column text if it is no number, or one that V4 would spell otherwise.
func (b *builder) noteTypedText(i int, text string, value int64, tag Tag) {
	respelled := 0 < tag && tag <= MaxPlaces && value%10 == 0
	if tag == TagWord {
		t := wordTraits(strings.TrimFunc(text, isBlank))
		b.isText[i] = t&isValue != 0
		respelled = b.isText[i] && t&fitsNumber != 0
	}
	if respelled {
		b.isText[i], b.respelled = true, append(b.respelled, i)
	}
}

func (v *Vector) pad(rows int) {
	for len(v.Tags) < rows {
		v.add(0, TagEmpty)
	}
}

func (c Cell) encode(set *wordSet) (int64, Tag) {
	switch c.kind {
	case emptyCell:
		return 0, TagEmpty
	case intCell:
		return c.value, 0
	case realCell:
		return c.value, tagReal
	case dateCell:
		return c.value, tagDate
	case dateTimeCell:
		return c.value, tagDateTime
	case durationCell:
		return c.value, tagDuration
	case decimalCell:
		return c.value, exactTag(int(c.places))
	case encodedCell:
		return c.value, c.tag
	case logicalCell:
		return c.value, tagLogical
	case numberCell:
		return encodeNumber(c.text, set)
	}
	return encodeText(c.text, set)
}

// encodeNumber keeps every digit: a number that is too long for a plain one stays a word.
func encodeNumber(text string, set *wordSet) (int64, Tag) {
	const realDigits = 17
	if value, places, ok := ParsePlain([]byte(text)); ok {
		return value, exactTag(int(places))
	}
	if e := strings.IndexAny(text, "eE"); e >= 0 && e <= realDigits+len("-.") || text == "-0.0" {
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			return RealCell(x).value, tagReal
		}
	}
	return encodeText(text, set)
}

func encodeText(text string, set *wordSet) (int64, Tag) {
	field := trimCell([]byte(text))
	if len(field) == 0 {
		return 0, TagEmpty
	}
	if value, places, ok := ParsePlain(field); ok {
		return value, places
	}
	return set.code(field), TagWord
}

func (b *builder) endRow(line int) {
	for _, i := range b.respelled {
		c, v := b.file.columns[i], &b.vectors[i]
		v.Words = b.sets[i].words()
		c.keepAsText(b.file.errorAt(line, i+1, fmt.Errorf("%s is stored as text, and as a number it would be spelled otherwise, "+
			"so the column is read as text; to read numbers, declare %s first", Quote(v.Spelling(len(b.lines))), c.Name)))
	}
	b.respelled = b.respelled[:0]
	if len(b.lines) == 0 {
		b.before = line - 1
	}
	b.lines = append(b.lines, int32(line-b.before))
	if len(b.lines) == 1<<14 || b.size > 1<<24 {
		b.flush()
	}
}

func (b *builder) addRow(line int, cells []Cell) {
	for i, c := range cells {
		b.set(i, c)
	}
	b.endRow(line)
}

func (b *builder) flush() {
	for i := range b.vectors {
		if v := &b.vectors[i]; len(v.Tags) > 0 {
			v.pad(len(b.lines))
			v.Words = b.sets[i].words()
			b.sets[i] = b.sets[i].renewed()
		}
	}
	b.data.addPart(b.file, b.vectors, b.before, b.lines)
	for i := range b.vectors {
		b.vectors[i].reset()
	}
	b.lines, b.size = b.lines[:0], 0
}

// AddRows reads a source of typed rows. The name is for messages.
func (d *Data) AddRows(name string, rows Rows) error {
	return d.add(name, func(f *File) error {
		return d.readRows(f, rows)
	})
}

func (d *Data) readRows(f *File, rows Rows) error {
	f.Kind = "records"
	if err := d.allowOnly(f.Kind); err != nil {
		return err
	}
	f.unit = "record"
	for i, h := range rows.Headings() {
		d.column(f, i, h.Name).declared = h.Type
	}
	b := builder{data: d, file: f}
	for record := 1; ; record++ {
		cells, err := rows.Next()
		if errors.Is(err, io.EOF) {
			b.flush()
			return nil
		}
		if err != nil {
			return err
		}
		b.addRow(record, cells)
	}
}
