package source

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
)

// workbook is an open .xlsx file. Its sheets are streamed, with each cell's stored type and format,
// which is what tells a date from a number.
type workbook struct {
	parts   map[string]*zip.File // by name in lower case
	sheets  []sheet
	strings []string
	styles  []numberStyle
	is1904  bool
	merged  mergedCells // in the sheet read last, those lowest down that span several rows
}

type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string
}

func (d *Data) readWorkbook(f *File, parts map[string]*zip.File, size int64) error {
	f.Kind, f.unit = "Excel", "row"
	if err := d.allowOnly("a workbook", "Sheet", "Skip", "NoHeader"); err != nil {
		return err
	}
	book, err := openWorkbook(parts, size)
	if err != nil {
		return err
	}
	chosen, err := d.chooseSheet(f, book)
	if err != nil {
		return err
	}
	rows, err := book.sample(chosen, d.Skip)
	if err == nil && len(rows) == 0 {
		err = errNoData
	}
	if f.Sheet = chosen.Name; err != nil {
		return f.inSheet(err)
	}
	f.Skipped = d.Skip
	above := d.Skip
	var heading *sampleRow
	if index, first := d.readHeading(f, rows); first > 0 {
		above, heading = rows[first-1].line, &rows[index]
	}
	repeats, last := 0, 0
	b := builder{data: d, file: f}
	warned := map[int]bool{}
	err = book.readSheet(chosen, func(row *sheetRow) bool {
		if row.number <= above {
			return true
		}
		if heading != nil && row.repeats(heading) {
			if repeats++; repeats == 1 {
				d.warn(f, row.number, 0, "%w", errHeadingAgain)
			}
			return true
		}
		for _, c := range row.cells {
			b.set(c.column, c.Cell)
			if c.fault != "" && !warned[c.column] {
				warned[c.column] = true
				d.warn(f, row.number, c.column+1, "the cell holds the error %s; it and any others like it are read as empty", c.fault)
			}
		}
		if b.endRow(row.number); len(row.cells) > 1 {
			last = row.number
		}
		return true
	})
	if err != nil {
		return f.inSheet(err)
	}
	b.flush()
	if m := book.merged; m.row > above && m.row <= last {
		d.warn(f, m.row, m.column+1, "the cells %s are merged, so only the first has the value, here and in any others; unmerge them and fill it down", m.ref)
	}
	d.screenEnds(f)
	return nil
}

func (f *File) inSheet(err error) error {
	var e *Error
	if errors.As(err, &e) {
		return f.errorAt(e.Line, e.Column, e.Err)
	}
	return f.errorAt(0, 0, err)
}

// chooseSheet returns the sheet that the options name, or else the first visible one with a table.
func (d *Data) chooseSheet(f *File, book *workbook) (sheet, error) {
	var names, tables []string
	for _, s := range book.sheets {
		if d.Sheet != "" && strings.EqualFold(strings.TrimSpace(s.Name), strings.TrimSpace(d.Sheet)) {
			return s, nil
		}
		names = append(names, strconv.Quote(s.Name))
	}
	if d.Sheet != "" {
		return sheet{}, fmt.Errorf("there is no sheet %q; the sheets are %s", d.Sheet, strings.Join(names, ", "))
	}
	chosen, best, passed := book.sheets[0], 0, false
	for i, s := range book.sheets {
		if s.State != "" && s.State != "visible" || len(book.sheets) == 1 {
			continue
		}
		rows, err := book.sample(s, 0)
		rank := tableRank(rows)
		if err != nil {
			rank = isTable // the fault is reported if this sheet is the one read
		}
		if rank == isTable {
			tables = append(tables, names[i])
		}
		if rank > best {
			chosen, best, passed = s, rank, best > 0
		}
	}
	switch {
	case len(tables) > 1:
		d.warn(f, 0, 0, "the sheets %s hold tables, and the first is read; the option Sheet picks one", strings.Join(tables, ", "))
	case passed:
		d.warn(f, 0, 0, "the sheet %q is read, as those before it hold no table; the option Sheet picks another", chosen.Name)
	}
	return chosen, nil
}

const isNotes, isTable = 1, 2

func tableRank(rows []sampleRow) int {
	for i, row := range rows {
		if i > 0 && (row.filled > 1 || slices.Max(row.classes) > textClass) {
			return isTable
		}
	}
	return min(len(rows), isNotes)
}

