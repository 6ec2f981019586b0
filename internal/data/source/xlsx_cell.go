package source

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

// sheetRow is a row of a sheet, without its empty cells.
type sheetRow struct {
	number int
	cells  []sheetCell
}

type sheetCell struct {
	Cell
	column int    // from 0
	fault  string // an error value, such as #DIV/0!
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
	column, err := columnOf(first, 0)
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
	book.merged = mergedCells{}
	return book.decode(s.part, func(dec *xml.Decoder) error {
		var row sheetRow
		var content cellContent
		column, depth := 0, 0
		for {
			token, err := dec.RawToken()
			if err == io.EOF && depth > 0 {
				return io.ErrUnexpectedEOF
			} else if err == io.EOF {
				return nil
			} else if err != nil {
				return err
			}
			switch t := token.(type) {
			case xml.EndElement:
				if depth--; t.Name.Local == "row" && len(row.cells) > 0 && !visit(&row) {
					return nil
				}
			case xml.StartElement:
				if t.Name.Local == "row" {
					given, _ := strconv.ParseInt(attribute(t, "r"), 10, 32)
					row.number, row.cells, column = max(row.number+1, int(given)), row.cells[:0], -1
				}
				if t.Name.Local == "mergeCell" {
					book.merged.note(attribute(t, "ref"))
				}
				if t.Name.Local != "c" || depth != 3 {
					depth++
					continue
				}
				if column, err = columnOf(attribute(t, "r"), column+1); err != nil {
					return err
				}
				if err := content.read(dec); err != nil {
					return err
				}
				c, err := book.cell(attribute(t, "t"), attribute(t, "s"), &content)
				if c.column = column; err != nil {
					return &Error{Line: row.number, Column: column + 1, Err: err}
				}
				if c.kind != emptyCell || c.fault != "" {
					row.cells = append(row.cells, c)
				}
			}
		}
	})
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// columnOf returns the column of a reference such as "AB12", from 0, or next if there is none.
func columnOf(ref string, next int) (int, error) {
	const columns = 16384
	letters, _ := leadingLetters(ref)
	column := 0
	for _, c := range []byte(letters) {
		column = min(column*26+int(c|0x20-'a')+1, columns+1)
	}
	if letters == "" {
		column = next + 1
	}
	if column > columns {
		return 0, fmt.Errorf("a cell is past column %d", columns)
	}
	return column - 1, nil
}

// cellContent is what stands inside a cell or a shared string.
type cellContent struct {
	text       []byte
	hasFormula bool
}

// read reads up to the end of the element just opened. Phonetic guides are not part of the text.
func (c *cellContent) read(dec *xml.Decoder) error {
	c.text, c.hasFormula = c.text[:0], false
	keep, phonetic := false, false
	for depth := 1; depth > 0; {
		token, err := dec.RawToken()
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			depth++
			phonetic = phonetic || t.Name.Local == "rPh"
			keep = !phonetic && (t.Name.Local == "v" || t.Name.Local == "t")
			c.hasFormula = c.hasFormula || t.Name.Local == "f"
		case xml.EndElement:
			depth--
			keep, phonetic = false, phonetic && t.Name.Local != "rPh"
		case xml.CharData:
			if keep {
				c.text = append(c.text, t...)
			}
		}
		if len(c.text) > limits.Line {
			return errTooLong
		}
	}
	return nil
}

// unescapeCell reads the form _x000D_ in which a workbook stores control characters.
func unescapeCell(text string) string {
	const size = len("_x000D_")
	var out strings.Builder
	for {
		i := strings.Index(text, "_x")
		if i < 0 || len(text) < i+size {
			return out.String() + text
		}
		if code, err := strconv.ParseUint(text[i+2:i+6], 16, 16); err == nil && text[i+6] == '_' {
			out.WriteString(text[:i] + string(rune(code)))
			text = text[i+size:]
		} else {
			out.WriteString(text[:i+2])
			text = text[i+2:]
		}
	}
}

