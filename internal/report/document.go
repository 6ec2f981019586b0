package report

import (
	"bufio"
	"cmp"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"
)

// A document is the writer for the spooled types. It keeps the rows, and when
// all are known hands itself to the function that lays the type out.
type document struct {
	*Report
	spool   spool
	all     []*Sheet
	tagSet  tagSet  // the tags that conditions see
	epsilon float64 // reals smaller than this show as 0
	failure error   // the first error met in reading rows back
}

func (d *document) beginSheet(s *Sheet) error {
	s.start = d.spool.size()
	d.all = append(d.all, s)
	return nil
}

func (d *document) row(s *Sheet, row *Row) error {
	s.hasHeadings = s.hasHeadings || row.Kind == Heading
	return d.spool.add(row)
}

func (d *document) fragment() bool { return d.Type == HTML && len(d.HTMLTags) > 0 }

func (d *document) endSheet(s *Sheet) error {
	s.end = d.spool.size()
	if !d.fragment() {
		return nil
	}
	return d.write(func(w *bufio.Writer) error { return writeFragment(d, w, s) })
}

func (d *document) finish() error {
	if d.fragment() && d.Message == nil {
		return nil
	}
	if d.Message != nil && d.Type != HTML && d.Type != JSON {
		d.all = []*Sheet{{number: 1, start: d.spool.size()}}
		if err := d.spool.add(&Row{Cells: []Cell{{Value: TextValue(d.Message.Text)}}}); err != nil {
			return err
		}
		d.all[0].end = d.spool.size()
	}
	return d.write(func(w *bufio.Writer) error {
		switch d.Type {
		case HTML:
			return writePage(d, w)
		case XLSX:
			return writeWorkbook(d, w)
		case JSON:
			writeJSON(d, w)
			return nil
		}
		if d.BOM {
			w.WriteString("\ufeff")
		}
		if d.Type == Text {
			writeText(d, w)
		} else {
			writeMasked(d, w)
		}
		return nil
	})
}

// write runs a layout function. The buffer remembers a failed write, so such functions check none.
func (d *document) write(layout func(*bufio.Writer) error) error {
	d.tagSet = d.tags()
	d.tagSet.assign("is" + d.Type.String() + "=1")
	d.epsilon, _ = strconv.ParseFloat(d.setting(SetEpsilon), 64)
	w := bufio.NewWriterSize(d.Out, 64<<10)
	if err := cmp.Or(layout(w), d.failure); err != nil {
		return err
	}
	return w.Flush()
}

// part is the place of a kind of row in a sheet: headings, body, footers.
func (k RowKind) part() int { return [...]int{Heading: 0, Detail: 1, Recap: 1, Footer: 2}[k] }

// rows yields a sheet's headings, then its detail and recap rows, then its
// footers. The row is only good until the next.
func (d *document) rows(s *Sheet) iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		var row Row
		going := true
		for part := 0; part < 3 && going; part++ {
			seen := 0
			err := d.spool.scan(s.start, s.end, func(record []byte) bool {
				kind := RowKind(record[0])
				seen++
				if !s.hasHeadings && seen <= s.HeadingRows {
					kind = Heading
				}
				if kind.part() != part {
					return true
				}
				if err := decodeRow(record, d.styles, &row); err != nil {
					d.failure, going = err, false
				} else {
					row.Kind = kind
					if d.prepare(&row) {
						going = yield(&row)
					}
				}
				return going
			})
			d.failure = cmp.Or(d.failure, err)
		}
	}
}

// prepare applies the report's settings to a row, and reports whether it is kept.
func (d *document) prepare(row *Row) bool {
	for i := range row.Cells {
		if c := &row.Cells[i]; c.Kind == Real && math.Abs(c.Real) < d.epsilon {
			c.Real = 0
		}
	}
	if row.Condition == "" {
		return true
	}
	c, err := parseCondition(row.Condition)
	d.failure = cmp.Or(d.failure, err)
	return err == nil && c.holds(d.tagSet)
}

// A survey is what a writer must know of a sheet before it writes the first row.
type survey struct {
	columns  []columnSurvey
	rows     int
	headings int
	deepest  int  // outline level
	leaders  bool // some outline row stands before a deeper one and leads it
	previous Level
}

type columnSurvey struct {
	heading        string // the lowest that covers just this column
	headingRow     int    // where that stands, from 1
	headingWidth   int
	width          int              // of the widest other text that covers just this column
	numbers, texts int              // how many detail cells hold each
	aligned        [Indent3 + 1]int // how many detail cells have each alignment
	asked          int              // a Format's Width
}

// mostly reports whether most of the column has this alignment.
func (col *columnSurvey) mostly(a Align) bool { return 2*col.aligned[a] > col.numbers+col.texts }

func (d *document) survey(s *Sheet) *survey {
	v := new(survey)
	for row := range d.rows(s) {
		v.add(row)
	}
	return v
}

func (v *survey) add(row *Row) {
	v.rows++
	if row.Kind == Heading {
		v.headings++
	}
	v.deepest = max(v.deepest, row.Level.Depth)
	v.leaders = v.leaders || v.previous.Set && !v.previous.follows() && row.Level.Depth > v.previous.Depth
	v.previous = row.Level
	for at, c := range row.placed {
		for len(v.columns) < at+c.width() {
			v.columns = append(v.columns, columnSurvey{})
		}
		if c.Span <= 1 && c.Kind != Empty {
			v.columns[at].add(row.Kind, v.rows, c)
		}
	}
}

func (col *columnSurvey) add(kind RowKind, row int, c *Cell) {
	text := c.plain()
	width := 0
	for line := range strings.SplitSeq(text, "\n") {
		width = max(width, textWidth(line))
	}
	if c.Style != nil {
		width += 2 * c.Style.Align.indent()
		col.asked = max(col.asked, c.Style.Width)
	}
	if kind == Heading {
		if text != "" {
			col.heading = text
			col.headingRow = row
			col.headingWidth = max(col.headingWidth, width)
		}
		return
	}
	col.width = max(col.width, width)
	if kind != Detail || c.Kind == String && text == "" {
		return
	}
	if c.Kind.number() {
		col.numbers++
	} else {
		col.texts++
	}
	col.aligned[c.align()]++
}

// align is a cell's alignment on a page or in a workbook, where a heading stands over its figures.
func (v *survey) align(row *Row, at int, c *Cell) Align {
	if row.Kind == Heading && !c.aligned() && c.Span <= 1 {
		for _, a := range [...]Align{Right, Center} {
			if v.columns[at].mostly(a) {
				return a
			}
		}
	}
	return c.align()
}

// textWidth is the number of terminal columns that s takes.
func textWidth(s string) int {
	for i := range len(s) {
		if s[i] >= 0x80 {
			return uniseg.StringWidth(s)
		}
	}
	return len(s)
}
