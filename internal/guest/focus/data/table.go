package data

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// addressOf returns the address that the user gave for the first of some names, or for any database.
func (c *Catalog) addressOf(names ...string) string {
	for _, name := range names {
		if address := c.Databases[strings.ToUpper(name)]; name != "" && address != "" {
			return address
		}
	}
	return c.Databases[""]
}

func (c *Catalog) connect(address string) (*database.Conn, error) {
	a, err := database.ParseAddress(address)
	if err != nil {
		return nil, err
	}
	if a.System == database.SQLite && a.Name != ":memory:" { // opening would make an empty one
		if _, err := c.run.Guard.FindExact(a.Name); err != nil {
			return nil, err
		}
	}
	return database.Open(c.run.Context, c.run.Guard, a)
}

var plainName = regexp.MustCompile(`^[A-Za-z_]\w*$`)

// quoteName returns a name as SQL that can be nothing but a name.
func quoteName(system database.System, name string) string {
	mark := `"`
	if system == database.MySQL {
		mark = "`"
	}
	return mark + strings.ReplaceAll(name, mark, mark+mark) + mark
}

// tableName returns the SQL for the table that the Access File names. A plain name stays
// bare, so that its case does not matter. SQLite has no owners, so there only the last part counts.
func (o *origin) tableName(system database.System) string {
	name := o.substitute(o.m, cmp.Or(o.m.option("TABLENAME"), strings.ToLower(o.m.name)))
	parts := strings.FieldsFunc(name, func(c rune) bool { return c == '.' || c == '/' })
	if system == database.SQLite && len(parts) > 1 {
		parts = parts[len(parts)-1:]
	}
	for i, part := range parts {
		if !plainName.MatchString(part) || system == database.SQLite {
			parts[i] = quoteName(system, strings.Trim(part, "\"`[]"))
		}
	}
	return strings.Join(parts, ".")
}

// A sqlTable is an open table of a relational database.
type sqlTable struct {
	*database.Conn
	name    string
	columns []string // as SQL, for each field of the master that is wanted
}

func (o *origin) openTable(r *reader) (*sqlTable, error) {
	conn, err := o.connect(o.address)
	if err != nil {
		return nil, err
	}
	t := &sqlTable{Conn: conn, name: o.tableName(conn.Address.System), columns: make([]string, len(o.m.fields))}
	empty, err := conn.QueryAll(o.run.Context, "select * from "+t.name+" where 1 = 0")
	if err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	var names []string
	for _, column := range empty.Columns {
		names = append(names, column.Name)
	}
	if err := r.findColumns(names, true); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	for _, i := range r.wanted {
		t.columns[i] = quoteName(conn.Address.System, names[r.places[i]])
	}
	return t, nil
}

func (o *origin) tableRows(wanted []int, row []value.Value, each func() bool) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("the table of %s: %w", o.m.name, err)
		}
	}()
	r := o.newReader(wanted)
	t, err := o.openTable(r)
	if err != nil {
		return err
	}
	defer t.Close()
	defer r.warn(o.run.Console, t.name)
	var selected []string
	for _, i := range wanted {
		selected = append(selected, t.columns[i])
	}
	query := "select " + cmp.Or(strings.Join(selected, ", "), "1") + " from " + t.name
	return t.Query(o.run.Context, query, nil, func(rows *database.Rows) error {
		cells := make([]database.Value, len(rows.Columns))
		for r.line = 1; ; r.line++ {
			if err := rows.Next(cells); errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
			for at, i := range wanted {
				if row[i], err = r.fromCell(&r.fields[i], cells[at]); err != nil {
					return fmt.Errorf("row %d, %s: %w", r.line, r.fields[i].Name, err)
				}
			}
			if !each() {
				return nil
			}
		}
	})
}

// cellText returns a value of a database as text.
func cellText(cell database.Value) string {
	switch cell.Kind {
	case database.Integer, database.Logical:
		return strconv.FormatInt(cell.Int(), 10)
	case database.Real:
		return strconv.FormatFloat(cell.Real(), 'f', -1, 64)
	}
	return cell.Text
}

func (r *reader) fromCell(f *storedField, cell database.Value) (value.Value, error) {
	if cell.Kind == database.Null {
		return f.absent(), nil
	}
	return r.fromText(f, strings.TrimRight(cellText(cell), " "))
}

// cellOf returns a value for a database.
func (c *Catalog) cellOf(v value.Value, f value.Format) database.Value {
	switch date, dated := c.fullDate(v, f); {
	case v.IsMissing(), v.Int() == 0 && (f.IsFullDate() || f.Kind == value.DateTime):
		return database.Value{}
	case dated:
		return database.Value{Kind: database.Date, Text: fmt.Sprintf("%04d-%02d-%02d", date.Year, date.Month, date.Day)}
	case f.Kind == value.DateTime:
		return database.Value{Kind: database.Timestamp, Text: value.Moment(v.Int()).Time().Format("2006-01-02 15:04:05.999999")}
	case f.Kind == value.Date:
		return database.TextValue(c.run.Plain(v, f))
	case v.IsText():
		return database.TextValue(v.Trimmed())
	case f.Kind == value.Integer:
		return database.IntValue(v.Int())
	case f.Kind == value.Packed:
		return database.Value{Kind: database.Decimal, Text: v.String()}
	}
	return database.RealValue(v.Float())
}

