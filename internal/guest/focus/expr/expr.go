// Package expr compiles the expressions of WebFOCUS into closures over a row of values.
//
// Every expression has a format that is known when it is compiled, so a wrong
// type is an error before any record is read. A [Scope] says what the names
// mean: the fields of a record, the columns of a report, or local variables.
// In Dialogue Manager all constants and variables are text, which is read as a
// number where one is needed.
//
// convert.go turns one type into another, relation.go compares, decode.go has
// DECODE and the searches of other files, call.go the calls of functions, and
// block.go the runs of assignments in DEFINE FUNCTION and Maintain.
package expr

import (
	"math"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/function"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// A Row holds the values that an expression reads, and those of the row before.
type Row struct{ Now, Last []value.Value }

// Blank returns n missing values, which expressions read as blanks and zeros.
func Blank(n int) []value.Value {
	values := make([]value.Value, n)
	for i := range values {
		values[i] = value.Missing()
	}
	return values
}

// A Slot is the place of a field in a Row.
type Slot struct {
	Index    int
	Format   value.Format
	Previous bool // the field is the one being computed, so its value is in Row.Last
}

// A Scope finds the fields that an expression names.
type Scope interface {
	Field(name string) (Slot, error)
}

// Files gives expressions the data outside their row.
type Files interface {
	// Pairs returns the first item of each line of the file with a FILEDEF name, and the second if there is one.
	Pairs(name string) ([][]string, error)
	// Columns returns the formats of some fields of a data source, and their values in each record.
	Columns(file string, fields []string) ([]value.Format, [][]value.Value, error)
	// Keys returns the format of a data source's field, and the key of each of its values.
	Keys(file, field string) (value.Format, map[string]bool, error)
}

// A Run is what all the expressions of one procedure share.
type Run struct {
	*function.Env
	Files     Files
	LeadZero  bool
	NeedsAll  bool // MISS_ON is ALL
	Precision int  // DMPRECISION; negative if it is OFF

	// Err is the first fault met while evaluating. Whoever evaluates must look at it afterwards.
	Err error

	functions map[string]*defined
}

// Fail records a fault, unless there already is one.
func (r *Run) Fail(pos parse.Pos, err error) {
	if r.Err == nil {
		r.Err = pos.Wrap(err)
	}
}

// Code is a compiled expression.
type Code struct {
	Format value.Format
	Eval   func(*Row) value.Value // gives a missing value only for an assignment with MISSING ON

	pos      parse.Pos
	raw      func(*Row) value.Value // of a field: Eval, but a missing value stays so
	other    *Code                  // the same as text if this is a number, or the reverse; nil if it is only one
	constant bool
	spelling string // of a constant
	quoted   bool   // the constant stood in quotes
	asIs     bool   // it compares as text
}

// The formats of computed values.
var (
	anyNumber = value.Format{}
	anyText   = value.Format{Kind: value.Varying}
)

// A Compiler compiles the expressions of one place.
type Compiler struct {
	*Run
	Scope   Scope
	Dialect parse.Dialect
	// Variable gives the text of a Dialogue Manager variable.
	Variable parse.Lookup
	// Sites, if set, keeps what each call remembers for when the same source is compiled again.
	Sites map[parse.Pos]*function.Site

	target       string // the field being assigned
	targetFormat value.Format
	operands     []Code // the fields that have been read for their values
}

// A failure is the panic by which compiling stops. Each exported method catches it.
type failure struct{ err error }

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.err
	default:
		panic(r)
	}
}

func check(pos parse.Pos, err error) {
	if err != nil {
		panic(failure{pos.Wrap(err)})
	}
}

func failf(pos parse.Pos, format string, args ...any) { check(pos, pos.Errorf(format, args...)) }

// Compile compiles an expression of any type.
func (c *Compiler) Compile(e *parse.Expr) (code Code, err error) {
	defer catch(&err)
	return c.compile(e), nil
}

// Number compiles an expression that must give a number.
func (c *Compiler) Number(e *parse.Expr) (code Code, err error) {
	defer catch(&err)
	return c.number(c.compile(e)), nil
}

// Condition compiles a test.
func (c *Compiler) Condition(e *parse.Expr) (test func(*Row) bool, err error) {
	defer catch(&err)
	return c.condition(e), nil
}

func computed(pos parse.Pos, f value.Format, eval func(*Row) value.Value) Code {
	return Code{Format: f, Eval: eval, pos: pos}
}

