package expr

import (
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/function"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// FormatOf returns the format of an assignment's field. One that names none keeps
// that of the field which it replaces, if there is one, and else is D12.2.
func FormatOf(a *parse.Assignment, earlier *value.Format) (value.Format, error) {
	switch {
	case a.Format != "":
		f, err := value.ParseFormat(a.Format)
		return f, a.Wrap(err)
	case earlier != nil:
		return *earlier, nil
	}
	return value.MustFormat("D12.2"), nil
}

// Assignment compiles the right side of an assignment to a field of the format f.
func (c *Compiler) Assignment(a *parse.Assignment, f value.Format) (code Code, err error) {
	defer catch(&err)
	return c.assignment(a, f), nil
}

func (c *Compiler) assignment(a *parse.Assignment, f value.Format) Code {
	defer func(outer string) { c.target = outer }(c.target)
	c.target, c.targetFormat = a.Name, f
	if a.Missing != "" {
		return c.assignOrMiss(a.Value, f, a.Missing == "ALL" || a.Missing == "ON" && c.NeedsAll)
	}
	if a.Value.Op == parse.Call {
		return c.convert(c.call(a.Value, &f), f)
	}
	return c.assign(a.Value, f)
}

// assign compiles e for a field of the format f. Each result of a choice is assigned by itself.
func (c *Compiler) assign(e *parse.Expr, f value.Format) Code {
	switch e.Op {
	case parse.If:
		test, then := c.condition(e.Args[0]), c.assign(e.Args[1], f).Eval
		otherwise := constant(e.Pos, f, f.Zero(), "")
		if e.Else != nil {
			otherwise = c.assign(e.Else, f)
		}
		return computed(e.Pos, f, either(test, then, otherwise.Eval))
	case parse.Decode:
		return c.decode(e, &f)
	}
	return c.convert(c.compile(e), f)
}

// convert returns code as it is when assigned to the format f.
func (c *Compiler) convert(code Code, f value.Format) Code {
	dated := f.Kind == value.Date || f.Kind == value.DateTime
	switch from := code.Format; {
	case from.Kind == value.Date || from.Kind == value.DateTime:
		if c.dialogue() && f.IsText() && !f.IsLegacy() {
			code = c.text(code)
		}
	case dated && c.dialogue() && f.Kind == value.Date && !code.quoted:
		return c.dialogueDate(code, f)
	case dated && code.constant:
		return c.literal(code, f)
	case f.IsText():
		code = c.text(code)
	case f.IsNumber():
		code = c.number(code)
	}
	convert, err := c.Converter(code.Format, f)
	check(code.pos, err)
	return computed(code.pos, f, func(r *Row) value.Value {
		v, err := convert(code.Eval(r))
		if err != nil {
			c.Fail(code.pos, err)
		}
		return v
	})
}

// literal reads a constant as a date or date-time of the format f.
func (c *Compiler) literal(code Code, f value.Format) Code {
	v, ok := c.Literal(code.spelling, f)
	if !ok {
		failf(code.pos, "%.40q is not %s for the format %s", code.spelling, f.Noun(), f)
	}
	return computed(code.pos, f, func(*Row) value.Value { return v })
}

// dialogueDate reads what Dialogue Manager has for a date: its offset, or else a literal.
func (c *Compiler) dialogueDate(code Code, f value.Format) Code {
	if code.Format.IsLegacy() {
		return (&Compiler{Run: c.Run}).convert(code, f)
	}
	text := c.text(code).Eval
	return computed(code.pos, f, func(r *Row) value.Value {
		v, _ := function.DateText(&c.Settings.Settings, text(r).Trimmed(), f, true)
		return v
	})
}

// number returns code where a number is needed. A date is its offset.
func (c *Compiler) number(code Code) Code {
	switch {
	case code.Format.IsNumber() || code.Format.Kind == value.Date:
		return code
	case code.other != nil:
		return *code.other
	case !c.dialogue() || !code.Format.IsText():
		failf(code.pos, "got %s, want a number", code.describe())
	}
	return computed(code.pos, anyNumber, func(r *Row) value.Value {
		text := code.Eval(r).Trimmed()
		n, ok := value.ParseNumber(text)
		if !ok && text != "" {
			c.Fail(code.pos, code.pos.Errorf("got the text %.40q, want a number", text))
		}
		return n
	})
}

// text returns code where text is needed.
func (c *Compiler) text(code Code) Code {
	switch {
	case code.Format.IsText():
		return code
	case code.other != nil:
		return *code.other
	case !c.dialogue():
		failf(code.pos, "got %s, want text", code.describe())
	}
	return computed(code.pos, anyText, func(r *Row) value.Value { return value.Text(c.stored(code.Eval(r), code.Format)) })
}

func (code Code) describe() string {
	switch {
	case code.constant && code.Format.IsText():
		return "the text '" + code.spelling + "'"
	case code.constant:
		return "the number " + code.spelling
	case code.Format.String() != code.Format.Noun():
		return code.Format.Noun() + " of the format " + code.Format.String()
	}
	return code.Format.Noun()
}

// stored returns the text that a Dialogue Manager variable keeps for a value.
func (c *Compiler) stored(v value.Value, f value.Format) string {
	switch {
	case v.IsText():
		return v.String()
	case f.Kind == value.DateTime:
		if value.Moment(v.Int())%value.Millisecond != 0 {
			f = function.MomentFormat()
		}
		return c.Plain(v, f)
	case c.Precision < 0:
		return v.Decimal().Truncate(0).Reduce().String()
	}
	return v.Decimal().Round(c.Precision).Reduce().String()
}

// Stored evaluates the expression of -SET, and returns the text that the variable gets.
func (c *Compiler) Stored(e *parse.Expr) (text string, err error) {
	defer catch(&err)
	code := c.compile(e)
	text = c.text(code).Eval(nil).String()
	if c.LeadZero && e.Op == parse.Call && code.Format.Kind == value.Integer {
		digits := strings.TrimPrefix(text, "-")
		text = text[:len(text)-len(digits)] + value.ZeroFill(digits, code.Format.Width)
	}
	return text, c.Err
}
