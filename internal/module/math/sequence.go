package math

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// maxSequence is the most values that a sequence may have.
const maxSequence = 1 << 62

var errLongSequence = errors.New("the sequence has too many values")

// A runSpec is a base and the values of its tags, each the zero Point if it is not given.
type runSpec struct{ base, to, by, count point.Point }

// A run is values at equal steps. On a dimension held as integers it counts in that dimension's smallest unit.
type run struct {
	start, step point.Number
	count       int
	places      int // the decimals of reals, to which each is rounded so that steps of 0.1 meet 0.3
}

// runs is the point.Sequence of a list that Num makes.
type runs struct {
	dim  *point.Dim
	all  []run
	ends []int // the number of values up to and including each run
}

func (s *runs) Len() int { return s.ends[len(s.ends)-1] }

func (s *runs) At(i int) point.Point {
	k := sort.SearchInts(s.ends, i+1)
	return s.value(s.all[k], i-(s.ends[k]-s.all[k].count))
}

func (s *runs) value(r run, i int) point.Point {
	if r.start.IsReal {
		return s.dim.Real(point.RoundReal(r.start.Real+float64(i)*r.step.Real, r.places))
	}
	return s.dim.Int(r.start.Units + int64(i)*r.step.Units)
}

// Image is how the list prints: first..last..step for each run.
func (s *runs) Image() string {
	images := make([]string, len(s.all))
	for i, r := range s.all {
		images[i] = s.value(r, 0).Bare()
		if r.count > 1 {
			images[i] += ".." + s.value(r, r.count-1).Bare()
			if r.step.Float() != 1 {
				images[i] += ".." + r.step.Maskable().String()
			}
		}
	}
	return s.dim.Name + ":" + strings.Join(images, " ")
}

// withBareTo reads the name To, between a base and another point, as the tag: Num(1 To n).
func withBareTo(c *eval.Ctx, args []point.Point) []point.Point {
	for i := 1; i+1 < len(args); i++ {
		if args[i].Dim() == c.NId && strings.EqualFold(args[i].Bare(), "To") && args[i+1].Tag() == nil {
			args = slices.Replace(args, i, i+2, c.MakeTag(point.Tag{Name: "To", Value: args[i+1]}))
		}
	}
	return args
}

// A sequenceSpec is Num's arguments, sorted into runs.
type sequenceSpec struct {
	runs     []runSpec
	dim      *point.Dim // nil unless an argument names it
	counting bool
}

func (s *sequenceSpec) read(c *eval.Ctx, arg point.Point) (err error) {
	t := arg.Tag()
	if t == nil {
		s.readUntagged(arg.Content())
		return nil
	}
	switch meaning, _ := numTags.Of(t); {
	case meaning == sequenceDim:
		s.dim, err = c.AsDim(arg)
	case meaning == sequenceLength:
		s.counting = true
	case s.runs == nil:
		err = eval.Failf("%s wants a base before it", t.Form())
	case meaning == runEnd:
		s.last().to, err = c.Get(arg)
	case meaning == runStep:
		s.last().by, err = c.Get(arg)
	case meaning == runCount:
		s.last().count, err = c.Get(arg)
	}
	return err
}

func (s *sequenceSpec) last() *runSpec { return &s.runs[len(s.runs)-1] }

func (s *sequenceSpec) readUntagged(p point.Point) {
	switch {
	case p.AsDim() != nil:
		s.dim = p.AsDim()
	case p.Kind() == point.Compound:
		for _, span := range p.Spans() {
			s.runs = append(s.runs, runSpec{base: span.Lo})
			if span.IsRange {
				s.last().to = span.Hi
			}
		}
	default:
		s.runs = append(s.runs, runSpec{base: p})
	}
}

