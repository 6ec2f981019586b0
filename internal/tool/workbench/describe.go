package workbench

import (
	"cmp"
	"net/http"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A description is what a person can pick from.
type description struct {
	Warnings []string    `json:"warnings"`
	Measures []measure   `json:"measures"`
	Axes     []axis      `json:"axes"`
	Records  []recordSet `json:"records"`
	Names    []string    `json:"names"`
	Views    []view      `json:"views"`
	Rules    []ruleTable `json:"rules"`
}

type measure struct {
	Name    string `json:"name"`
	Source  string `json:"source"`
	Kind    string `json:"kind"`
	Records string `json:"records,omitempty"`
}

type axis struct {
	axisName
	Type       string   `json:"type"`
	Records    []string `json:"records"`
	FilterOnly bool     `json:"filterOnly,omitempty"`

	literals []string // its values, if it is FilterOnly
}

type recordSet struct {
	Name   string   `json:"name"`
	Count  int      `json:"count"`
	Fields []string `json:"fields"`
	List   string   `json:"list"`
}

type view struct {
	Title   string `json:"title"`
	Command string `json:"command"`
}

type ruleTable struct {
	Field string   `json:"field"`
	Files []string `json:"files"`
	Count int      `json:"count"`
}

func emptyDescription() description {
	return description{[]string{}, []measure{}, []axis{}, []recordSet{}, []string{}, []view{}, []ruleTable{}}
}

func (s *Server) serveModel(w http.ResponseWriter, _ *http.Request) {
	now, _ := s.current()
	answer := struct {
		versioned
		File   string   `json:"file"`
		Loaded bool     `json:"loaded"`
		Error  *problem `json:"error,omitempty"`
		description
	}{versioned{now.version}, filepath.Base(s.options.File), now.good != nil, now.problem, emptyDescription()}
	if now.good != nil {
		answer.description = now.good.description
	}
	writeJSON(w, http.StatusOK, answer)
}

func (s *session) boundNames() []string {
	return s.c.BoundNames(func(shape *bind.Shape) bool { return !shape.HasRecord() })
}

func (s *session) describe() (description, error) {
	d := emptyDescription()
	d.Names = orEmpty(s.boundNames())
	for _, name := range d.Names {
		if len(s.m.UsesOf(s.c.MakeIsct(s.c.NId.Named(name)))) > 0 {
			d.Measures = append(d.Measures, measure{Name: name, Source: bareOr(name, "["+name+"]"), Kind: "measure"})
		}
	}
	// The records that there are most of are the facts, and come first.
	kinds := slices.Clone(s.m.Kinds())
	count := func(k *model.Kind) int { return s.c.Areas.Records(k.Dim).Len() }
	slices.SortStableFunc(kinds, func(a, b *model.Kind) int { return cmp.Compare(count(b), count(a)) })
	for _, k := range kinds {
		d.Records = append(d.Records, recordSet{Name: k.Dim.Name, Count: count(k), Fields: orEmpty(k.Names()), List: s.listOf(k).Command})
		if err := s.describeFields(&d, k); err != nil {
			return d, err
		}
	}
	for _, dim := range s.c.Dims() {
		if !dim.Builtin && len(dim.Declared()) > 0 {
			d.addAxis(dim.Name, dim.Type)
		}
	}
	for _, f := range s.ruledFields() {
		d.Rules = append(d.Rules, s.describeRules(f))
	}
	s.describeScenarios(&d)
	var err error
	if len(kinds) > 0 {
		d.Views, err = s.suggestViews(&d, kinds[0])
	}
	return d, err
}

// describeScenarios adds the dimensions that no records have, but on which rules have names, as after When.
// They are no use as rows, since the base has no point on them.
func (s *session) describeScenarios(d *description) {
	for _, f := range s.ruledFields() {
		for _, r := range s.rulesOf(f.Name) {
			for _, p := range r.Points {
				if !p.IsName() || p.Dim().Builtin {
					continue
				}
				i := slices.IndexFunc(d.Axes, func(a axis) bool { return strings.EqualFold(a.Name, p.Dim().Name) })
				if i < 0 {
					i = len(d.Axes)
					d.addAxis(p.Dim().Name, p.Type())
					d.Axes[i].FilterOnly = true
				}
				if a := &d.Axes[i]; a.FilterOnly && !slices.Contains(a.literals, literalOf(p)) {
					a.literals = append(a.literals, literalOf(p))
				}
			}
		}
	}
}

// bareOr returns a name, or other source for it if Show would take it for a clause.
func bareOr(name, other string) string {
	if command.IsShowClause(name) {
		return other
	}
	return name
}

func (s *session) describeFields(d *description, k *model.Kind) error {
	records := k.Dim.Name
	for _, f := range k.Fields {
		if f.Owner == nil || f.Leads != nil {
			continue
		}
		t, err := s.typeOf(f)
		if err != nil {
			return err
		}
		name := f.Name.Name()
		if t.IsNumber() && t != point.Logical && !f.Inherited() || t == point.UOM && !f.Inherited() {
			source := records + "." + name
			if s.isOnlyMeaning(d, k, name) {
				source = bareOr(name, source)
			}
			d.Measures = append(d.Measures, measure{Name: name, Source: source, Kind: "field", Records: records})
		}
		if t != point.Invalid && t.Rep() != point.RepList && !command.IsShowClause(name) {
			d.addAxis(name, t, records)
		}
	}
	if date, err := s.m.DateDim(k); err == nil && date != nil { // with several dates to choose from, they have no date axis
		for _, dim := range []*point.Dim{s.c.UYear, s.c.UQuarter, s.c.UMonth, s.c.UWeek, s.c.UDate} {
			if s.m.HasAxis(k, dim) {
				d.addAxis(dim.Name, dim.Type, records)
			}
			if dim == date { // a finer period would cut through their dates
				break
			}
		}
	}
	// As a first column, the bare name would list the records.
	d.Measures = append(d.Measures, measure{Name: records, Source: records + "=Total(" + records + "..)", Kind: "count", Records: records})
	return nil
}

// typeOf is Invalid for a field that has no value for any record.
func (s *session) typeOf(f *model.Field) (point.Type, error) {
	if f.Stored != nil {
		return f.Stored.Dim.Type, nil
	}
	sample, err := s.m.Sample(s.m.KindOf(f.Owner), f)
	if eval.IsFault(err) || eval.Failed(err) { // a question that meets it will say so
		return point.Invalid, nil
	}
	return sample.Type(), err
}

// isOnlyMeaning reports whether a field's bare name, as a column, can mean nothing else.
func (s *session) isOnlyMeaning(d *description, k *model.Kind, name string) bool {
	if slices.ContainsFunc(d.Names, func(other string) bool { return strings.EqualFold(other, name) }) {
		return false
	}
	return !slices.ContainsFunc(s.m.Kinds(), func(other *model.Kind) bool {
		f := other.Find(name)
		return strings.EqualFold(other.Dim.Name, name) || other != k && f != nil && !f.Inherited()
	})
}

func (d *description) addAxis(name string, t point.Type, records ...string) {
	i := slices.IndexFunc(d.Axes, func(a axis) bool { return strings.EqualFold(a.Name, name) })
	if i < 0 {
		i = len(d.Axes)
		d.Axes = append(d.Axes, axis{axisName: axisName{name, show.Label(name)}, Type: typeName(t), Records: []string{}})
	}
	for _, each := range records {
		if !slices.Contains(d.Axes[i].Records, each) {
			d.Axes[i].Records = append(d.Axes[i].Records, each)
		}
	}
}

func typeName(t point.Type) string {
	switch {
	case t == point.Logical:
		return "logical"
	case t.IsDate():
		return "date"
	case t.IsNumber():
		return "number"
	}
	return "text"
}

func (s *session) describeRules(f *model.Field) ruleTable {
	table := ruleTable{Field: fullName(f), Files: []string{}}
	for _, r := range s.rulesOf(f.Name) {
		table.Count++
		if line := r.Pos.Line; line != nil && !slices.Contains(table.Files, line.File) {
			table.Files = append(table.Files, line.File)
		}
	}
	return table
}

// viewOf makes one of the program's Shows a view.
func viewOf(c *eval.Ctx, showing command.Showing) view {
	own := clausesOf(showing)
	v := view{Title: own.caption(showing), Command: own.command()}
	if showing.Title.Valid() {
		if title, err := c.Arg(showing.Title); err == nil { // otherwise the view tells of the error when it is opened
			v.Title = title.Plain()
		}
	}
	return v
}

func (c clauses) caption(showing command.Showing) string {
	var columns, axes []string
	for i, col := range showing.Columns {
		columns = append(columns, cmp.Or(col.Heading, col.Name, c.Columns[i]))
	}
	for _, name := range append(slices.Clone(c.By), c.Across) {
		if name != "" {
			axes = append(axes, show.Label(name))
		}
	}
	caption := strings.Join(columns, ", ")
	if axes != nil {
		caption += " by " + strings.Join(axes, ", ")
	}
	if len(c.Where) > 0 {
		caption += " where " + strings.Join(c.Where, ", ")
	}
	return strings.TrimSpace(caption)
}

// command writes the clauses as a Show.
func (c clauses) command() string {
	words := append([]string{"Show"}, c.Columns...)
	add := func(clause string, items ...string) {
		if len(items) > 0 && items[0] != "" {
			words = append(append(words, clause), items...)
		}
	}
	add("By", c.By...)
	add("Across", c.Across)
	add("Where", c.Where...)
	add("If", c.If)
	var orders []string
	for _, o := range c.Sort {
		orders = append(orders, o.Column)
		if o.Ascending {
			orders = append(orders, "Ascending")
		}
	}
	add("Sort", orders...)
	if c.Top > 0 {
		add("Top", strconv.Itoa(c.Top))
	}
	if c.Totals {
		words = append(words, "Totals")
	}
	if c.NoTotals {
		words = append(words, "NoTotals")
	}
	add("Chart", c.Chart)
	add("Title", c.Title)
	return strings.Join(words, " ")
}
