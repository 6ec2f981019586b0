package source

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// reading is a file, and what Data makes of it.
type reading struct {
	name, text string
	file       string // d.csv by default
	options    string // "Dates=DMY NoHeader"
	want       Type   // of the first column
	rows       string // as WriteCSV gives them, with / for the line end
	types      string // if not empty
	says       string // part of the error if there are no rows, else of the warnings, which must be none if it is empty
}

func (r reading) read() (*Data, error) {
	d := new(Data)
	for option := range strings.FieldsSeq(r.options) {
		name, value, _ := strings.Cut(option, "=")
		if name == "NoHeader" {
			d.NoHeader = true
		} else if err := d.Set(name, value); err != nil {
			return nil, err
		}
	}
	if r.file == "" {
		r.file = "d.csv"
	}
	if d.Copybook != "" {
		if err := d.ReadCopybook(&sandbox.Guard{}); err != nil {
			return nil, err
		}
	}
	if err := d.AddFile(r.file, strings.NewReader(r.text)); err != nil {
		return nil, err
	}
	if r.want != Unknown {
		d.Columns[0].Want = r.want
	}
	return d, d.Judge()
}

func describe(t testing.TB, d *Data) (rows, types string) {
	t.Helper()
	var out strings.Builder
	if err := d.WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, c := range d.Columns {
		names = append(names, c.Type.String())
	}
	return strings.ReplaceAll(strings.TrimSuffix(out.String(), "\n"), "\n", "/"), strings.Join(names, ",")
}

func check(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		t.Run(r.name, func(t *testing.T) {
			d, err := r.read()
			if err != nil || r.rows == "" {
				if err == nil || r.rows != "" || !strings.Contains(err.Error(), r.says) {
					t.Fatalf("got error %v, want %q", err, r.says)
				}
				return
			}
			if rows, types := describe(t, d); rows != r.rows || r.types != "" && types != r.types {
				t.Errorf("got %q (%s), want %q (%s)", rows, types, r.rows, r.types)
			}
			said := errors.Join(d.Warnings...)
			if (said == nil) != (r.says == "") || said != nil && !strings.Contains(said.Error(), r.says) {
				t.Errorf("got warnings %v, want %q", said, r.says)
			}
		})
	}
}

func inUTF16(text string, bigEndian bool) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if bigEndian {
			unit = unit<<8 | unit>>8
		}
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func gzipped(text string) string {
	var out bytes.Buffer
	z := gzip.NewWriter(&out)
	if _, err := io.WriteString(z, text); errors.Join(err, z.Close()) != nil {
		panic(err)
	}
	return out.String()
}

func TestEncodings(t *testing.T) {
	const text, rows = "name,n\nZoë €,1\n", "Name,N/Zoë €,1"
	ascii := strings.Repeat("a,1\n", 300_000)
	check(t, []reading{
		{name: "mark", text: "\ufeff" + text, rows: rows},
		{name: "UTF-16LE", text: inUTF16("\ufeff"+text, false), rows: rows},
		{name: "UTF-16BE", text: inUTF16("\ufeff"+text, true), rows: rows},
		{name: "UTF-16LE with no mark", text: inUTF16(text, false), rows: rows},
		{name: "UTF-16BE with no mark", text: inUTF16(text, true), rows: rows},
		{name: "Windows-1252", text: "name,n\nZo\xeb \x80,1\n", rows: rows, says: `line 2: the text is not UTF-8, so it is read as Windows-1252, as in "Zoë"; the option Encoding`},
		{name: "gzip", text: gzipped(text), rows: rows},
		{name: "gzip cut short", text: gzipped(text)[:20], says: "cut short"},
		{name: "named", text: "name\n\xa3\xf3d\x9f\n", options: "Encoding=windows-1250", rows: "Name/Łódź"},
		{name: "not named", text: "name\nBia\xb3ystok\n", rows: "Name/Bia³ystok", says: `as in "Bia³ystok"`},
		{name: "stray byte", text: "name\nRené\nZo\xeb\n", rows: "Name/René/Zoë", says: "line 3: the text is not UTF-8"},
		{name: "stray byte far down", text: text + ascii + "\xeb,1\n", options: "Encoding=utf-8", says: "line 300003: the text is not utf-8"},
		{name: "EBCDIC lines", text: "\x81\x6b\x82\x15\xf1\x6b\xf2\x25", options: "Encoding=cp500", rows: "A,B/1,2"},
		{name: "unknown name", text: text, options: "Encoding=klingon", says: "no encoding named"},
		{name: "database", text: "SQLite format 3\x00\x10\x00", says: "As Row Query"},
		{name: "old workbook", text: "\xd0\xcf\x11\xe0", says: "save it as .xlsx"},
		{name: "binary", text: "\x00\x01\x02\x03\x04", says: "not text"},
	})
	d, err := reading{text: "name,n\n" + ascii + "Zo\xeb,1\n"}.read()
	if rows, _ := describe(t, d); err != nil || d.Files[0].Encoding != "Windows-1252" || !strings.HasSuffix(rows, "Zoë,1") {
		t.Errorf("a late Windows-1252 byte: %v, %s", err, d.Files[0].Encoding)
	}
}

