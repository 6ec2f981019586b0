package database

import (
	"context"
	"fmt"
)

// postgresKeyColumn finds the column that holds a table's key: the primary key if that is one column, or
// else one that a sequence fills. It gives its quoted name, whether the user may read it, and its sequence.
const postgresKeyColumn = `select quote_ident(attname), has_column_privilege(attrelid, attnum, 'select'), source
	from pg_attribute
		left join pg_attrdef on adrelid = attrelid and adnum = attnum
		left join pg_index on indrelid = attrelid and indisprimary and attnum = any(indkey[0:indnkeyatts - 1]),
		coalesce(pg_get_serial_sequence(attrelid::regclass::text, attname),
			replace(substring(pg_get_expr(adbin, adrelid) from '^nextval\(''(.*)''::regclass\)$'), '''''', '''')) as source
	where attrelid = $1::text::regclass and attnum > 0 and not attisdropped and (indnkeyatts = 1 or source is not null)
	order by indnkeyatts nulls last, attnum limit 1`

// insertPostgres takes the key from the inserted row. lastval() will not do: a trigger may have used another sequence since.
func insertPostgres(ctx context.Context, c *Conn, s *statement) (key Value, err error) {
	if !c.inPostgresTransaction() { // so that a statement which has no key changes nothing
		if err := c.run(ctx, "begin"); err != nil {
			return Value{}, err
		}
		defer func() {
			if err == nil {
				err = c.run(ctx, "commit")
			} else {
				_ = c.run(ctx, "rollback") // the first error tells more
			}
		}()
	}
	if s.has("returning") {
		return c.firstValue(ctx, s)
	}
	if !s.is("insert", "merge") {
		return Value{}, errNoInsert
	}
	found, err := c.allRows(ctx, &statement{text: postgresKeyColumn, args: []any{s.target}})
	if err != nil {
		return Value{}, err
	}
	if len(found) == 0 {
		return Value{}, errNoKeyColumn(s)
	}
	column, readable := found[0][0].Text, found[0][1].Int() == 1
	if readable && s.is("insert") {
		return c.lastValue(ctx, &statement{text: s.text + "\nreturning " + column, args: s.args})
	}
	return insertBySequence(ctx, c, s, found[0][2])
}

// insertBySequence serves a user who may add to a table but not read it, and MERGE, which has no RETURNING before PostgreSQL 17.
func insertBySequence(ctx context.Context, c *Conn, s *statement, sequence Value) (Value, error) {
	if sequence.Kind == Null {
		return Value{}, errNoKeyColumn(s)
	}
	current := &statement{text: "select currval($1::text::regclass)", args: []any{sequence.Text}}
	var before Value
	err := c.underSavepoint(ctx, s, func(*statement) (err error) {
		before, err = c.firstValue(ctx, current)
		return err
	})
	if err != nil {
		before = Value{} // the session has not used the sequence yet
	}
	if _, err := c.insertRows(ctx, s); err != nil {
		return Value{}, err
	}
	key, err := c.firstValue(ctx, current)
	if err == nil && key == before {
		return Value{}, fmt.Errorf("the statement took no key from the sequence %s; end it with RETURNING and the key's column", sequence.Text)
	}
	return key, err
}
