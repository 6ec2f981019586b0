package parse

// A Join adds the fields of Other to the records of Host.
type Join struct {
	Pos
	Name                string
	Host, Other         string
	HostKeys, OtherKeys []string
	All, Outer, Inner   bool
}

// A JoinClear undoes the Join called Name, or all of them if it is "*".
type JoinClear struct {
	Pos
	Name string
}

func (p *parser) joinCommand(pos Pos) *Join {
	j := &Join{Pos: pos, Outer: p.accept("LEFT_OUTER")}
	j.Inner = !j.Outer && p.accept("INNER")
	j.HostKeys, j.Host = p.joinSide()
	p.expect("TO")
	if j.All = p.accept("ALL", "MULTIPLE"); !j.All {
		p.accept("UNIQUE")
	}
	j.OtherKeys, j.Other = p.joinSide()
	if p.accept("AS") {
		j.Name = p.name("a name for the JOIN")
	}
	if len(j.HostKeys) != len(j.OtherKeys) {
		p.failAt(pos, "JOIN needs as many fields in %s as in %s", j.Other, j.Host)
	}
	if !p.atLineEnd() {
		p.want("the end of the JOIN")
	}
	if p.atEnd() {
		p.restOfLine()
	}
	return j
}

func (p *parser) joinSide() (keys []string, file string) {
	for len(keys) == 0 || p.accept("AND") {
		keys = append(keys, p.name("a field"))
	}
	p.expect("IN")
	return keys, p.fileName()
}
