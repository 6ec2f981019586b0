package focus

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/request"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/calendar"
)

// look holds the SET parameters that bear only on requests and their output.
type look struct {
	request.Options
	unnumbered, asNames bool
	styleSheet          string // the name of a file
	format              string // ONLINE-FMT
	holdFormat          string
}

// keepSettings returns the function that puts every setting back as it is now.
func (s *session) keepSettings() (restore func()) {
	run, settings := *s.run, s.run.Settings
	look, keepAll := s.look, s.catalog.KeepAll
	given := maps.Clone(s.settings)
	return func() {
		s.run.Settings, s.settings = settings, given
		s.run.LeadZero, s.run.Precision = run.LeadZero, run.Precision
		s.run.NeedsAll = run.NeedsAll
		s.look, s.catalog.KeepAll = look, keepAll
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

// settingChoices has the words that each parameter with a fixed set of values takes. The first is its default.
var settingChoices = map[string]string{
	"ALL":          "OFF ON PASS",
	"ASNAMES":      "OFF FOCUS ON MIXED FLIP SUBST",
	"BYDISPLAY":    "OFF ACROSS ON BY ALL",
	"CDN":          "OFF ON SPACE SPACEP QUOTE QUOTEP COMMAS_DOT DOTS_COMMA SPACES_COMMA SPACES_DOT QUOTES_COMMA QUOTES_DOT",
	"CENT-ZERO":    "OFF ON",
	"CNOTATION":    "ALL EXPLICIT PRINTONLY",
	"DATEFNS":      "ON OFF",
	"DATEFORMAT":   "MDY DMY YMD MYD",
	"EMPTYREPORT":  "OFF ON ANSI",
	"FORMULTIPLE":  "OFF ON",
	"HOLDLIST":     "ALL EXPLICIT ALLKEYS PRINTONLY",
	"HOLDMISS":     "OFF ON",
	"LEADZERO":     "OFF ON",
	"MISS_ON":      "SOME ALL",
	"PAGE":         "ON TOP OFF NOPAGE NOLEAD",
	"PAGE-NUM":     "ON TOP OFF NOPAGE NOLEAD",
	"PARTITION_ON": "PENULTIMATE FIRST TABLE",
	"SUMPREFIX":    "LST FST MIN MAX",
	"XRETRIEVAL":   "ON OFF",
}

// numberMarks has the point and the mark between thousands for the values of CDN that change them.
var numberMarks = map[string]string{
	"ON": ",.", "DOTS_COMMA": ",.", "SPACE": ", ", "SPACES_COMMA": ", ", "SPACEP": ". ", "SPACES_DOT": ". ",
	"QUOTE": ",'", "QUOTES_COMMA": ",'", "QUOTEP": ".'", "QUOTES_DOT": ".'",
}

var columnLists = map[string]request.ColumnList{"EXPLICIT": request.Explicit, "ALLKEYS": request.AllKeys, "PRINTONLY": request.PrintOnly}

// abbreviations are the short names of parameters.
var abbreviations = map[string]string{"NA": "NODATA", "XRET": "XRETRIEVAL", "ASNAME": "ASNAMES", "CENTZERO": "CENT-ZERO", "STYLE": "STYLESHEET", "DFC": "DEFCENT", "YRT": "YRTHRESH"}

// fixedSettings can change a figure, and we do not have them. Each has the values with which WebFOCUS behaves as we do.
var fixedSettings = map[string]string{
	"COLLATION": "BINARY CODEPAGE",
	"CARTESIAN": "OFF",
	"READLIMIT": "0",
}

// harmlessSettings cannot change a figure: they are about the server, its messages, or the look of a page.
var harmlessSettings = strings.Fields(`USERFCHK USERFNS
	ACCESSHTML ACCESSIBLE ACCESSPDF ACROSSLINE ACROSSPRT ACROSSTITLE ACRSVRBTITL ALTBACKPERLINE ARGRAPHENGINE ARVERSION AUTODRILL
	AUTOFIT AUTOINDEX AUTOLINK AUTOPATH AUTOSTRATEGY AUTOTABLEF BASEURL BINS BLANKINDENT BOTTOMMARGIN BYPANEL CACHE CACHELINES COMPONENT
	CSSURL DEFECHO DISPLAY DROPBLNKLINE DUPLICATECOL EMBEDHEADING EMGSRV EMPTYCELLS EXCELSERVURL EXPANDABLE EXPANDBYROW EXPANDBYROWTREE
	EXTAGGR EXTHOLD EXTSORT FOCEXURL FOCFIRSTPAGE FOCHTMLURL HIDENULLACRS HOLDATTR HOLDATTRS HOLDSTAT HTMLARCHIVE HTMLCSS HTMLEMBEDIMG HTMLENCODE
	JPEGENCODE JPEGQUALITY JSURL JSURLS LAYOUTGRID LEFTMARGIN LINES MESSAGE MSG ORIENTATION OVERFLOWCHAR PAGE-SCALE PAGESIZE PANEL PAPER PAUSE
	POPUPDESC PRINT PRINTPLUS PSPAGESETUP QUALTITLES RIGHTMARGIN SCREEN SHOWBLANKS SPACES SQUEEZE STYLEMODE TARGETFRAME TEMPERASE TITLELINE TITLES
	TOPMARGIN TRACEOFF TRACEON TRACESTAMP TRACEUSER TRACEWRAP UNITS WARNING WEBVIEWER WIDTH
	3D AUTOTICK BARNUMB BARSPACE BARWIDTH BSTACK GCOLOR GRAPHDEFAULT GRAPHEDIT GRAPHENGINE GRAPHSERVURL GRID GRLEGEND GRMERGE GRMULTIGRAPH
	GRWIDTH GRXAXIS HAUTO HAXIS HISTOGRAM HMAX HMIN HSTACK HTICK VAUTO VAXIS VGRID VMAX VMIN VTICK VZERO`)

func fullName(name string) string {
	if full, short := abbreviations[name]; short {
		return full
	}
	return name
}

func (s *session) applyOne(setting parse.Setting) error {
	name, text := fullName(setting.Name), parse.Upper(setting.Value)
	if choices, fixed := settingChoices[name]; fixed {
		words := strings.Fields(choices)
		starting := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !strings.HasPrefix(word, text) })
		if len(starting) == 1 { // a value may be cut short
			text = starting[0]
		}
		if !slices.Contains(words, text) {
			return fmt.Errorf("%s is %q, want one of %s", name, setting.Value, strings.Join(words, ", "))
		}
		s.choose(name, text)
		return nil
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
	case "FILTER":
		return s.setFilter(setting)
	case "TESTDATE":
		return s.setToday(text)
	case "DMPRECISION":
		return s.setPrecision(text)
	case "RECORDLIMIT":
		return s.setRecordLimit(text)
	case "COMPOUND":
		return s.setCompound(text)
	case "NODATA":
		s.run.NoData = &setting.Value
	case "STYLESHEET":
		s.look.styleSheet = setting.Value
	case "LOOKGRAPH":
		s.look.Chart = text
	case "PIE":
		if text == "ON" {
			s.look.Chart = name
		}
	case "ONLINE-FMT":
		s.look.format = text
	case "HOLDFORMAT":
		s.look.holdFormat = text
	default:
		return s.passOver(setting)
	}
	return nil
}

