package layout

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/store/point"
)

// date reads a field on a dimension of dates or times. Unlike a literal, it is never relative to
// today and takes no steps: "+1" in a column of dates is bad data.
func (f *Field) date(d *point.Dim, text string) (point.Point, error) {
	t := d.DateReader()
	var v chrono.Value
	var err error
	switch {
	case strings.EqualFold(text, "none"):
		v = t.None()
	case f.Format == "Internal":
		v, err = f.internalDate(t, text)
	case t.Kind.IsDay():
		v, err = f.day(t, text)
	case t.Kind == chrono.Month:
		v, err = f.month(t, text)
	default:
		v, err = parseDate(t, text)
	}
	if err != nil {
		if why := err.Error(); strings.HasPrefix(why, "got ") {
			return point.Point{}, fmt.Errorf("cannot read %s as a value of %s: %s", source.Quote(text), d.Name, why)
		}
		return point.Point{}, unreadable(d, text, strings.TrimPrefix(err.Error(), "want "))
	}
	return d.Date(v), nil
}

func parseDate(t chrono.Type, text string) (chrono.Value, error) {
	if text[0] == '#' || strings.HasPrefix(strings.ToLower(text), "current") {
		return chrono.Value{}, fmt.Errorf("a %v as it is written", t.Kind)
	}
	span, err := t.Parse(text)
	return span.Value, err
}

func (f *Field) internalDate(t chrono.Type, text string) (chrono.Value, error) {
	const firstYear, usualPeriods = 1850, 13
	n, ok := point.ParseNumber(text)
	if !ok {
		return chrono.Value{}, fmt.Errorf("the number of a %v", t.Kind)
	}
	base := 0
	if t.Kind == chrono.Period && f.BaseYear != 0 {
		base = (f.BaseYear - firstYear) * cmp.Or(t.Periods, usualPeriods)
	}
	return t.FromNumber(n.Float() + float64(base))
}

func (f *Field) day(t chrono.Type, text string) (chrono.Value, error) {
	order, formatted := map[string]calendar.Order{
		"YYMMDD": calendar.YMD, "MMDDYY": calendar.MDY, "DDMMYY": calendar.DMY, "DDMMMYY": calendar.DMY}[f.Format]
	// A literal may fall back on another order, but a column is read one way throughout.
	if len(t.Orders) == 0 {
		t.Orders = t.Locale.Orders[:1]
	}
	if _, digits, _ := calendar.CutNumber(text); !formatted && (digits == 5 || digits == 6) {
		order, formatted = t.Orders[0], true
	}
	if formatted {
		t.Orders, text = []calendar.Order{order}, separateDate(text, order)
	}
	_, rest, ok := calendar.ScanDate(text, t.System)
	if !ok || rest != "" && (t.Kind == chrono.Date || !strings.Contains(" Tt:", rest[:1])) {
		return chrono.Value{}, fmt.Errorf("a date such as 2020-03-15, or one in the order of the column's Format or the dimension's YMDOrder")
	}
	return parseDate(t, text)
}

// separateDate puts dashes between the parts of 031520 or 15Mar2020, so that they are read in the
// given order and no other.
func separateDate(text string, order calendar.Order) string {
	_, count, rest := calendar.CutNumber(text)
	digits := text[:count]
	if month, year := calendar.CutWord(rest); count <= 2 && month != "" && year != "" && allDigits(year[:1]) {
		return digits + "-" + month + "-" + year
	}
	if count == 5 || count == 7 && order != calendar.YMD {
		digits = "0" + digits // a number loses its leading zero
	}
	switch n := len(digits); {
	case n != 6 && n != 8:
		return text
	case order == calendar.YMD:
		return digits[:n-4] + "-" + digits[n-4:n-2] + "-" + digits[n-2:] + rest
	}
	return digits[:2] + "-" + digits[2:4] + "-" + digits[4:] + rest
}

func (f *Field) month(t chrono.Type, text string) (chrono.Value, error) {
	if f.Format == "YYMM" || f.Format == "MMYY" {
		t.MMYY = f.Format == "MMYY"
	}
	year, digits, rest := calendar.CutNumber(text)
	if rest, separated := calendar.CutSeparator(rest); separated && digits > 0 && (f.Format == "YYMM" || digits == 4) {
		if month, err := strconv.ParseUint(rest, 10, 8); err == nil {
			return t.Make(float64(year), float64(month))
		}
	}
	return parseDate(t, text)
}
