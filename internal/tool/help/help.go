// Package help explains modules, commands, tags and the functions of the guest languages, from their own declarations.
package help

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/guest/intouch"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/spell"
)

// Manual is all that help can tell of.
type Manual struct {
	Families []eval.Family
	// Topics are further entries, by name.
	Topics map[string]string
}

// A guest is a language whose functions a module of the same name calls.
type guest struct {
	module, title string
	names         func() []string
	help          func(name string) string
}

var guests = []guest{
	{"Focus", "WebFOCUS functions", focus.FunctionNames, focus.FunctionHelp},
	{"Intouch", "INTOUCH functions", intouch.FunctionNames, intouch.FunctionHelp},
}

const traceTopic = "Trace"

// Index lists the commands, and the modules by family.
func (m Manual) Index() string {
	var commands []string
	for _, c := range command.All() {
		commands = append(commands, c.Name)
	}
	text := section("Commands", commands)
	for _, family := range m.Families {
		var names []string
		for _, module := range family.Modules {
			names = append(names, module.Name)
		}
		text += section("Modules: "+family.Name, names)
	}
	return text + `v4 help Show    is the place to start: it lists, groups and totals what Load has read
v4 help NAME    explains a command, a module, or a WebFOCUS or INTOUCH function
v4 help pivot   shows how a task is done; also join, group, rank, median, share, ytd, strict
v4 help Sum::   lists the modules that take a tag
v4 help Focus   lists the WebFOCUS functions, and v4 help Intouch those of INTOUCH
v4 help Trace   lists the kinds of tracing
v4 --help       shows the command line
`
}

// Names lists all that Entry knows, tags aside.
func (m Manual) Names() []string {
	names := []string{traceTopic}
	for _, c := range command.All() {
		names = append(append(names, c.Name), c.Aliases...)
	}
	for _, module := range m.modules() {
		names = append(append(names, module.Name), module.Aliases...)
	}
	for _, g := range guests {
		names = append(names, g.names()...)
	}
	for _, r := range recipes {
		names = append(names, r.words...)
	}
	for name := range m.Topics {
		names = append(names, name)
	}
	return names
}

func (m Manual) modules() (all []*eval.Module) {
	for _, family := range m.Families {
		all = append(all, family.Modules...)
	}
	return all
}

// Entry explains everything that has the name, in any case.
func (m Manual) Entry(name string) (string, error) {
	name = cmp.Or(strings.TrimRight(name, "()"), name)
	is := func(own string) bool { return strings.EqualFold(own, name) }
	var entries []string
	for _, r := range recipes {
		if slices.ContainsFunc(r.words, is) {
			entries = append(entries, entry(strings.Join(r.words, ", "), r.usage, r.help, nil, "", []eval.Example{r.example}))
		}
	}
	for _, c := range command.All() {
		if is(c.Name) || slices.ContainsFunc(c.Aliases, is) {
			entries = append(entries, entry(c.Name+" (command)", c.Usage, c.Help, c.Aliases, "", c.Examples))
		}
	}
	for _, module := range m.modules() {
		if is(module.Name) || slices.ContainsFunc(module.Aliases, is) {
			entries = append(entries, entry(module.Name+" (module)", module.Usage, module.Help, module.Aliases, arguments(module), module.Examples))
		}
	}
	for _, g := range guests {
		if is(g.module) {
			entries = append(entries, strings.TrimSuffix(section(g.title, g.names()), "\n"))
		} else if text := g.help(name); text != "" {
			entries = append(entries, text)
		}
	}
	for topic, text := range m.Topics {
		if is(topic) {
			entries = append(entries, text)
		}
	}
	if is(traceTopic) {
		entries = append(entries, traceKinds())
	}
	if entries == nil {
		return m.tag(name)
	}
	return strings.Join(entries, "\n"), nil
}