func TestLayout(t *testing.T) {
	const rows = "Name,Qty/Ann,1/Bob,2"
	check(t, []reading{
		{name: "semicolons", text: "name;qty\nAnn;1\nBob;2\n", rows: rows},
		{name: "bars", text: "name|qty\nAnn|1\nBob|2\n", rows: rows},
		{name: "sep line", text: "sep=:\nname:qty\nAnn:1\nBob:2\n", rows: rows},
		{name: "spaces", text: "name , qty\n\u00a0Ann, \" 1\"\n\n,\nBob ,2", rows: rows},
		{name: "title", text: "Stock, May\n\nname;qty\nAnn;1\nBob;2\n", rows: rows},
		{name: "padded title", text: "Stock,\n,\nname,qty\nAnn,1\nBob,2\n", rows: rows},
		{name: "comments", text: "# made 1, 2, 3\nname,qty\nAnn,1\nBob,2\n", rows: rows},
		{name: "labelled notes", text: "Account:,12\n\nname,qty\nAnn,1\nBob,2\n", rows: rows},
		{name: "fence", text: "```csv\nname,qty\nAnn,1\nBob,2\n```\n", rows: rows},
		{name: "empty columns", text: ",name,qty,\n,Ann,1,\n,Bob,2,\n", rows: rows},
		{name: "every row ends in a separator", text: "name,qty\nAnn,1,\nBob,2,\n", rows: rows},
		{name: "one row ends in a separator", text: "name,qty\nAnn,1,\nBob,2\n", rows: rows, says: "line 2, column 3"},
		{name: "units", text: "name,qty\n,kg\nAnn,1\nBob,2\n", rows: rows, says: "units"},
		{name: "total", text: "name,qty\nAnn,1\nBob,2\nTotal,3\n", rows: rows, says: "line 4: the last row"},
		{name: "total and notes", text: "name,qty\nAnn,1\nBob,2\nTotal,3\n\nSource: stores,\n", rows: rows, says: "line 4: the last row"},
		{name: "note below", text: "name,qty\nAnn,1\nBob,2\nSource: stores\nAll in kg\n", rows: rows, says: `line 4: "Source: stores" is a note`},
		{name: "perhaps a note", text: "name,qty\nAnn,1\n\nStores,\n", rows: "Name,Qty/Ann,1/Stores,", says: "line 4: this looks like a note"},
		{name: "notes as wide as the table", text: "Account,12\nFrom,2024-01-01\n\nname,qty\nAnn,1\nBob,2\n", rows: rows, says: "Skip 3"},
		{name: "one column that starts with #", text: "#tag\n#a\nb\n", rows: "Tag/#a/b"},
		{name: "a firm named Total", text: "name,qty\nAnn,1\nTotal,3\n", rows: "Name,Qty/Ann,1/Total,3", says: "kept"},
		{name: "total in a column of numbers", text: "id,qty\n1,1\n2,2\nTotal,3\n", rows: "Id,Qty/1,1/2,2", types: "integer,integer", says: "left out"},
		{name: "group names", text: "Who,Counts,\nname,a,b\nAnn,1,2\n", rows: "Name,A,B/Ann,1,2", says: "Skip 1"},
		{name: "Skip", text: "a,b\nname,qty\nAnn,1\nBob,2\n", options: "Skip=1", rows: rows},
		{name: "NoHeader", text: "Ann,1\nBob,2\n", options: "NoHeader", rows: "C1,C2/Ann,1/Bob,2"},
		{name: "no heading", text: "Ann,1\nBob,2\n", rows: "Ann,C1/Bob,2", says: "NoHeader"},
		{name: "years as headings", text: "name,2023,2024\nAnn,1,2\n", rows: "Name,C2023,C2024/Ann,1,2"},
		{name: "unnamed index", text: ",name\na,Ann\nb,Bob\n", rows: "C1,Name/a,Ann/b,Bob"},
		{name: "unnamed last column", text: "name,\nAnn,1\nBob,2\n", rows: "Name,C2/Ann,1/Bob,2"},
		{name: "heading that starts with #", text: "#,name\n1,Ann\n", rows: "C1,Name/1,Ann"},
		{name: "names", text: "Cost Total $,temp_max,2nd,a,A,a2,,été\n1,2,3,4,5,6,7,8\n", rows: "CostTotal,TempMax,C2nd,A,A2,A22,C7,Été/1,2,3,4,5,6,7,8"},
		{name: "lists inside values", text: "name,tags\nAnn,a;b;c\nBob,d;e;f\n", rows: "Name,Tags/Ann,a;b;c/Bob,d;e;f"},
		{name: "commas inside values", text: "name;qty\nLee, Ann;1\n", rows: `Name,Qty/"Lee, Ann",1`},
		{name: "quotes in tabbed text", text: "name\tqty\n\"Big\" Al\t1\n", rows: `Name,Qty/"""Big"" Al",1`},
		{name: "short row", text: "name,qty\nAnn,1\nBob\n", rows: "Name,Qty/Ann,1/Bob,", says: "line 3, column 2 (qty)"},
		{name: "long row", text: "name,qty\nAnn,1\nRay, Bob,2\n", says: "d.csv, line 3, column 3: the row has 3 fields"},
		{name: "long first row", text: "name,city\nRay,Bob,Rome\nAnn,Oslo\n", says: "line 2, column 3"},
		{name: "unclosed quote", text: "name,qty\nAnn,1\n\"Bob,2\nCy,3\n", says: "line 3, column 1 (name): the quote"},
		{name: "unclosed quote in the heading", text: "name,\"qty\nAnn,1\n", says: "line 1, column 2: the quote"},
		{name: "heading alone", text: "name,qty\n", rows: "Name,Qty"},
		{name: "empty", text: "\n", says: "no data"},
		{name: "Sheet", text: "a\n1\n", options: "Sheet=Q1", says: "does not apply"},
	})
}

