package geo

import (
	"errors"
	"math"

	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// Radius is the earth's, in metres.
const Radius = 6371000.0

const radian = math.Pi / 180

// toward gives the direction of b as seen from c: its parts to the north, to
// the east, and straight up.
func (c Coord) toward(b Coord) (north, east, up float64) {
	sinC, cosC := math.Sincos(c.Lat * radian)
	sinB, cosB := math.Sincos(b.Lat * radian)
	sinLon, cosLon := math.Sincos((b.Lon - c.Lon) * radian)
	// The conversions forbid fused arithmetic, so that a place is exactly 0 from itself.
	return float64(cosC*sinB) - float64(sinC*cosB*cosLon), cosB * sinLon, sinC*sinB + cosC*cosB*cosLon
}

// Distance is the length in metres of the great circle from c to b.
func (c Coord) Distance(b Coord) float64 {
	north, east, up := c.toward(b)
	return Radius * math.Atan2(math.Hypot(north, east), up)
}

// Bearing is the direction in which to set out from c for b: 0 up to 360,
// clockwise from north.
func (c Coord) Bearing(b Coord) float64 {
	north, east, _ := c.toward(b)
	return math.Mod(math.Atan2(east, north)/radian+360, 360)
}

// Travel is c moved so many metres along the great circle that starts on a bearing.
func (c Coord) Travel(bearing, metres float64) Coord {
	return c.At(c.reach(bearing, metres))
}

func (c Coord) reach(bearing, metres float64) (lat, lon float64) {
	sinLat, cosLat := math.Sincos(c.Lat * radian)
	sinArc, cosArc := math.Sincos(metres / Radius)
	sinWay, cosWay := math.Sincos(bearing * radian)
	// x points at c's meridian on the equator, y to the east of that, and z at the pole.
	x := cosLat*cosArc - sinLat*sinArc*cosWay
	y := sinArc * sinWay
	z := sinLat*cosArc + cosLat*sinArc*cosWay
	return math.Atan2(z, math.Hypot(x, y)) / radian, math.Remainder(c.Lon+math.Atan2(y, x)/radian, 360)
}

// Between is c moved a fraction of the way along the great circle to b.
func (c Coord) Between(b Coord, fraction float64) Coord {
	if fraction == 1 {
		return c.At(b.Lat, b.Lon)
	}
	return c.Travel(c.Bearing(b), fraction*c.Distance(b))
}

// Intercept is c, which holds its Speed along the great circle of its Azimuth,
// moved to where a chaser at its own Speed can first meet it.
func (c Coord) Intercept(chaser Coord) (Coord, error) {
	if !c.Has(Speed) || !chaser.Has(Speed) {
		return c, errors.New("both coordinates need a Speed, as in (Lat:40 Lon:75W Speed:60mph Az:90)")
	}
	flee, chase := c.Speed.Base(), chaser.Speed.Base()
	if flee == 0 && chase > 0 || c.Distance(chaser) == 0 {
		return c, nil
	}
	if !c.Has(Azimuth) {
		return c, errors.New("the target needs a bearing, such as Az:90")
	}
	// gap is how far short the chaser falls of where the target is after so many metres.
	gap := func(metres float64) float64 {
		var there Coord
		there.Lat, there.Lon = c.reach(c.Azimuth, metres)
		return chaser.Distance(there) - metres*chase/flee
	}
	if chase == 0 {
		return c, errors.New("a chaser whose Speed is 0 never meets the target")
	}
	// The gap closes no faster than both speeds together, so a step of that size
	// cannot pass a meeting. A least step bounds the work for a near miss.
	closing := 1 + chase/flee
	least := math.Pi * Radius / closing / 1e5
	before, after := 0.0, 0.0
	for g := gap(0); g > 0; g = gap(after) {
		before, after = after, after+max(g/closing, least)
		if after > 1000*Radius {
			return c, errors.New("the chaser is too slow to meet the target")
		}
	}
	for range 60 {
		if middle := (before + after) / 2; gap(middle) > 0 {
			before = middle
		} else {
			after = middle
		}
	}
	return c.Travel(c.Azimuth, after), nil
}

// Cell places c in a grid whose first row and column lie on the north-west
// corner nw, and whose last lie on se. A grid may cross the 180th meridian.
func (c Coord) Cell(nw, se Coord, rows, columns int64) (row, column int64, ok bool) {
	east := func(to Coord) float64 {
		if to.Lon < nw.Lon {
			return to.Lon - nw.Lon + 360
		}
		return to.Lon - nw.Lon
	}
	place := func(part, whole float64, count int64) int64 {
		if whole == 0 {
			return 1
		}
		// In millionths the parts are whole numbers, so that an exact half rounds up.
		return 1 + int64(math.Round(float64(count-1)*math.Round(part*1e6)/math.Round(whole*1e6)))
	}
	if c.Lat > nw.Lat || c.Lat < se.Lat || east(c) > east(se) {
		return 0, 0, false
	}
	return place(nw.Lat-c.Lat, nw.Lat-se.Lat, rows), place(east(c), east(se), columns), true
}

// Twilight is the moment of sunrise or sunset at c on a date there: when the
// sun's centre is 50′ below the horizon that is seen from c's height.
func (c Coord) Twilight(day calendar.Day, dawn bool) (calendar.Moment, bool) {
	hoursEast := c.Lon / 15
	if c.Has(Zone) {
		hoursEast = float64(c.Zone)
	}
	dip := math.Acos(Radius/(Radius+max(c.Height.Base(), 0))) / radian
	noon := calendar.Moment(day) + 0.5 - calendar.Moment(hoursEast/24)
	return noon.SunCrosses(c.Lat, c.Lon, 50.0/60+dip, dawn)
}
