package expr

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/function"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/spell"
)

// A JoinScope is a Scope in which LOOKUP may stand.
type JoinScope interface {
	// Matched returns the slot that says whether the JOIN that supplies a field found a match.
	Matched(field string) (Slot, error)
}

// A Series gives one value for many rows.
type Series func(rows []Row) value.Value

// A SeriesScope is a Scope in which MIRR and XIRR may stand.
type SeriesScope interface {
	// AddSeries returns the slot that will hold the series' value for each row's group.
	AddSeries(Series) (Slot, error)
}

// A RowsScope is a Scope in which functions of other rows, such as PARTITION_REF, may stand.
type RowsScope interface {
	// Call returns the slot that will hold the result of a call, or false if the function is not one of those.
	Call(e *parse.Expr) (slot Slot, ok bool, err error)
}

// CheckFunction returns an error if there is no function with a name.
func CheckFunction(name string) error {
	if function.Lookup(name) == nil {
		return unknownFunction(name)
	}
	return nil
}

func unknownFunction(name string) error {
	var names []string
	for _, f := range function.All() {
		names = append(names, f.Name)
	}
	return fmt.Errorf("there is no function %s%s", name, spell.Hint(name, names))
}

// call compiles a call. If it is the whole right side of an assignment, whole is the field's format.
func (c *Compiler) call(e *parse.Expr, whole *value.Format) Code {
	if d, ok := c.functions[e.Text]; ok {
		return c.callDefined(e, d)
	}
	if scope, ok := c.Scope.(RowsScope); ok {
		slot, known, err := scope.Call(e)
		check(e.Pos, err)
		if known {
			return c.operand(read(e.Pos, slot))
		}
	}
	args := e.Args
	forms := function.Lookup(e.Text)
	if variable, method, ok := strings.Cut(e.Text, "."); ok && forms == nil && c.Dialect == parse.Maintain {
		forms, args = function.Lookup(method), slices.Insert(slices.Clone(args), 0, &parse.Expr{Op: parse.Name, Pos: e.Pos, Text: variable})
	}
	if forms == nil {
		check(e.Pos, unknownFunction(e.Text))
	}
	f := formFor(forms, len(args))
	switch {
	case f.Family == "Report":
		failf(e.Pos, "%s can stand only in a COMPUTE", f.Name)
	case c.Dialect == parse.Maintain:
		f = forms[len(forms)-1]
	case f.InMaintain:
		failf(e.Pos, "%s can be called only in MAINTAIN", f.Name)
	}
	if strings.HasPrefix(f.Name, "DB_") {
		operands := len(c.operands)
		code := c.searchFile(e, f.Syntax)
		c.operands = c.operands[:operands]
		if code.raw != nil {
			return c.operand(code)
		}
		return code
	}
	if f.Name == "LOOKUP" {
		return c.lookup(e)
	}
	count := len(args)
	if f.Output || f.MayOutput && c.Dialect == parse.Maintain && count > len(f.Params) {
		count--
	}
	if count < 0 || !f.Takes(count) || f.Do == nil && f.Series == nil {
		failf(e.Pos, "%s has %d arguments here; it is written %s", f.Name, len(args), f.Syntax)
	}
	var codes []Code
	operands := len(c.operands)
	for i, arg := range args[:count] {
		if arg.Op == parse.Name && f.Param(i).Type == function.Keyword {
			codes = append(codes, word(arg.Pos, arg.Text))
		} else {
			codes = append(codes, c.compile(arg))
		}
	}
	call := c.prepare(e.Pos, f, codes)
	switch {
	case f.Output:
		call.Out = c.outputFormat(f, args[count])
	case f.Name == "EDIT" && count == 1 && whole != nil && whole.IsText() && call.result.IsText():
		call.Out = *whole
	}
	code := c.invoke(call)
	if f.SeesMissing { // the function says whether its result is missing, and not its arguments
		c.operands = c.operands[:operands]
		return c.operand(orZero(code))
	}
	if code.asIs = f.Name == "ASIS"; code.asIs {
		code.other = codes[0].other
	}
	if f.Assigns > 0 && args[f.Assigns-1].Op == parse.Name {
		return c.store(c.field(args[f.Assigns-1]), code)
	}
	return code
}

