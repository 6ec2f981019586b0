package structure

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// resolve makes a structure from text in which semicolons stand for line ends.
func resolve(path, text string) (*Structure, error) {
	doc, err := ParseDocument(path, []byte(strings.ReplaceAll(text, ";", "\n")))
	if err != nil {
		return nil, err
	}
	return doc.Resolve(&sandbox.Guard{})
}

func mustResolve(t rapid.TB, path, text string) *Structure {
	t.Helper()
	s, err := resolve(path, text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func valueFor(f *Field, text string) Value {
	if !f.Numeric {
		return Value{Text: text}
	}
	d, _ := encoding.ParseDecimal(text)
	return Value{Kind: Exact, Exact: d}
}

func TestVersion1(t *testing.T) {
	const path = "testdata/version1.str"
	s, err := Open(&sandbox.Guard{}, "testdata/VERSION1")
	if err != nil {
		t.Fatal(err)
	}
	f := s.Field("owed")
	if got := fmt.Sprint(filepath.ToSlash(s.Dataset), s.RecordLength, f.Length, f.Last(), f.Scale, f.ReadOnly); got != "testdata/clients.dat40 7 16 2 true" {
		t.Errorf("got %s", got)
	}
	text, _ := os.ReadFile(path)
	text = bytes.ReplaceAll(text, []byte("\r"), nil)
	if doc, _ := ParseDocument(path, text); !bytes.Equal(doc.Bytes(), text) {
		t.Errorf("written again, it is\n%s", doc.Bytes())
	}
}

func TestMistakes(t *testing.T) {
	const field = "[[field]];name='A';"
	for text, want := range map[string]string{
		"colour='red'":                           "t.str:1: unknown key colour",
		"version=2":                              "this v4 reads version 1",
		"engine='Rdb'":                           `engine "Rdb" is not supported`,
		"terminator='|'":                         "terminator",
		"dataset =\u00a0'a'":                     "t.str:1: not valid TOML: got a no-break space",
		";dataset=":                              "t.str:2: not valid TOML",
		"[field]":                                "each field starts with [[field]]",
		"[[field]];length=1":                     "needs a name",
		field:                                    "t.str:1: field A: length is missing",
		field + "length=0":                       "t.str:3: field A: length is 0",
		field + "length=1.5":                     "must be a whole number",
		field + "length=1;length=2":              "given twice",
		field + "length=1;dataset='x'":           "move it above",
		field + "length=1;" + field:              "another field has this name",
		field + "position=5;length='P4'":         "not a last position",
		field + "type='FL';length=6":             "must be 4 or 8",
		field + "type='IN';length=9":             "must be 1 to 8",
		field + "type='DS';length=4":             "must be 8",
		field + "length=1;semantics='NUM:x'":     "unknown semantic NUM:X",
		field + "length=1;key='primary'":         `key "primary"`,
		field + "length=9999;occurs=9999999":     "past the longest record",
		"record_length=1;" + field + "type='AP'": "the fields reach position 4",
	} {
		_, err := resolve("t.str", text)
		if _, ok := errors.AsType[*DefinitionError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestStoredBytes(t *testing.T) {
	for _, c := range []struct{ head, field, value, bytes, back string }{
		{"", "type='EB';length=5;semantics='NUM:1,ZF'", "-1.25", "60f0f0f1f3", "-1.3"},
		{"", "type='EB';length=2;semantics='NUM,ZS'", ".4", "4040", "0"},
		{"", "length=4;semantics='ZF,UC'", "ab", "30304142", "00AB"},
		{"", "type='ZN';length=2;semantics='ZS'", "0", "3030", "0"},
		{"", "type='C3';length=2;semantics='NUM:-2'", "1250", "013c", "1300"},
		{"", "type='PZ';length=5", "02134", "02134fffff", "02134"},
		{"", "type='PF';length=3;semantics='NUM:2'", "1.23456", "fe123c", "1.23"},
		{"", "type='UN';length=3", "a", "610000", "a\x00\x00"},
		{"", "type='DS'", "19700101", "0040eb4b67957c00", "19700101 000000"},
		{"byte_order='big';", "type='AP'", "258", "00000102", "258"},
		{"byte_order='big';", "type='FL';length=4;semantics='NUM:2'", "1", "80400000", "1"},
		{"byte_order='big';float='ieee';", "type='FL';length=4", "-2.5", "c0200000", "-2.5"},
		{"float='ieee';", "type='GF'", "1", "000000000000f03f", "1"},
	} {
		s := mustResolve(t, "t.str", c.head+"[[field]];name='A';"+c.field)
		f, record := s.Fields[0], s.NewRecord()
		if err := f.Set(record, 1, valueFor(f, c.value)); err != nil || hex.EncodeToString(record) != c.bytes {
			t.Errorf("%s: %s is stored as %x, %v; want %s", c.field, c.value, record, err, c.bytes)
		}
		if v, err := f.Get(&Record{Bytes: record}, 1); err != nil || v.String() != c.back {
			t.Errorf("%s: %x is read as %q, %v; want %q", c.field, record, v, err, c.back)
		}
	}
}

func TestEveryTypeRoundTrips(t *testing.T) {
	for _, kind := range DataTypes() {
		t.Run(kind.Code, rapid.MakeCheck(func(t *rapid.T) {
			semantics, values := "", `[ -~]{7}[!-~]`
			switch numeric := kind.decode != nil || kind.padded && rapid.Bool().Draw(t, "numeric"); {
			case among("AP IU", kind.Code):
				semantics, values = "NUM:2", `[1-9][0-9]{0,3}\.[0-9][1-9]`
			case numeric:
				semantics, values = "NUM:2", `-?[1-9][0-9]{0,3}\.[0-9][1-9]`
			case kind.Code == "DS":
				values = `(19|20)[0-9]{2}0[1-9]1[0-9] [01][0-9][0-5][0-9][0-5][0-9]`
			case among("AC PZ", kind.Code):
				values = `[0-9]{0,7}`
			}
			s := mustResolve(t, "t.str", fmt.Sprintf("[[field]];name='A';type='%s';length=8;occurs=2;semantics='%s'", kind.Code, semantics))
			f := s.Fields[0]
			record := s.NewRecord()
			want := rapid.StringMatching(values).Draw(t, "value")
			if err := f.Set(record, 2, valueFor(f, want)); err != nil {
				t.Fatal(err)
			}
			if got, err := f.Get(&Record{Bytes: record}, 2); err != nil || got.String() != want || !bytes.Equal(record[:8], s.NewRecord()[:8]) {
				t.Fatalf("%q is stored as %x and read as %q, %v", want, record, got, err)
			}
		}))
	}
}

// FuzzStructure checks that a structure file that is accepted can be written again
// with the same meaning, and reads any record without a panic.
func FuzzStructure(f *testing.F) {
	text, _ := os.ReadFile("testdata/version1.str")
	f.Add(text, []byte("  000012{000034J"))
	f.Add([]byte("[[field]]\nname='A'\ntype='PF'\nlength=3\n[[field]]\nname='B'\ntype='AC'\nlength=3\nsemantics='NUM:-1'"), []byte("\xff\x12\x5c\x0212"))
	guard, _ := sandbox.New(f.TempDir(), true)
	f.Fuzz(func(t *testing.T, text, data []byte) {
		doc, err := ParseDocument("t.str", text)
		if err != nil {
			return
		}
		s, err := doc.Resolve(guard)
		if err != nil || s.RecordLength > 1000 {
			return
		}
		again, err := ParseDocument("t.str", doc.Bytes())
		if err != nil || !bytes.Equal(again.Bytes(), doc.Bytes()) {
			t.Fatalf("it is written as\n%s\nwhich gives %v", doc.Bytes(), err)
		}
		for _, field := range s.Fields {
			if v, err := field.Get(&Record{Bytes: s.pad(data)}, field.Occurs); err == nil {
				_ = field.Set(s.NewRecord(), 1, v)
			} else if !errors.Is(err, encoding.ErrInvalid) {
				t.Fatal(err)
			}
		}
	})
}
