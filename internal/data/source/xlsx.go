package source

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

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
	f.Sheet = chosen.Name
	if err != nil {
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
	var seen sheetRemarks
	err = book.readSheet(chosen, func(row *sheetRow) bool {
		if row.number <= above {
			return true
		}
		if heading != nil && row.repeats(heading) {
			repeats++
			if repeats == 1 {
				d.warn(f, row.number, 0, "%w", errHeadingAgain)
			}
			return true
		}
		seen.note(row)
		for _, c := range row.cells {
			if c.fault != "" && d.KeepErrors {
				b.set(c.column, TextCell(c.fault))
				continue
			}
			b.set(c.column, c.Cell)
			if c.fault != "" && !warned[c.column] {
				warned[c.column] = true
				d.warn(f, row.number, c.column+1, "the cell holds the error %s; it and any others like it are read as empty", c.fault)
			}
		}
		b.endRow(row.number)
		if len(row.cells) > 1 {
			last = row.number
		}
		return true
	})
	if err != nil {
		return f.inSheet(err)
	}
	b.flush()
	if err := seen.report(d, f, book); err != nil {
		return err
	}
	if m := book.merged; m.row > above && m.row <= last {
		d.warn(f, m.row, m.column+1, "the cells %s are merged, so only the first has the value, here and in any others; unmerge them and fill it down", m.ref)
	}
	d.screenEnds(f)
	return nil
}

// sheetRemarks gathers what can be said of a sheet only when all its rows are read.
type sheetRemarks struct {
	hidden, firstHidden int
	placeholder         *Error // the place of the first
	calculated          bool
}

func (s *sheetRemarks) note(row *sheetRow) {
	if row.hidden {
		s.hidden++
		s.firstHidden = cmp.Or(s.firstHidden, row.number)
	}
	for i := range row.cells {
		c := &row.cells[i]
		s.calculated = s.calculated || c.calculated
		if c.placeholder && s.placeholder == nil {
			s.placeholder = &Error{Line: row.number, Column: c.column + 1}
		}
	}
}

func (s *sheetRemarks) report(d *Data, f *File, book *workbook) error {
	if at := s.placeholder; at != nil && book.uncalculated {
		if !s.calculated {
			return f.errorAt(at.Line, at.Column, errors.New("the workbook was never calculated, so each formula holds 0 for its result; "+calculateAdvice))
		}
		d.warn(f, at.Line, at.Column, "the formula's result is 0, but the workbook asks to be calculated, so that may not be its value; to be sure, "+calculateAdvice)
	}
	if s.hidden > 0 {
		d.warn(f, s.firstHidden, 0, "this row is hidden, by hand or by a filter, but is loaded like the others; there are %d such", s.hidden)
	}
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
	chosen := book.sheets[0]
	best := 0
	passed := false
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
			passed = best > 0
			chosen, best = s, rank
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
