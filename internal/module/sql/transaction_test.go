package sql_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

const (
	manual     = "Eval DBConnect(Id::db AutoCommit::FALSE)"
	balances   = `Eval Enum(DBGet(SQL::"select balance from account order by id") @Echo(DBVal(UDB* 1)))`
	rolledBack = "the database rolled back the whole transaction"
)

func exec(statement string) string { return fmt.Sprintf("Eval DBXct(SQL::%q)\n", statement) }

func add(amount, id int) string {
	return exec(fmt.Sprintf("update account set balance = balance + %d where id = %d", amount, id))
}

// bank returns two runs that are connected to one database, with two accounts of 100.
func bank(t *testing.T, s system) (first, second *runtest.Run) {
	connect := fmt.Sprintf("Eval DBConnect(DSN::%q Id::db)", s.emptyDatabase(t))
	first = runtest.Start(t)
	second = runtest.StartWith(t, runtest.Options{Dir: first.Dir})
	first.Want(connect)
	second.Want(connect)
	first.Want(exec("create table account (id integer primary key, balance integer)") + exec("insert into account values (1, 100), (2, 100)"))
	return first, second
}

// A style is one of the two ways in which a program runs a transaction.
type style struct{ name, begin, commit, rollback string }

var styles = []style{
	{"tags", manual, "Eval DBConnect(Id::db Commit::TRUE)", "Eval DBConnect(Id::db Commit::FALSE)"},
	{"SQL", exec("begin"), exec("commit"), exec("rollback")},
}

// wantUndone checks a run whose transfer the database has rolled back after the debit.
func (s style) wantUndone(r *runtest.Run) {
	r.WantError(add(10, 2), rolledBack)
	r.WantError(balances, rolledBack)
	r.WantError(s.commit, rolledBack)
	r.WantError(add(10, 2), rolledBack)
	r.WantError(s.commit, rolledBack)
	r.Want(balances, "100", "100")
	r.Want(s.rollback)
	r.Want(s.begin + "\n" + add(-10, 1) + add(10, 2) + s.commit)
	r.Want(balances, "90", "110")
}

func TestConflictThatRollsBackOnSQLite(t *testing.T) {
	for _, s := range styles {
		t.Run(s.name, func(t *testing.T) {
			r, _ := bank(t, sqlite)
			r.Want(s.begin + "\n" + add(-10, 1))
			r.WantError(exec("insert into account values (1, 0)"), "UNIQUE")
			r.Want(balances, "90", "100")
			r.WantError(exec("insert or rollback into account values (1, 0)"), "UNIQUE")
			s.wantUndone(r)
		})
	}
}

func TestDeadlockOnMySQL(t *testing.T) {
	for _, s := range styles {
		for _, meet := range []string{add(10, 2), `Eval DBGet(SQL::"select * from account where id > 0 for update" Num?)`} {
			t.Run(s.name, func(t *testing.T) {
				victim, other := bank(t, mysql)
				victim.Want(s.begin + "\n" + add(-10, 1))
				// The server undoes the smaller transaction, whichever of the two closes the circle.
				other.Want(manual + "\n" + add(1, 2) + exec("insert into account values (-3, 0), (-4, 0), (-5, 0), (-6, 0), (-7, 0), (-8, 0)"))
				done := make(chan struct{})
				go func() {
					defer close(done)
					other.Want(add(1, 1) + "Eval DBConnect(Id::db Commit::FALSE)")
				}()
				victim.WantError(meet, "Deadlock")
				<-done
				s.wantUndone(victim)
			})
		}
	}
}

func TestLockTimeoutOnMySQLUndoesOneStatement(t *testing.T) {
	r, other := bank(t, mysql)
	other.Want(manual + "\n" + add(1, 2))
	r.Want(exec("set innodb_lock_wait_timeout = 1") + manual + "\n" + add(-10, 1))
	r.WantError(add(10, 2), "Lock wait timeout")
	other.Want("Eval DBConnect(Id::db Commit::FALSE)")
	r.Want(add(10, 2)+"Eval DBConnect(Id::db Commit::TRUE)\n"+balances, "90", "110")
}

func TestSQLiteWaitsBeforeItReadsAndWrites(t *testing.T) {
	r, other := bank(t, sqlite)
	other.Want(manual + "\n" + add(5, 1))
	done := make(chan struct{})
	time.AfterFunc(100*time.Millisecond, func() {
		defer close(done)
		other.Want("Eval DBConnect(Id::db Commit::TRUE)")
	})
	r.Want(manual+"\n"+balances+"\n"+add(5, 1)+"Eval DBConnect(Id::db Commit::TRUE)\n"+balances, "105", "100", "110", "100")
	<-done
}

func TestFixedParameterIsExact(t *testing.T) {
	for _, s := range []system{postgres, mysql} {
		t.Run(s.name, func(t *testing.T) {
			r := s.connect(t)
			r.Want("Dim Rate Fixed Decimals 3\n" + exec("create table t (p decimal(8,2))") + exec("insert into t values (19.90)"))
			r.Want(`Eval Echo(DBVal(DBGet(SQL::"select round(p*?,2) from t" With::Rate:1.150 Unique?) Dim:Alpha 1))`, "22.89")
			r.Want(`Eval Echo(DBVal(DBGet(SQL::"select ? + 0 from t" With::Rate:-123456789012345.678 Unique?) Dim:Alpha 1))`, "-123456789012345.678")
		})
	}
}
