package parse

import (
	"errors"
	"slices"
	"strings"
)

// A Mention is a name or a format, and where it stands.
type Mention struct {
	Pos
	Text string
}

// A Survey gathers what some lines hold, going on past the faults in them.
type Survey struct {
	Commands []Command
	Calls    []Mention // of functions
	Formats  []Mention
	Faults   []*Error
}

// commandWords start the commands at which a survey can take up again.
var commandWords = strings.Fields("TABLE TABLEF GRAPH DEFINE JOIN SET FILEDEF FI APP EX EXEC ENGINE SQL MATCH MODIFY CREATE MAINTAIN FILTER COMPOUND")

// AddCommands parses stacked lines. It parses a command that fails again without the line at fault, to find the faults after it.
func (s *Survey) AddCommands(lines []Line) {
	for len(lines) > 0 {
		p := newParser(lines, Reporting)
		start, fault := 0, (*Error)(nil)
		for fault == nil && !p.done() {
			start = p.lineIndex()
			fault = s.addCommand(p)
		}
		if fault == nil {
			return
		}
		s.Faults = append(s.Faults, fault)
		lines = slices.Clone(lines[start:])
		at := slices.IndexFunc(lines, func(l Line) bool { return l.File == fault.Pos.File && l.Number == fault.Pos.Number })
		if at > 0 && !strings.EqualFold(strings.TrimSpace(lines[at].Text), "END") {
			lines = slices.Delete(lines, at, at+1)
		} else {
			lines = afterCommand(lines)
		}
	}
}

func (s *Survey) addCommand(p *parser) *Error {
	p.survey = new(Survey)
	command, err := p.command()
	if fault, failed := errors.AsType[*Error](err); failed {
		return fault
	}
	s.Commands = append(s.Commands, command)
	s.Calls = append(s.Calls, p.survey.Calls...)
	s.Formats = append(s.Formats, p.survey.Formats...)
	return nil
}

// lineIndex returns which of the parser's lines the cursor is on.
func (p *parser) lineIndex() int {
	i, found := slices.BinarySearch(p.starts, p.at)
	if found {
		return i
	}
	return i - 1
}

// afterCommand returns the lines after a command that could not be parsed: from its END, or the next command if that comes first.
func afterCommand(lines []Line) []Line {
	for i, line := range lines[1:] {
		words := strings.Fields(Upper(line.Text))
		if len(words) > 0 && (words[0] == "END" || slices.Contains(commandWords, words[0])) {
			return lines[i+1:]
		}
	}
	return nil
}

// AddDirective parses a Dialogue Manager command, and returns nil if it has a fault.
func (s *Survey) AddDirective(lines []Line) *Directive {
	d, err := parseDirective(lines, s)
	if fault, failed := errors.AsType[*Error](err); failed {
		s.Faults = append(s.Faults, fault)
	}
	return d
}
