package workbench

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/point"
)

type showRequest struct {
	common
	paged
	Command string  `json:"command"`
	Fold    folding `json:"fold"`
}

type showAnswer struct {
	versioned
	Title    string     `json:"title"`
	Where    string     `json:"where"`
	View     clauses    `json:"view"`
	Filters  []filter   `json:"filters"`
	Listed   string     `json:"listed,omitempty"`
	Axes     []axisName `json:"axes"`
	Columns  []column   `json:"columns"`
	Total    int        `json:"total"`
	Offset   int        `json:"offset"`
	Rows     []row      `json:"rows"`
	Footer   *row       `json:"footer,omitempty"`
	Notes    []string   `json:"notes"`
	Warnings []string   `json:"warnings"`
}

type clauses struct {
	Columns  []string `json:"columns"`
	By       []string `json:"by"`
	Across   string   `json:"across,omitempty"`
	Where    []string `json:"where"`
	If       string   `json:"if,omitempty"`
	Sort     []order  `json:"sort"`
	Top      int      `json:"top,omitempty"`
	Totals   bool     `json:"totals,omitempty"`
	NoTotals bool     `json:"noTotals,omitempty"`
	Chart    string   `json:"chart,omitempty"`
	Title    string   `json:"title,omitempty"`
}

type order struct {
	Column    string `json:"column"`
	Ascending bool   `json:"ascending,omitempty"`
}

type axisName struct {
	Name  string `json:"name"`
	Label string `json:"label"`
}

type column struct {
	Name    string `json:"name"`
	Column  int    `json:"column"`
	Across  *key   `json:"across,omitempty"`
	IsTotal bool   `json:"isTotal,omitempty"`
	IsLabel bool   `json:"isLabel,omitempty"`
	Sort    string `json:"sort,omitempty"`
}

type row struct {
	Index      int      `json:"index"`
	Kind       string   `json:"kind"`
	Keys       []key    `json:"keys"`
	HasBelow   bool     `json:"hasBelow,omitempty"`
	Folded     bool     `json:"folded,omitempty"`
	Record     *record  `json:"record,omitempty"`
	Cells      []*value `json:"cells"`
	Base       []*value `json:"base,omitempty"`
	Difference []*value `json:"difference,omitempty"`
}

type record struct {
	Records string `json:"records"`
	Number  int    `json:"number"`
	Origin  string `json:"origin"`
}

var kindNames = map[show.RowKind]string{show.Detail: "detail", show.Others: "others", show.Subtotal: "subtotal", show.Total: "total"}

func answerShow(q *query, r showRequest) (showAnswer, error) {
	answer := showAnswer{versioned: q.versioned, Offset: r.Offset, Rows: []row{}}
	if len(q.whatIf) == 0 {
		err := q.withTable(r.Command, nil, asReport, func(s *session, t *table) error { return answer.fill(s, t, t.printer, r) })
		return answer, err
	}
	// The base's figures and the new ones have the same decimals.
	var masks, paths []string
	err := q.withTable(r.Command, nil, asReport, func(_ *session, base *table) error {
		masks = base.printer.Masks()
		return nil
	})
	if err != nil {
		return answer, err
	}
	err = q.withTable(r.Command, q.whatIf, asReport, func(s *session, t *table) error {
		printer := t.printer.Beside(masks)
		masks, paths = printer.Masks(), t.allPaths()
		return answer.fill(s, t, printer, r)
	})
	if err != nil {
		return answer, err
	}
	err = q.withTable(r.Command, nil, asReport, func(s *session, base *table) error {
		return answer.compare(s, base, base.printer.Beside(masks), paths)
	})
	return answer, err
}

func (a *showAnswer) fill(s *session, t *table, printer *show.Printer, r showRequest) error {
	a.describe(s, t)
	shown := t.shownRows(r.Fold)
	a.Total = len(shown)
	for _, each := range pageOf(shown, r.paged) {
		row, err := s.rowOf(t, printer, each)
		if err != nil {
			return err
		}
		a.Rows = append(a.Rows, row)
	}
	last := len(t.Rows) - 1
	if last < 0 || t.Rows[last].Kind != show.Total {
		return nil
	}
	footer, err := s.rowOf(t, printer, shownRow{index: last})
	a.Footer = &footer
	return err
}

func (a *showAnswer) describe(s *session, t *table) {
	a.Title = t.title
	a.Filters = filtersOf(t)
	a.Where = strings.Join(textsOf(a.Filters), ", ")
	if t.IsListing {
		a.Listed = s.c.Lookup(t.showing.Columns[0].Name).Name
	}
	a.View = clausesOf(t.showing)
	a.Notes, a.Warnings = orEmpty(slices.Clone(t.Notes)), t.warnings
	a.Axes = []axisName{}
	for _, name := range t.Names {
		a.Axes = append(a.Axes, axisName{name, show.Label(name)})
	}
	a.Columns = columnsOf(t)
	for i := range a.Columns {
		a.Columns[i].Sort = t.sortSource(a.Columns[i], t.Columns[i].Expr)
	}
}

