package vector

import (
	"github.com/v4lang/v4lang/internal/engine/accum"
)

// An error that no fallback catches, such as a tie between rules, belongs to a row. The row fails like any other, and is
// marked in the worker as well, so that a fallback cannot hide it. The client then has the row way tell what is wrong.

// The tags of rows that have no value.
const (
	Failed uint32 = failed
	Fatal         = ^uint32(0) - 1
)

// spoil marks a row as having met an error.
func (w *Worker) spoil(row uint16) {
	w.spoilt[row&mask] = true
	w.anySpoilt = true
}

// takeFatal turns the rows of a vec whose tag is Fatal into failures that are marked.
func (w *Worker) takeFatal(v *vec, rows []uint16) {
	if !v.mixed && v.tag != Fatal {
		return
	}
	v.mix()
	for _, row := range rows {
		if v.tags[row&mask] == Fatal {
			v.tags[row&mask] = failed
			w.spoil(row)
		}
	}
}

func (w *Worker) forgetSpoilt() {
	if w.anySpoilt {
		clear(w.spoilt[:])
		w.anySpoilt = false
	}
}

// A spoiler is an error for all rows.
type spoiler struct{ base }

func (n *spoiler) eval(w *Worker, rows []uint16) *vec {
	for _, row := range rows {
		w.spoil(row)
	}
	return w.local(n).out.reset()
}

// fromCell plans a constant answer, which may be an error.
func (p *Plan) fromCell(cell accum.Cell) Node {
	if cell.Tag == Fatal {
		return &spoiler{p.newBase()}
	}
	return p.constant(p.pool.Point(cell))
}

// Evaluate returns a node's values for one or more rows. Those that have none have the tag Failed or Fatal.
func (w *Worker) Evaluate(n Node, rows []uint16) accum.Values {
	values := w.local(n).dense.of(w.eval(n, rows), rows)
	if !w.anySpoilt {
		return values
	}
	tags := make([]uint32, len(rows))
	for i, row := range rows {
		tags[i] = values.At(i).Tag
		if w.spoilt[row&mask] {
			tags[i] = Fatal
		}
	}
	values.Tags = tags
	w.forgetSpoilt()
	return values
}

// Sift is Select for a client that goes on after a failure: it calls lost for each row on which a test fails or meets an error.
func (w *Worker) Sift(tests []Node, rows []uint16, room *Selection, lost func(row uint16, fatal bool)) []uint16 {
	for _, test := range tests {
		v := w.eval(test, rows)
		if !w.anySpoilt && allHold(v, rows) {
			rows = passing(v, rows, room)
			continue
		}
		kept := room[:0]
		for _, row := range rows {
			if w.spoilt[row&mask] || v.tagAt(row) == failed {
				lost(row, w.spoilt[row&mask])
			} else if v.bits[row&mask] != 0 {
				kept = append(kept, row)
			}
		}
		rows = kept
		w.forgetSpoilt()
	}
	return rows
}
