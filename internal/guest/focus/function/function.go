// Package function holds every WebFOCUS function, in one table.
//
// A [Function] declares its parameters, help and an example, and does its job
// in a plain Go function of a [Call]. Counting, checking and converting the
// arguments, and fitting the result to the output format, is the caller's
// work and follows from the declaration. [All] lists the table and [Lookup]
// searches it. Each other file holds one family; env.go holds what a run's
// functions share.
package function

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// A Type is what a parameter takes.
type Type string

const (
	Text    Type = "text"
	Number  Type = "number"
	Either  Type = "either"  // text or a number, as it comes
	Any     Type = "any"     // any value, as it comes
	Day     Type = "day"     // a full date, as its offset
	AnyDate Type = "anydate" // as Day, but a date of any other format comes as it is
	Dated   Type = "dated"   // a full date or a date-time, whichever it comes as
	Keyword Type = "word"    // text that needs no quotes
	Moment  Type = "moment"  // a date-time
)

// A Param is one parameter of a function.
type Param struct {
	Name string
	Type Type
}

// A Function is one entry of the table.
type Function struct {
	Name    string
	Family  string
	Syntax  string // how a call is written
	Help    string
	Example string // an expression; in a request it would have the value Want
	Want    string // trailing blanks are left out

	Params      []Param
	Least       int          // the fewest arguments; those of an output format are not counted
	Variadic    bool         // the last parameter repeats
	Output      bool         // a last argument gives the format of the result
	MayOutput   bool         // in Maintain there may be such an argument, which is ignored
	InMaintain  bool         // only Maintain has this form
	SeesMissing bool         // its arguments and its result may be missing
	Assigns     int          // the argument, from 1, whose variable receives the result; or 0
	Result      value.Format // of the result, if there is no output argument

	// Shape, if set, gives the format of the result in place of Result.
	// Of the Call's arguments, those that are not constants are missing.
	Shape func(*Call) (value.Format, error)
	// Do computes the result. It is nil if Series is set, and for what only a request can work out.
	Do func(*Call) value.Value
	// Series computes one result from the arguments of many rows.
	Series func(c *Call, rows [][]value.Value) value.Value
}

// The formats of results.
var (
	number = value.Format{}
	text   = value.Format{Kind: value.Varying}
)

// DayFormat and MomentFormat are the formats in which dates and date-times are passed.
func DayFormat() value.Format    { return value.MustFormat("YYMD") }
func MomentFormat() value.Format { return value.MustFormat("HYYMDm") }

// define starts an entry from its signature, such as "ARGLEN(len, s:text, out)". A parameter
// without a type is a number. One marked ? may be left out, and one marked ... repeats.
func define(signature string, result value.Format, do func(*Call) value.Value) *Function {
	name, list, _ := strings.Cut(strings.TrimSuffix(signature, ")"), "(")
	f := &Function{Name: name, Result: result, Do: do}
	var shown []string
	for _, param := range strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' }) {
		param, optional := strings.CutSuffix(param, "?")
		param, f.Variadic = strings.CutSuffix(param, "...")
		name, kind, typed := strings.Cut(param, ":")
		if !typed {
			kind = string(Number)
		}
		switch {
		case name == "out" && optional:
			f.MayOutput = true
			continue
		case name == "out":
			f.Output = true
		case optional:
			f.Params, name = append(f.Params, Param{name, Type(kind)}), "["+name+"]"
		default:
			f.Params, f.Least = append(f.Params, Param{name, Type(kind)}), f.Least+1
		}
		shown = append(shown, name)
		if f.Variadic {
			shown = append(shown, "...")
		}
	}
	f.Syntax = name + "(" + strings.Join(shown, ", ") + ")"
	return f
}

// doc completes an entry with its help and a worked example.
func (f *Function) doc(help, example, want string) *Function {
	f.Help = help
	f.Example = example
	f.Want = want
	return f
}

// with changes an entry in ways that its signature cannot say.
func (f *Function) with(change func(*Function)) *Function {
	change(f)
	return f
}

// Takes reports whether f can have n arguments, not counting that of the output format.
func (f *Function) Takes(n int) bool { return n >= f.Least && (f.Variadic || n <= len(f.Params)) }

// Param returns the parameter for the argument at index i.
func (f *Function) Param(i int) Param { return f.Params[min(i, len(f.Params)-1)] }

