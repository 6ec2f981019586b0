package geo

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func readWhen(text string) (float64, error) { return strconv.ParseFloat(text, 64) }

func mustParse(t *testing.T, text string) Coord {
	t.Helper()
	c, err := Parse(text, readWhen)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return c
}

func TestText(t *testing.T) {
	for text, want := range map[string]string{
		"40.12345678 -75.65432":                      "(40.1235 -75.6543)",
		"(40:30:36S 75:15:18e)":                      "(-40.51 75.255)",
		"-0:30 -0 -0.2":                              "(-0.5 0)",
		"40 30.6N 75 15W 999999.6 EST":               "(40.51 -75.25 1000000 -5)",
		"40 75W 0 0":                                 "(40 -75 0 0)",
		"dt:7.5 az:-90 SPEED:3 knots lat:40 30s":     "(Lat:-40.5 Speed:3KNOTS Az:-90 DT:7.5)",
		"El:5 Dist:2miles Hgt:9 TZ:+2 Lon:1E Lat: 0": "(Lat:0 Lon:1 TZ:2 Hgt:9M Dist:2MILES El:5)",
	} {
		if got := mustParse(t, text).Format(number); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
	for _, text := range []string{"", "40", "91 0", "0 -181", "10:60 0", "10W 10N", "-10S 0", "1.5:30 0", "1:2:3:4 0", "nan 0", "N E",
		"1 2 -1001", "1 2 3 13", "1 2 3 4 5", "Lat:1 Lat:2", "Depth:3", "Lat:", "Speed:3km", "Hgt:3mph", "Az:181", "Speed:-1"} {
		if c, err := Parse(text, readWhen); err == nil {
			t.Errorf("%q reads as %s", text, c.Format(number))
		}
	}
}

func TestTravelInvertsDistanceAndBearing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	place := func() Coord { return Coord{}.At(random.Float64()*180-90, random.Float64()*360-180) }
	for range 2000 {
		a, b := place(), place()
		if miss := a.Travel(a.Bearing(b), a.Distance(b)).Distance(b); miss > 0.2 {
			t.Fatalf("from %v to %v misses by %g m", a, b, miss)
		}
		if half := a.Between(b, 0.5); math.Abs(half.Distance(a)-half.Distance(b)) > 0.4 {
			t.Fatalf("%v is not halfway from %v to %v", half, a, b)
		}
	}
}

func TestIntercept(t *testing.T) {
	for _, c := range []struct {
		target, chaser string
		lon            float64
	}{
		{"Lat:0 Lon:10 Speed:100kph Az:90", "Lat:0 Lon:9 Speed:200kph", 11},
		{"Lat:0 Lon:10 Speed:300kph Az:-90", "Lat:0 Lon:6 Speed:100kph", 7},   // a slow chaser, head on
		{"Lat:0 Lon:10 Speed:100kph Az:90", "Lat:0 Lon:0 Speed:100kph", -175}, // round the other way
		{"Lat:0 Lon:10 Speed:0", "Lat:5 Lon:0 Speed:1", 10},
	} {
		got, err := mustParse(t, c.target).Intercept(mustParse(t, c.chaser))
		if err != nil || got.Lat != 0 || got.Lon != c.lon {
			t.Errorf("%s by %s: got %s, %v; want longitude %g", c.target, c.chaser, got.Format(number), err, c.lon)
		}
	}
}

func TestCellAcrossTheDateLine(t *testing.T) {
	nw, se := mustParse(t, "10 170"), mustParse(t, "0 -170")
	if row, column, ok := mustParse(t, "5 -175").Cell(nw, se, 2, 5); row != 2 || column != 4 || !ok {
		t.Errorf("got <%d %d>, %v", row, column, ok)
	}
	if _, _, ok := mustParse(t, "5 0").Cell(nw, se, 2, 5); ok {
		t.Error("longitude 0 is inside")
	}
}
