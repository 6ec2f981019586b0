package why

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A share is a record or a rule, and its amount.
type share struct {
	what   point.Point
	amount point.Point
	count  int64 // of records
}

func (s share) size() float64 {
	n, _ := s.amount.Number()
	return n.Float()
}

// A ranking keeps the shares that matter most to an operation, and adds up the rest.
type ranking struct {
	operation string
	most      int
	kept      []share
	rest      point.Total
	others    int64 // the shares that are not kept
	records   int64 // and their records
	first     share // of those
	unsummed  bool  // some amount among those cannot be added
}

func (r *ranking) before(a, b share) int {
	switch r.operation {
	case "Minimum":
		return point.Order(a.amount, b.amount)
	case "Maximum":
		return point.Order(b.amount, a.amount)
	}
	return cmp.Compare(math.Abs(b.size()), math.Abs(a.size()))
}

func (r *ranking) add(s share) {
	at := len(r.kept)
	for at > 0 && r.before(s, r.kept[at-1]) < 0 {
		at--
	}
	if r.kept = slices.Insert(r.kept, at, s); len(r.kept) <= r.most {
		return
	}
	last := r.kept[r.most]
	r.kept = r.kept[:r.most]
	if r.others == 0 {
		r.first = last
	}
	r.others++
	r.records += last.count
	if r.operation != "Sum" && r.operation != "Count" || !last.amount.Valid() || r.rest.Add(last.amount) != nil {
		r.unsummed = true
	}
}

// shown lists the shares that get a line each. One that is left over takes no more room than saying so.
func (r *ranking) shown() []share {
	if r.others == 1 {
		return append(slices.Clip(r.kept), r.first)
	}
	return r.kept
}

// restNode gives the shares that are not kept one line.
func (r *ranking) restNode(c *eval.Ctx, noun string, part Part) *Node {
	node := &Node{Label: counted(r.others, "other "+noun), Part: part, omitted: true}
	if r.unsummed {
		return node
	}
	d := r.rest.First().Dim()
	if d.Type != point.Fixed && !r.rest.First().HasUnit() {
		d = c.Num
	}
	node.Value, _ = r.rest.On(d) // without it, the line has no amount
	return node
}

func counted(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return humanize.Comma(n) + " " + noun + "s"
}

func (t *tracer) addRecords(node *Node, r *ranking, used []string) {
	for _, s := range r.shown() {
		node.Children = append(node.Children, t.recordNode(s, used))
	}
	if r.others > 1 {
		node.Children = append(node.Children, r.restNode(t.c, "record", Records))
	}
}

// recordNode gives a record by its place and a few fields. Those that its amount has used come first, so that a reader can check it.
func (t *tracer) recordNode(s share, used []string) *Node {
	const room = 45
	node := &Node{Label: t.recordName(s.what), Value: s.amount, Part: Records}
	if !s.what.Is(point.AggRef) {
		return node
	}
	node.Record = s.what
	node.Label = cmp.Or(t.c.Areas.Records(s.what.Dim()).Origin(s.what).String(), node.Label)
	var first, rest []records.Field
	for _, f := range t.c.Areas.Schema(s.what.Dim()) {
		if slices.Contains(used, f.Name) {
			first = append(first, f)
		} else {
			rest = append(rest, f)
		}
	}
	for _, f := range append(first, rest...) {
		value := t.c.Areas.Peek(s.what, f.Index)
		if !value.Valid() {
			continue
		}
		text := f.Name + " " + valueText(value)
		if node.Note != "" && len(node.Note)+len(text) > room {
			node.Note += ", …"
			break
		}
		node.Note = strings.TrimPrefix(node.Note+", "+text, ", ")
	}
	return node
}

// explainTotal adds the filters, records and rules of a Total that has just been evaluated.
func (t *tracer) explainTotal(node *Node, value point.Point) error {
	c := t.c
	x, err := t.m.MeasureOf(node.expr)
	if err != nil {
		node.Note = err.Error()
		return nil
	}
	filters, err := t.m.Filters(x.Kind)
	if err != nil {
		return err
	}
	key := fmt.Sprint(node.Label, filters, value)
	defer c.Pop(c.Push())
	if x.Test.Valid() {
		d, remove := t.m.AddAxis(x.Kind.Dim, x.Test, true)
		defer remove()
		c.Set(d.Bool(true))
	}
	r, err := t.rankRecords(x)
	if eval.Failed(err) || eval.IsFault(err) { // the Total's fallback has answered
		node.Note = err.Error()
		return nil
	} else if err != nil {
		return err
	}
	node.Note = counted(int64(len(r.kept))+r.others, "record") + " of " + x.Kind.Dim.Name
	if filters != nil {
		node.Note += " where " + strings.Join(filters, ", ")
	}
	t.totals++
	node.Total = t.totals
	if t.AtTotal != nil {
		if err := t.AtTotal(node.Total, x); err != nil {
			return err
		}
	}
	if t.seen[key] {
		node.Note += ", as above"
		return nil
	}
	t.seen[key] = true
	t.addRecords(node, r, t.usedFields(x))
	for _, f := range t.ruledFields(x) {
		if err := t.addRules(node, x, f, value); err != nil {
			return err
		}
	}
	return nil
}

