package calendar

import "math"

// A Moment is a [Day] with a fraction for the time of day in GMT.
type Moment float64

// noon2000 is noon on 1 January 2000, from which the series count time.
const noon2000 Moment = 730120.5

const radian = math.Pi / 180

func sin(degrees float64) float64 { return math.Sin(degrees * radian) }
func cos(degrees float64) float64 { return math.Cos(degrees * radian) }

// turn brings an angle into 0 up to 360.
func turn(degrees float64) float64 { return math.Mod(math.Mod(degrees, 360)+360, 360) }

// halfTurn brings an angle into -180 up to 180.
func halfTurn(degrees float64) float64 { return turn(degrees+180) - 180 }

// clockLags gives, for some years, the seconds by which the earth's rotation
// lags uniform time. Those from 2050 are the forecast of Espenak and Meeus.
var clockLags = [...]struct{ year, seconds float64 }{
	{1600, 135}, {1650, 50}, {1700, 9}, {1750, 13}, {1800, 14}, {1850, 7}, {1865, 6}, {1880, -5}, {1900, -3},
	{1910, 10}, {1920, 21}, {1930, 24}, {1940, 24}, {1950, 29}, {1960, 33}, {1970, 40}, {1980, 51}, {1990, 57},
	{2000, 64}, {2010, 66}, {2025, 70}, {2050, 93}, {2150, 328},
}

func clockLag(year float64) float64 {
	for i, next := range clockLags[1:] {
		if last := clockLags[i]; year >= last.year && year < next.year {
			return last.seconds + (next.seconds-last.seconds)*(year-last.year)/(next.year-last.year)
		}
	}
	u := (year - 1820) / 100
	return 32*u*u - 20
}

// centuries is the uniform time since noon2000, in Julian centuries.
func (t Moment) centuries() float64 {
	days := float64(t - noon2000)
	return (days + clockLag(2000+days/365.25)/SecondsPerDay) / 36525
}

// nutation is the nodding of the earth's axis, in degrees of longitude.
func nutation(c float64) float64 {
	return -0.004778*sin(124.90-1934.134*c+0.002063*c*c) - 0.0003667*sin(201.11+72001.5377*c+0.00057*c*c)
}

// sunTerms is the series of Bretagnon and Simon: a size in ten-millionths of a
// radian, a phase in degrees, and a rate in degrees a century.
var sunTerms = [...]struct{ size, phase, rate float64 }{
	{403406, 270.54861, 0.9287892}, {195207, 340.19128, 35999.1376958}, {119433, 63.91854, 35999.4089666},
	{112392, 331.26220, 35998.7287385}, {3891, 317.843, 71998.20261}, {2819, 86.631, 71998.4403},
	{1721, 240.052, 36000.35726}, {660, 310.26, 71997.4812}, {350, 247.23, 32964.4678}, {334, 260.87, -19.4410},
	{314, 297.82, 445267.1117}, {268, 343.14, 45036.8840}, {242, 166.79, 3.1008}, {234, 81.53, 22518.4434},
	{158, 3.50, -19.9739}, {132, 132.75, 65928.9345}, {129, 182.95, 9038.0293}, {114, 162.03, 3034.7684},
	{99, 29.8, 33718.148}, {93, 266.4, 3034.448}, {86, 249.2, -2280.773}, {78, 157.6, 29929.992},
	{72, 257.8, 31556.493}, {68, 185.1, 149.588}, {64, 69.9, 9037.750}, {46, 8.0, 107997.405},
	{38, 197.1, -4444.176}, {37, 250.4, 151.771}, {32, 65.3, 67555.316}, {29, 162.7, 31556.080},
	{28, 341.5, -4561.540}, {27, 291.6, 107996.706}, {27, 98.5, 1221.655}, {25, 146.7, 62894.167},
	{24, 110.0, 31437.369}, {21, 5.2, 14578.298}, {21, 342.6, -31931.757}, {20, 230.9, 34777.243},
	{18, 256.1, 1221.999}, {17, 45.3, 62894.511}, {14, 242.9, -4442.039}, {13, 115.2, 107997.909},
	{13, 151.8, 119.066}, {13, 285.3, 16859.071}, {12, 53.3, -4.578}, {10, 126.6, 26895.292},
	{10, 205.7, -39.127}, {10, 85.9, 12297.536}, {10, 146.1, 90073.778},
}

