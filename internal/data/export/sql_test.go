package export

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
	"github.com/v4lang/v4lang/internal/testkit/dbtest"
)

// A testDatabase is the address of a database that starts empty.
type testDatabase string

var systems = []string{"SQLite", dbtest.Postgres, dbtest.MySQL}

func emptyDatabase(t testing.TB, system string) testDatabase {
	if system == "SQLite" {
		return testDatabase("sqlite:" + filepath.Join(t.TempDir(), "test.db"))
	}
	return testDatabase(dbtest.Empty(t, system))
}

func onEach(t *testing.T, systems []string, test func(t *testing.T, db testDatabase)) {
	for _, system := range systems {
		t.Run(system, func(t *testing.T) { test(t, emptyDatabase(t, system)) })
	}
}

func (db testDatabase) write(t testing.TB, name string, mode Mode, table Table) error {
	return SQL(t.Context(), new(sandbox.Guard), string(db), name, mode, table)
}

func (db testDatabase) want(t *testing.T, query, ending string) {
	t.Helper()
	d := new(source.Data)
	must(t, database.Load(t.Context(), new(sandbox.Guard), string(db), query, d))
	if got := describe(t, d); !strings.HasSuffix("\n"+got, "\n"+ending) {
		t.Errorf("%s: got\n%swant\n%s", query, got, ending)
	}
}

func (db testDatabase) wantTables(t *testing.T, want ...string) {
	t.Helper()
	a, err := database.ParseAddress(string(db))
	must(t, err)
	conn, err := database.Open(t.Context(), new(sandbox.Guard), a)
	must(t, err)
	defer conn.Close()
	tables, err := conn.Tables(t.Context(), "%", "")
	must(t, err)
	var got []string
	for _, row := range tables.Rows {
		got = append(got, row[2].Text)
	}
	if strings.Join(got, "\n") != strings.Join(want, "\n") {
		t.Errorf("got the tables %q, want %q", got, want)
	}
}

func TestLoadReadsATableBackEqual(t *testing.T) {
	onEach(t, systems, func(t *testing.T, db testDatabase) {
		must(t, db.write(t, "Kinds", Create, everyKind()))
		db.want(t, "select * from Kinds", everyKindLoaded)
	})
}

func TestModes(t *testing.T) {
	onEach(t, systems, func(t *testing.T, db testDatabase) {
		const count = "select count(*) as n from Sales"
		must(t, db.write(t, "Sales", Append, sales(2500)))
		wantError(t, db.write(t, "Sales", Create, sales(1)), "it exists already; add Replace to replace it, or Append")
		must(t, db.write(t, "Sales", Append, sales(7)))
		db.want(t, count, "2507\n")
		wantError(t, db.write(t, "Sales", Append, everyKind()), "it has no column Zip")
		must(t, db.write(t, "Sales", Replace, everyKind()))
		db.want(t, "select * from Sales", everyKindLoaded)
		must(t, db.write(t, "Sales", Replace, sales(0)))
		db.want(t, count, "0\n")
	})
}

func TestFailureHalfwayChangesNothing(t *testing.T) {
	onEach(t, systems, func(t *testing.T, db testDatabase) {
		must(t, db.write(t, "sales", Replace, sales(3)))
		for name, mode := range map[string]Mode{"other": Create, "sales": Replace} {
			for _, mode := range []Mode{mode, Append} {
				ctx, interrupt := context.WithCancel(t.Context())
				wantError(t, SQL(ctx, new(sandbox.Guard), string(db), name, mode, salesUntil(func([]Cell) { interrupt() })), "canceled")
				interrupt()
				spoilt := salesUntil(func(row []Cell) { row[3].Real = math.Inf(1) })
				wantError(t, db.write(t, name, mode, spoilt), "row 2001, column Share: +Inf is no number")
			}
		}
		db.want(t, "select count(*) as n from sales", "3\n")
		db.wantTables(t, "sales")
	})
}

// salesUntil has something happen at a row that comes after several batches.
func salesUntil(happen func(row []Cell)) Table {
	table := sales(3000)
	fill := table.Row
	table.Row = func(i int, into []Cell) {
		fill(i, into)
		if i == 2000 {
			happen(into)
		}
	}
	return table
}

