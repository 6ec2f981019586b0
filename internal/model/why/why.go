// Package why is the Why command: how a value came about, as a tree.
//
// The expression is evaluated once, with a watcher that makes a node of each intersection, Total and Period.
// A Total runs unwatched and at full speed, and its records are then asked for separately.
//
//	why.go      the watcher        total.go   the records and rules under a Total, or a result of Tally
//	print.go    the tree as text
package why

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// What fits a screen.
const (
	DefaultDepth = 4
	DefaultRows  = 3
)

// A Request is a Why as it is written.
type Request struct {
	show.Column
	Depth int // levels of intersections
	Rows  int // of records and of rules
	// Prompted says that a person has typed the command.
	Prompted bool
	// AtTotal, if set, is called for each node that has a Total number, with the filters and test of that Total in the context.
	AtTotal func(number int, x *model.Measure) error
}

// A Node is one line of the tree.
type Node struct {
	Label    string
	Value    point.Point // the zero Point if it has none
	Failure  error
	Note     string // the place, or what else there is to say
	Children []*Node
	Part     Part
	Total    int          // counts the Totals of the tree, from 1; 0 for any other node
	Record   point.Point  // the record that it is, or whose loaded field it is
	Ruled    *model.Field // if it is a rule, the field that it gives

	expr    *point.Expr
	winner  *bind.Binding
	asked   int // the things that it has asked for, shown or not
	omitted bool
}

// Omitted reports whether a greater Depth or Rows would show more here.
func (n *Node) Omitted() bool { return n.omitted }

// A Part says what share of its parent a node is.
type Part uint8

// The nodes of each part but None have amounts that add up to their parent's, if that is a sum.
const (
	None Part = iota
	Records
	Rules
)

// Write prints the tree. An expression that fails is explained, and is no error.
func Write(c *eval.Ctx, r Request) error {
	root, err := Trace(c, r)
	if err == nil {
		_, err = io.WriteString(show.NextPrint(c, r.Prompted), eval.Conceal(root.text()))
	}
	return err
}

// Trace evaluates the expression, and returns its tree.
func Trace(c *eval.Ctx, r Request) (*Node, error) {
	p, err := show.Meaning(c, r.Column)
	if err != nil {
		return nil, err
	}
	root := &Node{Label: r.Heading}
	t := &tracer{Request: r, c: c, m: model.Of(c), open: []*Node{root}, seen: map[string]bool{}}
	stop := c.Watch(t)
	root.Value, root.Failure = c.Eval(p)
	stop()
	if t.err != nil {
		return nil, t.err
	}
	if root.Failure != nil && !eval.Failed(root.Failure) && !eval.IsFault(root.Failure) {
		return nil, root.Failure
	}
	if len(root.Children) == 1 && root.Children[0].expr == p.Expr() {
		return root.Children[0], nil
	}
	if root.Label == "" {
		root.Label = p.Cut(mostLabel)
	}
	t.close(root)
	return root, nil
}

// A tracer is the eval.MatchWatcher that builds the tree.
type tracer struct {
	Request
	c    *eval.Ctx
	m    *model.Model
	open []*Node         // those that are being evaluated, outermost first; nil for one that is not shown
	seen map[string]bool // the Totals whose records have been listed
	err  error

	totals int // those that have been given a number
}

const mostLabel = 60

// mostAsked is how many of the things that one binding asks for are shown, unless Rows is more.
const mostAsked = 10

func (t *tracer) isNode(e *point.Expr) bool {
	return e.Op == point.OpIsct || model.IsCall(t.c, e, "Total") || model.IsCall(t.c, e, "Period")
}

// depth counts the open intersections, other than those that a link or a rule table adds.
func (t *tracer) depth() (n int) {
	for _, node := range t.open[1:] {
		if node.expr.Op == point.OpIsct && (node.winner == nil || !node.winner.Layer.Derived) {
			n++
		}
	}
	return n
}

// Enter implements eval.Watcher.
func (t *tracer) Enter(c *eval.Ctx, e *point.Expr) error {
	if e.Op == point.OpCall && e.Module == "Tally" {
		return t.unwatched(e)
	} else if !t.isNode(e) {
		return nil
	}
	var node *Node
	if parent := t.open[len(t.open)-1]; parent != nil {
		parent.asked++
		if parent.asked <= max(mostAsked, t.Rows) && (t.depth() < t.Depth || e.Op != point.OpIsct) {
			node = &Node{Label: c.MakeExpr(e).Cut(mostLabel), expr: e}
			parent.Children = append(parent.Children, node)
		}
	}
	t.open = append(t.open, node)
	if !model.IsCall(c, e, "Total") {
		return nil
	}
	outcome := t.unwatched(e)
	if replaced, ok := outcome.(*eval.Replaced); ok && node != nil && t.err == nil {
		c.Unwatched(func() { t.err = t.explainTotal(node, replaced.Result) })
	}
	return outcome
}

