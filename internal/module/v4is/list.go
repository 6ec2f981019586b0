package v4is

import (
	"cmp"
	"errors"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/keyed"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A listing is a call of List on a connection.
type listing struct {
	*eval.Ctx
	source        point.Point
	layout        keyed.Layout
	key, limit    int64
	first, while  point.Point   // the tags
	record, inner []point.Point // the If:: tags, for each record and for each occurrence
	count         *keyed.Place
}

var listParams = eval.Declare(func(l *listing) []eval.Param {
	return []eval.Param{
		eval.Action("KeyNum::k", l, (*listing).setKey, "the order: by key k, or for 0 by insertion"),
		eval.RawArg("First::x", &l.first, "starts at the record that x reads"),
		eval.Action("If::test", l, (*listing).addTest, "skips the records that fail the test, or after Count:: the occurrences"),
		eval.RawArg("While::test", &l.while, "stops at the first record that fails the test"),
		eval.Action("Count::field", l, (*listing).setCount, "lists as many occurrences of each record as the field says"),
		eval.Bounded("Number::n, Num::n", &l.limit, 0, 1<<62, "lists at most n points"),
	}
})

// ListRecords is what the List module calls for a V4IS point v. It gives the lazy list of the connection's records.
func (handle) ListRecords(c *eval.Ctx, v point.Point, tags []point.Point) (point.Point, error) {
	h, err := handleOf(v)
	if err != nil {
		return nothing, err
	}
	l := &listing{Ctx: c, source: v.Open(), layout: h.Layout, limit: -1}
	for _, tag := range tags {
		if tag.Tag() == nil || !listParams.Takes(tag.Tag()) {
			return nothing, eval.Want(tag, "KeyNum::, First::, If::, While::, Count:: or Number:: for a list of records")
		}
		if err := listParams.ReadTag(c, tag, l); err != nil {
			return nothing, err
		}
	}
	if l.count != nil && len(l.record) > 1 { // a second If:: tests the occurrences, even before Count::
		l.inner = append(l.record[1:], l.inner...)
		l.record = l.record[:1]
	}
	return c.List.List(point.Lazy(l.each)), h.mayRead()
}

func (l *listing) setKey(tag point.Point) (err error) {
	if l.key, err = l.AsInt(tag); err == nil && l.key != 0 {
		_, err = l.layout.Key(l.key)
	}
	return err
}

func (l *listing) addTest(tag point.Point) error {
	if l.count == nil {
		l.record = append(l.record, tag)
	} else {
		l.inner = append(l.inner, tag)
	}
	return nil
}

func (l *listing) setCount(tag point.Point) error {
	index, err := l.AsInt(tag)
	if err != nil {
		return err
	}
	l.count = &keyed.Place{Field: index}
	if f, err := l.layout.At(*l.count); err != nil || f.IsText() {
		return eval.Failf("Count:: got %d, want a number field of group 1", index)
	}
	return nil
}

// start reads the first record of the walk.
func (l *listing) start(h handle) (*keyed.Record, error) {
	if !l.first.Valid() {
		return h.After(l.key, nil)
	}
	p, err := l.Body(l.first.Tag().Value)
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
		left--
		if left != 0 {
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
		h.current, h.last = r.ID, r
		if l.key != 0 {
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

// passes evaluates the tags' tests with p in the context. One that fails counts as false.
func (l *listing) passes(p point.Point, tests ...point.Point) (bool, error) {
	defer l.Pop(l.Push())
	l.Set(p)
	for _, test := range tests {
		result, ok, err := l.Try(func() (point.Point, error) { return l.Body(test.Tag().Value) })
		if truth, _ := result.Truth(); !ok || !truth {
			return false, err
		}
	}
	return true, nil
}
