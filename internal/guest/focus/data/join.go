package data

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/expr"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// A join adds the fields of another view: by a JOIN command, or for a link of the Master File.
type join struct {
	*parse.Join
	command bool  // it applies whether or not the request names its fields
	fault   error // why it cannot be made
	other   *View
	fields  []*viewField      // in the host's view
	levels  map[*level]*level // likewise, by the other's
	top     *level            // whose instances are matched
	matched int               // the slot that says whether there was a match
	summed  []string          // the host's fields that would be added up once for each match

	// These are set when it becomes active.
	active         bool
	hostKeys, keys []*viewField
	convert        []value.Converter // from each host key to the other's format
	tests          []func(*expr.Row) bool
	keyNeeds       []*viewField // the definitions to compute before the keys are read
	testNeeds      []*viewField // and before the tests
}

// Join checks a JOIN and puts it in place of any with its name.
func (c *Catalog) Join(j *parse.Join) error {
	c.joins = slices.DeleteFunc(c.joins, func(old *parse.Join) bool {
		return old.Name == j.Name && (j.Name != "" || old.Host == j.Host && old.Other == j.Other)
	})
	c.joins = append(c.joins, j)
	v, err := c.open(j.Host, true)
	if err == nil && !j.Defined {
		err = v.activate(v.joins[len(v.joins)-1])
	}
	return j.Wrap(err)
}

// ClearJoin undoes the JOIN with a name, or all of them for "*".
func (c *Catalog) ClearJoin(name string) {
	c.joins = slices.DeleteFunc(c.joins, func(j *parse.Join) bool { return name == "*" || j.Name == name })
}

func (v *View) addCommand(command *parse.Join) (err error) {
	j := &join{Join: command, command: true}
	if j.other, err = v.catalog.open(j.Other, false); err != nil {
		return err
	}
	top := j.other.levels[0]
	if len(j.OtherKeys) > 0 {
		key, err := j.other.find(j.other.fields, j.OtherKeys[0])
		if err != nil {
			return err
		}
		top = cmp.Or(key.level, top)
	}
	v.graft(j, top, []string{j.OtherTag, j.Name}, nil)
	return nil
}

// addLink adds the fields of a segment that lies in another data source.
func (v *View) addLink(l *link, files []string) (err error) {
	c, kind := v.catalog, parse.Upper(l.Values["SEGTYPE"])
	file := parse.Upper(l.Values["CRFILE"])
	j := &join{Join: &parse.Join{Pos: l.Pos, Other: cmp.Or(file, l.name)}, fault: l.Fault}
	switch {
	case l.own != nil && len(l.own.fields) == 0:
		return fmt.Errorf("the segment %s has no fields", l.name)
	case l.own != nil:
		l.own.finish()
		j.other, err = c.viewOf(l.own, l.name, false)
	default:
		j.other, err = c.openLinked(file, l.reach == nil)
	}
	if err != nil {
		return err
	}
	j.All = !slices.Contains([]string{"U", "KU", "DKU"}, kind)
	j.Inner = strings.EqualFold(l.Values["CRJOINTYPE"], "INNER")
	j.Outer = strings.HasSuffix(parse.Upper(l.Values["CRJOINTYPE"]), "_OUTER")
	if sides := parse.Upper(l.Values["CRJOINTYPE"]); sides == "RIGHT_OUTER" || sides == "FULL_OUTER" {
		j.Right, j.Inner = true, sides == "RIGHT_OUTER"
	}
	top := cmp.Or(j.other.levelNamed(parse.Upper(cmp.Or(l.Values["CRSEGNAME"], l.name))), j.other.levels[0])
	parentName := parse.Upper(l.Values["PARENT"])
	if parentName != "." {
		parentName = parentName[strings.LastIndexByte(parentName, '.')+1:]
	}
	parent := v.levelNamed(parentName)
	if parentName == "" {
		parent = v.levels[len(v.levels)-1]
	}
	j.fault = cmp.Or(j.fault, l.Wrap(j.takeKeys(l, parent, v.master.access[l.name])))
	reach := l.reach
	if len(j.other.levels) == 1 || l.Where != nil {
		reach = nil
	}
	v.graft(j, top, append([]string{l.name}, files...), reach)
	j.top.names, j.top.parent = append([]string{l.name}, j.top.names...), cmp.Or(parent, v.levels[0])
	return nil
}

