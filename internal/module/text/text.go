// Package text holds the modules that work on text: Str, Format, Parse, Names and JSON, with their small kin.
// The algorithms are in packages textual, markup, jsondoc and mask; the files here read the tags.
//
//	str.go       Str's loop; str_tags.go is its table of tags, and the other str_*.go do them, by subject
//	small.go     Len, Unicode, NGram
//	format.go    Format; literal.go writes values for SQL and XML-RPC
//	names.go     Names
//	parse.go     Parse; token.go is its reader of V4 tokens, and xml.go of XML
//	json.go      JSON and its documents; jsonwrite.go writes JSON, and jsonref.go reads from documents
package text

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family is the package's modules.
var Family = eval.Family{
	Name:    "Text and JSON",
	Modules: slices.Concat(strModules, smallModules, []*eval.Module{formatModule, namesModule, parseModule}, jsonModules),
}

func example(source, output string) []eval.Example {
	return []eval.Example{{Source: source, Output: output}}
}

// count reads a tag whose value is a number of characters, from least up.
func count(c *eval.Ctx, arg point.Point, least int64) (int, error) {
	n, err := c.AsInt(arg)
	if err == nil && (n < least || n > limits.Characters) {
		err = eval.Failf("%s got %d, want %d to %d", arg.Tag().Form(), n, least, limits.Characters)
	}
	return int(n), err
}

// choose returns the one of the words that p, the value of arg, spells in any case.
func choose(arg, p point.Point, words string) (string, error) {
	spelled := p.Bare()
	for word := range strings.FieldsSeq(words) {
		if strings.EqualFold(word, spelled) {
			return word, nil
		}
	}
	return "", eval.Wrong(arg, p, "one of "+strings.ReplaceAll(words, " ", ", "))
}

// allBut returns the arguments other than one tag.
func allBut(args []point.Point, tag point.Point) (others []point.Point) {
	for _, arg := range args {
		if arg.Tag() != tag.Tag() {
			others = append(others, arg)
		}
	}
	return others
}

// isSeveral reports whether p is a list, or a multiple of texts or names.
func isSeveral(p point.Point) bool {
	return p.IsList() || p.Kind() == point.Compound && (p.Type().IsText() || p.Type().IsName())
}

// values returns the elements of p, each evaluated.
func values(c *eval.Ctx, p point.Point) ([]point.Point, error) {
	points, err := c.AsPoints(p)
	points = slices.Clone(points)
	for i := 0; i < len(points) && err == nil; i++ {
		if points[i].IsLive() {
			points[i], err = c.Arg(points[i])
		}
	}
	return points, err
}

// plainTexts returns the plain forms of the elements of p.
func plainTexts(c *eval.Ctx, p point.Point) ([]string, error) {
	points, err := values(c, p)
	if err != nil {
		return nil, err
	}
	texts := make([]string, len(points))
	for i, p := range points {
		texts[i] = p.Plain()
	}
	return texts, nil
}

// sourceText reads text, or a list of lines.
func sourceText(c *eval.Ctx, p point.Point) (string, error) {
	p = p.Open()
	if !p.IsList() {
		return p.Plain(), nil
	}
	lines, err := plainTexts(c, p)
	return strings.Join(lines, "\n"), err
}

// listOf makes a list with a point for each item.
func listOf[T any](c *eval.Ctx, items []T, makePoint func(T) point.Point) point.Point {
	points := make([]point.Point, len(items))
	for i, item := range items {
		points[i] = makePoint(item)
	}
	return c.MakeList(points...)
}

// codes lists the codes of the characters.
func codes(c *eval.Ctx, text string) point.Point {
	return listOf(c, []rune(text), func(code rune) point.Point { return c.Int.Int(int64(code)) })
}

// isInteger reports whether p is a single Integer or Delta, as a count or position is.
func isInteger(p point.Point) bool {
	return p.IsSingle() && p.Type().IsIntegral() && p.Type() != point.Logical
}
