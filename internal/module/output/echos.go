package output

import (
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

var echoSModule = &eval.Module{
	Name: "EchoS", Usage: "EchoS(point… [tag…])",
	Help: "The older way to write a results file for v4 rpp: one row, with lists and totals as in EchoT. A tag whose value is " +
		"UV4:none is passed over. After Set EchoS Text it acts as EchoT.",
	Examples: []eval.Example{{Source: `Eval EchoS("Pens" 12)`, Output: "BSR\nBSC A:Pens\nBSMeta\nSPEchoS\nBSC I:12"}},
	Max:      eval.Many, Raw: eval.RawAll, QuotesSpliced: true, Params: echoSTags, Run: echoS,
}

var echoSTags = eval.Cases[rowTag](slices.Concat(rowParams, []eval.Param{
	eval.InOrder("Column::text", "changes the delimiter, and only after Set EchoS Text"),
	eval.Case("Sheet::name", textRecord("BSSheet", "NA"), "starts a sheet"),
	eval.Case("End::titles", rowTag{record: sheetTag.end}, "gives the sheet's titles, and completes the file"),
	eval.Case("ColCap::n", numberRecord("CC"), "counts the heading rows"),
	eval.Case("RowCap::n", numberRecord("RC"), "counts the caption columns"),
	eval.Case("Scale::percent", rowTag{record: sheetTag.scale}, "the print scale, or Fit"),
	eval.Case("Portrait::logical", rowTag{record: sheetTag.portrait}, "prints the page upright, or for false sideways"),
	eval.Case("Grid::n", numberRecord("SG"), "draws grid lines, unless n is 0"),
	eval.Case("PageBreak::x", rowTag{record: sheetTag.pageBreak}, "breaks the page"),
	eval.Case("Id::text", textRecord("BSMeta", "Id"), "names the report"),
	eval.Case("Include::file", rowTag{record: sheetTag.include}, "a file to append to the report's HTML"),
	eval.Case("CSS::rule", textRecord("BSOther", "CS"), "a style rule for the report"),
	eval.Case("Error::text", textRecord("BSError", "MQ"), "a message to show in place of the report"),
	eval.Case("HTML::text", textRecord("", "HT"), "HTML for the next cell"),
	eval.Case("Image::where", rowTag{record: sheetTag.image}, "an image for the next cell"),
	eval.Case("URL::link, URL2::link, URL3::link, URL4::link, URL5::link", rowTag{record: sheetTag.link},
		"a link for the next cell; one that starts with + is appended to the matching URLBase"),
	eval.Case("URLBase::url, URLBase2::url, URLBase3::url, URLBase4::url, URLBase5::url", rowTag{record: sheetTag.linkBase}, "the start of such links"),
	eval.Ignored("Echo::x, LogoImage::x", "a results file has no record for them"),
})...)

// firstEchoSFormat keeps EchoS's format numbers apart from Rpt's, should both write to one file.
const firstEchoSFormat = 1000

// echoSState is what EchoS keeps from call to call.
type echoSState struct {
	encoders  map[*stream.Destination]*report.Encoder
	styles    map[report.Format]*report.Style
	next      *report.Extra // for the next cell
	announced bool          // SPEchoS has been written
}

// A sheetRow gathers the records and cells of one call, so that a failure writes nothing.
type sheetRow struct {
	c     *eval.Ctx
	state *echoSState
	items []sheetItem
	next  *report.Extra
}

// A sheetItem is a record, or a cell if it has no code.
type sheetItem struct {
	code, text string
	cell       report.Cell
}

func echoS(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if stream.Of(c).PlainEchoS {
		return echoT(c, args, true)
	}
	state := point.State[echoSState](c.Space)
	if state.encoders == nil {
		state.encoders = map[*stream.Destination]*report.Encoder{}
		state.styles = map[report.Format]*report.Style{}
	}
	w := newRowWalk(c)
	row := sheetRow{c: c, state: state, next: state.next}
	state.next = nil
	if err := w.walk(args, &row); err != nil || w.leave.Valid() {
		return w.leave, err
	}
	if w.hidden {
		return c.True, nil
	}
	state.next = row.next
	return result(c.True, row.write(w.to))
}

func (r *sheetRow) write(to *stream.Destination) error {
	e := r.state.encoders[to]
	if e == nil {
		e = report.NewEncoder(firstEchoSFormat)
		r.state.encoders[to] = e
	}
	begun := false
	for i := range r.items {
		item := &r.items[i]
		if item.code != "" {
			e.Record(item.code, item.text)
			begun = begun && item.code != "BSSheet"
			continue
		}
		if !begun {
			e.Record("BSR", "")
		}
		e.Cell(&item.cell)
		if !r.state.announced {
			e.Record("BSMeta", "")
			e.Record("SP", "EchoS")
		}
		begun, r.state.announced = true, true
	}
	return e.Flush(emitter{to})
}

type emitter struct{ to *stream.Destination }

func (e emitter) Write(text []byte) (int, error) { return len(text), e.to.Emit(text) }

func (r *sheetRow) value(p, source point.Point) error {
	p = p.Open()
	var l look
	set := point.State[looks](r.c.Space).dims[p.Dim()]
	if set != nil {
		l = *set
	}
	cell := report.Cell{Value: valueOf(r.c, p, &l.Format), Extra: r.next}
	r.next = nil
	if p.IsText() {
		m := readMarks(r.c, source, cell.Text)
		m.apply(&cell, l.Mask != "")
		cell.Span = m.span
	}
	if l.link != (report.Link{}) && cell.More().Link == (report.Link{}) {
		cell.Extra.Link = l.link
		if l.link.Based {
			cell.Extra.Link.Base -= firstBase // EchoS counts its bases from 0
		}
	}
	if set != nil || ownMask(r.c, p) != "" {
		if r.state.styles[l.Format] == nil {
			r.state.styles[l.Format] = report.NewStyle(l.Format)
		}
		cell.Style = r.state.styles[l.Format]
	}
	r.items = append(r.items, sheetItem{cell: cell})
	return nil
}

// record adds a record, in a new section if one is named.
func (r *sheetRow) record(section, code, text string) {
	if section != "" {
		r.items = append(r.items, sheetItem{code: section})
	}
	r.items = append(r.items, sheetItem{code: code, text: text})
}

func (r *sheetRow) nextCell() *report.Extra {
	if r.next == nil {
		r.next = new(report.Extra)
	}
	return r.next
}

func (r *sheetRow) tag(arg point.Point) error {
	t := arg.Tag()
	meaning, _ := echoSTags.Of(t)
	switch {
	case t.Name == "Column" || !echoSTags.Takes(t):
		return refuseTag(r.c, arg, "it does not take the tag %s")
	case meaning.record == nil:
		return nil
	}
	tag, value, err := evaluated(r.c, arg)
	if err != nil || value.IsNone() {
		return err
	}
	return meaning.record(sheetTag{r, tag, value})
}

// refuseTag fails for a tag that is out of place, unless its value is none. The message takes the tag's form.
func refuseTag(c *eval.Ctx, tag point.Point, message string) error {
	value, err := c.Get(tag)
	if err != nil || value.IsNone() {
		return err
	}
	return eval.Failf(message, tag.Tag().Form())
}

// A sheetTag is a tag of EchoS that has been evaluated, and the row that it adds to.
type sheetTag struct {
	row        *sheetRow
	tag, value point.Point
}

func (t sheetTag) text() string { return display(t.row.c, t.value) }

func textRecord(section, code string) rowTag {
	return rowTag{record: func(t sheetTag) error {
		t.row.record(section, code, t.text())
		return nil
	}}
}

func numberRecord(code string) rowTag {
	return rowTag{record: func(t sheetTag) error {
		n, err := t.row.c.AsInt(t.tag)
		t.row.record("", code, strconv.FormatInt(n, 10))
		return err
	}}
}

func (t sheetTag) end() error {
	titles, err := linesOf(t.row.c, t.value)
	for _, title := range titles {
		t.row.record("", "TI", title)
	}
	t.row.record("", "BSEOF", "")
	return err
}

func (t sheetTag) scale() error {
	n, err := scaleOf(t.row.c, t.tag)
	t.row.record("", "SC", strconv.Itoa(n))
	return err
}

func (t sheetTag) portrait() error {
	upright, err := t.row.c.AsBool(t.tag)
	if upright {
		t.row.record("", "PL", "P")
	} else {
		t.row.record("", "PL", "L")
	}
	return err
}

func (t sheetTag) pageBreak() error {
	t.row.record("", "PB", "A")
	return nil
}

func (t sheetTag) include() error {
	name := t.text()
	_, err := findFile(t.row.c, name)
	t.row.record("BSMeta", "IN", name)
	return err
}

func (t sheetTag) image() (err error) {
	t.row.nextCell().Image, err = imageOf(t.row.c, t.value)
	return err
}

// base is the number of the base that URL or URLBase is about: 0 for the plain name, 1 for the name with a 2, and so on.
func (t sheetTag) base() int {
	name := t.tag.Tag().Name
	return 1 + strings.IndexByte("2345", name[len(name)-1])
}

func (t sheetTag) link() error {
	link, err := linkOf(t.row.c, t.value, -1)
	link.Base = t.base()
	t.row.nextCell().Link = link
	return err
}

func (t sheetTag) linkBase() error {
	t.row.record("", "UB", strconv.Itoa(t.base())+"="+t.text())
	return nil
}

// evaluated evaluates a tag's value. It also returns a tag that gives that value without evaluating it again.
func evaluated(c *eval.Ctx, arg point.Point) (tag, value point.Point, err error) {
	value, err = c.Get(arg)
	if t := arg.Tag(); err == nil && t.Value.IsLive() {
		arg = c.MakeTag(point.Tag{Name: t.Name, Value: point.Quote(value)})
	}
	return arg, value, err
}

// scaleOf reads an evaluated Scale:: tag.
func scaleOf(c *eval.Ctx, arg point.Point) (int, error) {
	if _, err := c.AsWord(arg, "Fit"); err == nil {
		return report.ScaleFit, nil
	}
	n, err := c.AsInt(arg)
	if err != nil || n < 1 || n > 1000 {
		return 0, eval.Wrong(arg, arg.Tag().Value.Unquote(), "a percentage, or Fit")
	}
	return int(n), nil
}
