package point_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/v4lang/v4lang/internal/store/point"
)

func TestDistinctAgreesWithAMap(t *testing.T) {
	space, random := point.NewSpace(), rand.New(rand.NewPCG(1, 2))
	var set point.Distinct
	want := map[point.Key]int{}
	for round := range 300 {
		points, add := make([]point.Point, random.IntN(200)), round%3 > 0
		for i := range points {
			n := random.Int64N(int64(1 + 20*round))
			points[i] = []point.Point{space.Int.Int(n), space.UDelta.Int(n), space.Alpha.Text(fmt.Sprint(n)), space.MakeList(space.Int.Int(n))}[random.IntN(4)]
		}
		for i, got := range set.Number(nil, points, add) {
			number, known := want[points[i].Key()]
			if !known && add {
				number = len(want)
				want[points[i].Key()] = number
			} else if !known {
				number = -1
			}
			if got != number {
				t.Fatalf("round %d: got the number %d for %s, want %d", round, got, points[i], number)
			}
		}
	}
}
