// Package explain tells why an intersection has its value, and how a Tally would run.
//
//	explain.go     the Explain command's two forms, and what they print
//	candidate.go   the bindings that could answer, and why each lost
package explain

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Write explains an intersection or a call of Tally. An intersection that fails is explained, and is no error.
func Write(w io.Writer, c *eval.Ctx, p point.Point) (err error) {
	var text strings.Builder
	switch e := p.Unquote().Expr(); {
	case e != nil && e.Op == point.OpIsct:
		err = intersection(&text, c, e)
	case e != nil && e.Op == point.OpCall && e.Module == "Tally":
		err = plan(&text, c, e)
	case e != nil && model.IsCall(c, e, "Total"):
		err = model.Of(c).Explain(&text, e)
	default:
		err = eval.Failf("got %s, want an intersection or a call of Tally or Total to explain; to follow any other evaluation, use Why or Set Trace Log", p)
	}
	if err == nil {
		_, err = io.WriteString(w, eval.Conceal(text.String()))
	}
	return err
}

func plan(w io.Writer, c *eval.Ctx, e *point.Expr) error {
	var args []point.Point
	for _, written := range e.Args {
		p, err := c.Arg(written)
		values := []point.Point{p}
		if err == nil && written.IsOp(point.OpForce) && p.IsList() {
			values, err = p.List().Points()
		}
		if err != nil {
			return err
		}
		args = append(args, values...)
	}
	if err := c.Modules.Find(e.Module).Check(args); err != nil {
		return err
	}
	request, err := tally.Parse(c, args)
	if err != nil {
		return err
	}
	return request.Explain(w)
}

// The most bindings that do not fit to be listed beside a winner, and as the nearest misses of a failure.
const (
	mostMisfits = 100
	mostMisses  = 10
)

func intersection(w io.Writer, c *eval.Ctx, e *point.Expr) error {
	var field *contest
	err := c.Matching(e, func(points []point.Point, required []int32) error {
		field = newContest(c, points, required)
		return nil
	})
	if err != nil {
		return unresolved(w, c, e, err)
	}
	asked, fallback := resolved(c, e, field)
	if field.tied != nil {
		fmt.Fprintf(w, "%s is an error, as bindings with different results tie\n", field.question())
		writeCandidates(w, field.candidates, field.matches)
		return nil
	}
	value, err := c.Eval(c.MakeExpr(asked))
	if err != nil && !eval.Failed(err) {
		return err
	}
	if err != nil {
		fmt.Fprintf(w, "%s fails\n", field.question())
	} else {
		fmt.Fprintf(w, "%s = %s\n", field.question(), value.Cut(c.MaxPointOut))
	}
	if len(field.context) > 0 {
		fmt.Fprintf(w, "The context adds %s.\n", strings.Trim(eval.Image(field.context), "[]"))
	}
	if field.winner == nil {
		writeMisses(w, field, e, fallback.Value.Valid(), err)
		return nil
	}
	writeCandidates(w, field.candidates, field.matches+mostMisfits)
	if field.winner.Value.Expr() != nil {
		fmt.Fprintf(w, "The winner's value is %s\n", field.winner.Value.Cut(c.MaxPointOut))
	}
	if err != nil {
		fmt.Fprintf(w, "That fails, and the next best binding is not tried:\n%s", eval.Describe(err))
	} else if fallback.Value.Valid() {
		fmt.Fprintln(w, "That fails, so the result is the fallback's.")
	}
	return nil
}

// unresolved explains an intersection that fails before any binding is looked at.
func unresolved(w io.Writer, c *eval.Ctx, e *point.Expr, cause error) error {
	if !eval.Failed(cause) {
		return cause
	}
	outcome := "fails"
	if e.Fallback.Valid() {
		value, ok, err := c.TryEval(e.Fallback)
		if err != nil {
			return err
		} else if ok {
			outcome = "= " + value.Cut(c.MaxPointOut)
		}
	}
	fmt.Fprintf(w, "%s %s\nIts points cannot be resolved, so no binding is looked at:\n%s",
		c.MakeExpr(e).Brief(), outcome, eval.Describe(eval.At(e.Pos, cause)))
	return nil
}

// resolved returns e with the points that were found for it, so that they are not evaluated twice.
// The symbol gets a value if the fallback gives the result.
func resolved(c *eval.Ctx, e *point.Expr, field *contest) (*point.Expr, *point.Symbol) {
	asked, fallback := e.Copy(), &point.Symbol{Name: "fallback"}
	asked.Args, asked.Bar = nil, len(field.points)-len(field.required)
	for _, p := range field.points {
		if p.IsLive() || p.Kind() == point.Quoted {
			p = point.Quote(p)
		}
		asked.Args = append(asked.Args, p)
	}
	if e.Fallback.Valid() {
		asked.Fallback = c.MakeExpr(&point.Expr{Op: point.OpAssign, Symbol: fallback, Args: []point.Point{e.Fallback}, Pos: e.Pos})
	}
	return asked, fallback
}

func writeMisses(w io.Writer, field *contest, e *point.Expr, fellBack bool, failure error) {
	switch {
	case fellBack:
		fmt.Fprintln(w, "No binding matches, so the result is the fallback's.")
	case failure == nil && e.Optional:
		fmt.Fprintln(w, "No binding matches, which the ! allows.")
	case failure == nil:
		fmt.Fprintln(w, "No binding matches, so the result is that of the handler [UV4:IsctFail].")
	default:
		fmt.Fprintln(w, "No binding matches.")
	}
	if len(field.candidates) > 0 {
		fmt.Fprintln(w, "The nearest misses:")
		writeCandidates(w, field.candidates, mostMisses)
	} else if field.unknown != "" {
		fmt.Fprintln(w, field.unknown)
	}
}

func writeCandidates(w io.Writer, candidates []candidate, most int) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, k := range candidates[:min(most, len(candidates))] {
		fmt.Fprintf(table, "  %s\t%s\tweight %d\t%s\n", eval.Image(k.Points), k.Place(), k.Weight, k.verdict())
	}
	table.Flush()
	if more := len(candidates) - most; more > 0 {
		fmt.Fprintf(w, "  and %d more that do not fit\n", more)
	}
}
