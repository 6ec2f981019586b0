package mask

import (
	"testing"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

func TestDateMasks(t *testing.T) {
	day := calendar.Date(2020, 9, 5)
	afternoon := Date{Day: day, Seconds: 13*3600 + 4*60 + 9, Zone: -5 * 3600}
	for _, c := range []struct {
		mask string
		date Date
		want string
	}{
		{"d|dd|0d|0dd", afternoon, "5| 5|05|005"},
		{"m|0m|mmm|MMM|mmmm|MMMMM", afternoon, "9|09|Sep|SEP|September|SEPTEMBER"},
		{"w|ww|www|WWWW", afternoon, "6| 6|Sat|SATURDAY"},
		{"y yy yyy yyyyy", afternoon, "20 20 2020 02020"},
		{"j q k p", afternoon, "249 3 35 9"},
		{"k p", Date{Day: day, Week: 70, Period: 13}, "70 13"},
		{"H.mm a|HH:mm A|h:mmm|h--mm", afternoon, "1.04 pm|01:04 PM|13:Sep|13-- 9"},
		{"H a", Date{Day: day}, "12 am"},
		{"n N ss 0S z", afternoon, "4 4  9 09 -0500"},
		{"Z", Date{Zone: 19800}, "+0530"},
		{"d 0h:0n:0s", Date{Day: day, Seconds: 86399, Nanos: 6e8}, "6 00:00:00"},
		{"d 0s.f|fffffffffff", Date{Day: day, Seconds: 86399, Nanos: 68e7}, "5 59.6|68000000000"},
		{"h:0n H", Date{Seconds: 100 * 3600, Elapsed: true}, "100:00 4"},
		{`"day\n\"0;" d é Y;none`, afternoon, "day\n\"0; 5 é Y"},
		{"d mmm yyyy j", Date{Day: day + 14, Calendar: calendar.Hebrew}, "1 Tishri 5781 1"},
		{"yyyy-mmm-d", Date{Day: day, Calendar: calendar.ISO}, "2020-W36-6"},
	} {
		if got := ParseDate(c.mask).Format(c.date); got != c.want {
			t.Errorf("%s: got %q, want %q", c.mask, got, c.want)
		}
	}
	if got := ParseDate(`d";";no day; sorry`).None(); got != "no day; sorry" {
		t.Errorf("none is %q", got)
	}
}

func TestTelephoneMasks(t *testing.T) {
	work := Telephone{Kind: "Work", Country: "1", Area: "610", Number: "5550123", Extension: "12"}
	for _, c := range []struct {
		mask  string
		phone Telephone
		want  string
	}{
		{"t(aAa) NNN-nnnn x", work, "Work: (610) 555-0123 X12"},
		{`"tax" c/a/n.nn`, work, "tax 1/610/55501.23"},
		{"ta nnnnnnnnnx", Telephone{Country: "44", Area: "20", Number: "79460958", Foreign: true}, "+44 20 79460958"},
		{"a-nnn;nnn.nnnn", Telephone{Country: "1", Number: "5550123"}, "555.0123"},
		{"a-nnn;;none", Telephone{Country: "1", Number: "5550123"}, "-5550123"},
	} {
		if got := ParseTelephone(c.mask).Format(c.phone); got != c.want {
			t.Errorf("%s: got %q, want %q", c.mask, got, c.want)
		}
	}
	if got := ParseTelephone("a;n;*no phone*").None(); got != "*no phone*" {
		t.Errorf("none is %q", got)
	}
}
