package source

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

func loadStructure(t testing.TB, definition, data string) (*Data, error) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{"t.str": strings.ReplaceAll(definition, ";", "\n"), "t.dat": data} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	d := &Data{}
	if err := d.AddStructure(&sandbox.Guard{}, "t.str"); err != nil {
		return nil, err
	}
	return d, d.Judge()
}

func TestStructure(t *testing.T) {
	d, err := loadStructure(t,
		"[[field]];name='HOME_PHONE';length=3;"+
			"[[field]];name='netPAY';type='C3';length=2;semantics='NUM:2';"+
			"[[field]];name='QTY';type='IN';length=1;occurs=2;"+
			"[[field]];name='TOWN';type='EB';length=2;"+
			"[[field]];name='SEEN';type='DS';"+
			"[[field]];name='RAW';type='UN';length=1;"+
			"[[field]];name='LONG';type='ZN';length=18;semantics='NUM:2';"+
			"[[field]];name='LONGER';type='ZN';length=22;semantics='NUM:2'",
		"123\x10\x0D\x01\xFF\xC1\x51\x00\xd6\x63\x77\x19\xba\x98\x00\x1F123456789012345678"+"1234567890123456789012"+
			"   \x00\x5C\x00\x00\x40\x40\x00\x00\x00\x00\x00\x00\x00\x00\x00")
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	if err := d.WriteCSV(&got); err != nil {
		t.Fatal(err)
	}
	for _, c := range d.Columns {
		fmt.Fprint(&got, c.Type, ";")
	}
	want := `HomePhone,NetPAY,Qty1,Qty2,Town,Seen,Raw,Long,Longer
123,-1,1,-1,Aé,1995-02-07T13:45:00,1F,1234567890123456.78,12345678901234567890.12
,0.05,0,0,,,00,0.00,0.00
text;real;integer;integer;text;date and time;text;text;text;`
	if got.String() != want || len(d.Warnings) != 3 {
		t.Errorf("got\n%s\nand the warnings %v; want\n%s", &got, d.Warnings, want)
	}
}

func TestStructureWithBadBytes(t *testing.T) {
	_, err := loadStructure(t, "[[field]];name='N';type='C3';length=1", "\x1C\xAB")
	if want := "t.dat: record 2, field N: the bytes AB"; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestStructureOfLines(t *testing.T) {
	const definition = `terminator="\n";[[field]];name='N';type='ZN';length=1`
	if d, err := loadStructure(t, definition, "1\r\n\r\n2\r\n  \r\n"); err != nil || d.Rows() != 2 {
		t.Errorf("empty lines: got %v, %v; want two rows", d, err)
	}
	if _, err := loadStructure(t, definition, "1\r2\r"); err == nil || !strings.Contains(err.Error(), "CR alone") {
		t.Errorf("got %v, want an error about the line ends", err)
	}
}

func BenchmarkStructure(b *testing.B) {
	const definition = "[[field]];name='ID';type='EB';length=4;[[field]];name='N';type='IN';length=2;[[field]];name='PAY';type='C3';length=4;semantics='NUM:2'"
	for b.Loop() {
		if _, err := loadStructure(b, definition, strings.Repeat("\xC1\xC2\xF1\x40\x01\x02\x00\x12\x34\x5C", 100_000)); err != nil {
			b.Fatal(err)
		}
	}
}
