package data

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/database"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// formatCode is added to the place of a format among those of a statement, to give the
// length in the declared type of a column. SQLite ignores that length, and hands it back
// with each column of an answer that is taken unchanged from the table.
const formatCode = 1_000_000

var (
	lackedTable = regexp.MustCompile(`no such table: (\S+)`)
	sqlQuery    = regexp.MustCompile(`(?is)^(\s|\(|--[^\n]*\n|/\*.*?\*/)*(select|with|values|exec|call)\b`)
	sqlChange   = regexp.MustCompile(`(?is)^\s*(?:insert\s+into|update|delete\s+from)\s+(\w+)`)
	sqlEnding   = regexp.MustCompile(`(?i)^\s*(commit|rollback)\b`)
	sqlOddDate  = regexp.MustCompile(`\b(19|20)\d\d[01]\d[0-3]\d\b|'\d+/\d+/\d+'`)
	sqlInFolder = regexp.MustCompile(`(?i)\b(from|join)\s+(\w+/\w+)`)
)

// A statement is one SQL command as it runs.
type statement struct {
	*Catalog
	conn    *database.Conn
	text    string
	formats []value.Format // of the columns that have been copied for it
	copies  []string       // the tables that hold them
	folders map[string]string
}

// SQL runs a statement: in the database that the user gave for its engine, or else in
// the built-in SQLite over the data sources that it names. The answer is nil unless it is a query.
func (c *Catalog) SQL(command *parse.SQL) (answer *Table, err error) {
	s := &statement{Catalog: c, text: command.Text, folders: map[string]string{}}
	if sqlEnding.MatchString(s.text) {
		if strings.HasPrefix(parse.Upper(strings.TrimSpace(s.text)), "ROLLBACK") {
			return nil, errors.New("ROLLBACK is not supported, as each SQL statement is committed when it ends")
		}
		return nil, nil
	}
	address := ""
	if command.Engine != "" && command.Engine != "FOCUS" {
		address = c.addressOf(c.connections[command.Engine], command.Engine)
	}
	if s.conn, err = c.session(cmp.Or(address, "sqlite::memory:")); err != nil {
		return nil, err
	}
	if address != "" {
		return s.run()
	}
	answer, err = s.runOverSources()
	if err != nil && command.Engine != "" {
		err = fmt.Errorf("%w (this ran in the built-in SQLite; to send it to %s, give an address with --database)", err, command.Engine)
	}
	return answer, err
}

// UseConnection makes an engine's statements go to the address that the user gave for a connection.
func (c *Catalog) UseConnection(engine, name string) { c.connections[engine] = name }

// session returns a connection that lasts for the run, as the tables that a procedure makes must.
func (c *Catalog) session(address string) (conn *database.Conn, err error) {
	if c.sessions[address] == nil {
		if conn, err = c.connect(address); err != nil {
			return nil, err
		}
		c.sessions[address] = conn
	}
	return c.sessions[address], nil
}

// Close ends the connections of SQL commands.
func (c *Catalog) Close() (err error) {
	for _, conn := range c.sessions {
		err = errors.Join(err, conn.Close())
	}
	clear(c.sessions)
	return err
}

// runOverSources copies in each data source that SQLite finds it lacks, for this statement alone.
func (s *statement) runOverSources() (answer *Table, err error) {
	defer func() {
		for _, name := range s.copies {
			_, dropped := s.conn.Exec(s.Catalog.run.Context, "drop table "+name)
			err = cmp.Or(err, dropped)
		}
	}()
	s.text = sqlInFolder.ReplaceAllStringFunc(s.text, func(phrase string) string {
		match := sqlInFolder.FindStringSubmatch(phrase)
		s.folders[parse.Upper(Base(match[2]))] = parse.Upper(match[2])
		return match[1] + " " + Base(match[2])
	})
	for {
		if answer, err = s.run(); err == nil {
			return answer, nil
		}
		match := lackedTable.FindStringSubmatch(err.Error())
		if match == nil || strings.Contains(match[1], ".") {
			return nil, err
		}
		name := parse.Upper(match[1])
		v, lacking := s.open(cmp.Or(s.folders[name], name), false)
		switch change := sqlChange.FindStringSubmatch(s.text); {
		case errors.Is(lacking, fs.ErrNotExist):
			return nil, fmt.Errorf("%s is neither a table nor a data source with a Master File", name)
		case lacking != nil:
			return nil, lacking
		case change != nil && strings.EqualFold(change[1], name):
			return nil, fmt.Errorf("SQL cannot change %s, which has a Master File; use MODIFY or ON TABLE MERGE", name)
		}
		if err := v.applyFilters(); err != nil {
			return nil, err
		}
		if err := s.copyIn(name, v); err != nil {
			return nil, err
		}
	}
}

// namedFields returns the fields that the statement may mean. The others are not read, and nor are their segments.
func (s *statement) namedFields(v *View) (fields []*Field, names []string, err error) {
	words, starred := columnWords(s.text, v.name)
	if starred {
		if fields, err = v.UseAll(); err != nil {
			return nil, nil, err
		}
	}
	for _, f := range fields {
		name := f.Name
		for slices.Contains(names, name) {
			name += "_"
		}
		names = append(names, name)
	}
	for _, word := range words {
		aliased := !starred && slices.ContainsFunc(v.fields, func(f *viewField) bool { return f.Alias == word })
		if slices.Contains(names, word) || !v.Has(word) && !aliased {
			continue
		}
		f, err := v.Use(word)
		if err != nil {
			return nil, nil, err
		}
		fields, names = append(fields, f), append(names, word)
	}
	return fields, names, nil
}

