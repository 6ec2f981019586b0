package output

import (
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// An echoTag is what a tag of Echo stands for. Were it a function, every call would put its line on the heap.
type echoTag uint8

const (
	echoOut echoTag = iota
	echoElement
	echoJSON
	echoFile
	echoScript
	echoBuffer
	echoTable
	echoBareTable
)

// copies reports whether the tag writes text that brings its own line ends.
func (t echoTag) copies() bool { return t == echoFile || t == echoScript || t == echoBuffer }

var echoPParams = []eval.Param{
	eval.InOrder("point…", "what to write"),
	eval.Case("Out::id", echoOut, "sends the rest to a destination or stream"),
	eval.Case("XML::element", echoElement, "opens an element that the call closes"),
	eval.Case("JSON::name", echoJSON, "makes the rest a named JSON string"),
	eval.Case("Include::file", echoFile, "copies a file"),
	eval.Case("Javascript::file", echoScript, "copies a file without its comments and indentation"),
	eval.Case("Buffer::id", echoBuffer, "copies a buffer"),
}

var echoTags = eval.Cases[echoTag](slices.Concat(echoPParams, []eval.Param{
	eval.Case("Table::table", echoTable, "writes one record of the table, from the bindings [column point…]"),
	eval.Case("NoPrefix::table", echoBareTable, "the same, without the table's prefix and suffix"),
})...)

var echoing = []*eval.Module{{
	Name:  "Echo",
	Usage: "Echo(point… [tag…])\nEcho(Table::table point…)",
	Help:  "Writes the points, with nothing between them, and a line end. Tags act where they stand.",
	Examples: []eval.Example{
		{Source: `Eval Echo("Total: " 12.5)`, Output: "Total: 12.5"},
		{Source: `Eval Echo(XML::"td class='n'" 7)`, Output: "<td class='n'>7</td>"},
	},
	Max: eval.Many, Params: echoTags,
	Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return echo(c, args, true) },
}, {
	Name: "EchoP", Usage: "EchoP(point… [tag…])",
	Help:     "Writes as Echo does, but with no line end, so that a later call goes on with the line.",
	Examples: []eval.Example{{Source: `Eval Do(EchoP("one, ") Echo("two"))`, Output: "one, two"}},
	Max:      eval.Many, Params: eval.Cases[echoTag](echoPParams...),
	Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return echo(c, args, false) },
}, {
	Name: "EchoD", Usage: "EchoD(point…)",
	Help: "Writes the points to the Debug stream, each with its dimension. An argument that fails does not stop it: " +
		"it shows as a question mark, its position and its first characters.",
	Examples: []eval.Example{{Source: "Eval Output(Id::StdOut To::Debug)\nEval EchoD(2.5 [missing])", Output: "Num:2.5 ?2:[missing]"}},
	Max:      eval.Many, Raw: eval.RawAll, Run: echoD,
	Params: eval.Listed(eval.InOrder("point…", "what to write")),
},
	messenger("EchoE", "error", "Error", "The run will end with status 1."),
	messenger("EchoW", "warn", "Warn", "It counts as a warning."),
	messenger("EchoA", "alert", "Status", "It is neither an error nor a warning."),
}

// An echoLine gathers what a call writes, so that a failure writes nothing.
type echoLine struct {
	c       *eval.Ctx
	streams *stream.Set
	to      *stream.Destination
	text    []byte
	earlier []echoPart // for destinations before the latest Out::
	closing []string   // what ends each element or JSON string
	json    bool
	tagged  bool
}

type echoPart struct {
	to   *stream.Destination
	text []byte
}

func echo(c *eval.Ctx, args []point.Point, ends bool) (point.Point, error) {
	l := echoLine{c: c, streams: stream.Of(c), text: make([]byte, 0, 128)}
	l.to = l.streams.Destination(eval.Data)
	answer := c.None
	for i, arg := range args {
		t := arg.Tag()
		if t == nil {
			if !arg.IsNone() {
				l.add(display(c, arg))
			}
			continue
		}
		meaning, _ := echoTags.Of(t)
		if meaning == echoTable || meaning == echoBareTable {
			if len(l.text) > 0 || slices.ContainsFunc(args[:i], func(p point.Point) bool { return p.Tag() == nil }) {
				return point.Point{}, eval.Failf("%s must come first", t.Form())
			}
			return result(c.True, echoRecord(c, l.to, arg, args[i+1:], meaning == echoBareTable))
		}
		if err := l.tag(meaning, arg); err != nil {
			return point.Point{}, err
		}
		if i == len(args)-1 && meaning.copies() && ends {
			answer = c.True
			ends = l.json
		}
	}
	for _, end := range slices.Backward(l.closing) {
		l.text = append(l.text, end...)
	}
	if ends && (len(args) != 1 || !args[0].Is(point.BigText) || !strings.HasSuffix(string(l.text), "\n")) {
		l.text = append(l.text, '\n')
	}
	for _, part := range l.earlier {
		if err := part.to.Emit(part.text); err != nil {
			return point.Point{}, err
		}
	}
	return result(answer, l.to.Emit(l.text))
}

// echoRecord writes one record of the table that tag names.
func echoRecord(c *eval.Ctx, to *stream.Destination, tag point.Point, rest []point.Point, noPrefix bool) error {
	t, err := layout.Named(c, tag)
	var owners []point.Point
	for _, arg := range rest {
		switch other := arg.Tag(); {
		case err != nil:
		case other == nil:
			owners = append(owners, arg)
		case other.Name == "Out":
			to, err = stream.Of(c).Find(arg)
		default:
			err = eval.Failf("%s does not go with %s", other.Form(), tag.Tag().Form())
		}
	}
	if err != nil {
		return err
	}
	line, err := t.Line(c, owners, noPrefix)
	if err != nil {
		return err
	}
	return to.Emit([]byte(line + "\n"))
}

