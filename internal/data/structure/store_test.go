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
