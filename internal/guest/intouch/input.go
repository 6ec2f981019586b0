package intouch

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
)

// An input is an INPUT or LINE INPUT statement. The parts not given are nil.
type input struct {
	m                       *machine
	number                  expr
	question, prompt        expr
	defaultReply, validRule expr
	eof                     *storage
	wholeLine               bool
}

func (p *parser) input(wholeLine bool) {
	in := &input{m: p.m, number: p.channelNumber(), wholeLine: wholeLine}
	options := []string{"PROMPT", "DEFAULT", "VALID", "EOF", "LENGTH", "AT", "AREA", "TIMEOUT"}
	colon := p.hasColon()
	atOption := func() bool {
		next := p.after()
		return p.atOption(options...) || colon && slices.ContainsFunc(options, p.peek().is) && (next.is("(") || next.is("-"))
	}
	if !atOption() && (p.peek().kind == stringToken || colon && !p.peek().is(":")) {
		in.question = p.expr()
		_ = p.accept(",") || p.accept(";")
	}
	for colon && !p.peek().is(":") || atOption() {
		p.inputOption(in, p.expect(options...))
		if !p.accept(",") {
			break
		}
	}
	if colon {
		p.expect(":")
	}
	variables := list(p, p.assignable)
	if !wholeLine {
		p.emit(func() error { return in.read(variables) })
		return
	}
	var lines []func() error
	for i := range variables {
		lines = append(lines, func() error { return in.read(variables[i : i+1]) })
	}
	p.emit(all(lines))
}

func (p *parser) inputOption(in *input, option string) {
	switch option {
	case "PROMPT":
		in.prompt = p.expr()
	case "DEFAULT":
		in.defaultReply = p.expr()
	case "VALID":
		in.validRule = p.expr()
	case "EOF":
		flag := p.assignable()
		in.eof = &flag
	case "AT":
		p.ignore(2)
	case "AREA":
		p.ignore(4)
	default:
		p.ignore(1)
	}
}

// read takes one line and stores it in the variables.
func (in *input) read(variables []storage) error {
	c, err := in.m.channel(in.number, false)
	if err != nil {
		return err
	}
	var line string
	if c == in.m.terminal {
		line, err = in.ask()
	} else if line, err = in.m.readLine(c); !errors.Is(err, io.EOF) {
		err = in.m.env.FileError(err)
	} else if in.eof == nil {
		return datum.Raise(datum.EndOfFile, "%s has no more lines; the option EOF flag tests for this", c.file.Name())
	}
	ended := errors.Is(err, io.EOF)
	if err != nil && !ended {
		return err
	}
	if in.eof != nil {
		if err := in.eof.set(datum.Bool(ended)); err != nil {
			return err
		}
	}
	return in.distribute(line, variables)
}

// distribute stores the parts of a line, or none of them if one is not the number that it should be.
func (in *input) distribute(line string, variables []storage) (err error) {
	parts := []string{line}
	if len(variables) > 1 {
		parts = builtin.Elements(line, ",")
	}
	values := make([]datum.Value, len(variables))
	for i, v := range variables {
		part := ""
		if i < len(parts) {
			part = parts[i]
		}
		if !in.wholeLine {
			part, _ = builtin.Constant(strings.Trim(part, " \t"))
		}
		if values[i], err = fromText(part, v.kind(), datum.NonNumericInput); err != nil {
			return err
		}
	}
	for i, v := range variables {
		if err := v.set(values[i]); err != nil {
			return err
		}
	}
	return nil
}

// ask prompts at the terminal until it has a valid reply. At the end of input it returns io.EOF.
func (in *input) ask() (string, error) {
	question, questionErr := in.question.textOr("")
	prompt, promptErr := in.prompt.textOr(question + "? ")
	defaultReply, defaultErr := in.defaultReply.textOr("")
	source, sourceErr := in.validRule.textOr("")
	rules, err := builtin.ParseRules(source)
	if err := errors.Join(questionErr, promptErr, defaultErr, sourceErr, err); err != nil {
		return "", err
	}
	m := in.m
	for {
		reply, err := m.converse(prompt)
		word := strings.Trim(reply, " \t")
		m.exit = errors.Is(err, io.EOF) || strings.EqualFold(word, "exit")
		m.back, m.help = word == `\`, strings.EqualFold(word, "help")
		if err != nil || m.exit || m.back || m.help {
			return "", err
		}
		if reply == "" {
			reply = defaultReply
		}
		broken := rules.Broken(reply, m.isExpression)
		if broken == "" {
			return reply, nil
		}
		m.warn("The reply does not pass the rule: %s", broken)
	}
}

// converse shows a prompt and reads the reply.
func (m *machine) converse(prompt string) (string, error) {
	c := m.terminal
	c.write(prompt)
	if c.in.Buffered() == 0 { // the reply may be waiting for the prompt
		if err := c.flush(); err != nil {
			return "", m.env.FileError(err)
		}
	}
	reply, err := m.readLine(c)
	if c.echo || err != nil {
		c.write(reply + "\n")
	}
	c.column = 0
	if errors.Is(err, io.EOF) || errors.Is(err, errInterrupted) {
		return "", err
	}
	return reply, m.env.FileError(err)
}
