package source

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

// sheetRow is a row of a sheet, without its empty cells.
type sheetRow struct {
	number int
	hidden bool
	cells  []sheetCell
}

type sheetCell struct {
	Cell
	column int    // from 0
	fault  string // an error value, such as #DIV/0!
	// A formula's saved result is either a placeholder, which is what a program that cannot calculate
	// writes, or else calculated.
	placeholder, calculated bool
}

// mergedCells is a range, such as A2:A4, with the place of its first cell.
type mergedCells struct {
	ref         string
	row, column int
}

// note keeps a range if it spans rows, and starts lower than the one kept.
func (m *mergedCells) note(ref string) {
	first, last, _ := strings.Cut(ref, ":")
	_, top := leadingLetters(first)
	_, bottom := leadingLetters(last)
	column, err := columnOf([]byte(first), 0)
	if row, _ := strconv.Atoi(top); err == nil && bottom != top && bottom != "" && row > m.row {
		*m = mergedCells{clip(ref), row, column}
	}
}

func (row *sheetRow) repeats(heading *sampleRow) bool {
	for _, c := range row.cells {
		if c.column >= len(heading.texts) || strings.TrimFunc(c.spelling(), isBlank) != heading.texts[c.column] {
			return false
		}
	}
	return len(row.cells) == heading.filled && heading.isDistinctive()
}

// readSheet calls visit with each row that is not empty, until it returns false.
func (book *workbook) readSheet(s sheet, visit func(*sheetRow) bool) error {
	const cellDepth = 3 // in worksheet, sheetData and row
	book.merged = mergedCells{}
	return book.scan(s.part, func(tags *tagScanner) error {
		var row sheetRow
		var content cellContent
		content.column = -1
		for {
			depth := tags.depth
			if err := tags.next(); err != nil {
				return err
			}
			switch {
			case tags.opens && tags.is("c") && depth == cellDepth:
				if err := book.readCell(tags, &content, &row); err != nil {
					return err
				}
			case tags.opens && tags.is("row"):
				row.start(tags)
				content.column = -1
			case tags.is("row") && len(row.cells) > 0 && !visit(&row):
				return nil
			case tags.opens && tags.is("mergeCell"):
				book.merged.note(string(tags.attribute("ref")))
			}
		}
	})
}

func (row *sheetRow) start(tags *tagScanner) {
	given, _ := strconv.ParseInt(string(tags.attribute("r")), 10, 32)
	row.number = max(row.number+1, int(given))
	row.hidden = isTrue(string(tags.attribute("hidden")))
	row.cells = row.cells[:0]
}

func isTrue(flag string) bool { return flag == "1" || flag == "true" }

func (book *workbook) readCell(tags *tagScanner, content *cellContent, row *sheetRow) (err error) {
	var ref []byte
	content.kind, content.style = content.kind[:0], 0
	for name, value, rest := nextAttribute(tags.attributes); name != nil; name, value, rest = nextAttribute(rest) {
		switch string(name) {
		case "r":
			ref = value
		case "t":
			content.kind = append(content.kind, value...)
		case "s":
			content.style, _ = strconv.Atoi(string(value))
		}
	}
	if content.column, err = columnOf(ref, content.column+1); err != nil {
		return err
	}
	if err := content.read(tags); err != nil {
		return err
	}
	c, err := book.cell(content)
	if err != nil {
		return &Error{Line: row.number, Column: content.column + 1, Err: err}
	}
	c.column = content.column
	if content.hasFormula {
		c.calculated = len(content.text) > 0 && string(content.text) != "0"
		c.placeholder = string(content.text) == "0"
	}
	if c.kind != emptyCell || c.fault != "" {
		row.cells = append(row.cells, c)
	}
	return nil
}

// columnOf returns the column of a reference such as "AB12", from 0, or next if there is none.
func columnOf(ref []byte, next int) (int, error) {
	const columns = 16384
	column := 0
	for i := 0; i < len(ref) && isLetter(ref[i]); i++ {
		column = min(column*26+int(ref[i]|0x20-'a')+1, columns+1)
	}
	if column == 0 {
		column = next + 1
	}
	if column > columns {
		return 0, fmt.Errorf("a cell is past column %d", columns)
	}
	return column - 1, nil
}

// cellContent is a cell as it is stored, or a shared string.
type cellContent struct {
	kind          []byte
	style, column int
	text          []byte
	hasFormula    bool
	hasResult     bool // there is an element for the text, even if it is empty
}

// read reads up to the end of the element just opened. Its text is that of its t elements, less any
// phonetic guides, or if it has none that of its v.
func (c *cellContent) read(tags *tagScanner) (err error) {
	c.text, c.hasFormula = c.text[:0], false
	c.hasResult = false
	if tags.closes {
		return nil
	}
	inline, phonetic := false, false
	for depth := tags.depth; tags.depth >= depth; {
		if err := tags.next(); err != nil {
			return err
		}
		c.hasResult = c.hasResult || tags.is("v") || tags.is("is")
		switch {
		case tags.is("v") && !tags.opens && !inline:
			c.text, err = tags.appendText(c.text)
		case tags.is("t") && !tags.opens && !phonetic:
			if !inline {
				c.text, inline = c.text[:0], true
			}
			c.text, err = tags.appendText(c.text)
		case tags.is("f"):
			c.hasFormula = true
		case tags.is("rPh"):
			phonetic = !tags.closes
		}
		if err != nil {
			return err
		}
		if len(c.text) > limits.Line {
			return errTooLong
		}
	}
	if inline {
		c.kind = append(c.kind[:0], "inlineStr"...)
	}
	return nil
}
