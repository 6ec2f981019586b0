package command

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
)

var macroCommands = []*Command{{
	Name: "Arguments", Aliases: []string{"Argument"}, Usage: "Arguments name…",
	Help: "Names the arguments of the present macro or file anew. A macro is defined as {/Name(aFirst, aSecond) commands }/Name, " +
		"and called as Name(1, <any text>).",
	Examples: []eval.Example{{Source: "{/Twice(aX)\n  Arguments aNumber\n  = {aNumber * 2}\n}/Twice\nTwice(21)", Output: "Int:42"}},
	Read: func(in *Interp, p *syntax.Parser) Statement {
		var names []string
		for name := p.RawWord(); name != ""; name = p.RawWord() {
			names = append(names, name)
			p.Punct(",")
		}
		return action(func() error { in.src.arguments.rename(names); return nil })
	},
}}

// The arguments that * and ... in a header stand for.
const (
	othersArgument = "udaList"
	blockArgument  = "btArg"
)

// A Macro is a piece of source with arguments. Its area.Text has the header and the body as its parts,
// and then strictMark if it was written after Set Strict.
type Macro struct {
	*area.Text
	names                   []string
	takesOthers, takesBlock bool
}

const strictMark = "Strict"

// arguments are those of one call.
type arguments struct {
	names []string
	texts []string
	given []bool
}

func (a *arguments) index(name string) int {
	return slices.IndexFunc(a.names, func(own string) bool { return len(own) == len(name) && strings.EqualFold(own, name) })
}

func (a *arguments) rename(names []string) {
	a.names = names
	for len(a.texts) < len(names) {
		a.texts, a.given = append(a.texts, ""), append(a.given, false)
	}
}

// String shows the arguments that were given, as a call by name would give them.
func (a *arguments) String() string {
	var parts []string
	for i, name := range a.names {
		if a.given[i] {
			parts = append(parts, name+"="+a.texts[i])
		}
	}
	return strings.Join(parts, ", ")
}

func (a *arguments) set(i int, text string) { a.texts[i], a.given[i] = text, true }

// readMacro reads a definition, after its "{/".
func (in *Interp) readMacro(p *syntax.Parser) Statement {
	name := p.NeedWord("the macro's name")
	if !p.Punct("(") {
		p.Want("( and the macro's arguments")
	}
	var header []string
	for skipSpace(p) && !p.Touch(")") {
		if word := p.RawWord(); word != "" {
			header = append(header, word)
		} else if p.Touch("*") {
			header = append(header, "*")
		} else if p.Touch("...") {
			header = append(header, "...")
		} else if !p.Touch(",") {
			p.Want("the name of an argument, or )")
		}
	}
	t := &area.Text{Kind: "macro", Name: name, Pos: p.Pos()}
	t.Parts, p.Volatile = []string{strings.Join(header, " "), macroBody(p, name)}, true
	if in.ReadSettings.Strict {
		t.Parts = append(t.Parts, strictMark)
	}
	if p.Err() == nil {
		in.Areas.Define(t)
	}
	return nil
}

// skipSpace moves to the next token, on any line, replacing nothing. It records an error at the end of the source.
func skipSpace(p *syntax.Parser) bool {
	for p.Blank(); p.Rest() == "" || p.Touch("\n"); p.Blank() {
		if p.Rest() == "" && !p.NextLine() {
			p.Want(")")
			return false
		}
	}
	return true
}

// macroBody reads the text up to }/name.
func macroBody(p *syntax.Parser, name string) string {
	start, mark := p.Pos(), "}/"+name
	var body strings.Builder
	for line, ok := p.Rest(), true; ok; line, ok = p.RawLine() {
		for i := range line {
			end := i + len(mark)
			commented := strings.HasPrefix(line, "!") && i > 1
			if line[i] == '}' && !commented && end <= len(line) && strings.EqualFold(line[i:end], mark) && !syntax.IsName(line[end:min(end+1, len(line))]) {
				p.Skip(end)
				return body.String() + strings.TrimPrefix(line[:i], "!")
			}
		}
		body.WriteString(line + "\n")
	}
	p.ErrorAt(start, fmt.Errorf("the macro %s has no closing %s", name, mark))
	return ""
}

// Macro finds a macro by name.
func (in *Interp) Macro(name string) (*Macro, error) {
	t := in.Areas.Text("macro", name)
	if t == nil {
		if in.Modules.Find(name) != nil {
			return nil, fmt.Errorf("%s is a module, not a macro; write Eval or = before the call", name)
		}
		var names []string
		for _, known := range in.Areas.Texts("macro") {
			names = append(names, known.Name)
		}
		return nil, fmt.Errorf("there is no macro named %s%s", name, spell.Hint(name, names))
	}
	m := in.macros[t]
	if m == nil {
		header := strings.Fields(t.Parts[0])
		m = &Macro{Text: t, takesOthers: slices.Contains(header, "*"), takesBlock: slices.Contains(header, "...")}
		m.names = slices.DeleteFunc(header, func(word string) bool { return !syntax.IsName(word) })
		in.macros[t] = m
	}
	return m, nil
}

// macroCall is a call of a macro.
type macroCall struct {
	macro     *Macro
	arguments *arguments
}

// call returns a call with no arguments given.
func (m *Macro) call() *macroCall {
	names := slices.Clone(m.names)
	if m.takesOthers {
		names = append(names, othersArgument)
	}
	if m.takesBlock {
		names = append(names, blockArgument)
	}
	c := &macroCall{m, new(arguments)}
	c.arguments.rename(names)
	return c
}

