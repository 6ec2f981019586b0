package source

import (
	"cmp"
	"errors"
	"io"
	"slices"
)

// AddInPlace is AddFile for a Parquet file that stays open. It reads only the footer.
// The columns that are not deferred before [Data.Judge] are read then.
func (d *Data) AddInPlace(name string, r io.ReaderAt, size int64) error {
	return d.add(name, func(f *File) error { return d.openParquet(f, r, size) })
}

// IsParquet reports whether a file starts and ends as Parquet does.
func IsParquet(r io.ReaderAt, size int64) bool {
	const mark = "PAR1"
	hasMark := func(at int64) bool {
		var found [len(mark)]byte
		n, _ := r.ReadAt(found[:], at)
		return string(found[:n]) == mark
	}
	return hasMark(0) && hasMark(size-int64(len(mark)))
}

func (d *Data) readUndeferred() error {
	for _, f := range d.Files {
		if f.stored == nil {
			continue
		}
		if err := d.readStored(f); err != nil {
			return InFile(f.Name, err)
		}
	}
	return nil
}

// Defer leaves the column's cells in its files, to be read by [Column.Stream], and sets its Type.
// It does so only if the files' footers prove that reading the cells would give that type, and it reports whether they do.
// Want must be set first. suits has the last word, and may ask for Type and Least.
func (c *Column) Defer(suits func() bool) bool {
	if len(c.data.Files) == 0 || c.Heading == "" {
		return false
	}
	c.bounds.reset()
	for _, f := range c.data.Files {
		if f.stored == nil || !c.addBounds(f) {
			return false
		}
	}
	isNumber := c.declared == Integer || c.declared == Real
	switch {
	case c.staysText():
		c.Type = Text
	case c.Want == Unknown && isNumber && c.speaksOfDates():
		return false // its first cell may draw a warning
	case c.Want == Unknown, c.Want == c.declared, c.Want == Real && isNumber:
		c.Type = cmp.Or(c.Want, c.declared)
	default:
		return false
	}
	c.deferred = true
	if !suits() {
		c.deferred = false
		return false
	}
	if c.Type == DateTime && slices.ContainsFunc(c.bounds.Values, func(micros int64) bool { return micros%1e6 != 0 }) {
		f := c.data.Files[0]
		c.data.warn(f, 0, slices.Index(f.columns, c)+1, "the times have fractions of a second; they are kept to the second")
	}
	return true
}

// addBounds notes the least and greatest cells of a file. If those are of the declared type, so is all between them.
func (c *Column) addBounds(f *File) (areUsual bool) {
	column := slices.Index(f.columns, c)
	if column < 0 {
		return false
	}
	stored := f.stored.Columns[column]
	if c.staysText() {
		return true
	}
	if parquetType(stored) != c.declared || c.declared == Text {
		return false
	}
	words := newWordSet(0)
	for group := range f.stored.groups {
		bounds, ok := f.stored.Bounds(group, column)
		if !ok {
			return false
		}
		for i := range bounds.Len() {
			value, tag := parquetCell(stored, &bounds, i).encode(words)
			if tag == TagWord || tag == TagEmpty || tag == 0 && c.declared == Real && tooBigForReal(value) {
				return false
			}
			c.bounds.add(value, tag)
		}
	}
	return true
}

func (c *Column) leastBound() (least int64, ok bool) {
	if len(c.bounds.Tags) == 0 {
		return 0, false
	}
	return c.convertCell(slices.Min(c.bounds.Values), c.bounds.Tags[0]), true
}

// Stream calls take with the values of each part, in order and one at a time. A deferred column is read on every core.
// Any other is used up once all its parts have been taken.
func (c *Column) Stream(take func(*Values) error) error {
	if c.deferred {
		return c.streamStored(take)
	}
	var values Values
	for part := range c.data.parts {
		c.Values(part, &values)
		if err := take(&values); err != nil {
			return err
		}
	}
	for part := range c.data.parts {
		c.Release(part)
	}
	return nil
}

func (c *Column) streamStored(take func(*Values) error) error {
	var runs []storedRun
	for _, f := range c.data.Files {
		for group := range f.stored.groups {
			runs = append(runs, storedRun{f, group, slices.Index(f.columns, c)})
		}
	}
	s := &stream{column: c, take: take, last: make(chan bool, 1)}
	s.last <- true
	_, err := onEveryCore(func(id int) shift[struct{}] {
		return &streamShift{stream: s, reader: newParquetShift(id, &runs)}
	}, nil)
	return err
}

// A stream passes a turn from each run to the next, so that runs are read side by side but taken in order.
type stream struct {
	column *Column
	take   func(*Values) error
	last   chan bool // tells that the run begun last has had its turn, and whether all went well
}

type streamShift struct {
	stream     *stream
	reader     *parquetShift
	values     Values
	turn, next chan bool
}

func (s *streamShift) take() error {
	s.turn, s.next = s.stream.last, make(chan bool, 1)
	s.stream.last = s.next
	return s.reader.take()
}

var errFalseBounds = errors.New("the Parquet file is damaged: a value lies outside the bounds that its footer gives")

func (s *streamShift) work() (none struct{}, err error) {
	defer close(s.next) // unless the turn has been passed on, the later runs give up
	c, run := s.stream.column, s.reader.run
	parts, err := s.reader.work()
	if err != nil {
		return none, InFile(run.file.Name, err)
	}
	if !<-s.turn {
		return none, nil
	}
	for n, p := range run.file.stored.groups[run.group] {
		c.valuesOf(&parts[n], p.rows, &s.values)
		if !c.isAsPromised(&parts[n], &s.values) {
			return none, run.file.errorAt(0, run.column+1, errFalseBounds)
		}
		if err := s.stream.take(&s.values); err != nil {
			return none, err
		}
	}
	s.next <- true
	return none, nil
}

// isAsPromised reports whether the cells, and their values, are what Defer and Least took them to be from the bounds.
func (c *Column) isAsPromised(cells *packed, values *Values) bool {
	if c.Type != Text && (cells.all(TagWord) || slices.Contains(cells.tags, TagWord)) {
		return false
	}
	if c.Type != Date && c.Type != DateTime {
		return true
	}
	least, bounded := c.leastBound()
	for row, value := range values.Ints {
		if !values.IsMissing(row) && (!bounded || value < least) {
			return false
		}
	}
	return true
}
