package data

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// findColumns notes which of some titled columns each field is read from: the one with its alias, name or title.
// A field that is wanted must have one.
func (r *reader) findColumns(titles []string, aliasFirst bool) error {
	r.places = make([]int, len(r.fields))
	taken := make([]bool, len(titles))
	for i := range r.fields {
		r.places[i] = -1
	}
	for pass := range 3 {
		for i, f := range r.fields {
			names := [3]string{f.Name, f.column, f.Title}
			if aliasFirst {
				names = [3]string{f.column, f.Name}
			}
			for at, title := range titles {
				if r.places[i] < 0 && (aliasFirst || !taken[at]) && names[pass] != "" && bare(title) == bare(names[pass]) {
					r.places[i], taken[at] = at, true
				}
			}
		}
	}
	for _, i := range r.wanted {
		if r.places[i] < 0 {
			return fmt.Errorf("no column is named for the field %s", r.fields[i].Name)
		}
	}
	return nil
}

// takeTitles reads the first line of an export. A hierarchy needs the keys above the wanted fields, and takes whatever else there is.
func (r *reader) takeTitles(fields [][]byte) error {
	var titles []string
	for _, field := range fields {
		titles = append(titles, string(field))
	}
	if len(r.segments) == 1 {
		return r.findColumns(titles, false)
	}
	for _, i := range slices.Clone(r.wanted) {
		for s := r.fields[i].segment; s != nil; s = s.Parent {
			for key := s.first; key < min(s.first+s.Keys, s.end) && len(s.Children) > 0; key++ {
				r.wanted = append(r.wanted, key)
			}
		}
	}
	err := r.findColumns(titles, false)
	r.wanted = nil
	for i, at := range r.places {
		if at >= 0 && r.fields[i].fault == nil {
			r.wanted = append(r.wanted, i)
		}
	}
	return err
}

// fromForeign reads the dates and numbers that a database writes, and WebFOCUS does not: 2024-05-01 and 1e+06.
func (r *reader) fromForeign(f *storedField, text string) (value.Value, bool) {
	usage := f.Format
	if usage.Summable() {
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || !strings.ContainsAny(text, "eE") {
			return value.Value{}, false
		}
		v, err := usage.FitNumber(value.Real(x))
		return v, err == nil
	}
	if usage.IsText() && !usage.IsLegacy() {
		return value.Value{}, false
	}
	t, _, ok := database.TextValue(text).Moment()
	switch {
	case !ok:
		return value.Value{}, false
	case usage.Kind == value.DateTime:
		return value.MomentOf(t).Value(), true
	}
	return usage.FromCivil(value.CivilOf(value.MomentOf(t).Day())), true
}
