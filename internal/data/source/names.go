package source

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// fieldName makes a name of a heading: "Cost Total $" gives CostTotal. number is the column's place.
func fieldName(heading string, number int) string {
	var name []rune
	first := true
	for _, r := range norm.NFC.String(heading) {
		switch {
		case !unicode.IsLetter(r) && !unicode.IsDigit(r) && (first || !unicode.IsMark(r)):
			first = true
		case first:
			name, first = append(name, unicode.ToUpper(r)), false
		default:
			name = append(name, r)
		}
	}
	switch {
	case len(name) == 0:
		return "C" + strconv.Itoa(number)
	case unicode.IsDigit(name[0]):
		return "C" + string(name)
	}
	return string(name)
}

// FieldName is the name that Load gives to a column with the heading.
func FieldName(heading string) string { return fieldName(heading, 1) }

// nameKey is equal for names that differ only in case.
func nameKey(name string) string { return strings.ToUpper(name) }

// namer gives the columns of one file distinct names. It holds the last number put after each.
type namer map[string]int

func (used namer) name(heading string, number int) string {
	base := fieldName(heading, number)
	name, key := base, nameKey(base)
	for used[nameKey(name)] > 0 {
		used[key]++
		name = base + strconv.Itoa(used[key])
	}
	used[nameKey(name)] = 1
	return name
}
