package focus

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/spell"
)

// statusVariables tell how the last command went. They start at 0, and all procedures of a run share them.
var statusVariables = strings.Fields(`&RECORDS &LINES &IORETURN &FOCERRNUM &RETCODE &EXITRC &READS &BASEIO &FOCDISORG
	&TRANS &ACCEPTS &INPUT &CHNGD &DELTD &DUPLS &INVALID &NOMATCH &REJECTS`)

// A scope holds the variables of one procedure, by name with the & or &&.
type scope struct {
	variables map[string]string
	defaulted map[string]bool // those whose value is only a default
	foreign   map[string]bool // those whose text came from the command line, a file or the terminal
}

func newScope() scope {
	s := scope{variables: map[string]string{}, defaulted: map[string]bool{}, foreign: map[string]bool{}}
	for _, name := range statusVariables {
		s.variables[name] = "0"
	}
	return s
}

// share takes over the global and status variables of another procedure.
func (s scope) share(other scope) {
	for name, text := range other.variables {
		if strings.HasPrefix(name, "&&") || slices.Contains(statusVariables, name) {
			s.assign(name, text, other.foreign[name])
			s.defaulted[name] = other.defaulted[name]
		}
	}
}

func (s scope) assign(name, text string, foreign bool) {
	s.variables[name] = text
	delete(s.defaulted, name)
	delete(s.foreign, name)
	if foreign {
		s.foreign[name] = true
	}
}

// IsVariableName reports whether a variable can have this name, with or without its &.
func IsVariableName(name string) bool {
	name = "&" + strings.TrimPrefix(name, "&")
	return parse.VariableName(name) == parse.Upper(name)
}

// clockLayout returns the layout, for package time, of a variable that tells the date or time; or "".
func clockLayout(name string) string {
	switch name {
	case "&YYMD", "&YMD", "&MDYY", "&MDY", "&DMYY", "&DMY":
		return strings.NewReplacer("YY", "2006", "Y", "06", "M", "01", "D", "02").Replace(name[1:])
	case "&DATE":
		return "01/02/06"
	case "&TOD":
		return "15.04.05"
	}
	return ""
}

// builtIn returns the text of a variable that a procedure need not set. The case of a name such as &DATEMtrDYY matters.
func (s *session) builtIn(written string) (text string, ok bool) {
	name := parse.Upper(written)
	if layout := clockLayout(name); layout != "" {
		return s.run.Now().Format(layout), true
	}
	switch name {
	case "&ECHO":
		return "OFF", true
	case "&STACK", "&QUIT":
		return "ON", true
	case "&FOCMODE":
		return "SERVER", true
	case "&FOCUSER", "&FOCSECUSER":
		return s.run.User(), true
	case "&FOCEXURL", "&FOCHTMLURL": // there is no web server
		return "", true
	case "&FOCREL":
		return "V4", true
	case "&FOCCODEPAGE":
		return "65001", true
	}
	if !strings.HasPrefix(name, "&DATE") {
		return "", false
	}
	format, err := value.ParseFormat(written[len("&DATE"):])
	if err != nil || format.Kind != value.Date && format.Kind != value.DateTime {
		return "", false
	}
	now, err := s.run.Convert(value.MomentOf(s.run.Now()).Value(), value.MustFormat("HYYMDm"), format)
	return strings.TrimRight(s.run.Display(now, format), " "), err == nil
}

// get returns the text of the variable with a full name.
func (s *session) get(written string) (string, error) {
	name := parse.Upper(written)
	if text, ok := s.variables[name]; ok {
		s.readForeign = s.readForeign || s.foreign[name]
		return text, nil
	}
	if text, ok := s.builtIn(written); ok {
		return text, nil
	}
	own := slices.DeleteFunc(slices.Sorted(maps.Keys(s.variables)), func(name string) bool { return slices.Contains(statusVariables[3:], name) })
	hint := spell.Hint(name, own)
	if hint == "" {
		hint = fmt.Sprintf("; give it one with -SET, -DEFAULT or the argument %s=VALUE", name[1:])
	}
	return "", fmt.Errorf("%s has no value%s", name, hint)
}

func (s *session) exists(name string) bool {
	_, ok := s.variables[name]
	return ok || clockLayout(name) != ""
}

