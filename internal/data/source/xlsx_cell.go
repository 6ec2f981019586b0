package source

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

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

func (book *workbook) cell(content *cellContent) (sheetCell, error) {
	switch kind := string(content.kind); {
	case len(content.text) == 0 && content.hasFormula && (!content.hasResult || kind != "str" && kind != "inlineStr"):
		return sheetCell{}, errors.New("the cell's formula has no saved result; " + calculateAdvice)
	case len(content.text) == 0:
		return sheetCell{}, nil
	case kind == "s":
		i, err := strconv.Atoi(string(bytes.TrimSpace(content.text)))
		if err != nil || i < 0 || i >= len(book.strings) {
			return sheetCell{}, damaged(fmt.Errorf("there is no shared string %s", Quote(string(content.text))))
		}
		return textOrEmpty(book.strings[i]), nil
	case kind == "" || kind == "n":
		number, err := book.number(bytes.TrimSpace(content.text), content.style)
		return sheetCell{Cell: number}, err
	}
	text := string(content.text)
	switch string(content.kind) {
	case "str", "inlineStr":
		text = unescapeCell(text)
	case "d":
		text = strings.TrimSuffix(strings.TrimSuffix(text, "Z"), "T00:00:00")
	case "b":
		return sheetCell{Cell: LogicalCell(isTrue(text))}, nil
	case "e":
		return sheetCell{fault: clip(text)}, nil
	default:
		return sheetCell{}, damaged(fmt.Errorf("a cell has the type %s", Quote(string(content.kind))))
	}
	return textOrEmpty(text), nil
}

const calculateAdvice = "open the workbook in a spreadsheet program and save it again"

func textOrEmpty(text string) sheetCell {
	if strings.TrimFunc(text, isBlank) == "" {
		return sheetCell{}
	}
	return sheetCell{Cell: typedText(text)}
}

// number returns what a stored number stands for in a style.
func (book *workbook) number(stored []byte, styleIndex int) (Cell, error) {
	var style numberStyle
	if styleIndex >= 0 && styleIndex < len(book.styles) {
		style = book.styles[styleIndex]
	}
	digits, places, isPlain := ParsePlain(stored)
	switch {
	case isPlain && places == 0 && style == numberStyle{}:
		return IntCell(digits), nil
	case isPlain && (places > 0 || !tooBigForReal(digits)):
		return book.styled(PlainReal(digits, places), style), nil
	}
	x, err := strconv.ParseFloat(string(stored), 64)
	if err != nil {
		return Cell{}, damaged(fmt.Errorf("%s is stored as a number", Quote(string(stored))))
	}
	if math.Abs(x) >= maxExactInt && !bytes.ContainsAny(stored, ".eE") {
		return NumberCell(string(stored)), nil
	}
	return book.styled(x, style), nil
}

func (book *workbook) styled(x float64, style numberStyle) Cell {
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
