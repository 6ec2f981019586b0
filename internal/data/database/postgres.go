package database

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/stdlib"
)

func postgresDialect() dialect {
	return dialect{
		port: "5432", open: openPostgres, placeholder: postgresPlaceholder, insert: insertPostgres,
		begin: func(ctx context.Context, c *Conn, _ *statement) error {
			if c.inPostgresTransaction() {
				return nil
			}
			return c.run(ctx, "begin")
		},
		tables: `select table_schema, table_name, case when table_type = 'VIEW' then 'VIEW' else 'TABLE' end
			from information_schema.tables
			where table_schema not in ('pg_catalog', 'information_schema') and table_name ilike ?`,
		columns: `with wanted(name) as (select cast(? as text))
			select attname, replace(replace(replace(format_type(atttypid, atttypmod), 'character varying', 'varchar'),
					'character', 'char'), ' without time zone', ''),
				case when attnotnull then 'NO' else 'YES' end,
				case when exists (select 1 from pg_index where indrelid = attrelid and indisprimary and attnum = any(indkey))
					then 'PRI' else '' end,
				pg_get_expr(adbin, adrelid), case when attidentity <> '' then 'identity' else '' end
			from wanted, pg_attribute left join pg_attrdef on adrelid = attrelid and adnum = attnum
			where attnum > 0 and not attisdropped
				and attrelid = coalesce(to_regclass(quote_ident(name)), to_regclass(quote_ident(lower(name))))
			order by attnum`,
	}
}

func openPostgres(c *Conn) (*sql.DB, error) {
	config, err := pgx.ParseConfig(c.Address.url().String())
	if err != nil {
		return nil, err
	}
	// No statement is kept prepared, so none goes stale when a table changes.
	config.DefaultQueryExecMode = pgx.QueryExecModeExec
	config.RuntimeParams["DateStyle"], config.RuntimeParams["client_encoding"] = "ISO", "UTF8"
	return stdlib.OpenDB(*config, stdlib.OptionAfterConnect(func(_ context.Context, link *pgx.Conn) error {
		link.TypeMap().RegisterType(&pgtype.Type{Name: "timestamptz", OID: pgtype.TimestamptzOID, Codec: clockCodec{new(pgtype.TimestamptzCodec)}})
		return nil
	})), nil
}

// postgresPlaceholder gives a parameter the type that its literal would have. Text takes its type from its use.
func postgresPlaceholder(n int, v Value) string {
	cast := map[Kind]string{Integer: "::int8", Real: "::numeric", Decimal: "::numeric", Logical: "::bool", Blob: "::bytea"}[v.Kind]
	if v.Kind == Integer && v.Int() == int64(int32(v.Int())) {
		cast = "::int4"
	}
	return fmt.Sprintf("($%d%s)", n, cast)
}

func (c *Conn) withPostgres(use func(*pgconn.PgConn)) {
	_ = c.link.Raw(func(link any) error { // a broken link is reported by the statement that follows
		use(link.(*stdlib.Conn).Conn().PgConn())
		return nil
	})
}

// The states of a session, as the server reports them.
const (
	postgresIdle    = 'I'
	postgresAborted = 'E' // in a transaction that can only be rolled back
)

func (c *Conn) postgresState() byte {
	state := byte(postgresIdle)
	c.withPostgres(func(link *pgconn.PgConn) { state = link.TxStatus() })
	return state
}

func (c *Conn) inPostgresTransaction() bool { return c.postgresState() != postgresIdle }

// underSavepoint has do run a statement so that its failure does not abort the whole transaction.
func (c *Conn) underSavepoint(ctx context.Context, s *statement, do func(s *statement) error) error {
	switch state := c.postgresState(); {
	case state == postgresAborted && s.commits(): // the server would roll back, and call that a success
		return cmp.Or(c.run(ctx, "rollback"), errors.New("an earlier error aborted the transaction, so it has been rolled back"))
	case state == postgresAborted, state == postgresIdle, s.is("begin", "start", "commit", "end", "abort"),
		s.is("set") && s.has("transaction"): // a savepoint would forbid it
		return do(s)
	}
	if err := c.run(ctx, "savepoint v4_statement"); err != nil {
		return err
	}
	if err := do(s); err != nil {
		return cmp.Or(err, c.run(ctx, "rollback to v4_statement; release v4_statement"))
	}
	if s.is("savepoint", "release", "rollback") || !c.inPostgresTransaction() {
		return nil // ours has gone, or holds the program's own
	}
	return c.run(ctx, "release v4_statement")
}

// clockCodec reads a timestamp with a zone as the clock of the session's zone shows it, since times that are sent
// to the server are read in that zone too. The driver would drop the offset that the server has written.
type clockCodec struct{ *pgtype.TimestamptzCodec }

func (c clockCodec) PlanScan(m *pgtype.Map, oid uint32, format int16, target any) pgtype.ScanPlan {
	if plan := c.TimestamptzCodec.PlanScan(m, oid, format, target); plan != nil {
		return clockPlan{plan}
	}
	return nil
}

type clockPlan struct{ pgtype.ScanPlan }

// Scan reads text such as "2024-06-30 23:30:00-05", or the same with " BC".
func (p clockPlan) Scan(text []byte, target any) error {
	if sign := bytes.LastIndexAny(text, "+-"); sign > len(time.DateOnly) {
		era := bytes.TrimLeft(text[sign+1:], "0123456789:")
		text = slices.Concat(text[:sign], []byte("+00"), era)
	}
	return p.ScanPlan.Scan(text, target)
}