// openLinked opens a cross-referenced file. Its own links are followed if wanted, unless they lead back to it.
func (c *Catalog) openLinked(name string, withLinks bool) (*View, error) {
	m, err := c.master(name)
	if err != nil {
		return nil, err
	}
	if !withLinks || slices.Contains(c.opening, Base(name)) {
		m.links = nil
	}
	return c.viewOf(m, Base(name), false)
}

func (v *View) levelNamed(name string) *level {
	for _, l := range v.levels {
		if l.names[0] == name || l == v.levels[0] && slices.Contains(l.names, name) {
			return l
		}
	}
	return nil
}

// takeKeys finds what ties a link to its parent: JOIN_WHERE, CRKEY, or KEYFLD and IXFLD in the Access File.
func (j *join) takeKeys(l *link, parent *level, access map[string]string) error {
	hostKeys := parse.Upper(cmp.Or(l.Values["CRKEY"], access["KEYFLD"]))
	switch {
	case parent == nil:
		return fmt.Errorf("the segment %s has no parent here; a Master File with several roots can report only on the first", l.name)
	case l.Where != nil:
		j.Where = []*parse.Expr{l.Where}
		return nil
	case hostKeys == "":
		return fmt.Errorf("nothing ties the segment %s to its parent; want CRKEY or JOIN_WHERE, or KEYFLD and IXFLD in the Access File", l.name)
	}
	for name := range strings.SplitSeq(hostKeys, "/") {
		j.HostKeys = append(j.HostKeys, parent.names[0]+"."+name)
	}
	j.OtherKeys = strings.Split(parse.Upper(cmp.Or(access["IXFLD"], hostKeys)), "/")
	if len(j.HostKeys) != len(j.OtherKeys) {
		return errors.New("KEYFLD and IXFLD must name as many fields as each other")
	}
	return nil
}

// graft hangs the other view into this one by its level top, whose ancestors so become its single children.
// Only the fields of the segments in reach are seen, unless that is nil.
func (v *View) graft(j *join, top *level, files, reach []string) {
	j.matched, j.levels = v.newSlot(), map[*level]*level{}
	for _, inner := range j.other.levels {
		j.levels[inner] = v.addLevel(&level{names: inner.names, single: inner.single || top.isUnder(inner), join: j, inner: inner})
	}
	j.top = j.levels[top]
	for inner, l := range j.levels {
		l.parent = j.levels[inner.parent]
		if top.isUnder(inner) {
			l.parent = j.top
		}
	}
	j.top.parent, j.top.single = v.levels[0], !j.All
	for _, f := range j.other.fields {
		hidden := f.define != nil && named(j.other.fields, f.Name) != f || f.Alias == "" && named(j.other.fields, f.Name).virtual && !f.virtual
		if hidden || reach != nil && !slices.ContainsFunc(reach, f.inSegment) {
			continue
		}
		j.fields = append(j.fields, v.add(&viewField{
			Field: f.Field, files: slices.Concat(f.files, files), level: j.levels[f.level],
			source: f.source, virtual: f.virtual, join: j, inner: f,
		}))
	}
	v.joins = append(v.joins, j)
}

// ready activates the joins that apply to every request.
func (v *View) ready() error {
	for _, j := range v.joins {
		if j.command {
			if err := v.activate(j); err != nil {
				return err
			}
		}
	}
	return nil
}

// activate makes a join part of the reading, and compiles its keys and conditions.
func (v *View) activate(j *join) error {
	if j.active || j.fault != nil {
		return j.fault
	}
	j.active = true
	j.fault = j.Wrap(v.compileJoin(j))
	return j.fault
}

