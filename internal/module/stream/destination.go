package stream

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Destination is a file, a buffer, a bound text or one of the process's own streams.
type Destination struct {
	Name         string
	Chars, Lines int64 // written since it was opened

	set      *Set
	id       ID
	w        io.Writer
	file     *file
	buffer   *bytes.Buffer
	bind     func() error // makes the binding of Output(Binding::)
	reports  []openReport
	failures int  // the run's, when it was opened
	workbook bool // it takes nothing but its workbook
	cutShort bool // the command that was writing it has failed
	closed   bool
}

type openReport struct {
	*report.Report
	failures int // the run's, when it started
}

func (s *Set) add(d *Destination) *Destination {
	d.set, d.failures = s, s.failures()
	s.open = append(s.open, d)
	return d
}

// OpenBuffer opens a buffer in memory. The id must not be in use.
func (s *Set) OpenBuffer(id ID) *Destination {
	b := new(bytes.Buffer)
	return s.add(&Destination{Name: "Buffer", id: id, w: b, buffer: b})
}

// OpenBinding opens a destination whose text is bound to left when it closes.
func (s *Set) OpenBinding(id ID, left *point.Expr) *Destination {
	b := new(bytes.Buffer)
	return s.add(&Destination{Name: "BigText", id: id, w: b, bind: func() error {
		return s.c.Bind(left, s.c.StrBigText.Text(b.String()), eval.BindOptions{})
	}})
}

// Write writes text that does not count against the quota.
func (d *Destination) Write(text []byte) (int, error) {
	if d.workbook && len(text) > 0 {
		return 0, fmt.Errorf("%s holds a workbook, which other output would damage; use Out:: to send this elsewhere", d.Name)
	}
	return d.write(text)
}

func (d *Destination) write(text []byte) (int, error) {
	if d.closed {
		return 0, fmt.Errorf("%s has been closed", d.Name)
	}
	d.Chars += int64(utf8.RuneCount(text))
	d.Lines += int64(bytes.Count(text, []byte{'\n'}))
	return d.w.Write(text)
}

// Emit writes the text of an output module, which counts against the quota.
func (d *Destination) Emit(text []byte) error {
	err := d.set.Charge(text)
	if err == nil {
		_, err = d.Write(text)
	}
	return err
}

// Take removes from a buffer as many whole lines as fit in n characters.
func (d *Destination) Take(n int64) (string, error) {
	if d.buffer == nil {
		return "", fmt.Errorf("%s is no buffer; open one with Output(Buffer? Id::id)", d.Name)
	}
	size := 0
	for line := range bytes.Lines(d.buffer.Bytes()) {
		n -= int64(utf8.RuneCount(line))
		if n < 0 || line[len(line)-1] != '\n' {
			break
		}
		size += len(line)
	}
	return string(d.buffer.Next(size)), nil
}

// IsFile reports whether the destination is a file.
func (d *Destination) IsFile() bool { return d.file != nil }

type reportWriter struct {
	*Destination
	report *report.Report
}

func (w reportWriter) Write(text []byte) (int, error) {
	if err := w.set.Charge(text); err != nil {
		return 0, err
	}
	if w.report.Type == report.XLSX {
		return w.write(text)
	}
	return w.Destination.Write(text)
}

// Attach makes d the place where r is written. r's type must be settled.
func (d *Destination) Attach(r *report.Report) error {
	if r.Type == report.XLSX && d.file != nil {
		if d.workbook || d.Chars > 0 || !d.file.bare {
			return fmt.Errorf("a workbook needs a file to itself, from Output(Create::) with no Encode::, and %s is not one; use Sheet:: for several tables", d.Name)
		}
		d.workbook = true
	}
	r.Out, d.reports = reportWriter{d, r}, append(d.reports, openReport{r, d.set.failures()})
	return nil
}

// Detach takes r, which has written nothing, off d.
func (d *Destination) Detach(r *report.Report) {
	d.workbook = d.workbook && r.Type != report.XLSX
	d.reports = slices.DeleteFunc(d.reports, func(o openReport) bool { return o.Report == r })
}

// Complete closes a report that is on d. If that fails, d's file does not appear.
func (d *Destination) Complete(r *report.Report) error {
	err := r.Close()
	if err != nil && d.file != nil {
		d.file.spoiled = true
	}
	d.reports = slices.DeleteFunc(d.reports, func(o openReport) bool { return o.Report == r })
	return err
}

// end closes a destination that the program has not. After an error, what was
// being written is unfinished, and must not look like a whole file or report.
func (d *Destination) end() error {
	failures := d.set.failures()
	stopped := d.cutShort || d.set.c.Interrupt.Err() != nil
	lost := stopped || failures > d.failures
	for _, r := range slices.Clone(d.reports) {
		if r.Message != nil {
			lost = false // the report is the program's own word of an error
		} else if stopped || failures > r.failures {
			r.Abort()
			d.Detach(r.Report)
			if r.Type.Spooled() && !d.file.canBeDropped() {
				fmt.Fprintf(d.set.c.Stderr, "warning: the %s report is unfinished after the error, so it is not written\n", r.Type)
			}
		}
	}
	switch {
	case !lost || d.closed || d.file == nil:
	case d.file.canBeDropped():
		d.file.spoiled = true
		fmt.Fprintf(d.set.c.Stderr, "warning: %s is unfinished after the error, so it is not written\n", d.Name)
	case d.file.early && !d.file.log:
		fmt.Fprintf(d.set.c.Stderr, "warning: %s is unfinished after the error\n", d.Name)
	}
	return d.Close()
}

// Close closes the destination, and sends its streams back to where they went at
// first. The three that are always there stay open.
func (d *Destination) Close() error {
	var err error
	for _, r := range slices.Clone(d.reports) {
		if r.Type.Spooled() {
			err = cmp.Or(err, d.Complete(r.Report))
		}
		r.Abort()
	}
	d.reports = nil
	if d.closed || d.Permanent() {
		return err
	}
	d.closed = true
	d.set.open = slices.DeleteFunc(d.set.open, func(o *Destination) bool { return o == d })
	if d.file != nil {
		err = cmp.Or(err, d.file.close())
	}
	if d.bind != nil && err == nil {
		return d.bind()
	}
	return err
}

// Permanent reports whether d is StdOut, Console or None.
func (d *Destination) Permanent() bool {
	return d == d.set.stdout || d == d.set.console || d == d.set.null
}
