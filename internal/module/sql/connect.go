package sql

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/throwable"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var connectModule = &eval.Module{
	Name: "DBConnect", Aliases: []string{"ODBCConnect"},
	Usage: "DBConnect([Dim:d] DSN::address [Id::id] [tags])\nDBConnect(Id::id tag)",
	Help: "Opens a connection, as a point on an XDB dimension (UDB by default). The address is sqlite:file, " +
		"sqlite::memory:, or postgres://, mysql:// or sqlserver:// and then user:password@host:port/database. With Access:: " +
		"(SQLite, Postgres or mySQL), DSN:: is only the database's name. Host:: (or Connection::), Port::, User:: and " +
		"Password:: replace parts of the address. With just the Id:: of an open connection: AutoCommit::FALSE makes " +
		"statements join a transaction, which Commit:: commits or rolls back; Open? tests it; Active? tells whether a " +
		"rowset is unfinished; and Reset? ends those, and mends a broken link.",
	Examples: []eval.Example{{Source: "Eval DBConnect(DSN::\"sqlite::memory:\" Id::scratch)\n= DBConnect(Id::scratch Open?)", Output: "Logical:Yes"}},
	Max:      1, Reach: sandbox.Files | sandbox.XDBAccess, Run: remembering(connect),
	Tags: "Dim:: DSN:: Access:: Host:: Connection:: Port:: User:: Password:: Id:: AutoCommit:: Commit:: Open? Active? Reset?",
}

var xctModule = &eval.Module{
	Name: "DBXct", Aliases: []string{"ODBCXct"},
	Usage: "DBXct([connection] SQL::text [With::value...] [Rows? | Key?] [Close?])",
	Help: "Runs one SQL statement, in which each ? takes the next With:: as a bound parameter. It gives true; with Rows?, " +
		"the number of rows changed; with Key?, the key that an insert generated. Close? then closes the connection, even " +
		"on failure. The connection is an XDB point, Connection::id or Dim:d, or else the oldest that is open.",
	Examples: []eval.Example{{
		Source: exampleSetup + "Eval DBXct(SQL::\"create table city (name text)\")\n" +
			"= DBXct(SQL::\"insert into city values (?), (?)\" With::\"L'Aquila\" With::\"Oslo\" Rows?)",
		Output: "Int:2",
	}},
	Max: 1, Tags: "SQL:: With:: Connection:: Dim:: Rows? Key? Close?", Reach: sandbox.XDBXct, Run: remembering(xct),
}

var freeModule = &eval.Module{
	Name: "DBFree", Aliases: []string{"ODBCFree"},
	Usage: "DBFree(connection)\nDBFree(Statement::id)\nDBFree(All?)",
	Help: "Closes the connection given as an XDB point, by Connection::id or by Dim:d, or all of them; what is not " +
		"committed is rolled back. Given Statement::id or a row, it ends that statement, and a walk through its rows stops.",
	Examples: []eval.Example{{Source: exampleSetup + "= DBFree(All?)", Output: "Logical:Yes"}},
	Max:      1, Tags: "Connection:: Dim:: Statement:: All?", Run: remembering(free),
}

var errorModule = &eval.Module{
	Name: "DBError", Aliases: []string{"ODBCError"},
	Usage:    "DBError()",
	Help:     "Gives the message of the last DB module that failed, with the server's own words, or the empty string. Error? changes nothing.",
	Examples: []eval.Example{{Source: "= DBXct(SQL::\"select 1\"),DBError()", Output: `Alpha:"no connection is open; open one with DBConnect"`}},
	Tags:     "Error?", Run: remembering(lastError),
}

func connect(c call, args []point.Point) (point.Point, error) {
	var dsn, access, whole string
	var parts database.Address
	var id point.Point
	dim := c.UDB
	err := c.Unpack(args, eval.Tags{"Dim::": &dim, "DSN::": &dsn, "Access::": &access, "Connection::": &whole, "Id::": &id,
		"Host::": &parts.Host, "Port::": &parts.Port, "User::": &parts.User, "Password::": &parts.Password}, &dim)
	if dsn == "" && access == "" {
		dsn, whole = whole, ""
	}
	parts.Host = cmp.Or(parts.Host, whole)
	con, unknown := c.connectionNamed(id)
	switch {
	case err != nil:
		return nothing, err
	case dim.Type != point.XDB:
		return nothing, eval.Want(dim.Point(), "a dimension of type XDB")
	case dsn == "" && access == "" && !id.Valid():
		return nothing, eval.Failf("want an address in DSN::, or the Id:: of an open connection")
	case dsn == "" && access == "" && unknown != nil:
		return nothing, unknown
	case dsn == "" && access == "":
		return c.control(con, args)
	case unknown == nil:
		return nothing, eval.Failf("a connection with the Id %s is open already", id)
	}
	address, err := addressOf(dsn, access, parts)
	if err != nil {
		return nothing, err
	}
	con = &connection{number: c.opened + 1, id: id, dim: dim, unfinished: map[*statement]bool{}}
	if con.Conn, err = database.Open(c.Interrupt, c.Guard, address); err != nil {
		c.failure = err
		return throwable.Connecting.Throw(c.Ctx, err)
	}
	if _, err := c.control(con, args); err != nil {
		return nothing, cmp.Or(err, con.Close())
	}
	c.opened, c.connections = con.number, append(c.connections, con)
	c.trace(con, "connected to "+address.String())
	return dim.Object(con), nil
}

