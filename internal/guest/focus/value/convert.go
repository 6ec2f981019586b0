package value

import (
	"fmt"
	"math"
	"strings"
)

// maxPacked is the number of digits that a packed decimal holds.
const maxPacked = 31

// A Converter assigns one value. It fails only if the value is too large for the format.
type Converter func(Value) (Value, error)

func unchanged(v Value) (Value, error) { return v, nil }

// Converter returns the function that assigns values of one format to a field of
// another, or an error if the two do not go together. A missing value must not be given to it.
func (s *Settings) Converter(from, to Format) (Converter, error) {
	dated := from.Kind == Date || from.Kind == DateTime
	switch {
	case from.Kind == DateTime && to.Kind == DateTime, from.Kind == Date && to.Kind == Date && from.SameUnit(to):
		return unchanged, nil
	case dated && (to.date != nil || to.time != nil), from.IsLegacy() && (to.Kind == Date || to.Kind == DateTime):
		return func(v Value) (Value, error) {
			if c, ok := s.Civil(v, from); ok {
				return to.FromCivil(c), nil
			}
			return to.Zero(), nil
		}, nil
	case from.IsText() && (to.Kind == Date || to.Kind == DateTime):
		if from.Window != (Window{}) {
			to.Window = from.Window
		}
		return func(v Value) (Value, error) {
			date, _ := s.Literal(v.Trimmed(), to)
			return date, nil
		}, nil
	case from.IsText() && to.IsText():
		return func(v Value) (Value, error) { return to.FitText(v), nil }, nil
	case (from.IsNumber() || from.Kind == Date) && (to.IsNumber() || to.Kind == Date):
		return to.FitNumber, nil
	}
	return nil, fmt.Errorf("got %s, want %s for the format %s", from.Noun(), to.Noun(), to)
}

// Convert assigns one value. A missing value stays so.
func (s *Settings) Convert(v Value, from, to Format) (Value, error) {
	convert, err := s.Converter(from, to)
	if err != nil || v.IsMissing() {
		return v, err
	}
	return convert(v)
}

// Literal reads a constant for a date or date-time format. Blanks, or zeros
// where they are no year, are no date. Invalid text gives no date and false.
func (s *Settings) Literal(text string, f Format) (Value, bool) {
	if f.Kind == DateTime {
		m, ok := s.ParseMoment(text, f.Window)
		return m.Value(), ok || strings.Trim(text, "0 ") == ""
	}
	if c, ok := s.ParseDate(text, f); ok && (f.isShortYear() || strings.Trim(text, "0 ") != "") {
		return f.FromCivil(c), true
	}
	return f.Zero(), strings.Trim(text, "0 ") == ""
}

// FitText assigns text to a text format.
func (f Format) FitText(v Value) Value {
	if f.Kind == Alpha || f.Width > 0 && v.Len() > f.Width {
		return Padded(v.s, f.Width)
	}
	return v
}

// FitNumber assigns a number to a numeric format, or to a date format as an offset.
func (f Format) FitNumber(v Value) (Value, error) {
	fitted, ok := v, true
	switch f.Kind {
	case Integer, Date:
		var n int64
		n, ok = v.truncate()
		fitted = Int(n)
	case Packed:
		fitted, ok = f.pack(v)
	case Single:
		fitted = Real(float64(float32(v.Float())))
	case Double:
		if f.Width > 0 {
			fitted = Real(v.Float())
		}
	}
	if !ok || fitted.IsReal() && math.IsInf(fitted.Float(), 0) {
		return Value{}, fmt.Errorf("the number %g is too large for the format %s", v.Float(), f)
	}
	return fitted, nil
}

// pack rounds v to the format's decimals. Where it can it keeps exactly that
// many, so that the values of one field add and compare as integers.
func (f Format) pack(v Value) (Value, bool) {
	if v.tag == exact && int(v.places) == f.Decimals {
		return v, true
	}
	d := v.Decimal().Round(f.Decimals)
	if n, ok := d.Shift(f.Decimals).Int64(); ok && f.Decimals <= maxPlaces {
		return Value{n: n, places: uint8(f.Decimals)}, true
	}
	whole, _ := d.Digits()
	return Exact(d), len(whole)+f.Decimals <= maxPacked
}
