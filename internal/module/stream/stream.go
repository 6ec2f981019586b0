// Package stream routes a run's output: it keeps the destinations that the Output
// module opens, and knows where each stream goes. [Of] returns the run's [Set],
// which is its [eval.Streams].
//
// A file that a program creates appears, whole, when it is closed. It appears
// sooner only if something needs it: the program reads it, starts a process, or
// sends it a stream of messages. A file that holds an unfinished report never does.
// One that an error leaves open is dropped, and the earlier file of its name stands.
//
//	stream.go       the set, ids, and the output quota
//	destination.go  a destination, and the reports on it
//	file.go         files and their encodings
//	markup.go       the tags of XML::
//	message.go      the messages of EchoE, EchoW and EchoA
package stream

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

var streamNames = [...]string{"Data", "Debug", "Error", "Progress", "Prompt", "Status", "Trace", "Warn"}

// Named returns the stream that a word names, in any case.
func Named(word string) (eval.Stream, bool) {
	i := slices.IndexFunc(streamNames[:], func(name string) bool { return strings.EqualFold(name, word) })
	return eval.Stream(i), i >= 0
}

// A Set holds the destinations and streams of one run.
type Set struct {
	// Quota, if HasQuota, is the most characters that the output modules may write: Secure(Echo::).
	Quota    int64
	HasQuota bool
	// XMLCase changes the names of the elements that XML:: writes; nil leaves them. See V4(XML::).
	XMLCase func(string) string
	// Formats holds the formats that SSDim has given to dimensions.
	Formats map[*point.Dim]report.Format
	// PlainEchoS makes EchoS act as EchoT: Set EchoS Text.
	PlainEchoS bool
	// ErrorFile is the path of a results file that receives errors, and ErrorURL
	// the link shown with them: Set Errors.
	ErrorFile, ErrorURL string

	c                     *eval.Ctx
	stdout, console, null *Destination
	open                  []*Destination
	streams               [len(streamNames)]*Destination // nil for where it went at first
	within                *Destination
	elements              int   // open, from Do(XML::)
	charged               int64 // characters that count against the quota
	messages              int   // how many of the run's errors are EchoE's
}

// Of returns the run's set.
func Of(c *eval.Ctx) *Set {
	if s, ok := c.Streams.(*Set); ok {
		return s
	}
	s := point.State[Set](c.Space)
	s.c, c.Streams = c, s
	s.stdout = &Destination{Name: "StdOut", id: "stdout", w: c.Stdout, set: s}
	s.console = &Destination{Name: "Console", id: "console", w: c.Stderr, set: s}
	s.null = &Destination{Name: "Null", id: "none", w: io.Discard, set: s}
	s.open = []*Destination{s.stdout, s.console, s.null}
	c.Guard.OnUse = s.reveal
	return s
}

// An ID is the key of a destination or of a report.
type ID string

// IDOf reads a word or an integer as an id.
func IDOf(p point.Point) (ID, error) {
	p = p.Open()
	switch {
	case p.IsName() || p.IsText():
		return ID(strings.ToLower(p.Bare())), nil
	case p.IsSingle() && p.Type().IsInteger():
		return ID(strconv.FormatInt(p.Int(), 10)), nil
	}
	return "", eval.Want(p, "a word or an integer as an id")
}

// Lookup returns the open destination with an id, or nil.
func (s *Set) Lookup(id ID) *Destination {
	for _, d := range s.open {
		if d.id == id && id != "" {
			return d
		}
	}
	return nil
}

// Find returns the destination that an Out:: tag, an id or a stream's name stands for.
func (s *Set) Find(arg point.Point) (*Destination, error) {
	p, err := s.c.Get(arg)
	if err != nil {
		return nil, err
	}
	id, err := IDOf(p)
	if err != nil {
		return nil, err
	}
	if d := s.Lookup(id); d != nil {
		return d, nil
	}
	if stream, ok := Named(string(id)); ok {
		return s.Destination(stream), nil
	}
	return nil, eval.Failf("no destination with the id %s is open; open one with Output(Create::file Id::%[1]s)", p)
}

// Buffer returns the text of the buffer that p names, and whether there is one.
func (s *Set) Buffer(p point.Point) (string, bool) {
	id, _ := IDOf(p)
	if d := s.Lookup(id); d != nil && d.buffer != nil {
		return d.buffer.String(), true
	}
	return "", false
}

// Destination is where a stream goes now. For Data, Do(Out::) comes first.
func (s *Set) Destination(stream eval.Stream) *Destination {
	switch {
	case stream == eval.Data && s.within != nil && !s.within.closed:
		return s.within
	case s.streams[stream] != nil && !s.streams[stream].closed:
		return s.streams[stream]
	case stream == eval.Data:
		return s.stdout
	}
	return s.console
}

// Writer implements eval.Streams.
func (s *Set) Writer(stream eval.Stream) io.Writer { return s.Destination(stream) }

// Send makes a stream go to d.
func (s *Set) Send(stream eval.Stream, d *Destination) error {
	s.streams[stream] = d
	if stream == eval.Data || d.file == nil {
		return nil
	}
	d.file.log = true // people watch such a file as it grows
	return d.reveal()
}

// Within implements eval.Streams.
func (s *Set) Within(id point.Point) (restore func(), err error) {
	d, err := s.Find(id)
	if err != nil {
		return nil, err
	}
	outer := s.within
	s.within = d
	return func() { s.within = outer }, nil
}

// Redirect implements eval.Streams.
func (s *Set) Redirect(path string, appending bool, encoding string) (restore func() error, err error) {
	d, err := s.OpenFile("", path, path, appending, encoding)
	if err != nil {
		return nil, err
	}
	outer := s.streams[eval.Data]
	s.streams[eval.Data] = d
	return func() error {
		if s.streams[eval.Data] == d {
			s.streams[eval.Data] = outer
		}
		return d.end()
	}, nil
}

// CutShort says that the command which redirected its output to path has failed. The run's count
// of errors does not show that, if the program catches the failure.
func (s *Set) CutShort(path string) {
	for _, d := range s.open {
		if d.id == "" && d.Name == path {
			d.cutShort = true
		}
	}
}

// Charge counts text that an output module is about to write, and fails if the run is already past its quota.
func (s *Set) Charge(text []byte) error {
	if s.HasQuota && s.charged > s.Quota {
		return eval.Failf("the run's output is past the %d characters that Secure(Echo::) allows", s.Quota)
	}
	s.charged += int64(utf8.RuneCount(text))
	return nil
}

// Flush brings standard output and the open files up to date, for another process to see.
func (s *Set) Flush() error {
	errs := []error{s.c.Stdout.Flush()}
	for _, d := range s.open {
		errs = append(errs, d.reveal())
	}
	return errors.Join(errs...)
}

// failures counts the run's errors, but not EchoE's, which a program sends on purpose.
func (s *Set) failures() int { return s.c.Errors - s.messages }

// Close completes the reports and closes the files that the program has left open.
func (s *Set) Close() error {
	var errs []error
	for _, d := range slices.Clone(s.open) {
		d.bind = nil // nothing is left to read a binding
		errs = append(errs, d.end())
	}
	return errors.Join(errs...)
}
