// Package setup is v4 setup: it makes and changes structure files in a dialogue
// ([Edit]), lists their fields ([Show]), and checks the records of their data files ([Check]).
package setup

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/guest/intouch"
	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// Show lists a structure and its fields.
func Show(w io.Writer, s *structure.Structure) error {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	showHead(table, s)
	fmt.Fprintln(table, "\nField\tType\tPosition\tLength\tOccurs\tSemantics\tKey\tDescription")
	for _, f := range s.Fields {
		fmt.Fprintf(table, "%s\t%s\t%d\t%d\t%d\t%s\t%s\t%s\n", f.Name, f.Type, f.Position, f.Length, f.Occurs, f.Semantics, f.Key, f.Description)
	}
	fmt.Fprintln(table)
	for _, f := range s.Fields {
		name := f.Name
		for _, more := range [][3]string{ // a label, the value, and the value that goes without saying
			{"class", f.Class}, {"prompt", f.Prompt, f.Description}, {"heading", f.Heading, structure.DefaultHeading(f.Description)},
			{"print mask", f.PrintMask}, {"screen mask", f.ScreenMask}, {"help", f.Help}, {"access", f.Access, "NORMAL"}, {"validation", f.Validation},
		} {
			if more[1] != more[2] {
				fmt.Fprintf(table, "%s\t%s\t%s\n", name, more[0], more[1])
				name = ""
			}
		}
	}
	_ = table.Flush() // it writes to memory
	_, err := fmt.Fprintln(w, strings.TrimSpace(text.String()))
	return err
}

func showHead(w io.Writer, s *structure.Structure) {
	records := count(s.RecordLength, "byte")
	switch s.Form {
	case structure.Lines:
		records += ", one a line"
	case structure.Variable:
		records = "variable, up to " + records
	}
	fmt.Fprintf(w, "Structure:  %s\nEngine:     %s\nDataset:    %s\nRecords:    %s\n", s.Path, s.Engine, s.Dataset, records)
}

func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return strconv.Itoa(n) + " " + thing
}

// Check reads every record. It writes a line for each value that cannot be decoded,
// breaks its field's validation rules or repeats a unique key, and then a summary.
func Check(w io.Writer, guard *sandbox.Guard, s *structure.Structure) (problems int, err error) {
	checkers := make([]checker, len(s.Fields))
	for i, f := range s.Fields {
		checkers[i] = checker{field: f, keys: map[string]int{}}
		if checkers[i].rules, err = builtin.ParseRules(f.Validation); err != nil {
			return 0, fmt.Errorf("%s: field %s: %w", s.Path, f.Name, err)
		}
	}
	reader, err := s.NewReader(guard)
	if err != nil {
		return 0, err
	}
	defer reader.Close()
	var writeErr error
	report := func(problem string) {
		if problem != "" {
			_, err := fmt.Fprintln(w, problem)
			problems, writeErr = problems+1, cmp.Or(writeErr, err)
		}
	}
	for records := 0; ; records++ {
		record, err := reader.Next()
		if errors.Is(err, io.EOF) {
			for _, warning := range reader.Warnings() {
				report(warning)
			}
			_, err := fmt.Fprintf(w, "%s: %s, %s\n", s.Dataset, count(records, "record"), count(problems, "problem"))
			return problems, cmp.Or(writeErr, err)
		}
		if err != nil {
			return problems, err
		}
		for _, c := range checkers {
			for n := 1; n <= c.field.Occurs && !c.field.Filler; n++ {
				report(c.check(s.Dataset, record, n))
			}
		}
	}
}

// A checker checks the values of one field.
type checker struct {
	field *structure.Field
	rules builtin.Rules
	keys  map[string]int // the record in which each value of a unique key was first seen
}

// check describes what is wrong with a value, or returns "".
func (c checker) check(file string, record *structure.Record, occurrence int) string {
	v, err := c.field.Get(record, occurrence)
	if err != nil {
		return err.Error()
	}
	unique := c.field.Key == structure.Unique && occurrence == 1
	if len(c.rules) == 0 && !unique {
		return ""
	}
	text := v.String()
	var faults []string
	if broken := c.rules.Broken(text, intouch.IsExpression); broken != "" {
		faults = append(faults, "breaks the rule "+broken)
	}
	if first := c.keys[text]; unique && first > 0 {
		faults = append(faults, fmt.Sprintf("repeats the unique key of record %d", first))
	} else if unique {
		c.keys[text] = record.Number
	}
	if faults == nil {
		return ""
	}
	return fmt.Sprintf("%s: record %d, field %s: %q %s", file, record.Number, c.field.Label(occurrence), c.field.Unicode(text), strings.Join(faults, " and "))
}
