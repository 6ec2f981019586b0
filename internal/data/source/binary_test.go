package source

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
)

// workbookOf returns an .xlsx file with the given rows in sheets S1, S2… Its styles are: 1 a date,
// 2 a date and time, 3 five digits, 4 money, 5 a time, 6 a percentage.
func workbookOf(t testing.TB, properties string, sheets ...string) string {
	var list, links string
	parts := map[string]string{
		"xl/sharedStrings.xml": `<sst><si><t>a</t></si><si><r><t>b_x000D_</t></r><r><t>c</t></r><rPh><t>guide</t></rPh></si></sst>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy\-mm\-dd hh:mm"/><numFmt numFmtId="165" formatCode="00000"/>` +
			`<numFmt numFmtId="166" formatCode="[Red]0.00 &quot;days&quot;"/></numFmts><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/>` +
			`<xf numFmtId="165"/><xf numFmtId="166"/><xf numFmtId="21"/><xf numFmtId="9"/></cellXfs></styleSheet>`,
	}
	for i, rows := range sheets {
		list += fmt.Sprintf(`<sheet name="S%d" r:id="r%[1]d"/>`, i+1)
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="x/worksheet" Target="worksheets/%[1]d.xml"/>`, i+1)
		parts[fmt.Sprintf("xl/worksheets/%d.xml", i+1)] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"
	}
	parts["xl/workbook.xml"] = `<workbook xmlns:r="r"><workbookPr ` + properties + `/><sheets>` + list + `</sheets></workbook>`
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>"
	var members []string
	for name, text := range parts {
		members = append(members, name, text)
	}
	return zipped(t, 0, members...)
}

// sheetColumn returns rows with the heading "a" and one cell each.
func sheetColumn(cells ...string) string {
	return `<row><c t="s"><v>0</v></c></row><row>` + strings.Join(cells, "</row><row>") + "</row>"
}

func TestWorkbook(t *testing.T) {
	book := func(cells ...string) string { return workbookOf(t, "", sheetColumn(cells...)) }
	const inline = `<c t="inlineStr"><is><t>%s</t></is></c>`
	one, notes := sheetColumn(`<c><v>1</v></c>`), "<row>"+fmt.Sprintf(inline, "Read me")+"</row>"
	check(t, []reading{
		{name: "numbers", text: book(`<c s="4"><v>1234.5599999999999</v></c>`, `<c><f>1+1</f><v>2</v></c>`, fmt.Sprintf(inline, "1200.5")),
			rows: "A/1234.56/2/1200.5", types: "real"},
		{name: "text", text: book(`<c t="s"><v>1</v></c>`, `<c t="str"><f>""</f><v/></c>`), rows: "A/\"b\rc\""},
		{name: "logical", text: book(`<c t="b"><v>1</v></c>`), rows: "A/true"},
		{name: "dates", text: book(`<c s="1"><v>45306</v></c>`, `<c s="1"><v>59</v></c>`, `<c t="d"><v>2024-01-16T00:00:00</v></c>`),
			rows: "A/2024-01-15/1900-02-28/2024-01-16", types: "date"},
		{name: "1904", text: workbookOf(t, `date1904="1"`, sheetColumn(`<c s="1"><v>43844</v></c>`)), rows: "A/2024-01-15"},
		{name: "date and time", text: book(`<c s="2"><v>45306.43749999</v></c>`), rows: "A/2024-01-15T10:30:00"},
		{name: "time", text: book(`<c s="5"><v>0.4375</v></c>`), rows: "A/10:30:00"},
		{name: "postal code", text: book(`<c s="3"><v>501</v></c>`), rows: "A/00501", types: "text"},
		{name: "error value", text: book(`<c><v>1</v></c>`, `<c t="e"><v>#DIV/0!</v></c>`), rows: `A/1/""`, says: `sheet "S1", row 3, column 1 (a)`},
		{name: "text formula never computed", text: book(`<c t="str"><f>1+1</f></c>`), says: "row 2, column 1: the cell's formula"},
		{name: "formula never computed", text: book(`<c><f>1+1</f><v/></c>`), says: "row 2, column 1: the cell's formula"},
		{name: "away from the corner", text: workbookOf(t, "", `<row r="3"><c r="B3" t="s"><v>0</v></c></row><row r="4"><c r="B4"><v>1</v></c><c r="D4"><v>2</v></c></row>`),
			rows: "A,C4/1,2"},
		{name: "heading again", text: workbookOf(t, "", strings.Repeat(`<row><c t="s"><v>0</v></c><c t="s"><v>0</v></c></row><row><c><v>1</v></c><c><v>2</v></c></row>`, 2)),
			rows: "A,A2/1,2/1,2", says: "row 3: this row repeats"},
		{name: "merged", text: workbookOf(t, "", `<row><c t="s"><v>0</v></c><c t="s"><v>0</v></c></row><row><c><v>1</v></c><c><v>2</v></c></row>`+
			`<row><c r="B3"><v>3</v></c></row><mergeCell ref="A2:A3"/>`), rows: "A,A2/1,2/,3", says: "row 2, column 1 (a): the cells A2:A3 are merged"},
		{name: "notes first", text: workbookOf(t, "", notes, one), rows: "A/1", says: `"S2"`},
		{name: "notes last", text: workbookOf(t, "", one, notes), rows: "A/1"},
		{name: "two tables", text: workbookOf(t, "", one, one), rows: "A/1", says: "Sheet"},
		{name: "Sheet", text: workbookOf(t, "", one, sheetColumn(`<c><v>2</v></c>`)), options: "Sheet=s2", rows: "A/2"},
		{name: "unknown sheet", text: workbookOf(t, "", one), options: "Sheet=Q1", says: `the sheets are "S1"`},
		{name: "inflates", text: workbookOf(t, "", strings.Repeat(" ", 40<<20)), says: "inflates"},
		{name: "cut short", text: book()[:100], says: "damaged"},
	})
}

