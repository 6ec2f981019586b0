package parse

// A Join adds the fields of Other to the records of Host.
type Join struct {
	Pos
	Name                string
	Host, Other         string
	HostTag, OtherTag   string
	HostKeys, OtherKeys []string
	Defined             bool    // a host key comes from a DEFINE FILE that may follow
	At                  string  // a field of the host's segment, in a JOIN that has only conditions
	Where               []*Expr // all must hold of a match
	All                 bool
	Outer, Inner        bool // whether a host record with no match is kept; with neither, as All says
	Right               bool // the other file's records that match nothing are kept
}

// A JoinClear undoes the Join called Name, or all of them if it is "*".
type JoinClear struct {
	Pos
	Name string
}

func (p *parser) joinCommand(pos Pos) *Join {
	j := &Join{Pos: pos}
	switch p.oneOf("INNER", "LEFT_OUTER", "RIGHT_OUTER", "FULL_OUTER") {
	case "INNER":
		j.Inner = true
	case "LEFT_OUTER":
		j.Outer = true
	case "RIGHT_OUTER":
		j.Inner, j.Right = true, true
	case "FULL_OUTER":
		j.Outer, j.Right = true, true
	}
	if p.sees("FILE") && !p.seesAll("FILE", "IN") {
		p.conditionalSides(j)
	} else {
		p.keyedSides(j)
	}
	if p.accept("AS") {
		j.Name = p.name("a name for the JOIN")
	}
	for p.accept(";"); p.accept("WHERE"); {
		j.Where = append(j.Where, p.expr())
		p.accept(";")
	}
	if !p.accept("END") && !p.atLineEnd() {
		p.want("the end of the JOIN")
	}
	return j
}

// seesAll reports whether the tokens all follow in order.
func (p *parser) seesAll(tokens ...string) bool {
	defer func(start int) { p.at = start }(p.at)
	return p.acceptAll(tokens...)
}

// keyedSides parses a IN host TO b IN other.
func (p *parser) keyedSides(j *Join) {
	j.HostKeys = p.joinKeys()
	if p.accept("WITH") {
		p.name("a field")
		j.Defined = true
	}
	p.expect("IN")
	j.Host, j.HostTag = p.fileName(), p.tag()
	p.joinTo(j)
	j.OtherKeys = p.joinKeys()
	p.expect("IN")
	j.Other, j.OtherTag = p.fileName(), p.tag()
	if len(j.HostKeys) != len(j.OtherKeys) {
		p.failAt(j.Pos, "JOIN needs as many fields in %s as in %s", j.Other, j.Host)
	}
}

// conditionalSides parses FILE host AT a TO FILE other AT b.
func (p *parser) conditionalSides(j *Join) {
	p.expect("FILE")
	j.Host = p.fileName()
	p.expect("AT")
	j.At = p.name("a field")
	if p.accept("WITH") {
		j.At, j.Defined = p.name("a field"), true
	}
	j.HostTag = p.tag()
	p.joinTo(j)
	p.expect("FILE")
	j.Other = p.fileName()
	p.expect("AT")
	p.name("a field")
	j.OtherTag = p.tag()
}

func (p *parser) joinTo(j *Join) {
	p.expect("TO")
	word := p.oneOf("ALL", "MULTIPLE", "UNIQUE", "ONE")
	j.All = word == "ALL" || word == "MULTIPLE"
}

func (p *parser) joinKeys() (keys []string) {
	for len(keys) == 0 || p.accept("AND") {
		keys = append(keys, p.name("a field"))
	}
	return keys
}

func (p *parser) tag() string {
	if !p.accept("TAG") {
		return ""
	}
	return p.name("a tag")
}