func TestNamesStayText(t *testing.T) {
	onEach(t, systems, func(t *testing.T, db testDatabase) {
		const name = "Q1.a \"b\" `c` [d] 'e' ?; -- \\ 5%"
		table := tableOf([]Column{{Name: name}, {Name: "select"}}, []Cell{{Text: name}, {Text: "x"}})
		for _, mode := range []Mode{Create, Replace, Append} {
			must(t, db.write(t, name, mode, table))
		}
		db.wantTables(t, name)
		a, _ := database.ParseAddress(string(db))
		quoted := dialectOf(a.System).quote(name)
		row := `"` + strings.ReplaceAll(name, `"`, `""`) + "\"\n"
		db.want(t, "select "+quoted+" as n from "+quoted, "N\n"+row+row)
	})
}

func TestAppendRoundsNothing(t *testing.T) {
	onEach(t, systems[1:], func(t *testing.T, db testDatabase) {
		dbtest.Exec(t, string(db), "create table t (units integer, price decimal(8,2), day date, code varchar(2))")
		add := func(c Column, cell Cell) error { return db.write(t, "t", Append, tableOf([]Column{c}, []Cell{cell})) }
		wantError(t, add(Column{"Units", Real, 0}, Cell{Real: 1.5}), "has 0 decimal places, and would round 1.5")
		wantError(t, add(Column{"Price", Decimal, 3}, Cell{Int: 1005}), "has 2 decimal places, and would round 1.005")
		wantError(t, add(Column{"Day", DateTime, 0}, Cell{Int: 60}), "would drop the time of 1970-01-01 00:01:00")
		wantError(t, add(Column{"Code", Text, 0}, Cell{Text: "abc"}), "too long")
		must(t, add(Column{"Price", Real, 0}, Cell{Real: math.Nextafter(0.3, 1)}))
		db.want(t, "select price from t", "Price\n0.3\n")
	})
}

func TestReplaceLeavesATableThatOthersReferTo(t *testing.T) {
	onEach(t, systems[1:], func(t *testing.T, db testDatabase) {
		dbtest.Exec(t, string(db), "create table parent (id integer primary key)", "insert into parent values (7)",
			"create table child (id integer, foreign key (id) references parent (id))")
		wantError(t, db.write(t, "parent", Replace, sales(2)), "cannot write the table parent")
		db.wantTables(t, "child", "parent")
		dbtest.Exec(t, string(db), "insert into child values (7)")
	})
}

func TestAppendNeedsTransactions(t *testing.T) {
	db := emptyDatabase(t, dbtest.MySQL)
	dbtest.Exec(t, string(db), "create table t (id integer) engine = MyISAM")
	wantError(t, db.write(t, "t", Append, sales(1)), "its engine, MyISAM, has no transactions")
}

func TestLongNameOnPostgres(t *testing.T) {
	wantError(t, emptyDatabase(t, dbtest.Postgres).write(t, strings.Repeat("é", 32), Create, sales(1)), "longer than PostgreSQL's 63 bytes")
}

func TestGuard(t *testing.T) {
	outside := t.TempDir()
	inside := filepath.Join(outside, "inside")
	must(t, os.Mkdir(inside, 0o777))
	guard, err := sandbox.New(inside, true)
	must(t, err)
	must(t, SQL(t.Context(), guard, "sqlite:a.db", "t", Create, sales(1)))
	wantError(t, SQL(t.Context(), guard, "sqlite:../a.db", "t", Create, sales(1)), "not allowed under --sandbox")
	onEach(t, systems[1:], func(t *testing.T, db testDatabase) {
		wantError(t, SQL(t.Context(), guard, string(db), "t", Create, sales(1)), "not allowed under --sandbox")
	})
	guard.Forbidden = sandbox.XDBXct
	wantError(t, SQL(t.Context(), guard, "sqlite:a.db", "t", Append, sales(1)), "Secure(XDBXct::)")
}

func TestSQLServerStatement(t *testing.T) {
	got := dialectOf(database.SQLServer).createTable("a]b", everyKind().Columns)
	want := "create table [a]]b] ([Zip] nvarchar(max) null, [Units] bigint null, [Rate] double precision null, " +
		"[Price] decimal(19,2) null, [Paid] bit null, [Day] date null, [At] datetime2(0) null)"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func BenchmarkSQLHundredThousandRows(b *testing.B) {
	for _, system := range systems {
		b.Run(system, func(b *testing.B) {
			db := emptyDatabase(b, system)
			for b.Loop() {
				must(b, db.write(b, "sales", Replace, sales(1e5)))
			}
		})
	}
}
