package main

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/guest/intouch"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// A run is one run of the program, in the driver or on a worker.
type run struct {
	*command.Interp
	program *program
	role    role
	spreads []*records
}

// A role is what a run does at the steps that are spread.
type role interface {
	load(o load.Order) error
	tally(source *records, r *tally.Request) error
	ask(source *records, q *model.Question) ([]byte, error)
}

// records is what a Load that is spread has made.
type records struct {
	*load.Spread
	step  int
	model *model.Model

	// A worker holds one file, whose records are numbered from first to last.
	data        *source.Data
	first, last int64
	gathering   bool
}

// errSpread is wrapped by the refusal of something that needs all the records in one place.
var errSpread = errors.New("the records are spread over the workers")

func newRun(ctx context.Context, p *program, config eval.Config, role role) (*run, error) {
	config.Args = p.Args
	c := eval.New(config, append(model.Families(), focus.Family, intouch.Family)...)
	c.Interrupt = ctx
	c.Locale.Zone, c.Locale.Clock = p.zone(), func() time.Time { return p.Now }
	r := &run{Interp: command.New(c), program: p, role: role}
	point.State[load.Spreader](c.Space).Load = r.onLoad
	point.State[tally.Splitter](c.Space).Tally = r.onTally
	point.State[model.Splitter](c.Space).Ask = r.onAsk
	point.State[model.Splitter](c.Space).Tell = r.tell
	r.Sections = p.Sections
	for letter, value := range p.Parameters {
		if err := r.SetParameter(letter, value); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// onUse has f told of each path that the program is given.
func (r *run) onUse(f func(path string)) {
	others := r.Guard.OnUse
	r.Guard.OnUse = func(path string) {
		f(path)
		if others != nil {
			others(path)
		}
	}
}

func (p *program) spreads(o load.Order) bool {
	if o.Query || o.File == "-" {
		return false
	} else if len(p.Split) == 0 {
		return strings.ContainsAny(o.File, "*?[")
	}
	return slices.ContainsFunc(p.Split, func(name string) bool { return strings.EqualFold(name, o.Name) })
}

func (r *run) onLoad(o load.Order) (done bool, err error) {
	if slices.ContainsFunc(r.spreads, func(s *records) bool { return s.Table.Dim == r.Lookup(o.Name) }) {
		return true, eval.Fatalf("%w, so no more can be added to %s; load them all with one pattern", errSpread, o.Name)
	}
	spreads := r.program.spreads(o)
	if !spreads && (o.Query || !isURL(o.File)) {
		return false, nil
	}
	if err := r.Guard.Allow(sandbox.Files | sandbox.ReadFiles); err != nil {
		return true, err
	} else if !spreads {
		return true, r.loadWhole(o)
	}
	if err := load.CheckSpread(r.Ctx, o); err != nil {
		return true, err
	}
	if err := r.role.load(o); err != nil {
		return true, err
	}
	return true, model.Of(r.Ctx).CheckLinks(r.Lookup(o.Name), 0)
}

// loadWhole is an ordinary Load, of files that only Beam can reach.
func (r *run) loadWhole(o load.Order) error {
	inputs, err := listURL(r.Interrupt, o.File)
	data := &source.Data{Options: o.Options}
	for i := 0; i < len(inputs) && err == nil; i++ {
		_, err = inputs[i].addTo(r.Interrupt, data)
	}
	if err == nil {
		err = load.Rename(data, o.Renamings)
	}
	if err != nil {
		return err
	}
	store := load.Store
	if o.Unpivot.Across != nil {
		store = o.Unpivot.Store
	}
	if err := store(r.Ctx, data, o.Name, o.Pos); err != nil {
		return err
	}
	return model.Of(r.Ctx).CheckLinks(r.Lookup(o.Name), 0)
}

// declare makes the dimensions and bindings of surveyed files, and guards their records.
func (r *run) declare(o load.Order, survey *source.Survey, step int) (*records, error) {
	spread, err := load.Declare(r.Ctx, survey, o)
	if err != nil {
		return nil, err
	}
	s := &records{Spread: spread, step: step, model: model.Of(r.Ctx)}
	s.Table.Withheld = s.withheld
	s.model.NoteSpread(s.Table.Dim)
	r.spreads = append(r.spreads, s)
	return s, nil
}

// withheld is fatal, as a fallback would take a record that is elsewhere for one that is empty.
func (s *records) withheld(number int64) error {
	name := s.Table.Dim.Name
	switch {
	case number < 1 || number > s.Rows || s.gathering && s.first <= number && number <= s.last:
		return nil
	case s.gathering:
		return eval.Fatalf("%w, so a row of %s cannot read the fields of another", errSpread, name)
	}
	return eval.Fatalf("%w, so the fields of %s can be read only by Total or by Tally(%[2]s.. …); keep what is needed there, with With:: or ListOf::, "+
		"or leave %[2]s out of --split to load it whole", errSpread, name)
}

// hold keeps the fields of one file.
func (s *records) hold(c *eval.Ctx, data *source.Data, before int64) error {
	s.data = data
	s.first = before + 1
	s.last = before + int64(data.Rows())
	return s.Hold(c, data, before)
}

func (s *records) point(number int64) point.Point {
	return s.Table.Dim.Record(s.Table.Area.Number, number)
}

// are reports whether a list is all the records, in order.
func (s *records) are(list *point.List) bool {
	runs, ok := list.Sequence().(*point.Runs)
	if !ok || s.Rows == 0 || int64(runs.Len()) != s.Rows {
		return false
	}
	first, length := runs.Locate(0)
	return int64(length) == s.Rows && point.Equal(first, s.point(1))
}

// gather tallies the file that is held.
func (s *records) gather(r *tally.Request) (partial *tally.Partial, err error) {
	rows := point.ListOf(nil)
	if s.first <= s.last {
		runs, err := point.NewRuns([]point.Span{{Lo: s.point(s.first), Hi: s.point(s.last), IsRange: true}})
		if err != nil {
			return nil, err
		}
		rows = point.Computed(runs)
	}
	err = s.reading(func() error {
		partial, err = r.GatherPart(rows, func(row point.Point) string {
			_, number := row.Content().Record()
			return s.data.Place(int(number - s.first))
		})
		return err
	})
	return partial, err
}

// answer answers a question for the file that is held.
func (s *records) answer(q *model.Question) (answer []byte, err error) {
	err = s.reading(func() error {
		answer, err = q.Gather()
		return err
	})
	return answer, err
}

// reading lets f read the file that is held.
func (s *records) reading(f func() error) error {
	s.gathering = true
	defer func() { s.gathering = false }()
	return s.model.Holding(s.Table.Dim, int(s.first-1), int(s.last), f)
}

func (r *run) onAsk(q *model.Question) ([]byte, error) {
	i := slices.IndexFunc(r.spreads, func(s *records) bool { return s.Table.Dim == q.Records })
	return r.role.ask(r.spreads[i], q)
}

// answerOf returns the answer that a step has found.
func (r *run) answerOf(s *step) ([]byte, error) {
	if len(s.Results) == 0 {
		return s.Answer, nil
	}
	answer, err := readFile(r.Interrupt, s.Results[0])
	if err != nil {
		return nil, eval.Fatalf("cannot read the totals in %s: %w", s.Results[0], err)
	}
	return answer, nil
}

func (r *run) onTally(request *tally.Request) error {
	for _, s := range r.spreads {
		if !s.are(request.Source()) {
			continue
		}
		if err := request.Splittable(); err != nil {
			return err
		}
		return r.role.tally(s, request)
	}
	return request.Run()
}

// finish joins the totals that a job has left, and binds them.
func (r *run) finish(request *tally.Request, results []string) error {
	all := tally.NewPiece(r.Space)
	for _, path := range results {
		data, err := readFile(r.Interrupt, path)
		if err == nil {
			err = all.Merge(data)
		}
		if err != nil {
			return eval.Fatalf("cannot merge the totals in %s: %w", path, err)
		}
	}
	return request.Finish(all.Whole())
}
