package sql

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var getModule = &eval.Module{
	Name: "DBGet", Aliases: []string{"ODBCGet"},
	Usage: "DBGet([connection] SQL::text [With::value...] [tags])\nDBGet(Table?)\nDBGet([Table::pattern] Type::kind)\n" +
		"DBGet(Table::name)\nDBGet(Statement::id ListOf?)",
	Help: "Runs a query, and lists its rows as XDB points for DBVal. It uses the oldest connection that is open, unless another " +
		"is chosen. Without a query, ListOf and Cache:: are about an earlier one.",
	Examples: []eval.Example{{
		Source: exampleSetup + "= EnumCL(DBGet(SQL::\"select 1 union select ?\" With::5) @DBVal(UDB* 1))", Output: "List:(Int:1 Int:5)",
	}},
	Max: 1, Reach: sandbox.XDBAccess, Run: remembering(get),
	Params: getParams,
}

var getParams = eval.Declare(func(q *query) []eval.Param {
	return append(q.choiceParams(),
		eval.Arg("SQL::text", &q.sql, "the query"),
		eval.RawArgs("With::value", &q.with, "is bound to the next ? in the query"),
		eval.Arg("Table?", &q.tables, "is the query for the tables and views"),
		eval.Arg("Type::kind", &q.kind, "is the query for those of one kind: Table or View"),
		eval.Arg("Table::name", &q.table, "is the query for a table's columns; with Table? or Type::, a pattern for the tables' names"),
		eval.Arg("Num?", &q.count, "counts the rows instead"),
		eval.Arg("Unique?", &q.unique, "gives the only row instead"),
		eval.RawArgs("Begin::@x", &q.begin, "is evaluated before the rows"),
		eval.RawArgs("Do::@x", &q.do, "is evaluated for each row; its result is listed instead, unless it is UV4:none"),
		eval.RawArgs("End::@x", &q.end, "is evaluated after the last row"),
		eval.Arg("Close::logical", &q.closing, "then closes the connection"),
		eval.Arg("Id::name", &q.name, "names the statement"),
		eval.Arg("Target::Dim:t", &q.target, "lists points of t, numbered from 1, which DBVal reads until the next query with that target").Of(""),
		eval.Arg("Value::column", &q.keys, "numbers the target's points by that column"),
		eval.Arg("Statement::id", &q.earlier, "the earlier statement that ListOf or Cache:: is about"),
		eval.Arg("ListOf?", &q.lists, "gives the points that the Statement:: has listed, or else the Ids on a dimension"),
		eval.Arg("ListOf::what", &q.listOf, "gives those Rows, or those Ids; beside a query it is Save or a logical, and has no effect"),
		eval.Arg("Cache::logical", &q.cache, "false lets the present row go when the walk moves on"),
	)
})

// A query is a call of DBGet.
type query struct {
	call
	choice
	sql, table, kind       point.Point
	name, earlier          point.Point // Id:: and Statement::
	listOf, cache, keys    point.Point
	with, begin, do, end   []point.Point // the tags, unevaluated
	target                 *point.Dim
	count, unique, closing bool
	lists, tables          bool
}

func get(c call, args []point.Point) (point.Point, error) {
	q := &query{call: c}
	err := readChoosing(c, getParams, args, q, &q.choice)
	_, isTruth := q.listOf.Truth()
	switch {
	case err != nil:
		return nothing, err
	case !q.sql.Valid() && !q.table.Valid() && !q.kind.Valid() && !q.tables:
		return q.aboutEarlier()
	case q.listOf.Valid() && !isTruth && !strings.EqualFold(q.listOf.Bare(), "Save"):
		return nothing, eval.Failf("ListOf:: got %s beside a query, want Save or a logical", q.listOf)
	case q.name.Type().IsNumber():
		return nothing, eval.Failf("Id:: got %s, want a name", q.name)
	case q.target == nil && q.keys.Valid():
		return nothing, eval.Failf("Value:: needs Target::")
	case q.target != nil && !q.target.Type.IsInteger():
		return nothing, eval.Failf("Target:: got %s, want a dimension of type Integer", q.target.Point())
	}
	w, err := q.run()
	if err == nil {
		err = q.evaluate(q.begin)
	}
	if err != nil {
		if w != nil {
			c.free(w.statement)
		}
		return nothing, err
	}
	switch {
	case q.count:
		return c.Int.Int(int64(len(w.Rows))), w.finish()
	case q.unique && len(w.Rows) != 1:
		return nothing, cmp.Or(w.finish(), eval.Failf("got %d rows, want exactly one", len(w.Rows)))
	case q.unique:
		only := nothing
		err := w.each(func(p point.Point) error { only = p; return nil })
		return only, err
	}
	return c.List.List(point.Lazy(w.each)), nil
}

func (q *query) evaluate(tags []point.Point) error {
	for _, tag := range tags {
		if _, err := q.Body(tag.Tag().Value); err != nil {
			return err
		}
	}
	return nil
}

