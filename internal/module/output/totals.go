package output

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/subtotal"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// totals is a row's view of the Enum around it, if there is one that keeps totals.
type totals struct {
	enum   *subtotal.Totals
	adding bool
}

func totalsOf(c *eval.Ctx) totals {
	t := subtotal.Nearest(c)
	return totals{t, t.Action() == subtotal.DetailAction}
}

// add adds a value to a column, counted from 1.
func (t totals) add(column int, p point.Point) {
	if t.adding {
		t.enum.Add(column, p)
	}
}

func (t totals) rowKind() report.RowKind {
	switch t.enum.Action() {
	case subtotal.DetailAction:
		return report.Detail
	case subtotal.EndAction:
		return report.Footer
	}
	return report.Recap
}

// action is the running action as report.Level numbers it.
func (t totals) action() int {
	switch {
	case t.enum == nil:
		return -1
	case t.enum.Running == subtotal.BeginAction:
		return 1
	case t.enum.Running == subtotal.BreakAction && t.enum.Leading:
		return 3
	case t.enum.Running == subtotal.BreakAction && t.enum.Last:
		return 4
	case t.enum.Running == subtotal.BreakAction:
		return 2
	case t.enum.Running == subtotal.EndAction:
		return 5
	}
	return 0
}

// columnPosition gives RCV the position of a column: in the report of the latest call, or else in any that has it.
func columnPosition(c *eval.Ctx, id point.Point) (first, count int, err error) {
	all := point.State[openReports](c.Space)
	newest := all.find("")
	if newest == nil {
		return 0, 0, eval.Failf("no report is open, so there is no column named %s", id)
	}
	for _, r := range append([]*openReport{all.current}, all.list...) {
		if s, known := r.layout.lookup(c, id); known && !r.Closed() {
			return s.first + 1, s.count, nil
		}
	}
	_, err = newest.layout.find(c, id)
	return 0, 0, err
}

func isRCV(source point.Point) bool {
	e := source.Expr()
	return e != nil && e.Op == point.OpCall && (e.Module == "RCV" || e.Module == "RCVi")
}

// groupLeft is how many more totals the value t brings with it: those of a group's later columns, if it is RCV(group).
func (k *rptCall) groupLeft(t term) int {
	if k.totals.enum == nil || !isRCV(t.source) {
		return 0
	}
	return k.totals.enum.Group.Left
}

// nextOfGroup reads one of the totals that groupLeft counts.
func (k *rptCall) nextOfGroup() (term, error) {
	p, err := k.totals.enum.Group.Next()
	return term{value: p}, err
}

// spreadTotals follows the plain value RCV(group) with the totals of the group's other columns. It leaves them to
// the program if the next argument is RCV(), or if the later values need those columns.
func (k *rptCall) spreadTotals(t term) error {
	left := k.groupLeft(t)
	if left == 0 || len(k.later) > 0 && isRCV(k.later[0]) && len(k.later[0].Expr().Args) == 0 {
		return nil
	}
	needed := left
	for _, arg := range k.later {
		if arg.Tag() == nil && !arg.IsList() {
			needed++
		}
	}
	if k.cursor+needed > len(k.layout.columns) {
		return nil
	}
	for range left {
		next, err := k.nextOfGroup()
		if err != nil {
			return err
		}
		if err := k.plain(next); err != nil {
			return err
		}
	}
	return nil
}
