package show_test

import (
	"encoding/csv"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

var seeds = flag.Int("seeds", 6, "how many made-up models TestCellsAgreeWithTheRecords tries")

// A way is how the records are read. By rows, nothing is remembered.
type way struct {
	setting string
	cores   int
	saved   bool // the model is saved in an area, and another run opens that
}

var (
	byRows     = way{setting: "rows", cores: 1}
	onOneCore  = way{setting: "vector", cores: 1}
	onAllCores = way{setting: "vector", cores: 4}
	fromArea   = way{setting: "vector", cores: 4, saved: true}
)

func TestCellsAgreeWithTheRecords(t *testing.T) {
	for seed := range uint64(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			checkModel(t, seed, []int{25, 150}[seed%2], 3, []way{byRows, onOneCore, onAllCores, fromArea})
		})
	}
}

func TestCellsAgreeOverManyBatches(t *testing.T) {
	for seed := range uint64(*seeds / 3) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { checkModel(t, 1000+seed, 5000, 2, []way{onOneCore, onAllCores, fromArea}) })
	}
}

// Only records of several chunks are shared out among the cores.
func TestCellsAgreeOverManyChunks(t *testing.T) {
	for seed := range uint64(max(*seeds/30, 1)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { checkModel(t, 2000+seed, 140_000, 1, []way{onAllCores, fromArea}) })
	}
}

// checkModel asks one run a series of questions, between some of which a binding changes or more records are loaded.
func checkModel(t *testing.T, seed uint64, sales, mostAxes int, ways []way) {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 16))}
	g.markup = 1
	source := definitions
	for _, m := range measures {
		source += fmt.Sprintf("[%s] %s\n", m.name, m.source)
	}
	runs := make([]*runtest.Run, len(ways))
	for i := range runs {
		runs[i] = runtest.Start(t)
		if ways[i].saved {
			runs[i].Want("Area Create model")
		}
	}
	// do runs commands in every way, and gives what each printed.
	do := func(files map[string]string, commands string) (printed []string) {
		for i, r := range runs {
			for name, text := range files {
				r.Write(name, text)
			}
			t.Setenv("V4_TALLY", ways[i].setting)
			cores := runtime.GOMAXPROCS(ways[i].cores)
			stdout, stderr, failed := r.Do(commands)
			runtime.GOMAXPROCS(cores)
			if failed && !strings.Contains(stderr, "fails in every cell") {
				t.Fatalf("%v: %s\n%s", ways[i], commands, stderr)
			}
			printed = append(printed, stdout)
		}
		return printed
	}
	do(g.files(sales), source)
	for i, r := range runs {
		if ways[i].saved {
			r.End()
			runs[i] = runtest.StartWith(t, runtest.Options{Dir: r.Dir})
			runs[i].Want("Area Read model")
		}
	}
	const shows = 12
	shown := 0
	for i := range shows {
		switch g.IntN(8) {
		case 0:
			g.markup += 0.5
			do(nil, fmt.Sprint("[Markup] ", g.markup))
		case 1:
			name := fmt.Sprintf("more%d.csv", i)
			do(map[string]string{name: g.salesFile(20)}, fmt.Sprintf("Load %q As Sale", name))
		}
		p := g.pivot(mostAxes)
		printed := do(nil, p.String())
		for k, text := range printed {
			if k > 0 && text == printed[0] {
				continue
			}
			if err := g.check(p, text); err != nil {
				t.Fatalf("%v: %s\n%v\n%.3000s", ways[k], p, err, text)
			}
		}
		if printed[0] != "" {
			shown++
		}
	}
	if shown < shows/2 {
		t.Errorf("only %d of %d Shows gave a table, which proves too little", shown, shows)
	}
}

// A row is a line of a Show's data.
type row struct {
	keys  []string // without the word Total and what follows it
	cells []float64
}

const others = "(others)"

// A heading is what stands over a column of cells.
type heading struct {
	measure
	across string
}

// check compares the data of a Show with the records.
func (w *world) check(p *pivot, data string) error {
	if data == "" {
		return w.checkRefusal(p)
	}
	headings, rows, err := p.read(data)
	if err != nil {
		return err
	}
	for _, r := range rows {
		q := w.questionOf(p, r, rows)
		for i, h := range headings {
			if h.moves && slices.Contains(r.keys, others) {
				continue // they are the rows that were dropped, which only the sales within Where tell
			}
			cell := q
			if p.across != nil && h.across != "Total" {
				cell = w.at(q, *p.across, h.across)
			}
			if want := h.plain(w, cell); !near(r.cells[i], want) {
				return fmt.Errorf("%s %s of the row %q is %v, want %v", h.name, h.across, r.keys, r.cells[i], want)
			}
		}
	}
	if err := w.checkRows(p, rows); err != nil {
		return err
	}
	return w.checkSums(p, headings, rows)
}

// checkRefusal checks a Show of which a column has failed in every cell.
func (w *world) checkRefusal(p *pivot) error {
	if !slices.ContainsFunc(p.columns, func(m measure) bool { return math.IsNaN(m.plain(w, p.where)) }) {
		return fmt.Errorf("a column is said to fail in every cell, but each has a total")
	}
	return nil
}

func near(a, b float64) bool {
	return math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= 1e-11*max(math.Abs(b), 1)
}

