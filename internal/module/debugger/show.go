package debugger

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/cputime"
)

func (d *Debugger) printf(format string, args ...any) {
	fmt.Fprint(d.c.Streams.Writer(eval.Debug), eval.Conceal(fmt.Sprintf(format, args...)))
}

func (d *Debugger) cut(p point.Point) string { return p.Cut(d.c.MaxPointOut) }

func title(number int) string { return fmt.Sprintf("breakpoint %d, ", number) }

func (d *Debugger) showHit(b *Breakpoint, f *frame) {
	shown := b.Options
	if shown&silent == 0 {
		shown |= location | showPoint
	}
	d.showPlace(title(b.number), f, shown)
	if shown&stack != 0 {
		d.ShowStack()
	}
	if shown&showContext != 0 {
		d.showContextLine()
	}
	if shown&evaluations != 0 {
		d.printf("%d evaluations\n", d.c.Evaluations)
	}
	if shown&showTime != 0 {
		d.ShowTime()
	}
}

// showPlace shows what the options ask for of a frame: where it is with its source line, and what it evaluates.
func (d *Debugger) showPlace(title string, f *frame, shown Options) {
	var parts []string
	if shown&location != 0 && f.pos.Line != nil {
		parts = append(parts, f.pos.String())
	}
	if shown&showPoint != 0 && f.expr != nil {
		parts = append(parts, d.describe(f))
	}
	if len(parts) > 0 {
		d.printf("%s%s\n", title, strings.Join(parts, ": "))
	}
	if shown&location != 0 {
		d.printf("%s", eval.Excerpt(f.pos))
	}
}

// describe shows what a frame evaluates; an intersection has its points resolved once it has a winner.
func (d *Debugger) describe(f *frame) string {
	if f.binding != nil {
		return eval.Image(f.points)
	}
	return d.cut(d.c.MakeExpr(f.expr))
}

// mostFrames is how many of the innermost evaluations ShowStack lists.
const mostFrames = 50

// ShowStack lists the evaluations in progress, innermost first.
func (d *Debugger) ShowStack() {
	frames := d.stack()
	if len(frames) == 0 {
		d.printf("no evaluation is in progress\n")
	}
	for i, f := range frames[:min(len(frames), mostFrames)] {
		text := d.describe(f)
		if f.binding != nil {
			text += " uses " + eval.Placed(f.binding)
		}
		if pos := f.expr.Pos; pos.Line != nil {
			text = pos.String() + ": " + text
		}
		d.printf("%3d  %s\n", i+1, text)
	}
	if more := len(frames) - mostFrames; more > 0 {
		d.printf("     and %d more\n", more)
	}
}

// stack adds to the frames the intersections that began while the debugger was not watching.
func (d *Debugger) stack() (frames []*frame) {
	active, next := d.c.Active(), 0
	unseen := func(upTo int) {
		for ; next < min(upTo, len(active)); next++ {
			frames = append(frames, &frame{expr: active[next]})
		}
	}
	for _, f := range d.frames[1:] {
		unseen(f.active)
		frames = append(frames, f)
		if next < len(active) && active[next] == f.expr {
			next++
		}
	}
	unseen(len(active))
	slices.Reverse(frames)
	return frames
}

// showContextLine shows the current points on one line.
func (d *Debugger) showContextLine() {
	var parts []string
	for _, p := range d.c.Points() {
		parts = append(parts, d.cut(p))
	}
	if parts == nil {
		parts = []string{"nothing"}
	}
	d.printf("  the context has %s\n", strings.Join(parts, " "))
}

// ShowTime shows what the run has used so far.
func (d *Debugger) ShowTime() {
	d.printf("%.3f s elapsed, %.3f s of processor time, %d evaluations\n",
		time.Since(d.c.Started).Seconds(), cputime.Used().Seconds(), d.c.Evaluations)
}

// ShowBreakpoints lists the breakpoints.
func (d *Debugger) ShowBreakpoints() {
	if len(d.breakpoints) == 0 {
		d.printf("there are no breakpoints\n")
	}
	for _, b := range d.breakpoints {
		d.printf("%s\n", b)
	}
}

// ShowSources lists the source files, and marks the one that a new breakpoint would be in.
func (d *Debugger) ShowSources() {
	if len(d.sources) == 0 {
		d.printf("no file has been read\n")
	}
	for i, name := range d.sources {
		mark := " "
		if name == d.presentSource() {
			mark = "*"
		}
		d.printf("%s%2d  %s\n", mark, i+1, name)
	}
}
