package main

import (
	"errors"
	"os"
	"slices"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/area"
)

// A rehearsal is a run of the whole program on one file of each Load that is spread: the first that has records.
// Its totals are therefore wrong. It has an evaluator and a model of its own, so nothing that it binds or remembers reaches the driver.
type rehearsal struct {
	*run
	driver *driver
}

// rehearse returns the refusal that the program would meet, so that no job is started in vain. Any other
// error may come of having one file only, or of the sandbox; the driver will meet those that are real.
func rehearse(d *driver, p *plan) error {
	h := &rehearsal{driver: d}
	err := inMirror(d.Interrupt, p, h, func(r *run) {
		h.run = r
		r.onUse(h.fetch)
	})
	refusals := []error{tally.ErrUnsplittable, model.ErrUnsplittable, errSpread, load.ErrNotSpreadable, area.ErrWithheld}
	if !slices.ContainsFunc(refusals, func(refusal error) bool { return errors.Is(err, refusal) }) {
		return d.Interrupted()
	}
	if line := eval.AsFailure(err).Pos.Line; line != nil {
		line.File = h.original(line.File)
	}
	return err
}

// original returns the driver's name for a file.
func (h *rehearsal) original(path string) string {
	if name, inside := h.Guard.Original(path); inside {
		return name
	}
	return path
}

// fetch copies a file that the driver has not come to yet. If that fails, the rehearsal ends early.
func (h *rehearsal) fetch(path string) {
	name := h.original(path)
	if _, err := os.Lstat(path); err == nil {
		return
	}
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() || info.Size() > maxCopied {
		return
	}
	if data, err := os.ReadFile(name); err == nil {
		_ = writeCopy(path, data)
	}
}

func (h *rehearsal) load(o load.Order) error {
	inputs, err := h.driver.list(o.File)
	if err != nil {
		return err
	}
	var data *source.Data
	for i := 0; i < len(inputs) && (i == 0 || data.Rows() == 0); i++ {
		data = &source.Data{Options: o.Options}
		if _, err := inputs[i].addTo(h.Interrupt, data); err != nil {
			return err
		}
	}
	if err := load.RenameInFile(data, o.Renamings); err != nil {
		return err
	}
	survey, err := load.Survey(h.Ctx, data, o.Name, nil)
	if err != nil {
		return err
	}
	records, err := h.declare(o, survey, 0)
	if err != nil {
		return err
	}
	return records.hold(h.Ctx, data, 0)
}

func (*rehearsal) ask(source *records, q *model.Question) ([]byte, error) { return source.answer(q) }

func (h *rehearsal) tally(source *records, r *tally.Request) error {
	partial, err := source.gather(r)
	if err != nil {
		return err
	}
	return r.Finish(partial)
}
