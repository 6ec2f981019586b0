package list

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/csvtext"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/tree"
)

// echoText is what Echo writes for p.
func echoText(c *eval.Ctx, p point.Point) string {
	if name, ok := c.LabelOf(p); ok {
		return name
	}
	return p.Plain()
}

// join is Alpha? and Column::.
func (h *chain) join(arg point.Point) (point.Point, error) {
	separator, isCSV := "", false
	if !arg.Tag().Asks() {
		p, err := h.c.Get(arg)
		separator = p.Plain()
		if err == nil && p.IsName() {
			word, notWord := h.c.AsWord(p, "Tab", "CSV")
			separator, isCSV = "\t", word == "CSV"
			if isCSV {
				separator = ","
			}
			if notWord != nil {
				err = eval.Wrong(arg, p, "text, Tab or CSV")
			}
		}
		if err != nil {
			return arg, err
		}
	}
	var b strings.Builder
	gap := ""
	err := h.each(func(p point.Point) error {
		text := echoText(h.c, p)
		if isCSV {
			text = csvtext.Word(text)
		}
		b.WriteString(gap)
		b.WriteString(text)
		gap = separator
		return nil
	})
	return h.c.Alpha.Text(b.String()), err
}

// hashOf is Hash64? of a list. It goes by spelling, so that it is the same in every run.
func hashOf(c *eval.Ctx, p point.Point) (point.Point, error) {
	return digest(c, func(w io.Writer) error { return spellOut(c, w, p) })
}

// hashOfTree is Hash64? of the shape and values at and below a node.
func hashOfTree(c *eval.Ctx, n *tree.Node) (point.Point, error) {
	return digest(c, func(w io.Writer) error {
		for _, v := range n.ByDepth() {
			fmt.Fprintf(w, "%d/", v.Depth)
			if err := spellOut(c, w, v.Value); err != nil {
				return err
			}
		}
		return nil
	})
}

// digest hashes what write writes to a whole number that UFix can hold.
func digest(c *eval.Ctx, write func(io.Writer) error) (point.Point, error) {
	hash := sha256.New()
	err := write(hash)
	one := point.Pow10(c.UFix.Decimals)
	return c.UFix.Int(int64(binary.BigEndian.Uint64(hash.Sum(nil))%uint64(math.MaxInt64/one)) * one), err
}

func spellOut(c *eval.Ctx, w io.Writer, p point.Point) (err error) {
	var text string
	switch {
	case !p.Valid():
		return nil
	case p.IsList():
		fmt.Fprint(w, "(")
		err = c.Each(p.List(), func(element point.Point) error { return spellOut(c, w, element) })
	case p.Rep() == point.RepShell:
		err = spellOut(c, w, p.Inner())
	case p.Rep() == point.RepInt || p.Rep() == point.RepReal || p.Rep() == point.RepMeasure:
		text = fmt.Sprint(p.Int())
	case p.Rep() == point.RepName && p.Dim().Dict.Folds():
		text = strings.ToLower(p.Name())
	case p.Rep() == point.RepText:
		text = p.Text()
	case p.Object() != nil:
		text = p.Object().Key()
	default:
		text = p.Cut(math.MaxInt32)
	}
	fmt.Fprintf(w, "%s:%d:%s)", strings.ToLower(p.Dim().Name), len(text), text)
	return err
}
