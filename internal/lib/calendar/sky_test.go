package calendar

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

const minute = 1.0 / 1440

func TestSkyAgreesWithAnEphemeris(t *testing.T) {
	data, err := os.ReadFile("testdata/ephemeris.txt")
	if err != nil {
		t.Fatal(err)
	}
	worst := map[string]float64{}
	for line := range strings.Lines(string(data)) {
		if line[0] == '#' {
			continue
		}
		var at, equinox, full Moment
		var sun, phase, north, east, height float64
		if _, err := fmt.Sscan(line, &at, &sun, &phase, &north, &east, &height, &equinox, &full); err != nil {
			t.Fatal(err)
		}
		check := func(what string, miss, limit float64) {
			worst[what] = max(worst[what], math.Abs(miss))
			if math.Abs(miss) > limit {
				t.Errorf("%s in %d is out by %g", what, Day(at).Year(), miss)
			}
		}
		check("solar longitude", halfTurn(at.SolarLongitude()-sun), 0.02)
		check("lunar phase", halfTurn(at.LunarPhase()-phase), 0.1)
		check("lunar altitude", at.LunarAltitude(north, east)-height, 0.1)
		check("equinox", float64(at.SunReaches(0)-equinox)/minute, 2)
		check("equinox from after", float64((equinox+300).SunReaches(-360)-equinox)/minute, 2)
		check("full moon", float64(at.MoonReaches(180)-full)/minute, 2)
		check("full moon from after", float64((full+29).MoonReaches(-180)-full)/minute, 2)
	}
	if len(worst) == 0 {
		t.Fatal("the ephemeris is empty")
	}
	t.Log("largest misses, in degrees or minutes:", worst)
}

func TestSearchMovesOnFromTheMomentItFound(t *testing.T) {
	full := Moment(Date(2020, 3, 1)).MoonReaches(180)
	if next, last := full.MoonReaches(180)-full, full-full.MoonReaches(-180); next < 29 || next > 30 || last < 29 || last > 30 {
		t.Errorf("the full moons on either side are %g and %g days off", last, next)
	}
}

func TestSunCrosses(t *testing.T) {
	midsummer := Moment(Date(2020, 6, 21))
	for rising, want := range map[bool]Moment{true: 3*60 + 43, false: 20*60 + 21} {
		got, ok := (midsummer + 0.5).SunCrosses(51.4769, 0, 50.0/60, rising)
		if minutes := (got - midsummer) / minute; !ok || math.Abs(float64(minutes-want)) > 1 {
			t.Errorf("at Greenwich, rising %v: got minute %g, want %g", rising, minutes, want)
		}
	}
	for _, north := range []float64{80, -80} {
		if _, ok := midsummer.SunCrosses(north, 0, 50.0/60, true); ok {
			t.Errorf("the sun rises in June at latitude %g", north)
		}
	}
}