func addressOf(dsn, access string, parts database.Address) (a database.Address, err error) {
	system := map[string]database.System{"sqlite": database.SQLite, "postgres": database.Postgres, "mysql": database.MySQL}[strings.ToLower(access)]
	switch {
	case dsn == "":
		dsn, parts.Host = parts.Host, "" // Connection:: holds the whole address
		fallthrough
	case access == "":
		a, err = database.ParseAddress(dsn)
	case system == database.SQLite && !database.IsAddress(dsn), !strings.Contains(dsn, ":"):
		a = database.Address{System: system, Name: dsn}
	default:
		a, err = database.ParseAddress(dsn)
	}
	if access != "" && (system == "" || err == nil && system != a.System) {
		return a, eval.Failf("Access:: got %s, want SQLite, Postgres or mySQL, to agree with the address", access)
	}
	if parts.Port == "0" {
		parts.Port = ""
	}
	a.Host, a.Port = cmp.Or(parts.Host, a.Host), cmp.Or(parts.Port, a.Port)
	a.User, a.Password = cmp.Or(parts.User, a.User), cmp.Or(parts.Password, a.Password)
	return a, err
}

// control acts on the tags that concern an open connection.
func (c call) control(con *connection, args []point.Point) (point.Point, error) {
	for _, arg := range args {
		var err error
		switch t := arg.Tag(); {
		case t == nil:
		case t.Name == "Active":
			return c.Bool(len(con.unfinished) > 0), nil
		case t.Name == "Reset":
			for st := range con.unfinished {
				st.freed = true
			}
			clear(con.unfinished)
			err = con.Reconnect(c.Interrupt)
		case t.Name == "AutoCommit" || t.Name == "Commit":
			var yes bool
			if yes, err = c.AsBool(arg); err == nil && t.Name == "Commit" {
				err = con.End(c.Interrupt, yes)
			} else if err == nil {
				err = con.SetAutoCommit(c.Interrupt, yes)
			}
		}
		if err != nil {
			return nothing, err
		}
	}
	return c.True, nil
}

func xct(c call, args []point.Point) (_ point.Point, err error) {
	var text, with []point.Point
	var rows, key, closing bool
	ch, err := c.unpack(args, eval.Tags{"SQL::": &text, "With::": &with, "Rows?": &rows, "Key?": &key, "Close?": &closing})
	if err != nil {
		return nothing, err
	}
	con, err := c.pick(ch)
	if err != nil {
		return nothing, err
	}
	if closing {
		defer func() { err = cmp.Or(err, c.disconnect(con)) }()
	}
	if len(text) != 1 {
		return nothing, eval.Failf("want one statement, in SQL::")
	}
	sql, err := c.AsText(text[0])
	if err != nil {
		return nothing, err
	}
	values, err := c.parameters(with)
	if err != nil {
		return nothing, err
	}
	if c.trace(con, sql); key {
		generated, err := con.Insert(c.Interrupt, sql, values...)
		if err != nil {
			return nothing, err
		}
		return c.natural(database.Column{}, generated)
	}
	changed, err := con.Exec(c.Interrupt, sql, values...)
	if rows {
		return c.Int.Int(changed), err
	}
	return c.True, err
}

func free(c call, args []point.Point) (point.Point, error) {
	var id point.Point
	var all bool
	ch, err := c.unpack(args, eval.Tags{"Statement::": &id, "All?": &all})
	if id.Type() == point.XDB {
		ch.subject, id = id, nothing
	}
	r, isRow := ch.subject.Object().(*row)
	switch {
	case err != nil:
		return nothing, err
	case all:
		c.named = nil
		return c.True, c.Close()
	case isRow:
		c.free(r.statement)
		return c.True, nil
	case id.Valid():
		st, err := c.statementNamed(id)
		if err == nil {
			c.free(st)
		}
		return c.True, err
	case len(args) == 0:
		return nothing, eval.Failf("want a connection, Statement:: or All?")
	}
	con, err := c.pick(ch)
	if err != nil && ch.id.Valid() {
		return nothing, err
	} else if err != nil {
		return c.True, nil // it is closed already
	}
	c.named = slices.DeleteFunc(c.named, func(st *statement) bool { return st.connection == con })
	return c.True, c.disconnect(con)
}

func lastError(c call, _ []point.Point) (point.Point, error) {
	if c.failure == nil {
		return c.Alpha.Text(""), nil
	}
	return c.Alpha.Text(eval.AsFailure(c.failure).Message()), nil
}
