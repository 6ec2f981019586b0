package sql

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// session is what the DB modules keep for a run.
type session struct {
	connections []*connection // the open ones, oldest first
	named       []*statement  // those with an Id, oldest first
	targets     map[*point.Dim]*statement
	failure     error // the last
	opened, ran int   // how many connections and statements there have been
}

// A connection is the value of an XDB point.
type connection struct {
	*database.Conn
	number     int
	id         point.Point
	dim        *point.Dim
	latest     *statement
	unfinished map[*statement]bool
}

// Key implements point.Object.
func (c *connection) Key() string { return fmt.Sprintf("XDB.con.%d", c.number) }

// A statement is a query that has run, and how far the walk through its rows has come.
type statement struct {
	*database.Result
	connection *connection
	number     int
	id         point.Point

	target   *point.Dim
	byTarget map[int64]*row
	at       *row
	listed   []point.Point // so far; only with an Id
	uncached bool          // the row it is at is not to be kept
	freed    bool
}

// A row is the value of an XDB point.
type row struct {
	statement *statement
	index     int
}

// Key implements point.Object.
func (r *row) Key() string { return fmt.Sprintf("XDB.stmt.%d.%d", r.statement.number, r.index+1) }

// Close closes the connections that are still open.
func (s *session) Close() (err error) {
	for len(s.connections) > 0 {
		err = cmp.Or(err, s.disconnect(s.connections[0]))
	}
	return err
}

func (s *session) disconnect(con *connection) error {
	i := slices.Index(s.connections, con)
	if i < 0 {
		return nil
	}
	s.connections = slices.Delete(s.connections, i, i+1)
	return con.Close()
}

// free stops any walk through the statement's rows, and forgets its Id.
func (s *session) free(st *statement) {
	st.freed = true
	delete(st.connection.unfinished, st)
	s.named = slices.DeleteFunc(s.named, func(other *statement) bool { return other == st })
}

func sameID(a, b point.Point) bool {
	return a.Valid() && b.Valid() && strings.EqualFold(a.Bare(), b.Bare())
}

func (s *session) connectionNamed(id point.Point) (*connection, error) {
	for _, con := range s.connections {
		if sameID(con.id, id) {
			return con, nil
		}
	}
	return nil, eval.Failf("no connection with the Id %s is open", id)
}

func (s *session) statementNamed(id point.Point) (*statement, error) {
	for _, st := range s.named {
		if sameID(st.id, id) {
			return st, nil
		}
	}
	return nil, eval.Failf("no statement has the Id %s", id)
}

// A choice holds the arguments by which a call names a connection.
type choice struct {
	subject point.Point // an XDB point, or a dimension
	id      point.Point
	dim     *point.Dim
}

// choiceParams declares the arguments of the choice.
func (ch *choice) choiceParams() []eval.Param {
	return []eval.Param{
		eval.Action("connection", ch, (*choice).setSubject, "an XDB point, or Dim:d for the oldest connection on d"),
		eval.Arg("Connection::id", &ch.id, "the connection with that Id, or an XDB point"),
		eval.Arg("Dim::d", &ch.dim, "the same as the dimension alone").Of(""),
	}
}

func (ch *choice) setSubject(arg point.Point) error {
	ch.subject = arg.Open()
	return nil
}

// settle takes an untagged argument that is no XDB point as the dimension, in place of any Dim::.
func (ch *choice) settle(c *eval.Ctx) (err error) {
	if ch.subject.Valid() && ch.subject.Type() != point.XDB {
		ch.dim, err = c.AsDim(ch.subject)
		ch.subject = nothing
	}
	return err
}

// readChoosing reads the arguments of a call that names a connection. ch is the choice within the state.
func readChoosing[T any](c call, params eval.Params[T], args []point.Point, state *T, ch *choice) error {
	if err := params.Read(c.Ctx, args, state); err != nil {
		return err
	}
	return ch.settle(c.Ctx)
}

// pick returns the open connection that was chosen, or else the oldest.
func (c call) pick(ch choice) (*connection, error) {
	if ch.id.Valid() && ch.id.Type() != point.XDB {
		return c.connectionNamed(ch.id)
	} else if ch.id.Valid() {
		ch.subject = ch.id
	}
	wanted, _ := ch.subject.Object().(*connection)
	if r, ok := ch.subject.Object().(*row); ok {
		wanted = r.statement.connection
	}
	for _, con := range c.connections {
		if con == wanted || !ch.subject.Valid() && (ch.dim == nil || ch.dim == con.dim) {
			return con, nil
		}
	}
	switch {
	case ch.subject.Valid():
		return nil, eval.Want(ch.subject, "a connection that is open")
	case ch.dim != nil:
		return nil, eval.Failf("no connection is open on %s; open one with DBConnect(Dim:%[1]s …)", ch.dim.Name)
	}
	return nil, eval.Failf("no connection is open; open one with DBConnect")
}

func (c call) trace(con *connection, what string) {
	if c.Tracing("xdb") {
		c.Tracef("%s: %s", con.Key(), what)
	}
}
