package report

import (
	"cmp"
	"fmt"
	"iter"
	"path/filepath"
	"strings"
	"unicode/utf16"

	// The decoders tell excelize the size of a picture.
	_ "image/gif"
	_ "image/jpeg"
	_ "image/png"

	"github.com/xuri/excelize/v2"
)

// A worksheet is one sheet of a workbook. Its rows count from 1, and the titles come first.
type worksheet struct {
	*Sheet
	book     *workbook
	name     string
	survey   *survey
	widths   []float64 // in characters
	merges   int
	links    int
	breaks   int
	formulas bool
}

func cellName(column, row int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, row)
	return name
}

// rows yields each row with its number.
func (ws *worksheet) rows() iter.Seq2[int, *Row] {
	return func(yield func(int, *Row) bool) {
		n := len(ws.Titles)
		for row := range ws.book.rows(ws.Sheet) {
			n++
			if !yield(n, row) {
				return
			}
		}
	}
}

// prepare gives excelize everything of the sheet but its rows.
func (ws *worksheet) prepare() {
	b := ws.book
	ws.survey = b.survey(ws.Sheet)
	if rows, columns := len(ws.Titles)+ws.survey.rows, len(ws.survey.columns); rows > maxSheetRows || columns > maxColumns {
		b.check(fmt.Errorf("the sheet %q has %d rows and %d columns, and a worksheet holds %d and %d; start more sheets, or write CSV", ws.name, rows, columns, maxSheetRows, maxColumns))
	}
	if b.err != nil {
		return
	}
	ws.setWidths()
	for i := range ws.Titles {
		ws.titleStyle(i)
	}
	for n, row := range ws.rows() {
		ws.prepareRow(n, row)
	}
	if ws.links > maxSheetLinks {
		b.check(fmt.Errorf("the sheet %q has %d links, and a worksheet holds %d; start more sheets, or give Link::None", ws.name, ws.links, maxSheetLinks))
	}
	if ws.formulas {
		b.check(b.file.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}))
	}
	ws.setView()
	ws.setPage()
	ws.addCharts()
}

func (ws *worksheet) prepareRow(n int, row *Row) {
	b := ws.book
	for _, first := range [...]int{n * truth(row.BreakBefore), (n + 1) * truth(row.BreakAfter)} {
		if first > 1 && ws.breaks < maxPageBreaks {
			ws.breaks++
			b.check(b.file.InsertPageBreak(ws.name, cellName(0, first)))
		}
	}
	for at, c := range ws.cells(row) {
		ws.style(row, at, c)
		ws.merges += truth(c.Span > 1)
		if len(c.Text) > maxCellText && len(utf16.Encode([]rune(c.Text))) > maxCellText {
			b.check(fmt.Errorf("cell %s of the sheet %q has more than the %d characters that a cell holds", cellName(at, n), ws.name, maxCellText))
		}
		if c.Extra == nil {
			continue
		}
		ws.links += truth(ws.link(c) != "")
		ws.formulas = ws.formulas || c.Extra.Formula != ""
		if note := c.Extra.Note; note != "" {
			b.check(b.file.AddComment(ws.name, excelize.Comment{Cell: cellName(at, n), Author: "V4", Text: note, Width: 240, Height: 80}))
		}
		if c.Extra.Image.File != "" {
			b.check(ws.addImage(at, n, c.Extra.Image))
		}
	}
}

func truth(b bool) int {
	if b {
		return 1
	}
	return 0
}

// cells yields a row's cells, and empty ones up to the table's edge where the row's kind is shaded.
func (ws *worksheet) cells(row *Row) iter.Seq2[int, *Cell] {
	return func(yield func(int, *Cell) bool) {
		end := 0
		for at, c := range row.placed {
			end = at + c.width()
			if !yield(at, c) {
				return
			}
		}
		for row.Kind != Detail && end < len(ws.widths) && yield(end, &Cell{}) {
			end++
		}
	}
}

// link returns the cell's link, if the report's policy keeps it.
func (ws *worksheet) link(c *Cell) string {
	const maxURL = 2079
	url := ws.book.address(c)
	if url == "" || len(url) > maxURL {
		return ""
	}
	if policy := ws.book.linkPolicy(); policy == LinksNone || policy == LinksExternal && scheme(url) == "" {
		return ""
	}
	return strings.ReplaceAll(url, " ", "%20")
}

