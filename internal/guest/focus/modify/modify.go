// Package modify changes data sources: by the transactions of MODIFY, and by the rows of ON TABLE MERGE.
//
// Either works on a copy in memory, a [data.Store], and saves it when all has gone well.
//
// modify.go runs a request and its cases, steps.go compiles the statements, match.go those
// that find and change records, input.go and freeform.go read transactions, and merge.go is MERGE.
package modify

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// A Host is the procedure around a request.
type Host struct {
	Run     *expr.Run
	Catalog *data.Catalog
	Out     io.Writer
	// ReadFile returns the records of the file with a FILEDEF name, and WriteLine adds one.
	ReadFile  func(name string) ([]parse.Line, error)
	WriteLine func(name, text string) error
	// Ask returns a line that the user types, or false if there are no more.
	Ask func(prompt string) (string, bool)
}

// Counts say what a request did, by the names of the Dialogue Manager variables that get them.
type Counts map[string]int

func newCounts() Counts {
	counts := Counts{}
	for _, name := range strings.Fields("TRANS ACCEPTS REJECTS INPUT CHNGD DELTD DUPLS NOMATCH INVALID FORMAT") {
		counts[name] = 0
	}
	return counts
}

// A step is a compiled statement.
type step func() error

// A jump is the error by which a step leaves its case for another, or for TOP, ENDCASE or EXIT.
type jump string

func (j jump) Error() string { return "GOTO " + string(j) }

const (
	toTop     jump = "TOP"
	toEndCase jump = "ENDCASE"
	toExit    jump = "EXIT"
)

// A request is a MODIFY as it runs.
type request struct {
	Host
	*parse.Modify
	cursor  *data.Cursor
	decoder *data.Decoder
	cases   map[jump]step
	inputs  map[string]*input // by the name of their file
	counts  Counts

	// The row has the transaction's value for each stored field, and then the variables.
	row       expr.Row
	stored    int
	active    []bool // the transaction has given the field a value that is not yet used
	variables map[string]*data.Field
	loads     []func() // what must be put in the row before the expression being compiled is evaluated

	// These belong to the transaction in hand.
	open     bool
	rejected string // why, as LOG names it
	lines    []parse.Line
	included []*data.Segment // with their parent, since the last read
	subject  *data.Segment   // of the latest MATCH or NEXT
	found    bool

	firstRejected map[string]string // where and why, by kind
	depth         int
}

// Run runs a MODIFY request.
func Run(host Host, m *parse.Modify) (Counts, error) {
	store, err := host.Catalog.Edit(m.File)
	if err != nil {
		return nil, err
	}
	r := &request{
		Host: host, Modify: m, cursor: store.NewCursor(), decoder: host.Catalog.NewDecoder(), counts: newCounts(),
		cases: map[jump]step{}, inputs: map[string]*input{}, variables: map[string]*data.Field{}, firstRejected: map[string]string{},
	}
	r.row.Now = store.Blank()
	r.stored = len(r.row.Now)
	r.active = make([]bool, r.stored)
	if err := r.compileCases(); err != nil {
		return nil, err
	}
	r.row.Last = r.row.Now
	if err := cmp.Or(r.transactions(), r.Run.Err); err != nil {
		return nil, err
	}
	r.warn()
	return r.counts, store.Commit()
}

// once reports whether the request has no transactions, but only computes what it stores.
func (r *request) once() bool {
	return !r.Has("FIXFORM", "FREEFORM", "PROMPT") && r.DataOn == "" && len(r.Data) == 0 && r.Has("COMPUTE", "NEXT")
}

func (r *request) compileCases() (err error) {
	top := r.Top
	if !r.Has("FIXFORM", "FREEFORM", "PROMPT") && !r.once() {
		top = slices.Insert(slices.Clone(top), 0, parse.Step{Pos: r.Pos, Verb: "FREEFORM"})
	}
	if !r.Has("MATCH", "NEXT") {
		top = append(slices.Clone(top), parse.Step{Pos: r.Pos, Verb: "MATCH", Fields: []string{"*", "KEYS"}})
	}
	// Variables are declared where they are first assigned, so the cases are compiled in the order of their lines.
	all := maps.Clone(r.Cases)
	all[string(toTop)] = top
	line := func(name string) int {
		if name == "START" || len(all[name]) == 0 {
			return 0
		}
		return all[name][0].Number
	}
	for _, name := range slices.SortedFunc(maps.Keys(all), func(a, b string) int { return cmp.Compare(line(a), line(b)) }) {
		if r.cases[jump(name)], err = r.compileSteps(all[name]); err != nil {
			return err
		}
	}
	return nil
}

func (r *request) transactions() error {
	var err error
	if r.cases["START"] != nil {
		err = r.perform("START")
	}
	for once := r.once(); err == nil || errors.Is(err, toTop); {
		if err := r.finish(); err != nil {
			return err
		}
		read := r.counts["TRANS"]
		if err = r.perform(toTop); err == nil && once {
			break
		}
		if !once && read == r.counts["TRANS"] && !r.Has("NEXT", "COMPUTE") && (err == nil || errors.Is(err, toTop)) {
			return errors.New("the request goes back to its top without reading a transaction, so it would never end")
		}
	}
	if err != nil && !errors.Is(err, toExit) {
		return err
	}
	return r.finish()
}

