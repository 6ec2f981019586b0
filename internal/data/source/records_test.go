package source

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

func unhex(digits string) string {
	b, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
	if err != nil {
		panic(err)
	}
	return string(b)
}

// copybookFile saves a copybook, and returns its path.
func copybookFile(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "r.cpy")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCopybookRecords(t *testing.T) {
	with := func(text string) string { return "Copybook=" + copybookFile(t, text) + " " }
	plain := with("05 ID PIC X. 05 PAY PIC S9V99 COMP-3.")
	variable, lines := plain+"Records=Variable", plain+"Records=Lines"
	counted := with("05 N PIC 9. 05 A PIC X OCCURS 0 TO 2 DEPENDING ON N. 05 Z PIC X.")
	kinds := with("01 HEAD. 05 KIND PIC 9. 05 DAY PIC X(4). 01 SALE. 05 FILLER PIC X. 05 PAY PIC S999 COMP-3.")
	const rows = "Id,Pay/A,1.25/B,-0.15"
	check(t, []reading{
		{name: "fixed", text: unhex("c1125c c2015d"), options: plain, rows: rows},
		{name: "gzipped", text: gzipped(unhex("c1125c c2015d")), options: plain, rows: rows},
		{name: "no records", text: "", options: plain, rows: "Id,Pay"},
		{name: "short last record", text: unhex("c1125c c201"), options: plain, says: "record 2: the file ends after 2 of its 3 bytes"},
		{name: "bad digit", text: unhex("c1125c c20a5d"), options: plain, says: "record 2, field PAY: the bytes 0A 5D"},
		{name: "unfilled", text: unhex("c14040 c20000 c3001f"), options: plain, rows: "Id,Pay/A,/B,/C,0.01"},
		{name: "unfilled binary", text: unhex("4040 4040 4040 0000 0000 0000"), options: with("05 A PIC S9(4) COMP. 05 B PIC S9(4) COMP-5. 05 C PIC 99."), rows: "A,B,C/,16448,/0,0,"},
		{name: "variable", text: unhex("00070000c1125c 00070000c2015d"), options: variable, rows: rows},
		{name: "blocked", text: unhex("000b0000 00070000c1125c 8000000b 00070000c2015d"), options: variable, rows: rows},
		{name: "variable, read as fixed", text: unhex("00070000c1125c 00070000c2015d"), options: plain, says: "add the option Records Variable"},
		{name: "fixed, read as variable", text: unhex("c1125c c2015d"), options: variable, says: "record 1: the bytes C1 12 5C C2 are not a descriptor"},
		{name: "cut short", text: unhex("00070000c1125c 00070000c201"), options: variable, says: "record 2: its descriptor word gives 7 bytes, but the file ends after 6"},
		{name: "block cut short", text: unhex("00120000 00070000c1125c"), options: variable, says: "its block should have 7 more bytes"},
		{name: "spanned", text: unhex("00070100c1125c"), options: variable, says: "spanned"},
		{name: "shorter than the layout", text: unhex("00060000c112"), options: variable, says: "end before the field PAY does"},
		{name: "longer than the layout", text: unhex("00080000c1125cff"), options: variable, rows: "Id,Pay/A,1.25", says: "record 1: it is longer than the layout"},
		{name: "a line end in a number", text: unhex("c1255c15 c2015d0d25"), options: lines, rows: "Id,Pay/A,2.55/B,-0.15"},
		{name: "ASCII", text: "A\x12\x5c\r\n\xe9\x01\x5d\r\n", options: lines + " Encoding=latin1", rows: "Id,Pay/A,1.25/é,-0.15"},
		{name: "ASCII, read as EBCDIC", text: "1 A", options: with("05 ID PIC XXX."), rows: "Id/\u0091\u0080", says: "control characters"},
		{name: "counted", text: unhex("f1c1eee9 f0eeeee9"), options: counted, rows: "N,A1,A2,Z/1,A,,Z/0,,,Z"},
		{name: "counted lines", text: "1AZ\n2ABZ\n", options: counted + "Records=Lines Encoding=utf-8", rows: "N,A1,A2,Z/1,A,,Z/2,A,B,Z"},
		{name: "counted too high", text: unhex("f3c1c2e9"), options: counted, says: "record 1: N is 3, but A_TABLE occurs at most 2 times"},
		{name: "When in another layout", text: unhex("f1c4c1e840 f2125c4040"), options: kinds + "Layout=Sale When=Kind=2", rows: "Pay/125"},
		{name: "When keeps nothing", text: unhex("f1c4c1e840"), options: kinds + "Layout=Sale When=Kind=2", rows: "Pay", says: "none of the 1 records"},
		{name: "When names no field", text: "", options: plain + "When=Kind=2", says: "When names Kind"},
		{name: "an option of text", text: "", options: plain + "Skip=1", says: "Skip does not apply to a file with a copybook"},
		{name: "Records with no copybook", text: "a\n1\n", options: "Records=Lines", says: "Records does not apply to delimited text"},
	})
}