func columnsOf(t *table) []column {
	columns := []column{}
	for i, h := range t.Columns {
		col := column{Name: h.Name, Column: h.Column, IsTotal: h.IsTotal, IsLabel: h.IsLabel || t.printer.IsText(i)}
		if t.IsListing { // its first column names the records, and has no cells
			col.Column++
		}
		if h.Point.Valid() {
			col.Across = new(keyOf(h.Across, h.Point))
		}
		columns = append(columns, col)
	}
	return columns
}

func clausesOf(showing command.Showing) clauses {
	w := showing.Wording
	c := clauses{
		Columns: orEmpty(w.Columns), By: orEmpty(w.By), Across: w.Across, Where: orEmpty(w.Where), If: w.If, Sort: []order{},
		Top: showing.Top, Totals: showing.Totals, NoTotals: showing.NoTotals, Chart: showing.Chart, Title: w.Title,
	}
	for i, text := range w.Sort {
		c.Sort = append(c.Sort, order{text, showing.Sort[i].Ascending})
	}
	return c
}

func keysOf(r *show.Row) []key {
	keys := []key{}
	for i, shown := range r.Keys {
		k := key{Text: "(others)"}
		if r.Kind != show.Others || i < len(r.Keys)-1 {
			k = keyOf(show.KeyText(shown), r.Points[i])
		}
		if r.Indents != nil {
			k.Indent = r.Indents[i]
		}
		keys = append(keys, k)
	}
	return keys
}

func (s *session) rowOf(t *table, printer *show.Printer, shown shownRow) (row, error) {
	own := &t.Rows[shown.index]
	r := row{Index: shown.index, Kind: kindNames[own.Kind], Keys: keysOf(own), HasBelow: own.HasBelow, Folded: shown.folded, Record: s.recordOf(own.Record)}
	for j, cell := range own.Cells {
		v, err := printedValue(printer, own.Kind, j, cell)
		if err != nil {
			return r, err
		}
		r.Cells = append(r.Cells, v)
	}
	return r, nil
}

// recordOf returns nil for what is no record. Its number counts through all the records of its dimension.
func (s *session) recordOf(p point.Point) *record {
	if !p.Is(point.AggRef) {
		return nil
	}
	set := s.c.Areas.Records(p.Dim())
	return &record{Records: p.Dim().Name, Number: set.Position(p) + 1, Origin: set.Origin(p).String()}
}

// compare gives each cell the figure that has the same points in the table without the what-if. paths are those of all its own rows.
func (a *showAnswer) compare(s *session, base *table, printer *show.Printer, paths []string) error {
	baseColumns := columnsOf(base)
	places := make([]int, len(a.Columns))
	for j, col := range a.Columns {
		places[j] = slices.IndexFunc(baseColumns, col.isSameAs)
	}
	var rows []*row
	for i := range a.Rows {
		rows = append(rows, &a.Rows[i])
	}
	if a.Footer != nil {
		rows = append(rows, a.Footer)
	}
	for _, r := range rows {
		r.Base, r.Difference = make([]*value, len(places)), make([]*value, len(places))
		old := base.rowAt(paths[r.Index])
		for j := 0; j < len(places) && old != nil; j++ {
			if places[j] < 0 {
				continue
			}
			var err error
			if r.Base[j], err = printedValue(printer, old.Kind, places[j], old.Cells[places[j]]); err != nil {
				return err
			}
			if r.Difference[j], err = printedValue(printer, old.Kind, places[j], s.difference(r.Cells[j], r.Base[j])); err != nil {
				return err
			}
		}
	}
	matched := 0
	for _, path := range paths {
		if base.rowAt(path) != nil {
			matched++
		}
	}
	if matched < len(paths) || matched < len(base.Rows) || slices.Contains(places, -1) || len(places) < len(baseColumns) {
		a.Notes = append(a.Notes, fmt.Sprintf("The what-if changes which rows or columns there are: the base has %d by %d. "+
			"Only those that both have are compared, so their differences may not add up to the total's.", len(base.Rows), len(baseColumns)))
	}
	return nil
}

func (c column) isSameAs(other column) bool {
	if c.Column != other.Column || (c.Across == nil) != (other.Across == nil) {
		return false
	}
	return c.Across == nil || c.Across.Source == other.Across.Source
}

// difference subtracts two figures, to the 15 digits that the greater of them has. It is the zero Point if either is none.
func (s *session) difference(now, base *value) point.Point {
	if now == nil || base == nil || now.Number == nil || base.Number == nil {
		return point.Point{}
	}
	size := max(math.Abs(*now.Number), math.Abs(*base.Number), math.SmallestNonzeroFloat64)
	decimals := max(14-int(math.Floor(math.Log10(size))), 0)
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(*now.Number-*base.Number, 'f', decimals, 64), 64) // it was just written
	return s.c.Num.Real(rounded)
}
