package focus

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/modify"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/request"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// internalFormats are those in which WebFOCUS holds rows only to read them again itself.
var internalFormats = []string{"", "BINARY", "INTERNAL", "DATREC"}

// isDatabaseFormat reports whether a HOLD format asks for a table in a relational database.
func isDatabaseFormat(format string) bool {
	return strings.HasPrefix(format, "SQL") && format != "SQL_SCRIPT" || slices.Contains([]string{"DB2", "MYSQL", "SAME_DB"}, format)
}

// dataDestination is destination for MERGE, and for the formats and options that make a data source.
func (s *session) dataDestination(o *parse.Output) (send func(*request.Result) error, ok bool) {
	held := o.Verb == "HOLD"
	switch {
	case o.Merge != nil:
		return func(r *request.Result) error { return s.merge(r, o.Merge) }, true
	case held && (o.Format == "FOCUS" || o.Format == "XFOCUS" || o.Dataset != "" && slices.Contains(internalFormats, o.Format)):
		return func(r *request.Result) error { return s.holdStore(r, o) }, true
	case held && o.Format != "" && slices.Contains(internalFormats, o.Format), held && o.Format == "SQL_SCRIPT":
		return func(r *request.Result) error { return s.hold(r, o) }, true
	case held && isDatabaseFormat(o.Format):
		s.warn(o.Pos, "FORMAT %s makes no table in a database; %s is held for this run only", o.Format, o.Name)
		return func(r *request.Result) error { return s.hold(r, o) }, true
	case o.Dataset != "":
		return func(r *request.Result) error { return s.sendToDataset(r, o) }, true
	case o.Format == "DFIX":
		return func(r *request.Result) error { return s.sendDelimited(r, o) }, true
	}
	return nil, false
}

func (s *session) merge(r *request.Result, command *parse.Merge) error {
	counts, err := modify.Merge(s.run, s.catalog, command, r.Table(s.look.asNames))
	s.setCounts(counts)
	return err
}

// datasetPath returns the path that DATASET gives. The folder of an app is made if need be.
func (s *session) datasetPath(dataset string) (string, error) {
	if filepath.IsAbs(dataset) {
		return dataset, nil
	}
	return s.catalog.Place(dataset)
}

// sendToDataset sends a result where it would go if a FILEDEF gave its name the path of DATASET.
func (s *session) sendToDataset(r *request.Result, o *parse.Output) error {
	path, err := s.datasetPath(o.Dataset)
	if err != nil {
		return err
	}
	plain := *o
	plain.Dataset = ""
	send := s.destination(&plain)
	def := &parse.FileDef{Pos: o.Pos, Name: o.Name, Path: path}
	s.catalog.FileDef(def)
	defer func() { def.Pos = parse.Pos{} }() // a later HOLD of this name has a file of its own
	return send(r)
}

func (s *session) sendDelimited(r *request.Result, o *parse.Output) error {
	layout, _ := data.LayoutOf("DFIX")
	layout.Separator, layout.Enclosure = o.Delimiter, o.Enclosure
	layout.Titled = o.Header
	switch {
	case layout.Separator == "":
		return errors.New("FORMAT DFIX needs DELIMITER and the characters that stand between values")
	case o.Verb == "PCHOLD":
		return s.printData(r, layout)
	}
	if err := s.saveData(r, o, layout); err != nil || o.Verb != "HOLD" {
		return err
	}
	return s.writeHeld(strings.ToLower(o.Name)+".acx", []byte(data.DescribeAccess(o.Name, layout)))
}

// holdStore holds a result, and writes it as the file that stands for a FOCUS database, with a Master File.
func (s *session) holdStore(r *request.Result, o *parse.Output) (err error) {
	var path string
	if def, unnamed := s.catalog.File(o.Name); unnamed == nil && def.Number > 0 && o.Dataset == "" {
		path = def.Path
	} else if path, err = s.datasetPath(cmp.Or(o.Dataset, strings.ToLower(o.Name)+data.StoreExtension)); err != nil {
		return err
	}
	path = data.StorePath(path)
	s.catalog.FileDef(&parse.FileDef{Name: o.Name, Path: path})
	if err := s.hold(r, o); err != nil {
		return err
	}
	held := s.catalog.Held(o.Name)
	held.Stored = true
	full, err := s.run.Guard.Path(path)
	if err != nil {
		return err
	}
	if err := atomicfile.Write(full, func(w io.Writer) error { return data.WriteStore(w, o.Name, held) }); err != nil {
		return fmt.Errorf("cannot hold %s: %w", o.Name, err)
	}
	master := s.catalog.Describe(o.Name, path, data.Layout{Suffix: "XFOCUS"}, held, nil, true)
	return s.writeHeld(strings.ToLower(o.Name)+".mas", []byte(master))
}
