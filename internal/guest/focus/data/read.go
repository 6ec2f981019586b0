package data

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// eachRecord calls visit for each record of r, until it returns false or an error.
func eachRecord(r io.Reader, format source.Format, visit func(*source.Record) (bool, error)) error {
	for reader := source.NewReader(r, format); ; {
		record, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if more, err := visit(record); !more || err != nil {
			return err
		}
	}
}

// eachBinaryLine is eachRecord for lines with binary fields, in which a lone CR is data.
func eachBinaryLine(r io.Reader, end func(data []byte) int, visit func(*source.Record) (bool, error)) error {
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, limits.Line)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if i := end(data); i >= 0 {
			return i + 1, data[:i], nil
		}
		if !atEOF || len(data) == 0 {
			return 0, nil, nil
		}
		return len(data), data, nil
	})
	for n := 1; lines.Scan(); n++ {
		if more, err := visit(&source.Record{Line: n, Text: lines.Bytes()}); !more || err != nil {
			return err
		}
	}
	return lines.Err()
}

// A reader turns the records of a data file into values.
type reader struct {
	*master
	settings *value.Settings
	length   int    // of a record that has no line end
	wanted   []int  // the fields to decode
	padded   []byte // room for a short field
	columns  int    // values in the first record
	line     int    // of the record being decoded
	warnings map[topic]*warning
	kept     strings.Builder

	layout  Layout
	byTitle bool  // the first line says which column each field has
	places  []int // those columns; nil if the fields are in order
	foreign bool  // dates and numbers may be written as a database writes them
	strict  bool  // what is not a date is an error
}

func (o *origin) newReader(wanted []int) *reader {
	r := &reader{master: o.m, layout: o.m.layout, settings: &o.run.Settings.Settings, wanted: wanted, warnings: map[topic]*warning{}}
	switch o.place {
	case inFlatFile:
		r.length, r.foreign = o.length, o.m.suffix == "DFIX"
	case inExport, inWorkbook, inDatabase:
		r.layout, _ = LayoutOf("COMT")
		r.byTitle, r.foreign = o.place == inExport, true
	}
	return r
}

// lineEnd returns the offset of the byte that ends the first line of data, or -1. In EBCDIC that may
// also be hex 15 or 25, except inside a number that is not in characters.
func (r *reader) lineEnd(data []byte) int {
	if !r.ebcdic {
		return bytes.IndexByte(data, '\n')
	}
	for i, c := range data {
		inNumber := func(f storedField) bool { return f.kind != 'A' && f.kind != 'Z' && f.start <= i && i < f.start+f.size }
		if c == '\n' || (c == 0x15 || c == 0x25) && !slices.ContainsFunc(r.fields, inNumber) {
			return i
		}
	}
	return -1
}

// isEBCDIC reports whether the bytes are in that code, as those of an export never are.
func (r *reader) isEBCDIC() bool { return r.ebcdic && r.layout == r.master.layout }

func (r *reader) records(in io.Reader, visit func(*source.Record) (bool, error)) (err error) {
	format := source.Format{Separator: r.layout.Separator, Trim: true}
	format.NoQuotes = r.layout.enclosure() != `"`
	last := r.fields[len(r.fields)-1]
	switch {
	case format.Separator != "" && r.isEBCDIC():
		if in, err = source.NewDecoder(in, charset.EBCDIC); err != nil {
			return err
		}
	case format.Separator != "":
	case r.length > 0 && r.length < last.start+last.size && !r.isNested():
		return fmt.Errorf("LRECL is %d, but the fields of the Master File take %d bytes", r.length, last.start+last.size)
	case r.length > 0:
		return eachRecord(in, source.Format{RecordLength: r.length, KeepEmpty: true}, visit)
	case r.ebcdic || slices.ContainsFunc(r.fields, func(f storedField) bool { return f.kind != 'A' && f.kind != 'Z' || f.prefix == 2 }):
		return eachBinaryLine(in, r.lineEnd, visit)
	default:
		format.KeepEmpty = true
	}
	if in, err = source.NewDecoder(in, charset.Raw); err != nil {
		return err
	}
	title := r.layout.Titled
	return eachRecord(in, format, func(record *source.Record) (bool, error) {
		r.line = record.Line
		if r.columns == 0 && format.Separator != "" {
			r.reviewSeparator(record)
		}
		if title {
			title, r.columns = false, len(record.Fields)
			if r.byTitle {
				return true, r.takeTitles(record.Fields)
			}
			r.reviewTitles(record.Fields)
			return true, nil
		}
		return visit(record)
	})
}

