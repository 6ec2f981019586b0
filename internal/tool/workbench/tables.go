package workbench

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/model/show"
)

// A table is a Show that a session has computed, and keeps for its further pages.
type table struct {
	*show.Table
	key      string
	showing  command.Showing
	title    string
	warnings []string
	printer  *show.Printer
	paths    []string       // of each row; nil until they are needed
	byPath   map[string]int // likewise
}

// A form says whether a Show has totals where it says nothing of them.
type form bool

const (
	asReport form = true
	asData   form = false
)

// mostTables is how many tables a session keeps. Together they have at most the cells that one may.
const mostTables = 16

// withTable runs use in a session that has the table of a command. The what-if holds only while that is computed.
func (q *query) withTable(text string, whatIf []change, f form, use func(*session, *table) error) error {
	key := fmt.Sprintf("%t %q %s", f, whatIf, text)
	return q.model.borrow(q.ctx, key, func(s *session) error {
		t := s.kept(key)
		if t == nil {
			t = &table{key: key}
			if err := s.supposing(whatIf, func() error { return s.compute(t, text, f) }); err != nil {
				return err
			}
		}
		s.keep(t)
		return use(s, t)
	})
}

func (s *session) kept(key string) *table {
	if i := slices.IndexFunc(s.tables, func(t *table) bool { return t.key == key }); i >= 0 {
		return s.tables[i]
	}
	return nil
}

func (s *session) keep(t *table) {
	s.tables = append(slices.DeleteFunc(s.tables, func(other *table) bool { return other == t }), t)
	cells := 0
	for i, each := range slices.Backward(s.tables) {
		cells += len(each.Rows) * (len(each.Names) + len(each.Columns))
		if each != t && (cells > s.mostCells || len(s.tables)-i > mostTables) {
			s.tables = slices.Delete(s.tables, 0, i+1)
			return
		}
	}
}

func (s *session) compute(t *table, text string, f form) (err error) {
	s.commands++
	if t.showing, err = s.in.ReadShowText("request", text); err != nil {
		return err
	}
	r := t.showing.Request
	if r.To.Valid() || r.ToCSV || r.As != "" || r.Table != "" {
		return errors.New("a request can only read the model, so leave out To and As; to get a file, download the table")
	}
	r.MostCells = s.mostCells
	if t.Table, err = show.Compute(s.c, r, r.Totals || f == asReport && !r.NoTotals); err != nil {
		return err
	}
	if len(t.Columns) > mostColumns {
		return refusal(http.StatusRequestEntityTooLarge, "the table has %d columns, and the most is %d; put that axis after By, or narrow it with Where", len(t.Columns), mostColumns)
	}
	t.title = t.Caption
	if r.Title.Valid() {
		title, err := s.c.Arg(r.Title)
		if err != nil {
			return err
		}
		t.title = title.Plain()
	}
	t.printer = show.NewPrinter(s.c, t.Table)
	t.warnings = s.log.take()
	return nil
}

// pathSeparator ends each part of a path. No source holds it.
const pathSeparator = "\x00"

// pathOf names a row by its points, so that it can be found in the same table of another session.
func (t *table) pathOf(i int) string {
	row := &t.Rows[i]
	if row.Record.Valid() {
		return literalOf(row.Record)
	}
	var path strings.Builder
	for _, p := range row.Points {
		if row.Kind == show.Others && len(p.Spans()) > 1 { // the same rows may have been left out in another order
			parts := make([]string, len(p.Spans()))
			for j, span := range p.Spans() {
				parts[j] = literalOf(span.Lo) + ".." + literalOf(span.Hi)
			}
			slices.Sort(parts)
			path.WriteString(strings.Join(parts, ",") + pathSeparator)
			continue
		}
		path.WriteString(p.Dim().Name + ":" + literalOf(p) + pathSeparator)
	}
	return path.String()
}

func (t *table) allPaths() []string {
	for i := len(t.paths); i < len(t.Rows); i++ {
		t.paths = append(t.paths, t.pathOf(i))
	}
	return t.paths
}

// rowAt returns the row that has a path, or nil.
func (t *table) rowAt(path string) *show.Row {
	if t.byPath == nil {
		t.byPath = make(map[string]int, len(t.Rows))
		for i, own := range t.allPaths() {
			t.byPath[own] = i
		}
	}
	if i, ok := t.byPath[path]; ok {
		return &t.Rows[i]
	}
	return nil
}
