package sweep

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Meter shows a progress bar once a sweep has run for a second, or the lines of Set Trace Progress.
// A nil Meter shows nothing.
type Meter struct {
	title       string
	c           *eval.Ctx
	start       time.Time
	step        int // the rows between two lines of the trace; 0 for the bar
	mu          sync.Mutex
	done, total int
	bar         *progressbar.ProgressBar
	unwritten   int  // the bytes that waited for standard output at the start
	hidden      bool // the rows print on the terminal, where a bar would be in their way
}

// NewMeter returns nil unless progress is traced, or errors go to a terminal on which no trace or debugger is at work.
func NewMeter(c *eval.Ctx, title string, source *point.List) *Meter {
	if title == "" || (!c.Terminal || c.Watched()) && c.ProgressStep() == 0 {
		return nil
	}
	m := &Meter{c: c, title: title, start: time.Now(), step: int(c.ProgressStep()), total: -1, unwritten: c.Stdout.Buffered()}
	if !source.IsLazy() {
		m.total, _ = source.Len()
	}
	return m
}

// Add counts rows. It is safe for concurrent use.
func (m *Meter) Add(rows int) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done += rows
	switch {
	case m.step == 0:
		m.draw()
	case m.done/m.step > (m.done-rows)/m.step:
		m.c.Tracef("progress: %d rows of a %s in %.1f s", m.done, m.title, time.Since(m.start).Seconds())
	}
}

func (m *Meter) draw() {
	if waiting := m.c.Stdout.Buffered(); waiting > m.unwritten && !m.hidden {
		out, isFile := m.c.Given.Stdout.(*os.File)
		m.hidden = isFile && term.IsTerminal(int(out.Fd()))
	}
	m.unwritten = m.c.Stdout.Buffered()
	if m.hidden || m.bar == nil && time.Since(m.start) < time.Second {
		return
	}
	if m.bar == nil {
		m.bar = progressbar.NewOptions(m.total, progressbar.OptionSetWriter(m.c.Streams.Writer(eval.Progress)),
			progressbar.OptionSetDescription(m.title), progressbar.OptionSetWidth(20), progressbar.OptionShowCount(),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	_ = m.bar.Set(m.done) // a bar that cannot be drawn does no harm
}

// Close removes the bar.
func (m *Meter) Close() {
	if m != nil && m.bar != nil {
		_ = m.bar.Clear() // as in draw
	}
}
