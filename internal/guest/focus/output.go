package focus

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/data"
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/request"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// destination returns the function that sends a result where ON TABLE says.
func (s *session) destination(o *parse.Output) func(*request.Result) error {
	if send, ok := s.dataDestination(o); ok {
		return send
	}
	format := o.Format
	if o.Verb == "SAVE" {
		format = cmp.Or(format, "ALPHA")
	}
	layout, flat := data.LayoutOf(format)
	shown := o.IsDisplay()
	switch {
	case format == "XML" || format == "JSON":
		return func(r *request.Result) error { return s.sendMarkup(r, o) }
	case o.Verb == "PCHOLD" && flat:
		return func(r *request.Result) error { return s.printData(r, layout) }
	case o.Verb == "PCHOLD" && (shown || format == ""):
		return func(r *request.Result) error { return s.display(r, *o) }
	case flat:
		return func(r *request.Result) error { return s.saveData(r, o, layout) }
	case shown:
		return func(r *request.Result) error { return s.saveReport(r, o) }
	case o.Verb == "HOLD" && (format == "" || format == "BINARY"):
		return func(r *request.Result) error { return s.hold(r, o) }
	}
	return func(r *request.Result) error { return s.sendInstead(r, o) }
}

// hasFormat reports whether we write the format that an output names, and not another in its place.
func (s *session) hasFormat(o *parse.Output) bool {
	_, flat := data.LayoutOf(o.Format)
	_, isData := s.dataDestination(o)
	_, _, same := documentType(o.Format)
	return flat || isData || same && o.IsDisplay() || slices.Contains([]string{"", "WP", "XML", "JSON"}, o.Format)
}

// sendInstead sends the rows as CSV, for a format that we lack and that is not one for a reader.
func (s *session) sendInstead(r *request.Result, o *parse.Output) error {
	layout, _ := data.LayoutOf("COMT")
	if o.Verb == "PCHOLD" {
		s.warnOfFormat(o, "CSV")
		return s.printData(r, layout)
	}
	if err := s.saveData(r, o, layout); err != nil {
		return err
	}
	def, err := s.catalog.File(o.Name)
	if err == nil {
		s.warnOfFormat(o, def.Path)
	}
	return err
}

// sendMarkup sends the rows as XML or JSON.
func (s *session) sendMarkup(r *request.Result, o *parse.Output) error {
	write := r.Flat().WriteJSON
	if o.Format == "XML" {
		write = r.Flat().WriteXML
	}
	names := r.Names(s.look.asNames)
	if o.Verb == "PCHOLD" {
		return write(s.out, names)
	}
	_, err := s.write(o.Name, "."+strings.ToLower(o.Format), func(w io.Writer, def *parse.FileDef, _ bool) error {
		if def.Append {
			return fmt.Errorf("cannot APPEND to a file of the format %s", o.Format)
		}
		return write(w, names)
	})
	if err != nil {
		return err
	}
	return s.hold(r, o)
}

// outputOf returns where a request's result goes, with what the settings and any COMPOUND LAYOUT say of it.
func (s *session) outputOf(r *parse.Request) *parse.Output {
	o := parse.Output{Pos: r.Pos, Verb: "PCHOLD", Name: "PCHOLD"}
	if r.Output != nil {
		o = *r.Output
	}
	inApp := s.catalog.Apps.Hold != "" || strings.Contains(o.Name, "/") && !strings.HasPrefix(o.Name, "FOCCACHE/")
	switch {
	case s.layout != nil && o.Verb == "PCHOLD" && (o.Format == "" || o.IsDisplay()):
		return s.layout
	case o.Format != "" || o.Dataset != "":
	case o.Verb == "PCHOLD" && (&parse.Output{Format: s.look.format}).IsDisplay():
		o.Format = s.look.format
	case o.Verb == "HOLD" && s.look.holdFormat != "" && s.look.holdFormat != "BINARY":
		o.Format = s.look.holdFormat
	case o.Verb == "HOLD" && inApp: // it is meant to outlast the run
		o.Format = "XFOCUS"
	}
	return &o
}

// fixedWidths returns the widths of the columns if the layout has them, and else nil.
func fixedWidths(r *request.Result, layout data.Layout, widen bool) ([]int, error) {
	if layout.Separator != "" {
		return nil, nil
	}
	return r.Flat().Widths(widen)
}

func (s *session) printData(r *request.Result, layout data.Layout) error {
	widths, err := fixedWidths(r, layout, false)
	if err != nil || !r.Shows() || len(r.Columns) == 0 {
		return err
	}
	return r.Flat().Write(s.out, layout, widths)
}

func (s *session) hold(r *request.Result, o *parse.Output) error {
	if o.Verb != "HOLD" {
		return nil
	}
	if len(r.Columns) == 0 && r.Across == nil {
		return errors.New("the request has no columns to hold")
	}
	if name := r.Shadowed(s.look.asNames); name != "" {
		s.warn(o.Pos, "in %s, %s names the field that a COMPUTE refers to, and not the column after it; SET HOLDLIST = PRINTONLY leaves the first out", o.Name, name)
	}
	s.catalog.Hold(o.Name, r.Table(s.look.asNames))
	return s.closeFile(o.Name)
}

// write fills the file that has the name of a HOLD or SAVE, or else one so named with an extension.
func (s *session) write(name, extension string, fill func(w io.Writer, def *parse.FileDef, continued bool) error) (*parse.FileDef, error) {
	def, err := s.catalog.File(name)
	if err != nil || def.Number == 0 { // only a FILEDEF command has a line
		def = &parse.FileDef{Name: name}
		if def.Path, err = s.catalog.Place(strings.ToLower(name) + extension); err != nil {
			return nil, err
		}
	}
	if def.Length > 0 {
		return nil, fmt.Errorf("writing to %s, which has RECFM F, is not supported", name)
	}
	path, err := s.pathToWrite(def.Path)
	if err = cmp.Or(err, s.closeFile(name)); err != nil {
		return nil, err
	}
	s.catalog.FileDef(def)
	return def, atomicfile.Write(path, func(w io.Writer) error {
		var earlier int64
		if def.Append {
			if old, err := os.Open(path); err == nil {
				defer old.Close()
				if earlier, err = io.Copy(w, old); err != nil {
					return err
				}
			} else if !errors.Is(err, os.ErrNotExist) {
				return err
			}
		}
		return fill(w, def, earlier > 0)
	})
}

func (s *session) saveData(r *request.Result, o *parse.Output, layout data.Layout) error {
	var widths []int
	def, err := s.write(o.Name, layout.Extension, func(w io.Writer, def *parse.FileDef, continued bool) (err error) {
		if widths, err = fixedWidths(r, layout, o.Verb == "HOLD" && !def.Append); err != nil {
			return err
		}
		rows := layout
		rows.Titled = rows.Titled && !continued
		return r.Flat().Write(w, rows, widths)
	})
	if err != nil || o.Verb != "HOLD" {
		return err
	}
	if err := s.hold(r, o); err != nil {
		return err
	}
	held := s.catalog.Held(o.Name)
	held.Saved = true
	master := s.catalog.Describe(o.Name, def.Path, layout, held, widths, !def.Append)
	if def.Append {
		s.catalog.FileDef(def) // the file has more rows than this request gave
	}
	return s.writeHeld(strings.ToLower(o.Name)+".mas", []byte(master))
}
