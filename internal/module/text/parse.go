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

var parseKinds = strings.Fields("Decimal Binary Octal Hexadecimal CNumLiteral Real Currency Email Zipcode Telephone JSON ASCII")

var parseModule = &eval.Module{
	Name: "Parse", Usage: "Parse(text As::kind)\nParse(source Token? | Token::options [Java?])\nParse(source XML? | HTML? [tag…])\nParse(ListOf::Punctuation)",
	Help:     "Reads a whole text as one value, or cuts it into the tokens of V4, XML or HTML.",
	Examples: example("= Parse(\"($1,250.75)\" As::Currency)\n= Parse(\"qty>=12\" Token?)", "Num:-1250.75\nList:(NId:qty UV4:RangleEqual Int:12)"),
	Max:      1, Params: parseParams, Pure: true, ImpureWhen: keepsDocument, Run: parse,
}

var parseParams = eval.Declare(func(p *parser) []eval.Param {
	return []eval.Param{
		eval.Arg("source", &p.source, "text, or a list of lines"),
		eval.RawArg("As::kind", &p.kind, "reads the whole text as that kind, or fails; ASCII spells out other characters").Of("one of " + strings.Join(parseKinds, ", ")),
		eval.Action("Token?, Token::options", p, reads(v4Tokens),
			"gives numbers, strings, names on NId and punctuation on UV4; the options are Negative, Space, EndOfLine, LowerCase and UpperCase"),
		eval.Action("Java?", p, (*parser).readJava, "Token?, which also reads /…/ as a string"),
		eval.RawArg("ListOf::Punctuation", &p.listing, "lists the names of the punctuation, and needs no source"),
		eval.Action("XML?, XML::case", p, reads(xmlTokens), "gives XMLBegin and XMLEnd points, and text; the names may be put in LowerCase or UpperCase").Impure(),
		eval.Action("HTML?, HTML::case", p, reads(htmlTokens), "the same for HTML, in which an element may lack its end tag").Impure(),
		eval.Arg("Tree::Dim:D", &p.tree, "gives the XML or HTML as a tree on D").Of("").Impure(),
		eval.Ignored("Nodes::n", "a tree grows as it needs to"),
		eval.Action("Include::what", p, (*parser).include, "adds each element's Attributes, or for Schema those with a prefix"),
		eval.Action("Exclude::names", p, (*parser).excludeAlso, "drops these elements"),
		eval.ArgAs("Maximum::n", &p.maximum, asPositive, "stops after n tokens"),
		eval.ArgAs("Trace::n", &p.trace, asPositive, "reports after every n tokens").Impure(),
	}
})

func asPositive(c *eval.Ctx, arg point.Point) (int, error) { return count(c, arg, 1) }

// keepsDocument reports whether a tag may be As::JSON.
func keepsDocument(t *point.Tag) bool {
	return t.Name == "As" && (t.Value.Unquote().IsLive() || strings.EqualFold(t.Value.Content().Bare(), "JSON"))
}

// A parser is one call of Parse.
type parser struct {
	c             *eval.Ctx
	source        point.Point
	kind, listing point.Point // the tags As:: and ListOf::

	language language
	java     bool
	options  []string // the words of Token::, XML::, HTML:: and Include::
	exclude  []string
	tree     *point.Dim
	maximum  int
	trace    int
	count    int // of the tokens so far
}

// A language is one whose tokens Parse gives. It is 0 until a tag names one.
type language uint8

const (
	v4Tokens language = 1 + iota
	xmlTokens
	htmlTokens
)

func parse(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	call := c.Calling()
	p := &parser{c: c}
	if err := parseParams.Read(c, args, p); err != nil {
		return none, err
	}
	asks := p.kind.Valid() || p.listing.Valid()
	switch {
	case p.listing.Valid() && !p.kind.Valid():
		_, err := c.AsWord(p.listing, "Punctuation")
		c.DroppedAfter(call, p.listing, allBut(args, p.listing))
		return punctuationNames(c), err
	case !p.source.Valid() || asks && len(args) != 2:
		return none, eval.Failf("want a source, and then either As::kind alone or tags for tokens")
	}
	source, err := sourceText(c, p.source)
	switch {
	case err != nil:
		return none, err
	case asks:
		kind, err := c.AsWord(p.kind, parseKinds...)
		if err != nil {
			return none, err
		}
		return parseAs(c, source, kind)
	case p.language == xmlTokens || p.language == htmlTokens:
		return p.markup(source)
	case p.language == 0:
		return none, eval.Failf("want As::, Token?, XML? or HTML?")
	case p.tree != nil || p.exclude != nil || p.has("Attributes") || p.has("Schema"):
		return none, eval.Failf("Tree::, Include:: and Exclude:: want XML? or HTML?")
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

// reads makes the action of a tag that names a language. Token:: may go with XML or HTML, to give them its options.
func reads(l language) func(*parser, point.Point) error {
	return func(p *parser, arg point.Point) error {
		if p.language == 0 || p.language == v4Tokens {
			p.language = l
		}
		if arg.Tag().Asks() {
			return nil
		}
		return p.takeOptions(arg, "Negative Space EndOfLine LowerCase UpperCase")
	}
}

func (p *parser) readJava(point.Point) error {
	p.language = cmp.Or(p.language, v4Tokens)
	p.java = true
	return nil
}

func (p *parser) include(arg point.Point) error { return p.takeOptions(arg, "Attributes Schema") }

func (p *parser) excludeAlso(arg point.Point) error {
	names, err := plainTexts(p.c, arg)
	p.exclude = append(p.exclude, names...)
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
	p.count++
	if p.trace > 0 && p.count%p.trace == 0 {
		p.c.Tracef("Parse: %d tokens", p.count)
	}
	return p.count == p.maximum
}
