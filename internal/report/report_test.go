package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// convert turns a results file into the given type.
func convert(t testing.TB, kind Type, v4r string, setUp ...func(*Report)) string {
	t.Helper()
	var out bytes.Buffer
	r := New(kind, &out)
	for _, f := range setUp {
		f(r)
	}
	if _, err := r.ReadV4R(strings.NewReader(v4r)); err != nil {
		t.Fatal(err)
	}
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func everything(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile("testdata/everything.v4r")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestText(t *testing.T) {
	const want = `[Sales: 2025/Q1]
Orders <by> region
First quarter

                                             Figures
Region               Due                 Amount     Plan  Paid
-------------------  ------------------  ---------  ----  ----
East                         4 Jan 2025  $1,234.50  1000  Yes
<b>North</b> & "co"  05-Jan-25:12:00:00   $(84.25)   100   No
Subtotal                                 $1,150.25  1100
=1+1                 #N/A                $1,500.00  1400
東京                                       $500.00   500
Subtotal                                 $2,000.00  1900
-------------------  ------------------  ---------  ----  ----
Total                                    $3,150.25  3000

[Sheet2]
1234567890123456789  02-Jan-01   _x0041_
`
	if got := convert(t, Text, everything(t)); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestResultsFiles(t *testing.T) {
	for _, c := range []struct{ name, v4r, csv string }{
		{"mark and CR LF", "\ufeffbsr\r\nbsc I:1\r\nbsc A:a\\\r\nb\r\n", "1,\"a\nb\"\n"},
		{"UTF-16", "\xff\xfeB\x00S\x00R\x00\n\x00B\x00S\x00C\x00 \x00\xe9\x00", "é\n"},
		{"Latin-1", "BSR\nBSC A:caf\xe9\nBSC 10:1\nBSFormat\nDI10\nPT0\nFM\xa30\n", "café,£1\n"},
		{"final backslash", "BSR\nBSC A:c:\\ \nBSC A:b\n", "c:\\,b\n"},
		{"latest format", "BSFormat\nDI1\nPT3\nFM0.0\nBSR\nBSC 1:2\nBSFormat\nDI1\nPT3\nFM0.00\nBSC 1:2\n", "2.0,2.00\n"},
		{"country", "BSFormat\nDI1\nPT3\nFM#_##0!00\nLA276\nBSR\nBSC 1:1234.5\n", "\"1.234,50\"\n"},
		{"span in a format", "BSFormat\nDI1\nSP3\nBSR\nBSC 1:a\nBSC b\n", "a,,,b\n"},
		{"epsilon", "BSR\nBSC R:1e-9\nBSC R:0.5\nBSMeta\nEP0.001\n", "0,0.5\n"},
		{"types", "BSR\nBSC I.42:3\nBSC F:1.50\nBSC F:3D-5\nBSC X:8\nBSC R:nan\nBSC D:1e99\nBSC http://x\n", "+3,1.50,-0.005,,nan,1e99,http://x\n"},
		{"formulas are guarded", "BSR\nBSC\nMVA:=A1\tA:@x\tA:-1.5\tA:---\tA:+1+1\tI:-4\tA:-\n", "'=A1,'@x,-1.5,---,'+1+1,-4,-\n"},
		{"embeds are left out", "HT<hr>\nBSR\nBSC A:a\x1bb\n", "ab\n"},
		{"appended tag", "BSR\nIFa EQ b\nBSC yes\nBSMeta\nTVa=1\nTVa+=2\nTVB=12\n", "yes\n"},
		{"ignored sections", "BSColumnInfo\nNAx\nBSR\nBSXLInfo\nCVq\nBSC a\n", "a\n"},
		{"warning", "BSR\nBSC a\nBSError\nMQnothing\nTYwarn\nBSJunk\n", "nothing\n"},
	} {
		if got := convert(t, MaskedCSV, c.v4r); got != c.csv {
			t.Errorf("%s: got %q, want %q", c.name, got, c.csv)
		}
	}
}

func TestBadResultsFiles(t *testing.T) {
	for v4r, want := range map[string]string{
		"a,b\n":                 "line 1: got",
		"BSR\n\nBSTable\n":      "line 3: the section",
		"BSSheet\nBSC I:1\n":    "line 2: a cell has no row",
		"BSR\nIFa is large\n":   "line 2: got the row condition",
		"BSR\nBSSheet\nBSC a\n": "line 3: a cell has no row",
	} {
		if _, err := New(Text, io.Discard).ReadV4R(strings.NewReader(v4r)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s…", v4r, err, want)
		}
	}
}

func TestJSON(t *testing.T) {
	got := convert(t, JSON, everything(t))
	if !json.Valid([]byte(got)) {
		t.Fatalf("not JSON: %s", got)
	}
	wantAll(t, got,
		`{"status":"ok","meta":{"reportName":"orders","userName":"ann"},"sheets":[{"name":"Sales: 2025/Q1"`,
		`"columns":["region","","amount","",""]`,
		`{"value":"Figures","text":"Figures","span":2}`,
		`{"kind":"detail","key":"k1","level":2,"cells":[{"value":"East","text":"East","url":"https://example.com/orders/east?a=1&b=2","note":"A <note>"},{"value":"2025-01-04","text":"4 Jan 2025"},{"value":1234.5,"text":"$1,234.50"}`,
		`{"value":"2025-01-05T12:00:00",`, `{"value":false,"text":"No"}`, `{"value":null,"text":"#N/A"}`,
		`"formula":"SUM(C7,C10)"`, `"style":"font-weight:bold; color:#228b22"`)
	wantAll(t, convert(t, JSON, "BSError\nMQno \"way\"\n"), `{"status":"error","message":"no \"way\""}`)
}

func wantAll(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("the output lacks %s", part)
		}
	}
}

func wantNone(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(got, part) {
			t.Errorf("the output has %s", part)
		}
	}
}

