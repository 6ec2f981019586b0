package repl

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/tool/help"
)

// A completer offers the names that may stand at the cursor.
type completer struct {
	in     *command.Interp
	manual help.Manual
	// earlier gives the lines of the command that the present one goes on with.
	earlier func() string
}

// tab is a liner.WordCompleter. Where there is no name to finish it types a blank, since
// the editor cannot tell the key from a tab in pasted text, and 1, tab, 2 must not become 12.
func (c completer) tab(line string, cursor int) (head string, choices []string, tail string) {
	head, choices, tail = c.complete(line, cursor)
	typed := strings.TrimSuffix(line, tail)
	word := typed[len(head):]
	whole := slices.ContainsFunc(choices, func(name string) bool { return strings.EqualFold(name, word) })
	nameFollows := word != "" || strings.TrimRight(head, "([{.:") != head
	switch {
	case scan(c.earlier() + typed).inString:
		return typed, []string{"\t"}, tail
	case len(choices) == 0 || whole || !nameFollows:
		return typed, []string{" "}, tail
	}
	return head, choices, tail
}

// complete lists what may stand in place of the name before the cursor, which counts characters.
func (c completer) complete(line string, cursor int) (head string, choices []string, tail string) {
	runes := []rune(line)
	head, word := cutName(string(runes[:cursor]))
	for _, name := range c.offer(c.earlier() + head) {
		if len(name) >= len(word) && strings.EqualFold(name[:len(word)], word) {
			choices = append(choices, name)
		}
	}
	slices.Sort(choices)
	return head, keepTyped(word, slices.Compact(choices)), string(runes[cursor:])
}

// keepTyped spells the start of the choices as it was typed if they differ in its case. The editor
// puts what all choices start with in place of the word, which must not get shorter.
func keepTyped(word string, choices []string) []string {
	if slices.ContainsFunc(choices, func(name string) bool { return name[:len(word)] != choices[0][:len(word)] }) {
		for i, name := range choices {
			choices[i] = word + name[len(word):]
		}
	}
	return choices
}

// cutName cuts off the name, perhaps empty, that ends text.
func cutName(text string) (before, name string) {
	i := len(text)
	for i > 0 && syntax.IsName(text[i-1:i]) {
		i--
	}
	return text[:i], text[i:]
}

// offer lists the names that may follow the text.
func (c completer) offer(text string) []string {
	at := scan(text)
	words := strings.Fields(strings.ToLower(at.command))
	_, owner := cutName(text[:max(len(text)-1, 0)])
	switch {
	case at.inString || strings.HasSuffix(text, ".."):
		return nil
	case len(words) == 0:
		return c.commands()
	case words[0] == "help":
		return c.manual.Names()
	case strings.HasSuffix(text, "."):
		return c.fields(owner)
	case strings.HasSuffix(text, ":") && owner != "":
		return c.values(c.in.Lookup(owner))
	case len(words) > 1 && words[0] == "set" && words[1] == "trace":
		return traceKinds()
	case len(words) == 2 && words[0] == "dim":
		return point.TypeNames()
	case at.depth == 0 && clauses[words[0]] != "":
		return c.inClause(words)
	}
	names := c.dimensions()
	for _, name := range c.in.Modules.Names() {
		names = append(names, name+"(")
	}
	if at.inIntersection {
		return append(names, c.in.BoundNames(func(*bind.Shape) bool { return true })...)
	}
	if m := c.in.Modules.Find(at.module); m != nil {
		names = append(names, m.TagForms()...)
	}
	return names
}

// A place is what surrounds the end of some source.
type place struct {
	command        string // as far as it has been typed
	module         string // of the innermost call that is open
	depth          int    // the number of open brackets
	inString       bool
	inIntersection bool // the innermost open bracket is a square one
}

