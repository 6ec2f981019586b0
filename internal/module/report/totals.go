package report

import (
	"github.com/v4lang/v4lang/internal/eval"
	"github.com/v4lang/v4lang/internal/point"
)

type totals struct{ adding bool }

func totalsOf(*eval.Ctx) totals           { return totals{} }
func (totals) add(int, point.Point) error { return nil }

func echoRecord(*eval.Ctx, any, point.Point, []point.Point) error {
	return eval.Failf("there is no such table")
}