// formFor returns the form for requests that takes so many arguments, or else the first.
func formFor(forms []*function.Function, count int) *function.Function {
	for _, f := range forms {
		if !f.InMaintain && (f.Output && f.Takes(count-1) || !f.Output && f.Takes(count)) {
			return f
		}
	}
	return forms[0]
}

func (c *Compiler) lookup(e *parse.Expr) Code {
	scope, ok := c.Scope.(JoinScope)
	switch {
	case !ok:
		failf(e.Pos, "LOOKUP can stand only in a DEFINE")
	case len(e.Args) != 1 || e.Args[0].Op != parse.Name:
		failf(e.Pos, "LOOKUP takes the name of one field")
	}
	slot, err := scope.Matched(e.Args[0].Text)
	check(e.Pos, err)
	return read(e.Pos, slot)
}

func (c *Compiler) outputFormat(f *function.Function, arg *parse.Expr) value.Format {
	switch {
	case arg.Op == parse.Text || arg.Op == parse.Word || arg.Op == parse.Amper:
		format, err := value.ParseFormat(c.spelledFormat(arg))
		check(arg.Pos, err)
		return format
	case arg.Op != parse.Name:
		failf(arg.Pos, "the last argument of %s must be a format in quotes or the name of a field", f.Syntax)
	case arg.Text == c.target:
		return c.targetFormat
	}
	if format, err := value.ParseFormat(arg.Text); err == nil && strings.ContainsAny(arg.Text, "0123456789") {
		if c.Scope == nil {
			return format
		}
		if _, err := c.Scope.Field(arg.Text); err != nil {
			return format
		}
	}
	return c.field(arg).Format
}

// spelledFormat returns the text of an output format, with the variables of Dialogue Manager replaced.
func (c *Compiler) spelledFormat(arg *parse.Expr) string {
	if !c.dialogue() {
		return arg.Text
	}
	text, err := parse.Substitute(arg.Text, c.Variable)
	if arg.Op == parse.Amper {
		text, err = c.Variable(*arg.Variable)
	}
	check(arg.Pos, err)
	return strings.Trim(text, "' ")
}

// A prepared call has its arguments compiled and checked.
type prepared struct {
	*function.Call
	f      *function.Function
	pos    parse.Pos
	args   []Code
	result value.Format // before it is fitted to an output argument
}

func (c *Compiler) prepare(pos parse.Pos, f *function.Function, args []Code) *prepared {
	site := c.Sites[pos]
	if site == nil {
		site = new(function.Site)
		if c.Sites != nil {
			c.Sites[pos] = site
		}
	}
	p := &prepared{Call: &function.Call{Env: c.Env, Site: site, Dialogue: c.dialogue()}, f: f, pos: pos, result: f.Result}
	for i, arg := range args {
		arg = c.argument(f, f.Param(i), arg)
		known := value.Missing()
		if arg.constant {
			known = arg.Eval(nil)
		}
		if f.SeesMissing && arg.raw != nil {
			arg.Eval = arg.raw
		}
		p.args = append(p.args, arg)
		p.Args = append(p.Args, known)
		p.Formats = append(p.Formats, arg.Format)
	}
	if f.Shape != nil {
		var err error
		if p.result, err = f.Shape(p.Call); err != nil {
			failf(pos, "%s: %w", f.Name, err)
		}
	}
	p.Out = p.result
	return p
}

// argument converts one argument to what its parameter takes.
func (c *Compiler) argument(f *function.Function, param function.Param, arg Code) Code {
	defer func() {
		if r := recover(); r != nil {
			if stop, ok := r.(failure); ok {
				failf(arg.pos, "%s, argument %s: %w", f.Syntax, param.Name, errors.Unwrap(stop.err))
			}
			panic(r)
		}
	}()
	kind := arg.Format.Kind
	switch param.Type {
	case function.Text, function.Keyword:
		return c.text(arg)
	case function.Dated:
		if kind == value.DateTime || arg.constant && (strings.Contains(arg.spelling, ":") || c.dialogue() && len(arg.spelling) >= 17) {
			return c.convert(arg, function.MomentFormat())
		}
		return c.convert(arg, function.DayFormat())
	case function.Number:
		return c.number(arg)
	case function.Moment:
		return c.convert(arg, function.MomentFormat())
	case function.Day, function.AnyDate:
		offset := arg.constant && !arg.Format.IsText() && arg.Eval(nil).Int() <= value.MaxOffset
		if offset {
			return computed(arg.pos, function.DayFormat(), arg.Eval)
		}
		if param.Type == function.Day || kind != value.Date {
			return c.convert(arg, function.DayFormat())
		}
	case function.Either:
		if kind == value.DateTime {
			failf(arg.pos, "got a date-time, want text or a number")
		}
	}
	if c.dialogue() && arg.other != nil {
		return c.text(arg)
	}
	return arg
}

