package calendar

import (
	"encoding/binary"
	"os"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // TZ names a zone even on a machine with no zone files
)

// ParseZone reads a zone as whole hours east of Greenwich, from -12 to 12, or
// as a name such as EST in any case.
func ParseZone(text string) (hours int, ok bool) {
	switch strings.ToUpper(text) {
	case "GMT", "UTC", "UT", "Z":
		return 0, true
	case "EDT":
		return -4, true
	case "EST", "CDT":
		return -5, true
	case "CST", "MDT":
		return -6, true
	case "MST", "PDT":
		return -7, true
	case "PST":
		return -8, true
	case "AKST":
		return -9, true
	case "HST":
		return -10, true
	case "CET":
		return 1, true
	case "CEST", "EET":
		return 2, true
	case "JST":
		return 9, true
	}
	hours, err := strconv.Atoi(text)
	return hours, err == nil && hours >= -12 && hours <= 12
}

// FixedZone is the zone that is always so many hours east of Greenwich.
func FixedZone(hours int) *time.Location { return time.FixedZone("", hours*3600) }

// SystemZone is the machine's zone. Unlike [time.Local], it also follows a TZ
// variable that holds a POSIX rule, such as EST5 or CET-1CEST,M3.5.0,M10.5.0/3.
func SystemZone() *time.Location { return ZoneOf(os.Getenv("TZ")) }

// ZoneOf is the zone that a value of the TZ variable names, or else the machine's.
func ZoneOf(tz string) *time.Location {
	if tz == "" {
		return time.Local
	}
	if zone, err := time.LoadLocation(tz); err == nil {
		return zone
	}
	if strings.ContainsAny(tz, "0123456789") && !strings.ContainsAny(tz[:1], ":/") {
		if zone, err := time.LoadLocationFromTZData(tz, ruleOnlyZoneFile(tz)); err == nil {
			return zone
		}
	}
	return time.Local
}

// ruleOnlyZoneFile is a TZif file (RFC 8536) with no transitions, so that the
// POSIX rule in its footer governs all time.
func ruleOnlyZoneFile(rule string) []byte {
	block := append([]byte("TZif2"), make([]byte, 15+4*4)...)
	block = binary.BigEndian.AppendUint32(block, 1) // one local time type
	block = binary.BigEndian.AppendUint32(block, 4) // the length of its name
	block = append(block, "\x00\x00\x00\x00\x00\x00UTC\x00"...)
	return []byte(string(block) + string(block) + "\n" + rule + "\n")
}