func scan(text string) (at place) {
	var open []place
	start := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"', '\'':
			if i = syntax.StringEnd(text+" ", i) - 1; i >= len(text) {
				return place{inString: true}
			}
		case '(', '[', '{':
			open = append(open, at)
			if _, name := cutName(text[:i]); name != "" && text[i] != '[' {
				at.module = name
			}
			at.inIntersection = text[i] == '['
		case ')', ']', '}':
			if len(open) > 0 {
				at, open = open[len(open)-1], open[:len(open)-1]
			}
		case ';', '\n':
			if len(open) == 0 {
				start = i + 1
			}
		}
	}
	at.command, at.depth = text[start:], len(open)
	return at
}

// clauses holds the words of the commands that take bare names of measures, records and fields.
var clauses = map[string]string{
	"show":  "By Across Where If Sort Ascending Top Totals NoTotals Chart Title To As",
	"audit": "Where Title To",
	"link":  "To On As Hierarchy",
	"rules": "For Gives First When Ignore Rename Sheet",
}

// inClause lists what may follow the words of such a command, which are in lower case.
func (c completer) inClause(words []string) []string {
	own := clauses[words[0]]
	clause := ""
	for _, word := range words[1:] {
		if slices.Contains(strings.Fields(strings.ToLower(own)), word) {
			clause = word
		}
	}
	var names []string
	if last := words[len(words)-1]; len(words) > 1 && last != clause {
		names = strings.Fields(own)
	} else if last == "chart" {
		return []string{"Bar", "Line", "Pie"}
	}
	m := model.Of(c.in.Ctx)
	for _, k := range m.Kinds() {
		names = append(append(names, k.Dim.Name), k.Names()...)
	}
	switch {
	case slices.Contains([]string{"by", "across", "where", "when"}, clause):
		for _, d := range c.in.Dims() {
			if !d.Hidden && !d.Builtin || m.IsDateAxis(d) {
				names = append(names, d.Name)
			}
		}
	case words[0] == "show" || words[0] == "audit":
		names = append(names, c.in.BoundNames(func(s *bind.Shape) bool { return !s.HasRecord() })...)
	}
	return names
}

func (c completer) commands() []string {
	names := []string{"Help "}
	for _, known := range command.All() {
		names = append(names, known.Name+" ")
	}
	for _, macro := range c.in.Areas.Texts("macro") {
		names = append(names, macro.Name+"(")
	}
	return names
}

func (c completer) dimensions() (names []string) {
	for _, d := range c.in.Dims() {
		if !d.Hidden {
			names = append(names, d.Name)
		}
	}
	return names
}

// fields lists the names that are bound on a dimension. After another field, whose dimension
// only evaluating would tell, it lists all that are bound on any.
func (c completer) fields(owner string) []string {
	if owner == "" || '0' <= owner[0] && owner[0] <= '9' {
		return nil
	}
	if d := c.in.Lookup(owner); d != nil {
		return c.in.Fields(d)
	}
	return c.in.BoundNames(func(s *bind.Shape) bool { return len(s.Dims()) > 1 })
}

// mostLoaded is how many names a loaded dimension may have for Tab to offer them.
const mostLoaded = 10_000

// values lists the names that may follow "D:": those that D has declared or loaded, or that bindings have on it.
func (c completer) values(d *point.Dim) (names []string) {
	if d == c.in.Dim {
		return c.dimensions()
	} else if d == nil || !d.Type.IsName() {
		return nil
	}
	points := slices.Clone(d.Declared())
	if d.Has(point.Loaded) && d.Dict.Len() <= mostLoaded {
		loaded, _ := c.in.Areas.Values(d) // records that cannot be read offer no names
		points = append(points, loaded...)
	}
	c.in.BoundNames(func(s *bind.Shape) bool {
		stated, _ := s.Stated()
		if slices.Contains(s.Dims(), int32(d.ID)) {
			for _, b := range stated {
				points = append(points, b.Points...)
			}
		}
		return false
	})
	for _, p := range points {
		if p.Dim() == d && p.IsSingle() && syntax.IsName(p.Name()) {
			names = append(names, p.Name())
		}
	}
	return names
}

func traceKinds() []string {
	names := []string{"All", "None"}
	for _, kind := range eval.TraceKinds() {
		names = append(names, kind.Name)
	}
	return names
}
