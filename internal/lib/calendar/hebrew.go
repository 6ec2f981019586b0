package calendar

// Hebrew months count from Nisan, but the year's number changes at Tishri.
const (
	nisan  = 1
	tishri = 7

	hebrewEpoch Day = -1373427 // 1 Tishri of the year 1
)

func hebrewMonthCount(year int) int {
	if Mod(7*year+1, 19) < 7 {
		return 13
	}
	return 12
}

// hebrewElapsed counts the days from the epoch to the year's mean new moon, put
// off by a day where the year would start on a Sunday, Wednesday or Friday.
func hebrewElapsed(year int) int64 {
	months := FloorDiv(235*int64(year)-234, 19)
	days := 29*months + FloorDiv(12084+13753*months, 25920)
	if Mod(3*(days+1), 7) < 3 {
		days++
	}
	return days
}

// hebrewNewYear is 1 Tishri, put off further where a year would have a length
// that is not allowed.
func hebrewNewYear(year int) Day {
	days := hebrewElapsed(year)
	switch {
	case hebrewElapsed(year+1)-days == 356:
		days += 2
	case days-hebrewElapsed(year-1) == 382:
		days++
	}
	return hebrewEpoch + Day(days)
}

// hebrewMonthLength is the days in a month of a year that has yearLength days.
func hebrewMonthLength(month int, yearLength Day) Day {
	switch {
	case month == 8 && yearLength%10 == 5, month == 12 && yearLength > 380:
		return 30
	case month%2 == 0, month == 13, month == 9 && yearLength%10 == 3:
		return 29
	}
	return 30
}

func hebrewDay(year, month, day int) Day {
	d := hebrewNewYear(year)
	length, months := hebrewNewYear(year+1)-d, hebrewMonthCount(year)
	for m := tishri; m != min(month, months); m = m%months + 1 {
		d += hebrewMonthLength(m, length)
	}
	return d + Day(day-1)
}

func hebrewDate(d Day) (year, month, day int) {
	year = int(FloorDiv((d-hebrewEpoch)*98496, 35975351)) // by the mean year; never too late
	for hebrewNewYear(year+1) <= d {
		year++
	}
	start := hebrewNewYear(year)
	length, months := hebrewNewYear(year+1)-start, hebrewMonthCount(year)
	left := d - start
	for month = tishri; left >= hebrewMonthLength(month, length); month = month%months + 1 {
		left -= hebrewMonthLength(month, length)
	}
	return year, month, int(left) + 1
}
