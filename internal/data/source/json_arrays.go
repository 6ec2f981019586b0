package source

import (
	"bytes"
	"errors"
	"fmt"
)

// row reads one of an array of arrays. The first is the heading, unless the options say that there is none.
func (r *jsonReader) row(text []byte) error {
	data, file := r.builder.data, r.builder.file
	cells, err := jsonElements(text)
	if err != nil {
		return err
	}
	switch {
	case r.width == 0 && !data.NoHeader:
		for i, c := range cells {
			if c.kind > numberCell || c.kind == numberCell && !looksLikeYear(c.text) {
				return errors.New("the first array is the heading, but it does not hold names; if it is data, add the option NoHeader")
			}
			data.column(file, i, c.text)
		}
		r.width = len(cells)
		return nil
	case r.width == 0:
		r.width = len(cells)
	case len(cells) > r.width:
		return fmt.Errorf("the array has %d values, but the first has %d", len(cells), r.width)
	case 0 < len(cells) && len(cells) < r.width && !r.warnedShort:
		r.warnedShort = true
		data.warn(file, r.line, len(cells)+1, "%w", errShortRow)
	}
	if len(cells) > 0 {
		r.builder.addRow(r.line, cells)
	}
	return nil
}

func jsonElements(array []byte) (cells []Cell, err error) {
	for text := skipSpace(array[1:]); len(text) > 0 && text[0] != ']'; {
		size := max(valueSize(text), 0)
		cell, ok := jsonCell(text[:size])
		if !ok {
			return nil, unexpected(text, "a JSON value")
		}
		cells = append(cells, cell)
		text = skipSpace(text[size:])
		if rest, more := bytes.CutPrefix(text, []byte{','}); more {
			text = skipSpace(rest)
		} else if !bytes.HasPrefix(text, []byte{']'}) {
			return nil, unexpected(text, "a comma or ]")
		}
	}
	return cells, nil
}