func (q *query) fetch(con *connection) (*database.Result, error) {
	values, err := q.parameters(q.with)
	pattern, kind := "%", ""
	if q.table.Valid() {
		pattern = q.table.Plain()
	}
	if q.kind.Valid() && err == nil {
		kind, err = q.AsWord(q.kind, "TABLE", "VIEW")
	}
	switch {
	case err != nil:
		return nil, err
	case q.sql.Valid() && (q.table.Valid() || q.kind.Valid() || q.tables):
		return nil, eval.Failf("want SQL:: or a question about tables, not both")
	case q.sql.Valid():
		q.trace(con, q.sql.Plain())
		return con.QueryAll(q.Interrupt, q.sql.Plain(), values...)
	case q.tables || q.kind.Valid():
		return con.Tables(q.Interrupt, pattern, kind)
	}
	return con.TableColumns(q.Interrupt, pattern)
}

// run fetches the rows, and makes the statement known.
func (q *query) run() (*walk, error) {
	con, err := q.pick(q.choice)
	if err != nil {
		return nil, err
	}
	result, err := q.fetch(con)
	if err != nil {
		return nil, err
	}
	st := &statement{Result: result, connection: con, number: q.ran + 1, id: q.name, target: q.target}
	w := &walk{query: q, statement: st}
	if q.target != nil {
		if err := w.numberRows(); err != nil {
			return nil, err
		}
		if q.targets == nil {
			q.targets = map[*point.Dim]*statement{}
		}
		q.targets[q.target] = st
	}
	if q.name.Valid() {
		q.named = append(slices.DeleteFunc(q.named, func(old *statement) bool { return sameID(old.id, q.name) }), st)
	}
	q.ran = st.number
	con.latest = st
	con.unfinished[st] = true
	return w, nil
}

// A walk lists the rows of one statement.
type walk struct {
	query *query
	*statement
	points []point.Point // of the target, for each row
	ended  bool
}

func (w *walk) numberRows() (err error) {
	q, column := w.query, int64(0)
	if q.keys.Valid() {
		if column, err = q.AsIntIn(q.keys, 1, int64(len(w.Columns))); err != nil {
			return err
		}
	}
	w.byTarget = make(map[int64]*row, len(w.Rows))
	for i, values := range w.Rows {
		p := w.target.Int(int64(i + 1))
		if column > 0 {
			if p, err = q.convert(w.target, values[column-1]); err != nil {
				return eval.Failf("Value:: cannot number row %d: %w", i+1, err)
			}
		}
		w.points = append(w.points, p)
		w.byTarget[p.Int()] = &row{w.statement, i}
	}
	return nil
}

// each walks from the first row. The rows are all in memory, so a second walk sees them again.
func (w *walk) each(visit func(point.Point) error) error {
	w.listed = nil
	for i := 0; i < len(w.Rows) && !w.freed; i++ {
		p, err := w.arrive(i)
		if err != nil {
			return err
		}
		if w.id.Valid() {
			w.listed = append(w.listed, p)
		}
		err = visit(p)
		if w.uncached && w.target != nil {
			delete(w.byTarget, w.points[i].Int())
		}
		if w.uncached && len(w.listed) > 0 {
			w.listed = w.listed[:len(w.listed)-1]
		}
		if err != nil {
			return err
		}
	}
	if w.freed || w.ended {
		return nil
	}
	w.ended = true
	return cmp.Or(w.query.evaluate(w.query.end), w.finish())
}

// arrive moves to row i, and returns the point to list for it.
func (w *walk) arrive(i int) (point.Point, error) {
	q := w.query
	w.at, w.uncached = &row{w.statement, i}, false
	own := w.connection.dim.Object(w.at)
	p := own
	if w.target != nil {
		p = w.points[i]
		w.byTarget[p.Int()] = w.at
	}
	if len(q.do) == 0 {
		return p, nil
	}
	defer q.Pop(q.Push())
	q.Set(own)
	q.Set(p)
	for _, tag := range q.do {
		if result, err := q.Body(tag.Tag().Value); err != nil {
			return nothing, err
		} else if !result.IsNone() {
			p = result
		}
	}
	return p, nil
}

func (w *walk) finish() error {
	delete(w.connection.unfinished, w.statement)
	if w.query.closing {
		return w.query.disconnect(w.connection)
	}
	return nil
}

// aboutEarlier answers a call that runs no query.
func (q *query) aboutEarlier() (_ point.Point, err error) {
	what := ""
	switch {
	case q.listOf.Valid():
		what, err = q.AsWord(q.listOf, "Rows", "Ids")
	case q.lists && q.earlier.Valid():
		what = "Rows"
	case q.lists:
		what = "Ids"
	case !q.cache.Valid():
		err = eval.Failf("want SQL::, Table?, ListOf? or Cache::")
	}
	if err != nil {
		return nothing, err
	}
	if what == "Ids" {
		var ids []point.Point
		for _, st := range q.named {
			if q.dim == nil || q.dim == st.connection.dim || q.dim == st.target {
				ids = append(ids, st.id)
			}
		}
		return q.MakeList(ids...), nil
	}
	st := q.targets[q.dim]
	if q.earlier.Valid() {
		st, err = q.statementNamed(q.earlier)
	} else if con, closed := q.pick(q.choice); st == nil && closed == nil && q.dim != nil {
		st = con.latest
	}
	switch {
	case st == nil:
		return nothing, cmp.Or(err, eval.Failf("want Statement::, or the dimension of a Target::"))
	case what == "Rows":
		return q.MakeList(slices.Clone(st.listed)...), nil
	}
	keep, err := q.AsBool(q.cache)
	st.uncached = !keep && err == nil
	return q.Bool(keep), err
}
