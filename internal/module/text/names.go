package text

import (
	"cmp"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

var namesModule = &eval.Module{
	Name: "Names", Usage: "Names([text] tag… result?)",
	Help: "Takes a person's name apart and puts it together. The name comes from text, as \"Ann B. Lee\" or \"Lee, Ann B.\"; from Name:: in the internal form; " +
		"or from the parts Title::, GivenName::, NickName::, MiddleName:: (Patronymic::), Surname:: and Suffix::, which Append:: and Replace:: also take. " +
		"Type::2 puts the surname first. The result is one part, asked for with ?, or Format?, Sort?, Name? or Type?; " +
		"or whether the parts named by Has:: or Soundex:: all match; or a Mask::, in which T G N M P S X are the parts and g m p s their initials. " +
		"UC?, LC? and Capitalize? set the result's case.",
	Examples: example("= Names(\"Dr. Ann B. Lee\" Mask::\"S, g.m.\")\n= Names(\"Ann Lee-Ortiz\" Has::Surname::\"ortiz\")", "Alpha:\"Lee, A.B.\"\nLogical:Yes"),
	Max:      eval.Many, Pure: true, Run: names,
	Tags: "Title:: GivenName:: NickName:: MiddleName:: Patronymic:: Surname:: Suffix:: Append:: Replace:: Name:: Type:: Has:: Soundex:: Mask:: " +
		"Title? GivenName? NickName? MiddleName? Patronymic? Surname? Suffix? Format? Sort? Name? Type? UC? LC? Capitalize?",
}

func partNamed(tag string) (textual.Part, bool) {
	switch tag {
	case "Title":
		return textual.Title, true
	case "GivenName":
		return textual.GivenName, true
	case "NickName":
		return textual.NickName, true
	case "MiddleName", "Patronymic":
		return textual.MiddleName, true
	case "Surname":
		return textual.Surname, true
	}
	return textual.Suffix, tag == "Suffix"
}

// A namer is one call of Names.
type namer struct {
	c       *eval.Ctx
	name    textual.Name
	recase  func(string) string
	results []string // the names of the result tags
	tested  bool     // there was a Has:: or Soundex::
	differs bool     // one of them did not match
}

func names(c *eval.Ctx, args []point.Point) (point.Point, error) {
	n := namer{c: c, recase: func(s string) string { return s }}
	for _, arg := range args {
		switch t := arg.Tag(); {
		case t == nil:
			n.name.Read(arg.Plain())
		case t.Name == "Mask":
			pattern, err := c.AsText(arg)
			return c.Alpha.Text(n.recase(n.name.Mask(pattern))), err
		case t.Name == "UC":
			n.recase = strings.ToUpper
		case t.Name == "LC":
			n.recase = strings.ToLower
		case t.Name == "Capitalize":
			n.recase = textual.CapitalizeName
		case t.Asks():
			n.results = append(n.results, t.Name)
		default:
			if err := n.apply(arg); err != nil {
				return arg, err
			}
		}
	}
	switch {
	case n.tested && len(n.results) == 0:
		return c.Bool(!n.differs), nil
	case n.tested || len(n.results) != 1:
		return point.Point{}, eval.Failf("want Mask::, Has::, Soundex:: or exactly one result tag, such as Format?; UC?, LC? and Capitalize? only set its case")
	}
	return n.result(n.results[0])
}

func (n *namer) apply(arg point.Point) error {
	action := arg.Tag().Name
	switch action {
	case "Name":
		text, err := n.c.AsText(arg)
		return cmp.Or(err, n.name.ReadInternal(text))
	case "Type":
		kind, err := n.c.AsInt(arg)
		if n.name.Type, n.name.Typed = int(kind), true; kind < 0 || kind > 4 {
			return eval.Failf("Type:: got %d, want 0 to 4", kind)
		}
		return err
	}
	part, value, err := n.partAndValue(arg)
	switch action {
	case "Has":
		n.tested, n.differs = true, n.differs || !n.name.Has(part, value)
	case "Soundex":
		n.tested, n.differs = true, n.differs || !n.name.SoundsLike(part, value)
	case "Replace":
		n.name.Clear(part)
		fallthrough
	default:
		n.name.Add(part, value)
	}
	return err
}

// partAndValue reads a part's tag, or a tag whose value is one.
func (n *namer) partAndValue(arg point.Point) (part textual.Part, value string, err error) {
	part, ok := partNamed(arg.Tag().Name)
	if !ok {
		inner, err := n.c.Get(arg)
		if t := inner.Tag(); t != nil && !t.Asks() {
			part, ok = partNamed(t.Name)
		}
		if !ok {
			return part, "", cmp.Or(err, eval.Wrong(arg, inner, `a part, such as Surname::"Lee"`))
		}
		arg = inner
	}
	value, err = n.c.AsText(arg)
	return part, value, err
}

func (n *namer) result(tag string) (point.Point, error) {
	var text string
	switch tag {
	case "Type":
		return n.c.Int.Int(int64(n.name.Type)), nil
	case "Name":
		return n.c.Alpha.Text(n.name.Internal()), nil
	case "Format":
		text = n.name.Format()
	case "Sort":
		text = n.name.SortKey()
	default:
		part, _ := partNamed(tag)
		if text = n.name.Get(part); text == "" {
			return point.Point{}, eval.Failf("%q has no %s", n.name.Format(), tag)
		}
	}
	return n.c.Alpha.Text(n.recase(text)), nil
}
