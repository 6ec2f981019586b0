package eval

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Parser returns a parser of the scanner's source that knows the run's dimensions and modules.
func (c *Ctx) Parser(s *syntax.Scanner) *syntax.Parser {
	return &syntax.Parser{Scanner: s, Space: c.Space, Env: c, ReadSettings: &c.ReadSettings}
}

// TextParser is Parser for a text that the program has computed.
func (c *Ctx) TextParser(text string) *syntax.Parser {
	return c.Parser(syntax.NewScanner("(text)", 1, syntax.TextLines(text)))
}

// ParsePoint reads the first point of text, without evaluating it.
func (c *Ctx) ParsePoint(text string) (point.Point, error) {
	p := c.TextParser(text)
	q := p.Point()
	return q, Unparsed(text, p.Err())
}

// ParseList reads text as a list literal on d; the parentheses may be left out.
func (c *Ctx) ParseList(d *point.Dim, text string) (point.Point, error) {
	if text = strings.TrimSpace(text); strings.HasPrefix(text, "(") {
		p := c.TextParser(text)
		q := p.Value(d)
		if p.More() == 0 {
			return q, Unparsed(text, p.Err())
		}
	}
	p := c.TextParser("(" + text + "\n)")
	q := p.Value(d)
	if p.More() != 0 {
		p.Want("the end of the list")
	}
	return q, Unparsed(text, p.Err())
}

// Unparsed turns a parser's error, if there is one, into the failure of reading a computed text.
func Unparsed(text string, err error) error {
	if err == nil {
		return nil
	}
	return Failf("cannot read %.200q: %w", text, errors.Unwrap(err))
}

// ModuleSpelling implements syntax.Env.
func (c *Ctx) ModuleSpelling(name string) (string, error) {
	if m := c.Modules.Find(name); m != nil && !m.Hidden {
		return m.Spelling, nil
	}
	return "", Failf("there is no module named %s%s", name, lazyText(func() string { return c.moduleHint(name) }))
}

// moduleHint ends the message about an unknown module.
func (c *Ctx) moduleHint(name string) string {
	return cmp.Or(foreignWay(name), spell.Hint(name, c.Modules.Names()))
}

// TagSpelling implements syntax.Env.
func (c *Ctx) TagSpelling(name, module string) (string, error) {
	if spelling, ok := c.Modules.Tag(name); ok {
		return spelling, nil
	}
	return "", fmt.Errorf("there is no tag named %s%s", name, cmp.Or(foreignOperation(module, name), c.tagHint(name, module)))
}

// tagHint suggests a tag that the module takes, or any tag if it lists none.
func (c *Ctx) tagHint(name, module string) string {
	m := c.Modules.Find(module)
	if m == nil || len(m.TagForms()) == 0 {
		return spell.Hint(name, c.Modules.TagNames())
	}
	var names []string
	for _, form := range m.TagForms() {
		names = append(names, strings.TrimRight(form, ":?"))
	}
	return cmp.Or(spell.Hint(name, names), "; v4 help "+m.Name+" lists those that it takes")
}

// RunText runs commands, as EvalCmd does.
func (c *Ctx) RunText(text string) error {
	if c.Commands == nil {
		return Failf("this runtime runs no commands")
	}
	return c.Commands.RunText(text)
}

// ModuleYields implements syntax.Env.
func (c *Ctx) ModuleYields(name string) bool {
	m := c.Modules.Find(name)
	return m != nil && m.Yields
}

// Undeclared implements syntax.Env.
func (c *Ctx) Undeclared(name string) (*point.Dim, error) {
	if c.DeclareAxis == nil {
		return nil, nil
	}
	return c.DeclareAxis(name)
}
