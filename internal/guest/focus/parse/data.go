package parse

// dataCommand parses a command that joins, makes or changes data, or returns nil if none is next.
func (p *parser) dataCommand(pos Pos) Command {
	switch {
	case p.acceptAll("JOIN", "CLEAR"):
		return &JoinClear{pos, Upper(p.raw("the name of a JOIN, or *", ""))}
	case p.accept("JOIN"):
		return p.joinCommand(pos)
	case p.accept("MAINTAIN"):
		return p.procedure(pos)
	}
	return nil
}