// nameOf returns the full name of a variable, with the values of its indexes.
func (s *session) nameOf(v parse.Variable) (string, error) {
	name := v.Name
	for _, index := range v.Indexes {
		text, err := s.get(index)
		if err != nil {
			return "", err
		}
		name += parse.Upper(strings.Trim(text, " "))
	}
	return name, nil
}

func (s *session) set(v *parse.Variable, text string, foreign bool) error {
	name, err := s.nameOf(*v)
	if err == nil {
		s.assign(name, text, foreign)
	}
	return err
}

// setDefaults assigns to the variables that have no value, or only an earlier default.
func (s *session) setDefaults(defaults []parse.Default) error {
	for _, d := range defaults {
		name, err := s.nameOf(*d.Variable)
		if err != nil {
			return err
		}
		// A status variable gets its value from the server, so a default for one is the procedure's own use of the name.
		unused := slices.Contains(statusVariables[3:], name) && s.variables[name] == "0"
		if s.exists(name) && !s.defaulted[name] && !unused {
			continue
		}
		s.readForeign = false
		if !d.Quoted {
			if d.Text, err = s.substitute(d.Text); err != nil {
				return err
			}
		}
		s.assign(name, d.Text, s.readForeign)
		s.defaulted[name] = true
	}
	return nil
}

// prompt asks for the value of a variable that has none.
func (s *session) prompt(v *parse.Variable) error {
	name, err := s.nameOf(*v)
	if err != nil || s.exists(name) {
		return err
	}
	if s.terminal == nil {
		return fmt.Errorf("-PROMPT has no terminal to ask at; give the argument %s=VALUE", name[1:])
	}
	question := strings.TrimRight(v.Prompt.Text, ": ")
	if question == "" {
		question = name
	}
	choices := v.Prompt.Choices()
	if choices != nil {
		question += " (" + strings.Join(choices, ", ") + ")"
	}
	for {
		fmt.Fprint(s.run.Console, question+": ")
		if !s.terminal.Scan() {
			return fmt.Errorf("no value was typed for %s", name)
		}
		if answer := s.terminal.Text(); choices == nil || slices.Contains(choices, answer) {
			s.assign(name, answer, true)
			return nil
		}
	}
}

// lookup returns the text that a variable and its suffix stand for.
func (s *session) lookup(v parse.Variable) (string, error) {
	name, err := s.nameOf(v)
	if v.Suffix == "EXISTS" {
		return value.Bool(err == nil && s.exists(name)).String(), nil
	}
	if err != nil {
		return "", err
	}
	if strings.EqualFold(v.Written, name) {
		name = v.Written
	}
	text, err := s.get(name)
	switch v.Suffix {
	case "LENGTH":
		text = strconv.Itoa(len(text))
	case "TYPE":
		_, number := value.ParseNumber(text)
		text = "A"
		if number {
			text = "N"
		}
	case "QUOTEDSTRING":
		text = "'" + strings.ReplaceAll(text, "'", "''") + "'"
	}
	return text, err
}

func (s *session) substitute(text string) (string, error) { return parse.Substitute(text, s.lookup) }

// substituteStacked is substitute for a line that is to be stacked. Where a test offers a choice of
// several values, one that is given as bare text gets the quotes that the page for the prompt would give it.
func (s *session) substituteStacked(line string) (string, error) {
	return parse.SubstituteIn(line, func(v parse.Variable, _, after string) (string, error) {
		text, err := s.lookup(v)
		_, number := value.ParseNumber(text)
		bare := !number && !strings.Contains(text, "'") && !strings.Contains(text, " OR ") && !strings.HasPrefix(after, "'")
		if bare && strings.HasPrefix(v.Prompt.List, "OR(") && strings.Contains(parse.Upper(line), "WHERE ") {
			text = "'" + text + "'"
		}
		return text, err
	})
}

// word returns a label or the name of a file, with its variables replaced.
func (s *session) word(text string) (string, error) {
	text, err := s.substitute(text)
	return strings.Trim(text, " "), err
}

// listVariables shows on the console the variables whose names start so.
func (s *session) listVariables(start string) {
	for _, name := range slices.Sorted(maps.Keys(s.variables)) {
		if strings.HasPrefix(name, start) {
			fmt.Fprintf(s.run.Console, "%s = %s\n", name, s.variables[name])
		}
	}
}