func (ws *worksheet) addImage(column, row int, image Image) error {
	data, err := ws.book.ReadFile(image.File)
	if err != nil {
		return err
	}
	picture := &excelize.Picture{Extension: strings.ToLower(filepath.Ext(image.File)), File: data, Format: &excelize.GraphicOptions{Positioning: "oneCell"}}
	if image.Rows > 0 {
		picture.Format.ScaleX, picture.Format.ScaleY = ws.imageScale(data, column, image)
	}
	if err := ws.book.file.AddPictureFromBytes(ws.name, cellName(column, row), picture); err != nil {
		return fmt.Errorf("the image %s: %w", image.File, err)
	}
	return nil
}

func (ws *worksheet) setWidths() {
	const widest, tableWidth = 60, 120 // characters
	for i, c := range ws.survey.columns {
		// Digits are the unit of width; bold type and capitals are a little wider.
		width := min(max(float64(max(c.width, c.headingWidth))*1.15+2.5, 8), widest)
		if c.mostly(Right) {
			width = max(width, min(float64(c.width)*1.15+2.5, 255)) // a figure that does not fit shows as ###
		}
		if c.asked > 100 {
			width = float64(c.asked - 100)
		} else if c.asked > 0 {
			width = float64(c.asked) * tableWidth / 100
		}
		ws.widths = append(ws.widths, width)
		name, _ := excelize.ColumnNumberToName(i + 1)
		ws.book.check(ws.book.file.SetColWidth(ws.name, name, name, width))
	}
}

func (ws *worksheet) setView() {
	b := ws.book
	b.check(b.file.SetSheetView(ws.name, 0, &excelize.ViewOptions{ShowGridLines: new(ws.Grid)}))
	frozen := 0
	if ws.survey.headings > 0 {
		frozen = len(ws.Titles) + ws.survey.headings
	}
	const mostFrozen = 15 // more would fill a small window
	if frozen > mostFrozen {
		frozen = 0
	}
	if frozen == 0 && ws.CaptionColumns == 0 {
		return
	}
	pane := [...]string{"", "bottomLeft", "topRight", "bottomRight"}[truth(frozen > 0)+2*truth(ws.CaptionColumns > 0)]
	b.check(b.file.SetPanes(ws.name, &excelize.Panes{Freeze: true, XSplit: ws.CaptionColumns, YSplit: frozen, TopLeftCell: cellName(ws.CaptionColumns, frozen+1), ActivePane: pane}))
	if frozen > 0 {
		headings := fmt.Sprintf("%s!$%d:$%d", quoteSheet(ws.name), len(ws.Titles)+1, frozen)
		b.check(b.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: headings, Scope: ws.name}))
	}
}

func quoteSheet(name string) string { return "'" + strings.ReplaceAll(name, "'", "''") + "'" }

// setPage sets the sheet up for printing. Without a scale, it is one page wide.
func (ws *worksheet) setPage() {
	const portraitWidth = 100 // characters
	b := ws.book
	layout := excelize.PageLayoutOptions{Orientation: new("portrait")}
	if ws.Orientation == "L" || ws.Orientation == "" && ws.widthOf(0, len(ws.widths)) > portraitWidth {
		layout.Orientation = new("landscape")
	}
	if ws.Scale > 0 {
		layout.AdjustTo = new(uint(min(max(ws.Scale, 10), 400)))
	} else {
		layout.FitToWidth, layout.FitToHeight = new(1), new(truth(ws.Scale == ScaleFit))
	}
	b.check(b.file.SetPageLayout(ws.name, &layout))
	b.check(b.file.SetSheetProps(ws.name, &excelize.SheetPropsOptions{FitToPage: new(ws.Scale <= 0), OutlineSummaryBelow: new(!ws.survey.leaders)}))
	margin := func(inches float64) *float64 { return new(cmp.Or(max(inches, 0), 0.7)) }
	m := ws.Margins
	b.check(b.file.SetPageMargins(ws.name, &excelize.PageLayoutMarginsOptions{
		Top: margin(m.Top), Bottom: margin(m.Bottom), Left: margin(m.Left), Right: margin(m.Right), Header: new(0.3), Footer: new(0.3),
	}))
}

// widthOf is the width in characters of some columns, which may lie beyond the table.
func (ws *worksheet) widthOf(first, count int) float64 {
	total := 0.0
	for i := first; i < first+count; i++ {
		if i < len(ws.widths) {
			total += ws.widths[i]
		} else {
			total += 9
		}
	}
	return total
}
