package layout

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Column describes one field of a row. The fields are named after the options of the Column command.
type Column struct {
	Name   string // with the table's prefix and suffix
	Dim    *point.Dim
	Second *point.Dim

	Start, End, Width int // from 1; 0 if not given
	Ignore            bool
	Skip              int

	Trim                 bool
	Before, After        string
	Prefix, Suffix       string
	Uppercase, Lowercase bool
	Acceptor             point.Point
	Format               string // one of Formats, or ""
	Decimals             int
	HasDecimals          bool
	Offset, Scale        point.Point
	Substitutions        []Substitution
	FixedLength          int
	UOM                  string
	BaseYear             int

	Default, Error, Missing point.Point
	Point, Expression       point.Point
	AggKey                  bool
	Mask                    uint32 // a bit for each group; 0 for all
	Link                    Link
	Description             string
	Quoted                  bool
}

// Substitution replaces one integer with another, or makes it unreadable.
type Substitution struct {
	New, Old   int64
	Unreadable bool
}

// Link says whether a column names the table that reads its row.
type Link string

// The links, as Table(… Link?) gives them.
const (
	WithPrefix Link = "Prefix" // the table's name is the column's and then the field
	NoPrefix   Link = "NoPrefix"
)

// Formats lists the words of the Format option.
func Formats() []string {
	return []string{"Default", "Internal", "Money", "Hexadecimal", "Hex4", "YYMMDD", "MMDDYY", "DDMMYY", "DDMMMYY", "YYMM", "MMYY", "MMM"}
}

// MaxGroup is the last of the Mask groups.
const MaxGroup = 32

// AddGroup puts the column in a Mask group.
func (col *Column) AddGroup(group int64) error {
	if group < 1 || group > MaxGroup {
		return fmt.Errorf("a Mask group is from 1 to %d, not %d", MaxGroup, group)
	}
	col.Mask |= 1 << (group - 1)
	return nil
}

// Dropped reports whether the column takes its fields and has no value.
func (col *Column) Dropped() bool { return col.Ignore || col.Skip > 0 }

// Computed reports whether the column's value is not its field's.
func (col *Column) Computed() bool { return col.Point.Valid() || col.Expression.Valid() }

// Check tells what is wrong with the column's options.
func (col *Column) Check() error {
	t := col.Dim.Type
	var err error
	switch {
	case col.End > 0 && col.Width > 0:
		err = errors.New("give End or Width, not both")
	case col.Before != "" && col.After != "":
		err = errors.New("give Before or After, not both")
	case col.Point.Valid() && col.Expression.Valid():
		err = errors.New("give Point or Expression, not both")
	case max(col.Start, col.End, col.Width, col.Skip) > limits.Line:
		err = errors.New("a position or count is past the " + limits.LineSize + " that a record holds")
	case col.Decimals > 18:
		err = errors.New("a number has at most 18 Decimals")
	case t == point.Fixed && col.HasDecimals && col.Decimals != col.Dim.Decimals:
		err = fmt.Errorf("it has Decimals %d, but %s keeps %d", col.Decimals, col.Dim.Name, col.Dim.Decimals)
	case col.FixedLength > 0 && col.FixedLength != col.Width && !col.holds(func(t point.Type) bool { return t.Rep() == point.RepText }):
		err = errors.New("FixedLength is for text and Binary only")
	case len(col.Substitutions) > 0 && !col.holds(isInteger):
		err = errors.New("a Substitution is for integers only")
	case (col.Offset.Valid() || col.Scale.Valid()) && !col.holds(isNumber):
		err = errors.New("an Offset or Scale is for numbers only")
	default:
		err = errors.Join(col.checkType("Default", col.Default), col.checkType("Error", col.Error))
	}
	if err != nil {
		return fmt.Errorf("in the column %s: %w", col.Name, err)
	}
	return nil
}

func (col *Column) holds(test func(point.Type) bool) bool {
	return test(col.Dim.Type) || col.Second != nil && test(col.Second.Type)
}

func (col *Column) checkType(option string, p point.Point) error {
	if !p.Valid() || p.IsLive() || p.IsSpecial() || p.IsNone() || col.dimOf(p) != nil {
		return nil
	}
	hint := ""
	switch t := col.Dim.Type; {
	case t == point.Real && p.Type().IsNumber():
		hint = "; write a real with a point, as in 0.0"
	case p.Type() == point.Delta:
		hint = fmt.Sprintf("; write %s:%d", col.Dim.Name, p.Int())
	case p.IsSingle():
		hint = fmt.Sprintf("; write %s: before the value", col.Dim.Name)
	}
	return fmt.Errorf("the %s %s is not of the type of %s, %s%s", option, p.Brief(), col.Dim.Name, col.Dim.Type, hint)
}

// dimOf returns the column's dimension that has p's type, or nil.
func (col *Column) dimOf(p point.Point) *point.Dim {
	dims := []*point.Dim{col.Dim, col.Second}
	if i := slices.IndexFunc(dims, func(d *point.Dim) bool { return d != nil && sameType(d.Type, p.Type()) }); i >= 0 {
		return dims[i]
	}
	return nil
}

func sameType(a, b point.Type) bool {
	return a == b || a.IsInteger() && b.IsInteger() || a.IsText() && b.IsText() || a.IsName() && b.IsName()
}

// own moves a point onto the column's dimension if it is of that type, or is a number as the column is.
func (col *Column) own(p point.Point) (point.Point, error) {
	d := col.dimOf(p)
	if d == nil && isNumber(p.Type()) && isNumber(col.Dim.Type) {
		d = col.Dim
	}
	switch {
	case d == nil || d == p.Dim() || p.IsLive() || p.IsNone():
		return p, nil
	case p.IsSpecial():
		return d.Special(p.Kind()), nil
	}
	return d.Convert(p)
}

// BareName is the column's name without its table's prefix and suffix.
func (t *Table) BareName(col *Column) string {
	return strings.TrimSuffix(strings.TrimPrefix(col.Name, t.Prefix), t.Suffix)
}

func isInteger(t point.Type) bool { return t.IsInteger() || t == point.Delta }

func isNumber(t point.Type) bool { return t.IsNumber() && t != point.Logical }