func (l *echoLine) add(text string) {
	if l.json {
		text = report.EscapeJSON(text)
	}
	l.text = append(l.text, text...)
}

func (l *echoLine) tag(meaning echoTag, tag point.Point) error {
	switch meaning {
	case echoOut:
		return l.redirect(tag)
	case echoElement:
		return l.openElement(tag)
	case echoJSON:
		return l.openJSON(tag)
	case echoBuffer:
		return l.copyBuffer(tag)
	}
	return l.copyFile(tag, meaning == echoScript)
}

func (l *echoLine) redirect(tag point.Point) (err error) {
	if len(l.text) > 0 {
		l.earlier = append(l.earlier, echoPart{l.to, l.text})
		l.text = nil
	}
	l.to, err = l.streams.Find(tag)
	return err
}

func (l *echoLine) openElement(tag point.Point) error {
	start, end, err := l.streams.Tags(tag, l.to)
	if start != "" && !l.tagged {
		start = l.streams.Indent() + start
		l.tagged = true
	}
	l.add(start)
	l.closing = append(l.closing, end)
	return err
}

func (l *echoLine) openJSON(tag point.Point) error {
	name, err := l.c.AsText(tag)
	if l.json {
		return eval.Failf("JSON:: is given twice; one call writes one string")
	}
	l.text = append(l.text, `"`+report.EscapeJSON(name)+`":"`...)
	l.closing = append(l.closing, `"`)
	l.json = true
	return err
}

func (l *echoLine) copyBuffer(tag point.Point) error {
	id, err := l.c.Get(tag)
	if err != nil {
		return err
	}
	text, ok := l.streams.Buffer(id)
	if !ok {
		return eval.Wrong(tag, id, "the id of an open buffer, from Output(Buffer? Id::id)")
	}
	l.add(text)
	return nil
}

func (l *echoLine) copyFile(tag point.Point, compact bool) error {
	name, err := l.c.AsText(tag)
	if err != nil {
		return err
	}
	lines, err := readLines(l.c, name)
	for _, line := range lines {
		if compact {
			l.add(textual.CompactScript(line, false))
		} else {
			l.add(line + "\n")
		}
	}
	return err
}

// findFile returns the path of a file that the program may read.
func findFile(c *eval.Ctx, name string) (string, error) {
	if err := c.Guard.Allow(sandbox.ReadFiles); err != nil {
		return "", err
	}
	return c.Guard.Find(name)
}

// readLines returns the lines of a text file, without their ends.
func readLines(c *eval.Ctx, name string) ([]string, error) {
	path, err := findFile(c, name)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	decoded, err := source.NewDecoder(file, charset.Encoding{})
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(decoded)
	if guess := source.EncodingWarning(name, decoded); guess != nil {
		c.Warn("%v", guess)
	}
	var lines []string
	for line := range strings.Lines(string(text)) {
		lines = append(lines, strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"))
	}
	return lines, err
}

func echoD(c *eval.Ctx, args []point.Point) (point.Point, error) {
	parts := make([]string, len(args))
	for i, arg := range args {
		p, ok, err := c.Try(func() (point.Point, error) { return c.Arg(arg) })
		switch {
		case err != nil:
			return p, err
		case ok:
			parts[i] = p.Full()
		default:
			start := []rune(arg.Plain())
			parts[i] = "?" + strconv.Itoa(i+1) + ":" + string(start[:min(len(start), 10)])
		}
	}
	return result(c.None, stream.Of(c).Destination(eval.Debug).Emit([]byte(strings.Join(parts, " ")+"\n")))
}

// messenger declares one of the modules that send a message and abandon the command.
func messenger(name, severity, streamName, effect string) *eval.Module {
	example := eval.Example{
		Source: "Eval Output(Id::StdOut To::" + streamName + ")\nEval Do(" + name + `("No sales in " UYear:2031) Echo("not reached"))`,
		Output: "No sales in 2031",
	}
	return &eval.Module{
		Name: name, Usage: name + "(point… [Exit::status] [URL::link])",
		Help: "Writes the points as a message to the " + streamName + " stream, and abandons the command: nothing catches that, " +
			"and the run goes on with the next. " + effect + " If Data is redirected it gets the " +
			"message too, in the form that v4 rpp shows in place of the report.",
		Examples: []eval.Example{example},
		Max:      eval.Many, Params: messageParams,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return sendMessage(c, args, severity) },
	}
}

var messageParams = eval.Declare(func(r *messageRequest) []eval.Param {
	return []eval.Param{
		eval.Args("point…", &r.parts, "the parts of the message"),
		eval.Arg("Exit::status", &r.status, "sets the run's final status"),
		eval.Arg("URL::link", &r.link, "a link for the message that Data gets"),
	}
})

// A messageRequest is one call of EchoE, EchoW or EchoA.
type messageRequest struct {
	parts  []point.Point
	status int
	link   string
}

func sendMessage(c *eval.Ctx, args []point.Point, severity string) (point.Point, error) {
	r := new(messageRequest)
	if err := messageParams.Read(c, args, r); err != nil {
		return point.Point{}, err
	}
	m := report.Message{Severity: severity, URL: r.link}
	for _, part := range r.parts {
		if !part.IsNone() {
			m.Text += display(c, part)
		}
	}
	if r.status > 0 {
		c.ExitStatus = r.status
	}
	if err := stream.Of(c).Announce(m); err != nil {
		c.Report(err)
	}
	return point.Point{}, eval.Abandon
}