func (book *workbook) cell(kind, style string, content *cellContent) (sheetCell, error) {
	text := string(content.text)
	if text == "" && content.hasFormula && kind != "str" {
		return sheetCell{}, errors.New("the cell's formula has no saved result; open the workbook in a spreadsheet program and save it again")
	}
	switch {
	case text == "":
	case kind == "s":
		i, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || i < 0 || i >= len(book.strings) {
			return sheetCell{}, damaged(fmt.Errorf("there is no shared string %s", Quote(text)))
		}
		text = book.strings[i]
	case kind == "str" || kind == "inlineStr":
		text = unescapeCell(text)
	case kind == "d":
		text = strings.TrimSuffix(strings.TrimSuffix(text, "Z"), "T00:00:00")
	case kind == "b":
		return sheetCell{Cell: LogicalCell(text == "1" || text == "true")}, nil
	case kind == "e":
		return sheetCell{fault: clip(text)}, nil
	default:
		x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil {
			return sheetCell{}, damaged(fmt.Errorf("%s is stored as a number", Quote(text)))
		}
		return sheetCell{Cell: book.number(x, text, style)}, nil
	}
	if strings.TrimFunc(text, isBlank) == "" {
		return sheetCell{}, nil
	}
	return sheetCell{Cell: typedText(text)}, nil
}

// number returns what a stored number stands for in the given style.
func (book *workbook) number(x float64, stored, styleIndex string) Cell {
	var style numberStyle
	if i, _ := strconv.Atoi(styleIndex); i >= 0 && i < len(book.styles) {
		style = book.styles[i]
	}
	const lastDay = 2958465 // 31 December 9999
	whole, isWhole := wholeReal(x)
	switch {
	case math.Abs(x) >= lastDay+1 || x < 0 && (style.date || !style.time):
	case style.date || style.time && !style.elapsed && x >= 1:
		return book.date(x, style.time)
	case style.time:
		return Cell{kind: durationCell, value: int64(math.Float64bits(x))}
	}
	switch {
	case isWhole && whole >= 0 && style.zeros > 1:
		return TextCell(fmt.Sprintf("%0*d", style.zeros, whole))
	case isWhole:
		return IntCell(whole)
	case !strings.ContainsAny(stored, ".eE"):
		return NumberCell(stored)
	}
	return RealCell(x)
}

func (book *workbook) date(serial float64, showsTime bool) Cell {
	zero := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case book.is1904:
		zero = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	case serial < 60: // the count includes 29 February 1900, which never was
		zero = zero.AddDate(0, 0, 1)
	}
	// A serial number is a binary fraction, so 10:30 may be stored as a hair before it.
	millis := int64(math.Round(serial * secondsPerDay * 1000))
	if near := (millis + 500) / 1000 * 1000; max(near-millis, millis-near) <= 5 {
		millis = near
	}
	t := time.UnixMilli(zero.UnixMilli() + millis).UTC()
	if showsTime || millis%(secondsPerDay*1000) != 0 {
		return DateTimeCell(t)
	}
	return DateCell(t)
}

// numberStyle is what a cell's number format says of its value.
type numberStyle struct {
	date, time bool
	elapsed    bool // hours go on past 24
	zeros      int  // the format is just this many zeros, as for postal codes
}

func (book *workbook) readStyles(name string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Formats []format `xml:"numFmts>numFmt"`
		Cells   []format `xml:"cellXfs>xf"`
	}
	if err := book.unmarshal(name, &styles); err != nil {
		return err
	}
	custom := map[int]numberStyle{}
	for _, f := range styles.Formats {
		custom[f.ID] = parseNumberStyle(f.Code)
	}
	for _, cell := range styles.Cells {
		style, ok := custom[cell.ID]
		if !ok {
			style = builtInStyle(cell.ID)
		}
		book.styles = append(book.styles, style)
	}
	return nil
}

func builtInStyle(id int) numberStyle {
	within := func(low, high int) bool { return low <= id && id <= high }
	return numberStyle{
		date:    within(14, 17) || id == 22 || within(27, 31) || within(34, 36) || within(50, 58),
		time:    within(18, 22) || within(32, 33) || within(45, 47),
		elapsed: id == 46,
	}
}

func parseNumberStyle(code string) (style numberStyle) {
	if strings.Trim(code, "0") == "" {
		return numberStyle{zeros: len(code)}
	}
	code = strings.ReplaceAll(strings.ToLower(code), "general", "")
	month := false
	for i := 0; i < len(code) && code[i] != ';'; i++ {
		switch code[i] {
		case '\\', '_', '*':
			i++
		case '"':
			literal, _, _ := strings.Cut(code[i+1:], `"`)
			i += len(literal) + 1
		case '[':
			inside, _, _ := strings.Cut(code[i+1:], "]")
			if i += len(inside) + 1; inside != "" && strings.Trim(inside, "hms") == "" {
				style.time, style.elapsed = true, true
			}
		case '#', '?':
			return numberStyle{}
		case 'y', 'd':
			style.date = true
		case 'h', 's':
			style.time = true
		case 'm':
			month = true
		}
	}
	style.date = style.date || month && !style.time
	return style
}
