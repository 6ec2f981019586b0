package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

const inMemory = ":memory:"

func sqliteDialect() dialect {
	return dialect{
		open: openSQLite, prepare: confineSQLite, begin: beginSQLite, insert: insertSQLite,
		isOpen: inSQLiteTransaction, undid: isClosed,
		tables: `select null, name, upper(type) from sqlite_schema
			where type in ('table', 'view') and name not like 'sqlite\_%' escape '\' and name like ?`,
		columns: `select name, lower(type), iif("notnull" or pk, 'NO', 'YES'), iif(pk, 'PRI', ''), dflt_value, ''
			from pragma_table_xinfo(?) where hidden <> 1 order by cid`,
	}
}

// OpenSQLiteFile opens the file at path, whatever characters its name has. options are the driver's, as in a URL.
// A statement waits up to half a minute for another process to finish with the file.
func OpenSQLiteFile(path, options string) (*sql.DB, error) {
	// Where the system has them, these locks survive the closing of the same file elsewhere in the process.
	_, _ = sqlite.OFDLocking(true)
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	u := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: "_pragma=busy_timeout(30000)&" + options}
	return sql.Open("sqlite", u.String())
}

func openSQLite(c *Conn) (*sql.DB, error) {
	if c.Address.Name == inMemory {
		return sql.Open("sqlite", inMemory)
	}
	path, err := c.guard.FindExact(c.Address.Name)
	if errors.Is(err, fs.ErrNotExist) {
		path, err = c.guard.Place(c.Address.Name)
	}
	if err != nil {
		return nil, err
	}
	return OpenSQLiteFile(path, "mode=rwc")
}

// confineSQLite checks that the file is a database, and keeps SQL from opening files that the guard would refuse.
func confineSQLite(ctx context.Context, c *Conn) error {
	if err := c.run(ctx, "pragma schema_version"); err != nil || !c.guard.Confined() {
		return err
	}
	if err := c.run(ctx, "pragma temp_store = memory"); err != nil {
		return err
	}
	return c.link.Raw(func(link any) error {
		return link.(sqlite.AuthorizerRegisterer).RegisterAuthorizer(
			func(action sqlite.AuthorizerActionCode, subject, _, _, _ string) sqlite.AuthorizerReturnCode {
				switch name := strings.ToLower(subject); {
				case action == sqlite.AuthAttach && !c.mayAttach(subject),
					action == sqlite.AuthPragma && (strings.HasPrefix(name, "temp_store") || name == "data_store_directory"):
					c.refusal = fmt.Errorf("SQL that may use a file outside the working folder is %w; "+
						"write the name of a file inside it as a plain literal", sandbox.ErrRefused)
					return sqlite.AuthorizerDeny
				}
				return sqlite.AuthorizerOK
			})
	})
}

// mayAttach judges the file of an ATTACH, or of the one inside a VACUUM. SQLite gives "" both for a
// name that is computed, which cannot be judged, and for the scratch database of a plain VACUUM.
func (c *Conn) mayAttach(name string) bool {
	switch {
	case name == "":
		return c.verb == "vacuum"
	case name == inMemory:
		return true
	case strings.HasPrefix(strings.ToLower(name), "file:"), strings.Contains(name, ".."):
		return false
	}
	path, err := filepath.Abs(name)
	if err == nil {
		_, err = c.guard.Path(path)
	}
	return err == nil
}

// insertSQLite takes care not to give the key of an earlier insert. SQLite leaves that as the last key after an
// upsert that updates, and after an insert into a view or a table WITHOUT ROWID.
func insertSQLite(ctx context.Context, c *Conn, s *statement) (Value, error) {
	if s.has("returning") || !s.is("insert", "replace") {
		return lastInsertID(ctx, c, s)
	}
	if err := c.run(ctx, "select _rowid_ from "+s.target+" limit 0"); err != nil && strings.Contains(err.Error(), "no such column") {
		return Value{}, errNoKeyColumn(s)
	}
	if s.has("conflict") {
		return c.firstValue(ctx, &statement{text: s.text + "\nreturning rowid", args: s.args})
	}
	return lastInsertID(ctx, c, s)
}

// beginSQLite takes the right to write at once. SQLite does not wait for that right on behalf of
// a transaction that has read already, as two of them could wait for each other.
func beginSQLite(ctx context.Context, c *Conn, s *statement) error {
	begin := "begin immediate"
	if s.commits() || s.rollsBack() {
		begin = "begin" // only so that there is something to end
	}
	if err := c.run(ctx, begin); err != nil && !strings.Contains(err.Error(), "within a transaction") {
		return err
	}
	return nil
}

func inSQLiteTransaction(ctx context.Context, c *Conn) bool {
	err := c.run(ctx, "begin")
	if err == nil {
		err = c.run(ctx, "rollback")
	}
	return err != nil
}
