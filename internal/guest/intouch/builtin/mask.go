package builtin

import (
	"bytes"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// A mask is fields with literal text before each, and after the last.
type mask struct {
	fields []maskField
	end    string
}

type maskField struct {
	before     string
	directives []directive
	cells      []cell // nil for ?, which takes the whole value
}

// A cell is one column of a field.
type cell struct {
	char byte
	role role
}

type role uint8

const (
	place    role = iota // a position: takes a character or a digit
	mark                 // , or .
	literal              // always shown
	lastSign             // a trailing + or -
)

const (
	positions = "#@%*"
	floaters  = "$+-"
)

// Format puts items in the fields of a mask in turn. When the fields run out it
// starts a new line and the mask again; when the items do, it stops at the next field.
func Format(source string, items []datum.Value) (string, error) {
	m, err := parseMask(source)
	switch {
	case err != nil:
		return "", err
	case len(m.fields) == 0 && len(items) > 0:
		return "", illegal("the mask %.60q has no field, such as ### or ?", source)
	case len(m.fields) == 0:
		return m.end, nil
	}
	var out strings.Builder
	for i, item := range items {
		f := &m.fields[i%len(m.fields)]
		if i > 0 && i%len(m.fields) == 0 {
			out.WriteString(m.end + "\n")
		}
		out.WriteString(f.before + f.format(item))
	}
	if next := len(items) % len(m.fields); next > 0 || len(items) == 0 {
		return out.String() + m.fields[next].before, nil
	}
	return out.String() + m.end, nil
}

func parseMask(s string) (mask, error) {
	var m mask
	var next maskField
	var text []byte
	for s != "" {
		d, n, err := parseDirective(s)
		if err != nil {
			return m, err
		}
		switch {
		case n > 0:
			next.directives, s = append(next.directives, d), s[n:]
			continue
		case s[0] == '?':
			s = s[1:]
		case startsField(s):
			next.cells, s = parseCells(s)
		default:
			var c byte
			c, s = literalByte(s)
			text = append(text, c)
			continue
		}
		next.before = string(text)
		m.fields = append(m.fields, next)
		next = maskField{}
		text = nil
	}
	m.end = string(text)
	return m, nil
}

// opening returns the length of the positions that can only start a field.
func opening(s string) int {
	if s[0] == '<' || s[0] == '>' {
		return 1
	}
	return span(s, floaters)
}

// joining returns the length of a run of , . / : and ~c at the start of s, and
// whether a position follows it.
func joining(s string) (n int, joins bool) {
	for n < len(s) {
		if s[n] == '~' && n+1 < len(s) {
			n++
		} else if strings.IndexByte(",./:", s[n]) < 0 {
			break
		}
		n++
	}
	return n, n < len(s) && strings.IndexByte(positions, s[n]) >= 0
}

func startsField(s string) bool {
	if n := opening(s); n > 0 {
		_, joins := joining(s[n:])
		return joins
	}
	return span(Segment(strings.TrimPrefix(s, "."), 1, 1), positions) > 0
}

// parseCells reads the field that s starts with.
func parseCells(s string) (cells []cell, rest string) {
	take := func(n int, r role) {
		for _, c := range []byte(s[:n]) {
			cells = append(cells, cell{c, r})
		}
		s = s[n:]
	}
	take(opening(s), place)
	for n, joins := joining(s); joins; n, joins = joining(s) {
		for end := len(s) - n; len(s) > end; {
			if s[0] == ',' || s[0] == '.' {
				take(1, mark)
				continue
			}
			s = strings.TrimPrefix(s, "~")
			take(1, literal)
		}
		take(span(s, positions), place)
	}
	if s != "" && (s[0] == '+' || s[0] == '-') && !startsField(s) {
		take(1, lastSign)
	}
	return cells, s
}

// has reports whether the field has any of chars, other than quoted by ~.
func (f *maskField) has(chars string) bool {
	return slices.ContainsFunc(f.cells, func(c cell) bool { return c.role != literal && strings.IndexByte(chars, c.char) >= 0 })
}

func count(cells []cell, r role) (n int) {
	for _, c := range cells {
		if c.role == r {
			n++
		}
	}
	return n
}

func (f *maskField) format(v datum.Value) string {
	for _, d := range f.directives {
		v = datum.Str(d(v.String()))
	}
	if f.cells == nil {
		return v.String()
	}
	out := make([]byte, len(f.cells))
	for i, c := range f.cells {
		out[i] = c.char
	}
	var fits bool
	if v.Kind() != datum.String {
		fits = f.putNumber(out, v.Decimal())
	} else if d, ok := datum.ParseNumber(v.String()); ok && f.has(".,$+-%*") {
		fits = f.putNumber(out, d)
	} else {
		fits = f.putText(out, v.String())
	}
	if !fits {
		return strings.Repeat("*", len(out))
	}
	return string(out)
}

func (f *maskField) putText(out []byte, s string) (fits bool) {
	spare := count(f.cells, place) - len(s)
	switch {
	case spare < 0:
		return false
	case f.has(">"):
		s = strings.Repeat(" ", spare) + s
	case !f.has("<@"):
		s = strings.Repeat(" ", spare/2) + s
	}
	fillPlaces(out, f.cells, s, ' ')
	return true
}

// fillPlaces puts s in the positions among cells, from the left, and then padding.
func fillPlaces(out []byte, cells []cell, s string, padding byte) {
	for i, c := range cells {
		if c.role == place {
			out[i] = padding
			if s != "" {
				out[i], s = s[0], s[1:]
			}
		}
	}
}

func (f *maskField) putNumber(out []byte, d encoding.Decimal) (fits bool) {
	point := slices.Index(f.cells, cell{'.', mark})
	if point < 0 {
		point = len(f.cells) - count(f.cells, lastSign)
	}
	decimals := count(f.cells[point:], place)
	d = d.Round(decimals)
	whole, fraction := d.Digits()
	if whole == "" && decimals == 0 {
		whole = "0"
	}
	fillPlaces(out[point:], f.cells[point:], fraction, '0')

	var floating []byte // what goes just before the digits
	for i, c := range f.cells {
		switch {
		case c.role == lastSign:
			out[i] = sign(c.char, d)
		case c.role == place && c.char == '$' && !bytes.ContainsAny(floating, "$"):
			floating = append(floating, '$')
		case c.role == place && (c.char == '+' || c.char == '-') && !bytes.ContainsAny(floating, "+- "):
			floating = append(floating, sign(c.char, d))
		}
	}
	if d.Sign() < 0 && !f.has("+-") {
		floating = append(floating, '-')
	}
	return putWhole(out[:point], f.cells[:point], whole, floating)
}

// sign returns what a + or - of the mask shows for d.
func sign(c byte, d encoding.Decimal) byte {
	switch {
	case d.Sign() < 0:
		return '-'
	case c == '-':
		return ' '
	}
	return '+'
}

// putWhole fills the cells before the point: from the right come the digits, the
// zeros or asterisks of unused positions, the floating characters, and blanks.
func putWhole(out []byte, cells []cell, whole string, floating []byte) (fits bool) {
	first := len(cells) // the cell of the first digit
	for whole != "" {
		first--
		if first < 0 {
			return false
		}
		if cells[first].role == place {
			out[first], whole = whole[len(whole)-1], whole[:len(whole)-1]
		}
	}
	var free []int // the cells left of the digits that are not always shown
	for i, c := range cells[:first] {
		if c.role != literal {
			free = append(free, i)
		}
	}
	if len(free) < len(floating) {
		return false
	}
	filled := slices.IndexFunc(free, func(i int) bool { return cells[i].char == '%' || cells[i].char == '*' })
	if filled < 0 {
		filled = len(free)
	}
	filled = max(filled, len(floating))
	padding, afterZero := byte(' '), false
	for n, i := range free {
		if at := strings.IndexByte("%*", cells[i].char); at >= 0 {
			padding = "0*"[at]
		}
		switch {
		case n < filled-len(floating):
			out[i] = ' '
		case n < filled:
			out[i] = floating[n-(filled-len(floating))]
		case cells[i].role != mark || !afterZero:
			out[i], afterZero = padding, padding == '0'
		}
	}
	if padding == '*' && filled < len(free) { // a $ floats on past asterisks, though a sign does not
		for n, i := range free[1:] {
			if before := free[n]; out[before] == '$' {
				out[before], out[i] = out[i], '$'
			}
		}
	}
	return true
}
