package vector

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A site is a call that is being planned.
type site struct {
	*Plan
	what   point.Point
	module *eval.Entry
	args   []point.Point
	scope  *scope
	plain  int // how many arguments come before the first tag
}

func (p *Plan) call(q point.Point, s *scope) Node {
	e := q.Expr()
	m := p.c.Modules.Called(e)
	if m == nil {
		return p.constant(point.Point{})
	} else if m.Check(e.Args) != nil { // as they are written; one may yet give a tag, or be spliced into several
		return p.refuse(q, "has arguments that can be checked only for each row")
	}
	c := site{p, q, m, e.Args, s, slices.IndexFunc(append(slices.Clip(e.Args), point.Point{}), func(arg point.Point) bool { return !arg.Valid() || arg.Tag() != nil })}
	if m.Reads != nil || m.Pure && slices.ContainsFunc(e.Args, p.c.IsPlainLoop) {
		return c.contextual()
	}
	var n Node
	switch m.Role {
	case eval.RoleExtreme:
		n = c.extreme()
	case eval.RoleSequence:
		n = c.sequence()
	case eval.RoleIdentity, eval.RoleOrdering, eval.RoleMembership:
		n = c.comparison()
	case eval.RoleConditional:
		n = c.conditional()
	case eval.RoleLogic:
		n = c.logic()
	case eval.RoleDefinition:
		n = c.definition()
	case eval.RoleLookup:
		n = c.table()
	case eval.RoleCoercion, eval.RoleProjection, eval.RoleConstruction:
		n = c.conversion()
	case eval.RoleStoredField:
		n = c.aggVal()
	default:
		n = c.numeric()
	}
	if n != nil {
		return n
	}
	return c.pure()
}

// operands plans the arguments from one position up to another.
func (c site) operands(from, to int) (nodes []Node) {
	for _, arg := range c.args[from:to] {
		nodes = append(nodes, c.argument(arg, c.scope, c.module.KeepsAll))
	}
	return nodes
}

// direct calls the module on operands and constant tags, once for each distinct combination.
func (c site) direct(operands []Node, tags ...point.Point) Node {
	var checked plainLists
	return c.mapped(c.what, operands, func(args []point.Point) (point.Point, error) {
		if i := slices.IndexFunc(args, func(arg point.Point) bool { return !checked.isPlain(arg) }); i >= 0 {
			return args[i], Because(c.what, "evaluates an argument itself")
		}
		return c.call(append(args, tags...))
	})
}

// pure plans a call of any pure module. The values of its tags are evaluated for it, and one that fails is handed over as FAIL.
func (c site) pure() Node {
	if !c.module.Pure || c.module.Raw != 0 {
		return c.refuse(c.what, "is not pure: it may have an effect, or evaluate its arguments in its own way")
	}
	if n := c.searched(); n != nil {
		return n
	}
	return c.withTags(c.call)
}

func (c site) withTags(f func([]point.Point) (point.Point, error)) Node {
	ctx, nodes := c.c, make([]Node, len(c.args))
	lost := ctx.Tag.Special(point.Undefined)
	var checked plainLists
	for i, arg := range c.args {
		switch t := arg.Tag(); {
		case t == nil:
			nodes[i] = c.operands(i, i+1)[0]
		case c.module.Impure(t):
			return c.refuse(c.what, "is not pure with the tag "+t.Form())
		case t.Asks():
			nodes[i] = c.constant(ctx.True)
		case t.Value.IsLive():
			nodes[i] = &fallback{base: c.newBase(), first: c.opened(t.Value, c.scope), second: c.constant(lost)}
		default:
			nodes[i] = c.constant(t.Value)
		}
	}
	return c.mapped(c.what, nodes, func(args []point.Point) (point.Point, error) {
		for i, arg := range c.args {
			t := arg.Tag()
			if !checked.isPlain(args[i]) {
				return arg, Because(c.what, "evaluates an argument itself")
			} else if t == nil {
				continue
			}
			filled := *t
			if t.Value.IsLive() && point.Equal(args[i], lost) {
				filled.Value = ctx.MakeCall("NOp", ctx.False)
			} else if t.Value.IsLive() {
				filled.Value = args[i]
			}
			args[i] = ctx.MakeTag(filled)
		}
		return f(args)
	})
}

func (c site) comparison() Node {
	if c.plain < 2 {
		return nil
	}
	operands := c.operands(0, 2)
	test := c.byClass(operands, func(classes []*point.Class) Node {
		values := c.variables(operands)
		return c.warily(values, classes, func(c site) Node { return c.test(values, classes) })
	})
	if len(c.args) == 3 && c.plain == 3 && c.module.Role != eval.RoleMembership {
		return c.branches(test, append(slices.Clip(c.args[2:]), c.c.False))
	}
	return c.branches(test, c.args[2:])
}

