package source

import (
	"bytes"
	"io"
	"runtime"
	"unicode"

	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// blockSize is how much text a worker takes at a time: enough to make handing it over cheap, and
// little enough to stay in the cache.
const blockSize = 512 << 10

// Mode says how [Reader.Batches] keeps a field.
type Mode uint8

// The modes.
const (
	Drop      Mode = iota
	AsWords        // every field that is not empty is a word
	AsNumbers      // a plain number is kept as one, even with blanks around it and zeros in front
	asSpelled      // blanks are dropped, and a number is kept as one if its spelling can be had again
)

// Batch is a run of records, as a column for each field.
type Batch struct {
	Rows    int
	Columns []Vector
	// Faults are the records that have a Fault, in order. They are not among the rows.
	Faults []*Error

	notes     []*Error // what a screen has to say of records that it let through
	lines     []int32  // of each row, counted from the start of the batch
	before    int      // the lines before the batch
	lineCount int

	text  []byte
	err   error
	done  chan struct{}
	fault any // what a goroutine panicked with while it had the batch
}

// Line returns the line on which a row starts.
func (b *Batch) Line(row int) int { return b.before + int(b.lines[row]) }

// A screen looks at each record on a worker, and reports whether it becomes a row.
type screen func(rec *Record, b *Batch) bool

// Batches reads all the remaining records on every core, and calls use with them in order. Field i
// is kept as modes[i] says; missing fields are empty, and those left over are dropped. A batch is
// valid until use returns. The Reader cannot be used afterwards.
func (r *Reader) Batches(modes []Mode, use func(*Batch) error) error {
	return r.batches(modes, nil, blockSize, use)
}

func (r *Reader) batches(modes []Mode, keep screen, size int, use func(*Batch) error) error {
	for r.line < r.split.Skip {
		if err := r.advance(); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
	}
	workers := runtime.GOMAXPROCS(0)
	depth := 2*workers + 2
	free := make(chan *Batch, depth)
	jobs := make(chan *Batch, depth)
	ordered := make(chan *Batch, depth)
	for range depth {
		free <- &Batch{done: make(chan struct{}, 1)}
	}
	stop := make(chan struct{})
	defer close(stop)
	go func() {
		defer close(jobs)
		defer close(ordered)
		for !r.final() || len(r.rest()) > 0 {
			select {
			case <-stop:
				return
			case b := <-free:
				var err error
				if b.fault = parallel.Caught(func() { err = r.nextBlock(b, size) }); b.fault != nil {
					b.done <- struct{}{}
					ordered <- b
					return
				}
				b.err = err
				jobs <- b
				ordered <- b
				if err != nil {
					return
				}
			}
		}
	}()
	for id := range workers {
		go func() {
			w := worker{id: id, split: newSplitter(r.split.Format), modes: modes, keep: keep}
			for b := range jobs {
				b.fault = parallel.Caught(func() { w.parse(b) })
				b.done <- struct{}{}
			}
		}()
	}
	line := r.line
	for b := range ordered {
		<-b.done
		if b.fault != nil {
			panic(b.fault) // here it can be recovered
		}
		if b.err != nil {
			return atLine(line+1, b.err)
		}
		b.before = line
		for _, errors := range [][]*Error{b.Faults, b.notes} {
			for _, e := range errors {
				e.Line += line
			}
		}
		line += b.lineCount
		if err := use(b); err != nil {
			return err
		}
		free <- b
	}
	return nil
}

// nextBlock gives b about size bytes of whole records, by trading buffers with it.
func (r *Reader) nextBlock(b *Batch, size int) error {
	b.text = b.text[:0]
	r.fill(size, size)
	for {
		whole := len(r.buf)
		if !r.final() {
			whole = r.split.whole(r.buf, &r.rec)
		}
		if whole > 0 || r.final() {
			b.text, r.buf = r.buf[:whole], append(b.text, r.buf[whole:]...)
			return nil
		}
		if err := r.more(); err != nil {
			return err
		}
	}
}

// worker turns blocks into columns. It splits a few rows, and then goes down each column of them,
// as the fields of one column take the same branches. Its word sets last from block to block.
type worker struct {
	id     int
	split  *splitter
	modes  []Mode
	keep   screen
	sets   []*wordSet
	rec    Record
	fields [][]byte // of the few rows, one row after another
	keys   []wordKey
	places []int // the row of each key
}

func (w *worker) parse(b *Batch) {
	width := len(w.modes)
	if b.Columns == nil {
		b.Columns = make([]Vector, width)
	}
	for len(w.sets) < width {
		w.sets = append(w.sets, newWordSet(w.id))
	}
	for i := range b.Columns {
		b.Columns[i].reset()
		w.sets[i] = w.sets[i].renewed()
	}
	b.Faults = nil
	b.notes = nil
	b.lines = b.lines[:0]
	b.lineCount = 0
	most := max(8, 1024/max(1, width))
	w.fields = resize(w.fields, most*width)
	for text := b.text; len(text) > 0; {
		before := len(b.lines)
		text = w.splitRows(text, most, b)
		for i, mode := range w.modes {
			if mode != Drop {
				w.encodeColumn(i, len(b.lines)-before, &b.Columns[i])
			}
		}
	}
	b.Rows = len(b.lines)
	for i := range b.Columns {
		b.Columns[i].Words = w.sets[i].words()
	}
}

// splitRows fills w.fields with at most so many rows, and returns the text that is left.
func (w *worker) splitRows(text []byte, most int, b *Batch) []byte {
	width, rec := len(w.modes), &w.rec
	w.split.reuse()
	for rows := 0; rows < most && len(text) > 0; {
		row := w.fields[rows*width:][:width:width]
		rec.Fields = row
		text = text[w.split.next(text, true, rec):]
		rec.Line = b.lineCount + 1
		b.lineCount += rec.lines
		switch {
		case rec.ignored:
		case rec.Fault != nil:
			rec.Fault.Line = b.lineCount
			b.Faults = append(b.Faults, rec.Fault)
		case w.keep == nil || w.keep(rec, b):
			if len(rec.Fields) != width {
				clear(row[copy(row, rec.Fields):])
			}
			b.lines = append(b.lines, int32(rec.Line))
			rows++
		}
	}
	return text
}

// encodeColumn encodes one column of the few rows. Most columns are all short integers, all words or all fractions, and have loops of their own.
func (w *worker) encodeColumn(column, rows int, v *Vector) {
	values, tags := v.extend(rows)
	mode, set := w.modes[column], w.sets[column]
	cells := columnCells{w.fields[column:], len(w.modes)}
	w.keys, w.places = w.keys[:0], w.places[:0]
	for row := 0; row < rows; row++ {
		if mode != AsWords {
			end := cells.shortIntegers(values, row)
			clear(tags[row:end])
			row = end
		}
		row = w.takeWords(cells, set, row, rows)
		if row < rows && mode != AsWords {
			row = cells.fractions(values, tags, row)
		}
		if row < rows {
			values[row], tags[row] = w.encodeCell(cells, mode, set, row)
		}
	}
	set.touch(w.keys)
	for i, row := range w.places {
		values[row], tags[row] = set.find(w.keys[i], cells.at(row)), TagWord
	}
}

// columnCells is one column among fields that lie row after row.
type columnCells struct {
	fields [][]byte
	width  int
}

func (c columnCells) at(row int) []byte { return c.fields[row*c.width] }

// shortIntegers reads the cells from a row on for as long as they are such, and returns the row after them.
//
//go:noinline
func (c columnCells) shortIntegers(values []int64, row int) int {
	for ; row < len(values); row++ {
		field := c.at(row)
		if uint(len(field)-1) >= 8 || cap(field) < 8 {
			break
		}
		value, ok := shortInteger(field)
		if !ok {
			break
		}
		values[row] = value
	}
	return row
}

// fractions is shortIntegers for plain numbers that have a point.
//
//go:noinline
func (c columnCells) fractions(values []int64, tags []Tag, row int) int {
	for ; row < len(values); row++ {
		value, places, ok := ParsePlain(c.at(row))
		if !ok || places == 0 {
			break
		}
		values[row], tags[row] = value, places
	}
	return row
}

// takeWords notes the keys of the cells from a row on for as long as they are plainly words, and returns the row after them.
func (w *worker) takeWords(cells columnCells, set *wordSet, row, rows int) int {
	keys, places := w.keys, w.places
	for ; row < rows; row++ {
		field := cells.at(row)
		if !isTrim(field) || field[0] <= '=' {
			break
		}
		keys, places = append(keys, set.key(field)), append(places, row)
	}
	w.keys, w.places = keys, places
	return row
}

// encodeCell takes a cell of any kind. For a word it only notes the key.
func (w *worker) encodeCell(cells columnCells, mode Mode, set *wordSet, row int) (int64, Tag) {
	field := cells.at(row)
	if mode == asSpelled && (!isTrim(field) || field[0] == '=') {
		field = trimCell(field)
		if len(field) > 0 && field[0] == '=' {
			field = unwrapFormula(field)
		}
		cells.fields[row*cells.width] = field
	}
	if len(field) == 0 {
		return 0, TagEmpty
	}
	if mode != AsWords && field[0] <= '9' {
		value, places, ok := ParsePlain(field)
		if !ok && mode == AsNumbers {
			value, places, ok = paddedNumber(field)
		}
		if ok {
			return value, places
		}
	}
	w.keys, w.places = append(w.keys, set.key(field)), append(w.places, row)
	return 0, TagWord
}

// isTrim is a quick test that a field is not empty and has no blank at either end.
func isTrim(field []byte) bool {
	return len(field) > 0 && field[0]-'!' < 0x7f-'!' && field[len(field)-1]-'!' < 0x7f-'!'
}

// trimCell drops the blanks around a cell, of any width.
func trimCell(field []byte) []byte {
	if isTrim(field) {
		return field
	}
	return bytes.TrimFunc(field, isBlank)
}

// isBlank also knows the invisible marks that come with copied text, and those that pad or end an old file.
func isBlank(r rune) bool {
	switch r {
	case '\t', 0, 0x1a, '\ufeff', '\u200b', '\u200e', '\u200f', '\u202a', '\u202c', '\u2060':
		return true
	}
	return unicode.Is(unicode.Zs, r)
}

// unwrapFormula reads ="00501", by which an export keeps a spreadsheet from changing a value.
func unwrapFormula(field []byte) []byte {
	if len(field) < 3 || field[1] != '"' || field[len(field)-1] != '"' {
		return field
	}
	inner := field[2 : len(field)-1]
	quotes := bytes.Count(inner, []byte(`"`))
	switch {
	case quotes == 0:
		return trimCell(inner)
	case quotes == 2*bytes.Count(inner, []byte(`""`)):
		return trimCell(bytes.ReplaceAll(inner, []byte(`""`), []byte(`"`)))
	}
	return field
}
