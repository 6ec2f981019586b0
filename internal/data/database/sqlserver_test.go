package database

import (
	"slices"
	"testing"

	"github.com/golang-sql/civil"
)

func TestSQLServerGetsTypedDatesAndDecimals(t *testing.T) {
	s, err := newStatement(SQLServer, "select ?, ?, ?, ?", []Value{{Kind: Date, Text: "2020-03-05"},
		{Kind: Timestamp, Text: "2020-03-05 13:04:09"}, {Kind: Decimal, Text: "-1.150"}, TextValue("2020-03-05")})
	if err != nil {
		t.Fatal(err)
	}
	day := civil.Date{Year: 2020, Month: 3, Day: 5}
	want := []any{day, civil.DateTime{Date: day, Time: civil.Time{Hour: 13, Minute: 4, Second: 9}}, "-1.150", "2020-03-05"}
	if s.text != "select @p1, @p2, cast(@p3 as decimal(4,3)), @p4" || !slices.Equal(s.args, want) {
		t.Errorf("got %s with %#v", s.text, s.args)
	}
}
