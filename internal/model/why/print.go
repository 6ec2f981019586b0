package why

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A line is a node as text. Its value is in two parts, so that decimal points stand under each other.
type line struct{ label, whole, fraction, note string }

func valueText(p point.Point) string {
	const most = 30
	if !p.Valid() {
		return ""
	} else if !p.IsSingle() || p.IsList() || p.Expr() != nil || p.IsText() && len(p.Text()) > most {
		return p.Cut(most)
	}
	return show.KeyText(p)
}

// WithMarks puts thousands marks into the whole part of a number.
func WithMarks(whole string) string {
	digits := strings.TrimPrefix(whole, "-")
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if strings.HasPrefix(whole, "-") {
		return "-" + digits
	}
	return digits
}

// flatten appends the lines of a node, whose own starts with first and whose children's start with rest.
func (n *Node) flatten(lines []line, first, rest string) []line {
	l := line{label: first + n.Label, whole: valueText(n.Value), note: n.Note}
	if n.Failure != nil {
		l.whole = "fails"
	} else if n.Value.Is(point.Integer) || n.Value.Is(point.Real) || n.Value.Is(point.Fixed) {
		whole, _, _ := strings.Cut(l.whole, ".")
		l.whole, l.fraction = WithMarks(whole), l.whole[len(whole):]
	}
	if n.omitted && n.expr != nil {
		l.label += " …"
	}
	lines = append(lines, l)
	for i, child := range n.Children {
		if i == len(n.Children)-1 {
			lines = child.flatten(lines, rest+"└ ", rest+"  ")
		} else {
			lines = child.flatten(lines, rest+"├ ", rest+"│ ")
		}
	}
	return lines
}

func (n *Node) omitsAny() bool {
	for _, child := range n.Children {
		if child.omitsAny() {
			return true
		}
	}
	return n.omitted
}

func (n *Node) text() string {
	lines := n.flatten(nil, "", "")
	var label, whole, fraction int
	for _, l := range lines {
		label = max(label, utf8.RuneCountInString(l.label))
		whole = max(whole, utf8.RuneCountInString(l.whole))
		fraction = max(fraction, len(l.fraction))
	}
	var text strings.Builder
	for _, l := range lines {
		padded := fmt.Sprintf("%-*s  %*s%-*s  %s", label, l.label, whole, l.whole, fraction, l.fraction, l.note)
		text.WriteString(strings.TrimRight(padded, " ") + "\n")
	}
	if n.omitsAny() {
		text.WriteString("Depth and Rows show more, as in Why … Depth 8 Rows 20.\n")
	}
	if n.Failure != nil {
		text.WriteString("\n" + eval.Describe(n.Failure))
	}
	return text.String()
}