func (p *pivot) read(data string) (headings []heading, rows []row, err error) {
	lines, err := csv.NewReader(strings.NewReader(data)).ReadAll()
	if err != nil {
		return nil, nil, err
	}
	for i, text := range lines[0][len(p.by):] {
		m := p.columns[i%len(p.columns)]
		headings = append(headings, heading{m, strings.TrimSuffix(strings.TrimPrefix(text, m.name+" "), "(none)")})
	}
	for _, line := range lines[1:] {
		r := row{keys: line[:len(p.by)]}
		if i := slices.Index(r.keys, "Total"); i >= 0 {
			r.keys = r.keys[:i]
		}
		for _, text := range line[len(p.by):] {
			x := blank
			if text != "" {
				if x, err = strconv.ParseFloat(text, 64); err != nil {
					return nil, nil, err
				}
			}
			r.cells = append(r.cells, x)
		}
		rows = append(rows, r)
	}
	return headings, rows, nil
}

// partsOf lists the rows that are one level below some keys.
func partsOf(keys []string, rows []row) (parts []row) {
	for _, r := range rows {
		if len(r.keys) == len(keys)+1 && slices.Equal(r.keys[:len(keys)], keys) {
			parts = append(parts, r)
		}
	}
	return parts
}

func (w *world) questionOf(p *pivot, r row, rows []row) question {
	q := p.where
	for i, key := range r.keys {
		if key != others {
			q = w.at(q, p.by[i], key)
			continue
		}
		kept, within := partsOf(r.keys[:i], rows), q.filters[p.by[i].field]
		q.filters[p.by[i].field] = func(value string) bool {
			return (within == nil || within(value)) && !slices.ContainsFunc(kept, func(r row) bool { return r.keys[i] == value })
		}
	}
	return q
}

// checkRows checks that the rows are the combinations that occur, and that Top has kept the greatest.
func (w *world) checkRows(p *pivot, rows []row) error {
	occurring := w.combinations(p)
	onlyOwn := !slices.ContainsFunc(p.columns, func(m measure) bool { return m.moves })
	seen := map[string]bool{}
	for _, r := range rows {
		key := strings.Join(r.keys, "/")
		if len(r.keys) < len(p.by) || slices.Contains(r.keys, others) {
			continue
		}
		if seen[key] || onlyOwn && occurring[key] == nil {
			return fmt.Errorf("the row %q comes twice, or has no records", r.keys)
		}
		seen[key] = true
	}
	for _, key := range slices.Sorted(maps.Keys(occurring)) {
		if seen[key] {
			continue
		}
		keys := occurring[key]
		parts := partsOf(keys[:len(keys)-1], rows)
		if p.top == 0 || len(parts) != p.top+1 {
			return fmt.Errorf("there is no row %q", keys)
		}
		first := func(r row) float64 { return p.columns[0].plain(w, w.questionOf(p, r, rows)) }
		if last := parts[p.top-1]; first(row{keys: keys}) > first(last) {
			return fmt.Errorf("the row %q is among the others, though it is greater than %q", keys, last.keys)
		}
	}
	return nil
}

// combinations gives the keys that occur in the sales within Where, by their text.
func (w *world) combinations(p *pivot) map[string][]string {
	found := map[string][]string{}
	var add func(r *record, keys []string)
	add = func(r *record, keys []string) {
		if len(keys) == len(p.by) {
			found[strings.Join(keys, "/")] = keys
			return
		}
		a := p.by[len(keys)]
		for _, key := range w.keysOf(a, r) {
			if within := p.where.filters[a.field]; a.months > 0 || within == nil || within(key) {
				add(r, append(slices.Clip(keys), key))
			}
		}
	}
	for i := range w.sales {
		if p.where.selects(&w.sales[i]) {
			add(&w.sales[i], nil)
		}
	}
	return found
}

// checkSums checks that the rows of a sum add up to its total, and so do its cells across.
func (w *world) checkSums(p *pivot, headings []heading, rows []row) error {
	// isTopmost reports whether a key is no part of another one's figure.
	isTopmost := func(a axis, key string) bool {
		within := p.where.filters[account]
		return a.name != "Code" || w.parents[key] == "" || within != nil && !within(w.parents[key])
	}
	for _, total := range rows {
		for i, h := range headings {
			// Without a period in Where, last year has no rows after the records' last date.
			if !h.adds || math.IsNaN(total.cells[i]) || h.moves && p.where.period == nil {
				continue
			}
			var down, across []float64
			for _, part := range partsOf(total.keys, rows) {
				if isTopmost(p.by[len(total.keys)], part.keys[len(total.keys)]) {
					down = append(down, part.cells[i])
				}
			}
			for k, part := range headings {
				if h.across == "Total" && part.across != "Total" && part.name == h.name && isTopmost(*p.across, part.across) {
					across = append(across, total.cells[k])
				}
			}
			down = slices.DeleteFunc(down, math.IsNaN)
			across = slices.DeleteFunc(across, math.IsNaN)
			if len(total.keys) < len(p.by) && !near(sum(down), total.cells[i]) || h.across == "Total" && !near(sum(across), total.cells[i]) {
				return fmt.Errorf("%s %s of the row %q is %v, but its parts are %v down and %v across", h.name, h.across, total.keys, total.cells[i], down, across)
			}
		}
	}
	return nil
}