func FuzzSheet(f *testing.F) {
	f.Add(sheetColumn(`<c r="B2" s="2"><v>45306.5</v></c><c t="s"><v>1</v></c>`, `<c t="e"><v>#N/A</v></c><c t="inlineStr"><is><t>Total</t></is></c>`), "[h]:mm")
	f.Fuzz(func(t *testing.T, rows, format string) {
		parseNumberStyle(format)
		if d, err := (reading{text: workbookOf(t, "", rows)}).read(); err == nil {
			describe(t, d)
		}
	})
}

// parquetFile returns a file of two rows, with a column of each kind.
func parquetFile(t testing.TB) string {
	type address struct {
		Zip string `parquet:"zip"`
	}
	type sale struct {
		Units   *int32    `parquet:"units,optional"`
		Rate    float32   `parquet:"rate"`
		Price   int64     `parquet:"price,decimal(2:10)"`
		Day     int32     `parquet:"day,date"`
		At      time.Time `parquet:"at,timestamp(millisecond)"`
		Paid    bool      `parquet:"paid"`
		Address address   `parquet:"address"`
		Tags    []string  `parquet:"tags,list"`
	}
	units, at := int32(3), time.Date(2024, 1, 15, 10, 30, 0, 0, time.UTC)
	var file bytes.Buffer
	w := parquet.NewGenericWriter[sale](&file, parquet.MaxRowsPerRowGroup(1))
	_, err := w.Write([]sale{{&units, 0.1, -5, 19737, at, true, address{"123"}, []string{"a", "b"}}, {nil, 2, 1250, -1, at, false, address{"7"}, nil}})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestParquet(t *testing.T) {
	file := parquetFile(t)
	check(t, []reading{
		{name: "types", text: file, types: "integer,real,real,date,date and time,logical,text,text",
			rows: `Units,Rate,Price,Day,At,Paid,AddressZip,Tags/3,0.1,-0.05,2024-01-15,2024-01-15T10:30:00,true,123,"[""a"",""b""]"/` +
				",2,12.5,1969-12-31,2024-01-15T10:30:00,false,7,[]"},
		{name: "cut short", text: file[:len(file)-9], says: "damaged"},
	})
}

// TestParquetLayouts reads the same rows, more than fit one part, however they are cut into pages and packed.
func TestParquetLayouts(t *testing.T) {
	type row struct {
		N     *int64    `parquet:"n,optional"`
		Name  string    `parquet:"name,dict"`
		Note  string    `parquet:"note"`
		Big   uint32    `parquet:"big,dict"`
		Price [16]byte  `parquet:"price,decimal(20:38)"`
		Lots  [][]int32 `parquet:"lots,list"`
	}
	var rows []row
	want := []string{"N,Name,Note,Big,Price,Lots"}
	for i := range int64(partRows + 100) {
		r := row{Name: fmt.Sprint("é", i%7), Note: fmt.Sprint(" n", i), Big: math.MaxUint32, Lots: [][]int32{{}, {int32(i)}}}
		new(big.Int).Mul(big.NewInt(25), big.NewInt(1e18)).FillBytes(r.Price[:])
		n := ""
		if i%3 > 0 {
			r.N, n = &i, fmt.Sprint(i)
		}
		rows, want = append(rows, r), append(want, fmt.Sprintf(`%s,%s,n%d,4294967295,0.25,"[[],[%[3]d]]"`, n, r.Name, i))
	}
	for name, options := range map[string][]parquet.WriterOption{
		"Snappy": {parquet.Compression(&parquet.Snappy), parquet.DataPageVersion(1), parquet.PageBufferSize(5000)},
		"Zstd":   {parquet.Compression(&parquet.Zstd), parquet.DataPageVersion(2), parquet.MaxRowsPerRowGroup(9000)},
	} {
		var file bytes.Buffer
		if err := parquet.Write(&file, rows, options...); err != nil {
			t.Fatal(err)
		}
		d, err := reading{text: file.String()}.read()
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := describe(t, d); got != strings.Join(want, "/") || d.Place(partRows) != "d.csv, record 65537" {
			t.Errorf("%s: got %.200s…, with a row at %s", name, got, d.Place(partRows))
		}
	}
}

func FuzzParquet(f *testing.F) {
	f.Add(parquetFile(f))
	f.Fuzz(func(t *testing.T, file string) {
		if d, err := (reading{text: file}).read(); err == nil {
			describe(t, d)
		}
	})
}
