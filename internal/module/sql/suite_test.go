package sql_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/casefile"
	"github.com/v4lang/v4lang/internal/testkit/dbtest"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// A system is a kind of database that the tests run on.
type system struct {
	name     string
	variable string   // holds the address of a server on which the tests may make databases; .ci/checks/databases.sh sets it
	words    []string // the suite's placeholders, each followed by its SQL
}

var (
	sqlite   = system{"SQLite", "", []string{"<blob>", "blob", "<timestamp>", "datetime", "<serial>", "integer primary key"}}
	postgres = system{"Postgres", dbtest.Postgres, []string{"<blob>", "bytea", "<timestamp>", "timestamp", "<serial>", "serial primary key"}}
	mysql    = system{"MySQL", dbtest.MySQL, []string{"<blob>", "blob", "<timestamp>", "datetime", "<serial>", "integer primary key auto_increment"}}
)

// emptyDatabase makes a database that lasts as long as the test, and returns its address.
func (s system) emptyDatabase(t testing.TB) string {
	t.Helper()
	if s.variable == "" {
		return "sqlite:test.db"
	}
	return dbtest.Empty(t, s.variable)
}

// connect starts a run that is connected as db to an empty database, whose address is [Address].
func (s system) connect(t testing.TB) *runtest.Run {
	t.Helper()
	address := s.emptyDatabase(t)
	r := runtest.Start(t)
	r.Want(fmt.Sprintf("[Address] %q\nEval DBConnect(DSN::[Address] Id::db)", address))
	return r
}

func (s system) runCases(t *testing.T, file string) {
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	cases, err := casefile.Parse(strings.NewReplacer(append([]string{"<kind>", s.name}, s.words...)...).Replace(string(text)))
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			r := s.connect(t)
			stdout, stderr, _ := r.Do(c.Programs[0])
			if err := c.Check(r.End(), stdout, stderr); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestSuite(t *testing.T) {
	for _, s := range []system{sqlite, postgres, mysql} {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			s.runCases(t, "testdata/suite.cases")
			s.runCases(t, "testdata/"+strings.ToLower(s.name)+".cases")
		})
	}
}
