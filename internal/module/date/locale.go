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
	Help:      "Changes or reports one setting of the run, and gives its value.",
	Examples:  []eval.Example{{Source: "Eval Locale(Country::FRA)\n= UDate:1/2/2025", Output: "UDate:01-Feb-25"}},
	Params:    localeTags, Run: locale,
}

// A setting is one that Locale has. set gets the tag and its value.
type setting struct {
	get func(c *eval.Ctx) point.Point
	set func(c *eval.Ctx, arg, p point.Point) error
}

var localeTags = eval.Cases[setting](
	eval.Case("Country::code, Country?", setting{country, setCountry},
		"an ISO 3166 code, which decides the order of a date's parts, the separators of number masks and the home dialling code"),
	eval.Case("Calendar::name, Calendar?", setting{calendarName, setCalendar},
		"the calendar in which UDate and UDT print: Gregorian, Julian, ISO, Hebrew or Islamic"),
	eval.Case("Language::name, Language?", setting{language, checkLanguage}, "always USEnglish"),
	eval.Case("TimeZone::hours, TimeZone?", setting{timeZone, setTimeZone}, "the local zone, in whole hours east"),
)

func locale(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if len(args) != 1 {
		return point.Point{}, eval.Failf("got %d tags, want one of Country, Calendar, Language and TimeZone", len(args))
	}
	arg := args[0]
	s, _ := localeTags.Of(arg.Tag())
	if !arg.Tag().Asks() {
		p, err := c.Get(arg)
		if err != nil {
			return p, err
		}
		if err := s.set(c, arg, p); err != nil {
			return p, err
		}
	}
	return s.get(c), nil
}

func country(c *eval.Ctx) point.Point { return c.UCountry.Int(int64(c.Locale.Country)) }

func setCountry(c *eval.Ctx, arg, p point.Point) error {
	code, err := c.UCountry.Convert(p)
	if err != nil || !code.IsSingle() || code.Country() == 0 {
		return eval.Wrong(arg, p, "a country's ISO 3166 code, such as GBR")
	}
	c.Locale.SetCountry(code.Country())
	return nil
}

func calendarName(c *eval.Ctx) point.Point { return c.UV4.Named(c.Locale.System.String()) }

func setCalendar(c *eval.Ctx, arg, p point.Point) error {
	system, ok := calendar.ParseSystem(p.Bare())
	if !ok {
		return eval.Wrong(arg, p, "Gregorian, Julian, ISO, Hebrew or Islamic")
	}
	c.Locale.System = system
	return nil
}

func language(c *eval.Ctx) point.Point { return c.UV4.Named("USEnglish") }

func checkLanguage(_ *eval.Ctx, arg, p point.Point) error {
	if name := p.Bare(); name != "0" && !strings.EqualFold(name, "USEnglish") {
		return eval.Wrong(arg, p, "USEnglish")
	}
	return nil
}

func timeZone(c *eval.Ctx) point.Point {
	_, seconds := c.Locale.Clock().In(c.Locale.Zone).Zone()
	return c.Int.Int(int64(seconds / 3600))
}

func setTimeZone(c *eval.Ctx, arg, p point.Point) error {
	n, ok := p.Number()
	hours, err := n.Scaled(0)
	if !ok || err != nil || n.Float() != float64(hours) || hours < -36 || hours > 36 {
		return eval.Wrong(arg, p, "whole hours east, from -12 to 12")
	}
	// More than half a day one way is taken as the rest of the day the other way.
	if hours > 12 {
		hours -= 24
	} else if hours < -12 {
		hours += 24
	}
	c.Locale.Zone = calendar.FixedZone(int(hours))
	return nil
}
