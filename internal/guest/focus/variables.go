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

// get returns the text of the variable with a full name.
func (s *session) get(name string) (string, error) {
	if text, ok := s.variables[name]; ok {
		return text, nil
	}
	if layout := clockLayout(name); layout != "" {
		return s.run.Now().Format(layout), nil
	}
	hint := spell.Hint(name, slices.Sorted(maps.Keys(s.variables)))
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

func (s *session) set(v *parse.Variable, text string) error {
	name, err := s.nameOf(*v)
	if err == nil {
		s.variables[name] = text
	}
	return err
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
	text, err := s.get(name)
	switch v.Suffix {
	case "LENGTH":
		text = strconv.Itoa(len(text))
	case "TYPE":
		_, number := value.ParseNumber(text)
		if text = "A"; number {
			text = "N"
		}
	case "QUOTEDSTRING":
		text = "'" + strings.ReplaceAll(text, "'", "''") + "'"
	}
	return text, err
}

func (s *session) substitute(text string) (string, error) { return parse.Substitute(text, s.lookup) }

// word returns a label or the name of a file, with its variables replaced.
func (s *session) word(text string) (string, error) {
	text, err := s.substitute(text)
	return strings.Trim(text, " "), err
}