func (c *Compiler) invoke(p *prepared) Code {
	run := func(do func() value.Value) value.Value {
		if c.Err != nil {
			return p.result.Zero()
		}
		v := do()
		if p.Err != nil {
			c.Fail(p.pos, fmt.Errorf("%s: %w", p.f.Name, p.Err))
			return p.result.Zero()
		}
		return v
	}
	do := func() value.Value { return p.f.Do(p.Call) }
	code := computed(p.pos, p.result, func(r *Row) value.Value {
		for i := range p.args {
			p.Args[i] = p.args[i].Eval(r)
		}
		return run(do)
	})
	if p.f.Series != nil {
		scope, ok := c.Scope.(SeriesScope)
		if !ok {
			failf(p.pos, "%s can stand only in a COMPUTE", p.f.Name)
		}
		slot, err := scope.AddSeries(func(rows []Row) value.Value {
			table := make([][]value.Value, len(rows))
			for i := range rows {
				for _, arg := range p.args {
					table[i] = append(table[i], arg.Eval(&rows[i]))
				}
			}
			return run(func() value.Value { return p.f.Series(p.Call, table) })
		})
		check(p.pos, err)
		code = read(p.pos, slot)
	}
	if !p.f.Output {
		return code
	}
	if _, err := c.Converter(p.result, p.Out); err != nil {
		failf(p.pos, "%s gives %s, which its output format %s cannot hold", p.f.Name, p.result.Noun(), p.Out)
	}
	return (&Compiler{Run: c.Run}).convert(code, p.Out)
}

// An Operand is a value with its format.
type Operand struct {
	Value  value.Value
	Format value.Format
}

// Apply calls a function from outside a procedure, with no output argument. A name with two
// forms means the one that takes so many arguments. For MIRR and XIRR, each of rows is one row's arguments.
func (r *Run) Apply(name string, site *function.Site, rows ...[]Operand) (result Operand, err error) {
	defer func() {
		if placed, ok := errors.AsType[*parse.Error](err); ok {
			err = placed.Err
		}
	}()
	defer catch(&err)
	forms := function.Lookup(name)
	if forms == nil {
		return result, unknownFunction(name)
	}
	f := forms[max(0, slices.IndexFunc(forms, func(f *function.Function) bool { return f.Takes(len(rows[0])) }))]
	switch {
	case f.Do == nil && f.Series == nil:
		return result, fmt.Errorf("%s reads the records of a request, so only a procedure can call it", f.Name)
	case !f.Takes(len(rows[0])):
		return result, fmt.Errorf("%s has %d arguments here; it is written %s", f.Name, len(rows[0]), strings.NewReplacer(", out)", ")", "(out)", "()").Replace(f.Syntax))
	case len(rows) > 1 && f.Series == nil:
		return result, fmt.Errorf("%s takes no list", f.Name)
	}
	c := &Compiler{Run: r, Sites: map[parse.Pos]*function.Site{{}: site}}
	var p *prepared
	var table [][]value.Value
	for _, row := range rows {
		var args []Code
		for _, arg := range row {
			code := constant(parse.Pos{}, arg.Format, arg.Value, arg.Value.Trimmed())
			code.constant = arg.Format.IsText() || arg.Format.IsNumber()
			args = append(args, code)
		}
		p = c.prepare(parse.Pos{}, f, args)
		for i, arg := range p.args {
			p.Args[i] = arg.Eval(nil)
		}
		table = append(table, p.Args)
	}
	switch {
	case r.Err != nil:
		err, r.Err = r.Err, nil
		return result, err
	case f.Series != nil:
		result = Operand{f.Series(p.Call, table), p.result}
	default:
		result = Operand{f.Do(p.Call), p.result}
	}
	if result.Value.IsMissing() {
		result.Value = p.result.Zero()
	}
	if p.Err != nil {
		return result, fmt.Errorf("%s: %w", f.Name, p.Err)
	}
	return result, nil
}
