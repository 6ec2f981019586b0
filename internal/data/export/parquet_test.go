package export

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/data/source"
)

func tableOf(columns []Column, rows ...[]Cell) Table {
	return Table{Columns: columns, Rows: len(rows), Row: func(i int, into []Cell) { copy(into, rows[i]) }}
}

// everyKind has its columns out of the order of their names.
func everyKind() Table {
	null := Cell{Null: true}
	return tableOf([]Column{{"Zip", Text, 0}, {"Units", Integer, 0}, {"Rate", Real, 0}, {"Price", Decimal, 2},
		{"Paid", Logical, 0}, {"Day", Date, 0}, {"At", DateTime, 0}},
		[]Cell{{Text: "007"}, {Int: math.MaxInt64}, {Real: 1.0 / 3}, {Int: -5}, {Int: 1}, {Int: 19737}, {Int: 1705314605}},
		[]Cell{{Text: `Åsa's \ ? 😀`}, {Int: -3}, {Real: 2}, {Int: 123456789012}, {}, {Int: -1}, {Int: -1}},
		[]Cell{{Text: "12"}, null, null, null, null, null, null})
}

const everyKindLoaded = `text,integer,real,real,logical,date,date and time
Zip,Units,Rate,Price,Paid,Day,At
007,9223372036854775807,0.3333333333333333,-0.05,true,2024-01-15,2024-01-15T10:30:05
Åsa's \ ? 😀,-3,2,1234567890.12,false,1969-12-31,1969-12-31T23:59:59
12,,,,,,
`

// sales has n rows, numbered from 1.
func sales(n int) Table {
	columns := []Column{{"Id", Integer, 0}, {"Region", Text, 0}, {"Amount", Decimal, 2}, {"Share", Real, 0}, {"Day", Date, 0}}
	regions := []string{"East", "West", "North"}
	return Table{Columns: columns, Rows: n, Row: func(i int, into []Cell) {
		into[0].Int = int64(i + 1)
		into[1].Text = regions[i%3]
		into[2].Int = int64(i)
		into[3].Real = float64(i) / 8
		into[4].Int = int64(i % 1000)
	}}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

// describe gives the types of what Load has read, and then the rows as CSV.
func describe(t *testing.T, d *source.Data) string {
	t.Helper()
	must(t, d.Judge())
	var types []string
	for _, c := range d.Columns {
		types = append(types, c.Type.String())
	}
	var rows strings.Builder
	must(t, d.WriteCSV(&rows))
	return strings.Join(types, ",") + "\n" + rows.String()
}

func throughParquet(t *testing.T, table Table) *source.Data {
	t.Helper()
	var file bytes.Buffer
	must(t, Parquet(&file, table))
	d := new(source.Data)
	must(t, d.AddFile("t.parquet", &file))
	return d
}

func TestLoadReadsParquetBackEqual(t *testing.T) {
	if got := describe(t, throughParquet(t, everyKind())); got != everyKindLoaded {
		t.Errorf("got\n%swant\n%s", got, everyKindLoaded)
	}
}

func TestParquetOfNoRowsAndOfSeveralGroups(t *testing.T) {
	for n, last := range map[int]string{0: "Id,Region,Amount,Share,Day", rowsPerGroup + 2: "262146,North,2621.45,32768.125,1970-05-26"} {
		d := throughParquet(t, sales(n))
		if got := describe(t, d); d.Rows() != n || !strings.HasSuffix(got, "\n"+last+"\n") {
			t.Errorf("got %d rows that end in %q, want %d that end in %q", d.Rows(), got[max(0, len(got)-50):], n, last)
		}
	}
}

func TestParquetKeepsNineteenDigits(t *testing.T) {
	d := throughParquet(t, tableOf([]Column{{"N", Decimal, 0}}, []Cell{{Int: math.MaxInt64}}, []Cell{{Int: -math.MaxInt64}}))
	most := strconv.Itoa(math.MaxInt64)
	if got, want := describe(t, d), "integer\nN\n"+most+"\n-"+most+"\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestColumnsThatCannotBeWritten(t *testing.T) {
	for text, columns := range map[string][]Column{
		"no columns":                  nil,
		"column 1 has no name":        {{}},
		"two columns are named total": {{Name: "Total"}, {Name: "total"}},
		"has 40 decimal places":       {{"N", Decimal, 40}},
	} {
		wantError(t, Parquet(io.Discard, tableOf(columns)), text)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("the disk is full") }

func TestParquetReportsAFailedWrite(t *testing.T) {
	wantError(t, Parquet(fullDisk{}, sales(3)), "the disk is full")
}

func BenchmarkParquetMillionRows(b *testing.B) {
	for b.Loop() {
		must(b, Parquet(io.Discard, sales(1e6)))
	}
}
