package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/module/load"
)

// read does the job's work on one file, and returns the result for each shard.
func read(ctx context.Context, p *plan, file int) (shards [][]byte, err error) {
	err = replay(ctx, p, file, func(w *worker) (err error) {
		switch {
		case w.state.sum() != p.last().State:
			return errors.New("the program came to another state on a worker than it did here; it may depend on the machine, on chance, or on a file that has changed")
		case p.last().IsTally:
			shards, err = w.tallyFile()
		default:
			shards, err = w.surveyFile()
		}
		return err
	})
	return shards, err
}

func (w *worker) surveyFile() ([][]byte, error) {
	s, data := w.plan.last(), &source.Data{Options: w.order.Options}
	sum, err := s.Inputs[w.file].addTo(w.Interrupt, data)
	if err != nil {
		return nil, err
	}
	survey, err := load.Survey(w.Ctx, data, w.order.Name, s.AsNames)
	if err != nil {
		return nil, err
	}
	result, err := encode(surveyed{survey, []uint32{sum}})
	return [][]byte{result}, err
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
	if !p.last().IsTally {
		return mergeSurveys(pieces)
	}
	// The totals hold points, which can be read only where the program has declared their dimensions.
	err = replay(ctx, p, noFile, func(w *worker) (err error) {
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
	}
	return encode(all)
}
