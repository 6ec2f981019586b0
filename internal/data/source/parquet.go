package source

import (
	"fmt"
	"io"
	"math"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/data/parquetfile"
	"github.com/v4lang/v4lang/internal/store/column"
)

// partRows is the most rows in a part of a Parquet file.
const partRows = 1 << 16

// A storedFile is a Parquet file whose footer has been read.
type storedFile struct {
	*parquetfile.File
	groups [][]*part
}

// A storedRun is one column of one row group.
type storedRun struct {
	file          *File
	group, column int
}

// readParquet gives a column for each leaf of the schema. A leaf in a list is the text of a JSON array.
func (d *Data) readParquet(f *File, r io.ReaderAt, size int64) error {
	if err := d.openParquet(f, r, size); err != nil {
		return err
	}
	err := d.readStored(f)
	f.stored = nil
	return err
}

// openParquet makes the file's columns and parts, without their cells.
func (d *Data) openParquet(f *File, r io.ReaderAt, size int64) error {
	f.Kind, f.unit = "Parquet", "record"
	if err := d.allowOnly(f.Kind); err != nil {
		return err
	}
	file, err := parquetfile.Open(r, size)
	if err != nil {
		return err
	}
	for i, c := range file.Columns {
		d.column(f, i, c.Name).declared = parquetType(c)
	}
	f.stored = &storedFile{File: file, groups: make([][]*part, file.Groups())}
	for group := 0; group < file.Groups() && len(file.Columns) > 0; group++ {
		if file.Rows(group) > int64(math.MaxInt32-f.Rows) {
			return fmt.Errorf("the Parquet file is damaged, or has over %d records", math.MaxInt32)
		}
		for left := int(file.Rows(group)); left > 0; left -= partRows {
			rows := min(partRows, left)
			p := &part{file: f, rows: rows, packedRows: rows, firstLine: f.Rows + 1, cells: make([]packed, len(d.byName))}
			f.stored.groups[group] = append(f.stored.groups[group], p)
			d.appendPart(p)
		}
	}
	return nil
}

// readStored reads the cells of the columns that are not deferred. Each run is read by itself, on whichever core is free.
func (d *Data) readStored(f *File) error {
	var runs []storedRun
	for group := range f.stored.groups {
		for i, c := range f.columns {
			if !c.deferred {
				runs = append(runs, storedRun{f, group, i})
			}
		}
	}
	left := runs
	cells, err := onEveryCore(func(id int) shift[[]packed] { return newParquetShift(id, &left) }, d.Progress)
	if err != nil {
		return err
	}
	for i, run := range runs {
		for n, p := range f.stored.groups[run.group] {
			p.cells[f.columns[run.column].index] = cells[i][n]
		}
	}
	return nil
}

// parquetShift reads one run at a time.
type parquetShift struct {
	id   int
	left *[]storedRun     // that no shift has taken
	sets map[int]*wordSet // by column

	run        storedRun
	file       *parquetfile.File
	scanner    parquetfile.Scanner
	dictionary Vector // the scanner's, as cells; empty until it is needed
	words      pendingWords
	rows       Vector // that are not yet in a part
	list       listText
	parts      []packed
}

func newParquetShift(id int, left *[]storedRun) *parquetShift {
	return &parquetShift{id: id, left: left, sets: map[int]*wordSet{}}
}

func (s *parquetShift) take() error {
	if len(*s.left) == 0 {
		return io.EOF
	}
	s.run = (*s.left)[0]
	*s.left = (*s.left)[1:]
	return nil
}

func (s *parquetShift) work() ([]packed, error) {
	s.file = s.run.file.stored.File
	return s.read(s.run.group, s.run.column)
}

