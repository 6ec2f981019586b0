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
		Params: eval.Listed(eval.InOrder("p", "any value, but not an intersection or a tag")),
	},
	{
		Name: "Unicode", Usage: "Unicode(p)",
		Help:     "Turns an integer into that character and a list of them into text; and one character into its code, and other text into a list of codes.",
		Examples: example("= Unicode(\"€\")\n= Unicode((86 52))", "Int:8364\nAlpha:\"V4\""),
		Min:      1, Max: 1, Pure: true, Run: unicodeOf,
		Params: eval.Listed(eval.InOrder("p", "text, a character's code, or a list of codes")),
	},
	{
		Name: "NGram", Usage: "NGram(text [Num::n] [Delimiter::c] [Dim:D])",
		Help:     "Lists the distinct runs of a few characters in the words of a text, in upper case.",
		Examples: example(`= NGram("oak" Num::3)`, `List:(Alpha:"_OA" Alpha:"OAK" Alpha:"AK_")`),
		Min:      1, Max: 2, Params: gramParams, Pure: true, Run: nGram,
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

// A gramRequest is the arguments of NGram.
type gramRequest struct {
	text      string
	size      int
	delimiter string
	dim       *point.Dim
}

var gramParams = eval.Declare(func(r *gramRequest) []eval.Param {
	return []eval.Param{
		eval.Arg("text", &r.text, "the words").Of(""),
		eval.Arg("Dim:D", &r.dim, "puts the results on a text or dictionary dimension, and not on Alpha").Of(""),
		eval.Arg("Dim::D", &r.dim, "the same").Of(""),
		eval.Arg("Num::n, Number::n", &r.size, "the length of a run; 2 by default").Of("2, 3 or 4"),
		eval.Arg("Delimiter::c", &r.delimiter, "stands at both ends of each word; _ by default").Of("one character"),
	}
})

func nGram(c *eval.Ctx, args []point.Point) (none point.Point, err error) {
	r := &gramRequest{size: 2, delimiter: "_", dim: c.Alpha}
	if err := gramParams.Read(c, args, r); err != nil {
		return none, err
	}
	d := r.dim
	switch {
	case r.size < 2 || r.size > 4:
		return none, eval.Failf("Num:: got %d, want 2, 3 or 4", r.size)
	case utf8.RuneCountInString(r.delimiter) != 1:
		return none, eval.Failf("Delimiter:: got %q, want one character", r.delimiter)
	case !d.Type.IsText() && !d.Type.IsName() || d == c.Dim:
		return none, eval.Want(d.Point(), "a dimension of text or names")
	}
	makePoint := d.Text
	if d.Type.IsName() {
		makePoint = d.Named
	}
	return listOf(c, textual.NGrams(r.text, r.size, firstChar(r.delimiter)), makePoint), nil
}
