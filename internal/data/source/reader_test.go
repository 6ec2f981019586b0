package source

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
)

// records returns each record as "line:field|field", with width fields unless width is negative.
func records(t testing.TB, r io.Reader, f Format, width int) []string {
	t.Helper()
	var got []string
	reader := NewReader(r, f)
	for {
		rec, err := reader.Next()
		switch {
		case err == io.EOF:
			return got
		case err != nil:
			t.Fatal(err)
		case rec.Fault != nil:
			got = append(got, fmt.Sprintf("%d:fault in %d", rec.Fault.Line, rec.Fault.Column))
		default:
			fields := rec.Fields
			if width >= 0 {
				fields = append(slices.Clone(fields), make([][]byte, width)...)[:width]
			}
			got = append(got, fmt.Sprintf("%d:%s", rec.Line, bytes.Join(fields, []byte("|"))))
		}
	}
}

func batchedRecords(t testing.TB, text string, f Format, width, size int) []string {
	t.Helper()
	var got []string
	err := NewReader(strings.NewReader(text), f).batches(slices.Repeat([]Mode{AsWords}, width), nil, size, func(b *Batch) error {
		faults := b.Faults
		for row := 0; row <= b.Rows; row++ {
			for ; len(faults) > 0 && (row == b.Rows || faults[0].Line < b.Line(row)); faults = faults[1:] {
				got = append(got, fmt.Sprintf("%d:fault in %d", faults[0].Line, faults[0].Column))
			}
			if row < b.Rows {
				fields := make([]string, width)
				for i := range fields {
					fields[i] = b.Columns[i].Spelling(row)
				}
				got = append(got, fmt.Sprintf("%d:%s", b.Line(row), strings.Join(fields, "|")))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return got
}

func TestRecords(t *testing.T) {
	comma := Format{Separator: ",", Trim: true}
	spans := []Span{{0, 2}, {2, 5}}
	for _, test := range []struct {
		name, text string
		format     Format
		want       []string
	}{
		{"line ends", "a,b\r\nc,d\re,f\n\n  \ng,", comma, []string{"1:a|b", "2:c|d", "3:e|f", "6:g|"}},
		{"quotes", `"a,b","c ""d""",""` + "\n", comma, []string{`1:a,b|c "d"|`}},
		{"line end in quotes", "\"a\r\nb\",c\nd,e\n", comma, []string{"1:a\r\nb|c", "3:d|e"}},
		{"blanks", ` a , " b " ,c d` + "\n", comma, []string{"1:a| b |c d"}},
		{"blanks kept", " a \t \"b\"\n", Format{Separator: "\t"}, []string{`1: a | "b"`}},
		{"quote inside a field", `5" nail,b` + "\n", comma, []string{`1:5" nail|b`}},
		{"text after a quote", "a,\"b\"c\nd,e\n", comma, []string{"1:fault in 2", "2:d|e"}},
		{"unclosed quote spoils one line", "\"a,b\nc,d\n\"e\",f\n", comma, []string{"1:fault in 1", "2:c|d", "3:e|f"}},
		{"wide separator", "a§\"b§c\"§¢\n", Format{Separator: "§"}, []string{"1:a|b§c|¢"}},
		{"no quotes", "\"a,b\"\n", Format{Separator: ",", NoQuotes: true}, []string{`1:"a|b"`}},
		{"skip, comment, minimum", "head\n#,\"\nx\na,b\n", Format{Separator: ",", Skip: 1, Comment: "#", Minimum: 2}, []string{"4:a|b"}},
		{"spans count characters", "éaxyz\nb\n", Format{Spans: spans}, []string{"1:éa|xyz", "2:b|"}},
		{"spans count bytes", "éaxyz\n", Format{Spans: spans, Bytes: true}, []string{"1:é|axy"}},
		{"record length", "ab\ncdefghij", Format{Spans: spans, RecordLength: 5}, []string{"1:ab|\ncd", "2:ef|ghi", "3:j|"}},
		{"empty lines kept", "a\n\nb\n", Format{KeepEmpty: true}, []string{"1:a", "2:", "3:b"}},
	} {
		for _, r := range []io.Reader{strings.NewReader(test.text), iotest.OneByteReader(strings.NewReader(test.text))} {
			if got := records(t, r, test.format, -1); !slices.Equal(got, test.want) {
				t.Errorf("%s: got %q, want %q", test.name, got, test.want)
			}
		}
	}
}

func TestReadsWhatEncodingCSVWrites(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "long piece of text", ",", `"`, "\n", " ", "é", "12", "!"}
	var text bytes.Buffer
	var want []string
	out := csv.NewWriter(&text)
	for line := 1; line < 2000; line++ {
		fields := make([]string, 3)
		for i := range fields {
			for range random.IntN(4) {
				fields[i] += pieces[random.IntN(len(pieces))]
			}
		}
		want = append(want, fmt.Sprintf("%d:%s", line, strings.Join(fields, "|")))
		line += strings.Count(strings.Join(fields, ""), "\n")
		if err := out.Write(fields); err != nil {
			t.Fatal(err)
		}
	}
	out.Flush()
	format := Format{Separator: ","}
	if got := records(t, bytes.NewReader(text.Bytes()), format, 3); !slices.Equal(got, want) {
		t.Error("the records differ")
	}
	if got := batchedRecords(t, text.String(), format, 3, 300); !slices.Equal(got, want) {
		t.Error("the batches differ")
	}
}

// FuzzSplit holds the three ways through a text equal: whole, a byte at a time, and in small
// blocks on every core.
func FuzzSplit(f *testing.F) {
	f.Add("a,b\r\n\"c\n\"\"\",d\r#,\"\n \"e\" ,\"f\"g\n\"h", uint8(1), uint8(5))
	f.Add("one§two§three and more\n\"x\"§y\r\n", uint8(2), uint8(3))
	f.Fuzz(func(t *testing.T, text string, kind, size uint8) {
		formats := []Format{{Separator: ","}, {Separator: ",", Trim: true, Comment: "#", Skip: 1}, {Separator: "§", Minimum: 2},
			sampler{}.format("\t"), {Spans: []Span{{0, 1}, {1, 4}}}}
		format := formats[int(kind)%len(formats)]
		want := records(t, strings.NewReader(text), format, 3)
		if got := records(t, iotest.OneByteReader(strings.NewReader(text)), format, 3); !slices.Equal(got, want) {
			t.Errorf("by bytes %q, whole %q", got, want)
		}
		if got := batchedRecords(t, text, format, 3, int(size)+1); !slices.Equal(got, want) {
			t.Errorf("in blocks %q, whole %q", got, want)
		}
	})
}

func FuzzPlainNumber(f *testing.F) {
	for _, seed := range []string{"0", "-0", "12", "012", "-12.50", "1.", ".5", "0.001", "12345678", "1:", "123456789012345678", "0.12345678901234567"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if text == "" {
			return
		}
		field := append([]byte(text), "12345678"...)[:len(text)]
		value, places, ok := ParsePlain(field)
		if len(text) <= 8 {
			short, shortOK := shortInteger(field)
			if shortOK != (ok && places == 0 && value >= 0) || shortOK && short != value {
				t.Errorf("shortInteger gives %d, %v", short, shortOK)
			}
		}
		if !ok {
			return
		}
		if back := string(AppendPlain(nil, value, places)); back != text {
			t.Errorf("spelled again as %q", back)
		}
		if want, _ := strconv.ParseFloat(text, 64); PlainReal(value, places) != want {
			t.Errorf("got %v, want %v", PlainReal(value, places), want)
		}
	})
}

type endless byte

func (e endless) Read(p []byte) (int, error) {
	fill(p, byte(e))
	return len(p), nil
}

func TestEndlessInput(t *testing.T) {
	rows := strings.Repeat("1,2\n", 100_000)
	for name, r := range map[string]io.Reader{
		"line.csv":   endless('x'),
		"commas.csv": endless(','),
		"late.csv":   io.MultiReader(strings.NewReader("a,b\n"+rows), endless('x')),
		"quote.csv":  io.MultiReader(strings.NewReader("a,b\n"+rows+`1,"`), endless('\n')),
		"text.json":  io.MultiReader(strings.NewReader(`[{"a": "`), endless('x')),
	} {
		var d Data
		if err := d.AddFile(name, r); !errors.Is(err, errTooLong) {
			t.Errorf("%s: got %v, want the limit on a record", name, err)
		}
	}
}

func TestTooManyFields(t *testing.T) {
	got := records(t, strings.NewReader(strings.Repeat("a,", maxFields)+"\nb,c\n"), Format{Separator: ","}, -1)
	if want := []string{fmt.Sprint("1:fault in ", maxFields+1), "2:b|c"}; !slices.Equal(got, want) {
		t.Errorf("got %.40q, want %q", got, want)
	}
}

func TestWordSet(t *testing.T) {
	set, want := newWordSet(0), map[string]int64{}
	random := rand.New(rand.NewPCG(3, 4))
	for range 50_000 {
		word := make([]byte, 1+random.IntN(16))
		word[random.IntN(len(word))] = byte(random.IntN(100))
		if _, ok := want[string(word)]; !ok {
			want[string(word)] = int64(len(want))
		}
		if code := set.code(word); code != want[string(word)] || !bytes.Equal(set.words().At(code), word) {
			t.Fatalf("%q: got code %d, want %d", word, code, want[string(word)])
		}
	}
}

func BenchmarkAddFile(b *testing.B) {
	var text bytes.Buffer
	random := rand.New(rand.NewPCG(5, 6))
	text.WriteString("shop,customer,day,units,amount\n")
	for range 500_000 {
		fmt.Fprintf(&text, "shop %d,c%07d,2024-01-%02d,%d,%.2f\n",
			random.IntN(100), random.IntN(50_000), 1+random.IntN(28), random.IntN(20), random.Float64()*1000)
	}
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		var d Data
		if err := errors.Join(d.AddFile("sales.csv", bytes.NewReader(text.Bytes())), d.Judge()); err != nil {
			b.Fatal(err)
		}
	}
}
