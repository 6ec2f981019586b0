package export

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/data/database"
)

// writeMySQL fills a draft and then renames it, since MySQL commits whenever a table is made or dropped.
func (w *sqlWriter) writeMySQL(ctx context.Context, name string, mode Mode, exists bool) (err error) {
	// A lax server would cut short a value that does not fit its column.
	if err := w.run(ctx, "set sql_mode = concat_ws(',', nullif(@@sql_mode, ''), 'STRICT_ALL_TABLES')"); err != nil {
		return err
	}
	if exists && mode == Append {
		if err := w.checkEngine(ctx, name); err != nil {
			return err
		}
		return w.appendTo(ctx, name)
	}
	draft := "v4_draft_" + strings.ToLower(rand.Text())
	defer func() {
		if err != nil {
			err = errors.Join(err, w.discard(ctx, draft))
		}
	}()
	if err := w.create(ctx, draft); err != nil {
		return err
	}
	if !exists {
		return w.run(ctx, "rename table "+draft+" to "+w.quote(name))
	}
	return w.swap(ctx, name, draft)
}

// swap puts the draft in a table's place, in one step.
func (w *sqlWriter) swap(ctx context.Context, name, draft string) error {
	const shift = "rename table %[1]s to %[2]s, %[3]s to %[1]s"
	old := strings.Replace(draft, "draft", "old", 1)
	if err := w.run(ctx, fmt.Sprintf(shift, w.quote(name), old, draft)); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	err := w.run(ctx, "drop table "+old)
	if err == nil {
		return nil
	}
	// It is a view, or the foreign keys of other tables have followed it to its new name.
	if w.run(ctx, fmt.Sprintf(shift, w.quote(name), draft, old)) != nil {
		return fmt.Errorf("it has the new rows, but the old table is left as %s: %w", old, err)
	}
	return fmt.Errorf("the old table cannot be dropped: %s", strings.ReplaceAll(err.Error(), old, name))
}

// discard drops a draft, also after an interrupt, which breaks the link.
func (w *sqlWriter) discard(ctx context.Context, draft string) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
	defer cancel()
	if w.conn.Reconnect(ctx) != nil || w.conn.End(ctx, false) != nil || w.run(ctx, "drop table if exists "+draft) != nil {
		return fmt.Errorf("if the draft table %s is left, drop it", draft)
	}
	return nil
}

func (w *sqlWriter) checkEngine(ctx context.Context, name string) error {
	found, err := w.conn.QueryAll(ctx, "select engine from information_schema.engines where transactions = 'NO' and engine = ("+w.exists+")",
		database.TextValue(name))
	if err == nil && len(found.Rows) > 0 {
		return fmt.Errorf("its engine, %s, has no transactions, so a failure would leave some of the rows; alter the table to ENGINE=InnoDB",
			found.Rows[0][0].Text)
	}
	return err
}
