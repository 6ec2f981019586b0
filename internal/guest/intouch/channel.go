package intouch

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/term"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/sys/interrupt"
)

// A channel is the terminal or a text file. It has in, out or both.
type channel struct {
	in     *bufio.Reader
	out    *bufio.Writer
	file   *os.File
	shown  io.WriteCloser // what the terminal's out writes to
	column int            // the bytes written since the last newline

	foreign    bool // a line has been read that is not UTF-8
	echo       bool // no terminal shows what is read
	unbuffered bool // each statement's output is shown at once
}

func isTerminal[T any](stream T) bool {
	f, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func (m *machine) openStandardChannels(o Options) {
	const small = 16 // bufio's least, for a stream that is not there
	writer := func(w io.Writer, size int) *bufio.Writer {
		if w == nil {
			return bufio.NewWriterSize(io.Discard, small)
		}
		return bufio.NewWriterSize(w, size)
	}
	m.terminal = &channel{in: bufio.NewReaderSize(strings.NewReader(""), small), out: writer(o.Stdout, 64<<10)}
	if o.Stdout != nil {
		// Strings stay bytes, so that a program finds each part of a line where its file has it. They become text when shown.
		m.terminal.shown = charset.NewWriter(o.Stdout)
		m.terminal.out.Reset(m.terminal.shown)
	}
	if o.Stdin != nil {
		m.terminal.in = bufio.NewReader(&interrupt.Reader{
			From: o.Stdin, Stopped: func() <-chan struct{} { return m.stopped }, Err: func() error { return errInterrupted },
		})
	}
	m.terminal.echo, m.terminal.unbuffered = !isTerminal(o.Stdin), isTerminal(o.Stdout)
	m.messages = &channel{out: writer(o.Stderr, 1<<10), unbuffered: true}
}

// write adds text to the output. An error is kept for done or flush to return.
func (c *channel) write(text string) {
	_, _ = c.out.WriteString(text)
	if i := strings.LastIndexByte(text, '\n'); i >= 0 {
		c.column = len(text) - i - 1
	} else {
		c.column += len(text)
	}
}

func (c *channel) flush() error {
	if c.out == nil {
		return nil
	}
	return c.out.Flush()
}

// finish writes all that the terminal still holds.
func (c *channel) finish() error {
	if err := c.flush(); err != nil || c.shown == nil {
		return err
	}
	return c.shown.Close()
}

// done ends a statement's output, and returns the error of any write so far.
func (c *channel) done() error {
	if c.unbuffered {
		return c.flush()
	}
	_, err := c.out.Write(nil)
	return err
}

// readLine returns the next line without its LF or CRLF, or io.EOF.
func (c *channel) readLine() (string, error) {
	var line []byte
	for {
		part, err := c.in.ReadSlice('\n')
		line = append(line, part...)
		switch {
		case len(line) > limits.Line+len("\r\n"):
			return "", errors.New("the line is longer than " + limits.LineSize)
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case err != nil && (len(line) == 0 || !errors.Is(err, io.EOF)):
			return "", err
		}
		return strings.TrimSuffix(strings.TrimSuffix(string(line), "\n"), "\r"), nil
	}
}

// readLine returns the channel's next line, and warns of the first in a file that is not UTF-8.
func (m *machine) readLine(c *channel) (string, error) {
	line, err := c.readLine()
	if c.file == nil {
		return strings.TrimPrefix(line, charset.Mark), err
	}
	if guess := charset.Check(line); guess != nil && !c.foreign {
		c.foreign = true
		m.warn("warning: %s: %v", filepath.Base(c.file.Name()), guess)
	}
	return line, err
}

// warn writes a line to standard error, after what the program has printed.
func (m *machine) warn(format string, args ...any) {
	_ = m.terminal.flush() // the next PRINT reports it
	m.messages.write(fmt.Sprintf(format+"\n", args...))
	_ = m.messages.flush()
}

// channel returns the open channel that number gives; a nil number is the terminal.
func (m *machine) channel(number expr, writing bool) (*channel, error) {
	if number == nil {
		return m.terminal, nil
	}
	n, err := number.integer()
	switch c := m.channels[n]; {
	case err != nil || n == 0:
		return m.terminal, err
	case c == nil:
		return nil, datum.Raise(datum.NotOpen, "no OPEN has given a file to channel %d", n)
	case writing && c.out == nil:
		return nil, datum.Raise(datum.AccessDenied, "channel %d is open for input; open it with ACCESS OUTPUT or APPEND", n)
	case !writing && c.in == nil:
		return nil, datum.Raise(datum.AccessDenied, "channel %d is open for output", n)
	default:
		return c, nil
	}
}

// An opening is the options of an OPEN statement.
type opening struct {
	name, datafile expr
	access         string
}

// opening reads the colon of an OPEN and the options after it.
func (p *parser) opening(options []string, accesses ...string) opening {
	p.expect(":")
	o := opening{access: "INPUT"}
	for more := true; more; more = p.accept(",") {
		switch p.expect(options...) {
		case "NAME":
			o.name = p.expr()
		case "DATAFILE":
			o.datafile = p.expr()
		case "ACCESS":
			o.access = p.expect(accesses...)
		}
	}
	if o.name == nil {
		fail(p.place.position, "OPEN needs a NAME")
	}
	return o
}

func (p *parser) open() {
	m := p.m
	var number expr
	opened := func(int64) error { return nil }
	switch p.expect("#", "FILE", "STRUCTURE", "TABLE") {
	case "#":
		number = p.expr()
	case "FILE":
		to := p.assignable()
		number, opened = m.freeChannel, func(n int64) error { return to.set(datum.Int(n)) }
	default:
		p.openTable()
		return
	}
	o := p.opening([]string{"NAME", "ACCESS"}, "INPUT", "OUTPUT", "APPEND")
	p.emit(func() error {
		n, err := number.integer()
		if err != nil {
			return err
		}
		name, err := o.name.text()
		if err != nil {
			return err
		}
		if err := m.openChannel(n, name, o.access); err != nil {
			return err
		}
		return opened(n)
	})
}

// freeChannel returns a channel that is not open, above those that programs usually pick.
func (m *machine) freeChannel() (datum.Value, error) {
	n := int64(100)
	for m.channels[n] != nil {
		n++
	}
	return datum.Int(n), nil
}

func (m *machine) openChannel(n int64, name, access string) error {
	if n < 1 {
		return datum.Raise(datum.IllegalArgument, "got channel %d, want 1 or more; 0 is the terminal", n)
	}
	if m.channels[n] != nil {
		if err := m.closeChannel(n); err != nil {
			return err
		}
	}
	m.flushChannels()
	flag := map[string]int{"INPUT": os.O_RDONLY, "OUTPUT": os.O_WRONLY | os.O_CREATE | os.O_TRUNC, "APPEND": os.O_WRONLY | os.O_CREATE | os.O_APPEND}[access]
	file, err := m.env.Guard.OpenFile(structure.HostPath(name), flag, 0o666)
	if err != nil {
		return m.env.FileError(err)
	}
	m.channels[n] = (&channel{file: file})
	if access == "INPUT" {
		m.channels[n].in = bufio.NewReaderSize(charset.NewReader(file, charset.Raw), 64<<10)
	} else {
		m.channels[n].out = bufio.NewWriterSize(file, 64<<10)
	}
	return nil
}

// flushChannels puts what has been printed in its files, as one may be about to be read.
func (m *machine) flushChannels() {
	for _, c := range m.channels {
		_ = c.flush() // its own next PRINT or CLOSE reports it
	}
}

func (m *machine) closeChannel(n int64) error {
	c := m.channels[n]
	switch {
	case n == 0:
		return nil
	case c == nil:
		return datum.Raise(datum.NotOpen, "channel %d is not open", n)
	}
	delete(m.channels, n)
	return m.env.FileError(cmp.Or(c.flush(), c.file.Close()))
}

// closeAll closes every file and structure, even if one fails.
func (m *machine) closeAll() error {
	var errs []error
	for _, n := range slices.Sorted(maps.Keys(m.channels)) {
		errs = append(errs, m.closeChannel(n))
	}
	for _, name := range slices.Sorted(maps.Keys(m.tables)) {
		errs = append(errs, m.closeTable(m.tables[name]))
	}
	return errors.Join(errs...)
}

func (p *parser) close() {
	m := p.m
	switch p.expect("#", "ALL", "STRUCTURE", "TABLE") {
	case "#":
		number := p.expr()
		p.emit(func() error {
			n, err := number.integer()
			if err != nil {
				return err
			}
			return m.closeChannel(n)
		})
	case "ALL":
		p.emit(m.closeAll)
	default:
		name := p.tableName()
		p.emit(name.with(func(*table) error { return m.closeTable(name) }))
	}
}

func (p *parser) kill() {
	m, name := p.m, p.expr()
	p.emit(func() error {
		spec, err := name.text()
		if err != nil {
			return err
		}
		path, err := m.env.Guard.Path(structure.HostPath(spec))
		if err != nil {
			return m.env.FileError(err)
		}
		if info, err := os.Lstat(path); err == nil && info.IsDir() {
			return m.env.FileError(&os.PathError{Op: "remove", Path: spec, Err: syscall.EISDIR})
		}
		return m.env.FileError(os.Remove(path))
	})
}