func TestRowsThatAreNotData(t *testing.T) {
	const rows = "Name,Qty/Ann,1/Bob,2"
	check(t, []reading{
		{name: "heading again", text: "name,qty\nAnn,1\n\ufeff\"name\",\"qty\"\nBob,2\n", rows: rows, says: "line 3: this row repeats the heading"},
		{name: "a value like the heading", text: "name\nname\n", rows: "Name/name"},
		{name: "psql", text: " name | qty\n------+-----\n Ann  |   1\n Bob  |   2\n(2 rows)\n", rows: rows},
		{name: "mysql", text: "+------+-----+\n| name | qty |\n+------+-----+\n| Ann  |   1 |\n| Bob  |   2 |\n+------+-----+\n2 rows in set (0.00 sec)\n", rows: rows},
		{name: "sqlcmd", text: "name,qty\n----,---\nAnn,1\nBob,2\n\n(2 rows affected)\n", rows: rows},
		{name: "Markdown", text: "| name | qty |\n|:--|---:|\n| Ann | 1 |\n| Bob | 2 |\n", rows: rows},
		{name: "dashes as values", text: "name,qty\n-,-\n--,1\n", rows: "Name,Qty/-,/--,1"},
		{name: "dashes are no years", text: "name,a,b\n,-,-\nAnn,1,2\nBob,3,4\n", rows: "Name,A,B/,,/Ann,1,2/Bob,3,4"},
		{name: "end marks", text: "name,qty\r\nAnn,\u200e1\r\nBob,2\x1a\r\n\x00\x00", rows: rows, types: "text,integer"},
		{name: "total in a phrase", text: "name,qty\nAnn,1\nBob,2\nTotal (2 people),3\n", rows: rows, says: "left out"},
		{name: "a phrase that is no total", text: "name,qty\nAnn,1\nBob,2\nTotal Oil,4\n", rows: rows + "/Total Oil,4"},
		{name: "total with no label", text: "name,a,b\nAnn,1,5\nBob,2,6\n,3,11\n", rows: "Name,A,B/Ann,1,5/Bob,2,6", says: "left out"},
		{name: "perhaps a total", text: "name,qty\nAnn,1\nBob,2\n,3\n", rows: rows + "/,3", says: "line 4: the last row adds up"},
		{name: "total first", text: "name,qty\nTotal,3\nAnn,1\nBob,2\n", rows: "Name,Qty/Total,3/Ann,1/Bob,2", says: `line 2: the row "Total" adds up`},
		{name: "subtotal", text: "name,qty\nAnn,1\nBob,2\nNorth Total,3\nCy,4\n", rows: rows + "/North Total,3/Cy,4", says: `line 4: the row "North Total"`},
		{name: "years below the heading", text: "name,qty,qty\n,2023,2024\nAnn,1,2\n", rows: "Name,Qty,Qty2/,2023,2024/Ann,1,2", says: "second row of headings"},
	})
}

