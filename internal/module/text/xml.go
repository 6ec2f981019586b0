package text

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/markup"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/tree"
)

// elementDim returns XMLBegin or XMLEnd, which it declares if need be.
func elementDim(c *eval.Ctx, name string) (*point.Dim, error) {
	d := c.Lookup(name)
	if d == nil {
		return c.NewDim(name, point.Dictionary)
	}
	if !d.Type.IsName() {
		return nil, eval.Failf("the dimension %s is of type %s, but Parse wants it for names", d.Name, d.Type)
	}
	return d, nil
}

// markup gives the tokens of XML or HTML, or their tree.
func (p *parser) markup(source string) (point.Point, error) {
	begin, err := elementDim(p.c, "XMLBegin")
	if err != nil {
		return point.Point{}, err
	}
	end, err := elementDim(p.c, "XMLEnd")
	if err != nil {
		return point.Point{}, err
	}
	tokens, err := p.markupTokens(source, begin, end)
	if err != nil || p.tree == nil {
		return p.c.MakeList(tokens...), err
	}
	return p.makeTree(tokens, begin, end)
}

func (p *parser) markupTokens(source string, begin, end *point.Dim) (tokens []point.Point, err error) {
	mode := markup.Fragment
	if p.language == htmlTokens {
		mode = markup.HTML
	} else if p.tree != nil {
		mode = markup.XML
	}
	excluded := 0 // the depth inside an element that is left out
	for token, err := range markup.Tokens(source, mode) {
		done := len(tokens)
		switch name := markup.Local(token.Value); {
		case err != nil:
			return nil, err
		case token.Kind == markup.Begin && (excluded > 0 || p.excludes(name)):
			excluded++
		case token.Kind == markup.End && excluded > 0:
			excluded--
		case excluded > 0:
		case token.Kind == markup.Text:
			tokens = append(tokens, p.c.Alpha.Text(token.Value))
		case token.Kind == markup.End:
			tokens = append(tokens, p.name(end, name))
		default:
			tokens = p.appendAttributes(append(tokens, p.name(begin, name)), token.Attributes)
		}
		for range tokens[done:] {
			if p.counted() {
				return tokens[:p.count], nil
			}
		}
	}
	return tokens, nil
}

func (p *parser) excludes(name string) bool {
	return slices.ContainsFunc(p.exclude, func(other string) bool { return strings.EqualFold(name, markup.Local(other)) })
}

func (p *parser) appendAttributes(tokens []point.Point, attributes []markup.Attribute) []point.Point {
	for _, a := range attributes {
		name := markup.Local(a.Name)
		if p.has("Attributes") || p.has("Schema") && name != a.Name {
			tokens = append(tokens, p.c.MakeList(p.name(p.c.NId, name), p.c.Alpha.Text(a.Value)))
		}
	}
	return tokens
}

// makeTree returns the root of a tree that has a node for each token but the ends.
func (p *parser) makeTree(tokens []point.Point, begin, end *point.Dim) (point.Point, error) {
	if !p.tree.Type.IsInteger() {
		return point.Point{}, eval.Failf("Tree:: got %s, want an Integer dimension", p.tree.Point())
	}
	root := tree.New(p.tree)
	open := []*tree.Node{root}
	for _, token := range tokens {
		if token.Dim() == end {
			open = open[:len(open)-1]
			continue
		}
		node := open[len(open)-1].NewChild()
		node.Value = token
		if token.Dim() == begin {
			open = append(open, node)
		}
	}
	return root.Point, nil
}
