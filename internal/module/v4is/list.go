package v4is

import (
	"cmp"
	"errors"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/keyed"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A listing is a call of List on a connection. Its points are the values of tags, unevaluated.
type listing struct {
	*eval.Ctx
	source        point.Point
	key, limit    int64
	first, while  point.Point
	record, inner []point.Point // the tests of If::, for each record and for each occurrence
	count         *keyed.Place
}

// ListRecords is what the List module calls for a V4IS point v. It gives the lazy list of the connection's records.
func (handle) ListRecords(c *eval.Ctx, v point.Point, tags []point.Point) (point.Point, error) {
	h, err := handleOf(v)
	if err != nil {
		return nothing, err
	}
	l := &listing{Ctx: c, source: v.Open(), limit: -1}
	for i := 0; i < len(tags) && err == nil; i++ {
		err = l.take(h, tags[i])
	}
	if l.count != nil && len(l.record) > 1 {
		l.record, l.inner = l.record[:1], append(l.record[1:], l.inner...)
	}
	if err == nil {
		err = h.mayRead()
	}
	return c.List.List(point.Lazy(l.each)), err
}

func (l *listing) take(h handle, arg point.Point) (err error) {
	t := arg.Tag()
	if t == nil {
		t = new(point.Tag)
	}
	switch t.Form() {
	case "KeyNum::":
		if l.key, err = l.AsInt(arg); err == nil && l.key != 0 {
			_, err = h.Layout.Key(l.key)
		}
	case "Number::", "Num::":
		l.limit, err = l.AsIntIn(arg, 0, 1<<62)
	case "First::":
		l.first = t.Value
	case "While::":
		l.while = t.Value
	case "If::":
		if l.count == nil {
			l.record = append(l.record, t.Value)
		} else {
			l.inner = append(l.inner, t.Value)
		}
	case "Count::":
		l.count = new(keyed.Place)
		if l.count.Field, err = l.AsInt(arg); err != nil {
			return err
		}
		if f, err := h.Layout.At(*l.count); err != nil || f.IsText() {
			return eval.Failf("Count:: got %d, want a number field of group 1", l.count.Field)
		}
	default:
		err = eval.Want(arg, "KeyNum::, First::, If::, While::, Count:: or Number:: for a list of records")
	}
	return err
}

// start reads the first record of the walk.
func (l *listing) start(h handle) (*keyed.Record, error) {
	if !l.first.Valid() {
		return h.After(l.key, nil)
	}
	p, err := l.Body(l.first)
	if err != nil {
		return nil, err
	}
	found, ok := p.Open().Object().(handle)
	if !ok || found.connection != h.connection {
		return nil, eval.Failf("First:: got %s, want a record of this connection", p)
	}
	id, err := found.record()
	if err != nil {
		return nil, err
	}
	return h.ByID(id)
}

func (l *listing) each(visit func(point.Point) error) error {
	h, err := handleOf(l.source)
	if err != nil || l.limit == 0 {
		return err
	}
	left := l.limit
	limited := func(p point.Point) error {
		if left--; left != 0 {
			return visit(p)
		}
		return cmp.Or(visit(p), point.ErrStop)
	}
	seen := map[int64]bool{} // a record whose key the walk raises would come round again
	r, err := l.start(h)
	for ; err == nil; r, err = h.After(l.key, r) {
		if seen[r.ID] {
			continue
		} else if l.key != 0 {
			seen[r.ID] = true
		}
		if h.current, h.last = r.ID, r; l.key != 0 {
			h.lastKey = l.key
		}
		if err := cmp.Or(l.Poll(), l.offer(h.connection, r, limited)); err != nil {
			return err
		}
		if _, err := handleOf(l.source); err != nil {
			return err
		}
	}
	if errors.Is(err, keyed.ErrNotFound) {
		return nil
	}
	return err
}

// offer lists a record or its occurrences, as far as they pass the tests.
func (l *listing) offer(con *connection, r *keyed.Record, visit func(point.Point) error) error {
	p := l.source.Dim().Object(handle{connection: con, id: r.ID})
	if l.while.Valid() {
		if ok, err := l.passes(p, l.while); !ok {
			return cmp.Or(err, point.ErrStop)
		}
	}
	if ok, err := l.passes(p, l.record...); !ok {
		return err
	} else if l.count == nil {
		return visit(p)
	}
	n, err := numberOf(con.Layout.Fields[l.count.Field], r.Values[*l.count]).Scaled(0)
	for occurrence := int64(1); occurrence <= n && err == nil; occurrence++ {
		var ok bool
		p = l.source.Dim().Object(handle{con, r.ID, occurrence})
		if ok, err = l.passes(p, l.inner...); ok {
			err = visit(p)
		}
	}
	return err
}

// passes evaluates tests with p in the context. One that fails counts as false.
func (l *listing) passes(p point.Point, tests ...point.Point) (bool, error) {
	defer l.Pop(l.Push())
	l.Set(p)
	for _, test := range tests {
		result, ok, err := l.Try(func() (point.Point, error) { return l.Body(test) })
		if truth, _ := result.Truth(); !ok || !truth {
			return false, err
		}
	}
	return true, nil
}