var table = sync.OnceValue(func() (all []*Function) {
	for _, family := range []struct {
		name      string
		functions []*Function
	}{
		{"Character", characterFunctions()},
		{"Variable-length character", varyingFunctions()},
		{"Data source and decoding", decodingFunctions()},
		{"Date", dateFunctions()},
		{"Date-time", momentFunctions()},
		{"Legacy date", legacyFunctions()},
		{"Conversion", conversionFunctions()},
		{"Numeric", numericFunctions()},
		{"System", systemFunctions()},
		{"Simplified character", simpleTextFunctions()},
		{"Simplified date", simpleDateFunctions()},
		{"Simplified numeric", simpleNumberFunctions()},
		{"Later", laterFunctions()},
		{"Report", reportFunctions()},
		{"Maintain", maintainFunctions()},
	} {
		for _, f := range family.functions {
			f.Family, f.InMaintain = family.name, family.name == "Maintain"
			all = append(all, f)
		}
	}
	return all
})

var byName = sync.OnceValue(func() map[string][]*Function {
	index := map[string][]*Function{}
	for _, f := range table() {
		name := strings.ToUpper(f.Name)
		index[name] = append(index[name], f)
	}
	return index
})

// All returns the table, family by family.
func All() []*Function { return slices.Clone(table()) }

// Lookup returns the forms of the function with a name, in any case. The Maintain form, if any, is last.
func Lookup(name string) []*Function { return byName()[strings.ToUpper(name)] }

// A Site is what one place of call remembers from one call to the next.
type Site struct {
	random   *rand.Rand
	spelling string
	format   value.Format
	pattern  *regexp.Regexp
	kept     *value.Value
}

// A Call is one use of a function.
type Call struct {
	*Env
	*Site
	Args     []value.Value
	Formats  []value.Format // of the arguments
	Out      value.Format   // of the result
	Dialogue bool           // the call is from Dialogue Manager
	Err      error          // set by a function that fails
}

// failf makes the call fail, and returns a value for the function to return.
func (c *Call) failf(format string, args ...any) value.Value {
	if c.Err == nil {
		c.Err = fmt.Errorf(format, args...)
	}
	return c.Out.Zero()
}

func (c *Call) text(i int) string   { return c.Args[i].String() }
func (c *Call) float(i int) float64 { return c.Args[i].Float() }

// word returns a text argument that is a keyword: trimmed and in upper case.
func (c *Call) word(i int) string { return upper(strings.Trim(c.Args[i].Trimmed(), " ")) }

// number returns an argument that is a number, or text that holds one.
func (c *Call) number(i int) value.Value {
	v := c.Args[i]
	if !v.IsText() {
		return v
	}
	n, ok := value.ParseNumber(v.Trimmed())
	if !ok && v.Trimmed() != "" {
		c.failf("got %q, want a number", v.Trimmed())
	}
	return n
}

// int returns an argument truncated, and kept within bounds where sums cannot overflow.
func (c *Call) int(i int) int {
	return int(min(max(c.number(i).Int(), math.MinInt>>8), math.MaxInt>>8))
}

// length returns an argument that is a length. One below 0 is 0.
func (c *Call) length(i int) int {
	n := max(0, c.int(i))
	if n > limits.Line {
		c.failf("the length %d is past the limit of %d bytes", n, limits.Line)
		return 0
	}
	return n
}

// sized returns the text argument i, cut or padded to the length in another argument.
func (c *Call) sized(i, length int) string {
	return value.Padded(c.Args[i].Trimmed(), c.length(length)).String()
}

// limited is like sized, but never pads.
func (c *Call) limited(i, limit int) string { return cut(c.text(i), c.int(limit)) }

// char returns the first byte of a text argument, or a blank if it has none.
func (c *Call) char(i int) string { return value.Padded(c.Args[i].Trimmed(), 1).String() }

// format returns the format that a text argument spells, perhaps in parentheses.
func (c *Call) format(i int) (value.Format, bool) {
	spelling := strings.Trim(c.Args[i].Trimmed(), " ()")
	if spelling != c.spelling || spelling == "" {
		f, err := value.ParseFormat(spelling)
		if err != nil {
			c.failf("%w", err)
			return f, false
		}
		c.spelling, c.Site.format = spelling, f
	}
	return c.Site.format, true
}

// real returns f, or fails if it is not finite.
func (c *Call) real(f float64) value.Value {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return c.failf("the result is not a finite number")
	}
	return value.Real(f)
}

func cut(s string, n int) string { return s[:min(len(s), max(0, n))] }