// choose gives a parameter one of its settingChoices.
func (s *session) choose(name, text string) {
	on := text == "ON"
	switch name {
	case "ALL":
		s.catalog.KeepAll = text
	case "ASNAMES":
		s.look.asNames = text != "OFF" && text != "FOCUS"
	case "BYDISPLAY":
		s.look.RepeatSorts = text != "OFF" && text != "ACROSS"
	case "CDN":
		s.run.Marks = numberMarks[text]
	case "CENT-ZERO":
		s.run.CentZero = on
	case "CNOTATION":
		s.look.Notation = columnLists[text]
	case "DATEFNS":
		s.run.ShortToday = !on
	case "DATEFORMAT":
		s.run.DateOrder = text
	case "EMPTYREPORT":
		s.look.EmptyReport = text != "OFF"
	case "FORMULTIPLE":
		s.look.ForMultiple = on
	case "HOLDLIST":
		s.look.HoldList = columnLists[text]
	case "HOLDMISS":
		s.look.HoldMissing = on
	case "LEADZERO":
		s.run.LeadZero = on
	case "MISS_ON":
		s.run.NeedsAll = text == "ALL"
	case "PAGE", "PAGE-NUM":
		s.look.unnumbered = !on && text != "TOP"
	case "PARTITION_ON":
		s.look.Partition = text
	case "SUMPREFIX":
		s.look.SumPrefix = text
	case "XRETRIEVAL":
		s.look.NoRetrieval = !on
	}
}

