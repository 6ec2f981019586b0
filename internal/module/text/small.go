package text

import (
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

var smallModules = []*eval.Module{
	{
		Name: "Len", Usage: "Len(p)",
		Help:     "Counts the points of a list, range, multiple or drawer, or the characters in the plain form of a single point. It is -1 for a tree.",
		Examples: example("= Len(\"café\")\n= Len(Int:3..7)", "Int:4\nInt:5"),
		Min:      1, Max: 1, Pure: true, Run: length,
	},
	{
		Name: "Unicode", Usage: "Unicode(p)",
		Help:     "Turns an integer into that character and a list of them into text; and one character into its code, and other text into a list of codes.",
		Examples: example("= Unicode(\"€\")\n= Unicode((86 52))", "Int:8364\nAlpha:\"V4\""),
		Min:      1, Max: 1, Pure: true, Run: unicodeOf,
	},
	{
		Name: "NGram", Usage: "NGram(text [Num::n] [Delimiter::c] [Dim:D])",
		Help: "Lists the distinct runs of 2, 3 or 4 characters (Num:: or Number::; 2 by default) in the words of a text, in upper case. " +
			"Each word has the delimiter, _ by default, at both ends. Dim:D puts the results on a text or dictionary dimension.",
		Examples: example(`= NGram("oak" Num::3)`, `List:(Alpha:"_OA" Alpha:"OAK" Alpha:"AK_")`),
		Min:      1, Max: 2, Tags: "Num:: Number:: Delimiter:: Dim::", Pure: true, Run: nGram,
	},
}

func length(c *eval.Ctx, args []point.Point) (point.Point, error) {
	p := args[0].Content()
	_, isDrawer := p.Object().(point.Lister)
	switch {
	case p.Is(point.Tree):
		return c.Int.Int(-1), nil
	case p.Expr() != nil || p.Type() == point.TagType:
		return p, eval.Want(p, "a value or a list")
	case p.IsList() || p.Kind() == point.Compound || p.Kind() == point.All || isDrawer:
		l, err := c.AsList(p)
		if err != nil {
			return p, err
		}
		n, err := l.Len()
		return c.Int.Int(int64(n)), err
	}
	return c.Int.Int(int64(countCharacters(c, p.Plain()))), nil
}

func unicodeOf(c *eval.Ctx, args []point.Point) (point.Point, error) {
	p := args[0].Content()
	if p.IsText() {
		if utf8.RuneCountInString(p.Text()) == 1 {
			return c.Int.Int(int64(firstChar(p.Text()))), nil
		}
		return codes(c, p.Text()), nil
	}
	points, err := values(c, p)
	if err != nil {
		return p, err
	}
	var b strings.Builder
	for _, code := range points {
		if !isInteger(code) || code.Int() != int64(rune(code.Int())) || !utf8.ValidRune(rune(code.Int())) {
			return p, eval.Want(code, "text, or the code of a character")
		}
		b.WriteRune(rune(code.Int()))
	}
	return c.Alpha.Text(b.String()), nil
}

func nGram(c *eval.Ctx, args []point.Point) (point.Point, error) {
	text, size, delimiter, d := "", 2, "_", c.Alpha
	err := c.Unpack(args, eval.Tags{"Num::": &size, "Number::": &size, "Delimiter::": &delimiter, "Dim::": &d}, &text, &d)
	switch {
	case err != nil:
		return point.Point{}, err
	case size < 2 || size > 4:
		return point.Point{}, eval.Failf("Num:: got %d, want 2, 3 or 4", size)
	case utf8.RuneCountInString(delimiter) != 1:
		return point.Point{}, eval.Failf("Delimiter:: got %q, want one character", delimiter)
	case !d.Type.IsText() && !d.Type.IsName() || d == c.Dim:
		return point.Point{}, eval.Want(d.Point(), "a dimension of text or names")
	}
	makePoint := d.Text
	if d.Type.IsName() {
		makePoint = d.Named
	}
	return listOf(c, textual.NGrams(text, size, firstChar(delimiter)), makePoint), nil
}
