package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// ErrUnsplittable is wrapped by the reason why a question needs all its records in one run.
var ErrUnsplittable = errors.New("it cannot be split among workers")

func unsplittable(format string, args ...any) error {
	return eval.Fatalf("%w: %s", ErrUnsplittable, fmt.Sprintf(format, args...))
}

// isSpread reports whether the records of d are spread over machines.
func (m *Model) isSpread(d *point.Dim) bool {
	return slices.ContainsFunc(m.c.Areas.Tables(d), func(t *area.Table) bool { return t.Withheld != nil })
}

// listOf lists all the records of a set. It refuses those that are spread, as a sweep would take them for empty ones.
func (m *Model) listOf(set *records.Set) (*point.List, error) {
	if m.isSpread(set.Dim) {
		return nil, unsplittable("the records of %s are spread, so they cannot be read one by one here; leave %[1]s out of --split to load it whole", set.Dim.Name)
	}
	return set.Scan()
}
