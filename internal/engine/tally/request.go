package tally

import (
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Request is one call of Tally or TallyM. Its points are tags as written, and are the zero Point where not given.
type Request struct {
	c      *eval.Ctx
	source *point.List
	groups []*group
	dim    *point.Dim
	area   point.Point

	skip, sample, limit int64
	positions           point.Point // Index, as a range
	position, shell     *point.Dim  // Count and Shell
	index               point.Point // Index, as the first number
	contexts            []point.Point
	parent              eval.Parent
	while, test, after  point.Point
	running, do         point.Point
	pop                 bool
	call                *point.Expr // as it is written, or nil
	strict              bool        // the call is written after Set Strict

	place func(row point.Point) string // if set, the file and line that a row was read from
}

// An operation is what a group does with its terms. Files store these numbers.
type operation uint8

const (
	opCount operation = iota
	opSum
	opSub
	opAverage
	opStdDev
	opMinimum
	opMaximum
	opListOf
	opSetOf
	opUCount
	opMedian
	opPercentile
	opCorrel
)

var operationNames = []string{"Count", "Sum", "Sub", "Average", "StdDev", "Minimum", "Maximum", "ListOf", "SetOf", "UCount", "Median", "Percentile", "Correl"}

func (op operation) String() string { return operationNames[op] }
func (op operation) adds() bool     { return op >= opSum && op <= opStdDev }
func (op operation) picks() bool    { return op == opMinimum || op == opMaximum }
func (op operation) collects() bool { return op >= opListOf }

// isStatistic reports whether the operation collects numbers, and gives one.
func (op operation) isStatistic() bool { return op >= opMedian }

func (op operation) wantsNumbers() bool { return op.adds() || op.picks() || op.isStatistic() }
func (op operation) isDistinct() bool   { return op == opSetOf || op == opUCount }

// A group is one of a Tally's lists of tags.
type group struct {
	op              operation
	hasOp           bool
	terms, by, with []point.Point
	needs           uint8 // the tests IfA, IfB and IfC that must have been true, as bits
	sets            uint8 // the one that this group's test is
	once            bool
	test, values    point.Point
	fraction        point.Point // of Percentile
	do              point.Point

	dim                         *point.Dim
	binds, withBinds, projects  []point.Point
	byList, byIf, bindIf, array point.Point
}

// Parse reads the prepared arguments of a call of Tally.
func Parse(c *eval.Ctx, args []point.Point) (*Request, error) {
	if len(args) == 0 || args[0].Tag() != nil {
		return nil, eval.Failf("want the source first")
	}
	r, err := parse(c, loopParams, args[0], args[1:])
	for i := 0; err == nil && i < len(r.groups) && !r.area.Valid(); i++ {
		g := r.groups[i]
		err = g.checkOutputs(g.layout())
	}
	return r, err
}

func parse(c *eval.Ctx, params eval.Params[Request], source point.Point, args []point.Point) (r *Request, err error) {
	r = &Request{c: c, call: c.Calling(), limit: math.MaxInt64}
	r.strict = r.call != nil && r.call.Strict
	if source.Valid() {
		r.source, err = c.AsList(source)
	}
	for i := 0; i < len(args) && err == nil; i++ {
		switch arg, t := args[i], args[i].Tag(); {
		case arg.AsDim() != nil:
			r.dim = arg.AsDim()
		case t != nil && t.Name == "Dim": // the one tag that may stand anywhere
			err = params.ReadTag(c, arg, r)
		case t != nil && len(r.groups) > 0:
			err = eval.Failf("%s stands after a group; loop tags come before the first group", t.Form())
		case t != nil:
			err = r.loopTag(params, arg)
		case arg.IsList():
			err = r.addGroup(arg, source.Valid())
		case !arg.IsNone():
			err = eval.Want(arg, "a group of tags in parentheses, such as (Sum::… Bind::…)")
		}
	}
	if err == nil {
		err = r.parent.Check()
	}
	if c.PointMax > 0 {
		r.limit = min(r.limit, c.PointMax)
	}
	return r, err
}

// fixed evaluates the terms with a backtick in a tag's value, as they are the same for all rows.
func fixed(c *eval.Ctx, tag point.Point) (_ point.Point, err error) {
	t := *tag.Tag()
	terms := slices.Clone(eval.Terms(t.Value))
	if !slices.ContainsFunc(terms, func(p point.Point) bool { return p.IsOp(point.OpForce) }) {
		return tag, nil
	}
	for i := 0; i < len(terms) && err == nil; i++ {
		if terms[i].IsOp(point.OpForce) {
			terms[i], err = c.Eval(terms[i])
		}
	}
	if t.Value.IsList() {
		t.Value = c.MakeList(terms...)
	} else {
		t.Value = terms[0]
	}
	return c.MakeTag(t), err
}

func (r *Request) loopTag(params eval.Params[Request], tag point.Point) error {
	tag, err := fixed(r.c, tag)
	if err != nil {
		return err
	}
	if !params.Takes(tag.Tag()) {
		return eval.Failf("%s belongs in a group: put it in parentheses, as in Tally(source (Sum::… By::… Bind::…))", tag.Tag().Form())
	}
	return params.ReadTag(r.c, tag, r)
}

func (r *Request) addGroup(list point.Point, evaluates bool) error {
	reading := &groupReading{request: r}
	g := &reading.group
	r.groups = append(r.groups, g)
	err := list.List().Each(func(arg point.Point) (err error) {
		if arg.Expr() != nil {
			if arg, err = r.c.Eval(arg); err != nil || arg.IsNone() {
				return err
			}
		}
		switch t := arg.Tag(); {
		case arg.AsDim() != nil:
			g.dim = arg.AsDim()
			return nil
		case t == nil:
			return eval.Want(arg, "a tag in the group")
		case !groupParams.Takes(t):
			return eval.Failf("a group does not take the tag %s%s", t.Form(), groupParams.Hint(t))
		case evaluates:
			if arg, err = fixed(r.c, arg); err != nil {
				return err
			}
		}
		return groupParams.ReadTag(r.c, arg, reading)
	})
	if err != nil || !evaluates {
		return err
	}
	return g.prepareStatistic(r.c)
}

func (g *group) layout() layout {
	l := layout{op: g.op, keys: len(g.by), terms: max(len(g.terms), 1), with: len(g.with), weights: make([]point.Point, max(len(g.terms), 1))}
	for i, term := range g.terms {
		if g.op == opCount && term.IsSingle() && term.Type().IsNumber() {
			l.weights[i] = term
		}
	}
	if g.op == opPercentile {
		l.weights[0] = g.fraction
	}
	if g.op.collects() {
		l.with = 0
	}
	return l
}

// checkOutputs checks that the group says where results of that layout go.
func (g *group) checkOutputs(l layout) error {
	places := len(g.binds) + len(g.projects)
	switch {
	case len(g.binds) > 0 && len(g.projects) > 0:
		return eval.Failf("a group takes Bind:: or Project::, not both")
	case places == 0 && !g.array.Valid() && (g.hasOp || l.keys == 0):
		return eval.Failf("a group has no place for its results; add Bind::[Name]")
	case places > 1 && l.op == opCorrel:
		return eval.Failf("a group has %d places for results, but Correl:: gives one", places)
	case places > l.terms && (!l.op.collects() || l.op.isStatistic()):
		return eval.Failf("a group has %d places for results, but only %d terms", places, l.terms)
	case len(g.withBinds) > l.with && !l.op.collects():
		return eval.Failf("a group has %d WBind:: intersections, but only %d With:: terms", len(g.withBinds), l.with)
	case len(g.projects) > 0 && l.keys != 1:
		return eval.Failf("Project:: needs exactly one By:: term")
	case l.keys == 0 && (g.byList.Valid() || g.array.Valid()):
		return eval.Failf("ByList:: and Array:: need By::")
	}
	return nil
}
