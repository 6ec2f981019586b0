package layout

import (
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

func TestStoredFormVersion1(t *testing.T) {
	s := point.NewSpace()
	want, err := (&Table{Name: "Stock", Separator: ";", Macro: "Keep", Header: 2, Comment: "#", Prefix: "s", Dims: []*point.Dim{s.Int},
		Columns: []*Column{
			{Name: "sCount", Dim: s.Int, Second: s.Alpha, Default: s.Int.Int(3), Scale: s.Num.Real(0.5), Mask: 5, Trim: true,
				Substitutions: []Substitution{{New: 1, Old: -2}, {Old: 9, Unreadable: true}}},
			{Name: "sDay", Dim: s.UDate, Format: "YYMMDD", Link: NoPrefix, Description: "Counted on"},
		}}).encode()
	if err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile("testdata/table-1.bin")
	if err != nil {
		t.Fatal(err)
	}
	stored, err := decode(s, data)
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := stored.encode(); string(got) != string(want) || stored.Columns[0].Substitutions[0].Old != -2 {
		t.Errorf("got %+v", stored)
	}
	for size := range data {
		if _, err := decode(s, data[:size]); err == nil {
			t.Errorf("the first %d bytes are taken for a table", size)
		}
	}
}

func TestProgressBar(t *testing.T) {
	for _, test := range []struct {
		terminal bool
		age      time.Duration
		shown    bool
	}{{true, time.Minute, true}, {true, -time.Minute, false}, {false, time.Minute, false}} {
		var screen strings.Builder
		m := NewMeter(eval.New(eval.Config{Stderr: &screen, Terminal: test.terminal}), "big.csv", 10)
		m.started = m.started.Add(-test.age)
		if _, err := io.ReadAll(m.Watch(strings.NewReader("12345"))); err != nil {
			t.Fatal(err)
		}
		m.Show()
		m.Hide()
		if got := screen.String(); strings.Contains(got, "big.csv  50%") != test.shown || !test.shown && got != "" {
			t.Errorf("%+v: the screen has %q", test, got)
		}
	}
}

// FuzzField checks that no field makes a column of any built-in dimension panic, and that the short
// ways of reading agree with the long one.
func FuzzField(f *testing.F) {
	for i, text := range []string{"12", "-12.5", "0.125", "922337203685477580", "($1,200.50)", "3..7", "2020-03-15 14:30", "031520", "Mar-20", "1e3", "989-9905", `a\tb`, "41,2"} {
		f.Add(text, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, format uint8) {
		c := eval.New(eval.Config{})
		for _, d := range c.Dims() {
			col := &Column{Dim: d, Format: Formats()[int(format)%len(Formats())]}
			if format > 127 {
				col.Scale = c.Num.Real(0.5)
				col.Decimals = 2
				col.FixedLength = 3
				col.Prefix = "1"
			}
			if !col.pure() {
				continue
			}
			field := &Field{Column: col, c: c, escapes: true}
			want, wantErr := field.Read(text)
			got, err := field.readBytes([]byte(text))
			if (err == nil) != (wantErr == nil) || err == nil && (got.Dim() != d || got.Full() != want.Full() || got.Int() != want.Int()) {
				t.Errorf("%s: got %v, %v; want %v, %v", d.Name, got, err, want, wantErr)
			}
		}
	})
}
