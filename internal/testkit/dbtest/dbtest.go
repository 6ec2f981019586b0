// Package dbtest gives a test an empty database on one of the servers that .ci/checks/databases.sh starts.
package dbtest

import (
	"context"
	"crypto/rand"
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// The variables that hold the addresses of servers on which the tests may make databases.
const (
	Postgres = "V4_TEST_POSTGRES"
	MySQL    = "V4_TEST_MYSQL"
)

// Empty makes a database that lasts as long as the test, and returns its address.
// It skips the test if the variable is not set.
func Empty(t testing.TB, variable string) string {
	t.Helper()
	server := os.Getenv(variable)
	if server == "" {
		t.Skipf("%s is not set", variable)
	}
	u, err := url.Parse(server)
	if err != nil {
		t.Fatal(err)
	}
	name := "v4_test_" + strings.ToLower(rand.Text())
	Exec(t, server, "create database "+name)
	t.Cleanup(func() { Exec(t, server, "drop database "+name) })
	u.Path = "/" + name
	return u.String()
}

// Exec runs statements on a connection of its own.
func Exec(t testing.TB, address string, statements ...string) {
	t.Helper()
	a, err := database.ParseAddress(address)
	if err != nil {
		t.Fatal(err)
	}
	ctx := context.Background() // the test's own has ended by the time of its cleanup
	conn, err := database.Open(ctx, new(sandbox.Guard), a)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	for _, text := range statements {
		if _, err := conn.Exec(ctx, text); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
	}
}
