package workbench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/point"
)

// suggestViews makes views of some records for a program that has no Show: its figures by a few axes, by date, and a list.
func (s *session) suggestViews(d *description, k *model.Kind) ([]view, error) {
	const mostAxes = 3
	records := k.Dim.Name
	names, sources := suggestColumns(d, records)
	var views []view
	add := func(axis, more string) {
		command := fmt.Sprintf("Show %s By %s%s", strings.Join(sources, " "), axis, more)
		views = append(views, view{strings.Join(names, ", ") + " by " + show.Label(axis), command})
	}
	hasAxis := func(name string) bool {
		return slices.ContainsFunc(d.Axes, func(a axis) bool { return a.Name == name && slices.Contains(a.Records, records) })
	}
	for _, f := range k.Fields {
		if len(views) == mostAxes || f.Stored == nil || typeName(f.Stored.Dim.Type) != "text" || !hasAxis(f.Name.Name()) {
			continue
		}
		few, err := s.hasFewValues(k, f)
		if err != nil {
			return nil, err
		}
		if few {
			add(f.Name.Name(), "")
		}
	}
	if hasAxis("UMonth") {
		add("UMonth", " Chart Line")
	}
	return append(views, s.listOf(k)), nil
}

// listOf is the view that lists some records, or their top ones if a table could not hold them all.
func (s *session) listOf(k *model.Kind) view {
	records := k.Dim.Name
	if s.c.Areas.Records(k.Dim).Len()*len(k.Fields) > s.mostCells {
		return view{records + ", the top 1,000", "Show " + records + " Top 1000"}
	}
	return view{records, "Show " + records}
}

// suggestColumns picks the first measures, or else the records' count and their first fields that are amounts.
func suggestColumns(d *description, records string) (names, sources []string) {
	const most = 4
	pick := func(wanted func(measure) bool) {
		for _, m := range d.Measures {
			if len(names) < most && wanted(m) {
				names, sources = append(names, m.Name), append(sources, m.Source)
			}
		}
	}
	pick(func(m measure) bool { return m.Kind == "measure" })
	if names == nil {
		pick(func(m measure) bool { return m.Kind == "field" && m.Records == records && isAmount(m.Name) })
		pick(func(m measure) bool { return m.Kind == "count" && m.Records == records })
	}
	return names, sources
}

// isAmount guesses from a number's name whether its sum means something.
func isAmount(name string) bool {
	endings := strings.Fields("Id ID No Number Code Key Zip Year Month Day Price Rate Percent")
	return !slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(name, ending) })
}

// hasFewValues judges by the first records whether a field makes a table that can be read at a glance.
func (s *session) hasFewValues(k *model.Kind, f *model.Field) (bool, error) {
	const sample, few = 2000, 40
	set, term := s.c.Areas.Records(k.Dim), s.m.Field(k.Dim, f.Name)
	seen := map[point.Key]bool{}
	defer s.c.Pop(s.c.Push())
	for i := 0; i < min(set.Len(), sample) && len(seen) <= few; i++ {
		s.c.Set(set.At(i))
		p, _, err := s.c.TryEval(term)
		if err != nil {
			return false, err
		}
		seen[p.Key()] = true
	}
	return len(seen) <= few && len(seen) < set.Len(), nil
}