func TestTextThatIsNoTable(t *testing.T) {
	check(t, []reading{
		{name: "another separator", text: "name^qty\nAnn^1\n", rows: "NameQty/Ann^1", says: "Delimiter"},
		{name: "blanks", text: "name  qty\nAnn     1\n", rows: "NameQty/Ann     1", says: "aligned"},
		{name: "names of two words", text: "full name\nAnn Lee\n", rows: "FullName/Ann Lee"},
		{name: "whole lines in quotes", text: "\"name,qty\"\n\"Ann,1\"\n", rows: `NameQty/"Ann,1"`, says: "inside quotes"},
		{name: "two stray quotes", text: "name,qty\n\"Ann,1\nBob\",2\n", rows: `Name,Qty/"Ann,1/Bob",2`, says: "line 2: quotes join"},
		{name: "web page", file: "d.xls", text: "<html><table><tr><td>1</td></tr></table></html>", says: "web page"},
	})
}

func TestNumbers(t *testing.T) {
	check(t, []reading{
		{name: "spellings", text: "n;m\n1,234.50;1\n($12.50);1\n−3;1\n4-;1\n1e3;1\n.5;1\n+6;1\n１２;1\n1,23,456;1\n1'000;1\n",
			rows: "N,M/1234.5,1/-12.5,1/-3,1/-4,1/1000,1/0.5,1/6,1/12,1/123456,1/1000,1", types: "real,integer"},
		{name: "decimal comma", text: "n;m\n1.234,5 €;1.200\n1\u00a0000,25;7\n", rows: "N,M/1234.5,1200/1000.25,7", types: "real,integer"},
		{name: "one column of decimal commas", text: "n\n1,5\n2\n", rows: "N/1.5/2"},
		{name: "thousands between commas", text: "n,m\n\"1,234\",1.234\n", rows: "N,M/1234,1.234", types: "integer,real"},
		{name: "comma in doubt", text: "n;m\n1,234;1\n", says: `line 2, column 1 (n): "1,234" could be 1234 or 1.234`},
		{name: "point in doubt", text: "n;m\n1.234;1\n", says: "Decimal"},
		{name: "Decimal", text: "n;m\n1,234;1\n", options: "Decimal=,", rows: "N,M/1.234,1"},
		{name: "both marks", text: "n;m\n1.5;1\n2,5;1\n", rows: `N,M/1.5,1/"2,5",1`, types: "text,integer", says: "line 3"},
		{name: "codes", text: "zip,phone,long,host\n00501,+14155550100,12345678901234567890,192.168.100.200\n1,1,1,\n",
			rows: "Zip,Phone,Long,Host/00501,+14155550100,12345678901234567890,192.168.100.200/1,1,1,", types: "text,text,text,text"},
		{name: "64 bits", text: "n\n9223372036854775807\n-9223372036854775808\n", rows: "N/9223372036854775807/-9223372036854775808", types: "integer"},
		{name: "too long for a real", text: "n\n9007199254740993\n0.5\n", rows: "N/9007199254740993/0.5", types: "text", says: "more digits"},
		{name: "missing", text: "n,t\nNA,NA\nn/a,x\nNULL,-\n-,\n1,y\n", rows: "N,T/,NA/,x/,-/,/1,y", types: "integer,text"},
		{name: "logical", text: "a,b\nTRUE,yes\nfalse,no\n", rows: "A,B/true,yes/false,no", types: "logical,text"},
		{name: "no more numbers than words", text: "n\nsome\n4\n", rows: "N/some/4", types: "text"},
		{name: "a word among numbers", text: "n\n3\nsome\n4\n", rows: "N/3/some/4", types: "text", says: `line 3, column 1 (n): "some" is not a number`},
		{name: "units", text: "n\n5 kg\n7 kg\n", rows: "N/5 kg/7 kg", says: "unit"},
		{name: "percentages", text: "n\n5%\n7%\n", rows: "N/5%/7%", says: "as Real"},
		{name: "percentages wanted as reals", text: "n;m\n5%;1\n7,1 %;1\n", want: Real, rows: "N,M/0.05,1/0.071,1"},
		{name: "gaps", text: "n\nNaN\n#N/A\n1\n", rows: "N/NaN/#N/A/1", types: "text", says: "declare"},
		{name: "gaps among wanted numbers", text: "n,m\n1,1\nNaN,1\n#DIV/0!,1\n", want: Real, rows: "N,M/1,1/,1/,1", says: `line 3, column 1 (n): "NaN" is read as an empty cell`},
		{name: "accounting", text: "n,m\n\" $1,234.50 \",1\n $-   ,1\n $(2.00),1\n", rows: "N,M/1234.5,1/0,1/-2,1"},
		{name: "currency codes", text: "a;b;c\n1.050,25 EUR;CHF 12.–;5,- kr\n€2;Fr. 1'200;kr. 7\n", rows: "A,B,C/1050.25,12,5/2,1200,7"},
		{name: "codes like amounts", text: "a,b,c\nINR-1,($),2310009E13\nINR-2,($),1E5\n", rows: "A,B,C/INR-1,($),2310009E13/INR-2,($),1E5"},
		{name: "two dollars", text: "n\nC$5\nA$7\n", rows: "N/5/7", says: "another currency"},
		{name: "text as a formula", text: "a,b\n=\"00501\",=1+1\n\"=\"\"7\"\"\",=\"a\"&\"b\"\n", rows: `A,B/00501,=1+1/7,"=""a""&""b"""`},
		{name: "currencies", text: "n\n$5\n€7\n", rows: "N/5/7", says: "line 3"},
		{name: "serial dates", text: "due date\n45306\n", rows: "DueDate/45306", says: "count of days"},
		{name: "wanted as an integer", text: "n\n007\n12.0\n", want: Integer, rows: "N/7/12"},
		{name: "no integer", text: "n\n1\n1.234\n", want: Integer, says: `line 3, column 1 (n): "1.234" is not an integer`},
		{name: "wanted as text", text: "n\n1.50\nNA\n", want: Text, rows: "N/1.50/NA"},
		{name: "wanted exactly", text: "n;m\n1.234,50;1\n1.000;1\n-;1\n", want: Decimal, rows: "N,M/1234.50,1/1000,1/,1"},
		{name: "wanted as logical", text: "n\nY\n0\n", want: Logical, rows: "N/true/false"},
	})
}

