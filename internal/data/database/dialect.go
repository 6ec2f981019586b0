package database

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
)

// A dialect is what differs between the systems.
type dialect struct {
	port string
	open func(c *Conn) (*sql.DB, error)
	// prepare, if set, readies each new link to the database.
	prepare func(ctx context.Context, c *Conn) error
	// begin, if set, starts a transaction for a statement unless one is open. autoCommit, if set, tells the server of the mode.
	begin      func(ctx context.Context, c *Conn, s *statement) error
	autoCommit map[bool]string
	// isOpen asks whether a transaction is open, and undid whether an error has rolled all of it back.
	// They are nil where no error does that.
	isOpen func(ctx context.Context, c *Conn) bool
	undid  func(ctx context.Context, c *Conn, failure error) bool
	// ifOpen goes before COMMIT and ROLLBACK where they fail with no transaction.
	ifOpen string
	// placeholder writes parameter n, from 1; nil leaves the question mark.
	placeholder func(n int, v Value) string
	// insert runs a statement and returns the key that it generated.
	insert func(ctx context.Context, c *Conn, s *statement) (Value, error)

	// tables lists schema, name and TABLE or VIEW, for the names that are LIKE its parameter.
	tables string
	// columns lists name, type, YES or NO, PRI or '', default and notes, for the table named by its parameter.
	columns string
}

func dialectOf(s System) dialect {
	switch s {
	case Postgres:
		return postgresDialect()
	case MySQL:
		return mysqlDialect()
	case SQLServer:
		return sqlServerDialect()
	}
	return sqliteDialect()
}

var (
	errNoKey    = errors.New("the statement inserted no row, so there is no key")
	errNoInsert = errors.New("only an insert generates a key")
)

func errNoKeyColumn(s *statement) error {
	return fmt.Errorf("cannot tell which column of %s is its key; end the statement with RETURNING and the column", s.target)
}

// insertRows runs an insert, and fails if it adds nothing: the database would then give the key of an earlier one.
func (c *Conn) insertRows(ctx context.Context, s *statement) (sql.Result, error) {
	if !s.is("insert", "replace", "merge") {
		return nil, errNoInsert
	}
	result, err := c.link.ExecContext(ctx, s.text, s.args...)
	if err != nil {
		return nil, err
	}
	if n, err := result.RowsAffected(); err != nil || n == 0 {
		return nil, cmp.Or(err, errNoKey)
	}
	return result, nil
}

func lastInsertID(ctx context.Context, c *Conn, s *statement) (Value, error) {
	if s.has("returning") {
		return c.firstValue(ctx, s)
	}
	result, err := c.insertRows(ctx, s)
	if err != nil {
		return Value{}, err
	}
	id, err := result.LastInsertId()
	return IntValue(id), err
}
