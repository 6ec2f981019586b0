// Package phone reads and writes telephone numbers. It knows nothing of V4's points.
package phone

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/mask"
)

// A Number is a telephone number. Its parts are strings of digits, so that
// leading zeros are kept. Area, Extension and Kind may be empty.
type Number struct {
	Kind                             string // Cell, Fax, Home or Work
	Country, Area, Number, Extension string
}

var errForm = errors.New("want a telephone number such as 610-555-0123, +44-20-7946-0958 or work:555-0123x12")

// ParseKind gives the standard spelling of a kind of number.
func ParseKind(name string) (string, error) {
	for _, kind := range []string{"Cell", "Fax", "Home", "Work"} {
		if strings.EqualFold(name, kind) {
			return kind, nil
		}
	}
	return "", fmt.Errorf("got the type %q, want Cell, Fax, Home or Work", name)
}

// Parse reads "[kind:][+country-]area number[xEXT]". home is the country code
// of a number that is written without one.
func Parse(text, home string) (n Number, err error) {
	if kind, rest, found := strings.Cut(text, ":"); found {
		if n.Kind, err = ParseKind(strings.TrimSpace(kind)); err != nil {
			return n, err
		}
		text = rest
	}
	if i := strings.IndexAny(text, "xX"); i >= 0 {
		text, n.Extension = text[:i], strings.TrimSpace(text[i+1:])
		if !isDigits(n.Extension) {
			return n, errForm
		}
	}
	text, hasCountry := strings.CutPrefix(strings.TrimSpace(text), "+")
	groups := strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune("-. ()", c) })
	digits := strings.Join(groups, "")
	if !isDigits(digits) {
		return n, errForm
	}
	n.Country = home
	switch {
	case len(digits) == 11 && digits[0] == '1', hasCountry && groups[0] == "1":
		n.Country, digits = "1", digits[1:]
	case hasCountry && (len(groups[0]) > 3 || digits[0] <= '1'):
		return n, errors.New("want a separator after the country code, as in +44-20-7946-0958")
	case hasCountry && len(groups) > 2:
		n.Country = groups[0]
		n.Area = groups[1]
		n.Number = strings.Join(groups[2:], "")
		return n, nil
	case hasCountry:
		n.Country, digits = groups[0], digits[len(groups[0]):]
	}
	if len(digits) != 7 && len(digits) != 10 {
		return n, errForm
	}
	n.Area, n.Number = digits[:len(digits)-7], digits[len(digits)-7:]
	return n, nil
}

// Complete checks a number whose parts were given as integers, and so have lost
// any leading zeros. home is the country code if there is none.
func (n Number) Complete(home string) (Number, error) {
	n.Country = cmp.Or(n.Country, home)
	switch {
	case len(n.Number) < 5 || len(n.Number) > 7:
		return n, fmt.Errorf("got the number %s, want five to seven digits", cmp.Or(n.Number, "0"))
	case len(n.Country) > 3:
		return n, fmt.Errorf("got the country code %s, want up to three digits", n.Country)
	case n.Country != "1":
		return n, nil
	case len(n.Area) > 3:
		return n, fmt.Errorf("got the area code %s, want three digits", n.Area)
	case n.Area != "":
		n.Area = "000"[len(n.Area):] + n.Area
	}
	n.Number = "0000000"[len(n.Number):] + n.Number
	return n, nil
}

// isDigits reports whether s is one to 18 digits, which fit an int64.
func isDigits(s string) bool { return s != "" && len(s) <= 18 && strings.Trim(s, "0123456789") == "" }

// Format writes n as 610-555-0123x12, after its country code if that is not home.
func (n Number) Format(home string) string {
	var b strings.Builder
	if n.Country != home {
		b.WriteString("+" + n.Country + "-")
	}
	if n.Area != "" {
		b.WriteString(n.Area + "-")
	}
	last := max(len(n.Number)-4, 0)
	if last > 0 {
		b.WriteString(n.Number[:last] + "-")
	}
	b.WriteString(n.Number[last:])
	if n.Extension != "" {
		b.WriteString("x" + n.Extension)
	}
	return b.String()
}

// ForMask is n as a mask shows it in the country whose code is home.
func (n Number) ForMask(home string) mask.Telephone {
	return mask.Telephone{Kind: n.Kind, Country: n.Country, Area: n.Area, Number: n.Number, Extension: n.Extension,
		Foreign: n.Country != home}
}