func TestDates(t *testing.T) {
	check(t, []reading{
		{name: "spellings", text: "d;n\n2024-01-05;1\n2024/1/5;1\n5-Jan-24;1\nJan 5th, 2024;1\nFriday, 5 January 2024;1\n2024年1月5日;1\n",
			rows: "D,N" + strings.Repeat("/2024-01-05,1", 6), types: "date,integer"},
		{name: "other languages", text: "d;n\n5. März 2024;1\n5 mars 2024;1\n5 de marzo de 2024;1\n05-mrt-24;1\n",
			rows: "D,N" + strings.Repeat("/2024-03-05,1", 4)},
		{name: "as programs write times", text: "d;n\n05-JAN-24 03.00.00.000000 PM;1\n2024-01-05-15.00.00.000000;1\nFri Jan  5 15:00:00 UTC 2024;1\n" +
			"Fri Jan 05 2024 16:00:00 GMT+0100 (Central European Standard Time);1\nJanuary 5, 2024 at 3pm;1\n20240105T150000Z;1\n",
			rows: "D,N" + strings.Repeat("/2024-01-05T15:00:00,1", 6)},
		{name: "no times", text: "a,b,c\n2024-01-05-01,2024-01-05 12.50,2024-01-05-05:00\n", rows: "A,B,C/2024-01-05-01,2024-01-05 12.50,2024-01-05-05:00"},
		{name: "order by the last row", text: "a,b\n01/02/2024,1/2/24\n13/02/2024,2/13/24\n", rows: "A,B/2024-02-01,2024-01-02/2024-02-13,2024-02-13"},
		{name: "both orders", text: "d\n01/01/2024\n01/02/2024\n", says: `line 3, column 1 (d): "01/02/2024" could be 1 February 2024 or 2 January 2024`},
		{name: "both orders agree", text: "d\n01/01/2024\n", rows: "D/2024-01-01"},
		{name: "short year first or last", text: "d\n24-01-15\n", says: "Dates YMD or Dates DMY"},
		{name: "Dates", text: "d\n01.02.2024\n", options: "Dates=dmy", rows: "D/2024-02-01"},
		{name: "no such day", text: "d\n2023-02-28\n2023-02-29\n", rows: "D/2023-02-28/2023-02-29", types: "text", says: "line 3"},
		{name: "century", text: "d\n1/13/99\n1/13/45\n", rows: "D/1999-01-13/2045-01-13", says: "century"},
		{name: "versions", text: "v\n1.2.10\n", rows: "V/1.2.10", types: "text"},
		{name: "times", text: "d\n2024-01-05\n2024-01-05 12:30 AM\n1/13/2024 2:30:05 pm\n2024-01-05T00:30:00.000+01:00\n",
			rows: "D/2024-01-05T00:00:00/2024-01-05T00:30:00/2024-01-13T14:30:05/2024-01-04T23:30:00", types: "date and time"},
		{name: "split seconds", text: "d\n2024-01-05T10:00:00.5Z\n", rows: "D/2024-01-05T10:00:00", says: "fraction"},
		{name: "eight digits wanted as a date", text: "d\n20240105\n", want: Date, rows: "D/2024-01-05"},
		{name: "time dropped", text: "d\n2024-01-05 23:00\n", want: Date, rows: "D/2024-01-05", says: "time of day"},
		{name: "no date", text: "d\n20241305\n", want: Date, says: "is not a date"},
	})
}

