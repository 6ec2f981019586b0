package output

import (
	"path"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var routing = []*eval.Module{{
	Name: "Output",
	Usage: "Output(Create::file|Append::file|Buffer?|Binding::@[x] [Id::id] [To::stream] [Encode::how])\n" +
		"Output(Id::id To::stream)\nOutput(Id::id|To::stream Close?|FileName?|Length?|Count?|Get::n)",
	Help: "Opens, redirects and closes destinations. The ids StdOut, Console and None always exist. A question is about the " +
		"destination of the Id:: or To:: before it, and the last one gives the result. A new file appears, whole, when it is " +
		"closed.",
	Examples: []eval.Example{{
		Source: "Eval Output(Buffer? Id::notes)\nEval Echo(Out::notes \"kept for later\")\n= Output(Id::notes Count?)\nEval Echo(Buffer::notes)",
		Output: "Int:1\nkept for later",
	}},
	Params: outputParams,
	Reach:  sandbox.Files | sandbox.Redirection, Run: output,
}}

var outputParams = eval.Declare(func(o *outputCall) []eval.Param {
	return []eval.Param{
		eval.Action("Create::file", o, opening(newFile), "opens a new file"),
		eval.Action("Append::file", o, opening(oldFile), "opens a file, to add to its end"),
		eval.Action("Buffer?", o, opening(buffer), "opens a destination in memory"),
		eval.Action("Binding::@[x]", o, opening(binding), "collects text, to bind to [x] on closing"),
		eval.Word("Encode::how", &o.encoding, stream.Encodings(), "the file's encoding"),
		eval.Arg("IC::logical", &o.lower, "puts the last part of the file's name in lower case"),
		eval.Action("Id::id", o, (*outputCall).setID, "names the destination, for any Out:: tag"),
		eval.Action("To::stream", o, (*outputCall).addStream, "sends it a stream: Data, Debug, Error, Progress, Prompt, Status, Trace or Warn"),
		eval.Action("Close?", o, ofSubject((*outputCall).close), "closes the destination, and gives its name"),
		eval.Action("Close::stream", o, standalone((*outputCall).closeNamed), "closes that stream's destination"),
		eval.Action("FileName?", o, (*outputCall).askName, "gives the destination's name"),
		eval.Action("Data?", o, standalone((*outputCall).dataName), "gives the name of the Data stream's destination"),
		eval.Action("Length?", o, ofSubject((*outputCall).characters), "counts the characters that it has taken"),
		eval.Action("Count?", o, ofSubject((*outputCall).lines), "counts the lines that it has taken"),
		eval.Action("Length::what", o, ofSubject((*outputCall).measure), "counts its Characters, or its Lines"),
		eval.Action("Get::n", o, ofSubject((*outputCall).take), "removes from a buffer the whole lines that fit in n characters, and gives them"),
	}
})

// An outputCall is what one call of Output asks for.
type outputCall struct {
	c         *eval.Ctx
	set       *stream.Set
	opener    point.Point // the tag that opens a destination
	kind      destinationKind
	file      string
	id        point.Point
	streams   []eval.Stream
	encoding  string
	lower     bool
	questions []outputQuestion // these wait until the destination is open
}

type destinationKind uint8

const (
	newFile destinationKind = 1 + iota
	oldFile
	buffer
	binding
)

type outputQuestion struct {
	tag    point.Point
	answer outputAnswer
}

// An outputAnswer answers a question. d is the destination that the call is about, and may be nil for one that stands alone.
type outputAnswer func(o *outputCall, d *stream.Destination, tag point.Point) (point.Point, error)

func output(c *eval.Ctx, args []point.Point) (point.Point, error) {
	o := &outputCall{c: c, set: stream.Of(c)}
	if err := outputParams.Read(c, args, o); err != nil {
		return point.Point{}, err
	}
	d, err := o.subject()
	if err != nil {
		return point.Point{}, err
	}
	answer := c.True
	if o.kind == newFile {
		answer = c.Alpha.Text(o.file)
	}
	for _, q := range o.questions {
		if answer, err = q.answer(o, d, q.tag); err != nil {
			return point.Point{}, err
		}
	}
	return answer, nil
}

func opening(kind destinationKind) func(*outputCall, point.Point) error {
	return func(o *outputCall, tag point.Point) (err error) {
		if o.opener.Valid() {
			return eval.Failf("got %s and %s, want one destination in a call", o.opener.Tag().Form(), tag.Tag().Form())
		}
		o.opener, o.kind = tag, kind
		if kind == newFile || kind == oldFile {
			o.file, err = o.c.AsText(tag)
		}
		return err
	}
}

func (o *outputCall) setID(tag point.Point) (err error) {
	if o.id.Valid() {
		return eval.Failf("Id:: is given twice")
	}
	o.id, err = o.c.Get(tag)
	return err
}

func (o *outputCall) addStream(tag point.Point) error {
	word, err := o.c.AsWord(tag, "Data", "Debug", "Error", "Progress", "Prompt", "Status", "Trace", "Warn")
	if err != nil {
		return err
	}
	s, _ := stream.Named(word)
	o.streams = append(o.streams, s)
	return o.c.Guard.Allow(sandbox.Data)
}

// hasSubject reports whether Id:: or To:: has come yet.
func (o *outputCall) hasSubject() bool { return o.id.Valid() || o.streams != nil }

func (o *outputCall) ask(tag point.Point, answer outputAnswer) error {
	o.questions = append(o.questions, outputQuestion{tag, answer})
	return nil
}

// standalone makes the action of a question that needs no Id:: or To::.
func standalone(answer outputAnswer) func(*outputCall, point.Point) error {
	return func(o *outputCall, tag point.Point) error { return o.ask(tag, answer) }
}

// ofSubject makes the action of a question that does.
func ofSubject(answer outputAnswer) func(*outputCall, point.Point) error {
	return func(o *outputCall, tag point.Point) error {
		if !o.hasSubject() {
			return eval.Failf("%s needs Id:: or To:: before it, to say which destination", tag.Tag().Form())
		}
		return o.ask(tag, answer)
	}
}

func (o *outputCall) askName(tag point.Point) error {
	if o.hasSubject() {
		return o.ask(tag, (*outputCall).name)
	}
	return o.ask(tag, (*outputCall).dataName)
}

// subject opens and redirects, and returns the destination that the call is about, if any.
func (o *outputCall) subject() (d *stream.Destination, err error) {
	switch {
	case o.opener.Valid():
		d, err = o.open()
	case o.id.Valid():
		d, err = o.set.Find(o.id)
	case o.streams != nil && o.questions == nil:
		return nil, eval.Failf("To:: needs a destination: give Id::, or Create:: or the like")
	case o.streams != nil:
		return o.set.Destination(o.streams[len(o.streams)-1]), nil
	}
	for _, s := range o.streams {
		if err == nil {
			err = o.set.Send(s, d)
		}
	}
	return d, err
}

func (o *outputCall) open() (d *stream.Destination, err error) {
	var id stream.ID
	if o.id.Valid() {
		if id, err = stream.IDOf(o.id); err != nil {
			return nil, err
		}
		if open := o.set.Lookup(id); open != nil {
			return nil, eval.Failf("the id %s is in use for %s; close that first", o.id, open.Name)
		}
	}
	switch o.kind {
	case buffer:
		return o.set.OpenBuffer(id), nil
	case binding:
		p, err := o.c.Get(o.opener)
		if err != nil {
			return nil, err
		}
		if !p.IsOp(point.OpIsct) {
			return nil, eval.Wrong(o.opener, p, "a quoted intersection, such as @[Text]")
		}
		return o.set.OpenBinding(id, p.Expr()), nil
	}
	name := o.file
	if o.lower {
		folder, base := path.Split(name)
		name = folder + strings.ToLower(base)
	}
	place, err := o.c.Guard.Place(name)
	if err != nil {
		return nil, err
	}
	return o.set.OpenFile(id, name, place, o.kind == oldFile, o.encoding)
}

func (o *outputCall) name(d *stream.Destination, _ point.Point) (point.Point, error) {
	return o.c.Alpha.Text(d.Name), nil
}

func (o *outputCall) dataName(_ *stream.Destination, tag point.Point) (point.Point, error) {
	return o.name(o.set.Destination(eval.Data), tag)
}

func (o *outputCall) close(d *stream.Destination, _ point.Point) (_ point.Point, err error) {
	if !d.Permanent() {
		err = d.Close()
	}
	return o.c.Alpha.Text(d.Name), err
}

func (o *outputCall) closeNamed(_ *stream.Destination, tag point.Point) (point.Point, error) {
	d, err := o.set.Find(tag)
	if err != nil {
		return point.Point{}, err
	}
	return o.close(d, tag)
}

func (o *outputCall) characters(d *stream.Destination, _ point.Point) (point.Point, error) {
	return o.c.Int.Int(d.Chars), nil
}

func (o *outputCall) lines(d *stream.Destination, _ point.Point) (point.Point, error) {
	return o.c.Int.Int(d.Lines), nil
}

func (o *outputCall) measure(d *stream.Destination, tag point.Point) (point.Point, error) {
	switch what, err := o.c.AsWord(tag, "Characters", "Lines"); {
	case err != nil:
		return point.Point{}, err
	case what == "Lines":
		return o.lines(d, tag)
	}
	return o.characters(d, tag)
}

func (o *outputCall) take(d *stream.Destination, tag point.Point) (point.Point, error) {
	n, err := o.c.AsInt(tag)
	if err != nil {
		return point.Point{}, err
	}
	text, err := d.Take(n)
	return o.c.Alpha.Text(text), err
}
