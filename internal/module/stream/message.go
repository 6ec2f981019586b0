package stream

import (
	"cmp"
	"errors"
	"io"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// Announce writes a message of EchoE, EchoW or EchoA to its stream, counts it, and forwards it.
func (s *Set) Announce(m report.Message) error {
	stream := eval.Status
	switch m.Severity {
	case "error":
		stream = eval.Error
		s.c.Count(errors.New(m.Text))
		s.messages++
	case "warn":
		stream = eval.Warn
		s.c.Warnings++
		s.c.LastWarning = m.Text
	}
	_, err := io.WriteString(s.Writer(stream), m.Text+"\n")
	return cmp.Or(err, s.Forward(m))
}

// Forward passes a message on to whoever reads the run's report: through the Data
// stream if that is redirected, and for an error through the file of Set Errors Output.
func (s *Set) Forward(m report.Message) error {
	e := report.NewEncoder(0)
	if m.Severity == "error" {
		m.URL = cmp.Or(m.URL, s.ErrorURL)
		if s.ErrorFile != "" {
			e.Message(m)
			if err := atomicfile.Write(s.ErrorFile, e.Flush); err != nil {
				return err
			}
		}
	}
	d := s.streams[eval.Data]
	if d == nil || d.closed || d == s.stdout {
		return nil
	}
	for _, r := range d.reports {
		if r.Type.Spooled() {
			r.Message = cmp.Or(r.Message, &m) // the lines themselves would damage a page or a workbook
			return nil
		}
	}
	if d.workbook {
		return nil
	}
	e.Message(m)
	return e.Flush(d)
}
