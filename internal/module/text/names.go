package text

import (
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

var namesModule = &eval.Module{
	Name: "Names", Usage: "Names([text] tag… result?)",
	Help: "Takes a person's name apart and puts it together, from left to right. " +
		"The call wants exactly one result: a tag with ?, a Mask::, or whether all of Has:: and Soundex:: match. Asking for a missing part fails.",
	Examples: example("= Names(\"Dr. Ann B. Lee\" Mask::\"S, g.m.\")\n= Names(\"Ann Lee-Ortiz\" Has::Surname::\"ortiz\")", "Alpha:\"Lee, A.B.\"\nLogical:Yes"),
	Max:      eval.Many, Params: nameTags, Pure: true, Run: names,
}

// A nameTag is what one of the tags of Names does: it acts at once, or gives the result.
type nameTag struct {
	do     func(n *namer, arg point.Point) error
	answer func(n *namer, arg point.Point) (point.Point, error)
	isPart bool // Title::, Surname:: and the like
	part   textual.Part
}

var nameTags = eval.Cases[nameTag](
	eval.InOrder("text", `a name, as "Ann B. Lee" or "Lee, Ann B."`),
	eval.Case("Name::text", nameTag{do: (*namer).readInternal}, "a name in the internal form"),
	eval.Case("Title::text", addsPart(textual.Title), "adds a title"),
	eval.Case("GivenName::text", addsPart(textual.GivenName), "adds a given name"),
	eval.Case("NickName::text", addsPart(textual.NickName), "adds a nickname"),
	eval.Case("MiddleName::text, Patronymic::text", addsPart(textual.MiddleName), "adds a middle name"),
	eval.Case("Surname::text", addsPart(textual.Surname), "adds a surname"),
	eval.Case("Suffix::text", addsPart(textual.Suffix), "adds a suffix"),
	eval.Case("Append::part", onPart((*namer).add), `adds a part, written as its tag: Append::Surname::"Lee"`),
	eval.Case("Replace::part", onPart((*namer).replace), "puts a part in the place of all its values so far"),
	eval.Case("Type::n", nameTag{do: (*namer).setType}, "from 0 to 4; 2 puts the surname first"),
	eval.Case("UC?", recases(strings.ToUpper), "puts the result in upper case"),
	eval.Case("LC?", recases(strings.ToLower), "puts it in lower case"),
	eval.Case("Capitalize?", recases(textual.CapitalizeName), "capitalizes it"),
	eval.Case("Has::part", onPart((*namer).has), "tests for the part, or a word of it, in any case"),
	eval.Case("Soundex::part", onPart((*namer).soundsLike), "tests for a part that sounds the same"),
	eval.Case("Mask::m", nameTag{answer: (*namer).masked}, "ends the call with m, in which T G N M P S X are the parts and g m p s their initials"),
	eval.Case("Title?", asksPart(textual.Title), "gives the title"),
	eval.Case("GivenName?", asksPart(textual.GivenName), "gives the given name"),
	eval.Case("NickName?", asksPart(textual.NickName), "gives the nickname"),
	eval.Case("MiddleName?, Patronymic?", asksPart(textual.MiddleName), "gives the middle name"),
	eval.Case("Surname?", asksPart(textual.Surname), "gives the surname"),
	eval.Case("Suffix?", asksPart(textual.Suffix), "gives the suffix"),
	eval.Case("Format?", nameTag{answer: (*namer).whole}, "gives the whole name, without the nickname"),
	eval.Case("Sort?", nameTag{answer: (*namer).sortKey}, "gives a text to sort by"),
	eval.Case("Name?", nameTag{answer: (*namer).internal}, "gives the internal form"),
	eval.Case("Type?", nameTag{answer: (*namer).nameType}, "gives the type"),
)

// A namer is one call of Names.
type namer struct {
	c       *eval.Ctx
	tags    eval.Switch[nameTag] // nameTags, which its own actions cannot name
	name    textual.Name
	recase  func(string) string
	tested  bool // there was a Has:: or Soundex::
	differs bool // one of them did not match
}

func names(c *eval.Ctx, args []point.Point) (point.Point, error) {
	call := c.Calling()
	n := &namer{c: c, tags: nameTags, recase: func(s string) string { return s }}
	questions := make([]point.Point, 0, 1)
	for i, arg := range args {
		t := arg.Tag()
		if t == nil {
			n.name.Read(arg.Plain())
			continue
		}
		switch meaning, _ := nameTags.Of(t); {
		case meaning.do != nil:
			if err := meaning.do(n, arg); err != nil {
				return arg, err
			}
		case t.Asks():
			questions = append(questions, arg)
		default:
			c.DroppedAfter(call, arg, append(questions, args[i+1:]...))
			return meaning.answer(n, arg)
		}
	}
	switch {
	case n.tested && len(questions) == 0:
		return c.Bool(!n.differs), nil
	case n.tested || len(questions) != 1:
		return point.Point{}, eval.Failf("want Mask::, Has::, Soundex:: or exactly one result tag, such as Format?; UC?, LC? and Capitalize? only set its case")
	}
	meaning, _ := nameTags.Of(questions[0].Tag())
	return meaning.answer(n, questions[0])
}

func recases(recase func(string) string) nameTag {
	return nameTag{do: func(n *namer, _ point.Point) error {
		n.recase = recase
		return nil
	}}
}

func (n *namer) readInternal(arg point.Point) error {
	text, err := n.c.AsText(arg)
	if err != nil {
		return err
	}
	return n.name.ReadInternal(text)
}

func (n *namer) setType(arg point.Point) error {
	kind, err := n.c.AsInt(arg)
	if kind < 0 || kind > 4 {
		return eval.Failf("Type:: got %d, want 0 to 4", kind)
	}
	n.name.Type, n.name.Typed = int(kind), true
	return err
}

func addsPart(part textual.Part) nameTag {
	return nameTag{isPart: true, part: part, do: func(n *namer, arg point.Point) error {
		value, err := n.c.AsText(arg)
		n.add(part, value)
		return err
	}}
}

// onPart makes a tag whose value is the tag of a part.
func onPart(do func(n *namer, part textual.Part, value string)) nameTag {
	return nameTag{do: func(n *namer, arg point.Point) error {
		inner, err := n.c.Get(arg)
		if err != nil {
			return err
		}
		var meaning nameTag
		if t := inner.Tag(); t != nil {
			meaning, _ = n.tags.Of(t)
		}
		if !meaning.isPart {
			return eval.Wrong(arg, inner, `a part, such as Surname::"Lee"`)
		}
		value, err := n.c.AsText(inner)
		do(n, meaning.part, value)
		return err
	}}
}

func (n *namer) add(part textual.Part, value string) { n.name.Add(part, value) }

func (n *namer) replace(part textual.Part, value string) {
	n.name.Clear(part)
	n.name.Add(part, value)
}

func (n *namer) has(part textual.Part, value string)        { n.test(n.name.Has(part, value)) }
func (n *namer) soundsLike(part textual.Part, value string) { n.test(n.name.SoundsLike(part, value)) }

func (n *namer) test(matches bool) {
	n.tested = true
	n.differs = n.differs || !matches
}

// recased is a result in the case that has been asked for.
func (n *namer) recased(text string) point.Point { return n.c.Alpha.Text(n.recase(text)) }

func (n *namer) masked(arg point.Point) (point.Point, error) {
	pattern, err := n.c.AsText(arg)
	return n.recased(n.name.Mask(pattern)), err
}

func asksPart(part textual.Part) nameTag {
	return nameTag{answer: func(n *namer, arg point.Point) (point.Point, error) {
		text := n.name.Get(part)
		if text == "" {
			return arg, eval.Failf("%q has no %s", n.name.Format(), arg.Tag().Name)
		}
		return n.recased(text), nil
	}}
}

func (n *namer) whole(point.Point) (point.Point, error)   { return n.recased(n.name.Format()), nil }
func (n *namer) sortKey(point.Point) (point.Point, error) { return n.recased(n.name.SortKey()), nil }

func (n *namer) internal(point.Point) (point.Point, error) {
	return n.c.Alpha.Text(n.name.Internal()), nil
}

func (n *namer) nameType(point.Point) (point.Point, error) {
	return n.c.Int.Int(int64(n.name.Type)), nil
}
