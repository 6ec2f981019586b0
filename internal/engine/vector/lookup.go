package vector

import (
	"slices"

	"github.com/v4lang/v4lang/internal/engine/accum"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A lookup is an intersection whose points are of known classes. It finds the winning binding for each
// distinct combination of the context's points that the candidates look at.
type lookup struct {
	base
	what     point.Point
	scope    *scope
	site     bind.Site
	dims     []int32  // those on which the candidates have points
	varying  []*scope // the points on them that vary from row to row, and matter
	keys     []Node
	bodies   []Node // the values that are expressions
	numbered map[*bind.Binding]int64
	none     accum.Cell // the answer where no binding matches
	handled  bool       // a failure might be answered by [UV4:IsctFail]
	shared   memo
	rules    *ruleIndex // if set, it takes the place of the memo
}

// body is the tag of an answer that is the number of a binding's planned value.
const body = ^uint32(0)

func (p *Plan) intersection(q point.Point, s *scope) Node {
	e := q.Expr()
	args := make([]Node, len(e.Args))
	for i, arg := range e.Args {
		args[i] = p.folded(arg, s)
	}
	// The element of a plain source is of one class, and is not computed unless it is needed.
	asked := slices.DeleteFunc(slices.Clone(args), func(n Node) bool { return p.classOf(n) != nil })
	plan := func(classes []*point.Class) Node {
		inner, standIns := s, make([]point.Point, len(args))
		for i, arg := range args {
			class := p.classOf(arg)
			if class == nil {
				class, classes = classes[0], classes[1:]
			}
			if class.Rep == point.RepExpr {
				return p.refuse(q, "has a point that gives an intersection")
			}
			inner, standIns[i] = p.with(inner, arg, class), class.Dim.Special(point.Sample)
			if class.Kind == point.Undefined {
				standIns[i] = class.Point(0)
			}
		}
		required, err := eval.RequiredDims(standIns[:len(e.Required())])
		if err != nil {
			return p.constant(point.Point{})
		}
		if step := p.stepped(q, inner, required); step != nil {
			return step
		}
		return p.newLookup(q, inner, required)
	}
	if len(asked) == 0 {
		return p.later(func() Node { return plan(nil) })
	}
	return p.byClass(asked, plan)
}

// classOf is the class of a node's points where that is known without evaluating it, or nil.
func (p *Plan) classOf(n Node) *point.Class {
	if k, ok := n.(*constant); ok {
		return k.value.Class()
	} else if p.isElement(n) {
		return p.runs.At(0).Class()
	}
	return nil
}

// isElement reports whether the node is the element of a plain source.
func (p *Plan) isElement(n Node) bool {
	v, ok := n.(*variable)
	return p.runs != nil && (n == p.row || ok && v.of == p.row)
}

func (p *Plan) newLookup(q point.Point, s *scope, required []int32) Node {
	c := p.c
	n := &lookup{base: p.newBase(), what: q, scope: s, numbered: map[*bind.Binding]int64{}}
	n.site.Require(required)
	if e := q.Expr(); e.Optional && e.Op == point.OpIsct {
		n.none = p.pool.Cell(c.UV4.Named("CondEvalFail"), true)
	}
	_, n.handled = c.Names.Find("IsctFail")
	name := c.Current(c.NId)
	if own := s.find(int32(c.NId.ID)); own != nil && !own.value.Valid() {
		return p.refuse(q, "has a name that differs from row to row")
	} else if own != nil {
		name = own.value
	}
	shapes := slices.Clone(c.Areas.Index.Rivals(&n.site, name))
	n.dims = []int32{int32(c.NId.ID)}
	for _, shape := range shapes {
		n.dims = append(n.dims, shape.Dims()...)
	}
	slices.Sort(n.dims)
	n.dims = slices.Compact(n.dims)
	for _, dim := range n.dims {
		looks := func(shape *bind.Shape) bool { return slices.Contains(shape.Dims(), dim) && !shape.Open(dim) }
		if own := s.find(dim); own == nil {
			p.readsOutside(c.DimByID(int(dim)))
		} else if !own.value.Valid() && slices.ContainsFunc(shapes, looks) {
			n.varying = append(n.varying, own)
		}
	}
	if whole := n.wholeTable(p, shapes); whole != nil {
		return whole
	}
	if len(n.varying) > 0 && n.worthIndex(p, shapes) {
		n.rules = n.newIndex(p, shapes)
		return n
	}
	for _, own := range n.varying {
		n.keys = append(n.keys, p.keyFor(own, shapes))
	}
	if len(n.varying) > 0 {
		return n
	}
	switch answer := n.match(p, nil); {
	case n.handled:
		return n
	case answer.Tag == body:
		return n.bodies[answer.Bits]
	default:
		return p.fromCell(answer)
	}
}

// A ColumnTable is a bind.Table whose keys and values can be read a batch at a time.
type ColumnTable interface {
	Columns() (*accum.Groups, accum.Values)
}

// wholeTable plans a lookup that only the results of one Tally can answer, as a join: it takes no lock, and makes no bindings.
// It returns nil for any other.
func (n *lookup) wholeTable(p *Plan, shapes []*bind.Shape) Node {
	if len(shapes) != 1 || len(n.varying) == 0 || n.handled || !n.what.IsOp(point.OpIsct) {
		return nil
	}
	rows, prefix := shapes[0].WholeTable()
	columns, ok := rows.(ColumnTable)
	if !ok || !rows.Value(0).Class().Inline || !rows.Value(0).IsSingle() {
		return nil
	}
	keys := rows.Keys(nil, 0)
	if len(keys) != len(n.varying) || slices.ContainsFunc(prefix, func(own point.Point) bool { return !point.Fits(own, n.fixedPoint(p, own.Dim())) }) {
		return nil
	}
	t := &tabled{base: p.newBase(), answers: &Answers{Otherwise: n.none}}
	t.answers.Groups, t.answers.Values = columns.Columns()
	for _, key := range keys {
		i := slices.IndexFunc(n.varying, func(s *scope) bool { return s.class == key.Class() && s.class.Inline })
		if i < 0 {
			return nil
		}
		t.keys = append(t.keys, n.varying[i].node)
	}
	return t
}

// fixedPoint returns the point on d that all rows have, or the zero Point.
func (n *lookup) fixedPoint(p *Plan, d *point.Dim) point.Point {
	if own := n.scope.find(int32(d.ID)); own != nil {
		return own.value
	}
	return p.c.Current(d)
}

// keyFor plans what tells a point's matches apart: its interval among the candidates' numbers, or else itself.
func (p *Plan) keyFor(own *scope, shapes []*bind.Shape) Node {
	key := &variable{p.newBase(), own.node}
	if !IsNumber(own.class) || own.class.Dim.AllValue != 0 {
		return key
	}
	var patterns []point.Point
	for _, shape := range shapes {
		stated, tables := shape.Stated()
		if tables || len(stated) > 1<<14 {
			return key
		}
		for _, b := range stated {
			for _, q := range b.Points {
				if q.Dim() == own.class.Dim {
					patterns = append(patterns, q)
				}
			}
		}
	}
	if own.class.Rep == point.RepInt && !slices.ContainsFunc(patterns, func(q point.Point) bool { return q.Kind() == point.Compound || q.Kind() == point.Relation }) {
		return key
	}
	return p.intervals(key, own.class, patterns)
}

// write puts the scope's points that the candidates look at in the context, outermost first.
func (n *lookup) write(p *Plan, s *scope, values []point.Point) {
	if s == nil {
		return
	}
	n.write(p, s.outer, values)
	switch i := slices.Index(n.varying, s); {
	case !slices.Contains(n.dims, s.class.Slot):
	case i >= 0:
		p.c.Set(values[i])
	case s.value.Valid():
		p.c.Set(s.value)
	default:
		p.c.Set(s.class.Dim.Special(point.Sample)) // only that there is a point matters
	}
}

// match finds the answer where the varying points have the given values.
func (n *lookup) match(p *Plan, values []point.Point) accum.Cell {
	c := p.c
	frame := c.Push()
	n.write(p, n.scope, values)
	b := c.Areas.Index.Find(&n.site, c.Slots())
	c.Pop(frame)
	return n.answer(p, b, n.site.Verdict)
}

// answer is the answer that a search has found. The caller holds the plan's lock.
func (n *lookup) answer(p *Plan, b *bind.Binding, verdict bind.Verdict) accum.Cell {
	c, e := p.c, n.what.Expr()
	if verdict.Difference != bind.NoDifference {
		c.WarnOfDifference(e, verdict.Difference, b)
	}
	switch {
	case verdict.Tied != nil && e.Op == point.OpWinner && e.Optional:
		return p.pool.Cell(c.Alpha.Text(eval.Tie), true)
	case verdict.Tied != nil:
		return accum.Cell{Tag: Fatal}
	case b == nil:
		return n.none
	case e.Op == point.OpWinner:
		return p.pool.Cell(c.Alpha.Text(b.Place()), true)
	case b.Remove != nil:
		p.refuse(n.what, "is answered by a binding that removes a point from the context")
	case b.Value.Expr() == nil && !isPlain(b.Value):
		p.refuse(n.what, "gives an expression, a tag or a lazy list")
	case b.Value.Expr() == nil:
		return p.pool.Cell(b.Value, !isLong(b.Value))
	}
	number, ok := n.numbered[b]
	if !ok {
		number = int64(len(n.bodies))
		inner := n.scope
		if b.Record != nil {
			inner = inField(inner, b.Record, b.Points)
		}
		n.numbered[b] = number
		n.bodies = append(n.bodies, p.point(b.Value, inner))
	}
	return accum.Cell{Bits: number, Tag: body}
}

type lookupState struct {
	memo
	indexed *indexState
	bodies  []Node
	answers vec
	buckets [][]uint16
}

func (n *lookup) eval(w *Worker, rows []uint16) *vec {
	l := w.local(n)
	s := stateOf[lookupState](l)
	out := s.answers.reset()
	if n.rules != nil {
		s.search(w, n, rows)
	} else {
		s.remember(w, n, rows)
	}
	if len(s.bodies) > 0 && w.err == nil {
		out = s.evalBodies(w, rows, l.out.reset())
	}
	if n.handled && !allHold(out, rows) {
		w.stop(Because(n.what, "fails, and [UV4:IsctFail] may answer for it"))
	}
	return out
}

func (s *lookupState) search(w *Worker, n *lookup, rows []uint16) {
	if s.indexed == nil {
		s.indexed = new(indexState)
	}
	s.indexed.search(w, n, rows, &s.answers)
	s.bodies = s.indexed.bodies
}

func (s *lookupState) remember(w *Worker, n *lookup, rows []uint16) {
	l, p := w.local(n), w.plan
	l.args = l.args[:0]
	for _, key := range n.keys {
		l.args = append(l.args, w.eval(key, rows))
	}
	out := &s.answers
	s.recall(w, l.args, rows, out, func(fresh []uint16) {
		values := make([]point.Point, len(n.varying))
		w.locked(func() {
			s.learnFrom(&n.shared, w, l.args, fresh, func(row uint16) accum.Cell {
				for i, own := range n.varying {
					values[i] = p.pool.Point(w.valueOf(own.node, rows).at(row))
				}
				return n.match(p, values)
			})
			s.bodies = n.bodies
		})
	})
}

// evalBodies evaluates each winning expression for the rows that it won.
func (s *lookupState) evalBodies(w *Worker, rows []uint16, out *vec) *vec {
	for len(s.buckets) <= len(s.bodies) {
		s.buckets = append(s.buckets, nil)
	}
	for _, row := range rows {
		i := int64(0)
		if s.answers.tagAt(row) == body {
			i = s.answers.bits[row&mask] + 1
		}
		s.buckets[i] = append(s.buckets[i], row)
	}
	for i, won := range s.buckets {
		s.buckets[i] = won[:0]
		if len(won) == 0 {
			continue
		}
		v := &s.answers
		if i > 0 {
			v = w.eval(s.bodies[i-1], won)
		}
		if len(won) == len(rows) {
			out = v
		} else {
			out.take(v, won)
		}
	}
	return out
}
