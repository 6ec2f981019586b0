package export

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
)

// A dialect is what differs between the databases in making and filling a table.
type dialect struct {
	open, close string // the quotes around a name
	types       map[Kind]string
	options     string // follow the columns in CREATE TABLE
	exists      string // gives a row if there is a table or view named by its parameter
	parameters  int    // how many to send in one statement
}

func dialectOf(system database.System) dialect {
	types := map[Kind]string{Text: "text", Integer: "bigint", Real: "double precision", Logical: "boolean", Date: "date", DateTime: "datetime"}
	d := dialect{open: `"`, close: `"`, types: types, parameters: 4000}
	switch system {
	case database.SQLite:
		d.exists = "select 1 from sqlite_schema where type in ('table', 'view') and name = ? collate nocase"
		d.parameters = 250
	case database.Postgres:
		d.exists = "select 1 where to_regclass(quote_ident(?)) is not null"
		types[DateTime] = "timestamp"
	case database.MySQL:
		d.exists = "select engine from information_schema.tables where table_schema = database() and table_name = ?"
		d.open, d.close = "`", "`"
		d.options = " engine = InnoDB default character set utf8mb4"
		types[Text] = "longtext"
	case database.SQLServer:
		d.exists = "select 1 where object_id(quotename(?)) is not null"
		d.open, d.close = "[", "]"
		d.parameters = 1000 // it takes 1,000 rows at most
		types[Text] = "nvarchar(max)"
		types[Logical] = "bit"
		types[DateTime] = "datetime2(0)"
	}
	return d
}

func (d dialect) quote(name string) string {
	return d.open + strings.ReplaceAll(name, d.close, d.close+d.close) + d.close
}

func (d dialect) createTable(name string, columns []Column) string {
	definitions := make([]string, len(columns))
	for i, c := range columns {
		sqlType := d.types[c.Kind]
		if c.Kind == Decimal {
			sqlType = fmt.Sprintf("decimal(%d,%d)", decimalDigits, c.Places)
		}
		definitions[i] = d.quote(c.Name) + " " + sqlType + " null"
	}
	return "create table " + d.quote(name) + " (" + strings.Join(definitions, ", ") + ")" + d.options
}

func (d dialect) insert(name string, columns []database.Column, rows int) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = d.quote(c.Name)
	}
	row := "(?" + strings.Repeat(",?", len(columns)-1) + ")"
	return "insert into " + d.quote(name) + " (" + strings.Join(names, ", ") + ") values " + row + strings.Repeat(","+row, rows-1)
}
