package area

import (
	"cmp"
	"math"
	"slices"

	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
)

// manyBindings is how many a name must have for a block of their own, which is read when the name is first used.
const manyBindings = 64

// A group is a block of bindings: all that the area has with one name, or else all the rest.
// Each binding keeps its position in the area's order of making, so ties come out the same whenever its group is read.
type group struct {
	name  point.Point // the zero Point for the bindings that are read at opening
	block block
	last  uint64       // the position of its newest binding
	dims  []*point.Dim // those that it uses, in order
	named []*point.Dim // those on which it has names, all of which the file's dictionaries hold

	bindings []*bind.Binding // those to be saved, if the block is not made yet
}

// groups stores the area's bindings. The groups that this run has not read stay as they are.
func (s *saver) groups() []group {
	groups := s.divide()
	for _, g := range s.deferred {
		if s.Bindings.Defers(g.name.Int()) {
			groups = append(groups, g)
		}
	}
	slices.SortFunc(groups, func(a, b group) int { return cmp.Compare(a.last, b.last) })
	for i := range groups {
		g := &groups[i]
		if g.bindings != nil {
			s.encode(g)
			continue
		}
		g.block = s.w.keep(g.block)
		for _, d := range g.named {
			s.dict(d)
		}
	}
	return groups
}

// divide makes groups of the bindings in memory.
func (s *saver) divide() (groups []group) {
	add := func(name point.Point, bindings []*bind.Binding) {
		groups = append(groups, group{name: name, bindings: bindings, last: bindings[len(bindings)-1].Position()})
	}
	byName := map[int64][]*bind.Binding{}
	for _, b := range s.kept {
		if name, named := b.Name(); named {
			byName[name] = append(byName[name], b)
		}
	}
	for name, bindings := range byName {
		if len(bindings) < manyBindings || slices.ContainsFunc(bindings, isReadAtOpening) {
			delete(byName, name)
		} else {
			add(s.set.space.NId.Int(name), bindings)
		}
	}
	var rest []*bind.Binding
	for _, b := range s.kept {
		if name, _ := b.Name(); byName[name] == nil {
			rest = append(rest, b)
		}
	}
	if rest != nil {
		add(point.Point{}, rest)
	}
	return groups
}

// isReadAtOpening reports whether a binding matters beyond its own name. A field does, as schemas list
// all fields. So does one with a symbol, which bindings can share only within a block.
func isReadAtOpening(b *bind.Binding) bool {
	isSymbol := func(p point.Point) bool { return p.Expr() != nil && p.Expr().Symbol != nil }
	return b.Record != nil || b.Value.IsOp(point.OpField) || point.Contains(b.Value, isSymbol)
}

// storableBindings lists the bindings in memory that a file can hold, and warns of the others.
func (a *Area) storableBindings() []*bind.Binding {
	if a.Bindings == nil {
		return nil
	}
	return slices.DeleteFunc(a.Bindings.Held(), func(b *bind.Binding) bool {
		if point.CanStore(b.Value) && point.CanStore(a.set.space.MakeList(b.Points...)) {
			return false
		}
		if host := a.set.space.Host; host != nil {
			host.Warn("the binding made at %s is not saved in %s: its value lasts only for the run", b.Pos, a.Name)
		}
		return true
	})
}

// encode makes a group's block.
func (s *saver) encode(g *group) {
	var e point.Encoder
	if g.name.Valid() {
		// Reading the group in the middle of a run must create no name: that would change the order of names.
		e.Named = func(p point.Point) {
			s.dict(p.Dim()).number(p.Int())
			if !slices.Contains(g.named, p.Dim()) {
				g.named = append(g.named, p.Dim())
			}
		}
	}
	var tables []*bind.RuleTable
	var position uint64
	e.Count(len(g.bindings))
	for _, b := range g.bindings {
		bindingTo(&e, b)
		tables = strictnessTo(&e, b, tables)
		e.Int(int64(b.Position() - position))
		position = b.Position()
	}
	s.w.fail(e.Err)
	g.block, g.dims = s.w.add(e.Bytes), e.Dims()
}

func groupsTo(e *point.Encoder, groups []group) {
	e.Count(len(groups))
	for _, g := range groups {
		e.Point(g.name)
		e.Int(g.block.number)
		e.Int(int64(g.last))
		dimsTo(e, g.dims)
		dimsTo(e, g.named)
	}
}

func dimsTo(e *point.Encoder, dims []*point.Dim) {
	e.Count(len(dims))
	for _, d := range dims {
		e.Dim(d)
	}
}

func dimsFrom(d *point.Decoder) (dims []*point.Dim) {
	for range d.Count() {
		dims = append(dims, d.Dim())
	}
	return dims
}