// perform runs a case, and those that it goes to, up to an ENDCASE.
func (r *request) perform(name jump) error {
	r.depth++
	if r.depth > limits.Nesting {
		return fmt.Errorf("PERFORM nests more than %d deep", limits.Nesting)
	}
	defer func() { r.depth-- }()
	for {
		err := cmp.Or(r.Run.Interrupted(), r.cases[name]())
		next, jumped := errors.AsType[jump](err)
		switch {
		case r.Run.Err != nil:
			return r.Run.Err
		case next == toEndCase:
			return nil
		case !jumped || next == toTop || next == toExit:
			return err
		}
		name = next
	}
}

// begin starts a transaction, unless one is in hand.
func (r *request) begin() {
	if !r.open {
		r.counts["TRANS"]++
	}
	r.open, r.included = true, nil
}

// finish counts and logs the transaction in hand, and clears its values.
// The keys of a parent stay, so that the transactions of its children need not repeat them.
func (r *request) finish() error {
	for _, s := range r.cursor.Segments() {
		for i, f := range r.cursor.Fields(s) {
			r.active[f.Index] = false
			if i >= s.Keys || len(s.Children) == 0 {
				r.row.Now[f.Index] = r.cursor.Absent(f)
			}
		}
	}
	return r.settle()
}

// settle counts and logs the transaction in hand.
func (r *request) settle() error {
	kind, lines := cmp.Or(r.rejected, "ACCEPTS"), r.lines
	r.rejected, r.lines = "", nil
	if !r.open {
		return nil
	}
	r.open = false
	r.counts[strings.Replace(kind, "DUPL", "DUPLS", 1)]++
	if kind != "ACCEPTS" {
		r.counts["REJECTS"]++
	}
	for _, log := range r.Logs {
		for _, line := range lines {
			if log.File != "" && (log.Kind == kind || log.Kind == "TRANS") {
				if err := r.WriteLine(log.File, line.Text); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// reject marks the transaction in hand as not applied.
func (r *request) reject(kind, why string) {
	r.rejected = kind
	if r.firstRejected[kind] != "" {
		return
	}
	r.firstRejected[kind] = fmt.Sprintf("transaction %d: %s", r.counts["TRANS"], why)
	if len(r.lines) > 0 && r.lines[0].Number > 0 {
		r.firstRejected[kind] = fmt.Sprintf("%s:%d: %s", r.lines[0].File, r.lines[0].Number, why)
	}
}

// warn tells of the transactions that were rejected, unless LOG says not to.
func (r *request) warn() {
	r.decoder.Warn(r.Catalog, cmp.Or(r.DataOn, r.Pos.File))
	for _, kind := range slices.Sorted(maps.Keys(r.firstRejected)) {
		if slices.ContainsFunc(r.Logs, func(log parse.Log) bool { return log.Kind == kind && log.Quiet }) {
			continue
		}
		fmt.Fprintf(r.Run.Console, "%s:%d: warning: MODIFY rejected %d of %d transactions as %s; the first is %s\n",
			r.Pos.File, r.Number, r.counts[strings.Replace(kind, "DUPL", "DUPLS", 1)], r.counts["TRANS"], kind, r.firstRejected[kind])
	}
}

// newVariable adds a field that is not stored.
func (r *request) newVariable(name string, format value.Format) *data.Field {
	f := &data.Field{Name: name, Format: format, Index: len(r.row.Now)}
	r.row.Now, r.active = append(r.row.Now, format.Zero()), append(r.active, false)
	if name != "" {
		r.variables[name] = f
	}
	return f
}

// field finds a variable or a stored field.
func (r *request) field(name string) (*data.Field, error) {
	if f := r.variables[name]; f != nil {
		return f, nil
	}
	return r.cursor.Field(name)
}

// give makes a value the transaction's for a field.
func (r *request) give(f *data.Field, v value.Value) {
	if v.IsMissing() && f.Index < r.stored {
		v = r.cursor.Absent(f)
	}
	r.row.Now[f.Index], r.active[f.Index] = v, true
}

// Field makes the request the scope of its expressions. D.field is the value in the data source.
func (r *request) Field(name string) (expr.Slot, error) {
	if name, ok := strings.CutPrefix(name, "D."); ok {
		f, err := r.cursor.Field(name)
		if err != nil {
			return expr.Slot{}, err
		}
		copied := r.newVariable("", f.Format)
		r.loads = append(r.loads, func() { r.row.Now[copied.Index] = r.cursor.Value(f) })
		return expr.Slot{Index: copied.Index, Format: f.Format}, nil
	}
	f, err := r.field(strings.TrimPrefix(name, "T."))
	if err != nil {
		return expr.Slot{}, err
	}
	return expr.Slot{Index: f.Index, Format: f.Format}, nil
}

// Matched compiles LOOKUP, which gives the fields that it finds to the transaction.
func (r *request) Matched(argument string) (expr.Slot, error) {
	name, rule, _ := strings.Cut(argument, " ")
	lookup, err := r.cursor.Lookup(name)
	if err != nil {
		return expr.Slot{}, err
	}
	var targets []*data.Field
	for _, f := range lookup.Fields {
		name := f.Name
		if own, err := r.cursor.Field(name); err == nil && own.Name == name {
			name = "" // the host's own field keeps its name
		}
		target := r.variables[name]
		if target == nil {
			target = r.newVariable(name, f.Format)
		}
		targets = append(targets, target)
	}
	result := r.newVariable("", value.MustFormat("I2"))
	r.loads = append(r.loads, func() {
		values, code := lookup.Find(r.row.Now, rule)
		r.row.Now[result.Index] = value.Int(code)
		for i, f := range targets {
			r.row.Now[f.Index] = values[i]
		}
	})
	return expr.Slot{Index: result.Index, Format: result.Format}, nil
}
