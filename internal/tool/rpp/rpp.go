// Package rpp is the command "v4 rpp", which turns a V4R results file into a
// page, a workbook or text. The formats themselves are in the package above.
package rpp

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/report"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// Usage is the command's help.
const Usage = `Usage: v4 rpp IN [-o OUT] [flags]

Turns the results file IN (.v4r) into OUT. Either may be - for a standard stream.
The extension of OUT chooses its kind: .html (the default), .xlsx, .json, .csv,
.tsv or .txt.

  -X, -J, -dc, -dt    write XLSX, JSON, CSV or tab-separated text, whatever the name
  -t TAG=VALUE        set a tag for the rows' conditions
  -j, -s, -k, -p V    set the tag jobId, serverURL, sessionKey or appPrefix
  -ln, -le, -lu, -ls  links in a workbook: none, full URLs only (the default), all, all
  -P                  HTML for printing: every sheet in turn, and no links
  -u                  start CSV and text with a byte-order mark
  -q                  no warnings
  -h                  this help
`

// kinds lists each extension with its type; the first for a type is its usual one.
var kinds = []struct {
	extension string
	kind      report.Type
}{
	{".html", report.HTML}, {".htm", report.HTML}, {".xlsx", report.XLSX}, {".json", report.JSON},
	{".csv", report.MaskedCSV}, {".tsv", report.MaskedTab}, {".tab", report.MaskedTab}, {".txt", report.Text},
}

type options struct {
	in, out     string
	quiet, help bool
	report      *report.Report // of type V4R until a kind is chosen
}

// Run runs the command and returns its exit status. Every file name goes
// through resolve, which may refuse it.
func Run(args []string, stdin io.Reader, stdout, stderr io.Writer, resolve func(string) (string, error)) int {
	o, err := parse(args)
	switch {
	case err != nil:
		fmt.Fprintf(stderr, "v4 rpp: %v; v4 rpp -h lists the flags\n", err)
		return 2
	case o.help:
		fmt.Fprint(stdout, Usage)
		return 0
	}
	o.report.Warn = func(message string) { fmt.Fprintf(stderr, "v4 rpp: warning: %s\n", message) }
	c := converter{o, stdin, stdout, stderr, resolve}
	if err := c.run(); err != nil {
		fmt.Fprintf(stderr, "v4 rpp: %v\n", err)
		return 1
	}
	return 0
}

func parse(args []string) (*options, error) {
	r := report.New(report.V4R, nil)
	o := &options{report: r}
	types := map[string]report.Type{"-X": report.XLSX, "-x": report.XLSX, "-J": report.JSON, "-dc": report.MaskedCSV, "-dt": report.MaskedTab}
	links := map[string]report.LinkPolicy{"-ln": report.LinksNone, "-le": report.LinksExternal, "-lu": report.LinksUser, "-ls": report.LinksSecure}
	tags := map[string]string{"-t": "", "-j": "jobId=", "-s": "serverURL=", "-k": "sessionKey=", "-p": "appPrefix="}
	for i := 0; i < len(args); i++ {
		switch arg := args[i]; arg {
		case "-X", "-x", "-J", "-dc", "-dt":
			r.Type = types[arg]
		case "-ln", "-le", "-lu", "-ls":
			r.Links = links[arg]
		case "-o", "-t", "-j", "-s", "-k", "-p", "-i", "-ld", "-ll":
			i++
			if i == len(args) {
				return nil, fmt.Errorf("%s needs a value", arg)
			}
			if prefix, isTag := tags[arg]; isTag {
				r.Tags = append(r.Tags, prefix+args[i])
			} else if arg == "-o" {
				o.out = args[i]
			}
		case "-P":
			r.ForPrint = true
		case "-u":
			r.BOM = true
		case "-q":
			o.quiet = true
		case "-h", "--help":
			o.help = true
			return o, nil
		case "-c", "-m", "-D":
		default:
			switch {
			case len(arg) > 1 && arg[0] == '-':
				return nil, fmt.Errorf("the flag %s is unknown", arg)
			case o.in == "":
				o.in = arg
			case o.out == "":
				o.out = arg
			default:
				return nil, fmt.Errorf("got a third file, %s, want one to read and one to write", arg)
			}
		}
	}
	if o.in == "" {
		return nil, errors.New("name the results file to read")
	}
	o.complete()
	return o, nil
}

