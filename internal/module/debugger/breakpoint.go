package debugger

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// A Breakpoint is a place to stop at, and what to do there. Without a line, it acts once:
// at the next evaluation, or at the next call of its module.
type Breakpoint struct {
	File    string // "" for the source that was picked, or else the present one
	Line    int
	Module  *eval.Module
	After   int64 // how many hits to pass over
	Options Options
	Traces  []string // the kinds of tracing while the evaluation lasts

	If, Do, Return point.Point // the zero Point where not given

	number int
	hits   int64
}

// Options is a set of the words that a breakpoint takes.
type Options uint16

const (
	autoStep Options = 1 << iota
	mustBreak
	showContext
	goOn
	evaluations
	fail
	location
	once
	showPoint
	results
	silent
	skip
	stack
	showTime
)

// OptionWords lists the words, in the order of their bits.
func OptionWords() []string {
	return []string{"AutoStep", "Break", "Context", "Continue", "Evaluations", "Fail", "Location", "Once", "Point", "Results",
		"Silent", "Skip", "Stack", "Time"}
}

// Add adds one of OptionWords, in its own spelling.
func (o *Options) Add(word string) {
	if i := slices.Index(OptionWords(), word); i >= 0 {
		*o |= 1 << i
	}
}

// Add sets a breakpoint, and returns its number.
func (d *Debugger) Add(b *Breakpoint) (int, error) {
	if b.Line > 0 && b.File == "" {
		if b.File = d.presentSource(); b.File == "" {
			return 0, eval.Failf("no file has been read, so there is no line %d; name one first with Debug Source", b.Line)
		}
	}
	if b.Line == 0 {
		b.Options |= once
	} else {
		d.checkLine(b)
	}
	d.numbered++
	b.number = d.numbered
	d.breakpoints = append(d.breakpoints, b)
	d.rewatch()
	return b.number, nil
}

// checkLine warns of a breakpoint that the run cannot reach. A source that cannot be read again is taken on trust.
func (d *Debugger) checkLine(b *Breakpoint) {
	path, err := d.c.Guard.Find(b.File)
	if err != nil {
		return
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return
	}
	lines := slices.Collect(strings.Lines(string(text)))
	if b.Line > len(lines) {
		d.c.Warn("%s ends at line %d, so the run will not stop at line %d", b.File, len(lines), b.Line)
	} else if line := lines[b.Line-1]; strings.TrimSpace(line) == "" || strings.HasPrefix(line, "! ") {
		d.c.Warn("line %d of %s is empty or a comment, so the run will not stop there", b.Line, b.File)
	}
}

// Delete removes a breakpoint, and returns how many are left.
func (d *Debugger) Delete(number int) (left int, err error) {
	i := slices.IndexFunc(d.breakpoints, func(b *Breakpoint) bool { return b.number == number })
	if i < 0 {
		return 0, eval.Failf("there is no breakpoint %d; Debug Break lists them", number)
	}
	d.breakpoints = slices.Delete(d.breakpoints, i, i+1)
	d.rewatch()
	return len(d.breakpoints), nil
}

func (b *Breakpoint) isAt(c *eval.Ctx, f *frame, newLine bool) bool {
	onLine := f.pos.Line != nil && f.pos.Line.Number == b.Line && sameFile(f.pos.Line.File, b.File)
	switch {
	case b.Module != nil:
		return f.expr != nil && f.expr.Op == point.OpCall && c.Modules.Find(f.expr.Module).Module == b.Module && (b.Line == 0 || onLine)
	case b.Line == 0:
		return f.expr != nil
	case b.needsEvaluation():
		return f.expr != nil && (newLine || f.whole) && onLine
	}
	return newLine && onLine
}

// needsEvaluation reports whether the breakpoint acts on an evaluation, so that it waits for a command's first.
func (b *Breakpoint) needsEvaluation() bool {
	return b.Return.Valid() || b.Traces != nil || b.Options&(results|skip|fail|autoStep) != 0
}

func (b *Breakpoint) stops() bool { return b.Options&mustBreak != 0 || b.Options&(goOn|autoStep) == 0 }