func (v *View) compileJoin(j *join) error {
	later := v.joins[slices.Index(v.joins, j):]
	hostFields := those(v.fields, func(f *viewField) bool { return !slices.Contains(later, f.join) })
	for i, name := range j.HostKeys {
		host, err := v.findHostKey(hostFields, name, j)
		if err != nil {
			return err
		}
		key, err := j.other.find(j.other.fields, strings.TrimPrefix(j.OtherKeys[i], j.OtherTag+"."))
		if err != nil {
			return err
		}
		if err := v.addKey(j, host, key); err != nil {
			return err
		}
	}
	if j.command {
		var levels []*level
		for _, key := range j.hostKeys {
			levels = append(levels, key.level)
		}
		if at, err := v.find(hostFields, j.At); err == nil {
			levels = append(levels, at.level)
		}
		j.top.parent = cmp.Or(lowest(levels), j.top.parent)
	}
	for _, e := range j.Where {
		if err := v.addCondition(j, e, hostFields); err != nil {
			return err
		}
	}
	j.keyNeeds = v.definitionsFor(j.hostKeys)
	if slices.ContainsFunc(j.keyNeeds, func(f *viewField) bool {
		return slices.ContainsFunc(f.needs, func(need *viewField) bool { return slices.Contains(later, need.join) })
	}) {
		return errors.New("the key of the JOIN is defined from a field that is joined by it, or after it")
	}
	return v.useLevel(j.top)
}

// findHostKey prefers a stored field to a definition of the same name, unless the JOIN says WITH.
func (v *View) findHostKey(fields []*viewField, name string, j *join) (*viewField, error) {
	if stored, err := v.find(those(fields, func(f *viewField) bool { return f.define == nil }), name); err == nil && !j.Defined {
		if defined := named(fields, name); defined == nil || defined.Name == stored.Name {
			return stored, nil
		}
	}
	f, err := v.find(fields, name)
	if err != nil && j.command && !j.Defined {
		err = fmt.Errorf("%w (to join from a field that a later DEFINE makes, write JOIN %s WITH field IN)", err, name)
	}
	return f, err
}

func (v *View) addKey(j *join, host, key *viewField) error {
	convert := value.Converter(nil)
	if from, to := host.Format, key.Format; from.Kind == value.Date && to.Kind == value.Date {
		convert, _ = v.catalog.run.Converter(from, to)
	} else if from.Noun() != to.Noun() {
		return fmt.Errorf("cannot join %s, which is %s, to %s, which is %s", host.Name, from.Noun(), key.Name, to.Noun())
	}
	j.hostKeys = append(j.hostKeys, host)
	j.keys = append(j.keys, key)
	j.convert = append(j.convert, convert)
	return cmp.Or(v.use(host), j.other.use(key))
}

// addCondition adds a test of each match. One that a field of each side are equal becomes a key.
func (v *View) addCondition(j *join, e *parse.Expr, hostFields []*viewField) error {
	if e.Op == parse.And {
		return cmp.Or(v.addCondition(j, e.Args[0], hostFields), v.addCondition(j, e.Args[1], hostFields))
	}
	fields := those(v.fields, func(f *viewField) bool { return f.join == j || slices.Contains(hostFields, f) })
	if e.Op == parse.Relation && e.Text == "EQ" && len(e.Args) == 2 && e.Args[0].Op == parse.Name && e.Args[1].Op == parse.Name {
		host, hostErr := v.find(fields, e.Args[0].Text)
		key, keyErr := v.find(fields, e.Args[1].Text)
		if err := cmp.Or(hostErr, keyErr); err != nil {
			return err
		}
		if host.join == j {
			host, key = key, host
		}
		if host.join != j && key.join == j {
			return v.addKey(j, host, key.inner)
		}
	}
	s := &scope{view: v, fields: fields}
	test, err := (&expr.Compiler{Run: v.catalog.run, Scope: s}).Condition(e)
	j.tests = append(j.tests, test)
	j.testNeeds = append(j.testNeeds, v.definitionsFor(s.named)...)
	return err
}

// definitionsFor returns the definitions that some fields are or depend on, in the order to compute them.
func (v *View) definitionsFor(fields []*viewField) []*viewField {
	needed := map[*viewField]bool{}
	for _, f := range fields {
		needed[f] = true
	}
	for _, f := range slices.Backward(v.fields) {
		for _, need := range f.needs {
			needed[need] = needed[need] || needed[f]
		}
	}
	return those(v.fields, func(f *viewField) bool { return needed[f] && f.define != nil })
}
