package focus

import (
	"cmp"
	"strconv"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/request"
)

// runStack runs the stacked commands.
func (s *session) runStack() error {
	lines := s.stack
	s.stack = nil
	for command, err := range parse.Commands(lines) {
		if err != nil {
			return err
		}
		if err := cmp.Or(s.command(command), s.out.Flush()); err != nil {
			return command.Place().Wrap(err)
		}
	}
	return nil
}

func (s *session) command(command parse.Command) error {
	switch c := command.(type) {
	case *parse.Set:
		return s.apply(c.Settings)
	case *parse.FileDef:
		s.catalog.FileDef(c)
		return s.closeFile(c.Name)
	case *parse.DefineFile:
		return s.catalog.Define(c)
	case *parse.DefineFunction:
		return s.run.Define(c)
	case *parse.Exec:
		return s.exec(c)
	case *parse.App:
		return s.app(c)
	case *parse.Query:
		return s.query(c)
	case *parse.Compound:
		return s.compound(c)
	case *parse.Inert:
		return nil
	case *parse.Request:
		return s.request(c)
	}
	return s.dataCommand(command)
}

const placedWarning = "the columns and pages have our own layout, whatever IN, FOLD-LINE or ON TABLE PAGE-BREAK say"

func (s *session) request(r *parse.Request) error {
	defer s.keepSettings()()
	if err := s.apply(r.Settings); err != nil {
		return err
	}
	r.Output = s.outputOf(r)
	if r.Placed {
		s.warn(r.Pos, placedWarning)
	}
	send := s.destination(r.Output)
	result, err := request.Run(s.run, s.catalog, r, s.look.Options)
	if err != nil {
		return err
	}
	s.variables["&RECORDS"], s.variables["&LINES"] = strconv.Itoa(result.Records), strconv.Itoa(result.Rows)
	return send(result)
}
