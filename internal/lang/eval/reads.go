package eval

import (
	"maps"
	"slices"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Reads is all that evaluating some expressions may look at, as far as their text and the bindings that they could reach tell.
// It may list too much, but never too little: while what it lists stays the same, so does their value.
type Reads struct {
	Dims    []*point.Dim // whose points in the context matter
	Symbols []*point.Symbol
	// Everything says that a name is computed, so that any binding and any point of the context may matter.
	Everything bool
	// Effect, if valid, is a part that may have an effect or a changing value, and Why says which.
	Effect point.Point
	Why    string
	// Data says that a loaded field or a Total is among what is read.
	Data bool
	// Recursive says that a binding that is read may ask for itself.
	Recursive bool
	// Loops says that a loop is among what is read.
	Loops bool
	// Names are the codes of the names that are asked for.
	Names []int64

	c        *Ctx
	shapes   map[*bind.Shape]bool
	inside   []*bind.Shape   // those whose values are being added
	locals   []*point.Symbol // those that a binding's value assigns before it reads them
	visited  []*point.Dim
	inValue  bool
	totals   bool   // a module that looks at the context itself is called
	byOrder  bool   // a tie may go by which key came into the context first
	bindings uint64 // the counts of changes when it was last known to hold
	settings uint64
}

// ReadsOf finds what the terms may read.
func (c *Ctx) ReadsOf(terms ...point.Point) *Reads {
	c.Areas.Index.Update()
	r := &Reads{c: c, shapes: map[*bind.Shape]bool{}, bindings: c.Areas.Index.Changes(), settings: c.settings}
	_, r.Everything = c.Names.Find("IsctFail")
	for _, term := range terms {
		r.Add(term)
	}
	return r
}

// Unsettle says that a setting, a projection or the points of a dimension may have changed.
func (r *Runtime) Unsettle() { r.settings++ }

// Holds reports whether no binding or setting that is read has changed since ReadsOf.
func (r *Reads) Holds() bool {
	index := r.c.Areas.Index
	index.Update()
	if r.settings != r.c.settings {
		return false
	} else if r.bindings == index.Changes() {
		return true
	}
	if r.Everything || slices.ContainsFunc(r.Names, func(name int64) bool { return index.ChangedSince(name, r.bindings) }) {
		return false
	}
	r.bindings = index.Changes()
	return true
}

// FollowsFromPoints reports whether, while Holds, the context's points on Dims are all that decides the value.
func (r *Reads) FollowsFromPoints() bool { return r.isRememberable() && !r.totals }

func (r *Reads) isRememberable() bool {
	return !r.Everything && !r.Effect.Valid() && !r.byOrder && len(r.Symbols)+len(r.locals) == 0
}

// AddDim notes that the context's point on d matters.
func (r *Reads) AddDim(d *point.Dim) {
	if !slices.Contains(r.Dims, d) {
		r.Dims = append(r.Dims, d)
	}
}

// Add notes what evaluating p may read.
func (r *Reads) Add(p point.Point) {
	point.Rewrite(p, func(q point.Point) (point.Point, bool) {
		switch q.Kind() {
		case point.Current:
			r.AddDim(q.Dim())
			if q.Type() == point.Shell || q.Type() == point.Intersection || q.Type() == point.ListType {
				r.Everything = true // it may hold an expression
			}
		case point.Previous:
			r.effect(q, "looks beneath the context's point")
		case point.New:
			r.effect(q, "makes a new point")
		case point.Now:
			r.effect(q, "changes with the time")
		}
		if e := q.Expr(); e != nil && r.contextual(e) {
			return q, true // and so its arguments are passed over
		} else if e != nil {
			r.expression(q, e)
		} else if q.IsList() && q.List().IsLazy() {
			r.effect(q, "is a lazy list")
		}
		if d := q.AsDim(); d != nil && d.Has(point.Acceptor) || q.Dim().Has(point.Displayer|point.DotDotToList) {
			r.Everything = true // a handler may be asked
		}
		return q, false
	})
}

// contextual adds a call whose module says itself what it reads, and reports whether e is one.
func (r *Reads) contextual(e *point.Expr) bool {
	if e.Op != point.OpCall {
		return false
	}
	m := r.c.Modules.Find(e.Module)
	if m != nil && m.Role == RoleMapping {
		return r.plainLoop(e)
	} else if m == nil || m.Reads == nil {
		return false
	}
	r.Data, r.totals = true, true
	m.Reads(r.c, e, r)
	r.Add(e.Fallback)
	return true
}

// plainLoop adds a call such as value/list, if all the elements are sure to be on one dimension, and reports whether they are.
func (r *Reads) plainLoop(e *point.Expr) bool {
	d := r.c.loopDim(e)
	if d == nil {
		return false
	}
	r.Loops = true
	r.Add(e.Args[0])
	r.Add(e.Fallback)
	r.AddForEach(d, e.Args[1])
	return true
}

// IsPlainLoop reports whether p is a loop such as value/list, of which ReadsOf can tell just what it reads.
func (c *Ctx) IsPlainLoop(p point.Point) bool {
	if !p.IsOp(point.OpCall) {
		return false
	}
	return c.Modules.RoleOf(p.Expr().Module) == RoleMapping && c.loopDim(p.Expr()) != nil
}

// loopDim returns the one dimension of the elements of a loop that has only a list and a value, or nil.
func (c *Ctx) loopDim(loop *point.Expr) *point.Dim {
	if len(loop.Args) != 2 || loop.Args[1].Kind() != point.Quoted {
		return nil
	}
	return c.elementDim(loop.Args[0])
}

// AddForEach is Add for terms that are evaluated with each point of d in the context, so that the asker's own does not matter.
func (r *Reads) AddForEach(d *point.Dim, terms ...point.Point) {
	had, shapes := slices.Contains(r.Dims, d), maps.Clone(r.shapes)
	for _, term := range terms {
		r.Add(term)
	}
	if !had {
		r.Dims = slices.DeleteFunc(r.Dims, func(other *point.Dim) bool { return other == d })
		r.shapes = shapes // the same bindings may be asked for outside the loop too
	}
}

// First reports whether it is asked about d for the first time, for what needs to be added only once for some records.
func (r *Reads) First(d *point.Dim) bool {
	if slices.Contains(r.visited, d) {
		return false
	}
	r.visited = append(r.visited, d)
	return true
}

func (r *Reads) effect(what point.Point, why string) {
	if !r.Effect.Valid() {
		r.Effect, r.Why = what, why
	}
}

func (r *Reads) expression(p point.Point, e *point.Expr) {
	switch e.Op {
	case point.OpIsct, point.OpWinner:
		r.intersection(e)
	case point.OpField:
		r.Data = true
	case point.OpForce:
		r.Everything = true
	case point.OpNative:
		if reader, ok := e.Native.(interface{ Reads(*Reads) }); ok {
			reader.Reads(r)
		}
	case point.OpSymbol, point.OpAssign, point.OpIncrement, point.OpDecrement:
		r.symbol(p, e)
	case point.OpCall:
		if why := r.c.EffectOf(e); why != "" {
			r.effect(p, why)
		} else if len(r.c.projections) > 0 && r.c.Modules.RoleOf(e.Module) == RoleProjection {
			r.Everything = true // a projection's default may be evaluated
		}
	}
}

func (r *Reads) symbol(p point.Point, e *point.Expr) {
	known := slices.Contains(r.Symbols, e.Symbol)
	switch {
	case slices.Contains(r.locals, e.Symbol):
	case e.Op == point.OpAssign && r.inValue && !known:
		r.locals = append(r.locals, e.Symbol)
	case e.Op != point.OpSymbol:
		r.effect(p, "assigns a symbol")
	case !known:
		r.Symbols = append(r.Symbols, e.Symbol)
	}
}

// Reachable lists the shapes whose bindings could answer an intersection, as far as its written points tell.
// named reports whether it has a name written out, without which any may.
func (c *Ctx) Reachable(e *point.Expr) (shapes []*bind.Shape, name point.Point, named bool) {
	name = c.Current(c.NId)
	var dims []int32
	computed := false
	for _, p := range e.Required() {
		if c.isBareName(p) {
			name, named = p, true
		}
		if p.Expr() == nil && p.Kind() != point.Quoted && p.Type() != point.Shell {
			dims = append(dims, int32(p.Dim().ID))
		} else {
			computed = true
		}
	}
	if !named || !computed {
		return c.Areas.Index.Candidates(name, dims), name, named
	}
	// A computed point may be a record, and so let in the fields that answer only when it is named.
	for _, shape := range c.Areas.Index.Named(name) {
		if !slices.ContainsFunc(dims, func(id int32) bool { return !slices.Contains(shape.Dims(), id) }) {
			shapes = append(shapes, shape)
		}
	}
	return shapes, name, true
}

func (r *Reads) intersection(e *point.Expr) {
	shapes, name, named := r.c.Reachable(e)
	if !named {
		r.Everything = true
	} else if !slices.Contains(r.Names, name.Int()) {
		r.Names = append(r.Names, name.Int())
	}
	outer := r.inValue
	r.inValue = true
	defer func() { r.inValue = outer }()
	for _, shape := range shapes {
		if r.shapes[shape] {
			r.Recursive = r.Recursive || slices.Contains(r.inside, shape)
			continue
		}
		r.shapes[shape] = true
		r.inside = append(r.inside, shape)
		for _, id := range shape.Dims() {
			if d := r.c.DimByID(int(id)); d != r.c.NId {
				r.AddDim(d)
			}
		}
		stated, _ := shape.Stated()
		if len(shapes) > 1 && slices.ContainsFunc(shape.Dims(), r.outranksName) {
			r.byOrder = true
		}
		for i := 0; i < len(stated) && (shape.HasExprs() || i == 0); i++ {
			r.Add(stated[i].Value)
			if stated[i].Remove != nil {
				r.effect(r.c.MakeExpr(e), "is answered by a binding that removes a point from the context")
			}
		}
		r.inside = r.inside[:len(r.inside)-1]
	}
}

// outranksName reports whether a point on a dimension may be a binding's key, although the binding has a name.
func (r *Reads) outranksName(id int32) bool {
	d := r.c.DimByID(int(id))
	return d != r.c.NId && d.Binding >= r.c.NId.Binding
}

// EffectOf tells how an expression, apart from its arguments, may have an effect or a changing value; "" if it cannot.
func (c *Ctx) EffectOf(e *point.Expr) string {
	switch e.Op {
	case point.OpAssign, point.OpIncrement, point.OpDecrement:
		return "assigns a symbol"
	case point.OpCall:
	default:
		return ""
	}
	m := c.Modules.Find(e.Module)
	switch {
	case m == nil:
		return ""
	case !m.Pure && m.Reads == nil && (m.Harmless == nil || !m.Harmless(e.Args)):
		return "may have a side effect, or a value that changes"
	}
	for _, arg := range e.Args {
		if t := arg.Tag(); t != nil && m.Impure(t) {
			return "may have a side effect with the tag " + t.Form()
		}
	}
	return ""
}
