package request

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/function"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A window is the rows, before and after each, whose values a function combines.
type window struct {
	source    expr.Slot
	group     []*key
	from, to  int // offsets from the row
	operation string
}

// The offsets that reach the ends of any group.
const (
	firstRow = math.MinInt32
	lastRow  = math.MaxInt32
)

// reportArguments has the fewest and the most arguments of each function of other rows or records.
var reportArguments = map[string][2]int{
	"PARTITION_AGGR": {5, 5}, "PARTITION_REF": {3, 3}, "PREVIOUS": {1, 2}, "INCREASE": {1, 2}, "PCT_INCREASE": {1, 2},
	"RUNNING_SUM": {3, 3}, "RUNNING_AVE": {3, 3}, "RUNNING_MIN": {3, 3}, "RUNNING_MAX": {3, 3},
	"STDDEV": {2, 2}, "CORRELATION": {2, 2},
}

// Call compiles a function that reads other rows, or the records of this one.
func (s *rowScope) Call(e *parse.Expr) (slot expr.Slot, ok bool, err error) {
	counts, known := reportArguments[e.Text]
	switch {
	case !known || s.item == nil:
		return slot, false, nil
	case len(e.Args) < counts[0] || len(e.Args) > counts[1]:
		return slot, true, fmt.Errorf("%s has %d arguments here; it is written %s", e.Text, len(e.Args), function.Lookup(e.Text)[0].Syntax)
	case e.Args[0].Op != parse.Name:
		return slot, true, fmt.Errorf("the first argument of %s must be a field", e.Text)
	case e.Text == "STDDEV" || e.Text == "CORRELATION":
		slot, err = s.statistic(e)
		return slot, true, err
	}
	w, err := s.windowOf(e)
	if err != nil {
		return slot, true, fmt.Errorf("%s: %w", e.Text, err)
	}
	format := w.source.Format
	if format.Summable() || w.operation == "CNT" {
		format = value.Format{}
	}
	slot = s.newSlot(format)
	s.self.prepare = append(s.self.prepare, func(cells []cell) {
		for group := range runs(heads(cells, s.grain), w.group) {
			w.fill(group, slot.Index)
			if strings.HasSuffix(e.Text, "INCREASE") {
				increases(group, w.source.Index, slot.Index, e.Text != "INCREASE")
			}
		}
	})
	return slot, true, nil
}

func (s *rowScope) statistic(e *parse.Expr) (expr.Slot, error) {
	field, err := s.view.Use(e.Args[0].Text)
	if err != nil {
		return expr.Slot{}, err
	}
	if s.Verb == "PRINT" && s.grain == nil {
		return expr.Slot{}, fmt.Errorf("%s needs SUM", e.Text)
	}
	prefix := e.Text
	sampling := parse.Upper(e.Args[1].Text)
	if e.Text == "STDDEV" {
		prefix = "STD" + sampling
		if sampling != "P" && sampling != "S" {
			return expr.Slot{}, errors.New("the second argument of STDDEV must be P or S")
		}
	}
	m, err := s.newMeasure(e.Pos, prefix, field, s.grain, nil)
	if err != nil {
		return expr.Slot{}, err
	}
	m.Format = value.Format{}
	if e.Text == "CORRELATION" {
		if m.other, err = s.view.Use(e.Args[1].Text); err == nil && !m.other.Format.IsNumber() {
			err = fmt.Errorf("CORRELATION needs numbers, but %s is %s", m.other.Name, m.other.Format.Noun())
		}
	}
	return m.Slot, err
}

func (s *rowScope) windowOf(e *parse.Expr) (w window, err error) {
	if w.source, err = s.Field(e.Args[0].Text); err != nil {
		return w, err
	}
	if w.source.Previous {
		return w, errors.New("it cannot read the field that it computes; LAST can")
	}
	words := make([]string, len(e.Args))
	for i, arg := range e.Args {
		words[i] = parse.Upper(arg.Text)
	}
	group := "PRESET"
	from := "-1"
	to := "-1"
	w.operation = "LST"
	switch operation, running := strings.CutPrefix(e.Text, "RUNNING_"); {
	case running:
		group, from = words[1], words[2]
		to, w.operation = "C", operation
	case e.Text == "PARTITION_AGGR":
		group, from = words[1], words[2]
		to, w.operation = words[3], words[4]
	case e.Text == "PARTITION_REF":
		group = words[1]
		from, to = words[2], words[2]
	case len(words) > 1:
		from, to = "-"+words[1], "-"+words[1]
	}
	if err := checkOperation(w.operation, w.source.Format); err != nil {
		return w, err
	}
	var groupErr, fromErr, toErr error
	w.group, groupErr = s.partition(group)
	w.from, fromErr = rowOffset(from)
	w.to, toErr = rowOffset(to)
	return w, cmp.Or(groupErr, fromErr, toErr)
}

// partition returns the sort fields whose groups a window stays in.
func (s *rowScope) partition(name string) ([]*key, error) {
	keys := s.keys
	if s.grain != nil {
		keys = s.grain.keys
	}
	if name == "PRESET" {
		name = cmp.Or(s.options.Partition, "PENULTIMATE")
	}
	switch name {
	case "TABLE":
		return nil, nil
	case "FIRST":
		return keys[:min(1, len(keys))], nil
	case "PENULTIMATE":
		return keys[:max(0, len(keys)-1)], nil
	}
	level, err := s.level(name)
	if err != nil {
		return nil, err
	}
	return s.keys[:level+1], nil
}

func rowOffset(word string) (int, error) {
	if offset, ok := map[string]int{"B": firstRow, "C": 0, "E": lastRow}[word]; ok {
		return offset, nil
	}
	n, err := strconv.ParseInt(word, 10, 32)
	if err != nil {
		return 0, fmt.Errorf("got %q, want a whole number of rows, or B, C or E", word)
	}
	return int(n), nil
}

// fill puts the window's value for each cell of a group into a slot.
func (w window) fill(group []cell, index int) {
	values := column(group, w.source.Index)
	running := w.from == firstRow && slices.Contains([]string{"SUM", "MIN", "MAX", "FST", "LST", "AVE", "CNT"}, w.operation)
	result, count := value.Missing(), 0 // a window that only grows is carried from row to row
	start, end := 0, 0
	for i, c := range group {
		from := min(max(0, i+w.from), len(values))
		to := max(from, min(len(values), i+w.to+1))
		switch {
		case running:
			added := present(values[end:to])
			count += len(added)
			operation := w.operation
			if operation == "AVE" || operation == "CNT" {
				operation = "SUM"
			}
			if w.operation != "CNT" {
				result = aggregate(operation, append([]value.Value{result}, added...))
			}
		case i == 0 || from != start || to != end:
			result = aggregate(w.operation, values[from:to])
		}
		start, end = from, to
		c[index] = result
		switch {
		case running && w.operation == "CNT":
			c[index] = value.Int(count)
		case running && w.operation == "AVE" && count > 0:
			c[index] = result.Mean(int64(count))
		}
	}
}

// increases turns the earlier value in each cell into the change from it, or with relative into that as a fraction.
func increases(group []cell, source, index int, relative bool) {
	for _, c := range group {
		now, earlier := c[source], c[index]
		switch {
		case now.IsMissing() || earlier.IsMissing() || now.IsText() || relative && earlier.Float() == 0:
			c[index] = value.Missing()
		case relative:
			c[index] = value.Real((now.Float() - earlier.Float()) / earlier.Float())
		default:
			c[index] = now.Add(earlier.Negate())
		}
	}
}