func (s *statement) copyIn(name string, v *View) error {
	ctx := s.Catalog.run.Context
	fields, names, err := s.namedFields(v)
	if err != nil {
		return err
	}
	var columns []string
	for i, f := range fields {
		kind := "TEXT"
		switch {
		case f.Format.Kind == value.Integer:
			kind = "INTEGER"
		case f.Format.IsNumber():
			kind = "REAL"
		}
		columns = append(columns, fmt.Sprintf("%s %s(%d)", quoteName(database.SQLite, names[i]), kind, formatCode+len(s.formats)))
		s.formats = append(s.formats, f.Format)
		if odd := sqlOddDate.FindString(s.text); odd != "" && f.Format.IsFullDate() {
			s.warnOnce("warning: in SQL the date %s is text such as '2024-05-01', and does not compare rightly with %s", f.Name, odd)
		}
	}
	table := quoteName(database.SQLite, name)
	if _, err := s.conn.Exec(ctx, "create table "+table+" ("+cmp.Or(strings.Join(columns, ", "), "_")+")"); err != nil {
		return err
	}
	s.copies = append(s.copies, table)
	const batch = 200 // values in one statement
	width := max(1, len(fields))
	var cells []database.Value
	flush := func() bool {
		row := ", (?" + strings.Repeat(", ?", width-1) + ")"
		if len(cells) > 0 && err == nil {
			_, err = s.conn.Exec(ctx, "insert into "+table+" values "+strings.Repeat(row, len(cells)/width)[2:], cells...)
		}
		cells = cells[:0]
		return err == nil
	}
	failed := v.Scan(-1, func(record []value.Value) bool {
		for _, f := range fields {
			cells = append(cells, s.cellOf(record[f.Index], f.Format))
		}
		if len(fields) == 0 {
			cells = append(cells, database.Value{})
		}
		return len(cells) < batch || flush()
	})
	flush()
	return cmp.Or(failed, err)
}

func (s *statement) run() (*Table, error) {
	ctx := s.Catalog.run.Context
	if !sqlQuery.MatchString(s.text) {
		_, err := s.conn.Exec(ctx, s.text)
		return nil, err
	}
	result, err := s.conn.QueryAll(ctx, s.text)
	if err != nil {
		return nil, err
	}
	t := &Table{Rows: make([][]value.Value, len(result.Rows))}
	r := (&origin{Catalog: s.Catalog, m: &master{}, place: inDatabase}).newReader(nil)
	for i, column := range result.Columns {
		f := &storedField{Field: Field{Name: parse.Upper(column.Name), Alias: fmt.Sprintf("E%02d", i+1), Format: s.formatOf(result, i)}, missing: true}
		if strings.ContainsAny(f.Name, "(*+/-|'") || f.Name == "" {
			f.Name, f.Title = f.Alias, strings.ReplaceAll(column.Name, ",", " ")
		}
		t.Fields = append(t.Fields, f.Field)
		for n, row := range result.Rows {
			r.line = n + 1
			v, err := r.fromCell(f, row[i])
			if err != nil {
				return nil, fmt.Errorf("row %d, %s: %w", n+1, column.Name, err)
			}
			t.Rows[n] = append(t.Rows[n], v)
		}
	}
	r.warn(s.Catalog.run.Console, "SQLOUT")
	return t, nil
}

// formatOf returns the format for a column of an answer: that of the field which it is, or else one that holds all its values.
func (s *statement) formatOf(result *database.Result, i int) value.Format {
	column := result.Columns[i]
	kinds := map[database.Kind]bool{}
	width := 1
	dated, timed := true, false
	for _, row := range result.Rows {
		if row[i].Kind == database.Null {
			continue
		}
		_, hasTime, ok := row[i].Moment()
		kinds[row[i].Kind], width = true, max(width, len(cellText(row[i])))
		dated, timed = dated && ok, timed || hasTime
	}
	textual := kinds[database.Text] || kinds[database.Blob] || kinds[database.Time]
	if code := int(column.Length - formatCode); 0 <= code && code < len(s.formats) {
		// A UNION has the declared type of its first part, which may not hold the rest.
		f := s.formats[code]
		tooNarrow := f.IsText() && width > f.Width || f.IsNumber() && textual || f.Kind == value.Integer && kinds[database.Real]
		if !tooNarrow {
			return f
		}
		column = database.Column{}
	}
	if len(kinds) == 0 {
		kinds[column.Kind], dated = true, column.Kind == database.Date || column.Kind == database.Timestamp
		textual = column.Kind == database.Text
	}
	spelling := "D20.2"
	switch {
	case dated && (timed || column.Kind == database.Timestamp):
		spelling = "HYYMDS"
	case dated && column.Kind != database.Text:
		spelling = "YYMD"
	case textual || dated:
		spelling = fmt.Sprint("A", max(width, int(min(column.Length, 4096))))
	case column.Kind == database.Decimal && column.Length > 0:
		spelling = fmt.Sprintf("P%d.%d", min(column.Length, 31)+2, min(column.Scale, 18))
	case !kinds[database.Real] && !kinds[database.Decimal] && column.Kind != database.Real:
		spelling = fmt.Sprint("I", max(11, width))
	}
	return value.MustFormat(spelling)
}
