package text

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/jsondoc"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/point"
)

var jsonModules = []*eval.Module{
	{
		Name: "JSON", Usage: "JSON(item…)\nJSON([Top::name] [Style::s] Parse::source)\nJSON(option… XML::source)\nJSON(Delete::name)\nJSON(Quoted::b)",
		Help: "Writes JSON from left to right, with an item for each argument; the result of another call goes in as it is. " +
			"With Parse:: or XML:: as its last argument it reads instead, under the options before that.",
		Examples: []eval.Example{
			{Source: `= JSON(Object? Name::id 7 Name::sizes (2 4))`, Output: `Alpha:"{id:7,sizes:[2,4]}"`},
			{Source: `= JSON(XML::"<item><qty>3</qty></item>")`, Output: `Alpha:"xml:{item:{qty:3}}"`},
		},
		Max: eval.Many, Params: jsonTags, Run: runJSON,
	},
	{
		Name: "JSONRef", Usage: "JSONRef(root step… [Value::p])\n$(root.step.step)\n$(root.step=p)",
		Help:     "Reads from a document. An array or object is a list of its values.",
		Examples: example("Eval JSON(Parse::\"cart:{items:[{qty:2},{qty:5}]}\")\n= $(cart.items.2.qty)", "Int:5"),
		Min:      1, Max: eval.Many, Params: refParams,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return jsonRef(c, args, false) },
	},
	{
		Name: "JSONRefDim", Usage: "JSONRefDim(root step… [Value::p])\n$$(root.step.step)",
		Help:     "JSONRef, with the value read as a point of the dimension that has its member's name, if there is one. It then fails for null.",
		Examples: example("Dim Due UDate\nEval JSON(Parse::\"bill:{due:'2024-06-30'}\")\n= $$(bill.due)", "Due:30-Jun-24"),
		Min:      1, Max: eval.Many, Params: refParams,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return jsonRef(c, args, true) },
	},
}

// A jsonTag is what one of JSON's tags does. Array:: has one meaning in writing, and another in reading.
type jsonTag struct {
	command jsonCommand
	write   func(w *jsonWriter, t *point.Tag, value point.Point) error
	option  func(o *readOptions, arg, value point.Point) error
}

// A jsonCommand is a tag that is looked for before anything is written. It is 0 for any other.
type jsonCommand uint8

const (
	readJSON jsonCommand = 1 + iota
	readXML
	forgetDocument
	askQuoted
	setQuoted
)

var jsonTags = eval.Cases[jsonTag](slices.Concat(
	[]eval.Param{
		eval.InOrder("item…", "an element in an array, and elsewhere a member named after its dimension"),
	},
	eval.Under("Writing",
		eval.Case("Object?, Object::name", jsonTag{write: opens("{}")}, "opens an object for the rest of the call"),
		eval.Case("Array?", jsonTag{write: opens("[]")}, "opens an array for the rest of the call"),
		eval.Case("Array::name", jsonTag{write: opens("[]"), option: (*readOptions).addArrays},
			"opens an array with a name; before XML::, lists the names of the elements that make arrays"),
		eval.Case("Name::n", jsonTag{write: (*jsonWriter).nameNext}, "names the next point or Value::"),
		eval.Case("Value::p", jsonTag{write: (*jsonWriter).addValue}, "the same as p alone"),
		eval.Case("Function::n", jsonTag{write: (*jsonWriter).nameFunction}, "names the next point, which is added without quotes"),
		eval.Case("JSON::t", jsonTag{write: (*jsonWriter).addRaw}, "adds the text as it is"),
		eval.Case("LC?", jsonTag{write: recasesNames(strings.ToLower)}, "puts later names that come from dimensions in lower case"),
		eval.Case("UC?", jsonTag{write: recasesNames(strings.ToUpper)}, "puts them in upper case"),
		eval.Case("Dim?", jsonTag{write: recasesNames(nil)}, "spells them as they are declared"),
		eval.Case("Suffix::t", jsonTag{write: (*jsonWriter).setSuffix}, "ends them in t"),
		eval.Case("Quoted::b", jsonTag{command: setQuoted},
			"1 asks for strict JSON from now on, where names otherwise have quotes only if they need them; alone, it gives the earlier setting"),
		eval.Case("Quoted?", jsonTag{command: askQuoted}, "gives that setting"),
	),
	eval.Under("Reading",
		eval.Case("Parse::source", jsonTag{command: readJSON}, "reads text, a list of lines or an output buffer into a document for $(…), and gives its handle"),
		eval.Case("Top::name", jsonTag{option: (*readOptions).setTop},
			"names the document, unless its text starts with a name; for XML::, names the outer object, which UV4:None leaves out"),
		eval.Case("Style::s", jsonTag{option: (*readOptions).allow}, "Comma allows extra commas, and LeadingZero reads 007 as a string"),
		eval.Case("Delete::name, Release::name", jsonTag{command: forgetDocument}, "forgets the newest document of that name, or the one with that handle"),
	),
	eval.Under("From XML",
		eval.Case("XML::source", jsonTag{command: readXML}, "turns XML into JSON text"),
		eval.Case("Parse?", jsonTag{option: (*readOptions).keepDocument}, "makes XML:: give a document in place of text"),
		eval.Case("Attributes::b", jsonTag{option: (*readOptions).setAttributes}, "0 drops the attributes of the XML"),
		eval.Case("Ignore::names", jsonTag{option: (*readOptions).addIgnored}, "drops these elements, and puts their children in their place"),
	),
)...)

