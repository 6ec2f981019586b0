package area_test

import (
	"path/filepath"
	"strconv"
	"testing"

	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/column"
	"github.com/v4lang/v4lang/internal/store/point"
)

const benchRows = 10_000_000

// A session is a run that has one area open.
type session struct {
	*testing.B
	space *point.Space
	set   *area.Set
	area  *area.Area
}

func openSession(b *testing.B, path string, mode area.Mode) session {
	b.Helper()
	s := session{B: b, space: point.NewSpace()}
	s.set = area.NewSet(s.space)
	var err error
	s.area, err = s.set.Open("bench", path, area.Options{Mode: mode})
	s.check(err)
	return s
}

func (s session) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s session) dim(name string, t point.Type, flags point.Flag) *point.Dim {
	if d := s.space.Lookup(name); d != nil {
		return d
	}
	d, err := s.set.Declare(name, t, point.Attrs{Flags: flags})
	s.check(err)
	return d
}

// addSales appends records with a number, a price, and one of a million names.
func (s session) addSales(rows int) {
	table := s.area.TableFor(s.dim("Sale", point.AggRef, 0))
	buyer, price := s.dim("Buyer", point.Dictionary, point.CaseSensitive), s.dim("Price", point.Real, 0)
	first := table.Count
	s.check(table.AppendRecords(rows, 3, func(columns []*column.Column) {
		for i := first; i < first+int64(rows); i++ {
			columns[0].Append(s.space.Int.Int(i))
			columns[1].Append(price.Real(float64(i*7919%1_000_000) / 100))
			columns[2].Append(buyer.Named("buyer " + strconv.FormatInt(i/10, 10)))
		}
	}))
}

func salesArea(b *testing.B) (path string) {
	b.Helper()
	path = filepath.Join(b.TempDir(), "bench.v4a")
	s := openSession(b, path, area.Create)
	s.addSales(benchRows)
	s.check(s.set.End(true))
	return path
}

// BenchmarkAppend sets adding 1,000 rows to 10 million beside the cheapest rewrite, which only copies blocks.
func BenchmarkAppend(b *testing.B) {
	path := salesArea(b)
	update := func(rows int) func(b *testing.B) {
		return func(b *testing.B) {
			for b.Loop() {
				s := openSession(b, path, area.Update)
				if rows > 0 {
					s.addSales(rows)
				}
				s.check(s.set.Close(s.area))
			}
		}
	}
	b.Run("1000", update(1000))
	b.Run("nothing", update(0))
	b.Run("rewrite", func(b *testing.B) {
		for b.Loop() {
			session{B: b}.check(area.NewSet(point.NewSpace()).Rebuild("bench", path, path))
		}
	})
}

func bindingsArea(b *testing.B, count int64) (path string) {
	b.Helper()
	path = filepath.Join(b.TempDir(), "bench.v4a")
	s := openSession(b, path, area.Create)
	item := s.dim("Item", point.Integer, 0)
	for i := range count {
		binding, err := bind.New([]point.Point{s.space.NId.Named("Price"), item.Int(i)}, s.space.Int.Int(i), bind.Weight{})
		s.check(err)
		s.area.Bindings.Add(binding)
	}
	s.check(s.set.End(true))
	return path
}

func BenchmarkOpen(b *testing.B) {
	open := func(path string, use func(session)) func(b *testing.B) {
		return func(b *testing.B) {
			for b.Loop() {
				s := openSession(b, path, area.Read)
				use(s)
				s.check(s.set.End(false))
			}
		}
	}
	bindings := bindingsArea(b, 1_300_000)
	b.Run("bindings unused", open(bindings, func(session) {}))
	b.Run("bindings used", open(bindings, func(s session) { s.set.Index.Named(s.space.NId.Named("Price")) }))
	b.Run("records", open(salesArea(b), func(session) {}))
}
