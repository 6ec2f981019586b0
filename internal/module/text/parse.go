package text

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/jsondoc"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

const parseKinds = "Decimal Binary Octal Hexadecimal CNumLiteral Real Currency Email Zipcode Telephone JSON ASCII"

var parseModule = &eval.Module{
	Name: "Parse", Usage: "Parse(text As::kind)\nParse(source Token? | Token::options [Java?])\nParse(source XML? | HTML? [tag…])\nParse(ListOf::Punctuation)",
	Help: "As:: reads the whole text as one of " + strings.ReplaceAll(parseKinds, " ", ", ") + " (which spells out other characters), or fails. " +
		"Token? cuts text, or a list of lines, into V4's tokens: numbers, strings, names on NId, and punctuation on UV4, whose names ListOf::Punctuation lists. " +
		"Token:: takes Negative, Space, EndOfLine, LowerCase and UpperCase, and Java? reads /…/ as a string. " +
		"XML? and HTML? (or XML:: and HTML:: with a case) give XMLBegin and XMLEnd points and text; with Tree::Dim:D they give a tree, and Nodes::, a hint of its size, is not needed. " +
		"Include:: adds Attributes, or those with a prefix for Schema; Exclude:: drops elements; Maximum::n stops after n tokens, and Trace::n reports after every n.",
	Examples: example("= Parse(\"($1,250.75)\" As::Currency)\n= Parse(\"qty>=12\" Token?)", "Num:-1250.75\nList:(NId:qty UV4:RangleEqual Int:12)"),
	Max:      1, Pure: true, ImpureTags: "XML? XML:: HTML? HTML:: Tree:: Trace::", ImpureWhen: keepsDocument, Run: parse,
	Tags: "As:: Token? Token:: Java? XML? XML:: HTML? HTML:: Tree:: Nodes:: Include:: Exclude:: Maximum:: Trace:: ListOf::",
}

// keepsDocument reports whether a tag may be As::JSON.
func keepsDocument(t *point.Tag) bool {
	return t.Name == "As" && (t.Value.Unquote().IsLive() || strings.EqualFold(t.Value.Content().Bare(), "JSON"))
}

// A parser is one call of Parse that gives tokens.
type parser struct {
	c        *eval.Ctx
	language string   // Token, XML or HTML
	options  []string // the words of Token::, XML::, HTML:: and Include::, and Java
	exclude  []string
	tree     *point.Dim
	maximum  int
	trace    int
	count    int // of the tokens so far
}

func parse(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var first point.Point
	var asks []point.Point
	switch err := c.Unpack(args, eval.Tags{"As::": &asks, "ListOf::": &asks}, &first); {
	case err != nil:
		return first, err
	case len(asks) == 1 && asks[0].Tag().Name == "ListOf":
		_, err := c.AsWord(asks[0], "Punctuation")
		return punctuationNames(c), err
	case !first.Valid() || asks != nil && len(args) != 2:
		return first, eval.Failf("want a source, and then either As::kind alone or tags for tokens")
	}
	source, err := sourceText(c, first)
	if err != nil {
		return first, err
	}
	if asks != nil {
		kind, err := c.AsWord(asks[0], strings.Fields(parseKinds)...)
		if err != nil {
			return first, err
		}
		return parseAs(c, source, kind)
	}
	p := parser{c: c}
	for _, arg := range args {
		if err := p.take(arg); err != nil {
			return arg, err
		}
	}
	switch {
	case p.language == "XML" || p.language == "HTML":
		return p.markup(source)
	case p.language == "":
		return first, eval.Failf("want As::, Token?, XML? or HTML?")
	case p.tree != nil || p.exclude != nil || p.has("Attributes") || p.has("Schema"):
		return first, eval.Failf("Tree::, Include:: and Exclude:: want XML? or HTML?")
	}
	return p.tokens(source)
}

func parseAs(c *eval.Ctx, text, kind string) (p point.Point, err error) {
	ok := true
	integer := func(n int64, valid bool) { p, ok = c.Int.Int(n), valid }
	real := func(x float64, valid bool) { p, ok = c.Num.Real(x), valid }
	alpha := func(s string, valid bool) { p, ok = c.Alpha.Text(s), valid }
	switch kind {
	case "Decimal":
		integer(textual.ParseInteger(text, 10))
	case "Binary":
		integer(textual.ParseInteger(text, 2))
	case "Octal":
		integer(textual.ParseInteger(text, 8))
	case "Hexadecimal":
		integer(textual.ParseInteger(text, 16))
	case "CNumLiteral":
		integer(textual.ParseCInteger(text))
	case "Real":
		real(textual.ParseReal(text))
	case "Currency":
		real(textual.ParseCurrency(cmp.Or(strings.TrimSpace(text), "0"))) // a blank amount is 0
	case "Email":
		alpha(textual.ParseEmail(text))
	case "Zipcode":
		alpha(textual.ParseZipcode(text))
	case "ASCII":
		alpha(textual.ASCII(text), true)
	case "Telephone":
		return c.UTele.Read(strings.TrimSpace(text))
	default:
		document, err := jsondoc.Parse(text, jsondoc.Style{})
		if err != nil {
			return p, err
		}
		p = jsonOf(c).keep(c, document)
	}
	if !ok {
		return p, eval.Want(c.Alpha.Text(text), "text that is wholly of the kind "+kind)
	}
	return p, nil
}

func (p *parser) has(option string) bool { return slices.Contains(p.options, option) }

func (p *parser) take(arg point.Point) (err error) {
	t := arg.Tag()
	if t == nil {
		return nil
	}
	switch t.Name {
	case "Token", "XML", "HTML", "Java":
		if p.language == "" || p.language == "Token" {
			p.language = either(t.Name == "Java", "Token", t.Name)
		}
		if p.options = append(p.options, t.Name); !t.Asks() {
			err = p.takeOptions(arg, "Negative Space EndOfLine LowerCase UpperCase")
		}
	case "Include":
		err = p.takeOptions(arg, "Attributes Schema")
	case "Exclude":
		var names []string
		names, err = plainTexts(p.c, arg)
		p.exclude = append(p.exclude, names...)
	case "Tree":
		p.tree, err = p.c.AsDim(arg)
	case "Nodes":
		_, err = count(p.c, arg, 0) // a hint of the size, which a tree that grows does not need
	case "Maximum":
		p.maximum, err = count(p.c, arg, 1)
	case "Trace":
		p.trace, err = count(p.c, arg, 1)
	}
	return err
}

func (p *parser) takeOptions(arg point.Point, words string) error {
	chosen, err := chooseAll(p.c, arg, arg, words)
	p.options = append(p.options, chosen...)
	return err
}

// name returns a name on d, in the case that the options ask for.
func (p *parser) name(d *point.Dim, name string) point.Point {
	switch {
	case p.has("LowerCase"):
		name = strings.ToLower(name)
	case p.has("UpperCase"):
		name = strings.ToUpper(name)
	}
	return d.Named(name)
}

// counted notes one more token, and reports whether it is the last that Maximum:: allows.
func (p *parser) counted() (last bool) {
	if p.count++; p.trace > 0 && p.count%p.trace == 0 {
		p.c.Tracef("Parse: %d tokens", p.count)
	}
	return p.count == p.maximum
}