// source returns the macro's body, ready to be read.
func (c *macroCall) source(in *Interp) *source {
	m := c.macro
	src := in.newSource(m.Pos.Line.File, m.Pos.Line.Number, syntax.TextLines(strings.Repeat(" ", m.Pos.Column-1)+m.Parts[1]))
	src.setting, src.strict = src, slices.Contains(m.Parts[2:], strictMark)
	src.arguments, src.title = c.arguments, "the macro "+m.Name
	return src
}

func (c *macroCall) Run(in *Interp) error {
	c.macro.Uses++
	if in.Tracing("macro") {
		in.Tracef("%s: calls %s(%s)", in.where, c.macro.Name, c.arguments)
	}
	return in.run(c.source(in))
}

// position finds a named argument. If all names start with one letter, a call may leave it out.
func (m *Macro) position(name string) int {
	own := arguments{names: m.names}
	i := own.index(name)
	if i < 0 && len(m.names) > 0 && !slices.ContainsFunc(m.names, func(n string) bool { return n[0]|0x20 != m.names[0][0]|0x20 }) {
		return own.index(m.names[0][:1] + name)
	}
	return i
}

func (in *Interp) readCall(p *syntax.Parser) Statement {
	m, err := in.Macro(p.Word())
	p.ErrorAt(in.where, err)
	if err != nil {
		return nil
	}
	p.Touch("(")
	p.Volatile = true
	c, others := m.call(), ""
	for next := 0; skipSpace(p) && !p.Touch(")"); {
		if m.takesBlock && p.Touch("...") {
			block := &syntax.Block{End: m.Name}
			p.BlockOptions(block)
			c.arguments.set(len(c.arguments.names)-1, point.QuoteText(p.BlockText(block)))
			break
		}
		pos, name := p.Pos(), argumentName(p)
		text, given := in.readArgument(p)
		switch i := m.position(name); {
		case name != "" && i < 0 && m.takesOthers:
			if strings.Contains(name, ".") {
				name = "(" + strings.ReplaceAll(name, ".", " ") + ")"
			}
			others += "(" + name + " " + text + ")"
		case name != "" && i < 0:
			p.ErrorAt(pos, fmt.Errorf("the macro %s has no argument named %s%s", m.Name, name, spell.Hint(name, m.names)))
		case name == "" && next >= len(m.names):
			p.ErrorAt(pos, fmt.Errorf("too many arguments: the macro %s takes %d", m.Name, len(m.names)))
		default:
			if name != "" {
				next = i
			}
			c.arguments.texts[next], c.arguments.given[next] = text, given
			next++
		}
		if skipSpace(p) && !p.Touch(",") && !strings.HasPrefix(p.Rest(), ")") && !strings.HasPrefix(p.Rest(), "...") {
			p.ErrorAt(pos, errors.New("a macro's argument is a word, an unsigned number or a string; put any other text in <…>, and commas between"))
		}
	}
	if others != "" {
		c.arguments.set(len(m.names), "("+others+")")
	}
	return c
}

// tokenLength is the length of the word or number, with any #x# and $, that text starts with.
func tokenLength(text string) int {
	for i := range len(text) {
		step := text[i] == '+' && strings.HasPrefix(text[i+1:], "#")
		if !syntax.IsName(text[i:i+1]) && !step && (!strings.ContainsAny(text[i:i+1], ".#$") || strings.HasPrefix(text[i:], "..")) {
			return i
		}
	}
	return len(text)
}

// argumentName passes over "name=", if that comes next.
func argumentName(p *syntax.Parser) string {
	rest := p.Rest()
	n := tokenLength(rest)
	if n == 0 || !strings.HasPrefix(strings.TrimLeft(rest[n:], " \t"), "=") {
		return ""
	}
	p.Skip(n)
	p.Punct("=")
	skipSpace(p)
	return rest[:n]
}

func (in *Interp) readArgument(p *syntax.Parser) (text string, given bool) {
	pos, rest := p.Pos(), p.Rest()
	switch {
	case p.Touch("<>") || strings.IndexAny(rest, ",)") == 0:
		return "", false
	case p.Touch("<<"):
		text = readUntil(p, ">>")
	case !strings.HasPrefix(rest, "<-") && p.Touch("<"):
		text = readUntil(p, ">")
	case strings.IndexAny(rest, `"'`) == 0:
		value := p.NeedString("text")
		if after := p.Pos(); after.Line != pos.Line {
			return point.QuoteText(value), true
		}
		return rest[:len(rest)-len(p.Rest())], true
	default:
		text = rest[:tokenLength(rest)]
		p.Skip(len(text))
		if text == "" {
			return "", false
		}
		if own, given, known := in.src.Argument(text); known {
			return own, given
		}
	}
	text, err := syntax.ExpandAll(text, in.src)
	p.ErrorAt(pos, err)
	return text, true
}

func readUntil(p *syntax.Parser, mark string) string {
	start := p.Pos()
	var text strings.Builder
	for ok := true; ok; ok = p.NextLine() {
		before, _, found := strings.Cut(p.Rest(), mark)
		text.WriteString(before)
		if found {
			p.Skip(len(before) + len(mark))
			return strings.TrimSpace(text.String())
		}
		text.WriteByte('\n')
	}
	p.ErrorAt(start, fmt.Errorf("this argument has no closing %s", mark))
	return ""
}

// setArgument reads and obeys what follows Set Argument.
func (in *Interp) setArgument(p *syntax.Parser) {
	name := p.RawWord()
	i := in.src.arguments.index(name)
	if i < 0 {
		p.Errorf("%q is not an argument of this macro", name)
		return
	}
	p.Punct("=")
	p.Blank()
	sign := ""
	if p.Touch("-") {
		sign = "-"
	}
	text, given := in.readArgument(p)
	in.src.arguments.texts[i], in.src.arguments.given[i] = sign+text, given
}
