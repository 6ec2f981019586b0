package source

import (
	"bytes"
	"encoding/json"

	"github.com/v4lang/v4lang/internal/data/parquetfile"
)

// listText builds the JSON text of each row of a Parquet column that is in lists. A row may go on
// from one page to the next.
type listText struct {
	column  *parquetfile.Column
	text    []byte
	open    int // brackets
	started bool
}

func (l *listText) addPage(s *parquetfile.Scanner, rows *Vector, set *wordSet) {
	page, c := &s.Page, l.column
	next := 0
	for i, defined := range page.Definitions {
		if list := int(page.Repetitions[i]); list == 0 {
			l.endRow(rows, set)
		} else {
			l.closeTo(list)
			l.text = append(l.text, ',')
		}
		l.started = true
		for l.open < len(c.Lists) && defined >= c.Lists[l.open] {
			l.text = append(l.text, '[')
			l.open++
		}
		switch {
		case defined == c.Defined && page.Indexed:
			l.text = appendJSON(l.text, parquetCell(c, &s.Dictionary, int(page.Indexes[next])))
			next++
		case defined == c.Defined:
			l.text = appendJSON(l.text, parquetCell(c, &page.Values, next))
			next++
		case l.open < len(c.Lists) && defined == c.Lists[l.open]-1:
			l.text = append(l.text, "[]"...)
		case l.open > 0:
			l.text = append(l.text, "null"...)
		}
	}
}

func (l *listText) closeTo(open int) {
	for ; l.open > open; l.open-- {
		l.text = append(l.text, ']')
	}
}

func (l *listText) endRow(rows *Vector, set *wordSet) {
	if !l.started {
		return
	}
	l.closeTo(0)
	rows.add(encodeText(string(l.text), set))
	l.text, l.started = l.text[:0], false
}

func appendJSON(dst []byte, c Cell) []byte {
	switch c.kind {
	case emptyCell:
		return append(dst, "null"...)
	case textCell, dateCell, dateTimeCell:
		quoted := bytes.NewBuffer(dst)
		encoder := json.NewEncoder(quoted)
		encoder.SetEscapeHTML(false)
		_ = encoder.Encode(c.spelling()) // any string can be encoded
		return bytes.TrimSuffix(quoted.Bytes(), []byte{'\n'})
	}
	return append(dst, c.spelling()...)
}
