// Package sql holds the DB modules. They keep the run's connections and rowsets, and turn points into
// values and back; package database does the talking.
//
//	session.go    connections, statements and rows, and how a call chooses among them
//	connect.go    DBConnect, DBXct, DBFree and DBError
//	get.go        DBGet, and the walk through its rows
//	val.go        DBVal and DBInfo
//	convert.go    from a point to a parameter, and from a cell to a point
//	db.go         DB, which touches no database
package sql

import (
	"cmp"
	"errors"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family lists the modules.
var Family = eval.Family{
	Name:    "SQL databases",
	Modules: []*eval.Module{connectModule, xctModule, getModule, valModule, infoModule, freeModule, errorModule, dbModule},
}

// nothing goes with an error.
var nothing point.Point

// A call is one call of a module.
type call struct {
	*eval.Ctx
	*session
}

// remembering makes a module's Run, which keeps the message of a failure for DBError.
func remembering(run func(c call, args []point.Point) (point.Point, error)) func(*eval.Ctx, []point.Point) (point.Point, error) {
	return func(ctx *eval.Ctx, args []point.Point) (point.Point, error) {
		c := call{ctx, point.State[session](ctx.Space)}
		p, err := run(c, args)
		if errors.Is(err, database.ErrBroken) {
			err = eval.Failf("%w; DBConnect(Id::id Reset?) makes a new one", err)
		}
		if err != nil {
			c.failure = err
			return nothing, cmp.Or(c.Interrupted(), err)
		}
		return p, nil
	}
}

const exampleSetup = "Eval DBConnect(DSN::\"sqlite::memory:\")\n"
