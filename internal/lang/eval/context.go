package eval

import (
	"os"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Ctx is a runtime and the state of its evaluation.
type Ctx struct {
	*Runtime
	slots      bind.Context // the current point of each dimension, by ID
	trail      []undo       // the slots as they were before temporary frames wrote to them
	frame      int32        // the top frame: a named one counts from 1, a temporary one from temporary
	named      []namedFrame // lowest first; the base frame is always there
	held       []int32      // the dimensions under a Hold
	insertions int32        // how many times a dimension has come into a named frame
	field      computedField
	added      []int32 // the dimensions that have been written inside computed fields

	calling   *point.Expr   // the call whose module was run last
	stack     []point.Point // the arguments of the calls in progress
	active    []*point.Expr // the intersections in progress
	load      int           // the summed heights of the expressions in progress
	loadBelow int           // the part of load that is on the stacks of other goroutines
	catching  int           // above 0, a failure will be caught and needs no detail
	watched   bool          // expressions take the slow way, past the watchers
	watch

	memos     []*compiled // the values of bindings that have a memo
	remembers int         // how many entries those memos have in all

	unhandled int // one more than the number of intersections in progress where [UV4:IsctFail] is not tried

	// Evaluations counts the intersections and loop bodies evaluated.
	Evaluations int64
	// Recorded is the failure that the Error module tells of: the first since it was last cleared.
	Recorded *Failure
	// LastDump is the last failure that was reported, and DumpContext the context then.
	LastDump    *Failure
	DumpContext []point.Point
}

// An undo is what a slot held before a frame first wrote to it.
type undo struct {
	dim int32
	old bind.Slot
}

type namedFrame struct {
	name  string
	saved []undo
}

// temporary is the number of the lowest temporary frame. It is above that of any named frame, so a slot's Frame tells which kind wrote it.
const temporary = 1 << 30

func newCtx(r *Runtime) *Ctx {
	c := &Ctx{Runtime: r, slots: make(bind.Context, r.NumDims()), frame: 1, named: make([]namedFrame, 1)}
	r.Host = c
	r.Forgetful = os.Getenv("V4_REMEMBER") == "no"
	return c
}

// DimAdded implements point.Host.
func (c *Ctx) DimAdded(*point.Dim) { c.slots = append(c.slots, bind.Slot{}) }

// Current is d's point in the context, or the zero Point.
func (c *Ctx) Current(d *point.Dim) point.Point { return c.slots[d.ID].Point }

// Slots is the context itself, for matching. It is good until the context changes.
func (c *Ctx) Slots() bind.Context { return c.slots }

// Points lists the current points, in the order in which their dimensions came into the context.
func (c *Ctx) Points() (points []point.Point) {
	for _, s := range c.slots {
		if s.Point.Valid() && !s.Point.Dim().Hidden {
			points = append(points, s.Point)
		}
	}
	slices.SortStableFunc(points, func(a, b point.Point) int {
		return int(c.slots[a.Dim().ID].Since - c.slots[b.Dim().ID].Since)
	})
	return points
}

// Previous is D**: the point that d's current one hides, or that one itself if it hides none.
func (c *Ctx) Previous(d *point.Dim) point.Point {
	now := c.slots[d.ID]
	var below bind.Slot
	if now.Frame >= temporary {
		below = lastSaved(c.trail, d)
	} else if now.Frame > 0 {
		below = lastSaved(c.named[now.Frame-1].saved, d)
	}
	if below.Frame == 0 {
		return now.Point
	}
	return below.Point
}

func lastSaved(undos []undo, d *point.Dim) bind.Slot {
	for _, u := range slices.Backward(undos) {
		if int(u.dim) == d.ID {
			return u.old
		}
	}
	return bind.Slot{}
}

// A Frame marks the start of a temporary frame: the lengths that Ctx.trail, held and added had then,
// and the number of the frame below.
type Frame struct {
	trail, held, added, below int32
}

// Push starts a temporary frame. The usual form is: defer c.Pop(c.Push()).
func (c *Ctx) Push() Frame {
	f := Frame{int32(len(c.trail)), int32(len(c.held)), int32(len(c.added)), c.frame}
	c.frame = max(c.frame+1, temporary)
	return f
}

// Clear empties a temporary frame, which stays in place.
func (c *Ctx) Clear(f Frame) {
	for i := len(c.trail) - 1; i >= int(f.trail); i-- {
		u := &c.trail[i]
		c.slots[u.dim] = u.old
	}
	c.trail, c.held = c.trail[:f.trail], c.held[:f.held]
	c.added = c.added[:f.added]
}

// Pop ends a temporary frame and any above it.
func (c *Ctx) Pop(f Frame) {
	c.Clear(f)
	c.frame = f.below
	if f.below < temporary {
		c.frame = int32(len(c.named))
	}
}

// Set writes p to the top frame, unless its dimension is held. D~ hides D's point.
func (c *Ctx) Set(p point.Point) {
	dim := p.Class().Slot
	if p.Kind() == point.Undefined {
		p = point.Point{}
	}
	if c.field.records != nil {
		c.added = append(c.added, dim)
	}
	s := &c.slots[dim]
	if point.Identical(s.Point, p) || len(c.held) > 0 && slices.Contains(c.held, dim) {
		return
	}
	if c.frame < temporary {
		c.setNamed(dim, p)
		return
	}
	if s.Frame != c.frame {
		c.save(dim, s)
	}
	c.write(s, p)
}

// fill is a quicker Set for a temporary frame that is still empty. No point may be D~, or on a dimension that is held.
func (c *Ctx) fill(points []point.Point) {
	for _, p := range points {
		dim := p.Class().Slot
		if c.field.records != nil {
			c.added = append(c.added, dim)
		}
		if s := &c.slots[dim]; !point.Identical(s.Point, p) {
			c.save(dim, s)
			c.write(s, p)
		}
	}
}

// save puts a slot on the trail. It copies field by field: a wide copy of what narrow stores have just written stalls the processor.
func (c *Ctx) save(dim int32, s *bind.Slot) {
	c.trail = append(c.trail, undo{})
	u := &c.trail[len(c.trail)-1]
	u.dim = dim
	u.old.Point = s.Point
	u.old.Frame = s.Frame
	u.old.Since = s.Since
	s.Frame = c.frame
}

func (c *Ctx) write(s *bind.Slot, p point.Point) {
	if !s.Point.Valid() {
		s.Since = temporary + int32(len(c.trail))
	}
	s.Point = p
}

// Hold writes p to the top frame and keeps it current until that frame ends.
func (c *Ctx) Hold(p point.Point) {
	c.Set(p)
	c.held = append(c.held, p.Class().Slot)
}

// Release ends the holds made in a temporary frame, so that a loop can make them anew for its next row.
func (c *Ctx) Release(f Frame) { c.held = c.held[:f.held] }

// Held reports whether a Hold is on d.
func (c *Ctx) Held(d *point.Dim) bool { return slices.Contains(c.held, int32(d.ID)) }

// beneath returns a dimension's slot as the named frames alone have it.
func (c *Ctx) beneath(dim int32) *bind.Slot {
	if c.slots[dim].Frame >= temporary {
		for i := range c.trail {
			if c.trail[i].dim == dim {
				return &c.trail[i].old
			}
		}
	}
	return &c.slots[dim]
}

func (c *Ctx) setNamed(dim int32, p point.Point) {
	if len(c.Traces) > 0 {
		c.traceContext(dim, p)
	}
	s, top := c.beneath(dim), &c.named[len(c.named)-1]
	if s.Frame != int32(len(c.named)) {
		top.saved = append(top.saved, undo{dim, *s})
		s.Frame = int32(len(c.named))
	}
	if !s.Point.Valid() {
		c.insertions = min(c.insertions+1, temporary-1)
		s.Since = c.insertions
	}
	s.Point = p
}

// SetGlobal writes p to the highest named frame, so that it outlives the evaluation.
// It fails if a temporary frame holds another point on that dimension.
func (c *Ctx) SetGlobal(p point.Point) error {
	dim, s := p.Class().Slot, c.slots[p.Class().Slot]
	if p.Kind() == point.Undefined {
		c.setNamed(dim, point.Point{})
		return nil
	}
	if s.Frame >= temporary && s.Point.Valid() && !point.Equal(s.Point, p) {
		return Failf("cannot put %s in the context, as the evaluation in progress holds %s; use ContextL", p, s.Point)
	}
	c.setNamed(dim, p)
	return nil
}

// CanSetGlobal reports whether SetGlobal would take any point of d: no temporary frame holds one.
func (c *Ctx) CanSetGlobal(d *point.Dim) bool {
	s := c.slots[d.ID]
	return s.Frame < temporary || !s.Point.Valid()
}

// PushNamed starts a named frame.
func (c *Ctx) PushNamed(name string) {
	c.Trace("frame", "the frame %s starts", name)
	c.named = append(c.named, namedFrame{name: name})
	if c.frame < temporary {
		c.frame++
	}
}

// PopNamed removes the highest frame of that name, or the top one for "", and all above it.
// It reports whether there was one; the base frame is never removed.
func (c *Ctx) PopNamed(name string) bool {
	i := len(c.named) - 1
	for i > 0 && name != "" && !strings.EqualFold(c.named[i].name, name) {
		i--
	}
	for i > 0 && len(c.named) > i {
		c.Trace("frame", "the frame %s ends", c.named[len(c.named)-1].name)
		for _, u := range c.named[len(c.named)-1].saved {
			*c.beneath(u.dim) = u.old
		}
		c.named = c.named[:len(c.named)-1]
		if c.frame < temporary {
			c.frame--
		}
	}
	return i > 0
}

// Active lists the intersections whose values are being evaluated, outermost first.
func (c *Ctx) Active() []*point.Expr { return slices.Clip(c.active) }

// Protect runs f, and turns a panic in it into an error that leaves the evaluator usable.
func (c *Ctx) Protect(f func() error) (err error) {
	frame := Frame{int32(len(c.trail)), int32(len(c.held)), int32(len(c.added)), c.frame}
	stack := len(c.stack)
	active := len(c.active)
	load := c.load
	catching := c.catching
	field := c.field
	defer func() {
		if cause := recover(); cause != nil {
			c.field = field
			c.Pop(frame)
			c.stack = c.stack[:stack]
			c.active = c.active[:active]
			c.load = load
			c.catching = catching
			err = Panicked(cause)
		}
	}()
	return f()
}
