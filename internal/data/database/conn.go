package database

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const connectTimeout = 30 * time.Second

// ErrBroken is wrapped by the error for a link that the server or the network has ended.
var ErrBroken = errors.New("is broken")

// A Conn is one session with a database. One goroutine at a time may use it.
type Conn struct {
	Address Address

	guard   *sandbox.Guard
	dialect dialect
	db      *sql.DB
	link    *sql.Conn
	verb    string // of the statement that is running
	refusal error  // why the sandbox has stopped that statement
	rowsErr error  // what broke off its rows, as the driver gave it
	transaction
}

// Open connects, if the guard allows it.
func Open(ctx context.Context, guard *sandbox.Guard, a Address) (_ *Conn, err error) {
	reach := sandbox.XDBAccess | sandbox.Network
	if a.System == SQLite {
		reach = sandbox.XDBAccess | sandbox.Files
	}
	if err := guard.Allow(reach); err != nil {
		return nil, err
	}
	c := &Conn{Address: a, guard: guard, dialect: dialectOf(a.System)}
	if c.db, err = c.dialect.open(c); err == nil {
		c.db.SetMaxIdleConns(0)
		if err = c.connect(ctx); err != nil {
			c.Close()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot connect to %s: %w", a, a.conceal(err))
	}
	return c, nil
}

func (c *Conn) connect(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	link, err := c.db.Conn(ctx)
	if err != nil {
		return err
	}
	c.link = link
	if c.dialect.prepare != nil {
		err = c.dialect.prepare(ctx, c)
	}
	if err == nil && c.manual && c.dialect.autoCommit != nil {
		err = c.run(ctx, c.dialect.autoCommit[false])
	}
	return err
}

// Close ends the session. The database rolls back what is not committed.
func (c *Conn) Close() error {
	if c.link != nil {
		_ = c.link.Close() // it fails only if the link has broken already
	}
	return c.Address.conceal(c.db.Close())
}

// Reconnect makes a new link if the present one is broken.
func (c *Conn) Reconnect(ctx context.Context) error {
	limited, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	if c.link.PingContext(limited) == nil {
		return nil
	}
	_ = c.link.Close() // it is broken
	c.transaction = transaction{manual: c.manual}
	return c.Address.conceal(c.connect(ctx))
}

// run runs SQL of our own.
func (c *Conn) run(ctx context.Context, text string) error {
	_, err := c.link.ExecContext(ctx, text)
	return err
}

// send prepares a statement and has do run it.
func (c *Conn) send(ctx context.Context, text string, values []Value, do func(s *statement) error) (err error) {
	s, err := newStatement(c.Address.System, text, values)
	if err != nil {
		return err
	}
	c.verb, c.refusal = s.verb(), nil
	c.rowsErr = nil
	if err := c.beforeStatement(ctx, s); err != nil {
		return c.explain(err)
	}
	if c.Address.System == Postgres {
		err = c.underSavepoint(ctx, s, do)
	} else {
		err = do(s)
	}
	c.afterStatement(ctx, s, cmp.Or(c.rowsErr, err))
	if err != nil && c.refusal != nil {
		return c.refusal
	}
	return c.explain(err)
}

// explain puts a driver's error in words for the user.
func (c *Conn) explain(err error) error {
	if errors.Is(err, sql.ErrConnDone) || errors.Is(err, driver.ErrBadConn) || errors.Is(err, mysql.ErrInvalidConn) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the link to %s %w", c.Address, ErrBroken)
	}
	return c.Address.conceal(err)
}

// Exec runs a statement, and returns the number of rows that it changed.
func (c *Conn) Exec(ctx context.Context, text string, values ...Value) (changed int64, err error) {
	err = c.send(ctx, text, values, func(s *statement) error {
		result, err := c.link.ExecContext(ctx, s.text, s.args...)
		if err == nil && s.changes() { // for others, SQLite repeats its last count and PostgreSQL counts the rows read
			changed, err = result.RowsAffected()
		}
		return err
	})
	return changed, err
}

// Insert runs a statement, and returns the key that it generated.
func (c *Conn) Insert(ctx context.Context, text string, values ...Value) (key Value, err error) {
	err = c.send(ctx, text, values, func(s *statement) (err error) {
		key, err = c.dialect.insert(ctx, c, s)
		return err
	})
	return key, err
}

// Query runs a statement, and lets read take its rows as they arrive.
func (c *Conn) Query(ctx context.Context, text string, values []Value, read func(*Rows) error) error {
	var failed error // read's own error keeps its type
	err := c.send(ctx, text, values, func(s *statement) error {
		if err := c.guard.Allow(sandbox.XDBXct); err != nil && !s.reads() {
			return err
		}
		return c.query(ctx, s, func(r *Rows) error { failed = read(r); return failed })
	})
	return cmp.Or(failed, err)
}

func (c *Conn) query(ctx context.Context, s *statement, read func(*Rows) error) (err error) {
	r := &Rows{conn: c, system: c.Address.System}
	if r.rows, err = c.link.QueryContext(ctx, s.text, s.args...); err != nil {
		return err
	}
	if err = r.describe(); err == nil {
		err = read(r)
	}
	closeErr := r.rows.Close()
	c.rowsErr = cmp.Or(r.rows.Err(), closeErr)
	return cmp.Or(err, closeErr)
}

func (c *Conn) allRows(ctx context.Context, s *statement) (rows [][]Value, err error) {
	err = c.query(ctx, s, func(r *Rows) (err error) {
		rows, err = r.All()
		return err
	})
	return rows, err
}

// firstValue runs a statement that gives a generated key as its result.
func (c *Conn) firstValue(ctx context.Context, s *statement) (Value, error) {
	rows, err := c.allRows(ctx, s)
	if len(rows) == 0 || len(rows[0]) == 0 || rows[0][0].Kind == Null {
		return Value{}, cmp.Or(err, errNoKey)
	}
	return rows[0][0], err
}

// lastValue runs an insert that returns the key of each row, and gives the last.
func (c *Conn) lastValue(ctx context.Context, s *statement) (Value, error) {
	rows, err := c.allRows(ctx, s)
	if len(rows) == 0 {
		return Value{}, cmp.Or(err, errNoKey)
	}
	return rows[len(rows)-1][0], err
}

// A Result is the whole answer to a query.
type Result struct {
	Columns []Column
	Rows    [][]Value
}

// QueryAll runs a statement, and reads all its rows.
func (c *Conn) QueryAll(ctx context.Context, text string, values ...Value) (*Result, error) {
	result := new(Result)
	return result, c.Query(ctx, text, values, func(r *Rows) (err error) {
		result.Columns = r.Columns
		result.Rows, err = r.All()
		return err
	})
}
