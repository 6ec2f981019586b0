package focus

import (
	"errors"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/request"
)

// dataCommand runs a command that joins, makes or changes data.
func (s *session) dataCommand(command parse.Command) error {
	switch c := command.(type) {
	case *parse.Join:
		return s.catalog.Join(c)
	case *parse.JoinClear:
		s.catalog.ClearJoin(c.Name)
	case *parse.Procedure:
		return s.run.Maintain(c, s.out)
	}
	return nil
}

// dataDestination is destination for MERGE, and for the formats and options that make a data source.
func (s *session) dataDestination(o *parse.Output) (send func(*request.Result) error, ok bool) {
	if o.HoldOptions == (parse.HoldOptions{}) {
		return nil, false
	}
	return func(*request.Result) error { return errors.New("MERGE, DATASET and DELIMITER are not supported") }, true
}
