package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Mode says what becomes of a table that exists. In every mode, one that does not is made.
type Mode uint8

// The modes.
const (
	Create  Mode = iota // it is an error
	Replace             // a new table takes its place
	Append              // the rows are added to it, with their columns matched by name
)

// IsAddress reports whether text starts as the address of a database does.
func IsAddress(text string) bool { return database.IsAddress(text) }

// SQL writes the rows to a table of the database at an address: all of them, or on any error none.
// tableName is one name, whatever characters it has; it cannot choose a schema.
func SQL(ctx context.Context, guard *sandbox.Guard, address, tableName string, mode Mode, t Table) error {
	a, err := database.ParseAddress(address)
	if err != nil {
		return err
	}
	if err := errors.Join(guard.Allow(sandbox.XDBXct), t.check(), checkNames(a.System, tableName, t.Columns)); err != nil {
		return err
	}
	conn, err := database.Open(ctx, guard, a)
	if err != nil {
		return err
	}
	defer conn.Close() // which rolls back what is not committed
	w := &sqlWriter{conn: conn, dialect: dialectOf(a.System), table: t}
	if err := w.write(ctx, tableName, mode); err != nil {
		return fmt.Errorf("cannot write the table %s in %s: %w", tableName, a, cmp.Or(ctx.Err(), err))
	}
	return nil
}

func checkNames(system database.System, table string, columns []Column) error {
	const postgresNameBytes = 63 // it would cut a longer name short, where the others refuse it
	if table == "" {
		return errors.New("the table has no name; give it one")
	}
	for _, c := range append([]Column{{Name: table}}, columns...) {
		if strings.ContainsRune(c.Name, 0) {
			return fmt.Errorf("the name %q has a NUL character, which no database takes", c.Name)
		}
		if system == database.Postgres && len(c.Name) > postgresNameBytes {
			return fmt.Errorf("the name %s is longer than PostgreSQL's %d bytes; give a shorter one", c.Name, postgresNameBytes)
		}
	}
	return nil
}

type sqlWriter struct {
	conn *database.Conn
	dialect
	table Table
}

func (w *sqlWriter) run(ctx context.Context, text string) error {
	_, err := w.conn.Exec(ctx, text)
	return err
}

func (w *sqlWriter) write(ctx context.Context, name string, mode Mode) error {
	if err := w.conn.SetAutoCommit(ctx, false); err != nil {
		return err
	}
	name, exists, err := w.find(ctx, name)
	switch {
	case err != nil:
		return err
	case exists && mode == Create:
		return errors.New("it exists already; add Replace to replace it, or Append to add the rows to it")
	case w.conn.Address.System == database.MySQL:
		return w.writeMySQL(ctx, name, mode, exists)
	case exists && mode == Append:
		return w.appendTo(ctx, name)
	case exists:
		if err := w.run(ctx, "drop table "+w.quote(name)); err != nil {
			return err
		}
	}
	return w.create(ctx, name)
}

var plainName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)

// find returns the name that the table has or is to have. On PostgreSQL a plain name goes into lower case,
// as it does in a query, unless a table has that very spelling.
func (w *sqlWriter) find(ctx context.Context, name string) (_ string, exists bool, err error) {
	found, err := w.conn.QueryAll(ctx, w.exists, database.TextValue(name))
	if err != nil || len(found.Rows) > 0 {
		return name, err == nil, err
	}
	if lower := strings.ToLower(name); w.conn.Address.System == database.Postgres && lower != name && plainName.MatchString(name) {
		return w.find(ctx, lower)
	}
	return name, false, nil
}

// create makes a table, fills it and commits.
func (w *sqlWriter) create(ctx context.Context, name string) error {
	if err := w.run(ctx, w.createTable(name, w.table.Columns)); err != nil {
		return err
	}
	targets := make([]database.Column, len(w.table.Columns))
	for i, c := range w.table.Columns {
		targets[i].Name = c.Name
	}
	return w.fill(ctx, name, targets)
}

// appendTo adds the rows to a table that exists, and commits.
func (w *sqlWriter) appendTo(ctx context.Context, name string) error {
	empty, err := w.conn.QueryAll(ctx, "select * from "+w.quote(name)+" where 1 = 0")
	if err != nil {
		return err
	}
	targets := make([]database.Column, len(w.table.Columns))
	for i, c := range w.table.Columns {
		at := slices.IndexFunc(empty.Columns, func(old database.Column) bool { return old.Name == c.Name })
		if at < 0 {
			at = slices.IndexFunc(empty.Columns, func(old database.Column) bool { return strings.EqualFold(old.Name, c.Name) })
		}
		if at < 0 {
			return fmt.Errorf("it has no column %s; name the column as the table does, or use Replace", c.Name)
		}
		targets[i] = empty.Columns[at]
		if w.conn.Address.System == database.SQLite {
			targets[i].Kind = database.Null // its columns round nothing, whatever their types
		}
	}
	return w.fill(ctx, name, targets)
}

// fill inserts the rows, many to a statement, and commits.
func (w *sqlWriter) fill(ctx context.Context, name string, targets []database.Column) error {
	const batchBytes = 1 << 20 // well within the packet that a server takes
	t := w.table
	cells := make([]Cell, len(t.Columns))
	var values []database.Value
	var size int
	for i := range t.Rows {
		t.read(i, cells)
		for j, cell := range cells {
			value, err := sqlValue(t.Columns[j], cell, targets[j])
			if err != nil {
				return fmt.Errorf("row %d, column %s: %w", i+1, t.Columns[j].Name, err)
			}
			values = append(values, value)
			size += len(value.Text)
		}
		if len(values)+len(cells) > w.parameters || size > batchBytes || i == t.Rows-1 {
			if _, err := w.conn.Exec(ctx, w.insert(name, targets, len(values)/len(cells)), values...); err != nil {
				return err
			}
			values, size = values[:0], 0
		}
	}
	return w.conn.End(ctx, true)
}