func TestLastRowWidens(t *testing.T) {
	var text, want strings.Builder
	text.WriteString("a,b,c\n")
	want.WriteString("A,B,C")
	for i := range 100_000 {
		fmt.Fprintf(&text, "%d,%d.50,$%d\n", i, i, i)
		fmt.Fprintf(&want, "/%d,%d.50,$%d", i, i, i)
	}
	check(t, []reading{{name: "to real and text", text: text.String() + "0.5,x,y\n", rows: want.String() + "/0.5,x,y",
		types: "real,text,text", says: "line 100002, column 2 (b)"}})
}

func TestFilesJoinByName(t *testing.T) {
	var d Data
	err := errors.Join(d.AddFile("a.csv", strings.NewReader("day,n\n01/02/2024,1\n")),
		d.AddFile("b.json", strings.NewReader(`{"N": 2.5, "new": "x", "Day": "13/02/2024"}`)), d.Judge())
	if rows, _ := describe(t, &d); err != nil || rows != "Day,N,New/2024-02-01,1,/2024-02-13,2.5,x" {
		t.Errorf("got %q, %v", rows, err)
	}
}

func TestJSON(t *testing.T) {
	const rows = "A,B/1,x/2,"
	check(t, []reading{
		{name: "array", text: `[{"a": 1, "b": "x"}, {"b": null, "a": 2}]`, rows: rows},
		{name: "lines", text: "{\"a\":1,\"b\":\"\\u0078\"}\r\n\r\n{\"a\":\"2\"}", rows: rows},
		{name: "wrapped", text: `{"count": 2, "data": [{"a": 1, "b": "x"}, {"a": 2}]}`, rows: rows, says: `"data"`},
		{name: "wrapped deeper", text: `{"links": [{"b": 1}], "r": {"data": [{"a": 1, "b": "x"}, {"a": 2}]}}`, rows: rows, says: `"r.data"`},
		{name: "asides and commas", text: "```json\n// May\n{\"a\": 1, \"b\": \"x\"},\n{\"a\": 2},\n```", rows: rows},
		{name: "by column", text: `{"a": [1, 2]}`, rows: `A/"[1,2]"`, says: "one record"},
		{name: "null for an object", text: `[{"a": null, "n": 1}, {"a": {"b": 2}}]`, rows: "N,AB/1,/,2"},
		{name: "nested", text: `[{"a": {"b": true, "c": [1, "]"]}}]`, rows: `AB,AC/true,"[1,""]""]"`},
		{name: "a number keeps its spelling in text", text: `[{"a": 1.50}, {"a": "x"}, {"a": "y"}]`, rows: "A/1.50/x/y"},
		{name: "a number has no thousands", text: `[{"a":1.234,"b":2}]`, options: "Decimal=,", rows: "A,B/1.234,2"},
		{name: "long integer", text: `[{"a": 12345678901234567890}]`, rows: "A/12345678901234567890", types: "text"},
		{name: "repeated key", text: "[\n{\"a\": 1,\n\"a\": 2}]", says: `line 3: the object has the key "a" twice`},
		{name: "bad value", text: "[\n{\"a\": 01}]", says: "line 2: got"},
		{name: "no objects", file: "d.json", text: "[1, 2]", says: "array of objects"},
		{name: "cut short", text: `[{"a": 1}, {"a"`, says: "cut short"},
		{name: "deep", text: strings.Repeat(`{"a":`, 2000) + "1" + strings.Repeat("}", 2000), says: "nest"},
	})
}

// FuzzText checks that no text makes the readers panic, and that what they print reads back the same.
func FuzzText(f *testing.F) {
	f.Add("Title\n\na;b;c\n1,5;01/13/2024 10:00;\"x\ny\"\nTotal;;\n")
	f.Add(`[{"a": {"b": 1.5e3}, "c": ["x"]}, {"d": "5 Jan 24", "e": "($1,200)"}]`)
	f.Add(inUTF16("\ufeffa\tb\n1\t2", false))
	f.Fuzz(func(t *testing.T, text string) {
		d, err := reading{text: text}.read()
		if err != nil {
			return
		}
		var out bytes.Buffer
		if err := errors.Join(d.WriteSummary(io.Discard), d.WriteCSV(&out)); err != nil {
			t.Fatal(err)
		}
		if got := len(records(t, &out, Format{Separator: ","}, -1)); len(d.Columns) > 0 && got != d.Rows()+1 {
			t.Errorf("printed %d records of %d rows", got, d.Rows())
		}
	})
}
