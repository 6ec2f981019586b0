package focus

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/request"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// look holds the SET parameters that bear only on output.
type look struct {
	request.Options
	unnumbered, asNames bool
}

// keepSettings returns the function that puts every setting back as it is now.
func (s *session) keepSettings() (restore func()) {
	settings, look, leadZero, precision, keepAll := s.run.Settings, s.look, s.run.LeadZero, s.run.Precision, s.catalog.KeepAll
	return func() {
		s.run.Settings, s.look, s.run.LeadZero, s.run.Precision, s.catalog.KeepAll = settings, look, leadZero, precision, keepAll
	}
}

func (s *session) apply(settings []parse.Setting) error {
	for _, setting := range settings {
		if err := s.applyOne(setting); err != nil {
			return setting.Wrap(err)
		}
		s.settings[setting.Name] = setting.Value
	}
	return nil
}

func (s *session) applyOne(setting parse.Setting) (err error) {
	name, text := setting.Name, parse.Upper(setting.Value)
	// choose reports whether the value is one of the words in yes, and fails unless it is in yes or no.
	choose := func(yes, no string) bool {
		if words := strings.Fields(yes + " " + no); !slices.Contains(words, text) {
			err = fmt.Errorf("%s is %q, want one of %s", name, setting.Value, strings.Join(words, ", "))
		}
		return slices.Contains(strings.Fields(yes), text)
	}
	switch name {
	case "DEFCENT", "YRTHRESH":
		return s.run.Window.Set(name, text)
	case "BUSDAYS":
		return s.run.SetBusinessDays(text)
	case "HDAY":
		return s.readHolidays(text)
	case "WEEKFIRST":
		return s.run.SetWeekFirst(text)
	case "DATEFORMAT":
		choose("MDY DMY YMD MYD", "")
		s.run.DateOrder = text
	case "DMPRECISION":
		if s.run.Precision, err = strconv.Atoi(text); text == "OFF" {
			s.run.Precision, err = -1, nil
		} else if err != nil || s.run.Precision < 0 || s.run.Precision > 31 {
			return fmt.Errorf("DMPRECISION is %q, want OFF or a number of decimals", setting.Value)
		}
	case "LEADZERO":
		s.run.LeadZero = choose("ON", "OFF")
	case "CENT-ZERO":
		s.run.CentZero = choose("ON", "OFF")
	case "DATEFNS":
		s.run.ShortToday = choose("OFF", "ON")
	case "ASNAMES":
		s.look.asNames = choose("ON MIXED FLIP", "OFF FOCUS")
	case "PAGE-NUM", "PAGE":
		s.look.unnumbered = choose("OFF NOPAGE NOLEAD", "ON TOP")
	case "BYDISPLAY":
		s.look.RepeatSorts = choose("ON BY ALL", "OFF ACROSS")
	case "ALL":
		choose("ON PASS", "OFF")
		s.catalog.KeepAll = text
	case "FILTER":
		return s.setFilter(setting)
	case "USERFCHK", "USERFNS":
	default:
		if same, matters := harmlessValues(name); !matters {
			s.ignore(setting)
		} else if !slices.Contains(strings.Fields(same), text) {
			return fmt.Errorf("SET %s = %s is not supported, and to ignore it could change a figure", name, setting.Value)
		}
	}
	return err
}

// harmlessValues knows the parameters that can change a figure and that we
// do not have. It returns the values with which WebFOCUS behaves as we do.
func harmlessValues(name string) (values string, matters bool) {
	switch name {
	case "SUMPREFIX":
		return "LST", true
	case "COLLATION":
		return "BINARY CODEPAGE", true
	case "COMPMISS", "CARTESIAN":
		return "OFF", true
	case "MISS_ON":
		return "SOME", true
	case "TESTDATE":
		return "TODAY", true
	case "RECORDLIMIT", "READLIMIT":
		return "", true
	}
	return "", false
}

func (s *session) readHolidays(suffix string) error {
	if suffix == "OFF" {
		s.run.SetHolidays(nil)
		return nil
	}
	name := "HDAY" + suffix
	path := strings.ToLower(name) + ".err"
	if def, err := s.catalog.File(name); err == nil {
		path = def.Path
	}
	lines, err := s.catalog.ReadLines(path)
	if err != nil {
		return err
	}
	var days []calendar.Day
	for _, line := range lines {
		text := strings.TrimSpace(line.Text)
		if text == "" {
			continue
		}
		date, ok := s.run.Unpack(value.Padded(text, 8).String(), "YMD", value.Window{})
		day, _ := date.Start()
		if days = append(days, day); !ok {
			return parse.Pos{Line: line}.Errorf("each line of a holiday file must start with a date as yyyymmdd")
		}
	}
	s.run.SetHolidays(days)
	return nil
}

// settingText returns the value that SET has given a parameter.
func (s *session) settingText(name string) (string, error) {
	if text, ok := s.settings[name]; ok {
		return text, nil
	}
	return "", fmt.Errorf("the procedure has not set %s", name)
}
