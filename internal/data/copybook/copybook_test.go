package copybook

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// outline returns each field as name, position, length, type and semantics, and then the record's length.
func outline(text, layout string) (string, []string, error) {
	doc, warnings, err := Parse("r.cpy", text, layout, structure.Overrides{})
	if err != nil {
		return "", nil, err
	}
	s, err := doc.Resolve(&sandbox.Guard{})
	if err != nil {
		return "", nil, err
	}
	var parts []string
	for _, f := range s.Fields {
		semantics := strings.TrimSuffix(strings.TrimSuffix(f.Semantics, "BLANK"), ",")
		parts = append(parts, strings.TrimSpace(fmt.Sprint(f.Spelling, " ", f.Position, " ", f.Length, " ", f.Type, " ", semantics)))
	}
	return fmt.Sprint(strings.Join(parts, "; "), " = ", s.RecordLength), warnings, nil
}

func TestLayouts(t *testing.T) {
	const two = "a 1 2 EB; b 3 3 C3 NUM:2 = 5"
	labelled := func(code string) string { return fmt.Sprintf("%-72sLABEL001\n", code) }
	const kinds = "01 R. 05 HEAD PIC XX. 05 BODY REDEFINES HEAD. 10 N PIC 999. 05 Z PIC X. 01 OTHER. 05 Y PIC X(9)."
	for _, c := range []struct{ name, text, layout, want, warns string }{
		{name: "free form", text: "01 R.\n  05 A pic xx. *> note\n* comment\n  05 B PIC S9(3)V99 comp-3", want: two},
		{name: "labels", text: labelled("000100 01 R.") + labelled("000200     05 A PIC XX.") + labelled("CHG003     05 B PIC S999V99 COMP-3."), want: two},
		{name: "a level in the sequence area", text: "01  R.\r\n    05 A PIC XX.\r\n    05 B PIC S999V99 COMP-3.\r\n\x1a", want: two},
		{name: "tabs", text: "\t01 R.\n\t\t05 A\tPIC XX.\n\t\t05 B PIC S999V99 COMP-3.\n", want: two},
		{name: "past column 72", text: "       05 A PIC XX.\n       05 B PIC S999V99" + strings.Repeat(" ", 60) + "COMP-3.\n", want: two},
		{name: "continued", text: "       05 A PIC XX VALUE 'A. \n      -    'B. '.\n       EJECT\n       05 B PIC S999V99 COM\n      -    P-3.\n", want: two},
		{name: "no bytes", text: "01 R. 05 A PIC XX JUST RIGHT. 88 OK VALUES 'A. ', 'B' THRU 'C'. 05 B PIC S999V99 PACKED-DECIMAL VALUE -1.5. 66 C RENAMES A.", want: two},
		{name: "a group's usage", text: "01 R. 05 G USAGE IS COMPUTATIONAL. 10 A PIC 9(4). 10 B PIC S9(10). 05 F COMP-2.", want: "a 1 2 IU; b 3 8 IN; f 11 8 FL = 18"},
		{name: "P", text: "05 A PIC 99PPP. 05 B PIC SVPP99.", want: "a 1 2 ZE NUM:-3; b 3 2 ZE NUM:4 = 4"},
		{name: "edited", text: "05 A PIC $$,$$9.99CR. 05 B PIC Z.ZZ9,99-. 05 C PIC 99/99/9999. 05 D PIC ---.--. 05 E PIC ZZ,ZZ9.",
			want: "a 1 11 EB NUM:2,EDITED; b 12 9 EB NUM:2,EDITED:COMMA; c 21 10 EB; d 31 6 EB NUM:2,EDITED; e 37 6 EB NUM:0,EDITED = 42"},
		{name: "SYNC", text: "05 A PIC X. 05 G OCCURS 2. 10 N PIC S9(9) COMP SYNC. 10 C PIC X. 05 Z PIC X.",
			want: "a 1 1 EB; n_1 5 4 IN; c_1 9 1 EB; n_2 13 4 IN; c_2 17 1 EB; z 21 1 EB = 21"},
		{name: "nested OCCURS", text: "05 G OCCURS 2 TIMES INDEXED BY I J. 10 P OCCURS 2 ASCENDING KEY IS P PIC 9.",
			want: "p_1x1 1 1 ZE; p_1x2 2 1 ZE; p_2x1 3 1 ZE; p_2x2 4 1 ZE = 4"},
		{name: "one name twice", text: "05 G. 10 :X:-TOWN PIC X. 05 PIC X. 05 H. 10 :X:-TOWN PIC X.", want: "x_town 1 1 EB; x_town_2 3 1 EB = 3"},
		{name: "the first layout", text: kinds, want: "head 1 2 EB; z 4 1 EB = 9", warns: "r.cpy:1: HEAD is read, and not BODY"},
		{name: "REDEFINES", text: kinds, layout: "Body", want: "n 1 3 ZE; z 4 1 EB = 9"},
		{name: "another record", text: kinds, layout: "other", want: "y 1 9 EB = 9"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, warnings, err := outline(c.text, c.layout)
			if err != nil || got != c.want {
				t.Errorf("got %q, %v; want %q", got, err, c.want)
			}
			if said := strings.Join(warnings, "\n"); (said == "") != (c.warns == "") || !strings.Contains(said, c.warns) {
				t.Errorf("got the warnings %q, want %q", said, c.warns)
			}
		})
	}
}

func TestMistakesGiveTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"05 B PIC X\n05 C PIC X.":                 "r.cpy:4: got 05, want a clause",
		"88 OK VALUE 1\n05 C PIC X.":              "r.cpy:4: the entry before this one has no period",
		"05 B PIC 9(2.":                           "r.cpy:3: 9(2 is not a picture",
		"05 B PIC N(2).":                          "r.cpy:3: the picture N(2) is of wide characters",
		"05 B PIC 99 COMP-X.":                     "r.cpy:3: got COMP-X, want DISPLAY",
		"05 B PIC X COMP-3.":                      "r.cpy:3: B is binary or packed",
		"05 B.":                                   "r.cpy:3: B has neither a picture nor fields",
		"10 B PIC X.":                             "r.cpy:2: A has a picture, so it can have no fields",
		"05 B REDEFINES C PIC X.":                 "r.cpy:3: B redefines C, but no item",
		"COPY OTHER.":                             "r.cpy:3: COPY and REPLACE are not followed",
		"05 B PIC X OCCURS 2 DEPENDING ON C.":     "r.cpy:3: B depends on C, which must be a field that comes before",
		"05 B PIC X OCCURS 2 DEPENDING ON A.":     "r.cpy:3: field b_table: depending_on is a; it must name a whole number",
		"05 B OCCURS 9999. 10 C PIC X(9999).":     "r.cpy:3: B ends past the longest record",
		"05 B OCCURS 999. 10 C PIC X OCCURS 999.": "r.cpy:3: with the occurrences of C the record has over",
		"05 B PIC S9(19) COMP.":                   "r.cpy:3: B has 19 digits",
		"05 B PIC S9 SIGN IS SEPARATE.":           "r.cpy:3: got SEPARATE, want LEADING or TRAILING",
	} {
		if _, _, err := outline("01 R.\n05 A PIC X.\n"+text, ""); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	_, _, err := outline("01 R. 05 A PIC X. 05 B REDEFINES A PIC 9.", "C")
	if want := "r.cpy: there is no layout C; the layouts are R, A, B"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %q", err, want)
	}
}

// FuzzParse holds that a copybook gives either a mistake in it or a structure file that reads back the same.
func FuzzParse(f *testing.F) {
	f.Add("01 R. 05 N PIC S9(3)V9 COMP-3. 05 U PIC 9. 05 G OCCURS 1 TO 3 DEPENDING ON U OF R. 10 A PIC ZZ9.99- . 10 B REDEFINES A COMP-1 SYNC.", "B")
	f.Add("000100 01 R.\n000200*NOTE\n000300     05 A PIC S9 SIGN LEADING SEPARATE VALUE 'A\n      -    'B'.\n           88 X VALUE 1.", "")
	f.Fuzz(func(t *testing.T, text, layout string) {
		doc, _, err := Parse("r.cpy", text, layout, structure.Overrides{})
		if err == nil {
			_, err = doc.Resolve(&sandbox.Guard{})
		}
		if err != nil {
			if mistake, ok := errors.AsType[*structure.DefinitionError](err); !ok || mistake.File != "r.cpy" {
				t.Fatalf("the error %v is not laid at the copybook", err)
			}
			return
		}
		again, err := structure.ParseDocument("r.str", doc.Bytes())
		if err != nil || string(again.Bytes()) != string(doc.Bytes()) {
			t.Fatalf("the structure file does not read back: %v", err)
		}
	})
}
