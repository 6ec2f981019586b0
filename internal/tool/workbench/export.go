package workbench

import (
	"bytes"
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"unicode"

	"github.com/v4lang/v4lang/internal/model/show"
)

type chartRequest struct {
	common
	Command string `json:"command"`
}

type chartAnswer struct {
	versioned
	SVG string `json:"svg"`
}

func answerChart(q *query, r chartRequest) (chartAnswer, error) {
	var figure strings.Builder
	err := q.withTable(r.Command, q.whatIf, asReport, func(s *session, t *table) error {
		if len(t.Rows) > mostChartRows {
			return refusal(http.StatusRequestEntityTooLarge, "the table has %d rows, and a chart at most %d; narrow it with Where or Top", len(t.Rows), mostChartRows)
		}
		output := t.showing.Output
		output.Chart = cmp.Or(output.Chart, "Bar")
		return show.WriteChart(s.c, output, t.Table, &figure)
	})
	return chartAnswer{q.versioned, figure.String()}, err
}

type downloadRequest struct {
	common
	Command string `json:"command"`
	Format  string `json:"format"`
}

var mediaTypes = map[string]string{
	"csv":  "text/csv; charset=utf-8",
	"xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

func answerDownload(q *query, r downloadRequest) (file, error) {
	f := file{mediaType: mediaTypes[r.Format]}
	if f.mediaType == "" {
		return f, fmt.Errorf(`the format is %q; want "xlsx" or "csv"`, r.Format)
	}
	kind := asReport
	if r.Format == "csv" {
		kind = asData
	}
	var content bytes.Buffer
	err := q.withTable(r.Command, q.whatIf, kind, func(s *session, t *table) error {
		shown := *t.Table
		f.name = fileStem(t.title)
		if len(q.whatIf) > 0 { // so that nobody takes its figures for the model's
			f.name += " (what-if)"
			shown.Notes = append([]string(nil), t.Notes...)
			for _, c := range q.whatIf {
				shown.Notes = append(shown.Notes, fmt.Sprintf("What-if: %s gives %s.", c.Rule, c.Value))
			}
		}
		f.name += "." + r.Format
		return show.Export(s.c, t.showing.Output, &shown, "."+r.Format, &content)
	})
	f.content = content.Bytes()
	return f, err
}

// fileStem keeps the letters and digits of a title.
func fileStem(title string) string {
	const most = 80
	words := strings.FieldsFunc(title, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	stem := []rune(strings.Join(words, " "))
	return cmp.Or(string(stem[:min(len(stem), most)]), "table")
}