func TestHTML(t *testing.T) {
	got := convert(t, HTML, everything(t))
	wantAll(t, got, "<h1>Orders &lt;by&gt; region</h1>", `<a href="#sheet-2">Sheet2</a>`, "&lt;b&gt;North&lt;/b&gt; &amp; &#34;co&#34;",
		`href="https://example.com/orders/east?a=1&amp;b=2"`, `title="A &lt;note&gt;"`, `<th colspan="2" class="c">Figures</th>`,
		`<th class="r">Amount</th>`, "break-after:page", "font-weight:bold; color:#228b22", "color:#ff0000",
		"<title>East · Amount: $1,234.50</title>", "negative: 1.")
	wantNone(t, got, "<b>North", "alert(1)", "NaN", "http://")
	if strings.Index(got, "<thead>") > strings.Index(got, "<tfoot>") {
		t.Error("the footer comes before the headings")
	}
	wantNone(t, convert(t, HTML, everything(t), func(r *Report) { r.ForPrint = true }), "<a ", "<script")
	wantNone(t, convert(t, HTML, "BSFormat\nDI1\nFO</style><script>x\nBSR\nBSC 1:a\n"), "</style><script>")
}

func TestLinksCannotRunScripts(t *testing.T) {
	for _, url := range []string{"javascript:x", " JaVaScRiPt:x", "\x01java\nscript:x", "vbscript:x", "data:text/html,x", "ms-msdt:x"} {
		if got := safeURL(url); got != "" {
			t.Errorf("%q is kept as %q", url, got)
		}
	}
	for _, url := range []string{"https://example.com/a:b", "page?x=a:b", "mailto:a@example.com", "#top"} {
		if got := safeURL(url); got != url {
			t.Errorf("%q becomes %q", url, got)
		}
	}
	wantNone(t, convert(t, HTML, "BSR\nBSC\nUR1:script:x\nCVa\nUB1=java\n"), "javascript:")
}

func TestAxes(t *testing.T) {
	for _, c := range []struct {
		kind   ChartKind
		values []float64
		want   string
	}{
		{Bar, []float64{120, 950}, "0 200 400 600 800 1000"},
		{Bar, []float64{-3e6, 4.5e6}, "-4M -2M 0 2M 4M 6M"},
		{Bar, []float64{1.6e6}, "0 500k 1M 1.5M 2M"},
		{Line, []float64{1e6, 1.004e6}, "1000k 1001k 1002k 1003k 1004k"},
		{Line, []float64{0.91, 0.99}, "0.9 0.92 0.94 0.96 0.98 1"},
		{Line, []float64{0, 0}, "0 1"},
	} {
		a := (&plot{Chart: Chart{Kind: c.kind}, series: []series{{values: c.values}}}).axis()
		var labels []string
		for i := range a.steps + 1 {
			labels = append(labels, a.label(i))
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%v: got %s, want %s", c.values, got, c.want)
		}
	}
}

func TestAxesFollowTheMask(t *testing.T) {
	chart := func(mask, value string) string {
		return "CHBar\nBSFormat\nPT3\nDI1\nFM" + mask + "\nBSR\nBSC a\nBSC 1:" + value + "\n"
	}
	wantAll(t, convert(t, HTML, chart("0.0%", "25")), ">15%</text>")
	wantAll(t, convert(t, HTML, chart("0.0", "25")), ">15</text>")
	const part = "xl/charts/chart1.xml"
	wantAll(t, openWorkbook(t, chart("#,##0.0", "25000")).part(part), `formatCode="#,##0.0`)
	wantAll(t, openWorkbook(t, chart("0%", "2")).part(part), `formatCode="General&#34;%&#34;"`)
}

