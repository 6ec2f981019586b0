package calendar

// A moonTerm is one sine of Meeus's lunar series: how many of each mean angle
// its argument holds, and its size in millionths of a degree.
type moonTerm struct{ elongation, sunAnomaly, moonAnomaly, node, size float64 }

var moonLongitudeTerms = [...]moonTerm{
	{0, 0, 1, 0, 6288774}, {2, 0, -1, 0, 1274027}, {2, 0, 0, 0, 658314}, {0, 0, 2, 0, 213618}, {0, 1, 0, 0, -185116},
	{0, 0, 0, 2, -114332}, {2, 0, -2, 0, 58793}, {2, -1, -1, 0, 57066}, {2, 0, 1, 0, 53322}, {2, -1, 0, 0, 45758},
	{0, 1, -1, 0, -40923}, {1, 0, 0, 0, -34720}, {0, 1, 1, 0, -30383}, {2, 0, 0, -2, 15327}, {0, 0, 1, 2, -12528},
	{0, 0, 1, -2, 10980}, {4, 0, -1, 0, 10675}, {0, 0, 3, 0, 10034}, {4, 0, -2, 0, 8548}, {2, 1, -1, 0, -7888},
	{2, 1, 0, 0, -6766}, {1, 0, -1, 0, -5163}, {1, 1, 0, 0, 4987}, {2, -1, 1, 0, 4036}, {2, 0, 2, 0, 3994},
	{4, 0, 0, 0, 3861}, {2, 0, -3, 0, 3665}, {0, 1, -2, 0, -2689}, {2, 0, -1, 2, -2602}, {2, -1, -2, 0, 2390},
	{1, 0, 1, 0, -2348}, {2, -2, 0, 0, 2236}, {0, 1, 2, 0, -2120}, {0, 2, 0, 0, -2069}, {2, -2, -1, 0, 2048},
	{2, 0, 1, -2, -1773}, {2, 0, 0, 2, -1595}, {4, -1, -1, 0, 1215}, {0, 0, 2, 2, -1110}, {3, 0, -1, 0, -892},
	{2, 1, 1, 0, -810}, {4, -1, -2, 0, 759}, {0, 2, -1, 0, -713}, {2, 2, -1, 0, -700}, {2, 1, -2, 0, 691},
	{2, -1, 0, -2, 596}, {4, 0, 1, 0, 549}, {0, 0, 4, 0, 537}, {4, -1, 0, 0, 520}, {1, 0, -2, 0, -487},
	{2, 1, 0, -2, -399}, {0, 0, 2, -2, -381}, {1, 1, 1, 0, 351}, {3, 0, -2, 0, -340}, {4, 0, -3, 0, 330},
	{2, -1, 2, 0, 327}, {0, 2, 1, 0, -323}, {1, 1, -1, 0, 299}, {2, 0, 3, 0, 294},
}

var moonLatitudeTerms = [...]moonTerm{
	{0, 0, 0, 1, 5128122}, {0, 0, 1, 1, 280602}, {0, 0, 1, -1, 277693}, {2, 0, 0, -1, 173237}, {2, 0, -1, 1, 55413},
	{2, 0, -1, -1, 46271}, {2, 0, 0, 1, 32573}, {0, 0, 2, 1, 17198}, {2, 0, 1, -1, 9266}, {0, 0, 2, -1, 8822},
	{2, -1, 0, -1, 8216}, {2, 0, -2, -1, 4324}, {2, 0, 1, 1, 4200}, {2, 1, 0, -1, -3359}, {2, -1, -1, 1, 2463},
	{2, -1, 0, 1, 2211}, {2, -1, -1, -1, 2065}, {0, 1, -1, -1, -1870}, {4, 0, -1, -1, 1828}, {0, 1, 0, 1, -1794},
	{0, 0, 0, 3, -1749}, {0, 1, -1, 1, -1565}, {1, 0, 0, 1, -1491}, {0, 1, 1, 1, -1475}, {0, 1, 1, -1, -1410},
	{0, 1, 0, -1, -1344}, {1, 0, 0, -1, -1335}, {0, 0, 3, 1, 1107}, {4, 0, 0, -1, 1021}, {4, 0, -1, 1, 833},
}

// moon is the moon's apparent ecliptic position, in degrees.
func (t Moment) moon() (longitude, latitude float64) {
	c := t.centuries()
	mean := 218.3164477 + c*(481267.88123421+c*(-0.0015786+c/538841))
	elongation := 297.8501921 + c*(445267.1114034+c*(-0.0018819+c/545868))
	sunAnomaly := 357.5291092 + c*(35999.0502909-c*0.0001536)
	moonAnomaly := 134.9633964 + c*(477198.8675055+c*(0.0087414+c/69699))
	node := 93.2720950 + c*(483202.0175233-c*0.0036539)
	eccentricity := 1 - c*(0.002516+c*0.0000074)
	sum := func(terms []moonTerm) (total float64) {
		for _, k := range terms {
			size := k.size
			for range int(max(k.sunAnomaly, -k.sunAnomaly)) {
				size *= eccentricity
			}
			total += size * sin(k.elongation*elongation+k.sunAnomaly*sunAnomaly+k.moonAnomaly*moonAnomaly+k.node*node)
		}
		return total
	}
	// The last terms are the pull of Venus, of Jupiter and of the earth's bulge.
	longitude = sum(moonLongitudeTerms[:]) + 3958*sin(119.75+131.849*c) + 318*sin(53.09+479264.29*c) + 1962*sin(mean-node)
	latitude = sum(moonLatitudeTerms[:]) - 2235*sin(mean)
	return turn(mean + longitude/1e6 + nutation(c)), latitude / 1e6
}

// LunarPhase is the moon's longitude less the sun's: 0 at new moon, 180 at full.
func (t Moment) LunarPhase() float64 {
	longitude, _ := t.moon()
	return turn(longitude - t.SolarLongitude())
}

// MoonReaches is the next moment at which the lunar phase is degrees, or if
// degrees is negative, the last moment at which it was -degrees.
func (t Moment) MoonReaches(degrees float64) Moment {
	return t.reaches(Moment.LunarPhase, degrees, 29.530588861)
}

// LunarAltitude is the moon's height in degrees above the horizon of a place,
// without refraction or parallax.
func (t Moment) LunarAltitude(north, east float64) float64 {
	longitude, latitude := t.moon()
	declination, hourAngle := t.overhead(longitude, latitude, east)
	return altitude(declination, hourAngle, north)
}
