package focus

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/request"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// A document is a page or a workbook that has a sheet for each of some requests.
type document struct {
	content   bytes.Buffer
	report    *report.Report
	output    parse.Output // that first asked for it
	extension string
	sheets    map[string]int // how many have each name
}

// documentType returns what we write for a display format, and whether that is the format asked for.
func documentType(format string) (kind report.Type, extension string, same bool) {
	switch {
	case strings.HasPrefix(format, "EX") || format == "XLSX":
		return report.XLSX, ".xlsx", true
	case strings.Contains(format, "HTM") || format == "JSCHART":
		return report.HTML, ".htm", true
	}
	return report.HTML, ".htm", false
}

func newDocument(o parse.Output) *document {
	kind, extension, _ := documentType(o.Format)
	d := &document{output: o, extension: extension, sheets: map[string]int{}}
	d.report = report.New(kind, &d.content)
	if o.Format == "HTMTABLE" {
		d.report.HTMLTags = []string{"table"}
	}
	return d
}

// addSheet adds a result to a document, with its styles.
func (s *session) addSheet(d *document, r *request.Result) error {
	name := func(title string) string {
		name := cmp.Or(title, r.File)
		d.sheets[name]++
		if d.sheets[name] > 1 {
			return fmt.Sprintf("%s %d", name, d.sheets[name])
		}
		return name
	}
	return r.Export(d.report, request.Sheet{Name: name, Styles: s.stylesOf(r.Request), Warn: func(pos parse.Pos, message string) { s.warn(pos, "%s", message) }})
}

// stylesOf returns the declarations of a request's own style sheet, or else of the one that SET STYLESHEET names.
func (s *session) stylesOf(r *parse.Request) []parse.StyleRule {
	rules := parse.StyleSheet(r.Style)
	if name := s.look.styleSheet; r.Style == nil && !slices.Contains([]string{"", "ON", "OFF"}, parse.Upper(name)) {
		rules = []parse.StyleRule{{Pos: r.Pos, Values: map[string]string{"INCLUDE": name}}}
	}
	var included []string
	for i := 0; i < len(rules); i++ {
		name := parse.Unquoted(rules[i].Values["INCLUDE"])
		if name == "" || slices.Contains(included, name) || len(included) == limits.Includes {
			continue
		}
		included = append(included, name)
		name = sandbox.WithExtension(name, ".sty")
		lines, err := s.catalog.ReadLines(strings.ToLower(name), name)
		if err != nil {
			s.warn(rules[i].Pos, "the report has our own look in place of a style sheet: %v", err)
			continue
		}
		lines = slices.DeleteFunc(slices.Clone(lines), func(l parse.Line) bool { return parse.IsComment(l.Text) })
		rules = slices.Insert(rules, i+1, parse.StyleSheet(lines)...)
	}
	return rules
}

// display shows a result: as a sheet of the report that the caller gave, or else as text. If the
// procedure asks for a format that text is not, it also goes into a document that is written when the run ends.
func (s *session) display(r *request.Result, o parse.Output) error {
	if s.given != nil {
		return s.addSheet(s.given, r)
	}
	if err := r.WriteText(s.out, !s.look.unnumbered); err != nil {
		return err
	}
	if o.Format == "" && r.Graph {
		o.Format = "HTML"
	}
	if !o.IsDisplay() || o.Format == "WP" || !r.Shows() {
		return nil
	}
	if o.Format == "HTMTABLE" { // a file that is opened by itself must be a whole page
		o.Format = "HTML"
	}
	_, extension, _ := documentType(o.Format)
	at := slices.IndexFunc(s.shown, func(d *document) bool { return d.output.Name == o.Name && d.extension == extension })
	if at < 0 {
		at, s.shown = len(s.shown), append(s.shown, newDocument(o))
	}
	return s.addSheet(s.shown[at], r)
}

// writeShown writes the documents that PCHOLD has asked for. Without AS they are named for the procedure,
// but not just so: a page of that name is often the one that starts it.
func (s *session) writeShown(procedure string) error {
	for _, d := range s.shown {
		name := strings.ToLower(d.output.Name)
		if d.output.Name == "PCHOLD" {
			name = procedureName(procedure) + "-report"
		}
		path, err := s.run.Guard.Path(name + d.extension)
		if err == nil {
			err = atomicfile.Write(path, d.writeTo)
		}
		if err != nil {
			return d.output.Wrap(err)
		}
		if _, _, same := documentType(d.output.Format); same {
			fmt.Fprintf(s.run.Console, "wrote %s\n", name+d.extension)
		} else {
			s.warnOfFormat(&d.output, name+d.extension)
		}
	}
	return nil
}

func (s *session) warnOfFormat(o *parse.Output, written string) {
	s.warn(o.Pos, "FORMAT %s is not supported, so %s was written instead", o.Format, written)
}

func (d *document) writeTo(w io.Writer) error {
	if err := d.report.Close(); err != nil {
		return err
	}
	_, err := d.content.WriteTo(w)
	return err
}

// saveReport holds a result in a display format: as a page, a workbook, or the text layout.
func (s *session) saveReport(r *request.Result, o *parse.Output) error {
	_, _, same := documentType(o.Format)
	if !same && !r.Graph && !o.Open && !s.opened && s.layout == nil && s.joined == nil {
		def, err := s.write(o.Name, ".wp", func(w io.Writer, _ *parse.FileDef, _ bool) error { return r.WriteText(w, !s.look.unnumbered) })
		if err != nil {
			return err
		}
		if o.Format != "WP" {
			s.warnOfFormat(o, def.Path)
		}
		return s.hold(r, o)
	}
	if s.joined == nil {
		s.joined = newDocument(*o)
	}
	s.opened = (s.opened || o.Open) && !o.Close
	if err := s.addSheet(s.joined, r); err != nil {
		return err
	}
	if !s.opened && s.layout == nil {
		if err := s.writeJoined(); err != nil {
			return err
		}
	}
	return s.hold(r, o)
}

// writeJoined writes the document that HOLD has been filling, if there is one.
func (s *session) writeJoined() error {
	d := s.joined
	if d == nil {
		return nil
	}
	s.joined = nil
	defer d.report.Abort()
	def, err := s.write(d.output.Name, d.extension, func(w io.Writer, def *parse.FileDef, _ bool) error {
		if def.Append {
			return fmt.Errorf("cannot APPEND to a file of the format %s", d.output.Format)
		}
		return d.writeTo(w)
	})
	if _, _, same := documentType(d.output.Format); err == nil && !same {
		s.warnOfFormat(&d.output, def.Path)
	}
	return d.output.Wrap(err)
}

// compound starts or ends a run of requests that go where COMPOUND LAYOUT says.
func (s *session) compound(c *parse.Compound) error {
	err := s.writeJoined()
	s.layout, s.opened = c.Output, false
	return err
}

// setCompound takes SET COMPOUND, which says of the next HOLD what OPEN or CLOSE after its format would.
func (s *session) setCompound(text string) error {
	switch word, _, _ := strings.Cut(text, " "); word {
	case "OPEN", "CLOSE":
		s.opened = word == "OPEN"
	case "NOBREAK", "BYTOC":
	default:
		return fmt.Errorf("COMPOUND is %q, want OPEN, CLOSE, NOBREAK or BYTOC", text)
	}
	return nil
}

// dropDocuments frees those that a run has not written.
func (s *session) dropDocuments() {
	for _, d := range append(s.shown, s.joined) {
		if d != nil {
			d.report.Abort()
		}
	}
}
