package sql

import (
	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var valModule = &eval.Module{
	Name: "DBVal", Aliases: []string{"ODBCVal"},
	Usage: "DBVal(row column)\nDBVal(row Dim:d column)\nDBVal(row default column)",
	Help: "Gives a column, from 1, of a row: an XDB point, Dim:x for x*, the Id of a statement or connection, or a point of a Target. The " +
		"value is converted to the dimension given, or to the default's, or else goes on the one that suits the column's " +
		"type. A number for a date is read as yyyymmdd. NULL gives the default, and fails if there is none.",
	Examples: []eval.Example{{
		Source: exampleSetup + "Context Add DBGet(SQL::\"select '2021-07-04', null\" Unique?)\n= DBVal(UDB* Dim:UMonth 1)\n= DBVal(UDB* 0 2)",
		Output: "UMonth:Jul-21\nInt:0",
	}},
	Min: 2, Max: 3, Run: remembering(val),
}

var infoModule = &eval.Module{
	Name: "DBInfo", Aliases: []string{"ODBCInfo"},
	Usage: "DBInfo([connection | Statement::id] Columns?)\nDBInfo(Column::n ColCap?)\nDBInfo([connection] Table?)",
	Help: "Describes a connection's latest query, or the one named by Statement::. Columns? counts its columns. For " +
		"Column::n, ColCap? is the name, Type? the ODBC code of the declared type, and Length? (or Precision?) and Scale? " +
		"the numbers in that type. Table? lists the tables and views, and Connection? is the address without its password.",
	Examples: []eval.Example{{
		Source: exampleSetup + "Eval DBGet(SQL::\"select 1 as one\" Num?)\n= DBInfo(Column::1 ColCap?)", Output: `Alpha:"one"`,
	}},
	Max: 1, Run: remembering(info),
	Tags: "Connection:: Dim:: Statement:: Column:: Columns? ColCap? Type? Length? Precision? Scale? Table? Connection?",
}

func val(c call, args []point.Point) (point.Point, error) {
	r, err := c.rowOf(args[0].Open())
	if err != nil {
		return nothing, err
	}
	n, err := c.AsInt(args[len(args)-1])
	if columns := len(r.statement.Columns); err == nil && (n < 1 || n > int64(columns)) {
		err = eval.Failf("got the column %d, but the row has %d", n, columns)
	}
	if err != nil {
		return nothing, err
	}
	var p point.Point
	column, v := r.statement.Columns[n-1], r.statement.Rows[r.index][n-1]
	switch given := args[1].Open(); {
	case len(args) == 2:
		p, err = c.natural(column, v)
	case given.AsDim() != nil:
		p, err = c.convert(given.AsDim(), v)
	case v.Kind == database.Null:
		return given, nil
	case given.IsNone():
		p, err = c.natural(column, v)
	default:
		p, err = c.convert(given.Dim(), v)
	}
	if eval.Failed(err) {
		return nothing, eval.Failf("column %d (%s) of row %d: %w", n, column.Name, r.index+1, err)
	}
	return p, err
}

func (c call) rowOf(p point.Point) (*row, error) {
	if d := p.AsDim(); d != nil {
		if p = c.Current(d); !p.Valid() {
			return nil, eval.Failf("the context has no point on %s", d.Name)
		}
	}
	if r, ok := p.Object().(*row); ok {
		return r, nil
	}
	if st := c.targets[p.Dim()]; st != nil && p.IsSingle() {
		if r := st.byTarget[p.Int()]; r != nil {
			return r, nil
		}
		return nil, eval.Failf("no row is kept for %s", p)
	}
	if !p.IsName() && !p.IsText() {
		return nil, eval.Want(p, "a row from DBGet")
	}
	st, err := c.statementNamed(p)
	if con, unknown := c.connectionNamed(p); err != nil && unknown == nil && con.latest != nil {
		st, err = con.latest, nil
	}
	if err != nil {
		return nil, err
	} else if st.at == nil {
		return nil, eval.Failf("the statement %s is not at a row", p)
	}
	return st.at, nil
}

func info(c call, args []point.Point) (point.Point, error) {
	var id point.Point
	var n int
	var asked []point.Point
	tags := eval.Tags{"Statement::": &id, "Column::": &n}
	for _, question := range []string{"Columns?", "ColCap?", "Type?", "Length?", "Precision?", "Scale?", "Table?", "Connection?"} {
		tags[question] = &asked
	}
	ch, err := c.unpack(args, tags)
	if err != nil {
		return nothing, err
	} else if len(asked) == 0 {
		return nothing, eval.Failf("nothing is asked; add a tag such as Columns?")
	}
	con, st, err := c.described(ch, id)
	question := asked[0].Tag().Name
	switch {
	case err != nil:
		return nothing, err
	case question == "Connection":
		return c.Alpha.Text(con.Address.String()), nil
	case question == "Table":
		tables, err := con.Tables(c.Interrupt, "%", "")
		var names []string
		for _, row := range tables.Rows {
			names = append(names, row[2].Text)
		}
		return c.Texts(names), err
	case st == nil:
		return nothing, eval.Failf("the connection has run no DBGet")
	case question == "Columns":
		return c.Int.Int(int64(len(st.Columns))), nil
	case n < 1 || n > len(st.Columns):
		return nothing, eval.Failf("%s? needs Column:: from 1 to %d", question, len(st.Columns))
	}
	switch column := st.Columns[n-1]; question {
	case "ColCap":
		return c.Alpha.Text(column.Name), nil
	case "Type":
		return c.Int.Int(int64(column.Code)), nil
	case "Scale":
		return c.Int.Int(column.Scale), nil
	default:
		return c.Int.Int(column.Length), nil
	}
}

// described returns the connection that DBInfo is about, and its statement if it has one.
func (c call) described(ch choice, id point.Point) (*connection, *statement, error) {
	if id.Valid() {
		st, err := c.statementNamed(id)
		if err != nil {
			return nil, nil, err
		}
		return st.connection, st, nil
	}
	con, err := c.pick(ch)
	if err != nil {
		return nil, nil, err
	}
	return con, con.latest, nil
}