// test plans a comparison of operands of known classes.
func (c site) test(values []Node, classes []*point.Class) Node {
	name := c.module.Name
	switch {
	case strings.HasSuffix(name, "In"):
		return c.fitting(c.direct(values), values, classes[0])
	case !c.isStrict():
	case name == "EQ" && classes[0] != classes[1]:
		name = "EQk"
	case name == "NEk" && classes[0] == classes[1]:
		name = "NE"
	}
	if n := c.compared(name, values, classes); n != nil {
		return n
	}
	return c.direct(values)
}

// fitting lets the test of a number against a constant pattern be made once for each interval, not for each number.
func (c site) fitting(test Node, operands []Node, class *point.Class) Node {
	m, isMapping := test.(*mapping)
	pattern, isFixed := operands[1].(*constant)
	if isMapping && isFixed && IsNumber(class) && c.c.Epsilon[0] == 0 && class.Type != point.CodedRange && pattern.value.Type() != point.CodedRange && !pattern.value.IsSpecial() {
		m.keys = []Node{c.intervals(m.keys[0], class, []point.Point{pattern.value})}
	}
	return test
}

func (c site) conditional() Node {
	if c.plain == 0 || len(c.args) < 2 {
		return c.constant(point.Point{})
	}
	test := c.truth(c.argument(c.args[0].Unquote(), c.scope, false))
	if c.module.Name == "Ifnot" {
		test = c.negated(test)
	}
	return c.branches(test, c.args[1:])
}

func (p *Plan) negated(test Node) Node {
	return p.choose(test, p.constant(p.c.False), p.constant(p.c.True))
}

// lazily plans a point that is evaluated only if it is reached: a tag's value, or a quoted argument.
func (c site) lazily(q point.Point) Node {
	return c.later(func() Node {
		if t := q.Tag(); t != nil {
			return c.mappedShell(c.opened(t.Value, c.scope))
		}
		return c.point(q.Unquote(), c.scope)
	})
}

// mappedShell opens the shells among a node's points.
func (c site) mappedShell(n Node) Node {
	return c.byClass([]Node{n}, func(classes []*point.Class) Node {
		value := c.variables([]Node{n})
		if classes[0].Rep != point.RepShell {
			return value[0]
		}
		return c.mapped(c.what, value, func(args []point.Point) (point.Point, error) { return args[0].Open(), nil })
	})
}

// prepared plans untagged arguments that are evaluated once more if they are chosen. Those that
// are not quoted are evaluated for all rows first, as eager lists them.
func (c site) prepared(args []point.Point) (chosen, eager []Node) {
	for _, arg := range args {
		if arg.Kind() == point.Quoted && !arg.Inner().IsNone() {
			chosen = append(chosen, c.lazily(arg))
			continue
		}
		n := c.argument(arg.Unquote(), c.scope, c.module.KeepsAll)
		if k, ok := n.(*constant); ok && (k.value.IsLive() || k.value.Kind() == point.Quoted || k.value.Tag() != nil) {
			n = c.refuse(c.what, "evaluates an argument twice")
		}
		chosen, eager = append(chosen, c.variables([]Node{n})...), append(eager, n)
	}
	return chosen, eager
}

// branches plans what Ctx.Branch does after a test.
func (c site) branches(test Node, args []point.Point) Node {
	isTag := func(arg point.Point) bool { return arg.Tag() != nil }
	switch {
	case len(args) == 0:
		return test
	case !slices.ContainsFunc(args, isTag) && len(args) <= 2:
		chosen, eager := c.prepared(args)
		chosen = append(chosen, c.constant(c.c.None))
		return c.guarded(eager, c.choose(test, chosen[0], chosen[1]))
	case slices.ContainsFunc(args, func(arg point.Point) bool { return !isTag(arg) }):
		return c.refuse(c.what, "mixes tagged and untagged branches")
	}
	var follow func(truth bool, tags []point.Point) Node
	follow = func(truth bool, tags []point.Point) Node {
		for i, arg := range tags {
			if name := arg.Tag().Name; name == "Then" && truth || name == "Else" && !truth {
				return c.lazily(arg)
			} else if name == "ElseIf" {
				return c.later(func() Node {
					return c.choose(c.truth(c.opened(arg.Tag().Value.Unquote(), c.scope)), follow(true, tags[i+1:]), follow(false, tags[i+1:]))
				})
			}
		}
		return c.constant(c.c.None)
	}
	return c.choose(test, follow(true, args), follow(false, args))
}

