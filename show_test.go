package v4_test

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	v4 "github.com/v4lang/v4lang"
)

func startWithSales(t *testing.T, o v4.Options) *v4.Runtime {
	t.Helper()
	rt := start(t, o, "")
	if err := rt.Load(t.Context(), "Sale", []string{"Region", "Qty"}, rowsOf([]any{"East", 3}, []any{"West", 4}, []any{nil, 2})); err != nil {
		t.Fatal(err)
	}
	return rt
}

func TestShow(t *testing.T) {
	rt := startWithSales(t, v4.Options{})
	for request, want := range map[string]string{
		"Qty By Region":                 "&{[Region Qty] [[East 3] [West 4] [ 2]]}",
		"Qty By Region\n  Top 1 Totals": "&{[Region Qty] [[West 4] [(others) 5] [Total 9]]}",
		"Sale Where Qty:>3":             "&{[Region Qty] [[West 4]]}",
		"Half={Total(Sale.Qty) / 2}":    "&{[Half] [[4.5]]}",
	} {
		if table, err := rt.Show(t.Context(), request, nil); err != nil || fmt.Sprint(table) != want {
			t.Errorf("%s: got %v and %v, want %s", request, table, err, want)
		}
	}
	for request, want := range map[string]string{
		"Qty By Regoin":   "did you mean Region?",
		`Qty To "x.csv"`:  "leave out To",
		"Qty; Eval Sum()": "the end of the request",
		"":                "want something to show",
	} {
		_, err := rt.Show(t.Context(), request, nil)
		wantError(t, err, want)
	}
}

func TestSandboxBoundsShow(t *testing.T) {
	outer := t.TempDir()
	dir := filepath.Join(outer, "work")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	rt := startWithSales(t, v4.Options{Dir: dir, Sandbox: true})
	for _, name := range []string{"x.txt", "x.html", "x.xlsx", "x.csv", "x.json", "x.parquet"} {
		wantError(t, rt.Run(t.Context(), "p.v4", `Show Sale To "../`+name+`"`), "outside the working folder")
		if err := rt.Run(t.Context(), "p.v4", `Show Sale To "`+name+`"`); err != nil {
			t.Errorf("%s in the working folder: %v", name, err)
		}
	}
	wantError(t, rt.Run(t.Context(), "p.v4", `Show Sale To "sqlite:../x.db" Table sale`), "sandbox")
	if beside, _ := os.ReadDir(outer); len(beside) != 1 {
		t.Errorf("got %v beside the working folder", beside)
	}

	server, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second) // a connection would wait for ever, as the server says nothing
	defer cancel()
	wantError(t, rt.Run(ctx, "p.v4", `Show Sale To "postgres://`+server.Addr().String()+`/shop" Table sale`), "sandbox")
}
