package database

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"net"
	"strconv"
	"time"

	"github.com/golang-sql/civil"
	mssql "github.com/microsoft/go-mssqldb"
	"github.com/microsoft/go-mssqldb/msdsn"
)

func sqlServerDialect() dialect {
	return dialect{
		port: "1433", open: openSQLServer, insert: insertSQLServer, ifOpen: "if @@trancount > 0 ",
		autoCommit:  map[bool]string{true: "set implicit_transactions off", false: "set implicit_transactions on"},
		placeholder: sqlServerPlaceholder, isOpen: inSQLServerTransaction, undid: isClosed,
		tables: `select table_schema, table_name, case when table_type = 'VIEW' then 'VIEW' else 'TABLE' end
			from information_schema.tables where lower(table_name) like lower(?)`,
		columns: `select c.name, lower(type_name(c.user_type_id)), case when c.is_nullable = 1 then 'YES' else 'NO' end,
				case when exists (select 1 from sys.index_columns k join sys.indexes i
					on i.object_id = k.object_id and i.index_id = k.index_id
					where i.is_primary_key = 1 and k.object_id = c.object_id and k.column_id = c.column_id) then 'PRI' else '' end,
				object_definition(c.default_object_id), case when c.is_identity = 1 then 'identity' else '' end
			from sys.columns c where c.object_id = object_id(quotename(?)) order by c.column_id`,
	}
}

func openSQLServer(c *Conn) (*sql.DB, error) {
	// The driver takes the path for an instance, and the database from an option.
	u := c.Address.url()
	options := u.Query()
	if c.Address.Name != "" {
		options.Set("database", c.Address.Name)
		u.RawQuery = options.Encode()
	}
	u.Path = ""
	config, err := msdsn.Parse(u.String())
	if err != nil {
		return nil, err
	}
	return sql.OpenDB(sqlServerConnector{mssql.NewConnectorConfig(config), config.KeepAlive}), nil
}

type sqlServerConnector struct {
	*mssql.Connector
	keepAlive time.Duration
}

// Connect closes the socket if ctx ends before the login does. The driver heeds ctx only while it dials, and would wait for ever on a silent server.
func (c sqlServerConnector) Connect(ctx context.Context) (driver.Conn, error) {
	abandoned, abandon := context.WithCancel(context.Background())
	defer context.AfterFunc(ctx, abandon)()
	c.Dialer = closingDialer{&net.Dialer{KeepAlive: c.keepAlive}, abandoned}
	conn, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return conn, nil
}

// A closingDialer's connections are closed when a context ends.
type closingDialer struct {
	*net.Dialer
	until context.Context
}

func (d closingDialer) DialContext(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := d.Dialer.DialContext(ctx, network, address)
	if err == nil {
		context.AfterFunc(d.until, func() { conn.Close() })
	}
	return conn, err
}

// sqlServerPlaceholder keeps a decimal exact. It travels as text, which the server would round to the type of whatever it meets.
func sqlServerPlaceholder(n int, v Value) string {
	name := "@p" + strconv.Itoa(n)
	if v.Kind == Decimal {
		return "cast(" + name + " as " + v.decimalType() + ")"
	}
	return name
}

// sqlServerMoment types a date. As text, 2020-03-05 would be the 3rd of May to a datetime column in a British or German session.
func sqlServerMoment(v Value) any {
	switch t, timed, ok := v.Moment(); {
	case !ok:
		return v.Text
	case timed:
		return civil.DateTimeOf(t)
	default:
		return civil.DateOf(t)
	}
}

func inSQLServerTransaction(ctx context.Context, c *Conn) bool {
	var depth int
	return c.link.QueryRowContext(ctx, "select @@trancount").Scan(&depth) != nil || depth > 0
}

func insertSQLServer(ctx context.Context, c *Conn, s *statement) (Value, error) {
	return c.firstValue(ctx, &statement{text: s.text + "\n; select convert(bigint, scope_identity())", args: s.args})
}

// sqlServerGUID spells a uniqueidentifier, which the driver gives as bytes in an order of its own.
func sqlServerGUID(raw []byte) string {
	var id mssql.UniqueIdentifier
	if id.Scan(raw) != nil {
		return string(raw)
	}
	return id.String()
}
