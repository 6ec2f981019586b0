package report

import (
	"errors"
	"io"
	"os"
	"strings"
)

// A Type is a format that a report can be written in.
type Type uint8

// The types of report.
const (
	V4R Type = iota
	CSV      // display texts, in the order written
	Tab
	XML
	HTML
	XLSX
	JSON
	Text
	MaskedCSV // texts through their masks; headings first and footers last
	MaskedTab
)

func (t Type) String() string {
	return [...]string{"V4R", "CSV", "Tab", "XML", "HTML", "XLSX", "JSON", "Text", "CSV", "Tab"}[t]
}

// ParseType returns the type that a word names, in any case.
func ParseType(word string) (Type, bool) {
	for t := V4R; t <= Text; t++ {
		if strings.EqualFold(word, t.String()) {
			return t, true
		}
	}
	return 0, false
}

// Plain reports whether the type holds display texts only: no masks, spans or formulas.
func (t Type) Plain() bool { return t == CSV || t == Tab || t == XML }

// Spooled reports whether the type is written when the report closes, not a row at a time.
func (t Type) Spooled() bool { return t >= HTML }

// A Report takes sheets and rows and writes them in one format. Its fields and
// those of the current sheet may be set at any time before it closes, except that
// Type and Out are fixed once it has [Report.Started].
type Report struct {
	Type Type
	Out  io.Writer

	Settings []Setting
	Tags     []string       // "name=value"; these outrank the report's own
	URLBases map[int]string // what a Link's Base refers to
	CSS      []string       // rules, or the addresses of style sheets
	Begin    []string       // lines that go before the HTML page's content
	Sources  []Source
	HTMLTags []string // if any, HTML is a fragment inside these
	XMLTags  []string // the elements around an XML report
	XMLRoot  string   // the element around an XML report that has no XMLTags and no named sheet
	Message  *Message // if set, it replaces a spooled report

	Links    LinkPolicy // outranks the report's own setting
	ForPrint bool       // HTML has every sheet in turn, and no links
	BOM      bool       // MaskedCSV, MaskedTab and Text start with a byte-order mark
	// ChartsOnly makes HTML just the figures of the charts.
	ChartsOnly bool
	// ReadFile reads the images and included files that the report names.
	ReadFile func(name string) ([]byte, error)
	// Warn, if set, is told of what the report could not show.
	Warn func(message string)

	writer     writer
	sheet      *Sheet
	sheets     int
	styles     []*Style
	byValue    map[Format]*Style
	shortYears bool  // ShortYear has warned
	err        error // the first failure; the report is lost after it
}

// A Source is a script or style sheet that goes into the HTML page.
type Source struct{ Name, Text string }

// A writer is told of a report's parts in order.
type writer interface {
	beginSheet(*Sheet) error
	row(*Sheet, *Row) error
	endSheet(*Sheet) error
	finish() error
}

var errClosed = errors.New("the report is closed")

// New starts a report. Nothing is written until it has a row or is closed.
func New(t Type, out io.Writer) *Report {
	return &Report{Type: t, Out: out, ReadFile: os.ReadFile, URLBases: map[int]string{}, byValue: map[Format]*Style{}}
}

// Style returns the report's style for a format; nil for the zero format.
func (r *Report) Style(f Format) *Style {
	if f == (Format{}) {
		return nil
	}
	s := r.byValue[f]
	if s == nil {
		s = NewStyle(f)
		s.index = len(r.styles)
		r.styles, r.byValue[f] = append(r.styles, s), s
	}
	return s
}

// Started reports whether the report's writer has been chosen.
func (r *Report) Started() bool { return r.writer != nil }

// Closed reports whether the report has been closed or given up.
func (r *Report) Closed() bool { return r.err == errClosed }

// Sheet returns the current sheet, starting an unnamed one if there is none.
func (r *Report) Sheet() *Sheet {
	if r.sheet == nil {
		r.sheet = new(Sheet)
	}
	return r.sheet
}

// InSheet reports whether a sheet from StartSheet is open.
func (r *Report) InSheet() bool { return r.sheet != nil && r.sheet.declared }

// StartSheet ends the current sheet and starts another.
func (r *Report) StartSheet(name string) error {
	err := r.EndSheet()
	r.sheet = &Sheet{Name: name, declared: true}
	return err
}

// EndSheet ends the current sheet. One that is not from StartSheet and has no rows is dropped.
func (r *Report) EndSheet() error {
	if s := r.sheet; s != nil && (s.declared || s.begun) && r.BeginSheet() == nil {
		r.err = r.writer.endSheet(s)
	}
	r.sheet = nil
	return r.err
}

// BeginSheet writes what comes before the current sheet's rows, if that is still
// to do. Add does it too.
func (r *Report) BeginSheet() error {
	if s := r.Sheet(); r.err == nil && !s.begun {
		r.sheets++
		s.begun, s.number = true, r.sheets
		r.start()
		r.err = r.writer.beginSheet(s)
	}
	return r.err
}

func (r *Report) start() {
	switch {
	case r.writer != nil:
	case r.Type == V4R:
		r.writer = newV4RWriter(r)
	case r.Type == XML:
		r.writer = &xmlWriter{report: r}
	case r.Type.Spooled():
		r.writer = &document{Report: r}
	default:
		r.writer = &delimitedWriter{report: r}
	}
}

// Add adds a row to the current sheet. The caller may use the row again.
func (r *Report) Add(row *Row) error {
	if r.BeginSheet() == nil {
		r.err = r.writer.row(r.sheet, row)
	}
	return r.err
}

// Close completes the report. It does not close Out.
func (r *Report) Close() error {
	defer r.Abort()
	if r.sheets == 0 {
		_ = r.BeginSheet() // a report with no rows still has its titles; the error is kept
	}
	if err := r.EndSheet(); err != nil {
		return err
	}
	return r.writer.finish()
}

// Abort gives the report up and frees what it holds. After Close it does nothing.
func (r *Report) Abort() {
	if d, ok := r.writer.(*document); ok {
		d.spool.close()
	}
	r.err = errClosed
}
