package source

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/v4lang/v4lang/internal/data/structure"
)

// recordField is one occurrence of a structure's field, with the index of its column in a part.
type recordField struct {
	*structure.Field
	occurrence, index int
}

// recordBlock is what a block of records comes to.
type recordBlock struct {
	part    *part // nil if none is kept
	records int
	remarks []remark
}

// A remark is something about a record that deserves a warning. Only the first of a kind gets one.
type remark struct {
	kind           remarkKind
	record, column int
	err            error
}

type remarkKind struct {
	err    error
	column int // 0 if one warning does for all
}

var (
	errTooManyDigits = errors.New("has more digits than a real can keep, so the column is read as text")
	errForeignText   = errors.New("the text is not UTF-8")
	errControls      = errors.New("the text holds control characters, which are often the bytes of a number or of ASCII; " +
		"check the layout and the options Encoding, Records and When")
)

// recordShift turns blocks of records into parts. Like the worker for delimited text, it takes a
// few records at a time and goes down each of their fields.
type recordShift struct {
	reader *structure.Reader
	fields []recordField
	file   *File
	width  int // of a part

	block   structure.Block
	records []structure.Record
	vectors []Vector
	sets    []*wordSet
	numbers []int32 // of the records kept, counted from the first of them
	first   int
	words   pendingWords
	remarks []remark
}

func newRecordShift(id int, reader *structure.Reader, fields []recordField, f *File, width int) *recordShift {
	const fewRecords = 128
	s := &recordShift{reader: reader, fields: fields, file: f, width: width,
		records: make([]structure.Record, fewRecords), vectors: make([]Vector, len(fields))}
	for range fields {
		s.sets = append(s.sets, newWordSet(id))
	}
	return s
}

func (s *recordShift) take() error { return s.reader.ReadBlock(&s.block) }

func (s *recordShift) work() (recordBlock, error) {
	s.numbers, s.remarks = s.numbers[:0], nil
	for i := range s.vectors {
		s.vectors[i].reset()
		s.sets[i] = s.sets[i].renewed()
	}
	for next := 0; next < s.block.Len(); {
		count := 0
		for ; count < len(s.records) && next < s.block.Len(); next++ {
			r := &s.records[count]
			kept, err := s.block.Record(next, r)
			if err != nil {
				return recordBlock{}, cmp.Or(s.encode(s.records[:count]), err)
			}
			if kept && !r.IsEmptyLine() {
				s.keep(r)
				count++
			}
		}
		if err := s.encode(s.records[:count]); err != nil {
			return recordBlock{}, err
		}
	}
	p := newPart(s.file, s.width, s.first, s.numbers)
	for i := 0; i < len(s.fields) && p != nil; i++ {
		p.cells[s.fields[i].index] = pack(&s.vectors[i], s.sets[i])
	}
	return recordBlock{part: p, records: s.block.Len(), remarks: s.remarks}, nil
}

func (s *recordShift) keep(r *structure.Record) {
	if len(s.numbers) == 0 {
		s.first = r.Number
	}
	s.numbers = append(s.numbers, int32(r.Number-s.first))
	if misfit := r.Misfit(); misfit != nil {
		s.remark(remark{kind: remarkKind{err: misfit}, record: r.Number, err: misfit})
	}
}

func (s *recordShift) remark(r remark) {
	if !slices.ContainsFunc(s.remarks, func(other remark) bool { return other.kind == r.kind }) {
		s.remarks = append(s.remarks, r)
	}
}

// encode adds records to the vectors. Its error is that of the first record that has one.
func (s *recordShift) encode(records []structure.Record) (first error) {
	for i := range s.fields {
		if row, err := s.encodeField(i, records); err != nil {
			first, records = err, records[:row]
		}
	}
	return first
}

func (s *recordShift) encodeField(i int, records []structure.Record) (row int, err error) {
	const mostExact = 1e15 // a real keeps every decimal with fewer digits
	f := s.fields[i]
	values, tags := s.vectors[i].extend(len(records))
	quickNumber := f.Numeric && 0 <= f.Scale && f.Scale <= int(MaxPlaces)
	tag := exactTag(f.Scale)
	offset, length := f.Offset(f.occurrence), f.Length
	s.words.reset()
	for row := range records {
		stored := records[row].At(offset, length)
		if quickNumber {
			if n, ok := f.Digits(stored); ok && (tag == 0 || -mostExact < n && n < mostExact) {
				values[row], tags[row] = n, tag
				continue
			}
		} else if !f.Numeric {
			if text, ok := f.AppendPlain(s.words.text, stored); ok {
				values[row], tags[row] = 0, TagEmpty
				s.words.add(text, row)
				continue
			}
		}
		cell, err := s.cell(i, &records[row], stored)
		if err != nil {
			return row, err
		}
		values[row], tags[row] = cell.encode(s.sets[i])
	}
	s.words.encode(s.sets[i], values, tags)
	return 0, nil
}

// cell reads any value of field i.
func (s *recordShift) cell(i int, r *structure.Record, stored []byte) (Cell, error) {
	f := s.fields[i]
	if stored == nil || f.Numeric && f.IsUnfilled(stored) {
		return Cell{}, nil
	}
	v, err := f.Get(r, f.occurrence)
	if err != nil {
		return writtenNumber(f.Field, stored, err)
	}
	at := remark{record: r.Number, column: i + 1}
	switch {
	case v.Kind == structure.Float:
		return RealCell(v.Float), nil
	case v.Kind == structure.Exact:
		if v.Exact.Places() > 0 && !v.Exact.FitsFloat() {
			at.kind, at.err = remarkKind{errTooManyDigits, at.column}, errTooManyDigits
			s.remark(at)
		}
		return NumberCell(v.Exact.String()), nil
	case f.IsTime() && v.Text != "":
		t, _ := time.Parse(structure.TimeLayout, v.Text) // the field wrote it in this layout
		return DateTimeCell(t), nil
	}
	text := f.Unicode(v.Text)
	if guess := f.TextGuess(v.Text); guess != nil {
		at.kind, at.err = remarkKind{err: errForeignText}, guess
		s.remark(at)
	} else if f.IsEBCDIC() && strings.ContainsFunc(strings.TrimFunc(text, isBlank), unicode.IsControl) {
		at.kind, at.err = remarkKind{err: errControls}, errControls
		s.remark(at)
	}
	return TextCell(text), nil
}

// writtenNumber reads a field of characters that holds a number as people write it, such as
// 4,567.89. One whose point or sign is in doubt keeps the fault that the field has found.
func writtenNumber(f *structure.Field, stored []byte, fault error) (Cell, error) {
	text, _ := f.AppendPlain(nil, stored)
	n, ok := parseNumber(string(text), '.')
	if !ok || !n.pointed && f.Scale != 0 || bytes.ContainsFunc(text, unicode.IsLetter) || n.plain == string(text) {
		return Cell{}, fault
	}
	return NumberCell(n.plain), nil
}
