// Package country holds the country codes of ISO 3166-1, and how each country
// writes dates, numbers and telephone numbers. It knows nothing of V4's points.
package country

import (
	"strings"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/mask"
)

// A Country is a numeric code. The zero value is no country.
type Country uint16

// USA is the United States.
const USA Country = 840

// Parse finds a country by its code of two or three letters in any case, or UK.
func Parse(code string) (Country, bool) {
	if code = strings.ToUpper(code); code == "UK" {
		code = "GB"
	}
	for _, c := range &codes {
		if code == c.three || code == c.two {
			return c.number, true
		}
	}
	return 0, false
}

// FromNumber finds a country by its numeric code.
func FromNumber(n int64) (Country, bool) {
	for _, c := range &codes {
		if n == int64(c.number) {
			return c.number, true
		}
	}
	return 0, false
}

// String is the code of three letters.
func (c Country) String() string {
	for _, known := range &codes {
		if c == known.number {
			return known.three
		}
	}
	return "None"
}

// Customs are a country's ways of writing.
type Customs struct {
	Orders     [2]calendar.Order // of a date's parts, the usual one first
	Separators mask.Separators
	Dialling   string // the telephone code; empty if it is not known
}

// Customs gives the ways of c. Those of a country that is not listed are
// day-first dates and English numbers.
func (c Country) Customs() Customs {
	code := c.String()
	customs := Customs{Orders: [2]calendar.Order{calendar.DMY, calendar.MDY}}
	switch code {
	case "USA", "CAN":
		customs.Orders = [2]calendar.Order{calendar.MDY, calendar.DMY}
	case "JPN", "CHN", "KOR":
		customs.Orders[0] = calendar.YMD
	case "DEU", "ITA", "ESP", "NLD", "BRA":
		customs.Separators = mask.Separators{Group: ".", Decimal: ","}
	case "FRA":
		customs.Separators = mask.Separators{Group: " ", Decimal: ","}
	case "IND":
		customs.Separators.Lakh = true
	}
	customs.Dialling = map[string]string{
		"USA": "1", "CAN": "1", "GBR": "44", "IRL": "353", "AUS": "61", "NZL": "64", "MEX": "52", "DEU": "49", "ITA": "39",
		"ESP": "34", "NLD": "31", "BRA": "55", "FRA": "33", "IND": "91", "JPN": "81", "CHN": "86", "KOR": "82",
	}[code]
	return customs
}
