package v4

import (
	"context"
	"errors"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model/show"
)

// A Table is the result of a Show, with the headings and rows that To CSV would write. A blank cell is none.
type Table struct {
	Headings []string
	Rows     [][]Value
}

// Show computes a table. The request is what follows the word Show in source, such as "Revenue By Region Top 10", without a destination.
// It is read as after Set Strict. The points, which may be nil, select records as those of Where do.
// There are total rows only if the request says Totals.
func (r *Runtime) Show(ctx context.Context, request string, points Points) (*Table, error) {
	var table *Table
	err := r.call(ctx, func() error {
		c := r.in.Ctx
		parsed, err := r.readShow(request)
		if err != nil {
			return err
		}
		defer c.Pop(c.Push())
		if err := points.enter(c); err != nil {
			return err
		}
		result, err := show.Compute(c, parsed, parsed.Totals)
		if err != nil {
			return err
		}
		table, err = tableOf(c, result)
		return err
	})
	if err != nil {
		return nil, err
	}
	return table, nil
}

func (r *Runtime) readShow(text string) (*show.Request, error) {
	parser := r.in.Parser(syntax.NewScanner("(request)", 1, syntax.TextLines(text)))
	settings := *parser.ReadSettings
	settings.Strict = true
	parser.ReadSettings = &settings
	parser.More()
	request := r.in.ReadShow(parser)
	if parser.More() != 0 {
		parser.Want("the end of the request")
	}
	if err := parser.Err(); err != nil {
		return nil, err
	}
	if o := request.Output; o.To.Valid() || o.ToCSV || o.As != "" || o.Table != "" || o.Chart != "" || o.Title.Valid() {
		return nil, errors.New("the rows go to the caller, so leave out To, As, Table, Chart and Title, or give the command to Run")
	}
	return request, nil
}

func tableOf(c *eval.Ctx, result *show.Table) (*Table, error) {
	table := &Table{Headings: result.Headings(), Rows: make([][]Value, len(result.Rows))}
	for r := range result.Rows {
		if err := c.Step(r); err != nil {
			return nil, err
		}
		table.Rows[r] = make([]Value, len(table.Headings))
		for i := range table.Headings {
			var err error
			if table.Rows[r][i], err = valueOf(c, result.At(&result.Rows[r], i)); err != nil {
				return nil, err
			}
		}
	}
	return table, nil
}
