// Package calendar does date arithmetic. It knows nothing of V4, and all three
// languages share it.
//
// A [Day] counts days from 1 January of the year 1 in the proleptic Gregorian
// calendar, so that adding to it and subtracting it are plain arithmetic. Any
// other epoch is a subtraction away: see [UDateZero] and [UnixEpoch].
//
//   - civil.go: Gregorian dates, weekdays, months and weeks.
//   - names.go: the English names of months and weekdays.
//   - system.go, hebrew.go: the Julian, ISO, Islamic and Hebrew calendars, after
//     Reingold and Dershowitz, Calendrical Calculations.
//   - holiday.go: Easter, Passover, Yom Kippur and the US daylight saving rule.
//   - scan.go: dates and times of day as people write them.
//   - zone.go: zone names and the local zone.
//   - sky.go, moon.go: the sun and the moon, after Meeus, Astronomical Algorithms.
package calendar