func sequence(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var asked sequenceSpec
	for _, arg := range withBareTo(c, args) {
		if err := asked.read(c, arg); err != nil {
			return point.Point{}, err
		}
	}
	specs, d := asked.runs, asked.dim
	switch {
	case specs == nil:
		return point.Point{}, eval.Failf("want a number or date to start from")
	case d == nil:
		d = numberDim(c, specs[0].base.Dim())
	case numberDim(c, d) != d:
		return point.Point{}, eval.Want(d.Point(), "a dimension of numbers or dates")
	}
	s := &runs{dim: d}
	total := 0
	for _, spec := range specs {
		r, err := spec.run(c, d)
		if err != nil {
			return point.Point{}, err
		}
		total += r.count
		if total >= maxSequence {
			return point.Point{}, errLongSequence
		}
		s.all = append(s.all, r)
		s.ends = append(s.ends, total)
	}
	switch first := s.all[0]; {
	case asked.counting:
		return c.Int.Int(int64(total)), nil
	case len(specs) == 1 && !specs[0].by.Valid() && first.step.Units > 0 && d.Type != point.Fixed:
		return d.Range(s.At(0), s.At(total-1)), nil
	}
	return c.List.List(point.Computed(s)), nil
}

// inUnits reads the value of a tag, or a base, in the form in which a run on d counts.
func inUnits(d *point.Dim, tag string, p point.Point) (n point.Number, err error) {
	n, ok := p.Content().Number()
	switch {
	case !ok:
		return n, eval.Failf("%sgot %s, want a number or date", tag, p)
	case tag != "By:: " && d.Type.IsDate() && p.Type().IsDate() && p.Type() != d.Type:
		return n, eval.Failf("%sgot %s, want a %s", tag, p, d.Type)
	case d.Type.Rep() == point.RepReal:
		return point.RealNumber(n.Float()), nil
	case d.Type == point.Fixed:
		units, err := n.Scaled(d.Decimals)
		return point.Number{Units: units, Decimals: d.Decimals}, err
	case tag != "" && (n.IsReal || n.Units%point.Pow10(n.Decimals) != 0):
		return n, eval.Failf("%sgot %s, want an integer, as the sequence is on %s", tag, p, d.Name)
	}
	units, err := n.Scaled(0)
	return point.IntNumber(units), err
}

func (spec runSpec) run(c *eval.Ctx, d *point.Dim) (r run, err error) {
	if r.start, err = inUnits(d, "", spec.base); err != nil {
		return r, err
	}
	end := r.start
	if spec.to.Valid() {
		if end, err = inUnits(d, "To:: ", spec.to); err != nil {
			return r, err
		}
	}
	direction := end.Compare(r.start)
	if !spec.by.Valid() {
		spec.by = c.Int.Int(int64(cmp.Or(direction, 1)))
	}
	if r.step, err = inUnits(d, "By:: ", spec.by); err != nil {
		return r, err
	}
	if isZero(r.step) || float64(direction)*r.step.Float() < 0 {
		return r, eval.Failf("By:: got %s, want a step that leads from the base to the end", spec.by)
	}
	r.places = max(decimalsOf(r.start.Real), decimalsOf(r.step.Real))
	switch {
	case !spec.count.Valid():
		return r.upTo(end)
	case spec.to.Valid():
		return r, eval.Failf("a run takes an end or Number::, not both")
	}
	count, err := c.AsInt(spec.count)
	if err != nil || count < 1 {
		return r, eval.Failf("Number:: got %s, want 1 or more", spec.count)
	}
	reach, fits := multiply(count-1, r.step.Units)
	if _, ok := add(r.start.Units, reach); !ok || !fits || count >= maxSequence || math.IsInf(r.start.Real+float64(count)*r.step.Real, 0) {
		return r, point.ErrOverflow
	}
	r.count = int(count)
	return r, nil
}

// upTo counts the values that do not pass the end.
func (r run) upTo(end point.Number) (run, error) {
	var steps uint64
	switch {
	case r.start.IsReal:
		// The slack keeps an end that rounding errors would put just out of reach.
		slack := 1e-15 * (math.Abs(end.Real) + math.Abs(r.start.Real)) / math.Abs(r.step.Real)
		steps = uint64(min((end.Real-r.start.Real)/r.step.Real+min(slack, 0.01), maxSequence))
	case r.step.Units > 0:
		steps = uint64(end.Units-r.start.Units) / uint64(r.step.Units)
	default:
		steps = uint64(r.start.Units-end.Units) / uint64(-r.step.Units)
	}
	if steps >= maxSequence {
		return r, errLongSequence
	}
	r.count = int(steps) + 1
	return r, nil
}

func decimalsOf(x float64) int {
	_, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	return len(fraction)
}
