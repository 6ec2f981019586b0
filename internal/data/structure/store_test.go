package structure

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

func openTable(t rapid.TB, dir, definition, data string) *Table {
	t.Helper()
	s := mustResolve(t, filepath.Join(dir, "t.str"), definition)
	if err := os.WriteFile(s.Dataset, []byte(data), 0o666); err != nil {
		t.Fatal(err)
	}
	table, err := (&Store{Guard: &sandbox.Guard{}}).Open(s, true)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func wantFile(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", filepath.Base(path), got, err, want)
	}
}

const letter = `[[field]];name='A';length=1;`

func TestSavingKeepsWhatItDidNotChange(t *testing.T) {
	for _, c := range []struct{ definition, before, after string }{
		{`terminator="\n";record_length=3;` + letter, "\uFEFFa\r\nb and a tail\r\n\r\nc", "\uFEFFx  \r\nb and a tail\r\n   \r\nc  \r\n"},
		{`terminator="\n";` + letter + `[[field]];name='P';type='C3';length=2`, "a\x01\r\n", "x\x01\r\n"},
		{`records='lines';encoding='cp273';[[field]];name='A';type='EB';length=2`, "\xC1\x15\x6A\x15", "\xA7\x40\x15\x6A\x40\x15"},
		{letter + `[[field]];name='E';type='EB';length=2`, "a\xC1\xC2b", "x\xC1\xC2b\x40\x40"},
	} {
		table := openTable(t, t.TempDir(), c.definition, c.before)
		records, _ := table.All(nil)
		if err := table.Update(records[0], table.Fields[0], 1, Value{Text: "x"}); err != nil {
			t.Fatal(err)
		}
		wantFile(t, table.Dataset, c.before) // so a crash before Close changes nothing
		if err := table.Close(); err != nil {
			t.Fatal(err)
		}
		wantFile(t, table.Dataset, c.after)
	}
}

func TestSavingWouldLoseWhatWasNotRead(t *testing.T) {
	for definition, want := range map[string]string{
		`when='A=a';` + letter:         "as its structure picks only some of its records",
		`records='variable';` + letter: "as its records vary in size",
	} {
		s := mustResolve(t, filepath.Join(t.TempDir(), "t.str"), definition)
		if err := os.WriteFile(s.Dataset, nil, 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := (&Store{Guard: &sandbox.Guard{}}).Open(s, true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWritingAsAMainframeDoes(t *testing.T) {
	for field, want := range map[string]string{
		`type='ZE';length=3;sign='leading'`: "\xD1\xF1\xF8",
		`type='RO';length=3;sign='leading'`: "J18",
		`type='RS';length=4;sign='leading'`: "\x60\xF1\xF1\xF8",
		`type='FL';length=4`:                "\xC2\x76\x00\x00",
	} {
		head := `float='ibm';encoding='cp037';`
		if strings.Contains(field, "RO") {
			head = ""
		}
		s := mustResolve(t, "t.str", head+`[[field]];name='N';`+field)
		record := &Record{Bytes: s.NewRecord()}
		if err := s.Fields[0].Set(record.Bytes, 1, Value{Kind: Exact, Exact: encoding.FromInt(-118)}); err != nil {
			t.Fatal(err)
		}
		if back, err := s.Fields[0].Get(record, 1); string(record.Bytes) != want || err != nil || back.String() != "-118" {
			t.Errorf("%s: wrote % X, which reads as %v, %v", field, record.Bytes, back, err)
		}
	}
}

func TestEmptyLinesAreRecordsWithAWarning(t *testing.T) {
	table := openTable(t, t.TempDir(), `terminator="\n";`+letter, "a\n\nb\n \n")
	records, _ := table.All(nil)
	if got := table.Warnings(); len(records) != 4 || len(got) != 1 || !strings.HasSuffix(got[0], "it has 2, the first at line 2") {
		t.Errorf("got %d records and the warnings %q", len(records), got)
	}
}

func TestALineCannotHoldALineEnd(t *testing.T) {
	table := openTable(t, t.TempDir(), `terminator="\n";[[field]];name='N';type='IU';length=1`, "")
	if _, err := table.Add([]byte{'\n'}); !errors.Is(err, encoding.ErrInvalid) {
		t.Errorf("got %v, want ErrInvalid", err)
	}
}

func TestAnothersChangesAreNotUndone(t *testing.T) {
	table := openTable(t, t.TempDir(), letter, "a")
	if _, err := table.Add([]byte("b")); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(table.Dataset, []byte("axy"), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := table.Close(); !errors.Is(err, ErrChanged) {
		t.Errorf("got %v, want ErrChanged", err)
	}
	wantFile(t, table.Dataset, "axy")
	wantFile(t, table.Dataset+".unsaved", "ab")
}

func TestIndexesFollowChanges(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		table := openTable(t, dir, "[[field]];name='N';type='IN';length=1;key='duplicates'", "\x02\xFF\x02")
		f, keys := table.Fields[0], rapid.IntRange(-3, 3)
		number := func(n int) Value { return valueFor(f, strconv.Itoa(n)) }
		key := func(r *Record) int { return int(int8(r.Bytes[0])) }
		some := func(t *rapid.T) *Record {
			all, _ := table.All(nil)
			if len(all) == 0 {
				t.Skip()
			}
			return all[rapid.IntRange(0, len(all)-1).Draw(t, "record")]
		}
		check := func(t *rapid.T, got []*Record, err error, low, high int) {
			want, _ := table.All(nil)
			want = slices.DeleteFunc(want, func(r *Record) bool { return key(r) < low || key(r) > high })
			slices.SortStableFunc(want, func(a, b *Record) int { return cmp.Compare(key(a), key(b)) })
			if err != nil || !slices.Equal(got, want) {
				t.Fatalf("got %v, %v; want %v", got, err, want)
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"add":    func(t *rapid.T) { _, _ = table.Add([]byte{byte(keys.Draw(t, "key"))}) },
			"update": func(t *rapid.T) { _ = table.Update(some(t), f, 1, number(keys.Draw(t, "key"))) },
			"delete": func(t *rapid.T) { table.Delete(some(t)) },
			"equal": func(t *rapid.T) {
				n := keys.Draw(t, "key")
				got, err := table.Equal(f, number(n), 1000)
				check(t, got, err, n, n)
			},
			"between": func(t *rapid.T) {
				low, high := keys.Draw(t, "low"), keys.Draw(t, "high")
				got, err := table.Between(f, number(low), number(high))
				check(t, got, err, low, high)
			},
		})
	})
}
