package copybook_test

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"errors"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"pgregory.net/rapid"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// This file writes copybooks and records as a COBOL program would, with none of the code that reads them.

// A madeItem is a group, or an elementary item of one of the kinds.
type madeItem struct {
	name, kind     string
	digits, places int
	occurs         int
	counted        bool // a field before it counts its occurrences
	children       []*madeItem
}

var kinds = []string{"X", "FILLER", "unsigned", "SIGN TRAILING", "SIGN LEADING", "SIGN TRAILING SEPARATE", "SIGN LEADING SEPARATE",
	"COMP", "COMP-5", "COMP-3", "COMP-1", "COMP-2", "edited"}

type maker struct {
	*rapid.T
	names           int
	ascii, variable bool

	copybook strings.Builder
	record   []byte
	headings []string
	values   []string
}

func (m *maker) between(least, most int) int { return rapid.IntRange(least, most).Draw(m.T, "n") }

func (m *maker) item(depth int) *madeItem {
	m.names++
	it := &madeItem{name: fmt.Sprintf("F%c%c", 'A'+m.names/26, 'A'+m.names%26)}
	if m.between(0, 2) == 0 {
		it.occurs, it.counted = m.between(1, 3), m.between(0, 1) == 1
	}
	if depth < 3 && m.between(0, 3) == 0 {
		for range m.between(1, 3) {
			it.children = append(it.children, m.item(depth+1))
		}
		return it
	}
	it.kind = rapid.SampledFrom(kinds).Draw(m.T, "kind")
	it.digits = m.between(1, 18)
	it.places = m.between(0, it.digits-1)
	return it
}

func (m *maker) declare(it *madeItem, level int) {
	line := func(format string, args ...any) {
		fmt.Fprintf(&m.copybook, "%06d     %s\n", m.copybook.Len(), fmt.Sprintf(format, args...))
	}
	if it.counted {
		line("%02d %s-N PIC 9.", level, it.name)
	}
	name, fraction := it.name, strings.Repeat("9", it.places)
	picture := fmt.Sprintf("9(%d)V%s", it.digits-it.places, fraction)
	clause := "PIC S" + picture + " " + it.kind
	switch it.kind {
	case "":
		clause = ""
	case "FILLER":
		name = "FILLER"
		fallthrough
	case "X":
		clause = fmt.Sprintf("PIC X(%d)", it.digits)
	case "unsigned":
		clause = "PIC " + picture
	case "edited":
		clause = fmt.Sprintf("PIC Z(%d).%sCR", it.digits-it.places, fraction)
	case "COMP-1", "COMP-2":
		clause = it.kind
	}
	line("%02d %s", level, name)
	if it.counted {
		line("OCCURS 0 TO %d DEPENDING ON %s-N", it.occurs, it.name)
	} else if it.occurs > 0 {
		line("OCCURS %d TIMES", it.occurs)
	}
	line("%s.", clause)
	for _, child := range it.children {
		m.declare(child, level+5)
	}
}

func (m *maker) characters(text string) []byte {
	if m.ascii {
		return []byte(text)
	}
	b, _ := charmap.CodePage037.NewEncoder().Bytes([]byte(text))
	return b
}

// put adds an elementary item to the record. An absent one holds rubbish, if it takes room.
func (m *maker) put(name string, subscripts []string, stored []byte, value string, present bool) {
	if !present {
		stored, value = bytes.Repeat([]byte{0xEE}, len(stored)), ""
	}
	if present || !m.variable {
		m.record = append(m.record, stored...)
	}
	if name != "" {
		m.headings, m.values = append(m.headings, strings.ToUpper(name+strings.Join(subscripts, "x"))), append(m.values, value)
	}
}

func (m *maker) write(it *madeItem, subscripts []string, present bool) {
	count := max(1, it.occurs)
	if it.counted {
		count = m.between(0, it.occurs)
		m.put(it.name+"N", subscripts, m.characters(fmt.Sprint(count)), fmt.Sprint(count), present)
	}
	for n := range max(1, it.occurs) {
		own := subscripts
		if it.occurs > 0 {
			own = append(slices.Clip(own), fmt.Sprint(n+1))
		}
		for _, child := range it.children {
			m.write(child, own, present && n < count)
		}
		if it.kind == "FILLER" {
			m.put("", own, make([]byte, it.digits), "", present && n < count)
		} else if it.kind != "" {
			stored, value := m.value(it)
			m.put(it.name, own, stored, value, present && n < count)
		}
	}
}

