package layout

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

// xmlReader matches the elements of a document to tables and columns by name.
type xmlReader struct {
	c      *eval.Ctx
	file   string
	dec    *xml.Decoder
	call   func(macro string) error
	fields map[*Column]*Field
}

// ReadXML reads a document, and calls the macros of each record's table with the record present.
func ReadXML(c *eval.Ctx, in Input, call func(macro string) error) error {
	text := in.Reader
	if in.Continued || in.Filter.Valid() {
		text = newEditor(c, new(Table), in, text)
	}
	dec, err := source.NewXMLDecoder(text)
	if err != nil {
		return source.InFile(in.Name, err)
	}
	x := &xmlReader{c: c, file: in.Name, dec: dec, call: call, fields: map[*Column]*Field{}}
	return x.children(nil, 0)
}

func (x *xmlReader) line() int {
	line, _ := x.dec.InputPos()
	return line
}

func (x *xmlReader) errorf(format string, args ...any) error {
	return &source.Error{File: x.file, Line: x.line(), Err: fmt.Errorf(format, args...)}
}

func (x *xmlReader) token() (xml.Token, error) {
	token, err := x.dec.Token()
	var syntax *xml.SyntaxError
	switch {
	case err == nil:
		return token, x.c.Poll()
	case err == io.EOF:
		return nil, err
	case errors.As(err, &syntax):
		return nil, x.errorf("the XML is malformed: %s", syntax.Msg)
	}
	return nil, x.errorf("%w", err)
}

// children reads what is inside a record, or with no row the whole document.
func (x *xmlReader) children(row *Row, depth int) error {
	for {
		token, err := x.token()
		if err == io.EOF {
			return nil // the decoder has checked that every element is closed
		} else if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.EndElement:
			return nil
		case xml.CharData:
			if text := strings.TrimSpace(string(token)); text != "" {
				x.c.Warn("%v", x.errorf("the text %s is in no column, and is left out", source.Quote(text)))
			}
		case xml.StartElement:
			if i := x.column(row, token.Name.Local); i >= 0 {
				err = x.value(row, i, token)
			} else {
				err = x.record(row, token, depth+1)
			}
			if err != nil {
				return err
			}
		}
	}
}

func (x *xmlReader) column(row *Row, name string) int {
	if row == nil {
		return -1
	}
	t := row.Table
	return max(t.index(name), t.index(t.Prefix+name+t.Suffix))
}

func (x *xmlReader) record(outer *Row, start xml.StartElement, depth int) error {
	t, err := Lookup(x.c, start.Name.Local)
	switch {
	case err != nil:
		return err
	case t == nil && outer == nil:
		return x.errorf("there is no table named like the element <%s>; the root needs one too, even with no columns", start.Name.Local)
	case t == nil:
		return x.errorf("the element <%s> is neither a table nor a column of %s", start.Name.Local, outer.Table.Name)
	case depth > limits.Nesting:
		return x.errorf("the records nest more than %d deep", limits.Nesting)
	}
	row := &Row{Table: t, Values: make([]point.Point, len(t.Columns)), File: x.file, Line: x.line(), Outer: Present(x.c)}
	for _, a := range start.Attr {
		if i := x.column(row, a.Name.Local); i < 0 {
			x.unknown(start, a)
		} else if err := x.set(row, i, a.Value); err != nil {
			return err
		}
	}
	return row.Within(x.c, func() error {
		if t.BeginMacro != "" {
			if err := x.call(t.BeginMacro); err != nil {
				return err
			}
		}
		if err := x.children(row, depth); err != nil {
			return err
		}
		if err := x.finish(row); err != nil || t.Macro == "" {
			return err
		}
		return x.call(t.Macro)
	})
}

func (x *xmlReader) unknown(element xml.StartElement, a xml.Attr) {
	if a.Name.Space == "" && a.Name.Local != "xmlns" {
		x.c.Warn("%v", x.errorf("the attribute %s of <%s> is no column, and is left out", a.Name.Local, element.Name.Local))
	}
}

func (x *xmlReader) finish(row *Row) (err error) {
	for i, col := range row.Table.Columns {
		if !row.Values[i].Valid() && col.Default.Valid() && !col.Dropped() {
			if row.Values[i], err = col.own(col.Default); err != nil {
				return err
			}
		}
	}
	_, err = row.compute(x.c)
	return err
}

// value reads the element that holds a column's text.
func (x *xmlReader) value(row *Row, i int, start xml.StartElement) error {
	if row.Table.Columns[i].Dropped() {
		if err := x.dec.Skip(); err != nil {
			return x.errorf("%w", err)
		}
		return nil
	}
	for _, a := range start.Attr {
		x.unknown(start, a)
	}
	var text []byte
	for len(text) <= limits.Line {
		token, err := x.token()
		if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.CharData:
			text = append(text, token...)
		case xml.StartElement:
			return x.errorf("the element <%s> stands inside the column <%s>, which holds only text", token.Name.Local, start.Name.Local)
		case xml.EndElement:
			return x.set(row, i, strings.Trim(string(text), " \t\r\n"))
		}
	}
	return x.errorf("the text of <%s> is longer than the limit of "+limits.LineSize, start.Name.Local)
}

func (x *xmlReader) set(row *Row, i int, text string) error {
	col := row.Table.Columns[i]
	if col.Dropped() || col.Computed() {
		return nil
	}
	f := x.fields[col]
	if f == nil {
		f = NewField(x.c, col)
		f.onCut = func(text string) {
			x.c.Warn("%v", x.errorf("%s is cut to the FixedLength of %s, as is any other text that is too long", source.Quote(text), col.Name))
		}
		x.fields[col] = f
	}
	p, err := f.Read(text)
	switch {
	case err == nil:
		row.Values[i] = p
	case err == errEmpty && col.Dim.Type.IsText():
		row.Values[i] = col.Dim.Text("")
	case eval.Failed(err):
		x.c.Warn("%v", x.errorf("in the column %s: %v", col.Name, err))
	default:
		return err
	}
	return nil
}
