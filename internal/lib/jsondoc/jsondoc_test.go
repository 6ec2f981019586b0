package jsondoc

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		`{a:'it\'s', "b c":"\ud83d\ude00\u0001"}`: `{"a":"it's","b c":"😀\u0001"}`,
		"\ufeff[9223372036854775808, -0.5]":       `[9.22337203685478e+18,-0.5]`,
		`"text"`:                                  `"text"`,
		"{a:1,\n é:+1}":                           `line 2, column 4 of the JSON: got "+1}", want a value`,
		`[1,]`:                                    `line 1, column 4 of the JSON: got "]", want a value`,
		`[1] 2`:                                   `line 1, column 5 of the JSON: got "2", want the end of the text`,
		`["\q"]`:                                  `line 1, column 3 of the JSON: got "\\q\"]", want an escape such as \n or \u00e9`,
		strings.Repeat("[", 1001):                 `line 1, column 1001 of the JSON: got "[", want at most 1000 levels of nesting`,
	} {
		v, err := Parse(text, Style{})
		if err != nil && err.Error() != want || err == nil && string(v.Append(nil, true)) != want {
			t.Errorf("%.40s: got %v, %v; want %s", text, v, err, want)
		}
	}
}

func TestFromXML(t *testing.T) {
	options := XMLOptions{Arrays: []string{"B"}, Ignore: []string{"w"}}
	for source, want := range map[string]string{
		"<a><z>007</z><p>1.50</p></a>":            `a:{z:"007",p:1.50}`,
		"<a><b>1</b><w><b>2</b></w><c/><b/></a>":  `a:{b:[1,2],c:null,b:[null]}`,
		"<a><b k='1'>x</b><b k='2'>y</b></a>":     `a:{b_attr:{k:"1"},b_attr:{k:"2"},b:["x","y"]}`,
		"<a>\n  mixed <i>in</i>\n  words</a>\r\n": `a:{i:"in",text:"mixed words"}`,
	} {
		v, err := FromXML(source, options)
		if err != nil || string(v.AppendItems(nil, false)) != want {
			t.Errorf("%s: got %v, %v; want %s", source, v, err, want)
		}
	}
}

func FuzzStandardJSONIsReadAndWritten(f *testing.F) {
	f.Add(`{"a":[1,2.5e3,true,null,"\u00e9\n"],"":{}}`)
	f.Fuzz(func(t *testing.T, text string) {
		v, err := Parse(text, Style{})
		var standard any
		if err != nil && len(text) < limits.Nesting && json.Unmarshal([]byte(text), &standard) == nil {
			t.Fatalf("standard JSON is refused: %v", err)
		}
		if err == nil && !json.Valid(v.Append(nil, true)) {
			t.Fatalf("wrote %s, which is not JSON", v.Append(nil, true))
		}
	})
}