func (t *tracer) rankRecords(x *model.Measure) (*ranking, error) {
	r := &ranking{operation: x.Operation(), most: t.Rows}
	table, err := t.m.Scan(x.Kind, x.Terms)
	if err != nil {
		return nil, err
	}
	for row := range table.Len() {
		amount := t.c.Int.Int(1)
		if len(x.Terms) > 0 {
			amount = table.At(0, row)
		}
		if amount.Valid() && (len(x.Terms) < 2 || table.At(1, row).Valid()) { // an empty cell is left out
			r.add(share{table.Record(row), amount, 1})
		}
	}
	return r, nil
}

// usedFields lists the names that a Total's amounts are computed from. It has none if they are just a stored field.
func (t *tracer) usedFields(x *model.Measure) (names []string) {
	codes := t.c.ReadsOf(x.Terms...).Names
	if len(codes) == 1 {
		return nil
	}
	for _, code := range codes {
		names = append(names, t.c.Names.Name(code))
	}
	return names
}

// ruledFields lists the fields that rules give, and that a Total's terms or test use.
func (t *tracer) ruledFields(x *model.Measure) (fields []*model.Field) {
	names := t.c.ReadsOf(append(slices.Clip(x.Terms), x.Test)...).Names
	for _, f := range x.Kind.Fields {
		if f.Ruled() && !f.IsRule && slices.Contains(names, f.Name.Int()) {
			fields = append(fields, f)
		}
	}
	return fields
}

// addRules adds the records and the amount that each rule of a field has won.
func (t *tracer) addRules(node *Node, x *model.Measure, f *model.Field, value point.Point) error {
	c := t.c
	d, remove := t.m.AddAxis(f.Owner, t.m.WinnerTerm(t.m.KindOf(f.Owner), f.Name), false)
	defer remove()
	groups, err := t.m.Group(x.Kind, []point.Point{t.m.AxisTerm(x.Kind, d)})
	if err != nil {
		return err
	}
	r := &ranking{operation: x.Operation(), most: max(t.Rows, mostRules)}
	frame := c.Push()
	defer c.Pop(frame)
	for id := range groups.Len() {
		s := share{what: groups.At(0, id), count: groups.Count(id)}
		if !s.what.Valid() { // the link to the records that have the rules fails
			s.what = d.Special(point.Missing)
		}
		c.Set(s.what)
		if s.amount, _, err = c.TryEval(c.MakeExpr(node.expr)); err != nil {
			return err
		}
		r.add(s)
	}
	if len(r.kept) > 0 {
		node.Children = append(node.Children, &Node{Label: "by the rule for " + f.Name.Name(), Value: value, Children: t.ruleNodes(r, f)})
	}
	return nil
}

// mostRules is how many rules are shown, unless Rows is more.
const mostRules = 6

func (t *tracer) ruleNodes(r *ranking, f *model.Field) (nodes []*Node) {
	byPlace := map[string]*bind.Binding{}
	for _, shape := range t.m.RuleShapes(f.Name) {
		stated, _ := shape.Stated()
		for _, b := range stated {
			byPlace[b.Place()] = b
		}
	}
	for _, s := range r.shown() {
		node := &Node{Label: model.NoRule, Value: s.amount, Part: Rules, Note: counted(s.count, "record")}
		if s.what.IsSingle() {
			node.Label = s.what.Text()
		}
		if b := byPlace[node.Label]; b != nil {
			node.Ruled = f
			node.Note += fmt.Sprintf(" at %s: %s", valueText(b.Value), model.Conditions(b))
		}
		nodes = append(nodes, node)
	}
	if r.others > 1 {
		rest := r.restNode(t.c, "rule", Rules)
		rest.Note = counted(r.records, "record")
		nodes = append(nodes, rest)
	}
	return nodes
}

// explainTally adds the records behind a result of Tally. They are read again, so they are shown only if they still give that result.
func (t *tracer) explainTally(node *Node, origin *tally.Origin, b *bind.Binding) error {
	child := &Node{Label: origin.Describe(), Value: b.Value}
	node.Children = append(node.Children, child)
	r := &ranking{operation: origin.Operation(), most: t.Rows}
	err := origin.Retrace(b, func(element, amount point.Point) { r.add(share{element, amount, 1}) })
	if eval.Failed(err) || eval.IsFault(err) {
		child.Note = "its records cannot be shown: " + err.Error()
		return nil
	} else if err != nil {
		return err
	}
	child.Note = counted(int64(len(r.kept))+r.others, "record")
	t.addRecords(child, r, nil)
	return nil
}
