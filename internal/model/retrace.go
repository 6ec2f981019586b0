package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A recordError says that something went wrong for a record, and leaves the row way to tell what.
type recordError struct{ record point.Point }

func (e *recordError) Error() string { return "a term failed for " + e.record.Brief() }

// explain turns a recordError into the error that one of the terms meets. It returns any other error as it is.
func (m *Model) explain(err error, terms []point.Point) error {
	return new(selection).explain(m, err, terms)
}

// retrace evaluates for one record what went wrong in a sweep, and returns that as an error which no fallback catches.
func (m *Model) retrace(record point.Point, evaluate func() error) (err error) {
	c := m.c
	defer c.Pop(c.Push())
	c.Set(record)
	c.Unmuted(func() { err = evaluate() })
	if err == nil {
		err = eval.Failf("a value changes each time that it is evaluated")
	}
	if !eval.Failed(err) && !eval.IsFault(err) {
		return err
	}
	f := eval.AsFailure(err)
	f.Fatal, f.Fault = true, true
	if note := "this was asked for " + c.Areas.Describe(record); !slices.Contains(f.Notes, note) {
		f.Notes = append(f.Notes, note)
	}
	if cure := m.cure(f); cure != "" && !slices.Contains(f.Notes, cure) {
		f.Notes = append(f.Notes, cure)
	}
	return m.atEmptyField(f)
}

// atEmptyField moves the failure of an empty cell from the Load that made the field to the place that asked for it.
func (m *Model) atEmptyField(f *eval.Failure) *eval.Failure {
	if _, empty := errors.AsType[*area.EmptyError](f); !empty || len(f.Chain) == 0 {
		return f
	}
	asker, field := f.Chain[0].Expr, f.Chain[0].Binding
	if field.Record == nil || !field.Value.IsOp(point.OpField) || asker == nil || asker.Pos.Line == nil {
		return f
	}
	moved := eval.AsFailure(eval.Faultf("%s.%s is empty", field.Record.Name, field.On(m.c.NId).Name()))
	moved.Expr, moved.Pos = asker, asker.Pos
	moved.Chain, moved.Skipped = f.Chain[1:], f.Skipped
	moved.Notes = f.Notes
	return moved
}

// cure tells what to do about a field that is empty, or that no link or rule gives.
func (m *Model) cure(f *eval.Failure) string {
	field := ""
	for _, step := range f.Chain {
		if b := step.Binding; b.Record != nil && len(b.Points) == 2 && (field == "" || b.Layer.Derived) {
			field = b.Record.Name + "." + b.On(m.c.NId).Name()
		} else {
			break
		}
	}
	_, empty := errors.AsType[*area.EmptyError](f)
	_, unlinked := errors.AsType[*brokenLink](f)
	switch {
	case field == "":
		return ""
	case empty || unlinked:
		return fmt.Sprintf("write %s,0 to give it a default, or If::DefQ(%[1]s) to leave such records out; in a test, {DefQ(%[1]s) & …} does that", field)
	case f.Unmatched != nil && f.Chain[0].Binding.Layer.Derived:
		return fmt.Sprintf("no rule fits it; add a row without conditions, or write %s,0. Audit %[1]s counts such records", field)
	}
	return ""
}