// SolarLongitude is the sun's apparent ecliptic longitude, from 0 at the March
// equinox up to 360.
func (t Moment) SolarLongitude() float64 {
	c := t.centuries()
	var sum float64
	for _, term := range &sunTerms {
		sum += term.size * sin(term.phase+term.rate*c)
	}
	aberration := 0.0000974*cos(177.63+35999.01848*c) - 0.005575
	return turn(282.7771834 + 36000.76953744*c + sum*1e-7/radian + aberration + nutation(c))
}

// SunReaches is the next moment at which the solar longitude is degrees, or if
// degrees is negative, the last moment at which it was -degrees.
func (t Moment) SunReaches(degrees float64) Moment {
	return t.reaches(Moment.SolarLongitude, degrees, 365.242189)
}

// reaches solves for an angle that goes round once in about period days.
func (t Moment) reaches(angle func(Moment) float64, degrees, period float64) Moment {
	goal := math.Abs(degrees)
	ahead := turn(goal - angle(t))
	// Starting from the very moment sought finds the next one, or the one before.
	if margin := 360 / period / SecondsPerDay; ahead < margin || ahead > 360-margin {
		ahead = math.Copysign(360, degrees)
	} else if degrees < 0 {
		ahead -= 360
	}
	for range 20 {
		t += Moment(ahead / 360 * period)
		ahead = halfTurn(goal - angle(t))
	}
	return t
}

// overhead gives the declination of a body with this ecliptic position, and its
// hour angle at a longitude on earth.
func (t Moment) overhead(longitude, latitude, east float64) (declination, hourAngle float64) {
	days := float64(t - noon2000)
	c := days / 36525
	tilt := 23.4392911 - 0.0130042*c
	sidereal := 280.46061837 + 360.98564736629*days + 0.000387933*c*c
	ascension := math.Atan2(sin(longitude)*cos(tilt)-math.Tan(latitude*radian)*sin(tilt), cos(longitude)) / radian
	declination = math.Asin(sin(latitude)*cos(tilt)+cos(latitude)*sin(tilt)*sin(longitude)) / radian
	return declination, halfTurn(sidereal + east - ascension)
}

// altitude is the height above the horizon of a body, seen from a latitude.
func altitude(declination, hourAngle, north float64) float64 {
	return math.Asin(max(-1, min(1, sin(north)*sin(declination)+cos(north)*cos(declination)*cos(hourAngle)))) / radian
}

// SunCrosses is the moment at which the sun's centre passes so many degrees
// below the horizon of a place, rising before or setting after the noon that is
// nearest to t. In a polar day or night there is none.
func (t Moment) SunCrosses(north, east, below float64, rising bool) (Moment, bool) {
	noon := t
	for range 3 {
		_, hourAngle := noon.overhead(noon.SolarLongitude(), 0, east)
		noon -= Moment(hourAngle / 360)
	}
	up := func(t Moment) bool {
		declination, hourAngle := t.overhead(t.SolarLongitude(), 0, east)
		return altitude(declination, hourAngle, north) > -below
	}
	light, dark := noon, noon+0.5
	if rising {
		dark = noon - 0.5
	}
	if !up(light) || up(dark) {
		return 0, false
	}
	for range 22 { // halves twelve hours to a hundredth of a second
		if middle := (light + dark) / 2; up(middle) {
			light = middle
		} else {
			dark = middle
		}
	}
	return light, true
}
