package focus

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/v4lang/v4lang/internal/guest/focus/maintain"
	"github.com/v4lang/v4lang/internal/guest/focus/modify"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
)

// dataCommand runs a command that joins, makes or changes data.
func (s *session) dataCommand(command parse.Command) error {
	switch c := command.(type) {
	case *parse.Join:
		return s.catalog.Join(c)
	case *parse.JoinClear:
		s.catalog.ClearJoin(c.Name)
	case *parse.FilterFile:
		return s.catalog.DeclareFilters(c)
	case *parse.Use:
		s.catalog.Use(c)
	case *parse.CreateFile:
		return s.catalog.Create(c)
	case *parse.Modify:
		return s.modify(c)
	case *parse.Procedure:
		return maintain.Run(s.run, s.catalog, c, s.out)
	case *parse.Match:
		return s.match(c)
	case *parse.SQL:
		return s.sql(c)
	case *parse.Connection:
		s.catalog.UseConnection(c.Engine, c.Name)
	}
	return nil
}

func (s *session) setFilter(setting parse.Setting) error {
	filter, err := parse.FilterSetting(setting)
	if err != nil {
		return err
	}
	return s.catalog.SetFilters(filter)
}

func (s *session) sql(c *parse.SQL) error {
	answer, err := s.catalog.SQL(c)
	if err != nil || answer == nil {
		return err
	}
	s.catalog.Hold(c.Name, answer)
	s.setCounts(modify.Counts{"RECORDS": len(answer.Rows), "LINES": len(answer.Rows)})
	if c.Report == nil {
		return nil
	}
	return s.request(c.Report)
}

func (s *session) setCounts(counts modify.Counts) {
	for name, n := range counts {
		// Many procedures keep the name of an output format in &FORMAT.
		if _, err := strconv.Atoi(cmp.Or(s.variables["&"+name], "0")); err == nil || name != "FORMAT" {
			s.variables["&"+name] = strconv.Itoa(n)
		}
	}
}

func (s *session) modify(c *parse.Modify) error {
	var written []string
	counts, err := modify.Run(modify.Host{
		Run: s.run, Catalog: s.catalog, Out: s.out, ReadFile: s.readRecords, Ask: s.askForValue,
		WriteLine: func(name, text string) (err error) {
			if f := s.open[name]; f == nil || f.reader != nil {
				if f, err = s.openForWriting(name); err != nil {
					return err
				}
				err = s.closeFile(name)
				s.open[name], written = f, append(written, name)
			}
			_, failed := s.open[name].file.WriteString(text + "\n")
			return errors.Join(err, failed)
		},
	}, c)
	s.setCounts(counts)
	for _, name := range written {
		err = errors.Join(err, s.closeFile(name))
	}
	return err
}

// readRecords returns all the records of the file or held table with a name.
func (s *session) readRecords(name string) (lines []parse.Line, err error) {
	f, err := s.openForReading(name)
	if err != nil {
		return nil, err
	}
	if f.file != nil {
		defer f.file.Close()
	}
	if def, err := s.catalog.File(name); err == nil {
		name = def.Path
	}
	for {
		record, err := f.reader.Next()
		if errors.Is(err, io.EOF) {
			return lines, nil
		} else if err != nil {
			return nil, err
		}
		if len(record.Text) > 0 {
			lines = append(lines, parse.Line{File: name, Number: record.Line, Text: string(record.Text)})
		}
	}
}

// askForValue reads a reply to the PROMPT of a MODIFY. The prompt is shown only at a terminal.
func (s *session) askForValue(prompt string) (string, bool) {
	in := s.stdin
	if s.terminal != nil && s.out.Flush() == nil {
		in = s.terminal
		fmt.Fprint(s.run.Console, prompt)
	}
	if in == nil || !in.Scan() {
		return "", false
	}
	return in.Text(), true
}
