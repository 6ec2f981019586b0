package report

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
)

// ReadV4R adds the content of a results file to the report, and reports whether
// the file says that it is complete. A message in the file becomes r.Message.
//
// The file is read twice, since a cell may come before its format.
func (r *Report) ReadV4R(in io.ReadSeeker) (complete bool, err error) {
	p := &v4rReader{report: r, formats: map[string]*numberedFormat{}, captioned: map[*Sheet]bool{}}
	err = scanRecords(in, func(rec record) error {
		p.noteFirstFormat(rec)
		return nil
	})
	if err != nil {
		return false, err
	}
	if _, err := in.Seek(0, io.SeekStart); err != nil {
		return false, err
	}
	p.section = ""
	err = scanRecords(in, func(rec record) error {
		if err := p.read(rec); err != nil {
			return fmt.Errorf("line %d: %w", rec.line, err)
		}
		return nil
	})
	if err != nil && !errors.Is(err, errStopped) {
		return false, err
	}
	if p.echoS {
		for sheet, given := range p.captioned {
			if !given {
				sheet.HeadingRows = 1
			}
		}
	}
	return p.complete, p.endRow()
}

var errStopped = errors.New("reading stopped at a message")

type v4rReader struct {
	report    *Report
	section   string // in upper case; "" before the first, and "ES" between sections
	formats   map[string]*numberedFormat
	format    *numberedFormat // the one being read
	row       Row
	inRow     bool
	rowColors Format
	embeds    []string
	captioned map[*Sheet]bool // for each sheet with rows or a CC record, whether it has that record
	echoS     bool
	complete  bool
}

// noteFirstFormat keeps the first definition of each format.
func (p *v4rReader) noteFirstFormat(rec record) {
	switch {
	case rec.code == "BS":
		if p.section, _ = rec.section(); p.section == "FORMAT" {
			p.format = &numberedFormat{kind: String}
		}
	case rec.code == "ES":
		p.section = "ES"
	case p.section != "FORMAT":
	case rec.code != "DI":
		p.format.read(rec)
	case p.formats[strings.TrimSpace(rec.text)] == nil:
		p.formats[strings.TrimSpace(rec.text)] = p.format
	}
}

func (p *v4rReader) read(rec record) error {
	switch {
	case p.section == "ERROR" && (rec.code == "BS" || rec.code == "ES"):
		return errStopped
	case rec.code == "BS":
		return p.begin(rec)
	case rec.code == "ES":
		p.section = "ES"
		return nil
	case p.section == "COLUMNINFO" || p.section == "XLINFO":
		return nil
	case p.readAnywhere(rec):
		return nil
	}
	switch p.section {
	case "":
		if !isSetting(rec.code) {
			return fmt.Errorf("got %.30q before any section; a results file starts with a line such as BSSheet or BSR", rec.code+rec.text)
		}
		p.readSetting(rec)
	case "R":
		return p.readRow(rec)
	case "C":
		p.readCell(rec)
	case "FORMAT":
		p.format.read(rec)
		if rec.code == "DI" {
			p.formats[strings.TrimSpace(rec.text)] = p.format
		}
	case "META", "OTHER":
		p.readSetting(rec)
	case "ERROR":
		p.readMessage(rec)
	}
	return nil
}

func (p *v4rReader) begin(rec record) error {
	name, value := rec.section()
	p.section = name
	switch name {
	case "SHEET":
		if err := p.endRow(); err != nil {
			return err
		}
		if s := p.report.Sheet(); !s.begun && !s.declared {
			s.declared = true // the records before the first sheet are its own
			return nil
		}
		return p.report.StartSheet("")
	case "R", "ROW":
		return p.beginRow(Detail)
	case "HEADER":
		return p.beginRow(Heading)
	case "RECAP":
		return p.beginRow(Recap)
	case "FOOTER":
		return p.beginRow(Footer)
	case "C", "CELL":
		if !p.inRow {
			return errors.New("a cell has no row; put BSR before it")
		}
		p.section = "C"
		if value != "" {
			p.setValue(p.addCell(), value)
		} else {
			p.addCell()
		}
	case "FORMAT":
		p.format = &numberedFormat{kind: String}
	case "ERROR":
		p.report.Message = &Message{Severity: "error"}
	case "EOF":
		p.complete = true
	case "META", "OTHER", "COLUMNINFO", "XLINFO":
	default:
		return fmt.Errorf("the section %.30q is unknown", "BS"+rec.text)
	}
	return nil
}

