package stream

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Tags returns the start and end tags that an XML:: tag, or its value, writes on d. Both are "" for none.
func (s *Set) Tags(arg point.Point, d *Destination) (start, end string, err error) {
	c := s.c
	p, err := c.Get(arg)
	if err == nil && p.IsList() {
		p, err = s.computeTag(p)
	}
	if err != nil || p.IsNone() || d.plainReport() {
		return "", "", err
	}
	text := p.Plain()
	if text == "" {
		return "", "", nil
	}
	name := report.ElementName(text)
	attributes := text[len(name):]
	if s.XMLCase != nil {
		name = s.XMLCase(name)
	}
	return "<" + name + attributes + ">", "</" + name + ">", nil
}

// computeTag evaluates [UV4:XMLEval IntMod:Echo a b] for the list (a b).
func (s *Set) computeTag(list point.Point) (point.Point, error) {
	c := s.c
	echo, err := c.IntMod.Read("Echo")
	if err != nil {
		return echo, err
	}
	p, err := c.Eval(c.MakeIsct(append([]point.Point{c.UV4.Named("XMLEval"), echo}, eval.Terms(list)...)...))
	return p.Open(), err
}

// plainReport reports whether a report that markup would damage is open on d.
func (d *Destination) plainReport() bool {
	return slices.ContainsFunc(d.reports, func(r openReport) bool { return r.Type != report.XML && r.Type != report.HTML })
}

// Indent is a space for each element that Do and Enum have open.
func (s *Set) Indent() string { return strings.Repeat(" ", s.elements) }

// Element implements eval.Streams.
func (s *Set) Element(tag point.Point) (end func() error, err error) {
	d := s.Destination(eval.Data)
	start, closing, err := s.Tags(tag, d)
	if err != nil || start == "" {
		return func() error { return nil }, err
	}
	indent := s.Indent()
	if err := d.Emit([]byte(indent + start + "\n")); err != nil {
		return nil, err
	}
	s.elements++
	return func() error {
		s.elements--
		return d.Emit([]byte(indent + closing + "\n"))
	}, nil
}