// hit does what a breakpoint asks at its place, short of stopping, and reports false if its conditions pass it over.
func (d *Debugger) hit(b *Breakpoint, f *frame) (bool, error) {
	c := d.c
	if b.If.Valid() {
		p, ok, err := c.Try(func() (point.Point, error) { return c.Body(b.If) })
		if truth, _ := p.Truth(); !ok || !truth {
			return false, err
		}
	}
	b.hits++
	if b.hits <= b.After {
		return false, nil
	}
	f.results = f.results || b.Options&results != 0
	f.follow = f.follow || b.Options&autoStep != 0
	if b.Options&once != 0 {
		_, _ = d.Delete(b.number) // it is in the list
	}
	d.showHit(b, f)
	if b.Do.Valid() {
		recorded := c.Recorded
		if _, err := c.Body(b.Do); eval.Failed(err) {
			c.Warn("the Do of breakpoint %d fails: %v", b.number, err)
		} else if err != nil {
			return false, err
		}
		c.Recorded = recorded
	}
	if b.Traces != nil {
		f.restore = append(f.restore, c.SaveTraces())
		return true, setTraces(c, b.Traces)
	}
	return true, nil
}

// outcome is what stands in for the evaluation; the zero Point and nil let it go ahead.
func (b *Breakpoint) outcome(c *eval.Ctx) (point.Point, error) {
	switch {
	case b.Options&fail != 0:
		return point.Point{}, eval.Failf("breakpoint %d makes this fail", b.number)
	case b.Return.Valid():
		return c.Body(b.Return)
	case b.Options&skip != 0:
		return c.None, nil
	}
	return point.Point{}, nil
}

// String shows the breakpoint's number, place and options.
func (b *Breakpoint) String() string {
	parts := []string{fmt.Sprintf("breakpoint %d:", b.number)}
	if b.Line > 0 {
		parts = append(parts, fmt.Sprintf("%s:%d", b.File, b.Line))
	}
	if b.Module != nil {
		parts = append(parts, "Module", b.Module.Name)
	} else if b.Line == 0 {
		parts = append(parts, "the next evaluation")
	}
	for i, p := range []point.Point{b.If, b.Do, b.Return} {
		if p.Valid() {
			parts = append(parts, []string{"If", "Do", "Return"}[i], p.Brief())
		}
	}
	if b.After > 0 {
		parts = append(parts, fmt.Sprint("After ", b.After))
	}
	for i, word := range OptionWords() {
		if b.Options&(1<<i) != 0 {
			parts = append(parts, word)
		}
	}
	if b.Traces != nil {
		parts = append(parts, "Trace", strings.Join(b.Traces, ","))
	}
	if b.hits > 0 {
		parts = append(parts, fmt.Sprintf("(hits: %d)", b.hits))
	}
	return strings.Join(parts, " ")
}

// FindModule returns the module with that name, for a breakpoint.
func FindModule(c *eval.Ctx, name string) (*eval.Module, error) {
	spelling, err := c.ModuleSpelling(name)
	if err != nil {
		return nil, err
	}
	return c.Modules.Find(spelling).Module, nil
}

// AddSource is told of each file that the run reads as a program.
func (d *Debugger) AddSource(name string) {
	if !slices.Contains(d.sources, name) {
		d.sources = append(d.sources, name)
	}
}

// SourceNumber is a file's number in the list of sources, or 0.
func (d *Debugger) SourceNumber(name string) int { return slices.Index(d.sources, name) + 1 }

// PickSource chooses the file that later breakpoints are in, and returns its name. It takes a number in
// the list of sources, or the name of a file, which need not have been read yet.
func (d *Debugger) PickSource(name string) (string, error) {
	for i, known := range d.sources {
		if name == fmt.Sprint(i+1) || sameFile(known, name) {
			d.source = known
			return known, nil
		}
	}
	file := sandbox.WithExtension(name, ".v4")
	if _, err := d.c.Guard.Find(file); err != nil {
		return "", eval.Failf("there is no source file %s%s", name, cmp.Or(spell.Hint(file, d.sources), "; Debug Source lists them"))
	}
	d.AddSource(file)
	d.source = file
	return file, nil
}

// presentSource is the picked file, or else the one that is running, or else the last one read.
func (d *Debugger) presentSource() string {
	pos := d.c.Commands.Where()
	if d.at != nil {
		pos = d.at.pos
	}
	switch {
	case d.source != "" || len(d.sources) == 0:
		return d.source
	case pos.Line != nil && slices.Contains(d.sources, pos.Line.File):
		return pos.Line.File
	}
	return d.sources[len(d.sources)-1]
}

// sameFile reports whether name is the file, perhaps without its folders or its extension.
func sameFile(file, name string) bool {
	file, name = "/"+filepath.ToSlash(filepath.Clean(file)), "/"+strings.TrimPrefix(filepath.ToSlash(filepath.Clean(name)), "/")
	return strings.HasSuffix(file, name) || strings.HasSuffix(file, name+".v4")
}