func TestCookies(t *testing.T) {
	got := convert(t, HTML, "BSMeta\nCKa=1; b=</script>\nBSR\nBSC x\n")
	wantAll(t, got, `document.cookie="a=1";`, `document.cookie="b=\u003c/script>";`)
}

func TestWideSheetsPrintSideways(t *testing.T) {
	const sideways = `class="sheet landscape"`
	wide := "BSR\n" + strings.Repeat("BSC I:123456789\n", 12)
	wantAll(t, convert(t, HTML, wide), sideways)
	wantAll(t, convert(t, HTML, "PLL\nBSR\nBSC x\n"), sideways)
	wantNone(t, convert(t, HTML, "PLP\n"+wide), sideways)
	wantNone(t, convert(t, HTML, "BSR\nBSC x\n"), sideways)
}

// TestV4RHoldsEverything checks that a report is the same whether it is written directly or through a results file.
func TestV4RHoldsEverything(t *testing.T) {
	text := rapid.StringOfN(rapid.RuneFrom([]rune("aB1:= \\\n\r\t\"<é!/")), 0, 6, -1)
	value := rapid.OneOf(rapid.Just(Value{}), rapid.Map(text, TextValue), rapid.Map(rapid.Int64(), IntValue), rapid.Map(rapid.Bool(), LogicalValue),
		rapid.Map(rapid.Int64Range(-1e9, 1e9), func(n int64) Value { return RealValue(float64(n) / 8) }),
		rapid.Map(rapid.Int64(), func(n int64) Value { return FixedValue(n, 3) }))
	formats := []Format{{}, {Mask: "#,##0.0", Face: Bold | Strike, Align: Indent2}, {CellColor: RGB(0), FontSize: -80, Width: 120, Border: 3, Wrap: NoBreak}}
	rapid.Check(t, func(rt *rapid.T) {
		var direct, v4r bytes.Buffer
		reports := []*Report{New(JSON, &direct), New(V4R, &v4r)}
		for range rapid.IntRange(0, 5).Draw(rt, "rows") {
			row := Row{Kind: RowKind(rapid.IntRange(0, 3).Draw(rt, "kind")), RowOptions: RowOptions{Key: text.Draw(rt, "key")}}
			for _, v := range rapid.SliceOfN(value, 0, 4).Draw(rt, "values") {
				row.Cells = append(row.Cells, Cell{Value: v, Span: rapid.IntRange(0, 2).Draw(rt, "span"), Extra: &Extra{Note: text.Draw(rt, "note")}})
			}
			format := rapid.SampledFrom(formats).Draw(rt, "format")
			for _, r := range reports {
				for i := range row.Cells {
					row.Cells[i].Style = r.Style(format)
				}
				if err := r.Add(&row); err != nil {
					rt.Fatal(err)
				}
			}
		}
		if err := errors.Join(reports[0].Close(), reports[1].Close()); err != nil {
			rt.Fatal(err)
		}
		if got := convert(t, JSON, v4r.String()); got != direct.String() {
			rt.Fatalf("through V4R:\n%s\ndirect:\n%s", got, &direct)
		}
	})
}

func TestRowsComeBackFromTheTemporaryFile(t *testing.T) {
	var direct, spooled bytes.Buffer
	for _, r := range []*Report{New(Tab, &direct), New(MaskedTab, &spooled)} {
		for i := range int64(3000) {
			if i%1000 == 0 {
				_ = r.StartSheet("") // Close returns the error too
			}
			_ = r.Add(&Row{Cells: []Cell{{Value: IntValue(i)}, {Value: TextValue(strings.Repeat("x", spoolMemory/1000))}}})
		}
		if err := r.Close(); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(direct.Bytes(), spooled.Bytes()) {
		t.Errorf("got %d bytes from the spool that differ from the %d written directly", spooled.Len(), direct.Len())
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteErrorsAreErrors(t *testing.T) {
	for kind := V4R; kind <= MaskedTab; kind++ {
		r := New(kind, fullDisk{})
		_ = r.Add(&Row{Cells: []Cell{{Value: IntValue(1)}}})
		if err := r.Close(); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%v: got %v", kind, err)
		}
	}
}

func FuzzResultsFile(f *testing.F) {
	f.Add(everything(f))
	f.Add("BSR\nBSC 1.62:5.5\nBSError\nMQx\n")
	f.Fuzz(func(t *testing.T, v4r string) {
		for _, kind := range []Type{HTML, JSON, Text, XLSX} {
			var out bytes.Buffer
			r := New(kind, &out)
			r.ReadFile = func(string) ([]byte, error) { return nil, os.ErrNotExist }
			if _, err := r.ReadV4R(strings.NewReader(v4r)); err != nil {
				return
			}
			err := r.Close()
			if slices.Contains([]Type{JSON, Text}, kind) && err != nil || kind == JSON && !json.Valid(out.Bytes()) {
				t.Errorf("%v: got %v and %s", kind, err, &out)
			}
		}
	})
}