// tableKeys returns the primary key that the Access File gives, by KEYS=n or KEY=a/b.
func (s *Store) tableKeys(fields []*Field) []*Field {
	if names := strings.ToUpper(s.m.option("KEY")); names != "" {
		return slices.DeleteFunc(fields, func(f *Field) bool { return !slices.Contains(strings.Split(names, "/"), f.Name) })
	}
	n, _ := strconv.Atoi(s.m.option("KEYS"))
	return fields[:min(max(n, s.m.segments[0].Keys), len(fields))]
}

// commitTable makes all the changes in one transaction.
func (s *Store) commitTable() error {
	ctx := s.run.Context
	t, err := s.openTable(s.newReader(s.m.readable()))
	if err != nil {
		return err
	}
	defer t.Close()
	if err := t.SetAutoCommit(ctx, false); err != nil {
		return err
	}
	for _, in := range s.changed {
		statement, values := s.statement(t, in)
		if statement == "" {
			continue
		}
		count, err := t.Exec(ctx, statement, values...)
		if err == nil && count != 1 {
			err = fmt.Errorf("a change to one record would reach %d rows; give the key of the table with KEYS in its Access File", count)
		}
		if err != nil {
			return fmt.Errorf("the table of %s is left as it was: %w", s.m.name, err)
		}
	}
	return t.End(ctx, true)
}

// statement returns the SQL that makes the change to one instance, or "" if none is left.
func (s *Store) statement(t *sqlTable, in *Instance) (statement string, values []database.Value) {
	var columns []string
	for _, i := range s.m.readable() {
		if !in.deleted && (in.added || value.Compare(in.Values[i], in.before[i]) != 0) {
			columns = append(columns, t.columns[i])
			values = append(values, s.cellOf(in.Values[i], s.m.fields[i].Format))
		}
	}
	switch {
	case in.deleted && !in.added:
		statement = "delete from " + t.name
	case len(columns) == 0:
		return "", nil
	case in.added:
		return fmt.Sprintf("insert into %s (%s) values (?%s)", t.name, strings.Join(columns, ", "), strings.Repeat(", ?", len(columns)-1)), values
	default:
		statement = "update " + t.name + " set " + strings.Join(columns, " = ?, ") + " = ?"
	}
	keys := s.Keys(in.segment)
	if len(keys) == 0 {
		keys = slices.DeleteFunc(s.Fields(in.segment), func(f *Field) bool { return t.columns[f.Index] == "" })
	}
	var tests []string
	for _, f := range keys {
		if cell := s.cellOf(in.before[f.Index], f.Format); cell.Kind == database.Null {
			tests = append(tests, t.columns[f.Index]+" is null")
		} else {
			tests, values = append(tests, t.columns[f.Index]+" = ?"), append(values, cell)
		}
	}
	return statement + " where " + strings.Join(tests, " and "), values
}

func (s *Store) createTable(drop bool) error {
	conn, err := s.connect(s.address)
	if err != nil {
		return err
	}
	defer conn.Close()
	system := conn.Address.System
	var parts, keys []string
	for _, f := range s.m.fields {
		parts = append(parts, quoteName(system, f.column)+" "+columnType(system, f.Format))
	}
	for _, f := range s.Keys(s.m.segments[0]) {
		keys = append(keys, quoteName(system, s.m.fields[f.Index].column))
	}
	if len(keys) > 0 {
		parts = append(parts, "primary key ("+strings.Join(keys, ", ")+")")
	}
	if drop {
		if _, err := conn.Exec(s.run.Context, "drop table if exists "+s.tableName(system)); err != nil {
			return err
		}
	}
	_, err = conn.Exec(s.run.Context, "create table "+s.tableName(system)+" ("+strings.Join(parts, ", ")+")")
	return err
}

func columnType(system database.System, f value.Format) string {
	switch {
	case f.IsText() && f.Width == 0:
		return "text"
	case f.IsText() || f.Kind == value.Date && !f.IsFullDate():
		return fmt.Sprintf("varchar(%d)", f.PlainWidth())
	case f.Kind == value.Date:
		return "date"
	case f.Kind == value.DateTime:
		return cmp.Or(map[database.System]string{database.SQLServer: "datetime2", database.MySQL: "datetime(6)"}[system], "timestamp")
	case f.Kind == value.Integer:
		return "bigint"
	case f.Kind == value.Packed:
		return fmt.Sprintf("decimal(31, %d)", f.Decimals)
	}
	return "double precision"
}
