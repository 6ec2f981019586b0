package report

import (
	"strconv"
	"strings"
)

// A RowKind is the part that a row plays.
type RowKind uint8

// The kinds of row.
const (
	Detail RowKind = iota
	Heading
	Recap  // a subtotal
	Footer // a grand total
)

func (k RowKind) String() string { return [...]string{"Detail", "Heading", "Recap", "Footer"}[k] }

// A Row is one line of a sheet.
type Row struct {
	Kind  RowKind
	Cells []Cell // a cell that spans columns stands once
	RowOptions
}

// RowOptions are the settings that most rows lack.
type RowOptions struct {
	Key         string `json:",omitzero"` // identifies the row to scripts
	Condition   string `json:",omitzero"` // on the report's tags; the row is dropped if it is false
	Segment     string `json:",omitzero"` // the row's element in XML, if not its kind
	BreakBefore bool   `json:",omitzero"`
	BreakAfter  bool   `json:",omitzero"`
	Level       Level  `json:",omitzero"`
	Attrs       Attrs  `json:",omitzero"`
}

// MaxLevel is the deepest outline level.
const MaxLevel = 31

// A Level is a row's place in an outline. The row's group is the run of deeper
// rows that it leads or follows.
type Level struct {
	Set    bool
	Depth  int
	Action int // what wrote the row: -1 no loop, 0 its body, 1 Begin, 2 Before, 3 After, 4 or 5 its end
}

func (l Level) follows() bool { return l.Action == 2 || l.Action == 4 || l.Action == 5 }

// Attrs are HTML attributes of a row or a cell.
type Attrs struct {
	Class, CSS, ID string
	Event          string // a whole attribute, written as given
}

// A Cell is a value and the way it is shown.
type Cell struct {
	Value
	Style *Style // from the same report; nil for none
	Span  int    // columns covered; 0 is the same as 1
	// Literal marks text that the program wrote itself, which CSV and Tab reports
	// do not guard against being read as a formula.
	Literal bool
	Extra   *Extra
}

// Extra holds what most cells lack.
type Extra struct {
	Formula string   `json:",omitzero"` // without its "="; the cell's value is what other formats show
	Link    Link     `json:",omitzero"`
	Note    string   `json:",omitzero"`
	Image   Image    `json:",omitzero"`
	Embeds  []string `json:",omitzero"` // HTML for each EmbedMark in the text
	Attrs   Attrs    `json:",omitzero"`
}

// IsSet reports whether x holds anything.
func (x *Extra) IsSet() bool {
	return x.Formula != "" || x.Link != Link{} || x.Note != "" || x.Image != Image{} || x.Embeds != nil || x.Attrs != Attrs{}
}

// EmbedMark stands in a cell's text where HTML is to be embedded.
const EmbedMark = "\x1b"

// An Image is a picture in a cell: a URL for HTML, a file for workbooks.
type Image struct {
	URL, File     string
	Rows, Columns int // the cells that it covers in a workbook; 0 for its own size
}

// More returns the cell's Extra, adding one if need be.
func (c *Cell) More() *Extra {
	if c.Extra == nil {
		c.Extra = new(Extra)
	}
	return c.Extra
}

// TakeEmbeds gives the cell one entry of queue for each EmbedMark in its text,
// and returns the rest of the queue.
func (c *Cell) TakeEmbeds(queue []string) []string {
	if len(queue) == 0 {
		return queue
	}
	n := min(len(queue), strings.Count(c.Text, EmbedMark))
	if n > 0 {
		c.More().Embeds = queue[:n:n]
	}
	return queue[n:]
}

func (c *Cell) width() int { return max(c.Span, 1) }

// align is the cell's alignment, given or natural.
func (c *Cell) align() Align {
	switch {
	case c.aligned():
		return c.Style.Align
	case c.Span > 1 || c.Kind == Logical:
		return Center
	case c.Kind.figure():
		return Right
	}
	return Left
}

func (c *Cell) aligned() bool { return c.Style != nil && c.Style.Align != Natural }

// placed yields each cell of the row with its first column, from 0.
func (r *Row) placed(yield func(int, *Cell) bool) {
	column := 0
	for i := range r.Cells {
		if !yield(column, &r.Cells[i]) {
			return
		}
		column += r.Cells[i].width()
	}
}

// ScaleFit is the Scale that fits a sheet on one page.
const ScaleFit = -1

// A Sheet is one table of a report, with its titles and settings.
type Sheet struct {
	Name        string
	Element     string // its element in XML, if not its name
	Titles      []string
	TitleFormat Format
	TableFormat Format // its width, CSS, class and id; the rest is for the cells to carry
	Columns     []Column
	Charts      []Chart
	Top, Bottom []string // lines of HTML around the table
	Select      string   // a script function, called with the key of a row that is clicked

	InitialLevel    int // the deepest outline level shown at first
	HasInitialLevel bool
	HeadingRows     int // how many first rows are headings, if no row is of that kind
	CaptionColumns  int // how many first columns stay in view

	Grid        bool
	Scale       int    // percent, or ScaleFit; 0 for the writer's choice
	Orientation string // "P"ortrait, "L"andscape, or "" for the writer's choice
	Margins     Margins

	declared bool // started by StartSheet
	begun    bool // the writer has been told of it
	number   int  // its position, from 1

	start, end  int64 // its rows in the spool
	hasHeadings bool
}

// A Column names one column of a sheet.
type Column struct {
	ID   string // what the program calls it
	Name string // what other programs are to call it, if that differs
}

// Margins are in inches; 0 leaves a margin to the writer.
type Margins struct{ Top, Bottom, Left, Right float64 }

func (s *Sheet) label() string {
	if s.Name != "" {
		return s.Name
	}
	return "Sheet" + strconv.Itoa(s.number)
}

// tableCSS is the style of the table element itself.
func (s *Sheet) tableCSS() string {
	return (&Format{Width: s.TableFormat.Width, CSS: s.TableFormat.CSS}).Declarations()
}

// columnNames returns the Name of each column, or nil if none has one.
func (s *Sheet) columnNames() []string {
	names := make([]string, len(s.Columns))
	named := false
	for i, c := range s.Columns {
		names[i] = c.Name
		named = named || c.Name != ""
	}
	if !named {
		return nil
	}
	return names
}

// A Message takes the place of a report that could not be made.
type Message struct {
	Severity string // "error", "warn" or "alert"
	Text     string
	URL      string
}
