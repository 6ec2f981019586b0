package help

import (
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/guest/intouch"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/testkit/casefile"
)

var manual = Manual{Families: append(model.Families(), focus.Family, intouch.Family)}

func TestEveryNameHasAnEntry(t *testing.T) {
	for _, name := range manual.Names() {
		if text, err := manual.Entry(strings.ToLower(name)); err != nil || !strings.Contains(text, name) {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
	}
}

func TestIndexListsModulesAndCommands(t *testing.T) {
	index := strings.ReplaceAll(manual.Index(), "\n", " ")
	for _, m := range manual.modules() {
		if !strings.Contains(index, " "+m.Name+" ") {
			t.Errorf("the module %s is missing", m.Name)
		}
	}
	for _, c := range command.All() {
		if !strings.Contains(index, " "+c.Name+" ") {
			t.Errorf("the command %s is missing", c.Name)
		}
	}
}

func TestEntries(t *testing.T) {
	for name, wants := range map[string][]string{
		"echo":    {"Echo (command)", "Echo (module)", "Example:"},
		"Tally(":  {"Tally (module)", "ByList::", "prints\n  Int:27"},
		"abs":     {"Abs (module)", "(WebFOCUS function)", "(INTOUCH function)"},
		"element": {"Element (command)", "ELEMENT$"},
		"focus":   {"Focus (module)", "GETTOK"},
		"ByList":  {"Tally(ByList::)"},
		"Sum::":   {"Enum(Sum::)", "Tally(Sum::)"},
		"join":    {"Link Sale To Customer"},
		"median":  {"Total(Median::"},
		"pivot":   {"Across"},
		"rank":    {"Top 3"},
		"unpivot": {"options of Load"},
		"trace":   {"NBLBindings"},
		"Taly":    {"did you mean Tally?"},
		"gettoc":  {"did you mean GETTOK?"},
		"Bylst::": {"no tag named Bylst; did you mean ByList?"},
		"qqqqq":   {"v4 help lists them"},
		"":        {"v4 help lists them"},
	} {
		text, err := manual.Entry(name)
		if err != nil {
			text = err.Error()
		}
		for _, want := range wants {
			if !strings.Contains(text, want) {
				t.Errorf("%s: want %q in\n%s", name, want, text)
			}
		}
	}
}

func TestCommandExamples(t *testing.T) {
	for _, c := range command.All() {
		if len(c.Examples) == 0 && !strings.HasPrefix(c.Help, "Short for") {
			t.Errorf("%s has no example", c.Name)
		}
		for _, example := range c.Examples {
			checkExample(t, c.Name, example)
		}
	}
}

func TestRecipes(t *testing.T) {
	for _, r := range recipes {
		checkExample(t, r.words[0], r.example)
	}
}

func checkExample(t *testing.T, name string, example eval.Example) {
	t.Chdir(t.TempDir())
	var out, errs strings.Builder
	in := command.New(eval.New(eval.Config{Stdout: &out, Stderr: &errs}, manual.Families...))
	_ = in.RunLines("example", syntax.TextLines(example.Source)) // Finish knows of the error
	status, want := in.Finish(), casefile.Case{Out: example.Output}
	if err := want.Check(status, out.String(), errs.String()); err != nil {
		t.Errorf("%s: %v", name, err)
	}
}
