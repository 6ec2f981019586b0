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
	Help: "Opens a connection, as a point on an XDB dimension. With just the Id:: of a connection that is open, it acts on that " +
		"instead. AutoCommit::, Commit::, Active? and Reset? act from left to right, once there is a connection.",
	Examples: []eval.Example{{Source: "Eval DBConnect(DSN::\"sqlite::memory:\" Id::scratch)\n= DBConnect(Id::scratch Open?)", Output: "Logical:Yes"}},
	Max:      1, Reach: sandbox.Files | sandbox.XDBAccess, Run: remembering(connect),
	Params: connectParams,
}

var connectParams = eval.Declare(func(r *connectRequest) []eval.Param {
	return []eval.Param{
		eval.Arg("dimension", &r.dim, "the connection's XDB dimension; UDB by default").Of(""),
		eval.Arg("Dim::d", &r.dim, "the same as the dimension alone").Of(""),
		eval.Arg("DSN::address", &r.dsn,
			"sqlite:file, sqlite::memory:, or postgres://, mysql:// or sqlserver:// and then user:password@host:port/database").Of(""),
		eval.Arg("Access::system", &r.access, "SQLite, Postgres or mySQL; DSN:: is then only the database's name").Of(""),
		eval.Arg("Host::h", &r.parts.Host, "replaces the address's host"),
		eval.Arg("Connection::h", &r.whole, "the same as Host::; without DSN::, it may hold the whole address"),
		eval.Arg("Port::n", &r.parts.Port, "replaces the address's port").Of(""),
		eval.Arg("User::name", &r.parts.User, "replaces the address's user"),
		eval.Arg("Password::text", &r.parts.Password, "replaces the address's password"),
		eval.Arg("Id::id", &r.id, "names the new connection, or one that is open"),
		eval.Action("AutoCommit::logical", r, later(call.setAutoCommit), "false makes statements join a transaction"),
		eval.Action("Commit::logical", r, later(call.endTransaction), "commits the transaction, or for false rolls it back"),
		eval.Action("Active?", r, later(call.isActive), "tells whether a rowset is unfinished"),
		eval.Action("Reset?", r, later(call.reset), "ends the unfinished rowsets, and mends a broken link"),
		eval.Ignored("Open?", "Id:: alone is true for a connection that is open, and fails for any other"),
	}
})

var xctModule = &eval.Module{
	Name: "DBXct", Aliases: []string{"ODBCXct"},
	Usage: "DBXct([connection] SQL::text [With::value...] [Rows? | Key?] [Close?])",
	Help:  "Runs one SQL statement, and gives true. It uses the oldest connection that is open, unless another is chosen.",
	Examples: []eval.Example{{
		Source: exampleSetup + "Eval DBXct(SQL::\"create table city (name text)\")\n" +
			"= DBXct(SQL::\"insert into city values (?), (?)\" With::\"L'Aquila\" With::\"Oslo\" Rows?)",
		Output: "Int:2",
	}},
	Max: 1, Params: xctParams, Reach: sandbox.XDBXct, Run: remembering(xct),
}

var xctParams = eval.Declare(func(r *xctRequest) []eval.Param {
	return append(r.choiceParams(),
		eval.RawArgs("SQL::text", &r.text, "the statement"),
		eval.RawArgs("With::value", &r.with, "is bound to the next ? in the statement"),
		eval.Arg("Rows?", &r.rows, "gives the number of rows changed"),
		eval.Arg("Key?", &r.key, "gives the key that an insert generated"),
		eval.Arg("Close?", &r.closing, "then closes the connection, even on failure"),
	)
})

var freeModule = &eval.Module{
	Name: "DBFree", Aliases: []string{"ODBCFree"},
	Usage:    "DBFree(connection)\nDBFree(Statement::id)\nDBFree(All?)",
	Help:     "Closes a connection; what is not committed is rolled back. Given a row, it ends that statement, as Statement:: does.",
	Examples: []eval.Example{{Source: exampleSetup + "= DBFree(All?)", Output: "Logical:Yes"}},
	Max:      1, Params: freeParams, Run: remembering(free),
}

var freeParams = eval.Declare(func(r *freeRequest) []eval.Param {
	return append(r.choiceParams(),
		eval.Arg("Statement::id", &r.statement, "ends that statement instead, and a walk through its rows stops"),
		eval.Arg("All?", &r.all, "closes all the connections"),
	)
})

var errorModule = &eval.Module{
	Name: "DBError", Aliases: []string{"ODBCError"},
	Usage:    "DBError()",
	Help:     "Gives the message of the last DB module that failed, with the server's own words, or the empty string.",
	Examples: []eval.Example{{Source: "= DBXct(SQL::\"select 1\"),DBError()", Output: `Alpha:"no connection is open; open one with DBConnect"`}},
	Params:   eval.Listed(eval.Ignored("Error?", "the message is given without it too")), Run: remembering(lastError),
}

// A connectRequest is one call of DBConnect.
type connectRequest struct {
	dim                *point.Dim
	dsn, access, whole string
	parts              database.Address
	id                 point.Point

	controls    []control
	controlTags []point.Point // for each of controls
}

// A control is what a tag does to an open connection. One that gives a result ends the call.
type control func(c call, con *connection, tag point.Point) (point.Point, error)

