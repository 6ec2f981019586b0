package database

import (
	"cmp"
	"database/sql"
	"maps"
	"net/url"
	"reflect"

	"github.com/go-sql-driver/mysql"
)

func mysqlDialect() dialect {
	return dialect{
		port: "3306", open: openMySQL, insert: lastInsertID,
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
	config.User, config.Passwd, config.DBName = cmp.Or(c.Address.User, config.User), c.Address.Password, c.Address.Name
	config.Logger = &mysql.NopLogger{}
	connector, err := mysql.NewConnector(config)
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(connector), nil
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
	if field("columns"); v.Kind() != reflect.Slice || i >= v.Len() {
		return 0
	}
	v = v.Index(i)
	if field("length"); v.Kind() != reflect.Uint32 {
		return 0
	}
	return int64(v.Uint())
}
