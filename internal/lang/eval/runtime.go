package eval

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/interrupt"
	"github.com/v4lang/v4lang/internal/sys/memory"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Config says how a run meets the world. Nil streams are empty or discard.
type Config struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	Guard          *sandbox.Guard
	Args           []string // the program's arguments
	Terminal       bool     // Stderr is a terminal, where progress bars may be drawn
}

// Runtime is what the whole of one run shares.
type Runtime struct {
	*point.Space
	Areas   *area.Set
	Guard   *sandbox.Guard
	Modules *Registry
	Args    []string
	Started time.Time

	Stdin        *bufio.Reader
	Stdout       *bufio.Writer // for the results of =; modules write to Streams
	Stderr       io.Writer     // flushes Stdout before it writes
	Terminal     bool
	Given        Config // with the standard streams unbuffered, for a child process to share
	Streams      Streams
	Commands     Commands
	ReadSettings syntax.ReadSettings

	// Interrupt ends the evaluation when it is done. Modules that wait or work long must watch it.
	Interrupt context.Context
	// Memory ends the evaluation, as Interrupt does, when the process has grown too large.
	Memory memory.Watch

	Errors      int   // counted so far; above 0, the run ends with status 1
	ExitStatus  int   // above 0, it is the run's status whatever Errors says
	FirstError  error // of those counted; whoever reads it may clear it
	Warnings    int
	LastWarning string
	OnWarning   func(pos point.Pos, message string) // if set, it is told of each
	UserOptions string
	PointMax    int64           // above 0, the most points that a Tally looks at
	MaxPointOut int             // the longest point shown in a trace
	Traces      map[string]bool // the kinds of tracing that are on, in lower case
	TimeStamps  bool            // trace lines start with the time

	LogEvery, ProgressEvery int64 // from Set Trace Log n and Progress n; 0 for the usual

	// DeclareAxis, if set, is asked for a dimension that the source names and nothing has declared. It may return nil.
	DeclareAxis func(name string) (*point.Dim, error)

	// Forgetful says that no result is remembered, neither of a binding nor of a Total. The variable V4_REMEMBER=no sets it.
	Forgetful bool

	settings  uint64 // counts the calls of Unsettle
	hasTotals bool   // a call that looks at records has been read

	Flats       Flats
	projections map[[2]*point.Dim]*Projection
	epoch       int32 // changes with whatever the shortcuts of operands rely on

	input interrupt.Reader // under Stdin, if that is a file
}

// InputAwaited reports whether an interrupted read of standard input is still under way. The next line then comes through Stdin.
func (r *Runtime) InputAwaited() bool { return r.input.Waiting() }

// Stream is one of the output streams of a run.
type Stream uint8

// The streams. Data goes at first to standard output, and the others to standard error.
const (
	Data Stream = iota
	Debug
	Error
	Progress
	Prompt
	Status
	Trace
	Warn
)

// Streams routes output. The report family supplies the one that knows the Output module's destinations.
type Streams interface {
	// Writer is where the stream goes now.
	Writer(s Stream) io.Writer
	// Redirect sends Data to a file, by its path, for Eval p >file. encoding is a word of Set Output.
	Redirect(path string, appending bool, encoding string) (restore func() error, err error)
	// Within makes a destination or stream the default of output modules, for Do(Out::id …).
	Within(id point.Point) (restore func(), err error)
	// Element writes the start tag of Do(XML::tag …) or Enum(XML::tag …); end writes its end tag.
	Element(tag point.Point) (end func() error, err error)
}

type plainStreams struct{ r *Runtime }

var errNoOutput = errors.New("this runtime has no output modules")

func (p plainStreams) Writer(s Stream) io.Writer {
	if s == Data {
		return p.r.Stdout
	}
	return p.r.Stderr
}

func (plainStreams) Redirect(string, bool, string) (func() error, error) { return nil, errNoOutput }
func (plainStreams) Within(point.Point) (func(), error)                  { return nil, errNoOutput }
func (plainStreams) Element(point.Point) (func() error, error)           { return nil, errNoOutput }

// Commands is what modules need from the command interpreter above them.
type Commands interface {
	// RunText runs commands, as EvalCmd does.
	RunText(text string) error
	// Where is the place of the command that is running.
	Where() point.Pos
}

type afterFlush struct {
	first *bufio.Writer
	w     io.Writer
}

func (a afterFlush) Write(b []byte) (int, error) {
	_ = a.first.Flush() // a bufio.Writer keeps its error for the last Flush, which reports it
	return a.w.Write(b)
}

// New makes a runtime with the given families of modules, and returns its context.
func New(config Config, families ...Family) *Ctx {
	r := &Runtime{
		Space: point.NewSpace(), Guard: config.Guard, Args: config.Args, Terminal: config.Terminal,
		Modules: newRegistry(), Started: time.Now(), Interrupt: context.Background(),
		Traces: map[string]bool{}, MaxPointOut: 200,
	}
	if r.Guard == nil {
		r.Guard = new(sandbox.Guard)
	}
	if config.Stdin == nil {
		config.Stdin = strings.NewReader("")
	}
	for _, w := range []*io.Writer{&config.Stdout, &config.Stderr} {
		if *w == nil {
			*w = io.Discard
		}
	}
	r.Given = config
	if f, mayWait := config.Stdin.(*os.File); mayWait {
		r.input = interrupt.Reader{From: f, Stopped: func() <-chan struct{} { return r.Interrupt.Done() }, Err: r.Interrupted}
		config.Stdin = &r.input
	}
	r.Stdin, r.Stdout = bufio.NewReader(config.Stdin), bufio.NewWriterSize(config.Stdout, 32<<10)
	r.Stderr, r.Streams = afterFlush{r.Stdout, config.Stderr}, plainStreams{r}
	r.Areas = area.NewSet(r.Space)
	r.Areas.Interrupted = r.Interrupted
	c := newCtx(r)
	for _, f := range families {
		for _, m := range f.Modules {
			if err := r.Modules.Add(m); err != nil {
				panic(err) // two built-in modules have one name
			}
		}
	}
	for _, f := range families {
		if f.Setup != nil {
			f.Setup(c)
		}
	}
	return c
}

// Warn reports a warning, with the place of the running command.
func (r *Runtime) Warn(format string, args ...any) {
	var pos point.Pos
	if r.Commands != nil {
		pos = r.Commands.Where()
	}
	r.warnAt(pos, fmt.Sprintf(format, args...))
}

func (r *Runtime) warnAt(pos point.Pos, message string) {
	r.Warnings++
	r.LastWarning = message
	if r.OnWarning != nil {
		r.OnWarning(pos, message)
	}
	where := ""
	if pos.Line != nil {
		where = pos.String() + ": "
	}
	fmt.Fprintf(r.Streams.Writer(Warn), "%swarning: %s\n", where, r.LastWarning)
}

// Count counts an error that has been shown in some other way than by Report.
func (r *Runtime) Count(err error) {
	r.Errors++
	if r.FirstError == nil {
		r.FirstError = err
	}
}

// Report shows an error on the Error stream and counts it, so that the run ends with status 1.
func (c *Ctx) Report(err error) {
	c.Count(err)
	if f, ok := errors.AsType[*Failure](err); ok {
		c.LastDump, c.DumpContext = f, c.Points()
	}
	fmt.Fprint(c.Streams.Writer(Error), Describe(err))
}
