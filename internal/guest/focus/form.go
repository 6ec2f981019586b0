package focus

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"regexp"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// A form is the page between -HTMLFORM BEGIN and -HTMLFORM END, as far as it has come.
type form struct {
	verbatim bool // NOEVAL: an & is only text
	lines    []string
}

// formEscapes finds the places in a page where a variable or a held report goes.
var formEscapes = regexp.MustCompile(`(?i)!IBI\.(AMP|GLB|FIL)\.([\w/]+);|<!--\s*WEBFOCUS\s+(TABLE|VAR)\s+([\w/]+)\s*-->`)

func (s *session) formDirective(d *parse.Directive) error {
	text, err := s.word(d.Text)
	if err != nil {
		return err
	}
	words := strings.Fields(parse.Upper(text))
	switch {
	case len(words) == 0:
		return errors.New("-HTMLFORM needs BEGIN, END or the name of a file")
	case words[0] == "END" && s.form == nil:
		return errors.New("-HTMLFORM END has no -HTMLFORM BEGIN before it")
	case words[0] == "END":
		return s.endForm()
	case s.form != nil:
		return errors.New("the -HTMLFORM BEGIN before this has no -HTMLFORM END")
	case checkForm(text) != nil:
		return checkForm(text)
	}
	if err := cmp.Or(s.closeFiles(false), s.runStack()); err != nil { // the page may show what the stack holds
		return err
	}
	if words[0] == "BEGIN" {
		s.form = &form{verbatim: words[len(words)-1] == "NOEVAL"}
		return nil
	}
	return s.sendFile(strings.Fields(text)[0])
}

// checkForm returns an error if what follows -HTMLFORM is not supported.
func checkForm(text string) error {
	if strings.Contains(parse.Upper(text), " SAVE ") {
		return errors.New("-HTMLFORM with SAVE AS is not supported; send standard output to the file")
	}
	return nil
}

// endForm sends the page that is open, if there is one. The end of a procedure does so too.
func (s *session) endForm() error {
	if s.form == nil {
		return nil
	}
	page := s.form.lines
	s.form = nil
	return s.sendPage(page)
}

func (s *session) sendFile(name string) error {
	lines, err := s.pageLines(name)
	if err != nil {
		return err
	}
	for i := range lines {
		if lines[i], err = s.fillEscapes(lines[i]); err != nil {
			return err
		}
	}
	return s.sendPage(lines)
}

// pageLines reads the page that has a FILEDEF or HOLD name, or else the file so named.
func (s *session) pageLines(name string) (texts []string, err error) {
	lower := strings.ToLower(name)
	names := []string{sandbox.WithExtension(lower, ".htm"), sandbox.WithExtension(name, ".htm"), lower + ".html"}
	if def, err := s.catalog.File(parse.Upper(name)); err == nil {
		names = []string{def.Path}
	}
	lines, err := s.catalog.ReadLines(names...)
	for _, line := range lines {
		texts = append(texts, line.Text)
	}
	return texts, err
}

func (s *session) sendPage(lines []string) error {
	for _, line := range lines {
		fmt.Fprintln(s.out, line)
	}
	return s.out.Flush()
}

// formLine adds a line to the open page. It is filled in one pass, so that no value is searched for escapes.
func (s *session) formLine(text string) error {
	var line strings.Builder
	for text != "" {
		place := formEscapes.FindStringIndex(text)
		if place == nil {
			place = []int{len(text), len(text)}
		}
		plain, err := s.formText(text[:place[0]])
		if err != nil {
			return err
		}
		filled, err := s.fillEscapes(text[place[0]:place[1]])
		if err != nil {
			return err
		}
		line.WriteString(plain + filled)
		text = text[place[1]:]
	}
	s.form.lines = append(s.form.lines, line.String())
	return nil
}

// formText replaces the variables in HTML. An entity or a parameter of an address that is no variable stays as it is.
func (s *session) formText(text string) (string, error) {
	if s.form.verbatim {
		return text, nil
	}
	return parse.SubstituteIn(text, func(v parse.Variable, written, after string) (string, error) {
		entity := strings.HasPrefix(after, ";") && html.UnescapeString(written+";") != written+";"
		if !s.exists(v.Name) && (entity || strings.HasPrefix(after, "=")) {
			return written, nil
		}
		return s.forPage(v)
	})
}

// forPage returns the text of a variable for a page. What the procedure wrote itself may be markup; what came from outside is not.
func (s *session) forPage(v parse.Variable) (string, error) {
	s.readForeign = false
	text, err := s.lookup(v)
	if s.readForeign {
		text = html.EscapeString(text)
	}
	return text, err
}

func (s *session) fillEscapes(text string) (filled string, err error) {
	filled = formEscapes.ReplaceAllStringFunc(text, func(escape string) string {
		parts := formEscapes.FindStringSubmatch(escape)
		content, failure := s.escaped(parse.Upper(parts[1]+parts[3]), parts[2]+parts[4])
		err = cmp.Or(err, failure)
		return content
	})
	return filled, err
}

func (s *session) escaped(kind, name string) (string, error) {
	switch kind {
	case "AMP", "VAR":
		return s.forPage(parse.Variable{Name: "&" + parse.Upper(name), Written: "&" + name})
	case "GLB":
		return s.forPage(parse.Variable{Name: "&&" + parse.Upper(name)})
	}
	lines, err := s.pageLines(name)
	return strings.Join(lines, "\n"), err
}