var refParams = eval.Listed(
	eval.InOrder("root", "a document's name or handle, or an array or object read earlier"),
	eval.InOrder("step…", "a member's name in any case, or a place from 1; the last may be length, elementNames, serialize, nameof or typeof"),
	eval.InOrder("Value::p", "after the steps, replaces a number, string, logical or null"),
)

// firstHandle is the handle of a run's first document. It is large, so that a count is not taken for a handle.
const firstHandle = 1 << 30

// jsonState is what the JSON modules keep for a run.
type jsonState struct {
	quoted    bool
	documents []*jsondoc.Value // by handle; nil once deleted
	named     map[string][]int // the documents of each name in lower case, oldest first
	written   fragments
	typed     map[*point.List]place // the lists that $$ has made
	typedList map[place]*point.List
}

func jsonOf(c *eval.Ctx) *jsonState { return point.State[jsonState](c.Space) }

// keep stores a document and returns its handle.
func (js *jsonState) keep(c *eval.Ctx, document *jsondoc.Value) point.Point {
	if js.named == nil {
		js.named = map[string][]int{}
	}
	if name := strings.ToLower(document.Name); name != "" {
		js.named[name] = append(js.named[name], len(js.documents))
	}
	js.documents = append(js.documents, document)
	return c.Int.Int(int64(firstHandle + len(js.documents) - 1))
}

// find returns the number of the document that has a name or handle.
func (js *jsonState) find(p point.Point) (int, bool) {
	if isInteger(p) {
		i := p.Int() - firstHandle
		return int(i), i >= 0 && i < int64(len(js.documents)) && js.documents[i] != nil
	}
	if all := js.named[strings.ToLower(p.Bare())]; len(all) > 0 {
		return all[len(all)-1], true
	}
	return 0, false
}

func noDocument(p point.Point) error {
	return eval.Want(p, "the name or handle of a document that JSON(Parse::) has read")
}

func (js *jsonState) forget(c *eval.Ctx, arg point.Point) (point.Point, error) {
	p, err := c.Get(arg)
	if err != nil {
		return p, err
	}
	i, ok := js.find(p)
	if !ok {
		return p, noDocument(p)
	}
	name := strings.ToLower(js.documents[i].Name)
	js.named[name] = slices.DeleteFunc(js.named[name], func(k int) bool { return k == i })
	js.documents[i] = nil
	return c.True, nil
}

func runJSON(c *eval.Ctx, args []point.Point) (point.Point, error) {
	call := c.Calling()
	js := jsonOf(c)
	for i, arg := range args {
		t := arg.Tag()
		if t == nil {
			continue
		}
		switch meaning, _ := jsonTags.Of(t); meaning.command {
		case readJSON, readXML:
			if i < len(args)-1 {
				return arg, eval.Failf("%s must be the last argument, after its options", t.Form())
			}
			return js.read(c, meaning.command, args[:i], arg)
		case forgetDocument:
			c.DroppedAfter(call, arg, allBut(args, arg))
			return js.forget(c, arg)
		case askQuoted:
			c.DroppedAfter(call, arg, allBut(args, arg))
			return c.Bool(js.quoted), nil
		case setQuoted:
			quoted, err := c.AsBool(arg)
			if err != nil {
				return arg, err
			}
			was := js.quoted
			js.quoted = quoted
			if len(args) == 1 {
				return c.Bool(was), nil
			}
		}
	}
	return js.write(c, args)
}

