package sql

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/store/point"
)

// parameters evaluates With:: tags.
func (c call) parameters(with []point.Point) ([]database.Value, error) {
	values := make([]database.Value, len(with))
	for i, tag := range with {
		p, err := c.Get(tag)
		if err != nil {
			return nil, err
		}
		var ok bool
		if values[i], ok = parameter(p.Content()); !ok {
			return nil, eval.Wrong(tag, p, "a single value")
		}
	}
	return values, nil
}

func parameter(p point.Point) (_ database.Value, ok bool) {
	if date, ok := p.Date(); ok {
		return dateParameter(date)
	}
	switch t := p.Type(); {
	case p.IsNone() || p.Kind() == point.None, p.IsSingle() && !t.IsNumber() && !t.IsName() && t.Rep() != point.RepText && p.Bare() == "None":
		return database.Value{}, true
	case !p.IsSingle() || p.IsList() || p.Expr() != nil:
		return database.Value{}, false
	case t == point.Logical:
		return database.LogicalValue(p.Bool()), true
	case t.IsIntegral():
		return database.IntValue(p.Int()), true
	case t == point.Real:
		return database.RealValue(p.Real()), true
	case t == point.Fixed:
		n, _ := p.Number()
		return database.Value{Kind: database.Decimal, Text: n.Rat().FloatString(n.Decimals)}, true
	case t == point.Binary:
		return database.Value{Kind: database.Blob, Text: p.Text()}, true
	}
	return database.TextValue(p.Plain()), true
}

func dateParameter(v chrono.Value) (_ database.Value, ok bool) {
	switch {
	case v.Kind == chrono.Time:
		seconds := int64(max(v.N, 0))
		return database.TextValue(fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)), true
	case v.IsNone():
		return database.Value{}, true
	case !v.InRange():
		return database.Value{}, false
	case v.Kind == chrono.Date:
		return database.Value{Kind: database.Date, Text: v.Civil().Format("yyyy-0m-0d")}, true
	case v.Kind.IsDay():
		return database.Value{Kind: database.Timestamp, Text: v.Civil().Format("yyyy-0m-0d 0h:0n:0s")}, true
	}
	year, part := v.YearPart()
	switch v.Kind {
	case chrono.Year:
		return database.IntValue(int64(year)), true
	case chrono.Quarter:
		return database.IntValue(int64(year*10 + part)), true
	}
	return database.IntValue(int64(year*100 + part)), true
}

var errNull = errors.New("the value is NULL; give DBVal a default in place of the dimension")

// natural puts a value on the built-in dimension that suits it.
func (c call) natural(column database.Column, v database.Value) (point.Point, error) {
	kind := v.Kind
	switch column.Kind { // SQLite holds these as text or numbers
	case database.Date, database.Timestamp, database.Time, database.Logical:
		kind = column.Kind
	}
	d := [...]*point.Dim{database.Null: c.Alpha, database.Integer: c.Int, database.Real: c.Num, database.Decimal: c.Num,
		database.Logical: c.Logical, database.Text: c.Alpha, database.Date: c.UDate, database.Timestamp: c.UDT,
		database.Time: c.UTime, database.Blob: c.UBLOB}[kind]
	if d == c.UDT || d == c.UDate {
		if t, _, ok := v.Moment(); ok && (d == c.UDT && t.Year() < 1980 || dayOf(t) <= calendar.UDateZero) {
			d = c.UCal
		}
	}
	return c.convert(d, v)
}

func dayOf(t time.Time) calendar.Day { return calendar.Date(t.Year(), int(t.Month()), t.Day()) }

// convert puts a value on a dimension.
func (c call) convert(d *point.Dim, v database.Value) (point.Point, error) {
	switch v.Kind {
	case database.Null:
		return nothing, errNull
	case database.Blob:
		if d.Type.IsText() {
			return d.Text(v.Text), nil
		}
		return c.Project(d, c.UBLOB.Text(v.Text))
	case database.Logical:
		if d.Type.IsNumber() {
			return d.FromNumber(point.IntNumber(v.Int()))
		}
		return c.Project(d, c.Bool(v.Int() > 0))
	case database.Integer:
		return c.fromNumber(d, c.Int.Int(v.Int()))
	case database.Real:
		p, err := c.Num.FromNumber(point.RealNumber(v.Real()))
		if err != nil {
			return nothing, err
		}
		return c.fromNumber(d, p)
	case database.Decimal:
		return c.fromDecimal(d, v.Text)
	}
	return c.fromText(d, v)
}