// unwatched evaluates e at full speed, and returns its outcome as Enter does.
func (t *tracer) unwatched(e *point.Expr) (err error) {
	var p point.Point
	t.c.Unwatched(func() { p, err = t.c.Eval(t.c.MakeExpr(e)) })
	if err != nil {
		return err
	}
	return &eval.Replaced{Result: p}
}

// Matched implements eval.MatchWatcher.
func (t *tracer) Matched(c *eval.Ctx, m *eval.Match) error {
	node := t.open[len(t.open)-1]
	if node == nil || node.expr != m.Expr {
		return nil
	}
	node.Label, node.winner = t.question(m), m.Winner
	b := m.Winner
	switch {
	case b == nil:
	case b.Value.IsOp(point.OpField):
		record := c.Current(b.Record)
		node.Record, node.Note = record, c.Areas.Records(b.Record).Origin(record).String()
	case b.Rule != nil:
		node.Note = b.Place() + "  " + model.Conditions(b) + t.losers(m)
	default:
		node.Note = b.Place()
		if origin := tally.OriginOf(c, b); origin != nil && t.err == nil {
			c.Unwatched(func() { t.err = t.explainTally(node, origin, b) })
		}
	}
	return nil
}

// question shows an intersection with its points resolved, and a field as it is written.
func (t *tracer) question(m *eval.Match) string {
	required := m.Points[:len(m.Required)]
	if len(required) == 2 && required[0].Is(point.AggRef) && required[1].Dim() == t.c.NId {
		if m.Expr.Args[0].Kind() == point.Current || m.Expr.Args[0].Expr() != nil {
			return required[0].Dim().Name + "." + required[1].Name()
		}
		return t.recordName(required[0]) + "." + required[1].Name()
	}
	given := slices.DeleteFunc(slices.Clone(m.Points[len(required):]), func(p point.Point) bool {
		return p.Kind() == point.Undefined && m.Expr.Pos.Line != nil && m.Winner != nil && m.Winner.Rule != nil
	})
	text := strings.Trim(eval.Image(required), "[]")
	for i, p := range given {
		if i == 0 {
			text += " |"
		}
		if p.Kind() == point.Undefined {
			text += " " + p.Dim().Name + "~"
		} else {
			text += " " + t.recordName(p)
		}
	}
	return "[" + text + "]"
}

// recordName gives a record by its number, and any other point as it is written.
func (t *tracer) recordName(p point.Point) string {
	if !p.Is(point.AggRef) {
		return p.Brief()
	}
	if area, number := p.Record(); area == 1 {
		return fmt.Sprintf("%s:%d", p.Dim().Name, number)
	}
	return p.Brief()
}

// losers names the other rules that fit.
func (t *tracer) losers(m *eval.Match) string {
	var places []string
	for _, b := range t.c.Areas.Index.Matches(m.Required, t.c.Slots(), false) {
		if b != m.Winner && !b.Layer.Derived {
			places = append(places, b.Place())
		}
	}
	if more := len(places) - t.Rows; more > 0 {
		places = append(places[:t.Rows], fmt.Sprintf("and %d more", more))
	}
	if places == nil {
		return ""
	}
	return "; beats " + strings.Join(places, ", ")
}

// Leave implements eval.Watcher.
func (t *tracer) Leave(_ *eval.Ctx, e *point.Expr, result point.Point, err error) {
	if !t.isNode(e) {
		return
	}
	node := t.open[len(t.open)-1]
	t.open = t.open[:len(t.open)-1]
	if node == nil {
		return
	}
	node.Value, node.Failure = result, err
	if node.winner == nil && e.Op == point.OpIsct && err == nil {
		node.Note = "no binding fits, so this is the fallback"
	}
	t.close(node)
}

// close tidies a node whose evaluation has ended.
func (t *tracer) close(node *Node) {
	left := node.asked - len(slices.DeleteFunc(slices.Clone(node.Children), func(child *Node) bool { return child.expr == nil }))
	// The field of a link or a rule table only passes the question on, so it takes the place of its answer.
	if node.winner != nil && node.winner.Layer.Derived && len(node.Children) > 0 {
		inner := node.Children[len(node.Children)-1]
		node.Note, node.omitted = inner.Note, inner.omitted
		node.Children = append(node.Children[:len(node.Children)-1], inner.Children...)
	}
	var kept []*Node
	for _, child := range node.Children {
		same := func(other *Node) bool {
			return other.Label == child.Label && other.Note == child.Note && point.Equal(other.Value, child.Value)
		}
		if child.expr == nil || !slices.ContainsFunc(kept, same) {
			kept = append(kept, child)
		}
	}
	node.Children = kept
	if left > 0 && len(kept) == 0 {
		node.omitted = true
	} else if left > 0 {
		node.Children = append(kept, &Node{Label: fmt.Sprintf("and %d more", left), omitted: true})
	}
}