func constant(pos parse.Pos, f value.Format, v value.Value, spelling string) Code {
	return Code{Format: f, Eval: func(*Row) value.Value { return v }, pos: pos, constant: true, spelling: spelling}
}

// word makes a constant that is text, and also a number if it looks like one.
func word(pos parse.Pos, text string) Code {
	code := constant(pos, anyText, value.Text(text), text)
	if n, ok := value.ParseNumber(text); ok {
		code.other = new(constant(pos, anyNumber, n, text))
	}
	return code
}

func (c *Compiler) dialogue() bool { return c.Dialect == parse.Dialogue }

func (c *Compiler) compile(e *parse.Expr) Code {
	switch e.Op {
	case parse.Number:
		return c.numeral(e)
	case parse.Text:
		code := word(e.Pos, e.Text)
		code.quoted = true
		if !c.dialogue() {
			code.other = nil
		}
		return code
	case parse.Word:
		return word(e.Pos, e.Text)
	case parse.DateTime:
		return c.literal(word(e.Pos, e.Text), function.MomentFormat())
	case parse.Amper:
		return c.variable(e)
	case parse.Name, parse.Last:
		slot := c.field(e)
		slot.Previous = slot.Previous || e.Op == parse.Last
		return c.operand(read(e.Pos, slot))
	case parse.NoValue:
		return nothing(e.Pos)
	case parse.Call:
		return c.call(e, nil)
	case parse.Negate:
		x := c.number(c.compile(e.Args[0])).Eval
		return computed(e.Pos, anyNumber, func(r *Row) value.Value { return x(r).Negate() })
	case parse.Binary:
		if strings.HasPrefix(e.Text, "|") {
			return c.join(e)
		}
		return c.arithmetic(e)
	case parse.If:
		return c.choice(e)
	case parse.Decode:
		return c.decode(e, nil)
	}
	test := c.condition(e)
	return computed(e.Pos, anyNumber, func(r *Row) value.Value { return value.Bool(test(r)) })
}

func (c *Compiler) numeral(e *parse.Expr) Code {
	d, err := encoding.ParseDecimal(strings.NewReplacer("D", "E", "d", "E").Replace(e.Text))
	if err != nil || math.IsInf(d.Float64(), 0) {
		failf(e.Pos, "the number %.40s is too large", e.Text)
	}
	code := constant(e.Pos, anyNumber, value.Exact(d), e.Text)
	if c.dialogue() {
		code.other = new(constant(e.Pos, anyText, value.Text(e.Text), e.Text))
	}
	return code
}

// variable compiles the present value of a variable. One that is not set is an error only if it is evaluated.
func (c *Compiler) variable(e *parse.Expr) Code {
	text, err := c.Variable(*e.Variable)
	if err == nil {
		return word(e.Pos, text)
	}
	return computed(e.Pos, anyText, func(*Row) value.Value {
		c.Fail(e.Pos, err)
		return value.Text("")
	})
}

func (c *Compiler) field(e *parse.Expr) Slot {
	if c.Scope == nil {
		failf(e.Pos, "there is no field %s here", e.Text)
	}
	slot, err := c.Scope.Field(e.Text)
	check(e.Pos, err)
	return slot
}

func read(pos parse.Pos, slot Slot) Code {
	i, zero := slot.Index, slot.Format.Zero()
	raw := func(r *Row) value.Value { return r.Now[i] }
	if slot.Previous {
		raw = func(r *Row) value.Value { return r.Last[i] }
	}
	return Code{Format: slot.Format, pos: pos, raw: raw, Eval: func(r *Row) value.Value {
		if v := raw(r); !v.IsMissing() {
			return v
		}
		return zero
	}}
}

func (c *Compiler) join(e *parse.Expr) Code {
	left, right := c.text(c.compile(e.Args[0])).Eval, c.text(c.compile(e.Args[1])).Eval
	strong := e.Text == "||"
	return computed(e.Pos, anyText, func(r *Row) value.Value {
		a, b := left(r), right(r)
		length := a.Len() + b.Len()
		switch {
		case length > limits.Line:
			c.Fail(e.Pos, e.Pos.Errorf("the joined text is past the limit of %d bytes", limits.Line))
			return a
		case strong:
			return value.Padded(a.Trimmed()+b.Trimmed(), length)
		}
		return value.Padded(a.String()+b.Trimmed(), length)
	})
}