// passOver takes a parameter that we do not have: silently if it cannot change a figure, and else with a warning or an error.
func (s *session) passOver(setting parse.Setting) error {
	name, text := setting.Name, parse.Upper(setting.Value)
	same, matters := fixedSettings[name]
	switch {
	case matters && !slices.Contains(strings.Fields(same), text):
		return fmt.Errorf("SET %s = %s is not supported, and to ignore it could change a figure", name, setting.Value)
	case matters, slices.Contains(harmlessSettings, name), name == "COMPMISS" && text == "ON": // a missing value stays so in any format
	case !slices.ContainsFunc(s.ignored, func(earlier parse.Setting) bool { return earlier.Name == name }):
		s.ignored = append(s.ignored, setting)
	}
	return nil
}

// warnOfIgnored gives the run's one warning about the parameters that were passed over.
func (s *session) warnOfIgnored() {
	var names []string
	for _, setting := range s.ignored {
		names = append(names, setting.Name)
	}
	if names != nil {
		s.warn(s.ignored[0].Pos, "these settings are ignored, so check any figure that they bear on: %s", strings.Join(names, ", "))
	}
}

// settingText returns the value of a parameter.
func (s *session) settingText(name string) (string, error) {
	if text, ok := s.settings[name]; ok {
		return text, nil
	}
	if choices, ok := settingChoices[name]; ok {
		return strings.Fields(choices)[0], nil
	}
	return "", fmt.Errorf("the procedure has not set %s", name)
}

func (s *session) setPrecision(text string) error {
	const mostDecimals = 31
	n, err := strconv.Atoi(text)
	switch {
	case text == "OFF":
		n = -1
	case err != nil || n < 0 || n > mostDecimals:
		return fmt.Errorf("DMPRECISION is %q, want OFF or a number of decimals", text)
	}
	s.run.Precision = n
	return nil
}

func (s *session) setRecordLimit(text string) error {
	n, err := strconv.Atoi(text)
	if text != "RECORDLIMIT" && (err != nil || n < 0) {
		return fmt.Errorf("RECORDLIMIT is %q, want a number of records, or 0 for all", text)
	}
	s.look.RecordLimit = n
	return nil
}

// setToday makes the run take another day for today.
func (s *session) setToday(text string) error {
	if text == "TODAY" {
		s.run.Clock = nil
		return nil
	}
	day, err := time.Parse("20060102", text)
	if err != nil {
		return fmt.Errorf("TESTDATE is %q, want TODAY or a date as yyyymmdd", text)
	}
	s.run.Clock = func() time.Time {
		now := time.Now()
		return time.Date(day.Year(), day.Month(), day.Day(), now.Hour(), now.Minute(), now.Second(), now.Nanosecond(), now.Location())
	}
	return nil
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
		days = append(days, day)
		if !ok {
			return parse.Pos{Line: line}.Errorf("each line of a holiday file must start with a date as yyyymmdd")
		}
	}
	s.run.SetHolidays(days)
	return nil
}
