package command

import (
	"errors"
	"fmt"
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// maxCallers is how many enclosing macros, loops and files an error names.
const maxCallers = 8

// report shows and counts the error of the running command, and tells what led to that command.
func (in *Interp) report(err error) {
	f := eval.AsFailure(eval.At(in.where, err))
	if inner, ok := errors.AsType[*eval.Failure](f.Unwrap()); ok && f.Notes == nil && f.Chain == nil {
		f.Notes, f.Chain = inner.Notes, inner.Chain // it failed while the source was being read
	}
	if f.Expr != nil && f.Module != "" && !f.Own && slices.ContainsFunc(f.Expr.Args, isCommaList) {
		f.Notes = append(f.Notes, "a comma joins values into one point; arguments are separated by blanks")
	}
	in.Report(f)
	w, shown := in.Streams.Writer(eval.Error), 0
	if f.Pos.Line != nil && f.Pos.Line.File == textName && in.where.Line != nil {
		fmt.Fprintf(w, "  in text that the command at %s evaluates\n", in.where)
	}
	for src := in.src; src != nil && shown < maxCallers; src = src.parent {
		if src.title != "" && src.caller.Line != nil {
			fmt.Fprintf(w, "  in %s, from %s\n", src.title, src.caller)
			shown++
		}
	}
}

// isCommaList reports whether p looks like arguments with commas between them, as in Plus(1, 2).
func isCommaList(p point.Point) bool {
	d := p.Dim()
	return len(p.Spans()) > 1 && (d == d.Space.Int || d == d.Space.Num) &&
		!slices.ContainsFunc(p.Spans(), func(s point.Span) bool { return s.IsRange })
}
