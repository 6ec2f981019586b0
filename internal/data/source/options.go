package source

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/lib/charset"
)

// Options settle what [Data] would otherwise find out for itself. Use Set to fill them in.
type Options struct {
	// KeepEnds says that the table has no totals or notes, so that no row is taken for one.
	KeepEnds bool
	// KeepErrors reads a workbook's error value as its text, and not as an empty cell.
	KeepErrors bool

	Delimiter string
	Encoding  string
	Sheet     string
	Skip      int // lines or rows above the heading
	SkipGiven bool
	NoHeader  bool
	Dates     string // DMY, MDY or YMD
	Decimal   string // "." or ","
	Escape    string // Backslash, if that protects a quote

	Copybook string // the name of its file; see [Data.ReadCopybook]
	Layout   string
	Records  string // Fixed, Variable or Lines
	When     string // a field and its value: Kind=D
}

// ValueOptions returns the names of the options that take a value.
func ValueOptions() []string {
	return []string{"Delimiter", "Encoding", "Sheet", "Skip", "Dates", "Decimal", "Escape", "Copybook", "Layout", "Records", "When"}
}

// IsDateOrder reports whether a column's dates can be read in an order such as "DMY".
func IsDateOrder(order string) bool { return slices.Contains(orderNames[:], order) }

// Set checks and sets one of the [ValueOptions].
func (o *Options) Set(name, value string) error {
	bad := func(want string) error { return fmt.Errorf("%s: got %q, want %s", name, value, want) }
	switch name {
	case "Delimiter":
		if value == `\t` || strings.EqualFold(value, "tab") {
			value = "\t"
		}
		if utf8.RuneCountInString(value) != 1 || strings.ContainsAny(value, "\"\r\n") {
			return bad(`one character, such as ";" or "\t", that is not a quote or line end`)
		}
		o.Delimiter = value
	case "Encoding":
		if _, err := charset.Lookup(value); err != nil {
			return err
		}
		o.Encoding = value
	case "Sheet":
		o.Sheet = value
	case "Skip":
		n, err := strconv.Atoi(value)
		if err != nil || n < 0 {
			return bad("the number of lines above the heading")
		}
		o.Skip, o.SkipGiven = n, true
	case "Dates":
		if !IsDateOrder(strings.ToUpper(value)) {
			return bad("DMY, MDY or YMD")
		}
		o.Dates = strings.ToUpper(value)
	case "Decimal":
		if value != "." && value != "," {
			return bad(`"." or ","`)
		}
		o.Decimal = value
	case "Escape":
		if !strings.EqualFold(value, "Backslash") && value != `\` {
			return bad("Backslash")
		}
		o.Escape = "Backslash"
	case "Copybook":
		if value == "" {
			return bad("the name of a file")
		}
		o.Copybook = value
	case "Layout":
		o.Layout = strings.TrimPrefix(o.Layout+","+value, ",")
	case "Records":
		if !slices.Contains([]string{"fixed", "variable", "lines"}, strings.ToLower(value)) {
			return bad("Fixed, Variable or Lines")
		}
		o.Records = value
	case "When":
		if _, _, ok := structure.SplitCondition(value); !ok || o.When != "" {
			return bad(`one field and its value, such as Kind="D"`)
		}
		o.When = value
	default:
		return fmt.Errorf("there is no option %s", name)
	}
	return nil
}

func (o *Options) encoding() charset.Encoding {
	e, _ := charset.Lookup(o.Encoding) // Set has checked it
	return e
}

// allowOnly returns an error if an option about the form of a file is set that is not among those
// named, as it means nothing for this kind.
func (o *Options) allowOnly(kind string, names ...string) error {
	for _, option := range []struct {
		name  string
		given bool
	}{
		{"Delimiter", o.Delimiter != ""}, {"Encoding", o.Encoding != ""}, {"Sheet", o.Sheet != ""}, {"Skip", o.SkipGiven},
		{"NoHeader", o.NoHeader}, {"Escape", o.Escape != ""}, {"Copybook", o.Copybook != ""}, {"Layout", o.Layout != ""},
		{"Records", o.Records != ""}, {"When", o.When != ""},
	} {
		if option.given && !slices.Contains(names, option.name) {
			return fmt.Errorf("the option %s does not apply to %s", option.name, kind)
		}
	}
	return nil
}
