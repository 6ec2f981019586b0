package command

import (
	"errors"
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

var contextCommands = []*Command{
	{
		Name:  "Context",
		Usage: "Context Add point\nContext Push name\nContext Pop [name]\nContext PopAny name,…\nContext ADV dimension text\nContext [Examine]",
		Help: "Add puts a point's value in the context. Push starts a named frame, and Pop or PopAny removes it with all that was added since. " +
			"ADV makes the point from the rest of the line, as it came from a web form. Alone, it lists the context on standard error.",
		Examples: []eval.Example{{
			Source: "Context Add Int:1\nContext Push trial\nContext Add Int:2\n= Int*\nContext Pop\n= Int*",
			Output: "Int:2\nInt:1",
		}},
		Read: (*Interp).readContext,
	},
	{
		Name: "C", Usage: "C [point]", Help: "Short for Context Add, or alone for Context Examine.",
		Examples: []eval.Example{{Source: "C Int:7\n= {Int* * 6}", Output: "Int:42"}},
		Read: func(in *Interp, p *syntax.Parser) Statement {
			if p.AtEnd() {
				return action(in.ShowContext)
			}
			return &contextAdd{p.Point()}
		},
	},
}

// contextAdd is the Context Add command.
type contextAdd struct{ point point.Point }

func (a *contextAdd) Run(in *Interp) error {
	p, err := in.Eval(a.point)
	if err != nil {
		return err
	}
	return in.SetGlobal(p)
}

// ShowContext lists the context on the Debug stream.
func (in *Interp) ShowContext() error {
	for _, p := range in.Points() {
		if _, err := fmt.Fprintln(in.Streams.Writer(eval.Debug), p.Dim().Name+"* = "+p.Cut(in.MaxPointOut)); err != nil {
			return err
		}
	}
	return nil
}

func (in *Interp) readContext(p *syntax.Parser) Statement {
	if p.AtEnd() {
		return action(in.ShowContext)
	}
	switch p.NeedKeyword("what to do with the context", "Add", "Push", "Pop", "PopAny", "Examine", "ADV") {
	case "Add":
		return &contextAdd{p.Point()}
	case "Push":
		name := p.NeedWord("a name for the frame")
		return action(func() error { in.PushNamed(name); return nil })
	case "Pop":
		name := p.Word()
		return action(func() error {
			if !in.PopNamed(name) && name != "" {
				return fmt.Errorf("the context has no frame named %s", name)
			}
			return nil
		})
	case "PopAny":
		names := readNames(p, "the name of a frame")
		return action(func() error {
			for _, name := range names {
				in.PopNamed(name)
			}
			return nil
		})
	case "ADV":
		return in.readFormValue(p)
	}
	return action(in.ShowContext)
}

// readNames reads one or more names with commas between.
func readNames(p *syntax.Parser, what string) []string {
	names := []string{p.NeedWord(what)}
	for p.Accept(",") {
		names = append(names, p.NeedWord(what))
	}
	return names
}

func (in *Interp) readFormValue(p *syntax.Parser) Statement {
	d := p.NeedDim()
	p.Skip(1)
	text := p.Rest()
	p.Skip(len(text))
	return action(func() error {
		q, err := in.formValue(d, text)
		if err != nil {
			return errors.Join(err, stream.Of(in.Ctx).Forward(report.Message{Severity: "error", Text: err.Error()}))
		}
		return in.SetGlobal(q)
	})
}

// formValue reads the text of a web form's field as a point on d.
func (in *Interp) formValue(d *point.Dim, text string) (point.Point, error) {
	trimmed := strings.TrimSpace(text)
	switch t := d.Type; {
	case t.IsText():
		return in.formText(d, text)
	case t == point.ListType:
		return in.ParseList(d, text)
	case trimmed == "" && t.IsName():
		return d.Int(0), nil
	case trimmed == "" && t == point.Logical:
		return d.Bool(false), nil
	case trimmed == "" && (t.IsNumber() && t != point.Delta || t.IsDate() || t == point.Color || t == point.Country || t == point.Telephone):
		return d.Read("none")
	case t.IsName() && trimmed != "..":
		var spans []point.Span
		for name := range strings.SplitSeq(trimmed, ",") {
			q, err := in.ReadValue(d, strings.TrimSpace(name))
			if err != nil || !strings.Contains(trimmed, ",") {
				return q, err
			}
			spans = append(spans, q.Spans()...)
		}
		return d.Compound(spans), nil
	case t.IsNumber() && !d.Has(point.Multiple):
		trimmed = strings.TrimPrefix(strings.NewReplacer(",", "", "-$", "-").Replace(trimmed), "$")
	case t == point.Shell || t == point.Intersection:
		return in.formSource(d, point.QuoteText(trimmed))
	}
	q, err := in.formSource(d, trimmed)
	if err != nil && !d.Has(point.Acceptor) {
		if whole, wholeErr := d.Read(trimmed); wholeErr == nil {
			return whole, nil
		}
	}
	return q, err
}

// formSource reads text as what follows "D:". A form's text is data, so nothing in it may be evaluated.
func (in *Interp) formSource(d *point.Dim, text string) (point.Point, error) {
	if strings.ContainsAny(text, "[`") || strings.Contains(strings.ToLower(text), "{new") {
		return point.Point{}, fmt.Errorf("cannot read %q as a value of %s", text, d.Name)
	}
	p := in.TextParser(text)
	q := p.Value(d)
	if p.More() != 0 {
		p.Want("the end of the value")
	}
	if q.Kind() == point.Now && p.Err() == nil {
		return in.Eval(q)
	}
	return q, eval.Unparsed(text, p.Err())
}

func (in *Interp) formText(d *point.Dim, text string) (point.Point, error) {
	if d.Has(point.JSONText) && strings.TrimSpace(text) != "" {
		name, source := point.Tag{Name: "Top", Value: in.NId.Named(d.Name)}, point.Tag{Name: "Parse", Value: in.Alpha.Text(text)}
		_, err := in.Call("JSON", in.MakeTag(name), in.MakeTag(source))
		return d.Text(text), err
	}
	if d.Type != point.BigText && strings.HasPrefix(text, `"`) {
		p := in.TextParser(text)
		text = p.NeedString("text")
		if p.Err() != nil {
			return point.Point{}, eval.Unparsed(text, p.Err())
		}
	} else if d.Type == point.BigText && !d.Has(point.AsIs) {
		text = strings.NewReplacer(`\n`, "\n", `\l`, "\n", `\r`, "\r", `\t`, "\t", `\"`, `"`, `\\`, `\`).Replace(text)
	}
	if !d.Has(point.XMLText) {
		text = strings.ReplaceAll(text, "<", "&lt;")
	}
	return in.ReadValue(d, text)
}
