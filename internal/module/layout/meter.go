package layout

import (
	"io"
	"io/fs"
	"os"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/v4lang/v4lang/internal/lang/eval"
)

// Meter follows the reading of one or more files. It ends the reading if the run is interrupted,
// and after a second shows a progress bar, on a terminal only.
type Meter struct {
	runtime *eval.Runtime
	label   string
	total   int64
	read    atomic.Int64
	started time.Time
	bar     *progressbar.ProgressBar
}

// NewMeter returns a meter for so many bytes, or for an unknown number if total is 0.
func NewMeter(c *eval.Ctx, label string, total int64) *Meter {
	return &Meter{runtime: c.Runtime, label: label, total: total, started: time.Now()}
}

// Watch returns a reader that gives what r does, and counts it.
func (m *Meter) Watch(r io.Reader) io.Reader {
	if file, ok := r.(*os.File); ok {
		return meteredFile{meteredReader{m, r}, file}
	}
	return meteredReader{m, r}
}

// Show brings the bar up to date. Only the goroutine that evaluates may call it.
func (m *Meter) Show() {
	if !m.runtime.Terminal || time.Since(m.started) < time.Second {
		return
	}
	done, total := m.read.Load(), int64(-1)
	if m.total > 0 {
		done, total = min(done, m.total-1), m.total
	}
	if m.bar == nil {
		m.bar = progressbar.NewOptions64(total, progressbar.OptionSetWriter(m.runtime.Streams.Writer(eval.Progress)),
			progressbar.OptionSetDescription(m.label), progressbar.OptionShowBytes(done > 0), progressbar.OptionSetWidth(20),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	m.bar.Set64(done) //nolint:errcheck // a bar that cannot be drawn does not fail the load
}

// Hide takes the bar off the screen, until the next Show.
func (m *Meter) Hide() {
	if m.bar != nil {
		m.bar.Clear() //nolint:errcheck // as in Show
	}
}

func (m *Meter) count(n int, err error) (int, error) {
	m.read.Add(int64(n))
	if stop := m.runtime.Interrupted(); stop != nil {
		return n, stop
	}
	return n, err
}

type meteredReader struct {
	meter *Meter
	r     io.Reader
}

func (r meteredReader) Read(p []byte) (int, error) { return r.meter.count(r.r.Read(p)) }

// meteredFile can also be read out of order, as a workbook is.
type meteredFile struct {
	meteredReader
	file *os.File
}

func (f meteredFile) ReadAt(p []byte, offset int64) (int, error) {
	return f.meter.count(f.file.ReadAt(p, offset))
}

func (f meteredFile) Stat() (fs.FileInfo, error) { return f.file.Stat() }
