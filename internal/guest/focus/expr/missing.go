package expr

import (
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// assignOrMiss compiles e for a field with MISSING ON. The result is missing if all the fields that
// give it are, or with needsAll if any is. Of a choice, only the result that is chosen counts.
func (c *Compiler) assignOrMiss(e *parse.Expr, f value.Format, needsAll bool) Code {
	switch e.Op {
	case parse.NoValue:
		return computed(e.Pos, f, func(*Row) value.Value { return value.Missing() })
	case parse.If:
		test := c.condition(e.Args[0])
		then := c.assignOrMiss(e.Args[1], f, needsAll)
		otherwise := constant(e.Pos, f, f.Zero(), "")
		if e.Else != nil {
			otherwise = c.assignOrMiss(e.Else, f, needsAll)
		}
		return computed(e.Pos, f, either(test, then.Eval, otherwise.Eval))
	}
	c.operands = nil
	code := c.assignment(&parse.Assignment{Name: c.target, Value: e}, f)
	operands := c.operands
	if len(operands) == 0 {
		return code
	}
	return computed(e.Pos, f, func(r *Row) value.Value {
		missing := 0
		for _, operand := range operands {
			if operand.raw(r).IsMissing() {
				missing++
			}
		}
		if missing == len(operands) || needsAll && missing > 0 {
			return value.Missing()
		}
		return code.Eval(r)
	})
}

// operand notes code whose value may be missing, for assignOrMiss.
func (c *Compiler) operand(code Code) Code {
	c.operands = append(c.operands, code)
	return code
}

// orZero takes code that may give a missing value, and returns it as a field is read: with 0 or blanks in its place.
func orZero(code Code) Code {
	raw, zero := code.Eval, code.Format.Zero()
	code.raw = raw
	code.Eval = func(r *Row) value.Value {
		if v := raw(r); !v.IsMissing() {
			return v
		}
		return zero
	}
	return code
}
