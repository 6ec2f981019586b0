package output

import (
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/store/point"
)

const sheetTags = "Sheet:: End:: ColCap:: RowCap:: Id:: Scale:: Include:: Portrait:: CSS:: Grid:: PageBreak:: Error:: HTML:: Image:: " +
	"URLBase:: URLBase2:: URLBase3:: URLBase4:: URLBase5:: URL:: URL2:: URL3:: URL4:: URL5:: Echo:: LogoImage::"

var echoSModule = &eval.Module{
	Name: "EchoS", Usage: "EchoS(point… [tag…])",
	Help: "The older way to write a results file for v4 rpp: one row, with lists, If, RCV and Out as in EchoT. Sheet starts a sheet, " +
		"and End gives its titles and completes the file. ColCap and RowCap count the heading rows and caption columns; Scale, Portrait, " +
		"Grid and PageBreak set up the page; Id, Include, CSS and Error concern the whole report. URL to URL5, Image and HTML apply to " +
		"the next cell, a link that starts with + being appended to the matching URLBase. Echo and LogoImage are ignored. " +
		"After Set EchoS Text it acts as EchoT.",
	Examples: []eval.Example{{Source: `Eval EchoS("Pens" 12)`, Output: "BSR\nBSC A:Pens\nBSMeta\nSPEchoS\nBSC I:12"}},
	Max:      eval.Many, Raw: eval.RawAll, QuotesSpliced: true, Tags: "If:: RCV:: Out:: Column:: " + sheetTags, Run: echoS,
}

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
		return echoT(c, args, func(form string) bool { return strings.Contains(" "+sheetTags, " "+form) })
	}
	state := point.State[echoSState](c.Space)
	if state.encoders == nil {
		state.encoders, state.styles = map[*stream.Destination]*report.Encoder{}, map[report.Format]*report.Style{}
	}
	w, row := newRowWalk(c), sheetRow{c: c, state: state, next: state.next}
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
		if e.Cell(&item.cell); !r.state.announced {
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
	if r.next = nil; p.IsText() {
		m := readMarks(r.c, source, cell.Text)
		m.apply(&cell, l.Mask != "")
		cell.Span = m.span
	}
	if l.link != (report.Link{}) && cell.More().Link == (report.Link{}) {
		if cell.Extra.Link = l.link; l.link.Based {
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
	c, form := r.c, arg.Tag().Form()
	if form == "Echo::" || form == "LogoImage::" {
		return nil
	}
	arg, p, err := evaluated(c, arg)
	if err != nil || p.IsNone() {
		return err
	}
	name := strings.TrimRight(form, "2345:")
	base := max(0, strings.IndexByte("12345", form[len(form)-len("n::")]))
	switch text := display(c, p); name {
	case "Sheet":
		r.record("BSSheet", "NA", text)
	case "Id":
		r.record("BSMeta", "Id", text)
	case "Include":
		_, err = findFile(c, text)
		r.record("BSMeta", "IN", text)
	case "CSS":
		r.record("BSOther", "CS", text)
	case "Error":
		r.record("BSError", "MQ", text)
	case "HTML":
		r.record("", "HT", text)
	case "PageBreak":
		r.record("", "PB", "A")
	case "URLBase":
		r.record("", "UB", strconv.Itoa(base)+"="+text)
	case "URL":
		r.nextCell().Link, err = linkOf(c, p, -1)
		r.next.Link.Base = base
	case "Image":
		r.nextCell().Image, err = imageOf(c, p)
	case "End":
		var titles []string
		titles, err = linesOf(c, p)
		for _, title := range titles {
			r.record("", "TI", title)
		}
		r.record("", "BSEOF", "")
	default:
		return r.pageTag(arg)
	}
	return err
}

func (r *sheetRow) pageTag(arg point.Point) error {
	switch c, t := r.c, arg.Tag(); t.Name {
	case "ColCap", "RowCap", "Grid":
		n, err := c.AsInt(arg)
		r.record("", map[string]string{"ColCap": "CC", "RowCap": "RC", "Grid": "SG"}[t.Name], strconv.FormatInt(n, 10))
		return err
	case "Scale":
		n, err := scaleOf(c, arg)
		r.record("", "SC", strconv.Itoa(n))
		return err
	case "Portrait":
		upright, err := c.AsBool(arg)
		r.record("", "PL", map[bool]string{true: "P", false: "L"}[upright])
		return err
	}
	return eval.Failf("it does not take the tag %s", arg.Tag().Form())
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