// values returns the values of a delimited record.
func (r *reader) values(record *source.Record) ([][]byte, error) {
	fields := record.Fields
	if mark := r.layout.Enclosure; mark != "" && mark != `"` {
		fields = r.layout.split(string(record.Text))
	} else if record.Fault != nil && r.layout.Separator == "\t" { // what writes tabs seldom quotes
		fields = source.Format{Separator: "\t", Trim: true, NoQuotes: true}.Split(record.Text).Fields
	} else if record.Fault != nil {
		return nil, record.Fault
	}
	if n := len(fields); n > 1 && string(fields[n-1]) == "$" && r.suffix != "DFIX" && !bytes.HasSuffix(bytes.TrimRight(record.Text, " "), []byte{'"'}) {
		fields = fields[:n-1]
	}
	if r.columns == 0 {
		r.columns = len(fields)
	}
	most := max(r.columns, len(r.fields))
	if len(fields) > most && slices.ContainsFunc(fields[most:], func(field []byte) bool { return len(field) > 0 }) {
		return nil, &source.Error{Line: record.Line, Err: fmt.Errorf("there are %d values, want at most %d; put a value that holds the separator in quotes", len(fields), most)}
	}
	return fields, nil
}

func (r *reader) decodeRecord(record *source.Record, row []value.Value) (err error) {
	var fields [][]byte
	unit := ""
	r.line = record.Line
	if r.layout.Separator != "" {
		if fields, err = r.values(record); err != nil {
			return err
		}
		r.reviewValues(fields)
	} else if r.length == 0 && len(bytes.Trim(record.Text, " \r")) == 0 {
		r.warnOfEmpty()
	} else if r.length > 0 {
		unit = "record"
		if len(record.Text) < r.length {
			return &source.Error{Unit: unit, Line: record.Line, Err: fmt.Errorf("the file ends after %d of the record's %d bytes", len(record.Text), r.length)}
		}
	}
	for _, i := range r.wanted {
		f := &r.fields[i]
		var stored []byte
		if r.layout.Separator == "" {
			stored = r.cut(record.Text, f)
		} else if at := r.column(i); at < len(fields) {
			stored = fields[at]
		}
		if r.decodePlain(f, stored, &row[f.Index]) {
			continue
		}
		if row[f.Index], err = r.decode(f, stored); err != nil {
			return &source.Error{Unit: unit, Line: record.Line, Column: r.column(i) + 1, Heading: f.Name, Err: err}
		}
	}
	return nil
}

// column returns the place of a field among the values of a delimited record.
func (r *reader) column(field int) int {
	if r.places != nil {
		return r.places[field]
	}
	return field
}

func (r *reader) blank() byte {
	if r.ebcdic && r.layout.Separator == "" {
		return encoding.EBCDICBlank
	}
	return ' '
}

// cut returns the bytes of a field in a fixed record, padded if the record is short.
func (r *reader) cut(record []byte, f *storedField) []byte {
	stored := record[min(f.start+f.prefix, len(record)):min(f.start+f.size, len(record))]
	if len(stored) == f.size || f.kind == 'A' {
		return stored
	}
	for r.padded = append(r.padded[:0], stored...); len(r.padded) < f.size; {
		r.padded = append(r.padded, r.blank())
	}
	return r.padded
}

func (r *reader) text(stored []byte) string {
	if r.blank() != ' ' {
		return strings.TrimRight(charset.EBCDIC.Decode(string(stored)), " ")
	}
	return string(bytes.TrimRight(stored, " "))
}

// decodePlain is decode for the common value that needs no care: a plain number, or ASCII text that fits.
// It reports whether the value is one of those.
func (r *reader) decodePlain(f *storedField, stored []byte, to *value.Value) bool {
	usage := &f.Format
	switch {
	case f.kind != 'A' || f.date != nil || r.ebcdic || len(stored) == 0 || stored[len(stored)-1] == ' ':
		return false
	case usage.Kind == value.Alpha:
		if len(stored) > usage.Width || stored[len(stored)-1] == '.' || r.foreign && usage.IsLegacy() || !charset.IsASCII(stored) {
			return false
		}
		*to = value.Padded(r.keep(stored), usage.Width)
		return true
	case usage.Kind > value.Packed || r.foreign && usage.IsLegacy():
		return false
	}
	units, places, ok := source.ParsePlain(stored)
	if !ok {
		return false
	}
	*to = value.Fixed(units, uint8(places))
	if usage.Kind == value.Integer && places == 0 {
		return true
	}
	var err error
	*to, err = usage.FitNumber(*to)
	return err == nil
}

