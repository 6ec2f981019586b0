package model

import (
	"cmp"

	"github.com/v4lang/v4lang/internal/engine/sweep"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// buildHeld matches the keys of those spread records that are being gathered, if any are.
func (l *link) buildHeld(index *records.Index, coders []*keyCoder) error {
	l.first, l.rows = 0, nil
	held := l.m.splitter().held
	if held.dim != l.from {
		return nil
	}
	list, err := held.list(l.near)
	if err != nil {
		return err
	}
	rows := make([]int32, held.to-held.from)
	r := &reader[struct{}]{set: l.near, list: list, newState: func() struct{} { return struct{}{} }}
	r.newFeeder = func(b sweep.Batch) func(struct{}, int, []uint16) error {
		finder := newKeyFinder(l, index, coders)
		return func(_ struct{}, position int, batch []uint16) error {
			return finder.find(b, position, batch, rows[position-held.from:])
		}
	}
	if _, _, err := r.read(l.m, "Link", plainTerms(l.keyTerms(false))); err != nil {
		return l.m.explain(err, l.keyTerms(false))
	}
	l.first, l.rows = held.from, rows
	return nil
}

// notHeld is the refusal to follow the link from a spread record that is elsewhere.
func (l *link) notHeld() error {
	return unsplittable("the records of %s are spread, so their links can be followed only inside a Total or a Tally of them all", l.from.Name)
}

// unmatched is the records whose key no far record has.
type unmatched struct {
	count int
	first string // describes the first, and its key
}

func (u unmatched) encode() []byte {
	e := new(point.Encoder)
	e.Count(u.count)
	e.Text(u.first)
	return e.Bytes
}

// unmatchedIn joins the answers of some parts.
func (m *Model) unmatchedIn(answers ...[]byte) (all unmatched, err error) {
	for _, answer := range answers {
		d := m.newDecoder(answer)
		all.count += int(d.Int())
		all.first = cmp.Or(all.first, d.Text())
		err = cmp.Or(err, m.decoded(d))
	}
	return all, err
}

// allUnmatched finds the unmatched records of a link that has been built, wherever they are.
func (l *link) allUnmatched() (unmatched, error) {
	if !l.m.isSpread(l.from) {
		return l.unmatchedHere(), nil
	}
	q := &Question{Records: l.from, Terms: l.keyTerms(false)}
	q.Gather = func() ([]byte, error) {
		if err := l.ensure(); err != nil {
			return nil, err
		}
		return l.unmatchedHere().encode(), nil
	}
	q.Merge = func(answers [][]byte) ([]byte, error) {
		all, err := l.m.unmatchedIn(answers...)
		return all.encode(), err
	}
	answer, err := l.m.ask(q)
	if err != nil {
		return unmatched{}, err
	}
	return l.m.unmatchedIn(answer)
}
