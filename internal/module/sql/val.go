package sql

import (
	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var valModule = &eval.Module{
	Name: "DBVal", Aliases: []string{"ODBCVal"},
	Usage: "DBVal(row column)\nDBVal(row Dim:d column)\nDBVal(row default column)",
	Help: "Gives a column of a row. The value is converted to the dimension given, or to the default's, or else goes on the one " +
		"that suits the column's type. A number for a date is read as yyyymmdd. NULL gives the default, and fails if there is " +
		"none.",
	Examples: []eval.Example{{
		Source: exampleSetup + "Context Add DBGet(SQL::\"select '2021-07-04', null\" Unique?)\n= DBVal(UDB* Dim:UMonth 1)\n= DBVal(UDB* 0 2)",
		Output: "UMonth:Jul-21\nInt:0",
	}},
	Min: 2, Max: 3, Params: valParams, Run: remembering(val),
}

var valParams = eval.Listed(
	eval.InOrder("row", "an XDB point, Dim:x for x*, the Id of a statement or connection, or a point of a Target"),
	eval.InOrder("default", "Dim:d for the result's dimension, or the value for NULL; it may be left out"),
	eval.InOrder("column", "the column's number, from 1"),
)

var infoModule = &eval.Module{
	Name: "DBInfo", Aliases: []string{"ODBCInfo"},
	Usage: "DBInfo([connection | Statement::id] Columns?)\nDBInfo(Column::n ColCap?)\nDBInfo([connection] Table?)",
	Help:  "Answers one question about a connection, or about its latest query.",
	Examples: []eval.Example{{
		Source: exampleSetup + "Eval DBGet(SQL::\"select 1 as one\" Num?)\n= DBInfo(Column::1 ColCap?)", Output: `Alpha:"one"`,
	}},
	Max: 1, Run: remembering(info),
	Params: infoParams,
}

var infoParams = eval.Declare(func(q *inquiry) []eval.Param {
	return append(q.choiceParams(),
		eval.Arg("Statement::id", &q.statementID, "describes that query instead"),
		eval.Action("Columns?", q, asking((*inquiry).columnCount), "counts the query's columns"),
		eval.Arg("Column::n", &q.column, "the column that ColCap?, Type?, Length? and Scale? are about"),
		eval.Action("ColCap?", q, asking((*inquiry).columnName), "gives its name"),
		eval.Action("Type?", q, asking((*inquiry).columnType), "gives the ODBC code of its declared type"),
		eval.Action("Length?, Precision?", q, asking((*inquiry).columnLength), "gives the first number in that type"),
		eval.Action("Scale?", q, asking((*inquiry).columnScale), "gives the second number in that type"),
		eval.Action("Table?", q, asking((*inquiry).tables), "lists the tables and views"),
		eval.Action("Connection?", q, asking((*inquiry).address), "gives the address, without its password"),
	)
})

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

// An inquiry is one call of DBInfo.
type inquiry struct {
	call
	choice
	statementID point.Point
	column      int
	asked       []point.Point                       // the tags that are questions
	answer      func(*inquiry) (point.Point, error) // to the first of them

	connection *connection
	statement  *statement // nil if the connection has run no query
}

// asking makes the action of a question, which is answered once the tags after it have been read too.
func asking(answer func(*inquiry) (point.Point, error)) func(*inquiry, point.Point) error {
	return func(q *inquiry, tag point.Point) error {
		if q.answer == nil {
			q.answer = answer
		}
		q.asked = append(q.asked, tag)
		return nil
	}
}

func info(c call, args []point.Point) (_ point.Point, err error) {
	calling := c.Calling()
	q := &inquiry{call: c}
	if err := readChoosing(c, infoParams, args, q, &q.choice); err != nil {
		return nothing, err
	}
	if q.answer == nil {
		return nothing, eval.Failf("nothing is asked; add a tag such as Columns?")
	}
	if q.connection, q.statement, err = c.described(q.choice, q.statementID); err != nil {
		return nothing, err
	}
	c.DroppedAfter(calling, q.asked[0], q.asked[1:])
	return q.answer(q)
}

func (q *inquiry) address() (point.Point, error) {
	return q.Alpha.Text(q.connection.Address.String()), nil
}

func (q *inquiry) tables() (point.Point, error) {
	tables, err := q.connection.Tables(q.Interrupt, "%", "")
	if err != nil {
		return nothing, err
	}
	var names []string
	for _, row := range tables.Rows {
		names = append(names, row[2].Text)
	}
	return q.Texts(names), nil
}

func (q *inquiry) columns() ([]database.Column, error) {
	if q.statement == nil {
		return nil, eval.Failf("the connection has run no DBGet")
	}
	return q.statement.Columns, nil
}

func (q *inquiry) columnCount() (point.Point, error) {
	columns, err := q.columns()
	return q.Int.Int(int64(len(columns))), err
}

func (q *inquiry) chosenColumn() (none database.Column, err error) {
	columns, err := q.columns()
	if err != nil {
		return none, err
	}
	if q.column < 1 || q.column > len(columns) {
		return none, eval.Failf("%s needs Column:: from 1 to %d", q.asked[0].Tag().Form(), len(columns))
	}
	return columns[q.column-1], nil
}

func (q *inquiry) columnName() (point.Point, error) {
	column, err := q.chosenColumn()
	return q.Alpha.Text(column.Name), err
}

func (q *inquiry) columnType() (point.Point, error) {
	column, err := q.chosenColumn()
	return q.Int.Int(int64(column.Code)), err
}

func (q *inquiry) columnLength() (point.Point, error) {
	column, err := q.chosenColumn()
	return q.Int.Int(column.Length), err
}

func (q *inquiry) columnScale() (point.Point, error) {
	column, err := q.chosenColumn()
	return q.Int.Int(column.Scale), err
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