// complete fills in the names and the kind that were left out.
func (o *options) complete() {
	r := o.report
	if o.in != "-" && filepath.Ext(o.in) == "" {
		o.in += ".v4r"
	}
	for _, k := range kinds {
		if r.Type == report.V4R && strings.EqualFold(filepath.Ext(o.out), k.extension) {
			r.Type = k.kind
		}
	}
	if r.Type == report.V4R {
		r.Type = report.HTML
	}
	if o.out == "" && o.in == "-" {
		o.out = "-"
	}
	for _, k := range kinds {
		if o.out == "" && k.kind == r.Type {
			o.out = strings.TrimSuffix(o.in, filepath.Ext(o.in)) + k.extension
		}
	}
}

type converter struct {
	*options
	stdin          io.Reader
	stdout, stderr io.Writer
	resolve        func(string) (string, error)
}

func (c *converter) run() error {
	r := c.report
	defer r.Abort()
	r.ReadFile = func(name string) ([]byte, error) {
		path, err := c.resolve(name)
		if err != nil {
			return nil, err
		}
		return os.ReadFile(path)
	}
	in, release, err := c.open()
	if err != nil {
		return err
	}
	defer release()
	isPage, err := startsAsHTML(in)
	if err != nil {
		return err
	}
	if isPage {
		return c.write(func(w io.Writer) error {
			_, err := io.Copy(w, in)
			return err
		})
	}
	complete, err := r.ReadV4R(in)
	if err != nil {
		return fmt.Errorf("%s: %w", c.in, err)
	}
	m := r.Message
	failed := m != nil && m.Severity == "error"
	if !failed || r.Type == report.HTML || r.Type == report.JSON {
		err = c.write(func(w io.Writer) error {
			r.Out = w
			return r.Close()
		})
	}
	switch {
	case err != nil:
		return err
	case failed:
		return fmt.Errorf("%s holds an error in place of a report: %s", c.in, m.Text)
	case c.quiet:
	case m != nil:
		fmt.Fprintf(c.stderr, "v4 rpp: warning: %s holds a message in place of a report: %s\n", c.in, m.Text)
	case !complete:
		fmt.Fprintf(c.stderr, "v4 rpp: warning: %s has no BSEOF line, so the report may be incomplete\n", c.in)
	}
	return nil
}

// open returns the input in a form that can be read twice.
func (c *converter) open() (in io.ReadSeeker, release func(), err error) {
	stream := c.stdin
	if c.in != "-" {
		path, err := c.resolve(c.in)
		if err != nil {
			return nil, nil, err
		}
		file, err := os.Open(path)
		if err != nil {
			return nil, nil, err
		}
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return file, func() { file.Close() }, nil
		}
		defer file.Close()
		stream = file
	}
	data, err := io.ReadAll(stream)
	return bytes.NewReader(data), func() {}, err
}

func startsAsHTML(in io.ReadSeeker) (bool, error) {
	start, _ := bufio.NewReader(in).Peek(512)
	_, err := in.Seek(0, io.SeekStart)
	return strings.HasPrefix(strings.TrimSpace(charset.File(start, charset.Encoding{})), "<"), err
}

func (c *converter) write(fill func(io.Writer) error) error {
	if c.out == "-" {
		return fill(c.stdout)
	}
	path, err := c.resolve(c.out)
	if err != nil {
		return err
	}
	source, _ := c.resolve(c.in)
	a, _ := os.Stat(source)
	if b, _ := os.Stat(path); os.SameFile(a, b) {
		return fmt.Errorf("writing %s would replace the input; name another file with -o", c.out)
	}
	return atomicfile.Write(path, fill)
}