// later makes the action of a tag that must wait until there is a connection.
func later(do control) func(*connectRequest, point.Point) error {
	return func(r *connectRequest, tag point.Point) error {
		r.controls = append(r.controls, do)
		r.controlTags = append(r.controlTags, tag)
		return nil
	}
}

func connect(c call, args []point.Point) (point.Point, error) {
	calling := c.Calling()
	r := &connectRequest{dim: c.UDB}
	if err := connectParams.Read(c.Ctx, args, r); err != nil {
		return nothing, err
	}
	if r.dsn == "" && r.access == "" {
		r.dsn = r.whole
	} else {
		r.parts.Host = cmp.Or(r.parts.Host, r.whole)
	}
	hasAddress := r.dsn != "" || r.access != ""
	con, unknown := c.connectionNamed(r.id)
	switch {
	case r.dim.Type != point.XDB:
		return nothing, eval.Want(r.dim.Point(), "a dimension of type XDB")
	case !hasAddress && !r.id.Valid():
		return nothing, eval.Failf("want an address in DSN::, or the Id:: of an open connection")
	case !hasAddress && unknown != nil:
		return nothing, unknown
	case !hasAddress:
		return r.control(c, con, calling)
	case unknown == nil:
		return nothing, eval.Failf("a connection with the Id %s is open already", r.id)
	}
	address, err := addressOf(r.dsn, r.access, r.parts)
	if err != nil {
		return nothing, err
	}
	con = &connection{number: c.opened + 1, id: r.id, dim: r.dim, unfinished: map[*statement]bool{}}
	if con.Conn, err = database.Open(c.Interrupt, c.Guard, address); err != nil {
		c.failure = err
		return throwable.Connecting.Throw(c.Ctx, err)
	}
	if _, err := r.control(c, con, calling); err != nil {
		return nothing, cmp.Or(err, con.Close())
	}
	c.opened = con.number
	c.connections = append(c.connections, con)
	c.trace(con, "connected to "+address.String())
	return r.dim.Object(con), nil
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
func (r *connectRequest) control(c call, con *connection, calling *point.Expr) (point.Point, error) {
	for i, tag := range r.controlTags {
		result, err := r.controls[i](c, con, tag)
		if err != nil {
			return nothing, err
		}
		if result.Valid() {
			c.DroppedAfter(calling, tag, r.controlTags[i+1:])
			return result, nil
		}
	}
	return c.True, nil
}

func (c call) setAutoCommit(con *connection, tag point.Point) (point.Point, error) {
	on, err := c.AsBool(tag)
	if err != nil {
		return nothing, err
	}
	return nothing, con.SetAutoCommit(c.Interrupt, on)
}

func (c call) endTransaction(con *connection, tag point.Point) (point.Point, error) {
	commit, err := c.AsBool(tag)
	if err != nil {
		return nothing, err
	}
	return nothing, con.End(c.Interrupt, commit)
}

func (c call) isActive(con *connection, _ point.Point) (point.Point, error) {
	return c.Bool(len(con.unfinished) > 0), nil
}

func (c call) reset(con *connection, _ point.Point) (point.Point, error) {
	for st := range con.unfinished {
		st.freed = true
	}
	clear(con.unfinished)
	return nothing, con.Reconnect(c.Interrupt)
}

// An xctRequest is one call of DBXct.
type xctRequest struct {
	choice
	text, with         []point.Point // the tags, evaluated only once Close? is sure to be obeyed
	rows, key, closing bool
}

func xct(c call, args []point.Point) (_ point.Point, err error) {
	r := new(xctRequest)
	if err := readChoosing(c, xctParams, args, r, &r.choice); err != nil {
		return nothing, err
	}
	con, err := c.pick(r.choice)
	if err != nil {
		return nothing, err
	}
	if r.closing {
		defer func() { err = cmp.Or(err, c.disconnect(con)) }()
	}
	if len(r.text) != 1 {
		return nothing, eval.Failf("want one statement, in SQL::")
	}
	sql, err := c.AsText(r.text[0])
	if err != nil {
		return nothing, err
	}
	values, err := c.parameters(r.with)
	if err != nil {
		return nothing, err
	}
	c.trace(con, sql)
	if r.key {
		generated, err := con.Insert(c.Interrupt, sql, values...)
		if err != nil {
			return nothing, err
		}
		return c.natural(database.Column{}, generated)
	}
	changed, err := con.Exec(c.Interrupt, sql, values...)
	if r.rows {
		return c.Int.Int(changed), err
	}
	return c.True, err
}

// A freeRequest is one call of DBFree.
type freeRequest struct {
	choice
	statement point.Point
	all       bool
}

func free(c call, args []point.Point) (point.Point, error) {
	r := new(freeRequest)
	if err := readChoosing(c, freeParams, args, r, &r.choice); err != nil {
		return nothing, err
	}
	if r.statement.Type() == point.XDB {
		r.subject = r.statement
		r.statement = nothing
	}
	at, isRow := r.subject.Object().(*row)
	switch {
	case r.all:
		c.named = nil
		return c.True, c.Close()
	case isRow:
		c.free(at.statement)
		return c.True, nil
	case r.statement.Valid():
		st, err := c.statementNamed(r.statement)
		if err == nil {
			c.free(st)
		}
		return c.True, err
	case len(args) == 0:
		return nothing, eval.Failf("want a connection, Statement:: or All?")
	}
	con, err := c.pick(r.choice)
	if err != nil && r.id.Valid() {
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