// value returns the bytes of a made-up value, and its text or its fraction.
func (m *maker) value(it *madeItem) (stored []byte, value string) {
	switch it.kind {
	case "X":
		text := rapid.StringMatching(fmt.Sprintf("[A-Za-z#]{0,%d}", it.digits)).Draw(m.T, "text")
		return m.characters(fmt.Sprintf("%-*s", it.digits, text)), text
	case "COMP-1", "COMP-2": // a fraction of three hexadecimal digits
		sign := m.between(0, 1)
		power := m.between(2, 6)
		fraction := m.between(0x100, 0xFFF)
		stored = make([]byte, map[string]int{"COMP-1": 4, "COMP-2": 8}[it.kind])
		binary.BigEndian.PutUint32(stored, uint32(sign<<31|(64+power)<<24|fraction<<12))
		return stored, big.NewRat(int64((1-2*sign)*fraction)<<(4*power), 0x1000).RatString()
	}
	digits := rapid.StringMatching(fmt.Sprintf("[0-9]{%d}", it.digits)).Draw(m.T, "digits")
	n, _ := new(big.Int).SetString(digits, 10)
	negative := it.kind != "unsigned" && m.between(0, 1) == 1
	if negative {
		n.Neg(n)
	}
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(it.places)), nil)
	return m.number(it, digits, n.Int64(), negative), new(big.Rat).SetFrac(n, unit).RatString()
}

func (m *maker) number(it *madeItem, digits string, n int64, negative bool) (stored []byte) {
	either := func(plus, minus string) string { return map[bool]string{false: plus, true: minus}[negative] }
	punched := func(i int) string { return string(either("{ABCDEFGHI", "}JKLMNOPQR")[digits[i]-'0']) }
	last := len(digits) - 1
	switch it.kind {
	case "COMP", "COMP-5":
		size := 2 << min(2, it.digits/5)
		return binary.BigEndian.AppendUint64(nil, uint64(n))[8-size:]
	case "COMP-3":
		_, _ = fmt.Sscanf(strings.Repeat("0", last%2)+digits+either("c", "d"), "%x", &stored)
		return stored
	case "SIGN TRAILING":
		digits = digits[:last] + punched(last)
	case "SIGN LEADING":
		digits = punched(0) + digits[1:]
	case "SIGN TRAILING SEPARATE":
		digits += either("+", "-")
	case "SIGN LEADING SEPARATE":
		digits = either("+", "-") + digits
	case "edited":
		point := it.digits - it.places
		digits = fmt.Sprintf("%*s.%s%s", point, strings.TrimLeft(digits[:point], "0"), digits[point:], either("  ", "CR"))
	}
	return m.characters(digits)
}

func described(data []byte) []byte {
	return append(binary.BigEndian.AppendUint32(nil, uint32(len(data)+4)<<16), data...)
}

func TestRecordsReadBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "r.cpy")
	rapid.Check(t, func(t *rapid.T) {
		m := &maker{T: t, ascii: rapid.Bool().Draw(t, "ascii"), variable: rapid.Bool().Draw(t, "variable")}
		record := &madeItem{name: "REC", children: []*madeItem{{name: "ID", kind: "unsigned", digits: 3}}}
		for range m.between(1, 4) {
			record.children = append(record.children, m.item(1))
		}
		m.declare(record, 1)
		var file []byte
		var want [][]string
		for range m.between(1, 3) {
			m.record, m.values = nil, nil
			m.headings = nil
			m.write(record, nil, true)
			if m.variable {
				m.record = described(m.record)
			}
			file, want = append(file, m.record...), append(want, m.values)
		}
		options := source.Options{Copybook: path}
		if m.ascii {
			options.Encoding = "ascii"
		}
		if m.variable {
			options.Records = "Variable"
		}
		if m.variable && len(file) < 1<<15-4 && rapid.Bool().Draw(t, "blocked") {
			file = described(file)
		}
		if err := os.WriteFile(path, []byte(m.copybook.String()), 0o666); err != nil {
			t.Fatal(err)
		}
		rows, err := readBack(options, file)
		if err != nil || len(rows) != len(want)+1 {
			t.Fatalf("%s% X\ngives %q, %v", &m.copybook, file, rows, err)
		}
		for i, row := range rows[1:] {
			if !slices.EqualFunc(rows[0], m.headings, strings.EqualFold) || !slices.EqualFunc(row, want[i], sameValue) {
				t.Fatalf("%s% X\ngives %q and %q\nwant  %q and %q", &m.copybook, file, rows[0], row, m.headings, want[i])
			}
		}
	})
}

func sameValue(got, want string) bool {
	number, ok := new(big.Rat).SetString(got)
	return got == want || ok && number.RatString() == want
}

func readBack(options source.Options, file []byte) ([][]string, error) {
	d := &source.Data{Options: options}
	if err := d.ReadCopybook(&sandbox.Guard{}); err != nil {
		return nil, err
	}
	if err := d.AddFile("r.dat", bytes.NewReader(file)); err != nil {
		return nil, err
	}
	for _, c := range d.Columns {
		c.Want = source.Text // which keeps every digit
	}
	if err := errors.Join(d.Judge(), errors.Join(d.Warnings...)); err != nil {
		return nil, err
	}
	var text bytes.Buffer
	if err := d.WriteCSV(&text); err != nil {
		return nil, err
	}
	return csv.NewReader(&text).ReadAll()
}
