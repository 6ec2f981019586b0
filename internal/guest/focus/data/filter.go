package data

import (
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
)

// A filter is a named set of tests that SET FILTER turns on for every request on a file.
type filter struct {
	parse.Filter
	file string
	on   bool
}

// DeclareFilters checks the filters of a FILTER FILE, and keeps them turned off.
func (c *Catalog) DeclareFilters(d *parse.FilterFile) error {
	file := Base(d.File)
	if !d.Add {
		delete(c.filterFields, file)
	}
	c.filters = slices.DeleteFunc(c.filters, func(old *filter) bool {
		return old.file == file && (!d.Add || slices.ContainsFunc(d.Filters, func(f parse.Filter) bool { return f.Name == old.Name }))
	})
	c.filterFields[file] = append(c.filterFields[file], d.Fields...)
	v, err := c.open(d.File, true)
	if err != nil {
		return err
	}
	for _, f := range d.Filters {
		if err := v.whereAll(f.Where); err != nil {
			return err
		}
		c.filters = append(c.filters, &filter{Filter: f, file: file})
	}
	return nil
}

// SetFilters turns filters on or off.
func (c *Catalog) SetFilters(s *parse.SetFilter) error {
	for _, name := range s.Names {
		found := name == "*"
		for _, f := range c.filters {
			if (name == "*" || name == f.Name) && (s.File == "*" || Base(s.File) == f.file) {
				f.on, found = s.On, true
			}
		}
		if !found {
			return fmt.Errorf("%s has no filter %s; declare it with FILTER FILE", s.File, name)
		}
	}
	return nil
}

func (v *View) applyFilters() error {
	for _, f := range v.catalog.filters {
		if f.on && f.file == v.name {
			if err := v.whereAll(f.Where); err != nil {
				return err
			}
		}
	}
	return nil
}

func (v *View) whereAll(tests []*parse.Expr) error {
	for _, e := range tests {
		if err := v.Where(e); err != nil {
			return err
		}
	}
	return nil
}
