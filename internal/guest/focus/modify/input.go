package modify

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// An input is a source of transactions.
type input struct {
	lines    []parse.Line
	ask      func(prompt string) (string, bool) // nil unless they are typed in
	dollared bool                               // $ ends a record of FREEFORM, and not the end of its line
	record   parse.Line                         // the latest of FIXFORM
	at       int                                // how far that has been read
}

// input returns the file with a name, or for "" what follows DATA.
func (r *request) input(name string) (_ *input, err error) {
	name = cmp.Or(name, r.DataOn)
	if in := r.inputs[name]; in != nil {
		return in, nil
	}
	in := &input{lines: r.Data}
	if name != "" {
		in.lines, err = r.ReadFile(name)
	} else if len(r.Data) == 0 && r.Has("PROMPT") {
		in.ask = r.Ask
	}
	in.dollared = slices.ContainsFunc(in.lines, func(line parse.Line) bool {
		_, ended := splitValues(line.Text)
		return ended
	})
	r.inputs[name] = in
	return in, err
}

// next returns the next line, or false if there is none.
func (in *input) next(prompt string) (line parse.Line, ok bool) {
	if in.ask != nil {
		line.Text, ok = in.ask(prompt)
		word := parse.Upper(strings.TrimSpace(line.Text))
		return line, ok && word != "END" && word != "QUIT"
	}
	if len(in.lines) == 0 {
		return line, false
	}
	line, in.lines = in.lines[0], in.lines[1:]
	return line, true
}

// arrive notes that a record has been read. It returns a jump if START or STOP leaves its transaction out.
// A statement that reads again in one pass, as in a loop of cases, starts a new transaction.
func (r *request) arrive(reader *int, lines ...parse.Line) error {
	if r.open && *reader == r.counts["TRANS"] {
		if err := r.settle(); err != nil {
			return err
		}
	}
	if !r.open && r.Stop > 0 && r.counts["TRANS"] >= r.Stop {
		return toExit
	}
	r.begin()
	r.lines, *reader = append(r.lines, lines...), r.counts["TRANS"]
	if r.counts["TRANS"] < r.Start {
		r.open = false
		return toTop
	}
	return nil
}

// A decoder reads one field of a transaction.
type decoder struct {
	field  *data.Field
	width  int
	decode func(line int, stored []byte) (value.Value, error)
}

func (r *request) newDecoder(f *data.Field, actual string) (d decoder, err error) {
	d.field = f
	d.width, d.decode, err = r.decoder.Field(*f, actual)
	return d, err
}

// take gives a field the value in some bytes, or rejects the transaction.
func (r *request) take(d decoder, line int, stored []byte) error {
	v, err := d.decode(line, stored)
	if text := string(bytes.TrimSpace(stored)); d.field.Index < r.stored && r.cursor.Absent(d.field).IsMissing() && (text == "." || text == "") {
		v, err = value.Missing(), nil
	}
	if err != nil {
		r.reject("FORMAT", fmt.Sprintf("%s: %v", d.field.Name, err))
		return toTop
	}
	r.give(d.field, v)
	return nil
}

func (r *request) compileFixform(s parse.Step) (step, error) {
	if s.From != "" {
		on := cmp.Or(s.File, r.DataOn)
		if on == "" && len(r.Data) == 0 {
			on = s.From
		}
		if data.Base(on) == data.Base(s.From) || r.Catalog.Held(on) != nil {
			return r.compileRows(s, on)
		}
		if err := r.describe(&s); err != nil {
			return nil, err
		}
	}
	decoders := make([]decoder, len(s.Items))
	for i, item := range s.Items {
		if item.Field == "" {
			continue
		}
		if held := r.Catalog.Held(cmp.Or(s.File, r.DataOn)); held != nil && !held.Saved && strings.IndexAny(item.Actual, "IFDP") == 0 {
			return nil, fmt.Errorf("a HOLD file has no binary fields here, so %s cannot be read as %s; write FIXFORM FROM and the file's name", item.Field, item.Actual)
		}
		f, err := r.field(item.Field)
		if err == nil {
			decoders[i], err = r.newDecoder(f, item.Actual)
		}
		if err != nil {
			return nil, err
		}
	}
	in, err := r.input(s.File)
	reader := 0
	return func() error {
		if len(s.Items) == 0 || s.Items[0].Move >= 0 { // otherwise it goes back in the same record
			var ok bool
			if in.record, ok = in.next(""); !ok {
				return toExit
			}
			in.at = 0
			if err := r.arrive(&reader, in.record); err != nil {
				return err
			}
		}
		return r.takeFixed(in, s.Items, decoders)
	}, err
}

func (r *request) takeFixed(in *input, items []parse.FixedItem, decoders []decoder) error {
	for i, item := range items {
		d := decoders[i]
		stored := []byte(value.Padded(in.record.Text[min(in.at, len(in.record.Text)):], d.width).String())
		in.at = max(0, in.at+item.Move+d.width)
		if d.field == nil || item.Conditional && len(bytes.TrimSpace(stored)) == 0 {
			continue
		}
		if err := r.take(d, in.record.Number, stored); err != nil {
			return err
		}
	}
	return nil
}

// incoming returns the field that takes the values of one in another file: that of the same name, or else a new variable.
func (r *request) incoming(from *data.Field, byAlias bool) *data.Field {
	name := from.Name
	if byAlias {
		name = from.Alias
	}
	if f, err := r.field(name); err == nil && (f.Name == name || f.Alias == name) {
		return f
	}
	return r.newVariable(name, from.Format)
}

// describe turns FIXFORM FROM into the items that its Master File lists.
func (r *request) describe(s *parse.Step) error {
	fields, actuals, err := r.Catalog.Actuals(s.From)
	for i, f := range fields {
		f.Name = cmp.Or(f.Name, "FILLER")
		s.Items = append(s.Items, parse.FixedItem{Field: r.incoming(&f, s.ByAlias).Name, Actual: actuals[i]})
	}
	return err
}

// compileRows compiles FIXFORM FROM where the transactions are the records of a data source.
func (r *request) compileRows(s parse.Step, name string) (step, error) {
	t, err := r.Catalog.Table(name)
	if err != nil {
		return nil, err
	}
	var takes []func(value.Value) error
	for _, from := range t.Fields {
		to := r.incoming(&from, s.ByAlias)
		d, err := r.newDecoder(to, "")
		if err != nil {
			return nil, err
		}
		convert, unlike := r.Run.Converter(from.Format, to.Format)
		takes = append(takes, func(v value.Value) (err error) {
			switch {
			case v.IsMissing():
			case unlike != nil:
				return r.take(d, 0, []byte(r.Run.Plain(v, from.Format)))
			default:
				v, err = convert(v)
			}
			r.give(to, v)
			return err
		})
	}
	rows, reader := t.Rows, 0
	return func() error {
		if len(rows) == 0 {
			return toExit
		}
		row := rows[0]
		rows = rows[1:]
		var line parse.Line
		for i := 0; i < len(row) && len(r.Logs) > 0; i++ {
			format := t.Fields[i].Format
			line.Text += value.Justify(r.Run.Plain(row[i], format), format.PlainWidth(), format.IsNumber())
		}
		err := r.arrive(&reader, line)
		for i := 0; i < len(row) && err == nil; i++ {
			err = takes[i](row[i])
		}
		return err
	}, nil
}