func (book *workbook) sample(s sheet, skip int) ([]sampleRow, error) {
	var rows []sampleRow
	err := book.readSheet(s, func(row *sheetRow) bool {
		var cells []Cell
		for _, c := range row.cells {
			cells = append(cells, make([]Cell, max(0, c.column+1-len(cells)))...)
			cells[c.column] = c.Cell
		}
		if r := newSampleRow(row.number, row.number, cells); row.number > skip && r.filled > 0 {
			rows = append(rows, r)
		}
		return len(rows) < sampleRows
	})
	return rows, err
}

func damaged(err error) error { return fmt.Errorf("the workbook is damaged: %w", err) }

func openWorkbook(parts map[string]*zip.File, size int64) (*workbook, error) {
	// Sheets shrink to about a tenth. The zip reader holds each part to its declared size.
	const always, ratio = 32 << 20, 200
	book := &workbook{parts: parts}
	room := uint64(max(always, ratio*size))
	for _, part := range parts {
		if part.UncompressedSize64 > room {
			return nil, fmt.Errorf("the workbook inflates to more than %d times its size, which is the limit; if it is genuine, save it as CSV", ratio)
		}
		room -= part.UncompressedSize64
	}
	main := "xl/workbook.xml"
	if links, err := book.links(""); err == nil && links["officeDocument"] != "" {
		main = links["officeDocument"]
	}
	switch {
	case path.Ext(main) == ".bin":
		return nil, errors.New("this is a binary .xlsb workbook; save it as .xlsx or CSV")
	case book.parts[main] == nil || path.Ext(main) != ".xml":
		return nil, errors.New("this is an Office document but not an .xlsx workbook; save the table as .xlsx or CSV")
	}
	return book, book.readIndex(main)
}

func (book *workbook) readIndex(main string) error {
	var index struct {
		Properties struct {
			Is1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []sheet `xml:"sheets>sheet"`
	}
	if err := book.unmarshal(main, &index); err != nil {
		return err
	}
	links, err := book.links(main)
	if err != nil {
		return err
	}
	book.is1904 = index.Properties.Is1904 == "1" || index.Properties.Is1904 == "true"
	for _, s := range index.Sheets {
		s.part = links[s.ID]
		book.sheets = append(book.sheets, s)
	}
	if len(book.sheets) == 0 {
		return errors.New("this is not a workbook with sheets")
	}
	locate := func(kind string) string {
		if links[kind] != "" {
			return links[kind]
		}
		return strings.ToLower(path.Join(path.Dir(main), kind+".xml"))
	}
	if name := locate("styles"); book.parts[name] != nil {
		if err := book.readStyles(name); err != nil {
			return err
		}
	}
	if name := locate("sharedStrings"); book.parts[name] != nil {
		return book.readStrings(name)
	}
	return nil
}

// links returns the parts that a part refers to, by id and also by the last word of their type.
func (book *workbook) links(from string) (map[string]string, error) {
	var list struct {
		Links []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	dir, name := path.Split(from)
	err := book.unmarshal(dir+"_rels/"+name+".rels", &list)
	links := map[string]string{}
	for _, link := range list.Links {
		target, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			target = path.Join(dir, target)
		}
		links[link.ID], links[path.Base(link.Type)] = strings.ToLower(target), strings.ToLower(target)
	}
	return links, err
}

// decode calls read with a decoder of one part.
func (book *workbook) decode(name string, read func(*xml.Decoder) error) error {
	part := book.parts[name]
	if part == nil {
		return damaged(fmt.Errorf("the part %q is missing", name))
	}
	r, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer r.Close()
	dec, err := NewXMLDecoder(r)
	if err == nil {
		err = read(dec)
	}
	if _, placed := err.(*Error); err != nil && !placed {
		return damaged(err)
	}
	return err
}

func (book *workbook) unmarshal(name string, into any) error {
	return book.decode(name, func(dec *xml.Decoder) error { return dec.Decode(into) })
}

func (book *workbook) readStrings(name string) error {
	return book.decode(name, func(dec *xml.Decoder) error {
		for {
			token, err := dec.RawToken()
			if err == io.EOF {
				return nil
			}
			if start, ok := token.(xml.StartElement); ok && start.Name.Local == "si" {
				var content cellContent
				err = content.read(dec)
				book.strings = append(book.strings, unescapeCell(string(content.text)))
			}
			if err != nil {
				return err
			}
		}
	})
}
