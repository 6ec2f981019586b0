package data

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/csvtext"
)

// A Layout is the way that the records of a file are written.
type Layout struct {
	Suffix    string
	Separator string // "" if the fields have fixed widths
	Enclosure string // of text, with SUFFIX=DFIX
	Titled    bool
	Extension string // of a file that HOLD or SAVE writes
}

// LayoutOf returns the layout that a SUFFIX or the FORMAT of a request names.
// That of DFIX has yet to be given its separator.
func LayoutOf(name string) (Layout, bool) {
	switch name {
	case "FIX", "ALPHA":
		return Layout{Suffix: "FIX", Extension: ".ftm"}, true
	case "COM", "COMMA", "COMT":
		return Layout{Suffix: name, Separator: ",", Titled: name == "COMT", Extension: ".csv"}, true
	case "TAB", "TABT":
		return Layout{Suffix: name, Separator: "\t", Titled: name == "TABT", Extension: ".tab"}, true
	case "DFIX":
		return Layout{Suffix: name, Extension: ".ftm"}, true
	}
	return Layout{}, false
}

// enclosure returns what stands around text that holds the separator.
func (l Layout) enclosure() string {
	if l.Suffix == "DFIX" || l.Separator == "" {
		return l.Enclosure
	}
	return `"`
}

// Quote returns text as a value of a delimited line. Tabs need quotes only around what would split it.
func (l Layout) Quote(text string) string {
	mark := l.enclosure()
	if mark == "" || l.Suffix != "DFIX" && l.Separator == "\t" && !strings.ContainsAny(text, "\t\r\n") {
		return text
	}
	if mark == `"` {
		return csvtext.Quote(text)
	}
	return mark + strings.ReplaceAll(text, mark, mark+mark) + mark
}

// Check returns an error for text that would be read back as several values.
func (l Layout) Check(text string) error {
	if l.enclosure() == "" && (strings.Contains(text, l.Separator) || strings.ContainsAny(text, "\r\n")) {
		return fmt.Errorf("%.40q holds the delimiter or a line end; name an ENCLOSURE, or choose another DELIMITER", text)
	}
	return nil
}

// isOpen reports whether delimited text ends inside an enclosed value.
func (l Layout) isOpen(text string) bool {
	mark, open := l.enclosure(), false
	if mark == "" {
		return false
	}
	for piece := range strings.SplitSeq(text, l.Separator) {
		if open || strings.HasPrefix(strings.TrimLeft(piece, " "), mark) {
			open = open != (strings.Count(piece, mark)%2 == 1)
		}
	}
	return open
}

// pieces cuts a delimited record into its values as they are written.
func (l Layout) pieces(text string) (pieces []string) {
	for piece := range strings.SplitSeq(text, l.Separator) {
		if n := len(pieces); n > 0 && l.isOpen(pieces[n-1]) {
			pieces[n-1] += l.Separator + piece
		} else {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// split returns the values of a record whose enclosure is not the usual quote.
func (l Layout) split(text string) (values [][]byte) {
	mark := l.enclosure()
	for _, piece := range l.pieces(text) {
		piece = strings.Trim(piece, " ")
		if inner, enclosed := strings.CutPrefix(piece, mark); enclosed {
			piece = strings.ReplaceAll(strings.TrimSuffix(inner, mark), mark+mark, mark)
		}
		values = append(values, []byte(piece))
	}
	return values
}
