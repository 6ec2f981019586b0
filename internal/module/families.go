// Package module lists the families of built-in modules. README.md tells how to write one.
package module

import (
	"github.com/v4lang/v4lang/internal/engine/tally"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/core"
	"github.com/v4lang/v4lang/internal/module/date"
	"github.com/v4lang/v4lang/internal/module/debugger"
	"github.com/v4lang/v4lang/internal/module/fin"
	"github.com/v4lang/v4lang/internal/module/list"
	"github.com/v4lang/v4lang/internal/module/loop"
	"github.com/v4lang/v4lang/internal/module/math"
	"github.com/v4lang/v4lang/internal/module/net"
	"github.com/v4lang/v4lang/internal/module/output"
	"github.com/v4lang/v4lang/internal/module/sql"
	"github.com/v4lang/v4lang/internal/module/stat"
	"github.com/v4lang/v4lang/internal/module/system"
	"github.com/v4lang/v4lang/internal/module/table"
	"github.com/v4lang/v4lang/internal/module/text"
	"github.com/v4lang/v4lang/internal/module/v4is"
)

// Families returns the built-in modules, in the order of the reference.
func Families() []eval.Family {
	return []eval.Family{
		core.Family,
		tally.Family,
		loop.Family,
		list.Family,
		math.Family,
		date.Family,
		fin.Family,
		stat.Family,
		text.Family,
		table.Family,
		output.Family,
		sql.Family,
		v4is.Family,
		system.Family,
		net.Family,
		debugger.Family,
	}
}
