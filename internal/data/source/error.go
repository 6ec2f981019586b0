package source

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

// maxFields keeps a line of nothing but separators from taking many times its size in memory.
const maxFields = 1 << 18

var (
	errTooWide = errors.New("the record has more than the limit of 262,144 fields; look for missing line ends")
	errTooLong = errors.New("the line or record is longer than the limit of " + limits.LineSize + "; " +
		"look for a quote that is never closed, or for missing line ends")
	errUnclosed   = errors.New(`the quote that opens this field is never closed; close it, and write "" for a quote inside it`)
	errBackslash  = errors.New(`the quotes do not match, and the line has \" in it; if a backslash protects a quote in this file, add the option Escape Backslash`)
	errAfterQuote = errors.New(`there is text after the closing quote; write "" for a quote inside a quoted field`)
)

// Error is a fault at a place in a file. The parts of the place that are not known are zero.
type Error struct {
	File    string
	Unit    string // what Line counts, if not lines: "row" or "record"
	Line    int
	Column  int
	Heading string
	Err     error

	named bool // Err names the file itself
}

func (e *Error) Error() string {
	if place := e.place(); place != "" {
		return place + ": " + e.Err.Error()
	}
	return e.Err.Error()
}

func (e *Error) place() string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Line > 0 {
		unit := e.Unit
		if unit == "" {
			unit = "line"
		}
		place = append(place, fmt.Sprintf("%s %d", unit, e.Line))
	}
	switch {
	case e.Column > 0 && e.Heading != "":
		place = append(place, fmt.Sprintf("column %d (%s)", e.Column, clip(e.Heading)))
	case e.Column > 0:
		place = append(place, fmt.Sprintf("column %d", e.Column))
	}
	return strings.Join(place, ", ")
}

func (e *Error) Unwrap() error { return e.Err }

// InFile returns err as an [Error] that names the file.
func InFile(name string, err error) error {
	if err == nil {
		return nil
	}
	var e *Error
	if !errors.As(err, &e) {
		return &Error{File: name, Err: err}
	}
	if e.File == "" && !e.named {
		e.File = name
	}
	return e
}

// Quote returns a cell's text in quotes, cut to a length that suits a message.
func Quote(text string) string { return strconv.Quote(clip(text)) }

func clip(text string) string {
	const most = 60
	count := 0
	for i := range text {
		count++
		if count > most {
			return text[:i] + "…"
		}
	}
	return text
}
