package modify

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
)

// A given is one value of a comma-delimited transaction.
type given struct {
	name, text string // the name is "" unless it is written name=value
	quoted     bool
}

var (
	leadingName = regexp.MustCompile(`^([A-Za-z][\w.#@]*)\s*=\s*`)
	quotedValue = regexp.MustCompile(`^(?:'((?:[^']|'')*)'|"((?:[^"]|"")*)")\s*(,|\$|$)`)
)

// splitValues returns the values on a line, and whether a $ ends them.
func splitValues(line string) (values []given, ended bool) {
	for {
		line = strings.TrimLeft(line, " \t")
		if line == "" || line[0] == '$' {
			return values, line != ""
		}
		var g given
		if match := leadingName.FindStringSubmatch(line); match != nil {
			g.name, line = parse.Upper(match[1]), line[len(match[0]):]
		}
		if match := quotedValue.FindStringSubmatch(line); match != nil {
			g.text, g.quoted = strings.ReplaceAll(match[1]+match[2], line[:1]+line[:1], line[:1]), true
			line = strings.TrimPrefix(line[len(match[0])-len(match[3]):], ",")
		} else {
			text, rest, more := strings.Cut(line, ",")
			g.text, line = strings.TrimSpace(text), rest
			if bare, dollared := strings.CutSuffix(g.text, "$"); dollared && !more {
				g.text, line = strings.TrimSpace(bare), "$"
			}
		}
		values = append(values, g)
	}
}

// A form is the fields of a FREEFORM or PROMPT.
type form struct {
	*request
	fields   []*data.Field
	decoders map[*data.Field]decoder
	in       *input
	reader   int
}

func (r *request) compileFreeform(s parse.Step) (_ step, err error) {
	f := &form{request: r, decoders: map[*data.Field]decoder{}}
	if len(s.Fields) == 0 {
		s.Fields = []string{"*"}
	}
	for _, name := range s.Fields {
		if variable := r.variables[name]; variable != nil {
			f.fields = append(f.fields, variable)
			continue
		}
		fields, err := r.storedFields([]string{name})
		if err != nil {
			return nil, err
		}
		f.fields = append(f.fields, fields...)
	}
	f.in, err = r.input(s.File)
	if s.Verb == "PROMPT" {
		return f.prompt, err
	}
	return f.read, err
}

func (f *form) read() error {
	var values []given
	var lines []parse.Line
	for ended := false; !ended || len(values) == 0; {
		line, ok := f.in.next("")
		if !ok && len(values) == 0 {
			return toExit
		}
		more, dollar := splitValues(line.Text)
		values, ended = append(values, more...), dollar || !ok || !f.in.dollared
		if len(more) > 0 {
			lines = append(lines, line)
		}
	}
	if err := f.arrive(&f.reader, lines...); err != nil {
		return err
	}
	_, err := f.takeAll(values, 0, lines[0].Number)
	return err
}

// prompt asks for each field in turn. A reply may give several, and a $ leaves out the rest.
func (f *form) prompt() error {
	for next := 0; next < len(f.fields); {
		line, ok := f.in.next(f.fields[next].Name + " = ")
		if !ok {
			f.open = false
			return toExit
		}
		var err error
		if next == 0 {
			err = f.arrive(&f.reader, line)
		}
		values, ended := splitValues(line.Text)
		if len(values) == 0 {
			values = []given{{}}
		}
		if err == nil {
			next, err = f.takeAll(values, next, line.Number)
		}
		if err != nil || ended {
			return err
		}
	}
	return nil
}

// takeAll gives values to the fields from one on, and returns the field after the last.
func (f *form) takeAll(values []given, next, line int) (int, error) {
	fields := f.fields
	for _, g := range values {
		if g.name != "" {
			named, err := f.field(g.name)
			if err != nil {
				f.reject("FORMAT", err.Error()+"; put a value that holds = in quotes")
				return 0, toTop
			}
			if fields = f.fields; !slices.Contains(fields, named) {
				fields, _ = f.storedFields([]string{"*"})
				fields = append(fields, named)
			}
			next = slices.Index(fields, named)
		}
		next++
		if g.text == "" && !g.quoted {
			continue
		}
		if next > len(fields) {
			f.reject("FORMAT", fmt.Sprintf("it has more values than the %d fields", len(fields)))
			return 0, toTop
		}
		d, known := f.decoders[fields[next-1]]
		if !known {
			var err error
			if d, err = f.newDecoder(fields[next-1], ""); err != nil {
				return 0, err
			}
			f.decoders[d.field] = d
		}
		if err := f.take(d, line, []byte(g.text)); err != nil {
			return 0, err
		}
	}
	return next, nil
}
