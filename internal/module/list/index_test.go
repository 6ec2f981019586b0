package list

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

func TestIndexAgreesWithSearch(t *testing.T) {
	c := eval.New(eval.Config{})
	var points []point.Point
	for source := range strings.FieldsSeq(`0 1 2 -1 9007199254740993 9007199254740992 Num:9007199254740992 Num:1 Num:1.0000000001 Num:0.99999999999
		Num:0.1 Num:-0.0000000001 Num:0.000000476837158 Num:0.000000476837159 "1" "0.1" "a" "A" "" a b NId:"1" Int:2..5 Int:>7 Logical:Yes
		UDate:240131 UDate:240201 UMonth:2401 UYear:2024 "31-Jan-24" Int:none (1) Int..`) {
		p, err := c.ParsePoint(source)
		if err != nil {
			t.Fatal(source, err)
		}
		points = append(points, p)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		c.Epsilon[0] = []float64{0, 1e-9, 0.5}[random.IntN(3)]
		var x index
		for range 3 {
			x.add(points[random.IntN(len(points))])
		}
		for _, p := range points {
			if !p.IsSingle() && p.Kind() != point.None {
				continue
			}
			m := matcher{c: c, p: p}
			want := m.fitsAny(point.ListOf(x.patterns))
			if got := m.fitsIndexed(&x, func(int32) bool { return true }); got != want {
				t.Fatalf("%s in %s within %g: got %v, want %v", p, x.patterns, c.Epsilon[0], got, want)
			}
		}
	}
}

func TestDrawerAgreesWithSlice(t *testing.T) {
	c := eval.New(eval.Config{})
	random := rand.New(rand.NewPCG(1, 2))
	d := new(drawer)
	var want []point.Point
	for round := range 20_000 {
		p := c.Int.Int(random.Int64N(30))
		isP := func(q point.Point) bool { return point.Equal(p, q) }
		held := slices.ContainsFunc(want, isP)
		switch action := random.IntN(8); {
		case action < 2:
			d.put(p, true)
			want = slices.Insert(want, 0, p)
		case action < 4 || len(want) == 0:
			d.put(p, false)
			want = append(want, p)
		case action < 6:
			if d.remove(p) != held {
				t.Fatalf("round %d: removing %s did not give %v", round, p, held)
			}
			want = slices.DeleteFunc(want, isP)
		default:
			head, at := action == 6, len(want)-1
			if head {
				at = 0
			}
			if got, _ := d.end(head, true); !point.Equal(got, want[at]) {
				t.Fatalf("round %d: popped %s, want %s", round, got, want[at])
			}
			want = slices.Delete(want, at, at+1)
		}
		if d.size != len(want) || !slices.EqualFunc(d.points(), want, point.Equal) {
			t.Fatalf("round %d: got %s, want %s", round, d.points(), want)
		}
		m := matcher{c: c, p: c.Num.Real(float64(p.Int()))}
		if got := m.fitsObject(c.Handle(d)); got != slices.ContainsFunc(want, isP) {
			t.Fatalf("round %d: In gives %v for %s in %s", round, got, p, want)
		}
	}
}