// keep returns a copy of some bytes. Many share one allocation.
func (r *reader) keep(text []byte) string {
	const chunk = 1 << 10
	if r.kept.Len()+len(text) > r.kept.Cap() {
		r.kept.Reset()
		r.kept.Grow(max(chunk, len(text)))
	}
	start := r.kept.Len()
	r.kept.Write(text)
	return r.kept.String()[start:]
}

func (r *reader) decode(f *storedField, stored []byte) (value.Value, error) {
	if f.missing && strings.IndexByte("AZP", f.kind) >= 0 {
		if text := strings.TrimLeft(r.text(stored), " "); text == "" || text == "." {
			return value.Missing(), nil
		}
	}
	if f.kind == 'A' {
		return r.fromText(f, r.text(stored))
	}
	n, err := r.number(f, stored)
	switch {
	case err != nil:
		return n, fmt.Errorf("the bytes %X are not a number of the ACTUAL type %c%d", stored, f.kind, f.size)
	case f.date != nil:
		return r.fromDate(f, n)
	case f.Format.Kind == value.DateTime:
		return r.fromText(f, n.String())
	}
	return f.Format.FitNumber(n)
}

// fromDate converts digits that stand in the order of the ACTUAL's date letters.
func (r *reader) fromDate(f *storedField, digits value.Value) (value.Value, error) {
	if date, ok := r.settings.Civil(digits, *f.date); ok {
		return f.Format.FromCivil(date), nil
	}
	return r.noDate(f, digits.String(), *f.date)
}

func (r *reader) fromText(f *storedField, text string) (value.Value, error) {
	if r.foreign {
		if v, ok := r.fromForeign(f, text); ok {
			return v, nil
		}
	}
	switch usage := f.Format; {
	case f.date != nil:
		return r.fromDate(f, value.Text(text))
	case usage.IsText():
		if r.layout.Separator != "" && usage.Width > 0 && len(text) > usage.Width {
			r.warnOfLength(f, text)
		}
		return r.fitText(usage, text), nil
	case !usage.IsNumber():
		if date, ok := r.settings.Literal(text, usage); ok {
			return date, nil
		}
		return r.noDate(f, text, usage)
	}
	n, ok := value.ParseNumber(text)
	if !ok && text != "" {
		return n, fmt.Errorf("got %s, want a number", source.Quote(text))
	}
	return f.Format.FitNumber(n)
}

// fitText cuts a text to its format by its bytes in the file, so that decoding it loses no letter.
func (r *reader) fitText(usage value.Format, text string) value.Value {
	guess := charset.Check(text)
	if guess == nil || r.length > 0 { // in a file with no line ends, an A field may hold a binary number
		return usage.FitText(value.Text(text))
	}
	r.noteWarning(topic{kind: "encoding"}, func() error { return guess })
	if usage.Width > 0 {
		text = charset.String(text[:min(len(text), usage.Width)])
		usage.Width = max(usage.Width, len(text))
	}
	return usage.FitText(value.Text(charset.String(text)))
}

// number decodes a binary, packed or zoned field.
func (r *reader) number(f *storedField, stored []byte) (value.Value, error) {
	var d encoding.Decimal
	var err error
	switch {
	case f.kind == 'F' || f.kind == 'D':
		x, err := encoding.BigEndian.DecodeFloat(stored)
		return value.Real(x), err
	case f.kind == 'I':
		d, err = encoding.BigEndian.DecodeInt(stored)
		return value.Exact(d), err
	case f.kind == 'P':
		d, err = encoding.DecodePacked(stored)
	case r.ebcdic:
		d, err = encoding.ZonedEBCDIC.Decode(stored)
	default:
		d, err = encoding.AnyASCII.Decode(stored)
	}
	return value.Exact(d.Shift(-f.decimals)), err
}
