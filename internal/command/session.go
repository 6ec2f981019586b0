package command

import (
	"errors"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model/show"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Session makes an interpreter for a new runtime, which becomes a copy of this one; see eval.Ctx.CopyTo.
func (in *Interp) Session(c *eval.Ctx) (*Interp, error) {
	session := New(c)
	session.Sections = slices.Clone(in.Sections)
	session.Strict = in.Strict
	session.parameters = in.parameters
	session.locals = in.locals
	session.settings = in.settings
	return session, in.Protect(func() error { return in.CopyTo(c) })
}

// A Wording is the parts of a Show as they were written, without its destination.
type Wording struct {
	Columns, By, Where, Sort []string
	Across, If, Title        string
}

// A Showing is a Show command that has been read.
type Showing struct {
	*show.Request
	Wording Wording
}

// ReadShowText reads a text that is one Show command. name stands for it in messages.
func (in *Interp) ReadShowText(name, text string) (Showing, error) {
	src := in.newSource(name, 1, syntax.TextLines(text))
	src.file, src.strict = src, in.Strict
	if err := in.enter(src); err != nil {
		return Showing{}, err
	}
	defer in.leave(src, in.where, in.ReadSettings.BindContext)
	if !src.NextCommand() || !strings.EqualFold(src.PeekWord(), "Show") {
		return Showing{}, errors.New("want a Show command, such as Show Qty By Region")
	}
	in.where = src.Pos()
	src.Skip(len("Show"))
	showing := in.readShow(src.Parser, "Show", showClauses)
	for src.AtEnd() && src.NextCommand() { // empty commands may follow
	}
	if !src.AtEnd() {
		src.Want("the end of the Show; a line that goes on with it is indented")
	}
	return showing, src.Err()
}

// spelled returns the source that read takes, which may go on over several lines.
func (r *clauseReader) spelled(read func()) string {
	r.More()
	text := r.Rest()
	onLine := r.OnLine
	defer func() { r.OnLine = onLine }()
	r.OnLine = func(line *point.Line) {
		text += "\n" + line.Text
		if onLine != nil {
			onLine(line)
		}
	}
	read()
	return strings.TrimRight(strings.TrimSpace(strings.TrimSuffix(text, r.Rest())), ",")
}

// IsShowClause reports whether Show takes a bare word for the start of a clause.
func IsShowClause(word string) bool {
	return slices.ContainsFunc(showClauses, func(clause string) bool { return strings.EqualFold(clause, word) })
}
