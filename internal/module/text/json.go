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
		Help: "Writes JSON: Object? and Array? (or Object::name, Array::name) open a container for the rest of the call; a point is an element, or a member named after its dimension; " +
			"Name::n names the next point or Value::; Function::n and JSON:: add text unquoted; and the result of another call goes in as it is. " +
			"LC?, UC?, Dim? and Suffix:: change the names taken from dimensions. Names have quotes only where they need them, until Quoted::1 asks for strict JSON; Quoted? tells which. " +
			"Parse:: reads text, a list of lines or an output buffer into a document for $(…), named by Top:: or by a leading name, and gives its handle; " +
			"Style:: allows Comma and LeadingZero, and Delete:: (Release::) forgets a document. " +
			"XML:: turns XML into JSON text, or after Parse? into a document, under the options Top::, Attributes::, Array::(names) and Ignore::(names).",
		Examples: []eval.Example{
			{Source: `= JSON(Object? Name::id 7 Name::sizes (2 4))`, Output: `Alpha:"{id:7,sizes:[2,4]}"`},
			{Source: `= JSON(XML::"<item><qty>3</qty></item>")`, Output: `Alpha:"xml:{item:{qty:3}}"`},
		},
		Max: eval.Many, Run: runJSON,
		Tags: "Object? Array? Object:: Array:: Name:: Value:: Function:: JSON:: LC? UC? Dim? Suffix:: Quoted:: Quoted? " +
			"Parse:: Parse? Top:: Style:: Delete:: Release:: XML:: Attributes:: Ignore::",
	},
	{
		Name: "JSONRef", Usage: "JSONRef(root step… [Value::p])\n$(root.step.step)\n$(root.step=p)",
		Help: "Reads from a document. The root is its name, its handle, or an array or object read earlier; a step is a member's name in any case, or a place from 1. " +
			"An array or object is a list of its values. The last step may be length, elementNames, serialize, nameof or typeof. " +
			"With a value, it replaces a number, string, logical or null.",
		Examples: example("Eval JSON(Parse::\"cart:{items:[{qty:2},{qty:5}]}\")\n= $(cart.items.2.qty)", "Int:5"),
		Min:      1, Max: eval.Many, Tags: "Value::",
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return jsonRef(c, args, false) },
	},
	{
		Name: "JSONRefDim", Usage: "JSONRefDim(root step… [Value::p])\n$$(root.step.step)",
		Help:     "JSONRef, with the value read as a point of the dimension that has its member's name, if there is one. It then fails for null.",
		Examples: example("Dim Due UDate\nEval JSON(Parse::\"bill:{due:'2024-06-30'}\")\n= $$(bill.due)", "Due:30-Jun-24"),
		Min:      1, Max: eval.Many, Tags: "Value::",
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) { return jsonRef(c, args, true) },
	},
}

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
	js := jsonOf(c)
	for i, arg := range args {
		t := arg.Tag()
		if t == nil {
			continue
		}
		switch t.Form() {
		case "Parse::", "XML::":
			if i < len(args)-1 {
				return arg, eval.Failf("%s must be the last argument, after its options", t.Form())
			}
			return js.read(c, args[:i], arg)
		case "Delete::", "Release::":
			return js.forget(c, arg)
		case "Quoted?":
			return c.Bool(js.quoted), nil
		case "Quoted::":
			was := js.quoted
			quoted, err := c.AsBool(arg)
			if err != nil {
				return arg, err
			}
			if js.quoted = quoted; len(args) == 1 {
				return c.Bool(was), nil
			}
		}
	}
	return js.write(c, args)
}

// readOptions are the tags before Parse:: or XML::.
type readOptions struct {
	top   point.Point
	style jsondoc.Style
	xml   jsondoc.XMLOptions
	keep  bool
}

func (o *readOptions) take(c *eval.Ctx, arg point.Point) error {
	p, err := c.Get(arg)
	if err != nil {
		return err
	}
	var form string
	if t := arg.Tag(); t != nil {
		form = t.Form()
	}
	var names []string
	switch form {
	case "Top::":
		o.top = p
	case "Parse?":
		o.keep = true
	case "Attributes::":
		var wanted bool
		wanted, err = c.AsBool(p)
		o.xml.NoAttributes = !wanted
	case "Array::":
		names, err = plainTexts(c, p)
		o.xml.Arrays = append(o.xml.Arrays, names...)
	case "Ignore::":
		names, err = plainTexts(c, p)
		o.xml.Ignore = append(o.xml.Ignore, names...)
	case "Style::":
		names, err = chooseAll(c, arg, p, "Comma LeadingZero")
		o.style.Comma = o.style.Comma || slices.Contains(names, "Comma")
		o.style.LeadingZero = o.style.LeadingZero || slices.Contains(names, "LeadingZero")
	case "Quoted::":
	default:
		err = eval.Want(arg, "an option for reading, such as Top::name")
	}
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

func (js *jsonState) read(c *eval.Ctx, options []point.Point, arg point.Point) (point.Point, error) {
	var o readOptions
	for _, option := range options {
		if err := o.take(c, option); err != nil {
			return option, err
		}
	}
	source, err := jsonSource(c, arg)
	if err != nil {
		return arg, err
	}
	if arg.Tag().Name == "XML" {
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
		if outer.Name = "xml"; o.top.Valid() {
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
