package structure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A slot is one occurrence of a field whose occurrences another field counts. Where it is absent,
// so is every field that lies inside it.
type slot struct {
	table, counter *Field
	number         int // from 1
	start          int
}

// addSlots notes the occurrences of a field that has depending_on.
func (s *Structure) addSlots(f *Field, section *Section) error {
	name, given := section.Lookup("depending_on")
	if !given {
		return nil
	}
	counter := s.Field(name)
	if counter == nil || !counter.Numeric || counter.Scale != 0 || counter.Last() >= f.Position {
		return section.errorf("depending_on", "depending_on is %s; it must name a whole number that comes earlier in the record", name)
	}
	for n := range f.Occurs {
		s.slots = append(s.slots, slot{table: f, counter: counter, number: n + 1, start: f.Position - 1 + n*f.Length})
	}
	return nil
}

// sortSlots puts the slots in the order of the record, each before those inside it.
func (s *Structure) sortSlots() {
	slices.SortStableFunc(s.slots, func(a, b slot) int {
		return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(b.table.Length, a.table.Length))
	})
}

// leaveOutSlots marks the slots that a record lacks. Where they take no room in the file, it moves
// what follows them to its position. It returns how far the size bytes of the file then reach.
func (s *Structure) leaveOutSlots(r *Record, size int) (reached int, err error) {
	shape := r.reshape()
	closedUp := s.Form == Variable || s.Form == Lines && size < s.RecordLength
	if closedUp && len(shape.buffer) == 0 {
		shape.buffer = append(shape.buffer, r.Bytes...)
		r.Bytes = shape.buffer
	}
	reached = size
	gap := span{}
	for _, slot := range s.slots {
		if slot.start < gap.end {
			continue
		}
		count, err := slot.count(r)
		if err != nil {
			return 0, err
		}
		if slot.number <= count {
			continue
		}
		gap = span{slot.start, slot.table.Last()}
		shape.absent = append(shape.absent, gap)
		if closedUp && reached >= gap.start {
			copy(r.Bytes[gap.end:], r.Bytes[gap.start:])
			reached += gap.end - gap.start
			if reached < s.RecordLength {
				copy(r.Bytes[reached:], s.blank[reached:])
			}
		}
	}
	return reached, nil
}

// count returns how many occurrences of the slot's field a record has.
func (s slot) count(r *Record) (int, error) {
	stored := s.counter.Stored(r, 1)
	count, ok := s.counter.Digits(stored)
	if !ok && !s.counter.IsUnfilled(stored) {
		v, err := s.counter.Get(r, 1)
		if err != nil {
			return 0, err
		}
		if count, ok = v.Decimal().Int64(); !ok {
			count = math.MaxInt64
		}
	}
	if count < 0 || count > int64(s.table.Occurs) {
		return 0, fmt.Errorf("%s: record %d: %s is %d, but %s occurs at most %d times; check that the layout is this record's",
			s.table.structure.Dataset, r.Number, s.counter.Name, count, s.table.Name, s.table.Occurs)
	}
	return int(count), nil
}
