package database

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"maps"
	"net/url"
	"reflect"
	"slices"

	"github.com/go-sql-driver/mysql"
)

func mysqlDialect() dialect {
	return dialect{
		port: "3306", open: openMySQL, insert: lastInsertID, placeholder: mysqlPlaceholder,
		isOpen: inMySQLTransaction, undid: mysqlUndid,
		begin:      func(context.Context, *Conn, *statement) error { return nil }, // the server begins one by itself
		autoCommit: map[bool]string{true: "set autocommit = 1", false: "set autocommit = 0"},
		tables: `select table_schema, table_name, if(table_type = 'VIEW', 'VIEW', 'TABLE') from information_schema.tables
			where table_schema = database() and lower(table_name) like lower(?)`,
		columns: `select column_name, lower(column_type), is_nullable, if(column_key = 'PRI', 'PRI', ''),
				nullif(column_default, 'NULL'), extra
			from information_schema.columns where table_schema = database() and table_name = ? order by ordinal_position`,
	}
}

func openMySQL(c *Conn) (*sql.DB, error) {
	options := url.Values{"tls": {"preferred"}}
	maps.Copy(options, c.Address.Options)
	// These keep values as the server has them, and count the rows of an UPDATE as the other systems do.
	maps.Copy(options, url.Values{"tinyInt1IsBool": {"false"}, "parseTime": {"false"}, "clientFoundRows": {"true"},
		"multiStatements": {"false"}, "interpolateParams": {"false"}})
	config, err := mysql.ParseDSN("tcp(" + c.Address.hostPort() + ")/?" + options.Encode())
	if err != nil {
		return nil, err
	}
	config.User = cmp.Or(c.Address.User, config.User)
	config.Passwd = c.Address.Password
	config.DBName = c.Address.Name
	config.Logger = &mysql.NopLogger{}
	connector, err := mysql.NewConnector(config)
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(connector), nil
}

// mysqlPlaceholder keeps a decimal exact. It travels as text, with which the server would compute as with a double.
func mysqlPlaceholder(_ int, v Value) string {
	if v.Kind == Decimal {
		return "cast(? as " + v.decimalType() + ")"
	}
	return "?"
}

// inMySQLTransaction relies on this: outside a transaction, a savepoint ends with its statement.
func inMySQLTransaction(ctx context.Context, c *Conn) bool {
	return c.run(ctx, "savepoint v4_probe") == nil && c.run(ctx, "release savepoint v4_probe") == nil
}

// mysqlUndid goes by the error's number, since a transaction is also over after a failed CREATE, which has committed it.
func mysqlUndid(ctx context.Context, c *Conn, failure error) bool {
	const (
		recordChanged   = 1020
		lockWaitTimeout = 1205
		lockTableFull   = 1206
		deadlock        = 1213
	)
	cause, ok := errors.AsType[*mysql.MySQLError](failure)
	if ok && cause.Number == lockWaitTimeout {
		var whole bool
		return c.link.QueryRowContext(ctx, "select @@innodb_rollback_on_timeout").Scan(&whole) != nil || whole
	}
	return ok && slices.Contains([]uint16{recordChanged, lockTableFull, deadlock}, cause.Number)
}

// mysqlWidth is the width that the server gave for column i, or 0. The driver keeps it, but has no way to ask.
func mysqlWidth(rows *sql.Rows, i int) int64 {
	v := reflect.ValueOf(rows)
	field := func(name string) {
		for v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface {
			v = v.Elem()
		}
		if v.Kind() == reflect.Struct {
			v = v.FieldByName(name)
		}
	}
	field("rowsi")
	field("rs")
	field("columns")
	if v.Kind() != reflect.Slice || i >= v.Len() {
		return 0
	}
	v = v.Index(i)
	field("length")
	if v.Kind() != reflect.Uint32 {
		return 0
	}
	return int64(v.Uint())
}
