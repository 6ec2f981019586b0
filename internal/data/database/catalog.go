package database

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

func textColumns(names ...string) (columns []Column) {
	for _, name := range names {
		c := Column{Name: name}
		c.declare("VARCHAR")
		columns = append(columns, c)
	}
	return columns
}

// Tables lists the user's tables and views whose names are LIKE the pattern in any case, in order of name.
// kind is "TABLE", "VIEW", or "" for both. Each row is NULL, the schema, the name, the kind, NULL.
func (c *Conn) Tables(ctx context.Context, pattern, kind string) (*Result, error) {
	found, err := c.QueryAll(ctx, c.dialect.tables, TextValue(pattern))
	result := &Result{Columns: textColumns("TABLE_QUALIFIER", "TABLE_OWNER", "TABLE_NAME", "TABLE_TYPE", "REMARKS")}
	for _, row := range found.Rows {
		if kind == "" || row[2].Text == kind {
			result.Rows = append(result.Rows, []Value{{}, row[0], TextValue(row[1].Text), TextValue(row[2].Text), {}})
		}
	}
	slices.SortFunc(result.Rows, func(a, b []Value) int {
		return cmp.Or(cmp.Compare(a[2].Text, b[2].Text), cmp.Compare(a[1].Text, b[1].Text))
	})
	return result, err
}

// TableColumns lists the columns of a table, in order.
func (c *Conn) TableColumns(ctx context.Context, table string) (*Result, error) {
	result, err := c.QueryAll(ctx, c.dialect.columns, TextValue(table))
	if err == nil && len(result.Rows) == 0 {
		err = fmt.Errorf("there is no table named %s", table)
	}
	result.Columns = textColumns("Field", "Type", "Null", "Key", "Default", "Extra")
	return result, err
}