func (p *v4rReader) beginRow(kind RowKind) error {
	err := p.endRow()
	p.section = "R"
	p.inRow = true
	p.rowColors = Format{}
	p.row = Row{Kind: kind, Cells: p.row.Cells[:0]}
	if s := p.report.Sheet(); !p.captioned[s] {
		p.captioned[s] = false
	}
	return err
}

func (p *v4rReader) endRow() error {
	if !p.inRow {
		return nil
	}
	p.inRow = false
	if p.rowColors != (Format{}) {
		for i := range p.row.Cells {
			c, f := &p.row.Cells[i], p.rowColors
			if c.Style != nil {
				f.Merge(&c.Style.Format)
			}
			c.Style = p.report.Style(f)
		}
	}
	return p.report.Add(&p.row)
}

func (p *v4rReader) addCell() *Cell {
	p.row.Cells = append(p.row.Cells, Cell{})
	return &p.row.Cells[len(p.row.Cells)-1]
}

// readAnywhere reads the records that may stand in any section, and reports whether rec is one.
func (p *v4rReader) readAnywhere(rec record) bool {
	switch rec.code {
	case "UB":
		number, base, _ := strings.Cut(rec.text, "=")
		p.report.URLBases[whole(number, 0, 999)] = base
	case "HT":
		p.embeds = append(p.embeds, rec.text)
	case "PB":
		if strings.HasPrefix(strings.ToUpper(rec.text), "B") {
			p.row.BreakBefore = true
		} else {
			p.row.BreakAfter = true
		}
	default:
		return p.readSheet(rec)
	}
	return true
}

func (p *v4rReader) readSheet(rec record) bool {
	switch s := p.report.Sheet(); rec.code {
	case "NA":
		s.Name = rec.text
	case "TI":
		s.Titles = append(s.Titles, strings.Split(rec.text, "\n")...)
	case "SE":
		s.Select = rec.text
	case "DL":
		s.InitialLevel, s.HasInitialLevel = whole(rec.text, 0, MaxLevel), true
	case "CN":
		s.Columns = nil
		for name := range strings.SplitSeq(strings.TrimSuffix(rec.text, "|"), "|") {
			s.Columns = append(s.Columns, Column{Name: name})
		}
	case "SC":
		s.Scale = whole(rec.text, ScaleFit, 400)
	case "SG":
		s.Grid = decimal(rec.text) != 0
	case "PL":
		s.Orientation = strings.ToUpper(rec.text[:min(1, len(rec.text))])
	case "TM":
		s.Margins.Top = decimal(rec.text)
	case "BM":
		s.Margins.Bottom = decimal(rec.text)
	case "LM":
		s.Margins.Left = decimal(rec.text)
	case "RM":
		s.Margins.Right = decimal(rec.text)
	case "CC":
		s.HeadingRows, p.captioned[s] = whole(rec.text, 0, 1<<20), true
	case "RC":
		s.CaptionColumns = whole(rec.text, 0, maxColumns-1)
	case "IT":
		s.Top = append(s.Top, rec.text)
	case "IB":
		s.Bottom = append(s.Bottom, rec.text)
	case "CH":
		if chart, ok := parseChartRecord(rec.text); ok {
			s.Charts = append(s.Charts, chart)
		}
	default:
		return false
	}
	return true
}