func TestRecordsAcrossBlocks(t *testing.T) {
	const records = 150_000
	for form, wrap := range map[string]string{"Fixed": "%07d", "Lines": "%07d\r\n", "Variable": "\x00\x0b\x00\x00%07d"} {
		var file, want strings.Builder
		for i := range records {
			fmt.Fprintf(&file, wrap, i)
			fmt.Fprint(&want, "/", i)
		}
		d, err := reading{text: file.String(), options: "Encoding=ascii Records=" + form + " Copybook=" + copybookFile(t, "05 N PIC 9(7).")}.read()
		if err != nil {
			t.Fatal(err)
		}
		if rows, _ := describe(t, d); rows != "N"+want.String() || d.Place(records-1) != "d.csv, record 150000" {
			t.Errorf("%s: the rows differ, or the last is not at its place but at %s", form, d.Place(records-1))
		}
	}
}

func TestLinesOfUTF8(t *testing.T) {
	const definition = `terminator="\n";[[field]];name='TOWN';length=5;[[field]];name='N';length=3;semantics='NUM'`
	for name, c := range map[string]struct{ data, rows, says string }{
		"bytes":                {data: "Köln120\nUlm  120\n", rows: "Town,N/Köln,120/Ulm,120"},
		"characters":           {data: "Köln 120\nJürß 7\n", rows: "Town,N/Köln,120/Jürß,7"},
		"bytes and a tail":     {data: "Köln120x\nUlm  120x\n", rows: "Town,N/Köln,120/Ulm,120"},
		"characters, and tail": {data: "Köln 120x\nUlm  120x\n", rows: "Town,N/Köln,120/Ulm,120"},
		"either":               {data: "Köln 1\n", rows: "Town,N/Köln,1", says: "record 1: the line holds letters of several bytes"},
		"Windows-1252":         {data: "K\xf6ln 120\n", rows: "Town,N/Köln,120", says: `as in "Köln"`},
	} {
		d, err := loadStructure(t, definition, c.data)
		if err != nil {
			t.Fatal(name, err)
		}
		said := fmt.Sprint(d.Warnings)
		if rows, _ := describe(t, d); rows != c.rows || (len(d.Warnings) == 0) != (c.says == "") || !strings.Contains(said, c.says) {
			t.Errorf("%s: got %q and %s, want %q and %q", name, rows, said, c.rows, c.says)
		}
	}
}

func FuzzRecords(f *testing.F) {
	path := copybookFile(f, "05 N PIC 9. 05 G OCCURS 0 TO 2 DEPENDING ON N. 10 M PIC S9 SIGN LEADING. 10 A PIC X OCCURS 0 TO 2 DEPENDING ON M. 05 E PIC Z.9-.")
	f.Add("\x00\x0b\x00\x0011A1.5-", uint8(1))
	f.Add("22éB01.5-\n0 .1\r\n", uint8(2))
	f.Fuzz(func(t *testing.T, file string, form uint8) {
		options := "Encoding=utf-8 Copybook=" + path + " Records=" + []string{"Fixed", "Variable", "Lines"}[form%3]
		if d, err := (reading{text: file, options: options}).read(); err == nil {
			describe(t, d)
		}
	})
}

// BenchmarkFiveMillionRows reads the same rows as a mainframe's records and as CSV, as far as Load takes its values.
func BenchmarkFiveMillionRows(b *testing.B) {
	const rows = 5_000_000
	random, ebcdic := rand.New(rand.NewPCG(1, 2)), charmap.CodePage037.NewEncoder()
	var records []byte
	text := []byte("region,customer,branch,quantity,amount\n")
	for range rows {
		region, customer := random.IntN(100), random.IntN(100_000)
		branch, quantity := random.IntN(1000), random.IntN(50)
		cents := random.IntN(10_000_000)
		text = fmt.Appendf(text, "R%02d,C%07d,%d,%d,%d.%02d\n", region, customer, branch, quantity, cents/100, cents%100)
		characters, _ := ebcdic.Bytes(fmt.Appendf(nil, "R%02d C%07d  %03d", region, customer, branch))
		records = binary.BigEndian.AppendUint16(append(records, characters...), uint16(quantity))
		records = append(records, unhex(fmt.Sprintf("%09dc", cents))...)
	}
	layout := copybookFile(b, "05 REGION PIC X(4). 05 CUSTOMER PIC X(10). 05 BRANCH PIC 999. 05 QUANTITY PIC S9(4) COMP. 05 AMOUNT PIC S9(7)V99 COMP-3.")
	b.Run("records", func(b *testing.B) { benchmarkRead(b, Options{Copybook: layout}, records) })
	b.Run("CSV", func(b *testing.B) { benchmarkRead(b, Options{}, text) })
}

func benchmarkRead(b *testing.B, options Options, file []byte) {
	for b.Loop() {
		d := &Data{Options: options}
		if options.Copybook != "" {
			if err := d.ReadCopybook(&sandbox.Guard{}); err != nil {
				b.Fatal(err)
			}
		}
		if err := errors.Join(d.AddFile("rows", bytes.NewReader(file)), d.Judge()); err != nil {
			b.Fatal(err)
		}
		for _, c := range d.Columns {
			var values Values
			for part := range d.Parts() {
				c.Values(part, &values)
			}
		}
	}
}
