package jsondoc

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/lib/markup"
)

// XMLOptions say how [FromXML] treats elements. Names are compared in any case.
type XMLOptions struct {
	NoAttributes bool
	Arrays       []string // neighboring elements of one of these names make an array
	Ignore       []string // these elements give way to their children
}

// An element is one that has been begun and not ended.
type element struct {
	name       string
	attributes Value
	members    []Value
	text       []string
}

// FromXML returns an object with a member for each outermost element of the source.
func FromXML(source string, options XMLOptions) (*Value, error) {
	open := []element{{}}
	for token, err := range markup.Tokens(source, markup.XML) {
		switch top := &open[len(open)-1]; {
		case err != nil:
			return nil, err
		case token.Kind == markup.Text:
			top.text = append(top.text, token.Value)
		case token.Kind == markup.End:
			open = open[:len(open)-1]
			options.add(&open[len(open)-1], top)
		case len(open) > limits.Nesting:
			return nil, fmt.Errorf("the XML nests more than %d deep", limits.Nesting)
		default:
			open = append(open, options.begin(token))
		}
	}
	if open[0].text != nil || strings.TrimSpace(source) == "" {
		return nil, errors.New("the text is empty or stands outside any element; want XML")
	}
	return &Value{Kind: Object, Items: open[0].members}, nil
}

func memberName(name string) string {
	return strings.ReplaceAll(strings.ReplaceAll(name, "-", "_"), ":", "_")
}

func listed(name string, names []string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(name, memberName(other)) })
}

func (o XMLOptions) begin(tag markup.Token) element {
	e := element{name: memberName(tag.Value), attributes: Value{Kind: Object, Name: "attr"}}
	if !o.NoAttributes {
		for _, a := range tag.Attributes {
			e.attributes.Items = append(e.attributes.Items, Value{Kind: String, Name: memberName(a.Name), Text: a.Value})
		}
	}
	return e
}

// add gives a finished element to its parent.
func (o XMLOptions) add(parent, e *element) {
	if listed(e.name, o.Ignore) {
		parent.text = append(parent.text, e.text...)
		for _, member := range e.members {
			o.addMember(parent, member)
		}
		return
	}
	v, hasAttributes := Value{Kind: Object, Items: e.members}, e.attributes.Items != nil
	if e.text != nil && e.members == nil {
		v = textValue(e.text)
		if hasAttributes {
			e.attributes.Name = e.name + "_attr"
			o.addAttributes(parent, e)
		}
	} else {
		if hasAttributes {
			v.Items = slices.Insert(v.Items, 0, e.attributes)
		}
		if e.text != nil { // text among elements
			text := textValue(e.text)
			text.Name = "text"
			v.Items = append(v.Items, text)
		}
		if v.Items == nil {
			v.Kind = Null
		}
	}
	if listed(e.name, o.Arrays) {
		v = Value{Kind: Array, Items: []Value{v}}
	}
	v.Name = e.name
	o.addMember(parent, v)
}

// continues reports whether an element of this name would join an array that is the parent's last member.
func (e *element) continues(name string) bool {
	n := len(e.members)
	return n > 0 && e.members[n-1].Kind == Array && e.members[n-1].Name == name
}

func (o XMLOptions) addMember(parent *element, v Value) {
	if parent.continues(v.Name) {
		last := &parent.members[len(parent.members)-1]
		last.Items = append(last.Items, v.Items...)
		return
	}
	parent.members = append(parent.members, v)
}

// addAttributes puts the attributes of an element with text just before it, or before the array that it joins.
func (o XMLOptions) addAttributes(parent, e *element) {
	at := len(parent.members)
	if parent.continues(e.name) {
		at--
	}
	parent.members = slices.Insert(parent.members, at, e.attributes)
}

// textValue makes a string of the pieces, unless they are a logical or a short number as JSON writes one.
func textValue(pieces []string) Value {
	text := strings.Join(pieces, "")
	v, ok := scalar(text)
	if !ok || len(text) >= 10 || hasLeadingZero(text) || strings.Contains(strings.ToLower(text), ".e") {
		v = Value{Kind: String}
	}
	v.Text = text
	return v
}
