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
	Help: "Opens, redirects and closes destinations. Create and Append open a file, in the encoding of Encode, and in lower case " +
		"with IC; Buffer? opens one in memory; Binding collects text to bind on closing. Id names the destination for any Out:: tag, " +
		"and To sends it one of the streams Data, Debug, Error, Progress, Prompt, Status, Trace and Warn. The ids StdOut, Console " +
		"and None always exist. Close? and Close::stream close it; FileName? names it, and Data? the Data stream's; Length? and " +
		"Count?, or Length::Characters and Length::Lines, measure what it has taken; Get removes from a buffer the whole lines " +
		"that fit in n characters. A new file appears, whole, when it is closed.",
	Examples: []eval.Example{{
		Source: "Eval Output(Buffer? Id::notes)\nEval Echo(Out::notes \"kept for later\")\n= Output(Id::notes Count?)\nEval Echo(Buffer::notes)",
		Output: "Int:1\nkept for later",
	}},
	Tags:  "Create:: Append:: Buffer? Binding:: Id:: To:: Encode:: IC:: Close:: Close? FileName? Data? Length? Length:: Count? Get::",
	Reach: sandbox.Files | sandbox.Redirection, Run: output,
}}

// An outputCall is what one call of Output asks for.
type outputCall struct {
	c         *eval.Ctx
	set       *stream.Set
	opener    point.Point // the tag that opens a destination
	file      string
	id        point.Point
	streams   []eval.Stream
	encoding  string
	lower     bool
	questions []outputQuestion
}

type outputQuestion struct {
	tag   point.Point
	about bool // Id:: or To:: stands before it
}

func output(c *eval.Ctx, args []point.Point) (point.Point, error) {
	o := outputCall{c: c, set: stream.Of(c)}
	for _, arg := range args {
		if err := o.read(arg); err != nil {
			return point.Point{}, err
		}
	}
	d, err := o.subject()
	if err != nil {
		return point.Point{}, err
	}
	answer := c.True
	if o.opener.Valid() && o.opener.Tag().Name == "Create" {
		answer = c.Alpha.Text(o.file)
	}
	for _, q := range o.questions {
		if answer, err = o.answer(q, d); err != nil {
			break
		}
	}
	return result(answer, err)
}

func (o *outputCall) read(arg point.Point) (err error) {
	switch c, t := o.c, arg.Tag(); t.Form() {
	case "Create::", "Append::", "Buffer?", "Binding::":
		if o.opener.Valid() {
			return eval.Failf("got %s and %s, want one destination in a call", o.opener.Tag().Form(), t.Form())
		}
		if o.opener = arg; t.Name == "Create" || t.Name == "Append" {
			o.file, err = c.AsText(arg)
		}
	case "Id::":
		if o.id.Valid() {
			return eval.Failf("Id:: is given twice")
		}
		o.id, err = c.Get(arg)
	case "To::":
		word, err := c.AsWord(arg, "Data", "Debug", "Error", "Progress", "Prompt", "Status", "Trace", "Warn")
		if err != nil {
			return err
		}
		s, _ := stream.Named(word)
		o.streams = append(o.streams, s)
		return c.Guard.Allow(sandbox.Data)
	case "Encode::":
		o.encoding, err = c.AsWord(arg, stream.Encodings()...)
	case "IC::":
		o.lower, err = c.AsBool(arg)
	default:
		q := outputQuestion{arg, o.id.Valid() || o.streams != nil}
		if form := t.Form(); !q.about && form != "FileName?" && form != "Data?" && form != "Close::" {
			return eval.Failf("%s needs Id:: or To:: before it, to say which destination", form)
		}
		o.questions = append(o.questions, q)
	}
	return err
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
	kind := o.opener.Tag().Name
	switch kind {
	case "Buffer":
		return o.set.OpenBuffer(id), nil
	case "Binding":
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
	return o.set.OpenFile(id, name, place, kind == "Append", o.encoding)
}

func (o *outputCall) answer(q outputQuestion, d *stream.Destination) (_ point.Point, err error) {
	c, form := o.c, q.tag.Tag().Form()
	switch {
	case form == "Close::":
		d, err = o.set.Find(q.tag)
	case form == "Length::":
		form, err = c.AsWord(q.tag, "Characters", "Lines")
	case form == "Data?" || !q.about:
		d = o.set.Destination(eval.Data)
	}
	if err != nil {
		return point.Point{}, err
	}
	switch form {
	case "Length?", "Characters":
		return c.Int.Int(d.Chars), nil
	case "Count?", "Lines":
		return c.Int.Int(d.Lines), nil
	case "Get::":
		n, err := c.AsInt(q.tag)
		if err != nil {
			return point.Point{}, err
		}
		text, err := d.Take(n)
		return c.Alpha.Text(text), err
	case "Close?", "Close::":
		if !d.Permanent() {
			err = d.Close()
		}
	}
	return c.Alpha.Text(d.Name), err
}
