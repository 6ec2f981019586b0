package records

import (
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Part is the records that one area holds.
type Part struct {
	Area    int // its number
	Count   int
	Fields  []*column.Column
	Widths  *column.Column // missing where a record was deleted
	Origins *Origins
}

// A Set is all the records of a dimension, as they stand. A record's position counts from 0 through the parts.
// It is safe for concurrent use, and good until the records change.
type Set struct {
	Dim   *point.Dim
	Parts []Part
}

// Len is one more than the last position.
func (s *Set) Len() (n int) {
	for i := range s.Parts {
		n += s.Parts[i].Count
	}
	return n
}

// At returns the record at a position.
func (s *Set) At(position int) point.Point {
	for i := range s.Parts {
		part := &s.Parts[i]
		if position < part.Count {
			return s.Dim.Record(part.Area, int64(position+1))
		}
		position -= part.Count
	}
	return point.Point{}
}

// Position returns a record's position, or -1 if it is not in the set.
func (s *Set) Position(record point.Point) int {
	area, number := record.Record()
	before := 0
	for i := range s.Parts {
		part := &s.Parts[i]
		if part.Area == area && number >= 1 && number <= int64(part.Count) {
			return before + int(number) - 1
		}
		before += part.Count
	}
	return -1
}

// Origin tells where a record came from.
func (s *Set) Origin(record point.Point) Origin {
	area, number := record.Record()
	for _, part := range s.Parts {
		if part.Area == area {
			return part.Origins.At(int(number) - 1)
		}
	}
	return Origin{}
}

// Describe names a record for a message, with its origin if that is known.
func (s *Set) Describe(record point.Point) string {
	if origin := s.Origin(record); origin.File != "" {
		return "the " + s.Dim.Name + " at " + origin.String()
	}
	return record.Brief()
}

// Scan lists the records in order, without those that were deleted. The engine reads such a list a batch of columns at a time.
func (s *Set) Scan() (*point.List, error) {
	var spans []point.Span
	for _, part := range s.Parts {
		next := 0
		upTo := func(end int) {
			if end > next {
				spans = append(spans, point.Span{Lo: s.Dim.Record(part.Area, int64(next+1)), Hi: s.Dim.Record(part.Area, int64(end)), IsRange: true})
			}
			next = end + 1
		}
		if err := part.Widths.EachMissing(upTo); err != nil {
			return nil, err
		}
		upTo(part.Count)
	}
	runs, err := point.NewRuns(spans)
	return point.Computed(runs), err
}
