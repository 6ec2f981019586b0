package command

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/store/point"
)

var dimCommands = []*Command{
	{
		Name: "Dim", Aliases: []string{"Dimension"}, Usage: "Dim name[,name…] type [attribute…]\nDim name Local attribute…",
		Help: "Declares dimensions. The commonest types are Integer, Real, Fixed, Alpha, Dictionary, UDate and AggRef, and the commonest " +
			"attributes Multiple, Range, Binding n, Decimals n and PointCreate. With Local for the type, it changes a dimension for this run.",
		Examples: []eval.Example{{Source: "Dim Price Fixed Decimals 2\n= Price:3.5", Output: "Price:3.50"}},
		Read:     (*Interp).readDim,
	},
	{
		Name: "Point", Usage: "Point dimension value…",
		Help: "Declares points of a dimension. With the attribute PointCreate Point, D.. lists them in this order.",
		Examples: []eval.Example{{
			Source: "Dim Size Dictionary PointCreate Point\nPoint Size Small Large\nEval Enum(Size.. @Echo(Size*))",
			Output: "Small\nLarge",
		}},
		Read: (*Interp).readPoints,
	},
}

// readColumn reads name* if that is a column of the row being loaded; otherwise it returns the zero Point.
func (in *Interp) readColumn(p *syntax.Parser) point.Point {
	name := p.PeekWord()
	if in.ReadSettings.Column == nil || !strings.HasPrefix(p.Rest()[len(name):], "*") {
		return point.Point{}
	}
	q, err := in.ReadSettings.Column(name)
	p.ErrorAt(p.Pos(), err)
	if q.Valid() {
		p.Skip(len(name) + 1)
	}
	return q
}

func (in *Interp) readDim(p *syntax.Parser) Statement {
	var names []string
	for more := true; more && p.Err() == nil; more = p.Accept(",") {
		if q := in.readColumn(p); q.Valid() {
			names, p.Volatile = append(names, q.Bare()), true
			if !syntax.IsName(q.Bare()) {
				p.Errorf("%q cannot be the name of a dimension", q.Bare())
			}
		} else {
			names = append(names, p.NeedWord("a name for the dimension"))
		}
	}
	p.More()
	word := p.PeekWord()
	t, known := point.TypeNamed(word)
	if !known && !strings.EqualFold(word, "Local") {
		p.Want("a type, such as Integer, Real, Alpha, Dictionary or UDate" + spell.Hint(word, point.TypeNames()))
	}
	p.Skip(len(word))
	var changes []func(*point.Attrs)
	local := false
	for !p.AtEnd() {
		if p.Keyword("Local") != "" {
			local = true
		} else {
			changes = append(changes, in.readAttribute(p))
		}
	}
	apply := func(a point.Attrs) point.Attrs {
		for _, change := range changes {
			change(&a)
		}
		return a
	}
	return action(func() (err error) {
		for i := 0; i < len(names) && err == nil; i++ {
			if known {
				err = in.declare(names[i], t, apply(point.Attrs{}), local)
			} else {
				err = in.alter(names[i], apply)
			}
		}
		return err
	})
}

func (in *Interp) declare(name string, t point.Type, attrs point.Attrs, local bool) error {
	if slices.Contains([]*point.Dim{in.URptR, in.URptT, in.URptS, in.URptL, in.URptSG, in.URptV}, in.Lookup(name)) {
		return nil // programs for the original had to declare the dimensions of Rpt's context
	}
	private := name
	for local && (private == name || in.Lookup(private) != nil) {
		in.locals++
		private = fmt.Sprintf("%s_L%d", name, in.locals)
	}
	d, err := in.Areas.Declare(private, t, attrs)
	if err == nil {
		in.Trace("dimension", "declares the dimension %s, of type %s", private, t)
	}
	in.ReadSettings.Refer(d, "Defined", in.where)
	if err == nil && local {
		in.src.file.locals = append(in.src.file.locals, hidden{name, in.Alias(name, d)})
	}
	return err
}

func (in *Interp) alter(name string, apply func(point.Attrs) point.Attrs) error {
	d := in.Lookup(name)
	if d == nil {
		return fmt.Errorf("there is no dimension named %s to change", name)
	}
	in.Areas.ForThisRun(d)
	return d.Alter(apply(d.Attrs))
}

var attributeWords = []string{"Binding", "Bind", "All", "AllValue", "PointCreate", "Point", "Unique", "Decimals", "Decimal",
	"OutFormat", "Format", "None", "Description", "Desc", "Attributes", "Entries", "Value", "ADPoint", "IsA", "YMDOrder", "Periods",
	"BaseDate", "Calendar", "TimeZone", "UOMId", "Hierarchy", "Overload", "Internal", "External", "Dimension"}

