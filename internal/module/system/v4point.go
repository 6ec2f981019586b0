package system

import (
	"cmp"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

func (v *v4Call) pointParams() []eval.Param {
	return []eval.Param{
		eval.InOrder("point…", "what the tags after it are about"),
		eval.Answer("Type?, Type::p", v, ofPoint((*v4Call).typeOf), "gives the point's type"),
		eval.Answer("Segment?, Segment::p", v, ofPoint((*v4Call).segmentOf), "gives the point's shape: Point, Range, Multiple, List, LT…"),
		eval.Answer("Begin?, Begin::p", v, ofPoint((*v4Call).valueOf), "gives the value in a single point or a comparison"),
		eval.Answer("All?, All::p", v, ofPoint((*v4Call).isAll), "tells whether the point stands for all of its dimension"),
	}
}

func (v *v4Call) dimParams() []eval.Param {
	return []eval.Param{
		eval.Arg("Dim::d", &v.prior, "the same as the dimension alone"),
		eval.Answer("Binding::n, Binding?", v, ofDim((*v4Call).binding), "sets or gives the dimension's binding potential"),
		eval.Answer("Description?", v, ofDim((*v4Call).description), "gives the dimension's description"),
		eval.Answer("Mask::text", v, ofDim((*v4Call).setMask), "sets the printed form of the dimension's whole type, and gives the earlier one"),
		eval.Answer("Name::text", v, (*v4Call).name,
			"makes a word stand for the point, also on the types of a Dim:a,b that follows, and gives a handle; with no point, Name::handle removes it"),
		eval.Answer("Name?", v, ofDim((*v4Call).labelsOf), "lists (value name handle) for the dimension's type"),
		eval.Answer("Number::n, Num::n", v, ofDim((*v4Call).chooseCode), "the code of a CodedRange that Range:: defines"),
		eval.Answer("Range::set", v, ofDim((*v4Call).defineCode), "the values that have that code"),
		eval.Answer("Delete?, Remove?", v, ofDim((*v4Call).forget), "forgets the points that the dimension has created, and counts them"),
		eval.Answer("Delete::keys, Remove::keys", v, (*v4Call).deleteRecords, "deletes records, as AggDel does, and counts them"),
		eval.Answer("Acceptor?, Acceptor::p", v, (*v4Call).askDim, "the same as Dim(d Acceptor?), for the point's dimension"),
		eval.Answer("Displayer?, Displayer::p", v, (*v4Call).askDim, "the same as Dim(d Displayer?)"),
		eval.Answer("DotDotToList?, DotDotToList::p", v, (*v4Call).askDim, "the same as Dim(d DotDotToList?)"),
		eval.Answer("ADPoint?, ADPoint::p", v, (*v4Call).askDim, "the same as Dim(d ADPoint?)"),
	}
}

// ofPoint makes the action of a question about a point.
func ofPoint(answer func(v *v4Call, p point.Point) (point.Point, error)) func(*v4Call, point.Point) (point.Point, error) {
	return func(v *v4Call, tag point.Point) (point.Point, error) {
		p, err := v.subject(tag)
		if err != nil {
			return nothing, err
		}
		return answer(v, p)
	}
}

// ofDim makes the action of a tag that is about the prior point's dimension.
func ofDim(act func(v *v4Call, d *point.Dim, tag point.Point) (point.Point, error)) func(*v4Call, point.Point) (point.Point, error) {
	return func(v *v4Call, tag point.Point) (point.Point, error) {
		p, err := v.priorPoint(tag)
		if err != nil {
			return nothing, err
		}
		return act(v, dimOf(p), tag)
	}
}

// dimOf is the dimension that p names, or else its own.
func dimOf(p point.Point) *point.Dim { return cmp.Or(p.AsDim(), p.Dim()) }

// subject is the point that a question is about: the tag's value, or the prior point if it has none.
func (v *v4Call) subject(tag point.Point) (point.Point, error) {
	switch t := tag.Tag(); {
	case t.Asks():
		return v.priorPoint(tag)
	case t.Name == "Segment":
		return v.segmentSubject(tag)
	}
	return v.Get(tag)
}

func (v *v4Call) priorPoint(tag point.Point) (point.Point, error) {
	if !v.prior.Valid() {
		return nothing, eval.Failf("%s needs a point or a dimension before it", form(tag))
	}
	return v.prior, nil
}

// segmentSubject is the value of Segment::. D* and D** stand for the context's point if there is one,
// and the other special points for themselves.
func (v *v4Call) segmentSubject(arg point.Point) (point.Point, error) {
	switch value := arg.Tag().Value; {
	case value.Kind() == point.Current || value.Kind() == point.Previous:
		p, found, err := v.TryEval(value)
		if found {
			return p.Open(), nil
		}
		return value, err
	case value.IsSpecial():
		return value, nil
	}
	return v.Get(arg)
}

func (v *v4Call) typeOf(p point.Point) (point.Point, error) {
	switch {
	case point.State[children](v.Space).find(p) != nil:
		return v.UV4.Named(point.OSHandle.String()), nil
	case p.Type() == point.Geo:
		return v.UV4.Named("GeoCoord"), nil
	}
	return v.UV4.Named(p.Type().String()), nil
}

func (v *v4Call) isAll(p point.Point) (point.Point, error) {
	return v.Bool(p.Kind() == point.All || p.Kind() == point.AllConfirmed), nil
}

func (*v4Call) valueOf(p point.Point) (point.Point, error) {
	switch {
	case p.Kind() == point.Relation:
		return p.Inner(), nil
	case !p.IsSingle():
		return nothing, eval.Want(p, "a single value or a comparison")
	}
	return p, nil
}

func (v *v4Call) segmentOf(p point.Point) (point.Point, error) { return v.UV4.Named(segment(p)), nil }

func segment(p point.Point) string {
	switch kind := p.Kind(); {
	case p.IsList():
		return "List"
	case kind == point.Relation:
		return p.Rel().Name()
	case kind == point.Compound && len(p.Spans()) == 1:
		return "Range"
	}
	return [...]string{point.Single: "Point", point.Compound: "Multiple", point.All: "All", point.AllConfirmed: "Alll",
		point.Current: "Current", point.Previous: "PCurrent", point.New: "New", point.Undefined: "Undef",
		point.Sample: "Sample", point.None: "None", point.Now: "Now", point.Quoted: "Point"}[p.Kind()]
}

// askDim passes a question on to the Dim module.
func (v *v4Call) askDim(tag point.Point) (point.Point, error) {
	p, err := v.subject(tag)
	if err != nil {
		return nothing, err
	}
	return v.Call("Dim", dimOf(p).Point(), v.MakeTag(point.Tag{Name: tag.Tag().Name}))
}

func (v *v4Call) binding(d *point.Dim, tag point.Point) (point.Point, error) {
	if tag.Tag().Asks() {
		return v.Int.Int(d.Binding), nil
	}
	potential, err := v.AsInt(tag)
	if err == nil {
		v.Areas.ForThisRun(d)
		d.Binding = potential
	}
	return nothing, err
}

func (v *v4Call) description(d *point.Dim, _ point.Point) (point.Point, error) {
	if d.Description == "" {
		return nothing, eval.Failf("%s has no description", d.Name)
	}
	return v.Alpha.Text(d.Description), nil
}

func (v *v4Call) setMask(d *point.Dim, tag point.Point) (point.Point, error) {
	earlier := v.Alpha.Text(v.Masks[d.Type])
	switch mask, err := v.AsText(tag); {
	case err != nil:
		return nothing, err
	case mask == "":
		delete(v.Masks, d.Type)
	default:
		v.Masks[d.Type] = mask
	}
	return earlier, nil
}

func (v *v4Call) chooseCode(d *point.Dim, tag point.Point) (point.Point, error) {
	if d.Type != point.CodedRange {
		return nothing, eval.Want(d.Point(), "a dimension of type CodedRange")
	}
	code, err := v.AsInt(tag)
	v.code = &code
	return nothing, err
}

func (v *v4Call) defineCode(d *point.Dim, tag point.Point) (point.Point, error) {
	if v.code == nil {
		return nothing, eval.Failf("Range:: needs Number:: before it")
	}
	set, err := v.Get(tag)
	if err != nil {
		return nothing, err
	}
	return nothing, d.DefineCode(*v.code, set)
}

func (v *v4Call) forget(d *point.Dim, _ point.Point) (point.Point, error) {
	switch {
	case d.Type == point.AggRef:
		n, err := v.Areas.Forget(d)
		return v.Int.Int(n), err
	case !d.Has(point.CreateNew | point.CreatePoint):
		return nothing, eval.Want(d.Point(), "a dimension that creates its own points")
	}
	return v.Int.Int(d.Forget()), nil
}

func (v *v4Call) deleteRecords(arg point.Point) (point.Point, error) {
	keys, err := v.AsPoints(arg)
	for i := 0; i < len(keys) && err == nil; i++ {
		_, err = v.Call("AggDel", keys[i])
	}
	return v.Int.Int(int64(len(keys))), err
}

func (v *v4Call) name(tag point.Point) (point.Point, error) {
	if v.prior.Valid() {
		return v.label(tag)
	}
	return v.True, v.unlabel(tag)
}

// label names the prior point's value on its own type, and on those of the dimensions given after the tag.
func (v *v4Call) label(arg point.Point) (point.Point, error) {
	name, err := v.AsText(arg)
	if err != nil {
		return nothing, err
	}
	if !v.prior.IsSingle() && v.prior.Kind() != point.None {
		return nothing, eval.Want(v.prior, "a single value to name")
	}
	labels := []point.Label{{Handle: v.labels + 1, Name: name, Value: v.prior}}
	number, _ := v.prior.Number()
	for _, more := range v.rest {
		dims, err := v.AsPoints(more)
		if err != nil {
			return nothing, err
		}
		for _, p := range dims {
			d, err := v.AsDim(p)
			if err == nil && d.Type != v.prior.Type() {
				p, err = d.FromNumber(number)
				labels = append(labels, point.Label{Handle: v.labels + 1, Name: name, Value: p})
			}
			if err != nil {
				return nothing, err
			}
		}
	}
	v.rest = nil // they have been used
	v.labels++
	v.Labels = append(v.Labels, labels...)
	return v.Int.Int(v.labels), nil
}

func (v *v4Call) unlabel(arg point.Point) error {
	handle, err := v.AsInt(arg)
	if err != nil {
		return err
	}
	before := len(v.Labels)
	v.Labels = slices.DeleteFunc(v.Labels, func(l point.Label) bool { return l.Handle == handle })
	if len(v.Labels) == before {
		return eval.Failf("no name has the handle %d", handle)
	}
	return nil
}

func (v *v4Call) labelsOf(d *point.Dim, _ point.Point) (point.Point, error) {
	var entries []point.Point
	for _, l := range v.Labels {
		if l.Value.Type() != d.Type {
			continue
		}
		value := l.Value
		if n, ok := value.Number(); ok {
			value = v.Num.Real(n.Float())
		}
		entries = append(entries, v.MakeList(value, v.Alpha.Text(l.Name), v.Int.Int(l.Handle)))
	}
	if entries == nil {
		return nothing, eval.Failf("no value of type %s has a name", d.Type)
	}
	return v.MakeList(entries...), nil
}
