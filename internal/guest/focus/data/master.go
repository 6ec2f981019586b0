package data

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

// A Field is one field of a data source.
type Field struct {
	Name, Alias, Title string
	Format             value.Format
	Index              int // in the records of a View
}

// A master is the description of a data file.
type master struct {
	names   []string // that qualify its fields: its own and its segment's
	dataset string
	layout  Layout
	ebcdic  bool
	window  value.Window
	fields  []storedField
	defines []*parse.Declaration
}

// A storedField is a field and the way that its bytes are read.
type storedField struct {
	Field
	actual
	start   int // in a fixed record
	missing bool
}

// An actual is the meaning of ACTUAL.
type actual struct {
	kind     byte // A, I, F, D, P or Z
	size     int
	decimals int
	date     *value.Format // the legacy date that the bytes are, if they have date letters
}

// A Layout is the way that the records of a file are written.
type Layout struct {
	Suffix    string
	Separator string // "" if the fields have fixed widths
	Titled    bool
	Extension string // of a file that HOLD or SAVE writes
}

// LayoutOf returns the layout that a SUFFIX or the FORMAT of a request names.
func LayoutOf(name string) (Layout, bool) {
	switch name {
	case "FIX", "ALPHA":
		return Layout{"FIX", "", false, ".ftm"}, true
	case "COM", "COMMA", "COMT":
		return Layout{name, ",", name == "COMT", ".csv"}, true
	case "TAB", "TABT":
		return Layout{name, "\t", name == "TABT", ".tab"}, true
	}
	return Layout{}, false
}

func (c *Catalog) readMaster(name string) (*master, error) {
	lines, err := c.ReadLines(strings.ToLower(name)+".mas", name+".MAS", name+".mas")
	if err != nil {
		return nil, fmt.Errorf("there is no data source %s: %w", name, err)
	}
	declarations, err := parse.Master(lines)
	if err != nil {
		return nil, err
	}
	m := &master{names: []string{name}}
	m.layout, _ = LayoutOf("FIX")
	segments := 0
	for _, d := range declarations {
		switch d.Kind {
		case "SEGNAME":
			if segments++; segments > 1 || d.Values["OCCURS"] != "" {
				return nil, d.Errorf("a Master File with several segments, or with OCCURS, is not supported")
			}
			m.names = append(m.names, parse.Upper(d.Values["SEGNAME"]))
		case "FIELDNAME":
			err = m.addField(d)
		case "DEFINE":
			m.defines = append(m.defines, d)
		case "GROUP":
		default:
			err = m.describeFile(d)
		}
		if err != nil {
			return nil, d.Wrap(err)
		}
	}
	if len(m.fields) == 0 {
		return nil, fmt.Errorf("the Master File of %s has no fields", name)
	}
	return m, nil
}

func (m *master) describeFile(d *parse.Declaration) (err error) {
	if name := d.Values["FILENAME"]; name != "" {
		m.names = append(m.names, parse.Upper(name))
	}
	m.dataset = cmp.Or(d.Values["DATASET"], m.dataset)
	if suffix, given := d.Values["SUFFIX"]; given {
		var ok bool
		if m.layout, ok = LayoutOf(parse.Upper(suffix)); !ok {
			return fmt.Errorf("SUFFIX=%s is not supported; want FIX, COM, COMMA, COMT, TAB or TABT", suffix)
		}
	}
	switch page := strings.TrimLeft(d.Values["CODEPAGE"], "0"); page {
	case "37":
		m.ebcdic = true
	case "", "137", "437", "850", "1252", "65001": // these have ASCII as their lower half
	default:
		return fmt.Errorf("CODEPAGE=%s is not supported; want 37 for EBCDIC, or none", page)
	}
	m.window, err = window(d, m.window)
	return err
}

// window returns w with what a declaration says of DEFCENT and YRTHRESH.
func window(d *parse.Declaration, w value.Window) (value.Window, error) {
	for _, key := range []string{"DEFCENT", "YRTHRESH"} {
		if text := d.Values[key]; text != "" {
			if err := w.Set(key, text); err != nil {
				return w, err
			}
		}
	}
	return w, nil
}

