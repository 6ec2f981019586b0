package database

import (
	"context"
	"errors"
	"fmt"
)

// transaction is what a Conn knows of its transaction.
//
// Most errors undo one statement. A few undo the whole transaction, and the database then starts another
// without a word, so that a program which catches the error would commit the second half of its work alone.
type transaction struct {
	manual bool  // auto-commit is off
	open   bool  // one has begun, by our doing or by the program's own SQL
	undone error // why the database has rolled it back, until the program does too
	told   bool  // a commit has been refused since then
}

// SetAutoCommit makes each statement commit at once, or join a transaction. Turning it on commits that.
func (c *Conn) SetAutoCommit(ctx context.Context, on bool) (err error) {
	if on && c.manual {
		err = c.End(ctx, true)
	}
	if err == nil && c.dialect.autoCommit != nil {
		err = c.explain(c.run(ctx, c.dialect.autoCommit[on]))
	}
	if err == nil {
		c.manual = !on
	}
	return err
}

// End commits or rolls back the transaction.
func (c *Conn) End(ctx context.Context, commit bool) error {
	if !c.manual {
		return errors.New("each statement has been committed at once; set AutoCommit::FALSE to use transactions")
	}
	verb := "rollback"
	if commit {
		verb = "commit"
	}
	return c.send(ctx, verb, nil, func(*statement) error { return c.run(ctx, c.dialect.ifOpen+verb) })
}

// beforeStatement refuses a statement of a transaction that is undone, and begins one where that is due.
func (c *Conn) beforeStatement(ctx context.Context, s *statement) error {
	// A program that knows of the loss may look at what is there.
	if c.undone != nil && !s.rollsBack() && (!c.told || !s.is("select")) {
		c.told = c.told || s.commits()
		cure := `DBXct(SQL::"rollback")`
		if c.manual {
			cure = "DBConnect(Id::id Commit::FALSE)"
		}
		return fmt.Errorf("the database rolled back the whole transaction after an earlier error (%w); "+
			"end it with %s, and run it again from its start", c.undone, cure)
	}
	needed := c.manual || c.undone != nil && s.rollsBack() // a rollback needs something to end
	if !needed || c.dialect.begin == nil {
		return nil
	}
	err := c.dialect.begin(ctx, c, s)
	c.open = c.open || err == nil
	return err
}

// afterStatement notes what a statement, which failed if failure is set, has done to the transaction.
func (c *Conn) afterStatement(ctx context.Context, s *statement, failure error) {
	if failure == nil && s.rollsBack() {
		c.undone, c.told = nil, false
	}
	if c.dialect.isOpen == nil {
		return
	}
	ctx = context.WithoutCancel(ctx) // an interrupt may be what undid it
	switch {
	case s.commits() || s.is("rollback", "release"):
		c.open = c.dialect.isOpen(ctx, c)
	case failure == nil && !c.open && (c.manual || s.is("begin", "start", "savepoint", "set")):
		c.open = c.dialect.isOpen(ctx, c)
	case failure != nil && c.open && c.dialect.undid(ctx, c, failure):
		c.open, c.undone = false, c.explain(failure)
	}
}

// isClosed is a dialect's undid where a transaction ends in no other way than by a commit or a rollback.
func isClosed(ctx context.Context, c *Conn, _ error) bool {
	return !c.dialect.isOpen(ctx, c)
}
