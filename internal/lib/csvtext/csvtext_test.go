package csvtext

import (
	"encoding/csv"
	"strings"
	"testing"
)

func appended(field string) string { return string(Append(nil, []byte(field), ",")) }

func TestEachRuleQuotesItsFields(t *testing.T) {
	for _, want := range []struct{ bare, appended, field, word string }{
		{"plain", "plain", "plain", "plain"},
		{"a b", "a b", "a b", `"a b"`},
		{"it's", "it's", "it's", `"it's"`},
		{"a\tb", "a\tb", "\"a\tb\"", "a\tb"},
		{`5" nail`, `"5"" nail"`, `"5"" nail"`, `"5"" nail"`},
	} {
		if got := appended(want.bare); got != want.appended {
			t.Errorf("Append(%q) = %q, want %q", want.bare, got, want.appended)
		}
		if got := Field(want.bare); got != want.field {
			t.Errorf("Field(%q) = %q, want %q", want.bare, got, want.field)
		}
		if got := Word(want.bare); got != want.word {
			t.Errorf("Word(%q) = %q, want %q", want.bare, got, want.word)
		}
	}
}

func TestFieldsReadBack(t *testing.T) {
	for _, write := range []func(string) string{Quote, Field, Word, appended} {
		for _, field := range []string{"", "a,b", `"`, `say "hi"`, "two\nlines", " lead", "é"} {
			line := write(field) + ",end\n"
			got, err := csv.NewReader(strings.NewReader(line)).Read()
			if err != nil || len(got) != 2 || got[0] != field {
				t.Errorf("%q reads back as %q, %v; want %q", line, got, err, field)
			}
		}
	}
}
