package focus

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/request"
)

// match runs MATCH FILE. Each result is held by a request on it, so that it may have any format.
func (s *session) match(m *parse.Match) error {
	var old data.Side
	for i, part := range m.Parts {
		side, err := s.matchSide(part.Request)
		if err != nil {
			return part.Wrap(err)
		}
		if i == 0 {
			old = side
			continue
		}
		if old, err = s.catalog.MatchSides(old, side, part.Keep); err != nil {
			return part.Wrap(err)
		}
		if part.Hold == nil && i < len(m.Parts)-1 {
			continue
		}
		if err := s.holdMatch(old.Table, cmp.Or(part.Hold, &parse.Output{Pos: m.Pos, Verb: "HOLD", Name: "HOLD"})); err != nil {
			return err
		}
	}
	return nil
}

// matchSide runs one request of a MATCH. Its sort fields are always columns, and AS always renames.
func (s *session) matchSide(r *parse.Request) (side data.Side, err error) {
	defer s.keepSettings()()
	if r.Output != nil || r.Across != nil || slices.ContainsFunc(r.Sorts, func(sort parse.Sort) bool { return sort.Total }) {
		return side, errors.New("a request in MATCH cannot have ACROSS, BY TOTAL or ON TABLE HOLD; write AFTER MATCH HOLD")
	}
	if err := s.apply(r.Settings); err != nil {
		return side, err
	}
	for i := range r.Sorts {
		r.Sorts[i].NoPrint = false
		side.Descending = append(side.Descending, r.Sorts[i].Highest)
	}
	result, err := request.Run(s.run, s.catalog, r, s.look.Options)
	if err != nil {
		return side, err
	}
	side.Table, side.Summed = result.Table(true), r.Verb != "PRINT"
	return side, nil
}

func (s *session) holdMatch(t *data.Table, o *parse.Output) error {
	const name = "*MATCH" // no procedure can write this name
	s.catalog.Hold(name, t)
	defer s.catalog.Forget(name)
	r := &parse.Request{Pos: o.Pos, File: name, Verb: "PRINT", RecordLimit: -1, ReadLimit: -1, Output: o}
	for i := range t.Fields {
		r.Items = append(r.Items, parse.Item{Column: parse.Column{Pos: o.Pos, Field: fmt.Sprintf("E%02d", i+1)}})
	}
	return s.request(r)
}