// readOptions are the tags before Parse:: or XML::.
type readOptions struct {
	c     *eval.Ctx
	top   point.Point
	style jsondoc.Style
	xml   jsondoc.XMLOptions
	keep  bool
}

func (o *readOptions) take(arg point.Point) error {
	value, err := o.c.Get(arg)
	if err != nil {
		return err
	}
	var meaning jsonTag
	if t := arg.Tag(); t != nil {
		meaning, _ = jsonTags.Of(t)
	}
	switch {
	case meaning.command == setQuoted: // runJSON has done it
		return nil
	case meaning.option == nil:
		return eval.Want(arg, "an option for reading, such as Top::name")
	}
	return meaning.option(o, arg, value)
}

func (o *readOptions) setTop(_, name point.Point) error {
	o.top = name
	return nil
}

func (o *readOptions) keepDocument(_, _ point.Point) error {
	o.keep = true
	return nil
}

func (o *readOptions) setAttributes(_, value point.Point) error {
	wanted, err := o.c.AsBool(value)
	o.xml.NoAttributes = !wanted
	return err
}

func (o *readOptions) addArrays(_, value point.Point) error {
	names, err := plainTexts(o.c, value)
	o.xml.Arrays = append(o.xml.Arrays, names...)
	return err
}

func (o *readOptions) addIgnored(_, value point.Point) error {
	names, err := plainTexts(o.c, value)
	o.xml.Ignore = append(o.xml.Ignore, names...)
	return err
}

func (o *readOptions) allow(arg, value point.Point) error {
	styles, err := chooseAll(o.c, arg, value, "Comma LeadingZero")
	o.style.Comma = o.style.Comma || slices.Contains(styles, "Comma")
	o.style.LeadingZero = o.style.LeadingZero || slices.Contains(styles, "LeadingZero")
	return err
}

// chooseAll is choose for a value or each of a list.
func chooseAll(c *eval.Ctx, arg, p point.Point, words string) ([]string, error) {
	points, err := values(c, p)
	chosen := make([]string, len(points))
	for i := 0; i < len(points) && err == nil; i++ {
		chosen[i], err = choose(arg, points[i], words)
	}
	return chosen, err
}

// jsonSource reads text, a list of lines, or the id of an output buffer.
func jsonSource(c *eval.Ctx, arg point.Point) (string, error) {
	p, err := c.Get(arg)
	if err != nil {
		return "", err
	}
	if text, ok := stream.Of(c).Buffer(p); ok {
		return text, nil
	}
	if p.IsName() {
		return "", eval.Wrong(arg, p, "text, a list of lines, or the id of an output buffer")
	}
	return sourceText(c, p)
}

func (js *jsonState) read(c *eval.Ctx, command jsonCommand, options []point.Point, arg point.Point) (point.Point, error) {
	o := readOptions{c: c}
	for _, option := range options {
		if err := o.take(option); err != nil {
			return option, err
		}
	}
	source, err := jsonSource(c, arg)
	if err != nil {
		return arg, err
	}
	if command == readXML {
		return js.readXML(c, source, o)
	}
	document, err := jsondoc.Parse(source, o.style)
	if err != nil {
		return arg, err
	}
	if document.Name == "" && o.top.Valid() && !o.top.IsNone() {
		document.Name = o.top.Plain()
	}
	return js.keep(c, document), nil
}

func (js *jsonState) readXML(c *eval.Ctx, source string, o readOptions) (point.Point, error) {
	outer, err := jsondoc.FromXML(source, o.xml)
	if err != nil {
		return point.Point{}, err
	}
	if !o.top.IsNone() {
		outer.Name = "xml"
		if o.top.Valid() {
			outer.Name = o.top.Plain()
		}
		outer = &jsondoc.Value{Kind: jsondoc.Object, Items: []jsondoc.Value{*outer}}
	}
	switch {
	case !o.keep:
		return js.written.add(c, outer.AppendItems(nil, js.quoted)), nil
	case len(outer.Items) == 1:
		return js.keep(c, &outer.Items[0]), nil
	}
	return js.keep(c, outer), nil
}

// CopyTo implements point.CopiedState.
func (js *jsonState) CopyTo(c *point.Copier) {
	copied := point.State[jsonState](c.To)
	copied.quoted = js.quoted
	copied.documents = make([]*jsondoc.Value, len(js.documents))
	for i, document := range js.documents {
		if document != nil {
			copied.documents[i] = new(document.Clone())
		}
	}
	copied.named = map[string][]int{}
	for name, documents := range js.named {
		copied.named[name] = slices.Clone(documents)
	}
}
