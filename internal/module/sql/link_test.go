package sql_test

import (
	"fmt"
	"io"
	"net"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

func TestServerThatHangsOrDrops(t *testing.T) {
	for _, scheme := range []string{"postgres", "mysql", "sqlserver"} {
		t.Run(scheme, func(t *testing.T) {
			t.Parallel()
			r := runtest.Start(t)
			connect := `Eval DBConnect(DSN::"%s://me:s3cret@127.0.0.1:%d/sales")`
			stderr := r.WantError(fmt.Sprintf(connect, scheme, runtest.Serve(t, runtest.Drop)), "cannot connect to "+scheme+"://me@127.0.0.1")
			silent := runtest.Serve(t, func(conn net.Conn) {
				time.AfterFunc(100*time.Millisecond, r.Cancel) // by when the client is past dialling, and waits for the server's greeting
				runtest.Hang(conn)
			})
			stderr += r.WantError(fmt.Sprintf(connect, scheme, silent), "interrupted")
			if strings.Contains(stderr, "s3cret") {
				t.Errorf("the password shows:\n%s", stderr)
			}
		})
	}
}

func TestPasswordsDoNotShow(t *testing.T) {
	port := runtest.Serve(t, runtest.Drop)
	for _, source := range []string{
		`Eval DBConnect(Access::Postgres DSN::sales Host::"127.0.0.1" Port::PORT User::me Password::s3cret)`,
		`Eval DBConnect(DSN::"postgres://127.0.0.1:PORT/sales?password=s3cret")`,
		`Eval DBConnect(DSN::"postgres://me:s3cret@127.0.0.1:PORT/sales?sslmode=bogus")`,
		`Eval DBConnect(DSN::"mysql://me:s3cret@127.0.0.1:PORT/sales?tls=bogus")`,
		`Eval DBConnect(DSN::"mysql://me:a/s3cret@127.0.0.1:PORT/sales")`,
		`Eval DBConnect(DSN::"oracle://me:s3cret@127.0.0.1:PORT/sales")`,
		`Eval Do(DBConnect(DSN::"mysql://me:s3cret@127.0.0.1:PORT/sales"),Echo(DBError()) Fail("stop"))`,
		`Load "postgres://me:s3cret@127.0.0.1:PORT/sales" As Sale Query "select 1"`,
		`Load "postgres://me:s3cret@127.0.0.1:PORT/sales" As Sale`,
		`Load "oracle://me:s3cret@127.0.0.1:PORT/sales" As Sale`,
		"[Open Alpha..] DBConnect(DSN::Alpha*)\nEval [Open \"postgres://me:s3cret@127.0.0.1:PORT/sales\"]",
		"Set Trace All\n[Word] Str(\"s3\" \"cret\")\nEval DBConnect(DSN::\"mysql://me@127.0.0.1:PORT/sales\" Password::[Word])",
		"Set Trace All\nEval DBConnect(DSN::Str(\"mysql://me:s3\" \"cret@127.0.0.1:PORT/sales\"))",
	} {
		stdout, stderr, failed := runtest.Start(t).Do(strings.ReplaceAll(source, "PORT", fmt.Sprint(port)))
		if !failed || strings.Contains(stdout+stderr, "s3cret") {
			t.Errorf("%s\nwant an error without the password, got:\n%s%s", source, stdout, stderr)
		}
	}
}

// relay stands between a client and a server. It returns the address that leads through it, and
// the number of bytes that it will pass from the server before it drops the link.
func relay(t *testing.T, address string) (string, *atomic.Int64) {
	u, err := url.Parse(address)
	if err != nil {
		t.Fatal(err)
	}
	target, allowed := u.Host, new(atomic.Int64)
	allowed.Store(1 << 40)
	u.Host = fmt.Sprint("127.0.0.1:", runtest.Serve(t, func(client net.Conn) {
		server, err := net.Dial("tcp", target)
		if err != nil {
			return
		}
		defer server.Close()
		go func() { _, _ = io.Copy(server, client); server.Close() }()
		for buffer := make([]byte, 4096); ; {
			n, err := server.Read(buffer)
			if err != nil || allowed.Add(-int64(n)) < 0 {
				return
			}
			_, _ = client.Write(buffer[:n])
		}
	}))
	return u.String(), allowed
}

const manyRows = "with d(n) as (select 0 union select 1 union select 2 union select 3 union select 4 union select 5 " +
	"union select 6 union select 7 union select 8 union select 9) " +
	"select a.n + 10 * b.n + 100 * c.n + 1000 * e.n + 10000 * f.n as k, a.n * 0.25 as price, case when b.n > 4 then 'East' else 'West' end as region " +
	"from d a, d b, d c, d e, d f"

func TestLinkThatBreaksHalfway(t *testing.T) {
	for _, s := range []system{postgres, mysql} {
		t.Run(s.name, func(t *testing.T) {
			address, allowed := relay(t, s.emptyDatabase(t))
			r := runtest.Start(t)
			r.Want(fmt.Sprintf(`Eval Do(DBConnect(DSN::%q Id::db) DBXct(SQL::"create table t (n integer)"))`, address))
			r.Want(`Eval Do(DBConnect(Id::db AutoCommit::FALSE) DBXct(SQL::"insert into t values (1)"))`)

			allowed.Store(100_000)
			r.WantError(fmt.Sprintf(`= DBGet(SQL::%q Num?)`, manyRows), "is broken")
			r.WantError(`= DBConnect(Id::db Commit::TRUE)`, "is broken; DBConnect(Id::id Reset?)")
			allowed.Store(100_000)
			r.WantError(fmt.Sprintf(`Load %q As Row Query %q`, address, manyRows), "is broken")
			r.WantError(`= ListSize(Row..)`, "Row")

			allowed.Store(1 << 40)
			r.Want(`= DBConnect(Id::db Reset?)`+"\n"+`= DBGet(SQL::"select * from t" Num?)`, "Logical:Yes", "Int:0")
			r.Want(`= Do(DBXct(SQL::"insert into t values (2)") DBConnect(Id::db Commit::FALSE) DBGet(SQL::"select * from t" Num?))`, "Int:0")
		})
	}
}

func TestInterruptEndsAQuery(t *testing.T) {
	for s, query := range map[*system]string{
		&sqlite:   "with recursive n(i) as (select 1 union all select i + 1 from n) select count(*) from n",
		&postgres: "select pg_sleep(600)",
		&mysql:    "select sleep(600)",
	} {
		t.Run(s.name, func(t *testing.T) {
			r := s.connect(t)
			time.AfterFunc(50*time.Millisecond, r.Cancel)
			r.WantError(fmt.Sprintf(`= DBGet(SQL::%q Num?),"not caught"`, query), "interrupted")
		})
	}
}

func TestWrongPassword(t *testing.T) {
	for _, s := range []system{postgres, mysql} {
		t.Run(s.name, func(t *testing.T) {
			r := s.connect(t)
			r.WantError(`Eval DBConnect(DSN::[Address] Password::"wrong")`, "analyst")
			if stdout, _, _ := r.Do(`Eval Echo(DBInfo(Connection?))`); !strings.Contains(stdout, "://analyst@127.0.0.1:") {
				t.Errorf("got %s, want the address without its password", stdout)
			}
		})
	}
}

func BenchmarkLoad(b *testing.B) {
	for _, s := range []system{sqlite, postgres, mysql} {
		b.Run(s.name, func(b *testing.B) {
			r := s.connect(b)
			for b.Loop() {
				r.Want(fmt.Sprintf("Load `[Address] As Row Query %q", manyRows))
			}
			b.ReportMetric(1e5*float64(b.N)/b.Elapsed().Seconds(), "rows/s")
		})
	}
}