// tag lists the modules that take a tag, which is the last thing that a name may be.
func (m Manual) tag(name string) (string, error) {
	bare := strings.TrimRight(name, ":?")
	var takers, tags []string
	for _, module := range m.modules() {
		for _, form := range module.TagForms() {
			tag := strings.TrimRight(form, ":?")
			tags = append(tags, tag)
			if strings.EqualFold(tag, bare) {
				takers = append(takers, module.Name+"("+form+")")
			}
		}
	}
	hint := spell.Hint(name, m.Names())
	switch {
	case takers != nil && bare == name && hint != "":
		return section("Modules that take the tag "+bare, takers) + "No module or command has that name" + hint + "\n", nil
	case takers != nil:
		return strings.TrimSuffix(section("Modules that take the tag "+bare, takers), "\n"), nil
	case bare != name:
		return "", fmt.Errorf("there is no tag named %s%s", bare, spell.Hint(bare, tags))
	}
	return "", fmt.Errorf("there is no module, command or function named %s%s", name, cmp.Or(hint, "; v4 help lists them"))
}

func entry(title, usage, help string, aliases []string, arguments string, examples []eval.Example) string {
	text := title + "\n\n" + indent(usage, "  ") + "\n" + wrap(strings.Fields(help), "")
	if len(aliases) > 0 {
		text += "\nAlso named " + strings.Join(aliases, ", ") + ".\n"
	}
	text += arguments
	for _, example := range examples {
		text += "\nExample:\n" + indent(example.Source, "  ")
		if example.Output != "" {
			text += "prints\n" + indent(example.Output, "  ")
		}
	}
	return text
}

// arguments is the table of a module's arguments and tags.
func arguments(m *eval.Module) string {
	const widest = 22 // longer forms get a line of their own
	width := 0
	for _, p := range m.Parameters() {
		if n := utf8.RuneCountInString(p.Forms); n <= widest {
			width = max(width, n)
		}
	}
	margin := strings.Repeat(" ", width+4)
	text := ""
	for i, p := range m.Parameters() {
		if i == 0 || p.Section != m.Parameters()[i-1].Section {
			text += "\n" + cmp.Or(p.Section, "Arguments") + ":\n"
		}
		meaning := wrap(strings.Fields(p.Meaning()), margin)
		if utf8.RuneCountInString(p.Forms) > width {
			text += "  " + p.Forms + "\n" + meaning
		} else {
			text += fmt.Sprintf("  %-*s  %s", width, p.Forms, strings.TrimPrefix(meaning, margin))
		}
	}
	return text
}

func traceKinds() string {
	text := "Trace (an option of Set)\n\n  Set Trace [+|-]kind,…\n  Set NoTrace\n\n" +
		"Sets, adds or removes kinds of tracing, which go to standard error. All\nstands for every kind, and None or Off for none.\n\n"
	for _, kind := range eval.TraceKinds() {
		shows := kind.Shows
		if kind.Alias != "" {
			shows += " (also named " + kind.Alias + ")"
		}
		const margin = "                 "
		text += fmt.Sprintf("  %-15s%s", kind.Name, strings.TrimPrefix(wrap(strings.Fields(shows), margin), margin))
	}
	return text
}

func section(title string, names []string) string {
	return title + "\n" + wrap(sorted(names), "  ") + "\n"
}

func sorted(names []string) []string {
	return slices.Compact(slices.SortedFunc(slices.Values(names), func(a, b string) int {
		return strings.Compare(strings.ToLower(a), strings.ToLower(b))
	}))
}

func indent(lines, margin string) string {
	return margin + strings.ReplaceAll(strings.Trim(lines, "\n"), "\n", "\n"+margin) + "\n"
}

// wrap fills lines that fit a terminal of 80 columns.
func wrap(words []string, margin string) string {
	text, line := "", margin
	for _, word := range words {
		if line != margin && utf8.RuneCountInString(line+word) >= 79 {
			text, line = text+line+"\n", margin
		} else if line != margin {
			line += " "
		}
		line += word
	}
	return text + line + "\n"
}
