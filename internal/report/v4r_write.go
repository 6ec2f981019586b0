package report

import (
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// An Encoder builds the records of a V4R results file, which docs/v4r.md describes.
type Encoder struct {
	buf     []byte
	first   int // the number of the first format
	formats map[typedStyle]int
}

// A typedStyle is what a numbered format of a results file holds.
type typedStyle struct {
	style *Style
	kind  Kind
}

// NewEncoder returns an encoder that numbers its formats from first.
func NewEncoder(first int) *Encoder {
	return &Encoder{first: first, formats: map[typedStyle]int{}}
}

// Flush writes the records that have been built.
func (e *Encoder) Flush(w io.Writer) error {
	_, err := w.Write(e.buf)
	e.buf = e.buf[:0]
	return err
}

// Record adds a record. Whatever text holds, it stays one record.
func (e *Encoder) Record(code, text string) {
	e.buf = append(e.buf, code...)
	e.buf = append(e.buf, strings.ReplaceAll(text, "\n", "\\\n")...)
	if needsPadding(text) {
		e.buf = append(e.buf, ' ')
	}
	e.buf = append(e.buf, '\n')
}

// needsPadding reports whether text gets a space after it, which the reader takes
// off: its end could be mistaken for a continuation, or for part of a line end.
func needsPadding(text string) bool {
	text = strings.TrimRight(text, " ")
	return strings.HasSuffix(text, `\`) || strings.HasSuffix(text, "\r")
}

// optional adds a record unless its text is empty.
func (e *Encoder) optional(code, text string) {
	if text != "" {
		e.Record(code, text)
	}
}

// number adds a record unless its number is 0.
func (e *Encoder) number(code string, n float64) {
	if n != 0 {
		e.Record(code, realText(n))
	}
}

// Message adds the section that replaces the report with a message.
func (e *Encoder) Message(m Message) {
	e.Record("BSError", "")
	e.Record("MQ", m.Text)
	e.Record("TY", m.Severity)
	e.optional("UR", m.URL)
}

// valueTypes gives the letter and the PT number of each Kind.
var valueTypes = [...]struct {
	letter string
	number int
}{
	Empty: {"X", 39}, String: {"A", 1}, Int: {"I", 0}, Delta: {"I", 42}, Fixed: {"F", 46}, Real: {"R", 3},
	Year: {"I", 41}, Date: {"D", 26}, DateTime: {"D", 30}, Logical: {"L", 24}, Error: {"X", 39},
}

// Cell adds a cell, and before it the format that it needs.
func (e *Encoder) Cell(c *Cell) {
	prefix := e.format(c) + ":"
	x := c.Extra
	if x == nil && c.Span <= 1 {
		if c.Kind == Empty && c.Style == nil {
			e.Record("BSC", "")
		} else {
			e.Record("BSC ", prefix+valueText(&c.Value))
		}
		return
	}
	if x == nil {
		x = new(Extra)
	}
	for _, html := range x.Embeds {
		e.Record("HT", html)
	}
	e.Record("BSC", "")
	if x.Link.Based {
		e.Record("UR", strconv.Itoa(x.Link.Base)+":"+x.Link.URL)
	} else {
		e.optional("UR", x.Link.URL)
	}
	e.optional("TA", x.Link.Target)
	if x.Image != (Image{}) {
		image := oneLine(x.Image.URL) + "\t" + oneLine(x.Image.File)
		if x.Image.Rows > 0 {
			image += "\t" + strconv.Itoa(x.Image.Rows) + "\t" + strconv.Itoa(x.Image.Columns)
		}
		e.Record("IM", image)
	}
	e.optional("NO", x.Note)
	if c.Span > 1 {
		e.number("SP", float64(c.Span))
	}
	if x.Formula != "" {
		e.Record("EX", prefix+x.Formula)
	}
	e.attrs(x.Attrs)
	if c.Kind != Empty || c.Style != nil {
		e.Record("CV", prefix+valueText(&c.Value))
	}
}

func (e *Encoder) attrs(a Attrs) {
	e.optional("CL", a.Class)
	e.optional("CS", a.CSS)
	e.optional("ID", a.ID)
	e.optional("EV", a.Event)
}

func valueText(v *Value) string {
	switch v.Kind {
	case Empty:
		return "8"
	case String:
		return v.Text
	case Fixed:
		return strconv.Itoa(int(v.Places)) + "D" + strconv.FormatInt(v.Int, 10)
	case Real, Date, DateTime:
		return realText(v.Real)
	}
	return strconv.FormatInt(v.Int, 10)
}

// format returns the letter or number of the cell's format, defining it if it is new.
func (e *Encoder) format(c *Cell) string {
	if c.Style == nil {
		return valueTypes[c.Kind].letter
	}
	key := typedStyle{c.Style, c.Kind}
	if n, ok := e.formats[key]; ok {
		return strconv.Itoa(n)
	}
	n := e.first + len(e.formats)
	e.formats[key] = n
	f := &c.Style.Format
	e.Record("BSFormat", "")
	e.Record("PT", strconv.Itoa(valueTypes[c.Kind].number))
	e.Record("DI", strconv.Itoa(n))
	e.optional("FM", f.Mask)
	e.number("LA", float64(f.Country))
	e.optional("HA", alignNames[f.Align])
	e.optional("VA", vAlignNames[f.VAlign])
	for bit, name := range faceNames {
		if f.Face&(1<<bit) != 0 {
			e.Record("CA", name)
		}
	}
	e.number("UL", float64(f.Underline))
	e.optional("WA", wrapNames[f.Wrap])
	e.optional("TC", f.TextColor.String())
	e.optional("BK", f.CellColor.String())
	e.optional("FO", f.Font)
	e.number("FS", f.FontSize)
	e.number("WI", float64(f.Width))
	e.optional("BO", borders[f.Border].name)
	e.attrs(Attrs{Class: f.Class, CSS: f.CSS, ID: f.ID})
	return strconv.Itoa(n)
}

// A v4rWriter writes a report as a results file.
type v4rWriter struct {
	*Encoder
	report *Report
	titles int            // how many of the sheet's titles are written
	bases  map[int]string // the URL bases as last written
}

func newV4RWriter(r *Report) *v4rWriter { return &v4rWriter{Encoder: NewEncoder(10), report: r} }

func (w *v4rWriter) beginSheet(s *Sheet) error {
	w.Record("BSSheet", "")
	w.optional("NA", s.Name)
	w.titles = 0
	w.catchUp(s)
	return w.Flush(w.report.Out)
}

// catchUp writes the titles and URL bases given since it last ran.
func (w *v4rWriter) catchUp(s *Sheet) {
	for _, title := range s.Titles[w.titles:] {
		w.Record("TI", title)
	}
	w.titles = len(s.Titles)
	if bases := w.report.URLBases; !maps.Equal(w.bases, bases) {
		for _, n := range slices.Sorted(maps.Keys(bases)) {
			w.Record("UB", strconv.Itoa(n)+"="+bases[n])
		}
		w.bases = maps.Clone(bases)
	}
}

func (w *v4rWriter) row(s *Sheet, row *Row) error {
	w.catchUp(s)
	w.Record([...]string{Detail: "BSR", Heading: "BSHeader", Recap: "BSRECAP", Footer: "BSFooter"}[row.Kind], "")
	w.optional("KE", row.Key)
	if row.BreakBefore {
		w.Record("PB", "B")
	}
	if row.BreakAfter {
		w.Record("PB", "A")
	}
	w.optional("IF", row.Condition)
	if row.Level.Set {
		w.Record("LE", strconv.Itoa(row.Level.Depth)+":"+strconv.Itoa(row.Level.Action))
	}
	w.attrs(row.Attrs)
	for i := range row.Cells {
		w.Cell(&row.Cells[i])
	}
	return w.Flush(w.report.Out)
}

func (w *v4rWriter) endSheet(s *Sheet) error {
	w.catchUp(s)
	w.optional("SE", s.Select)
	if s.HasInitialLevel {
		w.Record("DL", strconv.Itoa(s.InitialLevel))
	}
	if names := s.columnNames(); names != nil {
		w.Record("CN", strings.Join(names, "|")+"|")
	}
	w.number("SC", float64(s.Scale))
	if s.Grid {
		w.Record("SG", "1")
	}
	w.optional("PL", s.Orientation)
	w.number("TM", s.Margins.Top)
	w.number("BM", s.Margins.Bottom)
	w.number("LM", s.Margins.Left)
	w.number("RM", s.Margins.Right)
	w.number("CC", float64(s.HeadingRows))
	w.number("RC", float64(s.CaptionColumns))
	for _, line := range s.Top {
		w.Record("IT", line)
	}
	for _, line := range s.Bottom {
		w.Record("IB", line)
	}
	for _, chart := range s.Charts {
		w.Record("CH", chart.record())
	}
	for _, part := range [][2]string{{"header>*", s.TitleFormat.Declarations()}, {"table", s.tableCSS()}} {
		if part[1] != "" {
			w.Record("BSOther", "")
			w.Record("CS", "#sheet-"+strconv.Itoa(s.number)+" "+part[0]+"{"+part[1]+"}")
		}
	}
	return w.Flush(w.report.Out)
}

func (w *v4rWriter) finish() error {
	if len(w.report.CSS) > 0 {
		w.Record("BSOther", "")
	}
	for _, rule := range w.report.CSS {
		w.Record("CS", rule)
	}
	w.Record("BSMeta", "")
	for _, s := range w.report.Settings {
		w.Record(s.Code, s.Text)
	}
	for _, source := range w.report.Sources {
		w.Record(SetLibrary, source.Name)
	}
	w.Record("BSEOF", "")
	return w.Flush(w.report.Out)
}