// readAttribute reads one attribute, and returns the change that it makes.
func (in *Interp) readAttribute(p *syntax.Parser) func(*point.Attrs) {
	flag := func(f point.Flag) func(*point.Attrs) { return func(a *point.Attrs) { a.Flags |= f } }
	if f := point.FlagNamed(p.PeekWord()); f != 0 {
		p.Word()
		return flag(f)
	}
	word := p.Keyword(attributeWords...)
	switch word {
	case "":
		p.Want("an attribute of a dimension" + spell.Hint(p.PeekWord(), append((^point.Flag(0)).Names(), attributeWords...)))
	case "Unique":
		return flag(point.CreateNew)
	case "PointCreate", "Point":
		if p.NeedKeyword("a way to create points", "New", "Point") == "New" {
			return flag(point.CreateNew)
		}
		return flag(point.CreatePoint)
	case "Value":
		f := map[string]point.Flag{"List": point.ValueList, "Tree": point.ValueTree}[p.NeedKeyword("a kind of value", "List", "Tree", "None")]
		return func(a *point.Attrs) { a.Flags = a.Flags&^(point.ValueList|point.ValueTree) | f }
	case "None":
		n := p.NeedNumber("the number that none counts as")
		return func(a *point.Attrs) { a.NoneValue, a.Flags = n.Float(), a.Flags|point.HasNone }
	case "OutFormat", "Format":
		s := p.NeedString("a format")
		return func(a *point.Attrs) { a.OutFormat = s }
	case "Description", "Desc":
		s := p.NeedString("a description")
		return func(a *point.Attrs) { a.Description = s }
	case "Attributes":
		s := p.NeedString("the header of a text block")
		return func(a *point.Attrs) { a.Attributes = s }
	case "Entries":
		d := p.NeedDim()
		return func(a *point.Attrs) { a.Entries = d }
	case "IsA":
		d := p.NeedDim()
		return func(a *point.Attrs) { a.Inherit(d) }
	case "ADPoint":
		q := p.Point()
		return func(a *point.Attrs) { a.ADPoint = q }
	case "YMDOrder":
		var orders []string
		for more := true; more; more = p.Accept(",") {
			orders = append(orders, p.NeedKeyword("an order of year, month and day", point.DateOrders()...))
		}
		return func(a *point.Attrs) { a.YMDOrder = orders }
	case "Calendar":
		name := p.NeedKeyword("a calendar", point.Calendars()...)
		return func(a *point.Attrs) { a.Calendar = name }
	case "BaseDate":
		date := in.readDate(p)
		return func(a *point.Attrs) { a.BaseDate = date }
	case "Internal", "External", "Dimension":
	default:
		return readNumericAttribute(p, word)
	}
	return flag(0)
}

func (in *Interp) readDate(p *syntax.Parser) int64 {
	p.More()
	if in.Lookup(p.PeekWord()) == nil {
		return p.Single(in.UDate).Int()
	}
	q := p.Point()
	if !q.Is(point.UDate) {
		p.Errorf("got %s, want a UDate", q.Brief())
	}
	return q.Int()
}

func readNumericAttribute(p *syntax.Parser, word string) func(*point.Attrs) {
	lo, hi := int64(math.MinInt32), int64(math.MaxInt32)
	switch word {
	case "Periods":
		lo, hi = 2, 100
	case "Hierarchy":
		lo, hi = 1, 6
	}
	n := p.NeedInt("the number for "+word, lo, hi)
	return func(a *point.Attrs) {
		switch word {
		case "Binding", "Bind":
			a.Binding = n
		case "All", "AllValue":
			a.AllValue = n
		case "Decimals", "Decimal":
			a.Decimals, a.Flags = int(n), a.Flags|point.HasDecimals
		case "Periods":
			a.Periods = int(n)
		case "TimeZone":
			a.TimeZone, a.Flags = int(n), a.Flags|point.HasTimeZone
		case "UOMId":
			a.UOMId = n
		case "Hierarchy":
			a.Hierarchy = int(n)
		case "Overload":
			a.Overload = n
		}
	}
}

// declaration is the Point command.
type declaration struct {
	dim    *point.Dim
	points []point.Point
}

func (in *Interp) readPoints(p *syntax.Parser) Statement {
	s := &declaration{dim: p.NeedDim()}
	d := s.dim
	in.ReadSettings.Refer(d, "Point", in.where)
	if !d.Type.IsName() && !d.Type.IsInteger() && d.Type != point.Real || d == in.Dim {
		p.Errorf("Point declares names and numbers, but %s is of type %s", d.Name, d.Type)
	}
	for p.More(); !p.AtEnd(); {
		if q := in.readColumn(p); q.Valid() {
			s.points = append(s.points, q)
		} else if !d.Type.IsName() {
			s.points = append(s.points, p.Single(d))
		} else if p.AtString() {
			s.points = append(s.points, in.Alpha.Text(p.NeedString("a name")))
		} else if name := p.Run("-/."); name != "" {
			s.points = append(s.points, in.Alpha.Text(name))
		} else {
			p.Want("a name")
		}
		if p.Accept(",") {
			p.More()
		}
	}
	return s
}

func (s *declaration) Run(in *Interp) error {
	d := s.dim
	if !d.Type.IsName() && !d.Has(point.CreatePoint) {
		in.Warn("%s does not keep its points, so Point has no effect; declare it with PointCreate Point", d.Name)
	}
	for _, p := range s.points {
		p, err := in.Eval(p)
		known := len(d.Declared())
		if err == nil && d.Type.IsName() && p.Dim() != d {
			d.Named(strings.TrimSpace(p.Bare()))
		}
		if err == nil {
			p, err = d.Convert(p)
		}
		if err != nil {
			return err
		}
		if in.Tracing("point") {
			in.Tracef("declares the point %s", p)
		}
		if !d.Has(point.CreatePoint) || d.Declare(p) || len(d.Declared()) > known {
			continue
		}
		switch in.duplicates {
		case "Error":
			return eval.Failf("%s is declared already", p)
		case "Warn":
			in.Warn("%s is declared already", p.Brief())
		}
	}
	return nil
}