// read returns the cells of a column in a row group, in parts of partRows.
func (s *parquetShift) read(group, column int) ([]packed, error) {
	if err := s.scanner.Start(s.file, group, column); err != nil {
		return nil, err
	}
	c := s.file.Columns[column]
	if s.sets[column] == nil {
		s.sets[column] = newWordSet(s.id)
	}
	set := s.sets[column].renewed()
	s.parts, s.list = nil, listText{column: c}
	s.dictionary.reset()
	s.rows.reset()
	for {
		err := s.scanner.Next()
		if err == io.EOF {
			break
		} else if err != nil {
			return nil, err
		}
		if len(c.Lists) > 0 {
			s.list.addPage(&s.scanner, &s.rows, set)
		} else {
			s.addPage(c, set)
		}
		s.packParts(set, partRows)
		if len(set.text) > 1<<30 {
			return nil, fmt.Errorf("the column %s has over 1 GiB of text in one row group; have the file saved with smaller groups", c.Name)
		}
	}
	s.list.endRow(&s.rows, set)
	s.sets[column] = set
	if rows := int64(len(s.parts)*partRows + len(s.rows.Tags)); rows != s.file.Rows(group) {
		return nil, fmt.Errorf("the Parquet file is damaged: the column %s has %d rows where the file has %d", c.Name, rows, s.file.Rows(group))
	}
	s.packParts(set, 1)
	return s.parts, nil
}

// packParts puts rows away while there are at least so many.
func (s *parquetShift) packParts(set *wordSet, least int) {
	rest := s.rows
	for len(rest.Tags) >= least {
		n := min(partRows, len(rest.Tags))
		s.parts = append(s.parts, pack(&Vector{Values: rest.Values[:n], Tags: rest.Tags[:n]}, set))
		rest.Values, rest.Tags = rest.Values[n:], rest.Tags[n:]
	}
	if len(rest.Tags) < len(s.rows.Tags) {
		s.rows.Values = append(s.rows.Values[:0], rest.Values...)
		s.rows.Tags = append(s.rows.Tags[:0], rest.Tags...)
	}
}

func (s *parquetShift) addPage(c *parquetfile.Column, set *wordSet) {
	page := &s.scanner.Page
	values, tags := s.rows.extend(page.Entries)
	count := page.Values.Len()
	if page.Indexed {
		count = len(page.Indexes)
		s.lookUp(c, set, values, tags)
	} else {
		s.encode(c, &page.Values, set, values[:count], tags[:count])
	}
	// Move the values to their rows, from the last, so that none is written over.
	for row := page.Entries - 1; row >= count; row-- {
		if page.Definitions[row] == c.Defined {
			count--
			values[row], tags[row] = values[count], tags[count]
		} else {
			values[row], tags[row] = 0, TagEmpty
		}
	}
}

// lookUp gives the cells that the page's indexes point to. Each entry of the dictionary is encoded once.
func (s *parquetShift) lookUp(c *parquetfile.Column, set *wordSet, values []int64, tags []Tag) {
	entries := &s.scanner.Dictionary
	if len(s.dictionary.Tags) == 0 {
		s.dictionary.extend(entries.Len())
		s.encode(c, entries, set, s.dictionary.Values, s.dictionary.Tags)
	}
	known, knownTags := s.dictionary.Values, s.dictionary.Tags
	for row, index := range s.scanner.Page.Indexes {
		values[row], tags[row] = known[index], knownTags[index]
	}
}

// encode fills in a cell for each of the stored values. The usual types go by the column.
func (s *parquetShift) encode(c *parquetfile.Column, stored *parquetfile.Values, set *wordSet, values []int64, tags []Tag) {
	switch {
	case c.Meaning == parquetfile.Integer:
		copy(values, stored.Ints)
		fill(tags, 0)
	case c.Meaning == parquetfile.Decimal && !c.IsBytes() && fitPlain(stored.Ints, c.Scale):
		copy(values, stored.Ints)
		fill(tags, exactTag(c.Scale))
	case c.Meaning == parquetfile.Text:
		s.encodeTexts(c, stored, set, values, tags)
	default:
		for i := range values {
			values[i], tags[i] = parquetCell(c, stored, i).encode(set)
		}
	}
}

func fitPlain(digits []int64, places int) bool {
	if len(digits) == 0 {
		return true
	}
	least, most := column.Extremes(digits)
	return isPlain(least, places) && isPlain(most, places)
}

func (s *parquetShift) encodeTexts(c *parquetfile.Column, stored *parquetfile.Values, set *wordSet, values []int64, tags []Tag) {
	const few = 256
	for start := 0; start < len(values); start += few {
		s.words.reset()
		for i := start; i < min(len(values), start+few); i++ {
			if text := stored.Bytes(i); isTrim(text) && utf8.Valid(text) {
				s.words.add(append(s.words.text, text...), i)
			} else {
				values[i], tags[i] = parquetCell(c, stored, i).encode(set)
			}
		}
		s.words.encode(set, values, tags)
	}
}