func (a *Area) loadGroups(d *point.Decoder) {
	a.ruleTables = map[string]*bind.RuleTable{}
	for range d.Count() {
		g := group{name: d.Point(), block: a.blockFrom(d), last: uint64(d.Int()), dims: dimsFrom(d), named: dimsFrom(d)}
		if d.Err != nil || a.Bindings == nil {
			d.Fail(point.ErrMalformed)
			return
		}
		a.Bindings.Reserve(g.last)
		if g.name.Valid() && !slices.ContainsFunc(g.dims, cannotWait) {
			a.deferGroup(g)
			continue
		}
		bindings, err := a.readGroup(g)
		d.Fail(err)
		a.Bindings.Restore(bindings)
	}
}

// cannotWait reports whether reading a binding on d can matter to other names: a key on a dimension
// with the All attribute does, and reading a tree numbers its nodes.
func cannotWait(d *point.Dim) bool { return d.AllValue != 0 || d.Type == point.Tree }

func (a *Area) deferGroup(g group) {
	a.deferred = append(a.deferred, g)
	a.Bindings.Defer(g.name.Int(), func() []bind.Stored {
		bindings, err := a.readGroup(g)
		if err != nil {
			panic(err) // a DamageError, which ends the command
		}
		return bindings
	})
}

func (a *Area) readGroup(g group) ([]bind.Stored, error) {
	data, err := a.file.read(g.block)
	if err != nil {
		return nil, err
	}
	d := a.decoder(data)
	d.Known = g.dims
	bindings := make([]bind.Stored, d.Count())
	var tables []*bind.RuleTable
	var position uint64
	for i := range bindings {
		b := bindingFrom(d)
		tables = a.strictnessFrom(d, b, tables)
		position += uint64(d.Int())
		if d.Err != nil {
			return nil, a.file.damaged("its bindings cannot be read, as " + d.Err.Error())
		}
		a.noteLoaded(b)
		bindings[i] = bind.Stored{Binding: b, Position: position}
	}
	return bindings, nil
}

func (a *Area) noteLoaded(b *bind.Binding) {
	if b.Value.IsOp(point.OpField) {
		a.set.HasLoaded = true
	}
}

func bindingTo(e *point.Encoder, b *bind.Binding) {
	e.Points(b.Points)
	e.Point(b.Value)
	e.Count(b.Weight)
	e.Count(b.Key)
	e.Pos(b.Pos)
	dimsTo(e, b.Remove)
}

func bindingFrom(d *point.Decoder) *bind.Binding {
	b := &bind.Binding{Points: d.Points(), Value: d.Point(), Weight: int(d.Int())}
	b.Key, b.Pos = d.Below(len(b.Points)), d.Pos()
	b.Remove = dimsFrom(d)
	return b
}

// How a binding settles ties. Area files store these numbers.
const (
	plainBinding = iota
	strictBinding
	ruleBinding
)

// strictnessTo writes how a binding settles ties. tables lists the rule tables written so far.
func strictnessTo(e *point.Encoder, b *bind.Binding, tables []*bind.RuleTable) []*bind.RuleTable {
	switch {
	case b.Rule != nil:
		e.Count(ruleBinding)
	case b.Strict:
		e.Count(strictBinding)
		return tables
	default:
		e.Count(plainBinding)
		return tables
	}
	e.Int(int64(math.Float64bits(b.Rule.Priority)))
	t := b.Rule.Table
	if number := slices.Index(tables, t); number >= 0 {
		e.Count(number)
		return tables
	}
	e.Count(len(tables))
	e.Text(t.Name)
	if t.First {
		e.Count(1)
	} else {
		e.Count(0)
	}
	e.Count(len(t.When))
	for _, d := range t.When {
		e.Dim(d)
	}
	return append(tables, t)
}

func (a *Area) strictnessFrom(d *point.Decoder, b *bind.Binding, tables []*bind.RuleTable) []*bind.RuleTable {
	kind := d.Below(ruleBinding + 1)
	b.Strict = kind != plainBinding
	if kind != ruleBinding {
		return tables
	}
	priority := math.Float64frombits(uint64(d.Int()))
	number := d.Below(len(tables) + 1)
	if number == len(tables) {
		t := &bind.RuleTable{Name: d.Text(), First: d.Int() != 0}
		for range d.Count() {
			t.When = append(t.When, d.Dim())
		}
		if a.ruleTables[t.Name] == nil { // a table's rows may lie in several blocks
			a.ruleTables[t.Name] = t
		}
		tables = append(tables, a.ruleTables[t.Name])
	}
	b.Rule = &bind.Rule{Table: tables[number], Priority: priority}
	return tables
}