func (c site) logic() Node {
	if c.plain != len(c.args) || len(c.args) == 0 {
		return nil
	}
	tests, eager := c.prepared(c.args)
	n := c.truth(tests[len(tests)-1])
	for _, test := range slices.Backward(tests[:len(tests)-1]) {
		if c.module.Name == "And" {
			n = c.choose(c.truth(test), n, c.constant(c.c.False))
		} else {
			n = c.choose(c.truth(test), c.constant(c.c.True), n)
		}
	}
	if len(eager) == 0 {
		return n
	}
	return c.guarded(eager, n)
}

func (c site) definition() Node {
	if first := c.args[0]; first.Expr() == nil && first.Kind() != point.Current {
		return nil
	}
	value, rest := c.opened(c.args[0], c.scope), c.args[1:]
	if k, ok := value.(*constant); ok && k.value.IsLive() {
		return nil
	}
	if len(rest) != 1 || rest[0].Tag() != nil {
		var test Node = &defined{c.newBase(), value}
		if c.module.Name == "nDefQ" {
			test = c.negated(test)
		}
		return c.branches(test, rest)
	}
	chosen, eager := c.prepared(rest)
	if c.module.Name == "nDefQ" {
		return c.guarded(eager, c.choose(&defined{c.newBase(), value}, chosen[0], c.constant(point.Point{})))
	}
	return c.guarded(eager, &fallback{base: c.newBase(), first: value, second: chosen[0]})
}

// table plans TEQ(x test value … default) as a chain of choices, where the tests are constants.
func (c site) table() Node {
	rest := c.args[1:]
	for i, arg := range rest {
		if arg.Tag() != nil || arg.Kind() == point.Quoted || i%2 == 0 && i+1 < len(rest) && arg.IsLive() {
			return nil
		}
	}
	x := c.operands(0, 1)
	return c.byClass(x, func(classes []*point.Class) Node {
		value := c.variables(x)[0]
		var chain func(rest []point.Point) Node
		chain = func(rest []point.Point) Node {
			if len(rest) == 0 { // the module says what no match gives
				return c.direct([]Node{value, c.constant(c.args[1]), c.constant(c.c.None)})
			} else if len(rest) == 1 {
				return c.later(func() Node { return c.argument(rest[0], c.scope, false) })
			}
			operands := []Node{value, c.constant(rest[0]), c.constant(c.c.True), c.constant(c.c.False)}
			return c.choose(c.fitting(c.direct(operands), operands, classes[0]), chain(rest[1:2]), c.later(func() Node { return chain(rest[2:]) }))
		}
		return chain(rest)
	})
}

func (c site) conversion() Node {
	d := c.args[0].AsDim()
	switch {
	case d == nil || len(c.args) < 2 || d == c.c.Dim || d.Type == point.PointRef || d.Type == point.ListType || d.Type == point.External || d.Has(point.Acceptor):
		return nil
	case c.module.Role == eval.RoleConstruction:
		return c.withTags(c.call)
	case len(c.args) > 2 || c.plain < 2:
		return nil
	}
	operands := c.operands(0, 2)
	return c.byClass(operands[1:], func(classes []*point.Class) Node {
		values, table := c.variables(operands), c.c.Projection(d, classes[0].Dim)
		switch {
		case classes[0].Dim == c.c.Dim || table != nil && (table.Default.IsLive() || table.Update):
			return c.refuse(c.what, "may evaluate or change a projection")
		case table == nil || c.module.Role == eval.RoleCoercion:
			if classes[0].Type == point.Real && classes[0].Kind == point.Single && d.Type == point.Integer {
				return &checked{c.newBase(), c.operate(roundReals, values[1], values[1], d.Class(point.Single)), c.direct(values)}
			} else if n := c.converted(values[1], classes[0], d); n != nil {
				return n
			}
		}
		return c.direct(values)
	})
}

func (c site) aggVal() Node {
	if c.plain != 3 || c.args[1].Dim() != c.c.Dim || c.args[1].Spans() == nil || !c.args[2].Is(point.Integer) || c.args[2].Int() < 1 {
		return nil
	}
	n := c.field(c.what, c.operands(0, 1)[0], c.args[1], int(c.args[2].Int()))
	if len(c.args) == 3 {
		return n
	}
	if t := c.args[3].Tag(); len(c.args) == 4 && t.Name == "Error" && c.args[0].Kind() == point.Current && c.scope.find(c.args[0].Class().Slot) != nil {
		return &fallback{base: c.newBase(), first: n, second: c.lazily(c.args[3])}
	}
	return nil
}
