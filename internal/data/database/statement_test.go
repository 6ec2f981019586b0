package database

import (
	"strings"
	"testing"
)

func TestStatements(t *testing.T) {
	for _, c := range []struct {
		system     System
		text       string
		values     int
		want, verb string // want is the text for the driver, or part of the error
	}{
		{SQLite, "select ?, '?', \"?\", [?], `?` -- ?", 1, "select ?, '?', \"?\", [?], `?` -- ?", "select"},
		{SQLite, " /* a */ Delete from t; -- done", 0, " /* a */ Delete from t", "delete"},
		{SQLite, `select '\'; select 2`, 0, "more than one", ""},
		{MySQL, `select '\'; select 2'`, 0, `select '\'; select 2'`, "select"},
		{MySQL, "select 1--?", 1, "select 1--?", "select"},
		{Postgres, "select ? /* /* ? */ ? */, $a$?$a$", 1, "select ($1::int4) /* /* ? */ ? */, $a$?$a$", "select"},
		{Postgres, "select j ? 'a'", 0, "select j ? 'a'", "select"},
		{Postgres, "with x as (select 1) insert into t select * from x", 0, "with x as (select 1) insert into t select * from x", "insert"},
		{Postgres, "((select 1) union (select 2))", 0, "((select 1) union (select 2))", "select"},
		{SQLServer, "select [a]]?], ?, ?", 2, "select [a]]?], @p1, @p2", "select"},
		{SQLite, "select ?", 2, "1 ? marks, but 2 values", ""},
		{SQLite, " ; -- nothing", 0, "no statement", ""},
	} {
		values := make([]Value, c.values)
		for i := range values {
			values[i] = IntValue(1)
		}
		switch s, err := newStatement(c.system, c.text, values); {
		case err != nil && (c.verb != "" || !strings.Contains(err.Error(), c.want)):
			t.Errorf("%s: got the error %q, want %q", c.text, err, c.want)
		case err == nil && (s.text != c.want || s.verb() != c.verb):
			t.Errorf("%s: got %q with the verb %s, want %q with %s", c.text, s.text, s.verb(), c.want, c.verb)
		}
	}
}

func FuzzStatement(f *testing.F) {
	f.Add("create trigger t begin select '?', $a$ ? $a$, E'\\''; end; /* x", uint8(0))
	f.Add("with (x) ) ? -- y\r", uint8(1))
	f.Fuzz(func(t *testing.T, text string, which uint8) {
		system := []System{SQLite, Postgres, MySQL, SQLServer}[which%4]
		if s, err := newStatement(system, text, nil); err == nil && (!strings.HasPrefix(text, s.text) || s.verb() == "") {
			t.Errorf("%q became %q, with the verb %q", text, s.text, s.verb())
		}
	})
}