// fromNumber converts a point on Int or Num.
func (c call) fromNumber(d *point.Dim, p point.Point) (point.Point, error) {
	switch n, _ := p.Number(); {
	case d.Type == point.Logical:
		return d.Bool(n.Float() > 0), nil
	case d.Type.IsNumber():
		return d.FromNumber(n)
	case d.Type.IsText():
		return d.Text(p.Bare()), nil
	case d.Type.IsName():
		return d.Read(p.Bare())
	case d.Type.IsDate():
		if f := n.Float(); f != math.Trunc(f) || f < 0 || f > 1e14 {
			return nothing, eval.Want(p, "the digits of a date or time")
		}
		v, err := dateFromDigits(d.DateType(), int(n.Float()))
		return d.Date(v), err
	}
	return c.Project(d, p)
}

// fromDecimal rounds at most once, and keeps every digit for text.
func (c call) fromDecimal(d *point.Dim, digits string) (point.Point, error) {
	n, ok := point.ParseNumber(digits)
	switch {
	case !ok:
		return nothing, eval.Failf("cannot read %q as a number", digits)
	case d.Type.IsText() || d.Type.IsName():
		if strings.Contains(digits, ".") {
			digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
		}
		return d.Read(digits)
	case d.Type.IsNumber() && d.Type != point.Logical && d.Type != point.Real && !strings.ContainsAny(digits, "eE"):
		if exact, ok := new(big.Rat).SetString(strings.TrimSpace(digits)); ok {
			return d.FromRat(exact)
		}
	}
	return c.fromNumber(d, c.Num.Real(n.Float()))
}

// dateFromDigits reads yyyymmdd (and hhmmss after it), hhmmss, yyyynn, yyyyq or yyyy. Except as a time, 0 is none.
func dateFromDigits(t chrono.Type, n int) (chrono.Value, error) {
	clock := func(n int) (seconds float64, ok bool) {
		return float64(n/10000*3600 + n/100%100*60 + n%100), n < 240000 && n/100%100 < 60 && n%100 < 60
	}
	switch {
	case t.Kind == chrono.Time:
		if seconds, ok := clock(n); ok {
			return t.FromNumber(seconds)
		}
		return chrono.Value{}, eval.Failf("%d is not a time as hhmmss", n)
	case n == 0:
		return t.None(), nil
	case t.Kind == chrono.Year:
		return t.InYear(n, 1)
	case t.Kind == chrono.Quarter:
		return t.InYear(n/10, n%10)
	case !t.Kind.IsDay():
		return t.InYear(n/100, n%100)
	}
	day := n
	seconds, ok := 0.0, true
	if n >= 1e8 {
		day = n / 1e6
		seconds, ok = clock(n % 1e6)
	}
	if !ok || day < 1e7 || !calendar.Valid(day/10000, day/100%100, day%100) {
		return chrono.Value{}, eval.Failf("%d is not a date as yyyymmdd", n)
	}
	return t.At(chrono.Civil{Day: calendar.Date(day/10000, day/100%100, day%100), Seconds: seconds, Timed: n >= 1e8})
}

func (c call) fromText(d *point.Dim, v database.Value) (point.Point, error) {
	switch {
	case d.Has(point.Acceptor):
		return c.Accept(d, v.Text)
	case d.Type.IsText():
		return d.Text(v.Text), nil
	case d.Type.IsName():
		return d.Read(v.Text)
	case d.Type == point.Logical:
		if v.Text == "" || !strings.Contains("0nNfF1yYtT", v.Text[:1]) {
			return nothing, eval.Failf("cannot read %q as true or false", v.Text)
		}
		return d.Bool(strings.Contains("1yYtT", v.Text[:1])), nil
	case d.Type.IsNumber():
		return c.fromDecimal(d, v.Text)
	case !d.Type.IsDate():
		return c.Project(d, c.Alpha.Text(v.Text))
	}
	t, timed, ok := v.Moment()
	if !ok && (v.Kind == database.Date || v.Kind == database.Timestamp) { // as a literal, a year BC would count back from today
		return nothing, eval.Failf("%s is not a date from the year 1 to 9999", v.Text)
	} else if !ok {
		return d.Read(v.Text)
	}
	seconds := float64(t.Hour()*3600 + t.Minute()*60 + t.Second())
	if d.Type == point.UTime {
		return d.Real(seconds + float64(t.Nanosecond())/1e9), nil
	}
	date, err := d.DateType().At(chrono.Civil{Day: dayOf(t), Seconds: seconds, Timed: timed})
	return d.Date(date), err
}