func operation(op string) func(a, b float64) float64 {
	switch op {
	case "+":
		return func(a, b float64) float64 { return a + b }
	case "-":
		return func(a, b float64) float64 { return a - b }
	case "*":
		return func(a, b float64) float64 { return a * b }
	case "/":
		return func(a, b float64) float64 {
			if b == 0 {
				return 0
			}
			return a / b
		}
	}
	return func(a, b float64) float64 {
		if a == 0 && b < 0 { // a division by zero
			return 0
		}
		return math.Pow(a, b)
	}
}

// arithmetic compiles + - * / and **. A date moved by a number is still a date.
func (c *Compiler) arithmetic(e *parse.Expr) Code {
	a, b := c.compile(e.Args[0]), c.compile(e.Args[1])
	format := anyNumber
	switch aDate, bDate := a.Format.Kind == value.Date, b.Format.Kind == value.Date; {
	case e.Text == "-" && aDate && b.quoted:
		b = c.literal(b, a.Format)
	case e.Text == "-" && bDate && a.quoted:
		a = c.literal(a, b.Format)
	case (e.Text == "+" || e.Text == "-") && a.Format.IsOffset() && !bDate:
		format = a.Format
	case e.Text == "+" && b.Format.IsOffset() && !aDate:
		format = b.Format
	}
	left := c.number(a).Eval
	right := c.number(b).Eval
	operate := operation(e.Text)
	if format.Kind == value.Date {
		move := operate
		operate = func(a, b float64) float64 { return math.Trunc(move(a, b)) }
	}
	return computed(e.Pos, format, func(r *Row) value.Value {
		x, y := left(r).Float(), right(r).Float()
		result := operate(x, y)
		if math.IsNaN(result) || math.IsInf(result, 0) {
			c.Fail(e.Pos, e.Pos.Errorf("%g %s %g is not a finite number", x, e.Text, y))
			result = 0
		}
		return value.Real(result)
	})
}

// choice compiles IF where no assignment says what type it must have.
func (c *Compiler) choice(e *parse.Expr) Code {
	test, branches := c.condition(e.Args[0]), []Code{c.compile(e.Args[1]), c.otherwise(e, c.compile)}
	if e.Else == nil && c.dialogue() && branches[0].Format.IsNumber() {
		branches[1].other = new(constant(e.Pos, anyText, value.Text("0"), "0")) // as a variable holds it
	}
	return c.unite(e.Pos, branches, func(evals []func(*Row) value.Value) func(*Row) value.Value {
		return either(test, evals[0], evals[1])
	})
}

func either(test func(*Row) bool, then, otherwise func(*Row) value.Value) func(*Row) value.Value {
	return func(r *Row) value.Value {
		if test(r) {
			return then(r)
		}
		return otherwise(r)
	}
}

// nothing is the result of a choice that has none: 0, a blank or no date.
func nothing(pos parse.Pos) Code {
	code := constant(pos, anyNumber, value.Int(0), "")
	code.other = new(constant(pos, anyText, value.Padded("", 1), ""))
	return code
}

// otherwise compiles the ELSE of e, or what stands for one.
func (c *Compiler) otherwise(e *parse.Expr, compile func(*parse.Expr) Code) Code {
	if e.Else == nil {
		return nothing(e.Pos)
	}
	return compile(e.Else)
}

// unite gives the results of a choice one type, and builds the choice from them.
func (c *Compiler) unite(pos parse.Pos, results []Code, build func([]func(*Row) value.Value) func(*Row) value.Value) Code {
	as := func(f value.Format, convert func(Code) Code) Code {
		evals := make([]func(*Row) value.Value, len(results))
		for i, result := range results {
			evals[i] = convert(result).Eval
		}
		return computed(pos, f, build(evals))
	}
	numbers, texts := true, true
	for _, result := range results {
		if f := result.Format; f.Kind == value.DateTime || f.Kind == value.Date && !c.dialogue() {
			return as(f, func(code Code) Code { return c.convert(code, f) })
		}
		numbers = numbers && (!result.Format.IsText() || result.other != nil)
		texts = texts && (result.Format.IsText() || result.other != nil || c.dialogue())
	}
	if !numbers {
		return as(common(results, anyText), c.text)
	}
	code := as(common(results, anyNumber), c.number)
	if texts {
		code.other = new(as(anyText, c.text))
	}
	return code
}

// common returns the legacy date format that all the fields among results have, or else plain.
func common(results []Code, plain value.Format) value.Format {
	format := plain
	for _, result := range results {
		switch {
		case result.constant:
		case !result.Format.IsLegacy() || format.IsLegacy() && result.Format.String() != format.String():
			return plain
		default:
			format = result.Format
		}
	}
	return format
}
