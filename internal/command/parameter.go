package command

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
)

var loopCommands = []*Command{{
	Name: "Loop", Usage: "Loop x=from..to command\nLoop #Table# command",
	Help:     "Runs one command for each integer of a range, with #x# standing for it, or for each column of a table.",
	Examples: []eval.Example{{Source: "Loop n=1..4 [Square #n#] {#n# * #n#}\n= [Square 3]", Output: "Int:9"}},
	Read:     (*Interp).readLoop,
}}

// A parameter holds a text or an integer.
type parameter struct {
	text     string
	set      bool
	isNumber bool
	fromFlag bool
}

func textValue(text string) parameter { return parameter{text: text, set: true} }

func numberValue(n int64) parameter {
	return parameter{text: strconv.FormatInt(n, 10), set: true, isNumber: true}
}

func (v parameter) number() int64 {
	n, _ := strconv.ParseInt(v.text, 10, 64)
	return n
}

func (v parameter) plus(w parameter) parameter {
	if v.isNumber && w.isNumber {
		return numberValue(v.number() + w.number())
	}
	return textValue(v.text + w.text)
}

func isParameter(name string) bool {
	return len(name) == 1 && 'a' <= name[0]|0x20 && name[0]|0x20 <= 'z'
}

func (in *Interp) parameter(letter byte) *parameter { return &in.parameters[letter|0x20-'a'] }

// SetParameter sets a parameter from the command line: to an integer if the text is one.
func (in *Interp) SetParameter(name, text string) error {
	if !isParameter(name) {
		return fmt.Errorf("a parameter's name is one letter, not %q", name)
	}
	v := textValue(text)
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		v = numberValue(n)
	}
	v.fromFlag = true
	*in.parameter(name[0]) = v
	return nil
}

func (in *Interp) parameterText(letter byte, step bool) (string, error) {
	v := in.parameter(letter)
	switch text := v.text; {
	case !v.set:
		return "", fmt.Errorf("the parameter #%c# is not set; set it with Set Parameter, or with the flag -rp%c", letter, letter)
	case step && !v.isNumber:
		return "", fmt.Errorf("#%c+# needs an integer, but the parameter holds the text %q; set it as `%s", letter, text, text)
	case step:
		*v = numberValue(v.number() + 1)
		return text, nil
	default:
		return text, nil
	}
}

func readParameterName(p *syntax.Parser) byte {
	p.More()
	name := p.PeekWord()
	if !isParameter(name) {
		p.Want("a parameter, which is one letter")
		return 'a'
	}
	p.Skip(1)
	return name[0]
}

// readText reads a word, which stands for itself in upper case, a string, %name%, or the value of `p or D*.
func (in *Interp) readText(p *syntax.Parser) parameter {
	p.More()
	pos, word := p.Pos(), p.PeekWord()
	switch {
	case p.AtString():
		return textValue(p.NeedString("text"))
	case p.Touch("%"):
		name := p.NeedWord("a logical name")
		value, ok := in.Guard.Logical(name)
		p.Expect("%")
		if !ok {
			p.ErrorAt(pos, fmt.Errorf("there is no logical name or environment variable %s", name))
		}
		return textValue(value)
	case p.Touch("`") || word != "" && strings.HasPrefix(p.Rest()[len(word):], "*"):
		q := p.Point()
		p.Volatile = true
		if p.Err() != nil {
			return parameter{}
		}
		q, err := in.Arg(q)
		p.ErrorAt(pos, err)
		if q.IsSingle() && q.Type().IsIntegral() && !q.Is(point.Logical) {
			return numberValue(q.Int())
		}
		return textValue(q.Plain())
	}
	if word = p.Run("-."); word == "" {
		p.Want("a word, a string or `point")
	}
	return textValue(strings.ToUpper(word))
}

// setParameter reads and obeys what follows Set Parameter or Set QParameter.
func (in *Interp) setParameter(p *syntax.Parser, quoted bool) {
	letter := readParameterName(p)
	old, adding := in.parameter(letter), p.Accept("+=")
	p.Accept("=")
	v := in.readText(p)
	for p.Punct("+") {
		v = v.plus(in.readText(p))
	}
	if adding && old.set {
		v = old.plus(v)
	}
	if quoted {
		v = textValue(point.QuoteText(v.text))
	}
	if len(v.text) > limits.Line {
		p.Errorf("the parameter's text is longer than the limit of " + limits.LineSize)
	}
	if p.Err() != nil {
		return
	}
	if old.fromFlag {
		in.Warn("the parameter #%c# was set on the command line, and is now set again", letter)
	}
	*old = v
}

func (in *Interp) readLoop(p *syntax.Parser) Statement {
	if name, group, ok := readTableReference(p); ok {
		return in.readTableLoop(p, name, group)
	}
	letter := readParameterName(p)
	p.Expect("=")
	from := p.NeedInt("the first number", math.MinInt64, math.MaxInt64-1)
	p.Expect("..")
	to := p.NeedInt("the last number", math.MinInt64, math.MaxInt64-1)
	body := in.readLoopBody(p, letter)
	return action(func() error {
		n := from
		for ; n <= to && !in.src.stopped; n++ {
			*in.parameter(letter) = numberValue(n)
			if err := body(); err != nil {
				return err
			}
		}
		*in.parameter(letter) = numberValue(n)
		return nil
	})
}

// readLoopBody reads the command that a loop repeats, and returns the function that runs it once.
// letter is the parameter that counts.
func (in *Interp) readLoopBody(p *syntax.Parser, letter byte) func() error {
	title := fmt.Sprintf("the loop with #%c# = ", letter)
	p.Blank()
	pos := p.Pos()
	text := strings.Repeat(" ", pos.Column-1) + p.RestOfCommand(true)
	p.Volatile = true
	if strings.TrimSpace(text) == "" {
		p.Want("a command to repeat")
	}
	return func() error {
		src := in.newSource(pos.Line.File, pos.Line.Number, syntax.TextLines(text))
		src.arguments = in.src.arguments
		src.loop = true
		src.title = title + in.parameter(letter).text
		return in.run(src)
	}
}
