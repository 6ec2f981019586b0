package calendar

const sunday = 7

// Easter is Western Easter Sunday: the Sunday after the church's spring full moon.
func Easter(year int) Day {
	century, golden := year/100+1, year%19
	epact := Mod(14+11*golden-3*century/4+(5+8*century)/25, 30)
	if epact == 0 || epact == 1 && golden > 10 {
		epact++
	}
	return (Date(year, 4, 19) - Day(epact) + 1).OnOrAfter(sunday)
}

// Passover is 15 Nisan in a Gregorian year.
func Passover(year int) Day { return hebrewDay(year+3760, nisan, 15) }

// YomKippur is 10 Tishri in a Gregorian year.
func YomKippur(year int) Day { return hebrewDay(year+3761, tishri, 10) }

// USDaylightSaving reports whether d is in the United States' summer time, by
// the rule of 2007 from that year on, and by the rule of 1987 before it.
func (d Day) USDaylightSaving() bool {
	year := d.Year()
	if year >= 2007 {
		return d >= Date(year, 3, 8).OnOrAfter(sunday) && d < Date(year, 11, 1).OnOrAfter(sunday)
	}
	return d >= Date(year, 4, 1).OnOrAfter(sunday) && d < Date(year, 10, 31).OnOrBefore(sunday)
}
