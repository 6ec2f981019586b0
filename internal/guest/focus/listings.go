package focus

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// query answers on the console, since standard output is for reports.
func (s *session) query(q *parse.Query) error {
	switch q.Subject {
	case "FF", "HOLD":
		return s.listFields(cmp.Or(q.File, "HOLD"), q.Hold)
	case "PATH":
		fmt.Fprintln(s.run.Console, strings.Join(slices.Concat([]string{"."}, s.catalog.Apps.Path), " "))
	case "STATE":
		if _, err := s.run.Guard.Path(q.File); err != nil {
			return err
		}
		s.variables["&RETCODE"] = value.Bool(s.catalog.Locate(q.File) == "").String()
	default:
		s.warn(q.Pos, "? %s only shows the state of a server, and is passed over", q.Subject)
	}
	return nil
}

// newListing returns an empty table with fields written as NAME/format.
func newListing(fields string) *data.Table {
	t := &data.Table{}
	for field := range strings.FieldsSeq(fields) {
		name, format, _ := strings.Cut(field, "/")
		t.Fields = append(t.Fields, data.Field{Name: name, Format: value.MustFormat(format)})
	}
	return t
}

// addListed adds a row, with its texts fitted to their fields.
func addListed(t *data.Table, values ...value.Value) {
	for i, v := range values {
		if v.IsText() {
			values[i] = t.Fields[i].Format.FitText(v)
		}
	}
	t.Rows = append(t.Rows, values)
}

// showListing holds a table under a name or, with none, shows it on the console.
func (s *session) showListing(t *data.Table, name string) error {
	if name != "" {
		s.catalog.Hold(name, t)
		return s.closeFile(name)
	}
	for _, row := range t.Rows {
		var texts []string
		for _, v := range row {
			texts = append(texts, v.Trimmed())
		}
		fmt.Fprintln(s.run.Console, strings.Join(texts, "\t"))
	}
	return nil
}

func (s *session) listFields(file, holdAs string) error {
	view, err := s.catalog.Open(file)
	if err != nil {
		return err
	}
	fields, err := view.UseAll()
	if err != nil {
		return err
	}
	t := newListing("FILENAME/A64 FLDNO/I4 FIELDNAME/A66 ALIAS/A66 FORMAT/A16 TITLE/A64")
	for i, f := range fields {
		addListed(t, value.Text(data.Base(file)), value.Int(i+1), value.Text(f.Name), value.Text(f.Alias), value.Text(f.Format.String()), value.Text(f.Title))
	}
	return s.showListing(t, holdAs)
}

// listApps runs APP QUERY, which lists the files of some apps, or APP LIST, which lists the apps.
func (s *session) listApps(a *parse.App) error {
	apps := slices.DeleteFunc(slices.Clone(a.Args), func(word string) bool { return strings.EqualFold(word, "HOLD") })
	holdAs := ""
	if len(apps) < len(a.Args) {
		holdAs = "FOCAPP" + a.Verb[:1]
	}
	if a.Verb == "LIST" {
		apps = []string{"."}
	}
	t := newListing("DATE/A10 TIME/A8 SIZE/I12 FILENAME/A70 APPNAME/A64")
	for _, app := range apps {
		pattern := "*"
		if strings.Contains(app, "*") {
			app, pattern = path.Dir(app), strings.ToLower(path.Base(app))
		}
		files, err := s.appFiles(app)
		if err != nil {
			return err
		}
		for _, f := range files {
			name, owner := f.Name(), strings.ToLower(app)
			if f.IsDir() {
				name, owner = "", f.Name()
			}
			if fits, _ := path.Match(pattern, f.Name()); fits && f.IsDir() == (a.Verb == "LIST") {
				changed := f.ModTime()
				addListed(t, value.Text(changed.Format("02/01/2006")), value.Text(changed.Format("15.04.05")), value.Int(f.Size()), value.Text(name), value.Text(owner))
			}
		}
	}
	return s.showListing(t, holdAs)
}

// appFiles returns what an app's folder holds. One that has not been made holds nothing.
func (s *session) appFiles(app string) (files []fs.FileInfo, err error) {
	folder, err := s.run.Guard.Path(s.catalog.Apps.Folder(app))
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil {
			return nil, err
		}
		files = append(files, info)
	}
	return files, nil
}
