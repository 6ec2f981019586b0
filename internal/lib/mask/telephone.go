package mask

import "strings"

// A Telephone is what a telephone mask shows. Each number is a string of digits,
// and any part but Country and Number may be empty.
type Telephone struct {
	Kind                             string // Cell, Fax, Home or Work
	Country, Area, Number, Extension string
	Foreign                          bool // the country code is needed to dial it
}

// A TelephoneMask has up to three parts, "full;no area code;none", such as
// "(aaa) nnn-nnnn;nnn-nnnn;no phone".
type TelephoneMask struct {
	full, local []telephoneField
	none        string
}

// A telephoneField is a code letter in lower case or, if letter is 0, text to be copied.
type telephoneField struct {
	letter byte
	text   string
}

// ParseTelephone reads a telephone mask. Any text is one.
func ParseTelephone(text string) *TelephoneMask {
	m := &TelephoneMask{}
	m.full, text = cutTelephonePart(text)
	if m.local, m.none = cutTelephonePart(text); m.local == nil {
		m.local = m.full
	}
	return m
}

func cutTelephonePart(text string) (fields []telephoneField, rest string) {
	for text != "" && text[0] != ';' {
		var f telephoneField
		switch letter := text[0] | 0x20; {
		case text[0] == '"':
			f.text, text = cutQuoted(text)
		case letter == 'a' || letter == 'c':
			f.letter, text = letter, strings.TrimLeft(text, string([]byte{letter, letter &^ 0x20}))
		case letter == 'n' || letter == 'x' || letter == 't':
			f.letter, text = letter, text[1:]
		default:
			f.text, text = text[:1], text[1:]
		}
		fields = append(fields, f)
	}
	return fields, strings.TrimPrefix(text, ";")
}

// None is the text for a number that is missing.
func (m *TelephoneMask) None() string { return m.none }

// Format writes t through the mask.
func (m *TelephoneMask) Format(t Telephone) string {
	fields := m.full
	if t.Area == "" {
		fields = m.local
	}
	places, showsCountry := 0, false
	for _, f := range fields {
		showsCountry = showsCountry || f.letter == 'c'
		if f.letter == 'n' {
			places++
		}
	}
	var b strings.Builder
	if t.Foreign && !showsCountry {
		b.WriteString("+" + t.Country + " ")
	}
	for _, f := range fields {
		switch {
		case f.letter == 'a':
			b.WriteString(t.Area)
		case f.letter == 'c':
			b.WriteString(t.Country)
		case f.letter == 'n':
			places--
			n := max(len(t.Number)-places, 0)
			b.WriteString(t.Number[:n])
			t.Number = t.Number[n:]
		case f.letter == 'x' && t.Extension != "":
			b.WriteString("X" + t.Extension)
		case f.letter == 't' && t.Kind != "":
			b.WriteString(t.Kind + ": ")
		default:
			b.WriteString(f.text)
		}
	}
	return b.String()
}
