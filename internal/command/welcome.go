package command

import (
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A promptedLoading is a Load that a person has typed. It tells what has come in, and the first time, how to look at it.
type promptedLoading struct{ *loading }

// welcomed says whether a run has been told how to look at records.
type welcomed struct{ done bool }

func (l *promptedLoading) Run(in *Interp) error {
	if err := l.loading.Run(in); err != nil {
		return err
	}
	d := in.Lookup(l.name)
	if d == nil {
		return nil
	}
	schema := in.Areas.Schema(d)
	var names []string
	for _, f := range schema {
		names = append(names, f.Name)
	}
	count := in.Areas.Records(d).Len()
	noun := "records"
	if count == 1 {
		noun = "record"
	}
	fmt.Fprintf(in.Stderr, "%s has %d %s: %s\n", d.Name, count, noun, strings.Join(names, ", "))
	if state := point.State[welcomed](in.Space); !state.done && len(schema) > 0 {
		state.done = true
		fmt.Fprint(in.Stderr, firstSteps(d.Name, schema))
	}
	return nil
}

// firstSteps suggests some Shows of records that have just been loaded.
func firstSteps(name string, schema records.Schema) string {
	group, figure := likelyFields(schema)
	steps := [][2]string{
		{"Show " + name + " Top 10", "the first records"},
		{"Show " + name + " By " + group, "a field's values, and how often each occurs"},
	}
	if figure != "" {
		steps = append(steps, [2]string{"Show " + name + "." + figure + " By " + group, "a sum for each; help Show tells more"})
	}
	width := len(steps[len(steps)-1][0])
	text := ""
	for _, step := range steps {
		text += fmt.Sprintf("  %-*s  %s\n", width, step[0], step[1])
	}
	return text
}

// likelyFields picks a field to group by, which is the text with the fewest values, and the last number, as keys tend to come first.
func likelyFields(schema records.Schema) (group, figure string) {
	group = schema[0].Name
	fewest := int64(0)
	for _, f := range schema {
		switch t := f.Dim.Type; {
		case t.IsNumber() && t != point.Logical:
			figure = f.Name
		case t.IsName() && (fewest == 0 || f.Dim.Dict.Len() < fewest):
			group, fewest = f.Name, f.Dim.Dict.Len()
		}
	}
	if figure == group {
		return group, ""
	}
	return group, figure
}
