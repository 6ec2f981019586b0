package tally

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/array"
	"github.com/v4lang/v4lang/internal/store/point"
)

// An output is the binding of one group's results.
type output struct {
	*group
	finisher
	c       *eval.Ctx
	request *Request
	results []accum.Values // for each term; one for an operation that collects
	hidden  []bool         // the keys that are kept out of ByList
}

// Bind makes the bindings that the request's groups ask for, from what has been gathered.
func (r *Request) Bind(p *Partial) error {
	if len(r.groups) > len(p.states) {
		return eval.Failf("there are %d groups to bind, but the totals have only %d", len(r.groups), len(p.states))
	}
	outputs := make([]*output, len(r.groups))
	wary := r.call != nil && !r.strict && r.c.FromData(r.call, nil)
	for i, g := range r.groups {
		s := p.states[i]
		if g.hasOp && g.op != s.op {
			return eval.Failf("group %d has %s::, but its totals were gathered with %s::", i+1, g.op, s.op)
		}
		outputs[i] = &output{group: g, finisher: finisher{state: s, space: r.c.Space, strict: r.strict, wary: wary}, c: r.c, request: r}
		if err := cmp.Or(g.checkOutputs(s.layout), outputs[i].finish(r.dim)); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(outputs, func(o *output) bool { return o.rounded }) {
		point.State[roundings](r.c.Space).warn(r.c)
	}
	for _, o := range outputs {
		if o.roundedTo != nil {
			r.c.KeepsFraction(r.call, o.roundedTo, o.roundedTo)
		}
		if err := o.bind(); err != nil {
			return err
		}
	}
	return nil
}

// roundings remembers the commands that have warned of a rounded total, so that a Tally in a loop warns once.
type roundings struct{ places []point.Pos }

func (r *roundings) warn(c *eval.Ctx) {
	var where point.Pos
	if c.Commands != nil {
		where = c.Commands.Where()
	}
	same := func(old point.Pos) bool { return old.String() == where.String() }
	if !slices.ContainsFunc(r.places, same) {
		r.places = append(r.places, where)
		c.Warn("Tally rounded a total of reals to a whole number; add Dim:Num to the group to keep the fraction, or %s", eval.StrictCure)
	}
}

// finish works out the results that have a place to go.
func (o *output) finish(loopDim *point.Dim) error {
	if o.state.op.collects() && !o.state.op.isStatistic() {
		results, err := o.collected(o.dim)
		o.results = []accum.Values{results}
		return err
	}
	wanted := max(len(o.binds), len(o.projects))
	if o.array.Valid() {
		wanted = max(wanted, 1)
	}
	for term := range wanted {
		d := cmp.Or(o.dim, loopDim)
		if term < len(o.projects) {
			var err error
			if d, err = o.c.AsDim(o.projects[term]); err != nil {
				return err
			}
		}
		results, err := o.numbers(term, d)
		if err != nil {
			return err
		}
		o.results = append(o.results, results)
	}
	return nil
}

func (o *output) result(term int) accum.Values { return o.results[min(term, len(o.results)-1)] }

func (o *output) bind() error {
	for term, left := range o.binds {
		if err := o.bindAll(left, term, o.result(term), o.bindIf); err != nil {
			return err
		}
	}
	for w, left := range o.withBinds[:min(len(o.withBinds), len(o.withs))] {
		if err := o.bindAll(left, -1, o.withs[w], point.Point{}); err != nil {
			return err
		}
	}
	for term, dim := range o.projects {
		if err := o.project(dim, o.result(term)); err != nil {
			return err
		}
	}
	if o.array.Valid() {
		return o.bindArray()
	}
	return o.bindKeys()
}

// prefix resolves the points that a Bind or ByList gives.
func (o *output) prefix(left point.Point) ([]point.Point, eval.BindOptions, error) {
	var options eval.BindOptions
	left, err := left.Unquote(), error(nil)
	if left.IsLive() && !left.IsOp(point.OpIsct) {
		if left, err = o.c.Eval(left); err != nil {
			return nil, options, err
		}
	}
	if o.c.Commands != nil {
		options.Pos = o.c.Commands.Where()
	}
	if e := left.Unquote().Expr(); e != nil {
		points, _, err := o.c.LeftSide(e)
		if e.Pos.Line != nil {
			options.Pos = e.Pos
		}
		return slices.Clip(points), options, err
	}
	return []point.Point{left}, options, nil
}

// bindAll binds a result for each key. term is the place of the one that gave them, or -1 for those of With.
func (o *output) bindAll(left point.Point, term int, values accum.Values, test point.Point) error {
	c := o.c
	prefix, options, err := o.prefix(left)
	if err != nil {
		return err
	}
	if term >= 0 {
		o.keepOrigin(term, prefix, options.Pos)
	}
	c.Trace("tallybind", "Tally binds %s for %d keys", eval.Image(prefix), o.groups.Len())
	if !test.Valid() && o.isTable(prefix, values) {
		return c.Areas.ForBindings().Bindings.AddTable(prefix, resultTable{o.state, values}, options.Pos)
	}
	for id := range o.groups.Len() {
		value := o.pool.Point(values.At(id))
		keep, err := o.passes(test, id, value)
		if keep {
			err = c.BindPoints(o.key(prefix, id), value, options)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// isTable reports whether the bindings differ in nothing but plain keys and plain values.
func (o *output) isTable(prefix []point.Point, values accum.Values) bool {
	if o.groups.Len() == 0 || values.Tags != nil || o.pool.Class(values.Tag).Rep == point.RepExpr ||
		slices.ContainsFunc(o.groups.Keys, func(v accum.Values) bool { return v.Tags != nil }) {
		return false
	}
	return !slices.ContainsFunc(o.key(prefix, 0), func(p point.Point) bool { return p.Dim().Has(point.BindEval) })
}

// passes applies BindIf to one result.
func (o *output) passes(test point.Point, id int, result point.Point) (bool, error) {
	if !test.Valid() {
		return true, nil
	}
	c, op := o.c, o.state.op
	if written := test.Tag().Value; (op == opListOf || op == opSetOf) && written.Expr() == nil && written.Kind() != point.Quoted {
		p, err := c.Get(test)
		lo, hi := p.Pair()
		if p.Is(point.Int2) {
			return lo <= o.rows[id] && o.rows[id] <= hi, nil
		} else if err != nil || p.Type().IsInteger() {
			return err == nil && point.Fits(p, p.Dim().Int(o.rows[id])), err
		}
	}
	defer c.Pop(c.Push())
	for _, p := range append(o.key(nil, id), result) {
		c.Set(p)
	}
	keep, err := c.AsBool(test)
	if !keep {
		o.hide(id)
	}
	return keep && err == nil, err
}

func (o *output) hide(id int) {
	if o.hidden == nil {
		o.hidden = make([]bool, o.groups.Len())
	}
	o.hidden[id] = true
}

func (o *output) bindKeys() error {
	if !o.byList.Valid() {
		return nil
	}
	c, keys := o.c, keyList{state: o.state, space: o.space}
	for id := 0; id < o.groups.Len() && o.byIf.Valid(); id++ {
		frame := c.Push()
		for _, p := range o.key(nil, id) {
			c.Set(p)
		}
		truth, _, err := c.Try(func() (point.Point, error) {
			truth, err := c.AsBool(o.byIf)
			return c.Bool(truth), err
		})
		c.Pop(frame)
		if err != nil {
			return err
		} else if !truth.Bool() {
			o.hide(id)
		}
	}
	if o.hidden != nil {
		keys.ids = []int32{}
	}
	for id, hidden := range o.hidden {
		if !hidden {
			keys.ids = append(keys.ids, int32(id))
		}
	}
	return o.bindOne(o.byList, c.List.List(point.Computed(keys)))
}

func (o *output) bindOne(tag, value point.Point) error {
	points, options, err := o.prefix(tag.Tag().Value)
	if err != nil {
		return err
	}
	return o.c.BindPoints(points, value, options)
}

func (o *output) project(dim point.Point, values accum.Values) error {
	c := o.c
	to, err := c.AsDim(dim)
	for id := 0; id < o.groups.Len() && err == nil; id++ {
		key, result := o.key(nil, id)[0], o.pool.Point(values.At(id))
		var keep bool
		if keep, err = o.passes(o.bindIf, id, result); !keep {
			continue
		}
		if c.Projection(to, key.Dim()) == nil {
			c.SetProjection(to, key.Dim(), new(eval.Projection))
		}
		result, err = to.Convert(result)
		c.Projection(to, key.Dim()).Entries[key.Key()] = []point.Point{result}
	}
	return err
}

func (o *output) bindArray() error {
	n, values := o.groups.Len(), o.result(0)
	if n == 0 {
		return nil
	}
	indexes, positions := make([][]point.Point, o.keys), make([][]int32, o.keys)
	for k := range indexes {
		var seen accum.Groups
		positions[k] = make([]int32, n)
		for _, id := range seen.Assign(o.groups.Keys[k:k+1], positions[k]) {
			indexes[k] = append(indexes[k], o.pool.Point(o.groups.Keys[k].At(int(id))))
		}
	}
	cell := o.pool.Point(values.At(0)).Dim()
	a, err := array.New(cell, indexes)
	at := make([]int, o.keys)
	for id := 0; id < n && err == nil; id++ {
		for k := range at {
			at[k] = int(positions[k][id])
		}
		var value point.Point
		value, err = cell.Convert(o.pool.Point(values.At(id)))
		a.SetAt(at, value)
	}
	if err != nil {
		return err
	}
	return cmp.Or(o.bindOne(o.array, o.c.UArray.Object(a)), o.bindKeys())
}
