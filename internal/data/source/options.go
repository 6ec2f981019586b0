package source

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/charset"
)

// Options settle what [Data] would otherwise find out for itself. Use Set to fill them in.
type Options struct {
	Delimiter string
	Encoding  string
	Sheet     string
	Skip      int // lines or rows above the heading
	SkipGiven bool
	NoHeader  bool
	Dates     string // DMY, MDY or YMD
	Decimal   string // "." or ","
}

// ValueOptions returns the names of the options that take a value.
func ValueOptions() []string {
	return []string{"Delimiter", "Encoding", "Sheet", "Skip", "Dates", "Decimal"}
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
	default:
		return fmt.Errorf("there is no option %s", name)
	}
	return nil
}

func (o *Options) encoding() charset.Encoding {
	e, _ := charset.Lookup(o.Encoding) // Set has checked it
	return e
}

// refuse returns an error if one of the named options is set, as they mean nothing for a kind of file.
func (o *Options) refuse(kind string, names ...string) error {
	given := map[string]bool{"Delimiter": o.Delimiter != "", "Encoding": o.Encoding != "", "Sheet": o.Sheet != "",
		"Skip": o.SkipGiven, "NoHeader": o.NoHeader}
	for _, name := range names {
		if given[name] {
			return fmt.Errorf("the option %s does not apply to %s", name, kind)
		}
	}
	return nil
}
