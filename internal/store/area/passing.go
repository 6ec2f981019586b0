package area

import "github.com/v4lang/v4lang/internal/store/point"

// passing is a record that is not stored: the latest row of a file that is being read as a list.
// Its point is in area 0, which holds no other.
type passing struct {
	key   point.Point
	table *Table // of one row
}

// Pass makes the values the record of a point on the AggRef dimension d, until the next call for d.
func (s *Set) Pass(d *point.Dim, number int64, values []point.Point) (key point.Point, err error) {
	p := s.passing[d]
	if p == nil {
		if s.passing == nil {
			s.passing = map[*point.Dim]*passing{}
		}
		p = new(passing)
		s.passing[d] = p
	}
	if p.table == nil || number%1024 == 0 { // a column keeps the texts that it has held
		p.table = newTable(&Area{set: s, Name: "the file being read", Kind: Aggregate}, d)
	}
	p.key = d.Record(0, number)
	return p.key, p.table.Put(d.Record(0, 1), values, true)
}

// passed returns the table of a key's passing record, or nil.
func (s *Set) passed(key point.Point) *Table {
	if len(s.passing) == 0 {
		return nil
	}
	if p := s.passing[key.Dim()]; p != nil && point.Equal(p.key, key) {
		return p.table
	}
	return nil
}