func (p *v4rReader) readRow(rec record) error {
	switch rec.code {
	case "KE":
		p.row.Key = rec.text
	case "IF":
		p.row.Condition = rec.text
		return CheckCondition(rec.text)
	case "LE":
		depth, action, _ := strings.Cut(rec.text, ":")
		p.row.Level = Level{Set: true, Depth: whole(depth, 0, MaxLevel), Action: whole(action, -1, 9)}
	case "BC":
		p.rowColors.CellColor, _ = ParseColor(rec.text)
	case "TC":
		p.rowColors.TextColor, _ = ParseColor(rec.text)
	default:
		p.row.Attrs.read(rec)
	}
	return nil
}

func (a *Attrs) read(rec record) {
	switch rec.code {
	case "CL":
		a.Class = rec.text
	case "CS":
		a.CSS = joinCSS(a.CSS, rec.text)
	case "ID":
		a.ID = rec.text
	case "EV":
		a.Event = strings.TrimSpace(a.Event + " " + rec.text)
	}
}

func (p *v4rReader) readCell(rec record) {
	switch c := &p.row.Cells[len(p.row.Cells)-1]; rec.code {
	case "CV":
		p.setValue(c, rec.text)
	case "MV":
		for i, value := range strings.Split(rec.text, "\t") {
			if i > 0 {
				c = p.addCell()
			}
			p.setValue(c, value)
		}
	case "EX":
		f, formula := p.splitValue(rec.text)
		c.More().Formula, c.Style = formula, cmp.Or(c.Style, p.report.Style(f.Format))
	case "SP":
		c.Span = whole(rec.text, 0, maxColumns)
	case "UR":
		link := &c.More().Link
		link.URL = rec.text
		if number, rest, ok := strings.Cut(rec.text, ":"); ok && isDigits(number) {
			// A base may be redefined later in the file, or only then defined.
			link.Base = whole(number, 0, 999)
			base, known := p.report.URLBases[link.Base]
			link.URL, link.Based = base+rest, !known
		}
	case "TA":
		c.More().Link.Target = rec.text
	case "NO":
		c.More().Note = rec.text
	case "IM":
		parts := strings.Split(rec.text+"\t\t\t", "\t")
		c.More().Image = Image{parts[0], parts[1], whole(parts[2], 0, 1000), whole(parts[3], 0, 1000)}
	case "CL", "CS", "ID", "EV":
		c.More().Attrs.read(rec)
	}
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

// splitValue splits "f:text" or "f.t:text" into its format and its text.
func (p *v4rReader) splitValue(value string) (numberedFormat, string) {
	f := numberedFormat{kind: String}
	prefix, text, found := strings.Cut(value, ":")
	name, override, overridden := strings.Cut(prefix, ".")
	kind, isLetter := kindOfLetter(name)
	switch {
	case !found || !isLetter && !isDigits(name) || overridden && !isDigits(override):
		return f, value
	case isLetter:
		f.kind = kind
	case p.formats[name] != nil:
		f = *p.formats[name]
	}
	if overridden {
		f.kind = kindOfNumber(override)
	}
	return f, text
}

func (p *v4rReader) setValue(c *Cell, value string) {
	f, text := p.splitValue(value)
	c.Value = parseValue(f.kind, text)
	c.Style, c.Span = cmp.Or(p.report.Style(f.Format), c.Style), cmp.Or(c.Span, f.span)
	p.embeds = c.TakeEmbeds(p.embeds)
}

func (p *v4rReader) readSetting(rec record) {
	switch {
	case rec.code == "SP":
		p.echoS = p.echoS || strings.EqualFold(rec.text, "EchoS")
	case rec.code == "CS":
		p.report.CSS = append(p.report.CSS, rec.text)
	case isSetting(rec.code):
		p.report.Set(rec.code, rec.text)
	}
}

func (p *v4rReader) readMessage(rec record) {
	switch m := p.report.Message; rec.code {
	case "MQ", "MS":
		m.Text = strings.TrimPrefix(m.Text+"\n"+rec.text, "\n")
	case "TY":
		if severity := strings.ToLower(strings.TrimSpace(rec.text)); severity == "warn" || severity == "alert" {
			m.Severity = severity
		}
	case "UR":
		m.URL = rec.text
	}
}
