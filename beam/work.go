package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A warning is one that a record has drawn on a worker.
type warning struct {
	File         string
	Line, Column int
	Message      string
}

func (w warning) samePlace(other warning) bool {
	return w.File == other.File && w.Line == other.Line && w.Column == other.Column
}

// warn shows the warnings of workers, each once for its place as under v4.
func (r *run) warn(warnings []warning) {
	for _, w := range warnings {
		pos := point.Pos{Column: w.Column}
		if w.File != "" {
			pos.Line = &point.Line{File: w.File, Number: w.Line}
		}
		r.WarnOnce(pos, "%s", w.Message)
	}
}

// read does the job's work on one file, and returns the result for each shard.
func read(ctx context.Context, p *plan, file int) (shards [][]byte, warnings []warning, err error) {
	note := func(pos point.Pos, message string) {
		w := warning{Column: pos.Column, Message: message}
		if pos.Line != nil {
			w.File, w.Line = pos.Line.File, pos.Line.Number
		}
		warnings = append(warnings, w)
	}
	err = replay(ctx, p, file, func(w *worker) (err error) {
		w.OnWarning = note
		switch {
		case w.state.sum() != p.last().State:
			return errors.New("the program came to another state on a worker than it did here; it may depend on the machine, on chance, or on a file that has changed")
		case p.last().Kind == tallying:
			shards, err = w.tallyFile()
		case p.last().Kind == asking:
			shards, err = w.answerForFile()
		default:
			shards, err = w.surveyFile()
		}
		return err
	})
	return shards, warnings, err
}

func (w *worker) surveyFile() ([][]byte, error) {
	s, data := w.plan.last(), &source.Data{Options: w.order.Options}
	sum, err := s.Inputs[w.file].addTo(w.Interrupt, data)
	if err != nil {
		return nil, err
	}
	found := surveyed{Sums: []uint32{sum}}
	for _, col := range data.Columns {
		found.Headings = append(found.Headings, load.Heading{Name: col.Name, Text: col.Heading})
	}
	if err := load.RenameInFile(data, w.order.Renamings); err != nil {
		return nil, err
	}
	found.Survey, err = load.Survey(w.Ctx, data, w.order.Name, s.AsNames)
	if err != nil {
		return nil, err
	}
	result, err := encode(found)
	return [][]byte{result}, err
}

func (w *worker) answerForFile() ([][]byte, error) {
	answer, err := w.source.answer(w.question)
	if err != nil {
		return nil, err
	}
	return [][]byte{answer}, nil
}

func (w *worker) tallyFile() (shards [][]byte, err error) {
	partial, err := w.source.gather(w.request)
	if err != nil {
		return nil, err
	}
	for _, piece := range partial.Deal(w.file, w.plan.shards()) {
		data, err := piece.Bytes()
		if err != nil {
			return nil, err
		}
		shards = append(shards, data)
	}
	return shards, nil
}

// merge joins the pieces of one shard, which are in the order of their files.
func merge(ctx context.Context, p *plan, pieces []piece) (data []byte, err error) {
	if p.last().Kind == loading {
		return mergeSurveys(pieces)
	}
	// The totals hold points, which can be read only where the program has declared their dimensions.
	err = replay(ctx, p, noFile, func(w *worker) (err error) {
		if p.last().Kind == asking {
			var answers [][]byte
			for _, piece := range pieces {
				answers = append(answers, piece.Data)
			}
			data, err = w.question.Merge(answers)
			return err
		}
		all := tally.NewPiece(w.Space)
		for _, piece := range pieces {
			if err := all.Merge(piece.Data); err != nil {
				return fmt.Errorf("cannot merge the totals of %s: %w", p.inputs()[piece.From].Name, err)
			}
		}
		data, err = all.Bytes()
		return err
	})
	return data, err
}

func mergeSurveys(pieces []piece) ([]byte, error) {
	all := surveyed{Survey: new(source.Survey)}
	for _, piece := range pieces {
		later, err := decode[surveyed](piece.Data)
		if err != nil {
			return nil, err
		}
		all.Survey.Merge(later.Survey)
		all.Sums = append(all.Sums, later.Sums...)
		for _, h := range later.Headings {
			if !slices.Contains(all.Headings, h) {
				all.Headings = append(all.Headings, h)
			}
		}
	}
	return encode(all)
}