func (m *master) addField(d *parse.Declaration) (err error) {
	f := storedField{
		Field:   Field{Name: parse.Upper(d.Values["FIELDNAME"]), Alias: parse.Upper(d.Values["ALIAS"]), Title: d.Values["TITLE"]},
		missing: strings.EqualFold(d.Values["MISSING"], "ON"),
	}
	usage, stored := d.Values["USAGE"], d.Values["ACTUAL"]
	if f.Name == "FILLER" {
		usage = cmp.Or(usage, "A1")
	}
	switch {
	case usage == "":
		return fmt.Errorf("the field %s has no USAGE", f.Name)
	case f.Name == "RECTYPE" && f.Alias+d.Values["ACCEPT"] != "":
		return fmt.Errorf("choosing records by RECTYPE is not supported; rename the field and test it with WHERE")
	}
	if f.Format, err = value.ParseFormat(usage); err != nil {
		return err
	}
	if f.Format.Window, err = window(d, m.window); err != nil {
		return err
	}
	var ok bool
	switch f.actual, ok = parseActual(stored, f.Format); {
	case m.layout.Separator != "" && (!ok || f.kind != 'A'):
		f.actual = actual{kind: 'A'}
	case stored == "":
		return fmt.Errorf("the field %s has no ACTUAL, which says how wide it is in the file", f.Name)
	case !ok:
		return fmt.Errorf("ACTUAL=%s is not supported; want An, I1, I2, I4, I8, F4, D8, Pn or Zn", stored)
	case f.kind != 'A' && f.date == nil && f.Format.IsText() && f.Name != "FILLER":
		return fmt.Errorf("the field %s is text, but its ACTUAL, %s, is a number", f.Name, stored)
	}
	if n := len(m.fields); n > 0 {
		f.start = m.fields[n-1].start + m.fields[n-1].size
	}
	m.fields = append(m.fields, f)
	return nil
}

func parseActual(spelling string, usage value.Format) (a actual, ok bool) {
	spelling = parse.Upper(spelling)
	if len(spelling) < 2 {
		return a, false
	}
	letters := strings.TrimLeft(spelling[1:], "0123456789.")
	size, decimals, pointed := strings.Cut(spelling[1:len(spelling)-len(letters)], ".")
	a = actual{kind: spelling[0], decimals: usage.Decimals}
	a.size, _ = strconv.Atoi(size)
	if pointed {
		a.decimals, _ = strconv.Atoi(decimals)
	}
	if letters != "" {
		date, err := value.ParseFormat("A" + strconv.Itoa(a.size) + letters)
		if err != nil { // a binary or packed field has more digits than bytes
			date, err = value.ParseFormat("A8" + letters)
		}
		if err != nil || !date.IsLegacy() {
			return a, false
		}
		if date.Window = usage.Window; usage.IsLegacy() || usage.Kind == value.Date || usage.Kind == value.DateTime {
			a.date = &date
		}
	}
	switch a.kind {
	case 'A', 'P', 'Z':
		return a, 0 < a.size && a.size <= limits.Line && a.decimals <= 2*a.size+usage.Decimals
	case 'I':
		return a, a.size == 1 || a.size == 2 || a.size == 4 || a.size == 8
	}
	return a, a.kind == 'F' && a.size == 4 || a.kind == 'D' && a.size == 8
}

// Describe returns the Master File for a table that is written to the file dataset.
// widths are those of its fields there, if they are fixed. If the table is the whole of
// the file, fields with two-digit years get the window that holds their dates.
func (c *Catalog) Describe(name, dataset string, layout Layout, t *Table, widths []int, whole bool) string {
	quote := func(s string) string { return "'" + strings.ReplaceAll(s, "'", "''") + "'" }
	var b strings.Builder
	fmt.Fprintf(&b, "FILENAME=%s, SUFFIX=%s, DATASET=%s, $\nSEGNAME=%[1]s, $\n", quote(name), layout.Suffix, quote(dataset))
	for i, f := range t.Fields {
		fmt.Fprintf(&b, "FIELDNAME=%s, ALIAS=%s, USAGE=%s, ", quote(f.Name), f.Alias, f.Format)
		if widths != nil {
			fmt.Fprintf(&b, "ACTUAL=A%d, ", widths[i])
		}
		missing, first := false, 0 // first is the earliest year, where the file has only two digits of it
		for _, row := range t.Rows {
			missing = missing || row[i].IsMissing()
			if !whole || !f.Format.HasShortYear() {
				continue
			}
			if date, ok := c.run.Civil(row[i], f.Format); ok && (first == 0 || date.Year < first) {
				first = date.Year
			}
		}
		if missing {
			b.WriteString("MISSING=ON, ")
		}
		if first > 0 {
			fmt.Fprintf(&b, "DEFCENT=%d, YRTHRESH=%d, ", first/100, first%100)
		}
		b.WriteString("$\n")
	}
	return b.String()
}
