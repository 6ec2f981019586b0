package system

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// aboutPoint acts on a tag of V4 that concerns a point or its dimension.
func (v *v4Call) aboutPoint(arg point.Point) (point.Point, error) {
	switch form(arg) {
	case "Delete::", "Remove::":
		return v.deleteRecords(arg)
	case "Name::":
		if !v.prior.Valid() {
			return v.True, v.unlabel(arg)
		}
	}
	p, err := v.subject(arg)
	if err != nil {
		return nothing, err
	}
	switch arg.Tag().Name {
	case "Type":
		return v.UV4.Named(v.typeName(p)), nil
	case "Segment":
		return v.UV4.Named(segment(p)), nil
	case "All":
		return v.Bool(p.Kind() == point.All || p.Kind() == point.AllConfirmed), nil
	case "Begin":
		if p.Kind() == point.Relation {
			return p.Inner(), nil
		} else if !p.IsSingle() {
			return nothing, eval.Want(p, "a single value or a comparison")
		}
		return p, nil
	}
	d := p.AsDim()
	if d == nil {
		d = p.Dim()
	}
	return v.aboutDim(arg, d)
}

// subject is the point that a tag is about: its own value for some tags, and else the prior point.
func (v *v4Call) subject(arg point.Point) (point.Point, error) {
	switch form(arg) {
	case "Segment::":
		return v.segmentSubject(arg)
	case "Type::", "All::", "Begin::", "Acceptor::", "Displayer::", "DotDotToList::", "ADPoint::":
		return v.Get(arg)
	}
	if !v.prior.Valid() {
		return nothing, eval.Failf("%s needs a point or a dimension before it", form(arg))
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

func (v *v4Call) typeName(p point.Point) string {
	switch {
	case point.State[children](v.Space).find(p) != nil:
		return point.OSHandle.String()
	case p.Type() == point.Geo:
		return "GeoCoord"
	}
	return p.Type().String()
}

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

func (v *v4Call) aboutDim(arg point.Point, d *point.Dim) (point.Point, error) {
	switch form(arg) {
	case "Binding?":
		return v.Int.Int(d.Binding), nil
	case "Binding::":
		potential, err := v.AsInt(arg)
		if err == nil {
			v.Areas.ForThisRun(d)
			d.Binding = potential
		}
		return nothing, err
	case "Description?":
		if d.Description == "" {
			return nothing, eval.Failf("%s has no description", d.Name)
		}
		return v.Alpha.Text(d.Description), nil
	case "Mask::":
		earlier := v.Alpha.Text(v.Masks[d.Type])
		mask, err := v.AsText(arg)
		if err == nil && mask == "" {
			delete(v.Masks, d.Type)
		} else if err == nil {
			v.Masks[d.Type] = mask
		}
		return earlier, err
	case "Name::":
		return v.label(arg)
	case "Name?":
		return v.labelsOf(d)
	case "Number::", "Num::":
		if d.Type != point.CodedRange {
			return nothing, eval.Want(d.Point(), "a dimension of type CodedRange")
		}
		code, err := v.AsInt(arg)
		v.code = &code
		return nothing, err
	case "Range::":
		if v.code == nil {
			return nothing, eval.Failf("Range:: needs Number:: before it")
		}
		set, err := v.Get(arg)
		if err != nil {
			return nothing, err
		}
		return nothing, d.DefineCode(*v.code, set)
	case "Delete?", "Remove?":
		return v.forget(d)
	}
	return v.Call("Dim", d.Point(), v.MakeTag(point.Tag{Name: arg.Tag().Name}))
}

func (v *v4Call) forget(d *point.Dim) (point.Point, error) {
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
	at := slices.IndexFunc(v.args, func(p point.Point) bool { return p.Tag() == arg.Tag() })
	for _, more := range v.args[at+1:] {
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
	if v.Labels = slices.DeleteFunc(v.Labels, func(l point.Label) bool { return l.Handle == handle }); len(v.Labels) == before {
		return eval.Failf("no name has the handle %d", handle)
	}
	return nil
}

func (v *v4Call) labelsOf(d *point.Dim) (point.Point, error) {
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
