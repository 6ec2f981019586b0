package tally

import (
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/v4lang/v4lang/internal/eval"
	"github.com/v4lang/v4lang/internal/point"
)

// A meter shows a progress bar once a Tally has run for a second. A nil meter shows nothing.
type meter struct {
	c           *eval.Ctx
	start       time.Time
	mu          sync.Mutex
	done, total int
	bar         *progressbar.ProgressBar
}

// newMeter returns nil unless errors go to a terminal.
func newMeter(c *eval.Ctx, source *point.List) *meter {
	if !c.Terminal {
		return nil
	}
	m := &meter{c: c, start: time.Now(), total: -1}
	if !source.IsLazy() {
		m.total, _ = source.Len()
	}
	return m
}

// Add counts rows. It is safe for concurrent use.
func (m *meter) Add(rows int) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.done += rows; m.bar == nil && time.Since(m.start) > time.Second {
		m.bar = progressbar.NewOptions(m.total, progressbar.OptionSetWriter(m.c.Streams.Writer(eval.Progress)),
			progressbar.OptionSetDescription("Tally"), progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	if m.bar != nil {
		_ = m.bar.Set(m.done) // a bar that cannot be drawn does no harm
	}
}

// Close removes the bar.
func (m *meter) Close() {
	if m != nil && m.bar != nil {
		_ = m.bar.Finish()
	}
}
