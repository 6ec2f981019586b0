package point

import (
	"cmp"
	"time"

	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/lib/chrono"
	"github.com/v4lang/v4lang/internal/lib/country"
	"github.com/v4lang/v4lang/internal/lib/mask"
)

// Locale holds the settings of the Locale module.
type Locale struct {
	chrono.Locale
	Country    country.Country
	Separators mask.Separators // for number masks
	Dialling   string          // the country code of telephone numbers written without one
}

func newLocale() Locale {
	l := Locale{Locale: chrono.Locale{Zone: calendar.SystemZone(), Clock: time.Now}}
	l.SetCountry(country.USA)
	return l
}

// SetCountry takes on a country's date orders, separators and, if it is known, dialling code.
func (l *Locale) SetCountry(c country.Country) {
	customs := c.Customs()
	l.Country = c
	l.Orders = customs.Orders
	l.Separators = customs.Separators
	l.Dialling = cmp.Or(customs.Dialling, l.Dialling)
}

// Masked writes a single date, time or telephone number through a mask. ok is
// false for any other point.
func (p Point) Masked(text string) (formatted string, ok bool) {
	if v, ok := p.Date(); ok {
		return v.Format(mask.ParseDate(text)), true
	}
	if !p.Is(Telephone) {
		return "", false
	}
	m := mask.ParseTelephone(text)
	if n := p.Telephone(); n.Number != "" {
		return m.Format(n.ForMask(p.Dim().Space.Locale.Dialling)), true
	}
	return m.None(), true
}

// withTypeMask prints by the mask that V4(Mask::) gave the whole type, or else in the standard way.
func withTypeMask(standard func(Point) string) func(Point) string {
	return func(p Point) string {
		if text := p.Dim().Space.Masks[p.Type()]; text != "" {
			formatted, _ := p.Masked(text)
			return formatted
		}
		return standard(p)
	}
}
