package function

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/sys/memory"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Settings are the SET parameters that bear on functions. The zero Settings are the defaults.
type Settings struct {
	value.Settings
	ShortToday bool // DATEFNS is OFF

	weekFirst int // 1 for Sunday to 7; 0 for the default
	isoWeeks  bool
	busDays   string
	holidays  []calendar.Day
	business  *workCalendar // nil for Monday to Friday
}

// An Env is what the functions of one run share.
type Env struct {
	Settings
	Context context.Context // done when the run is interrupted
	Guard   *sandbox.Guard
	Started time.Time
	// Console receives warnings, and what a command run by SYSTEM or SPAWN writes.
	Console io.Writer
	// FileDef returns the path that has a name. It may be nil.
	FileDef func(name string) (path string, ok bool)
	// WriteLine adds a line to the file that has a name. It may be nil.
	WriteLine func(name, text string) error
	// Variable returns the text of a Dialogue Manager variable. It may be nil.
	Variable func(name string) string

	// FML is the row of an FML report that is being computed.
	FML FMLRow

	environment map[string]string // set by FPUTENV
	memory      memory.Watch
}

// An FMLRow is what the FML functions tell of a row.
type FMLRow struct{ Tag, List, Caption string }

// Interrupted returns an error if the run has been told to stop, or has run out of memory.
func (e *Env) Interrupted() error {
	if e.Context.Err() != nil {
		return errors.New("interrupted")
	}
	return e.memory.Check()
}

// SetWeekFirst sets WEEKFIRST.
func (s *Settings) SetWeekFirst(setting string) error {
	day, iso := strings.CutPrefix(setting, "ISO")
	if iso && day == "" {
		day = "2"
	}
	if len(day) != 1 || day < "1" || day > "7" {
		return fmt.Errorf("WEEKFIRST is %q, want 1 to 7, ISO, or ISO1 to ISO7", setting)
	}
	s.weekFirst, s.isoWeeks = int(day[0]-'0'), iso
	return nil
}

// weekStart returns the first day of the week that holds day.
func (s *Settings) weekStart(day calendar.Day) calendar.Day {
	const saturday = 6
	if s.weekFirst == 0 {
		return day.OnOrBefore(saturday)
	}
	return day.OnOrBefore((s.weekFirst+5)%7 + 1)
}

// week returns the number of the week that holds day. A week belongs to the
// year of its first day, or for ISO weeks to that of its middle day.
func (s *Settings) week(day calendar.Day) int {
	day = s.weekStart(day)
	if s.isoWeeks {
		day += 3
	}
	return (day.YearDay()-1)/7 + 1
}

const weekdays = "_MTWTF_"

// SetBusinessDays sets BUSDAYS.
func (s *Settings) SetBusinessDays(days string) error {
	const letters = "SMTWTFS"
	valid := len(days) == len(letters)
	for i := 0; valid && i < len(days); i++ {
		valid = days[i] == '_' || days[i] == letters[i]
	}
	if !valid {
		return fmt.Errorf("BUSDAYS is %q, want %s with _ for each day off", days, letters)
	}
	s.busDays, s.business = days, newWorkCalendar(days, s.holidays)
	return nil
}

// SetHolidays sets the days that HDAY names.
func (s *Settings) SetHolidays(days []calendar.Day) {
	if s.busDays == "" {
		s.busDays = weekdays
	}
	s.holidays, s.business = days, newWorkCalendar(s.busDays, days)
}

// A workCalendar numbers the working days, so that adding and counting them take no loop over days.
type workCalendar struct {
	before   [8]int         // working days in a week before each weekday, from Monday; the last is their count
	holidays []calendar.Day // those that would be working days, in order
}

func newWorkCalendar(days string, holidays []calendar.Day) *workCalendar {
	w := &workCalendar{}
	for i := range 7 {
		w.before[i+1] = w.before[i]
		if days[(i+1)%7] != '_' {
			w.before[i+1]++
		}
	}
	for _, day := range holidays {
		if days[day.Weekday()%7] != '_' {
			w.holidays = append(w.holidays, day)
		}
	}
	slices.Sort(w.holidays)
	w.holidays = slices.Compact(w.holidays)
	return w
}

// workCalendar returns the calendar for the unit WD or BD.
func (s *Settings) workCalendar(unit string) *workCalendar {
	if unit == "BD" && s.business != nil {
		return s.business
	}
	return newWorkCalendar(weekdays, nil)
}

// count returns the number of working days before day.
func (w *workCalendar) count(day calendar.Day) int {
	holidays, _ := slices.BinarySearch(w.holidays, day)
	return int(calendar.FloorDiv(day-1, 7))*w.before[7] + w.before[day.Weekday()-1] - holidays
}

// add moves n working days. From a day off it first moves on, or back if back is set.
// It returns a day outside the calendar if there is no such working day.
func (w *workCalendar) add(day calendar.Day, n int, back bool) calendar.Day {
	index := w.count(day)
	if back {
		index = w.count(day+1) - 1
	}
	return calendar.Day(sort.Search(int(calendar.MaxDay)+1, func(d int) bool {
		return w.count(calendar.Day(d)+1) > index+n
	}))
}
