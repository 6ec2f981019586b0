package date

import (
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/store/point"
)

var localeModule = &eval.Module{
	Name:      "Locale",
	Unsettles: eval.Always,
	Usage:     "Locale(setting::value)\nLocale(setting?)",
	Help: "Changes or reports one setting of the run, and gives its value. Country decides the order of a date's parts, the " +
		"separators of number masks and the home dialling code. Calendar is the one in which UDate and UDT print: Gregorian, " +
		"Julian, ISO, Hebrew or Islamic. TimeZone is the local zone in hours east. Language is always USEnglish.",
	Examples: []eval.Example{{Source: "Eval Locale(Country::FRA)\n= UDate:1/2/2025", Output: "UDate:01-Feb-25"}},
	Tags:     "Country:: Country? Calendar:: Calendar? Language:: Language? TimeZone:: TimeZone?", Run: locale,
}

func locale(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) != 1 {
		return point.Point{}, eval.Failf("got %d tags, want one of Country, Calendar, Language and TimeZone", len(args))
	}
	t, l := args[0].Tag(), &c.Locale
	if !t.Asks() {
		if err := setLocale(c, args[0]); err != nil {
			return point.Point{}, err
		}
	}
	switch t.Name {
	case "Country":
		return c.UCountry.Int(int64(l.Country)), nil
	case "Calendar":
		return c.UV4.Named(l.System.String()), nil
	case "Language":
		return c.UV4.Named("USEnglish"), nil
	}
	_, seconds := l.Clock().In(l.Zone).Zone()
	return c.Int.Int(int64(seconds / 3600)), nil
}

func setLocale(c *eval.Ctx, arg point.Point) error {
	p, err := c.Get(arg)
	if err != nil {
		return err
	}
	switch arg.Tag().Name {
	case "Country":
		code, err := c.UCountry.Convert(p)
		if err != nil || !code.IsSingle() || code.Country() == 0 {
			return eval.Wrong(arg, p, "a country's ISO 3166 code, such as GBR")
		}
		c.Locale.SetCountry(code.Country())
	case "Calendar":
		system, ok := calendar.ParseSystem(p.Bare())
		if !ok {
			return eval.Wrong(arg, p, "Gregorian, Julian, ISO, Hebrew or Islamic")
		}
		c.Locale.System = system
	case "Language":
		if name := p.Bare(); name != "0" && !strings.EqualFold(name, "USEnglish") {
			return eval.Wrong(arg, p, "USEnglish")
		}
	default:
		n, ok := p.Number()
		hours, err := n.Scaled(0)
		if !ok || err != nil || n.Float() != float64(hours) || hours < -36 || hours > 36 {
			return eval.Wrong(arg, p, "whole hours east, from -12 to 12")
		}
		if hours > 12 {
			hours -= 24
		} else if hours < -12 {
			hours += 24
		}
		c.Locale.Zone = calendar.FixedZone(int(hours))
	}
	return nil
}
