package builtin

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/encoding"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// An Env is what the functions know of the program that calls them.
type Env struct {
	Guard   *sandbox.Guard
	Now     func() time.Time
	Started time.Time

	// Eval evaluates the text of an expression among the program's variables, and
	// IsExpression reports whether text is one.
	Eval         func(text string) (datum.Value, error)
	IsExpression func(text string) bool

	// Array holds the bounds of the array named in the present call.
	Array []Bounds
	// Exception describes the latest exception.
	Exception struct {
		Code  datum.Code
		Line  int64
		Label string
	}

	fileError error // why the latest file operation that failed did so
}

// FileError returns the exception for an error from the file system, or nil for nil,
// and keeps its cause for SYSTEXT$.
func (e *Env) FileError(err error) error {
	if err == nil {
		return nil
	}
	code := datum.FileFailure
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		code = datum.FileNotFound
	case errors.Is(err, fs.ErrPermission), errors.Is(err, sandbox.ErrRefused):
		code = datum.AccessDenied
	}
	e.fileError = err
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		e.fileError = errno
	}
	return datum.Raise(code, "%v", err)
}

func systemFunctions() []*Function {
	return []*Function{
		define("EVAL", "expression$", "The value of an expression, which may use the program's variables.", "EVAL('2 * (3 + 4)') → 14",
			func(e *Env, a args) (datum.Value, error) { return e.Eval(a.str(0)) }),
		define("EXTYPE", "", "The number of the latest exception, or 0.", "EXTYPE → 0",
			func(e *Env, _ args) (datum.Value, error) { return datum.Int(int64(e.Exception.Code)), nil }),
		define("EXTEXT$", "[number%]", "The text of an exception, by default the latest.", "EXTEXT$(3001) → Division by zero", exceptionText),
		define("EXLINE", "", "The last line number at or above the statement that raised the latest exception.", "EXLINE → 0",
			func(e *Env, _ args) (datum.Value, error) { return datum.Int(e.Exception.Line), nil }),
		define("EXLABEL$", "", "Where the latest exception was raised: the label or routine above it, a point, and the number of lines from there.", "LEN(EXLABEL$) → 0",
			func(e *Env, _ args) (datum.Value, error) { return datum.Str(e.Exception.Label), nil }),
		define("SYSTEXT$", "[number%]", "The system's text for an error number, by default for the latest file operation that failed.", "", systemText),
		define("FILESPEC$", "file$ [, parts$ [, default$]]", "Parts of a file's full path, or of a VMS name with a [directory], from a list of DEVICE, DIRECTORY, LOCATION, NAME, TYPE, VERSION and ALL. What the name lacks comes from the default.",
			"FILESPEC$('data:sales;2', 'name, type', '.dat') → sales.dat", fileSpec),
		define("FINDFILE$", "file$ [, n%]", "The full path of the nth file that matches, or empty text. * stands for any run of bytes, and % or ? for one.", "", findFile),
		define("TAB", "column%", "As an item of PRINT, moves to a column.", "", func(*Env, args) (datum.Value, error) {
			return datum.Value{}, illegal("it can only be an item of PRINT")
		}),
	}
}

func exceptionText(e *Env, a args) (datum.Value, error) {
	switch {
	case len(a) > 0:
		return datum.Str(datum.Code(a[0].Int64()).Text()), nil
	case e.Exception.Label == "":
		return datum.Str(""), nil
	}
	return datum.Str(e.Exception.Code.Text()), nil
}

func systemText(e *Env, a args) (datum.Value, error) {
	var s string
	switch {
	case len(a) > 0 && a.int(0) == 0:
		s = "success"
	case len(a) > 0:
		s = syscall.Errno(a.int(0)).Error()
	case e.fileError != nil:
		s = e.fileError.Error()
	}
	return datum.Str(encoding.UpperASCII(Segment(s, 1, 1)) + Segment(s, 2, len(s))), nil
}

// splitSpec returns the folder, name and type that a file name gives.
func splitSpec(spec string) (folder, name, fileType string) {
	logical, rest := structure.SplitLogical(spec)
	folder, name = filepath.Split(logical + rest)
	if name == "." || name == ".." {
		return folder + name, "", ""
	}
	fileType = filepath.Ext(name)
	return folder, strings.TrimSuffix(name, fileType), fileType
}

// absolute returns the full path of a name in the run's working folder.
func (e *Env) absolute(name string) (string, error) {
	if !filepath.IsAbs(name) {
		name = filepath.Join(e.Guard.Dir(), name)
	}
	return filepath.Abs(name)
}

// The parts of a file's name, in order.
const (
	devicePart = iota
	directoryPart
	namePart
	typePart
	versionPart
	partCount
)

var vmsSpec = regexp.MustCompile(`^((?:[\w$]+::)?[\w$]+:)?(\[[^\]/]*\]|<[^>/]*>)?([^.;/]*)(\.[^;/]*)?(;[-*\d]*)?$`)

// specParts takes a file's name apart, with what it lacks from a default. It stays
// a VMS name if either has a [directory], and is otherwise a path of the host.
func (e *Env) specParts(spec, defaults string) (parts [partCount]string, err error) {
	given, lacked := vmsSpec.FindStringSubmatch(spec), vmsSpec.FindStringSubmatch(defaults)
	if given != nil && lacked != nil && given[1+directoryPart]+lacked[1+directoryPart] != "" {
		for i := range parts {
			parts[i] = cmp.Or(given[1+i], lacked[1+i])
		}
		return parts, nil
	}
	folder, name, fileType := splitSpec(spec)
	defaultFolder, defaultName, defaultType := splitSpec(defaults)
	folder, err = e.absolute(cmp.Or(folder, defaultFolder))
	parts[directoryPart] = strings.TrimSuffix(filepath.ToSlash(folder), "/") + "/"
	parts[namePart], parts[typePart] = cmp.Or(name, defaultName), cmp.Or(fileType, defaultType)
	return parts, err
}

func fileSpec(e *Env, a args) (datum.Value, error) {
	all, err := e.specParts(a.str(0), a.strOr(2, ""))
	if err != nil {
		return datum.Value{}, e.FileError(err)
	}
	var asked [partCount]string
	for part := range strings.SplitSeq(a.strOr(1, ""), ",") {
		word := encoding.UpperASCII(trim(part))
		switch i := slices.Index([]string{"DEVICE", "DIRECTORY", "NAME", "TYPE", "VERSION"}, word); {
		case i >= 0:
			asked[i] = all[i]
		case word == "LOCATION":
			copy(asked[:], all[:namePart])
		case word == "ALL" || word == "":
			asked = all
		default:
			return datum.Value{}, illegal("got %.60q, want DEVICE, DIRECTORY, LOCATION, NAME, TYPE, VERSION or ALL", part)
		}
	}
	return datum.Str(strings.Join(asked[:], "")), nil
}

func findFile(e *Env, a args) (datum.Value, error) {
	if err := e.Guard.Allow(sandbox.OSFileListOf); err != nil {
		return datum.Value{}, datum.Raise(datum.AccessDenied, "%v", err)
	}
	found, err := e.glob(structure.HostPath(a.str(0)))
	if n := a.intOr(1, 1); err == nil && 1 <= n && n <= len(found) {
		slices.Sort(found)
		return datum.Str(filepath.ToSlash(found[n-1])), nil
	}
	return datum.Str(""), e.FileError(err)
}

// glob returns the absolute paths that match spec, in any part of which there may be wildcards.
func (e *Env) glob(spec string) ([]string, error) {
	if spec == "" {
		return nil, nil
	}
	if !strings.ContainsAny(spec, "*%?") {
		path, err := e.Guard.Path(spec)
		if err != nil {
			return nil, err
		}
		if _, err := os.Stat(path); err != nil {
			return nil, nil
		}
		path, err = filepath.Abs(path)
		return []string{path}, err
	}
	folders, err := e.glob(filepath.Dir(filepath.Clean(spec)))
	name := wildcards(filepath.Base(spec))
	var found []string
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder) // what cannot be listed has no matches
		for _, entry := range entries {
			if name.ends(entry.Name())[0] != len(entry.Name()) {
				continue
			}
			if path, err := e.Guard.Path(filepath.Join(folder, entry.Name())); err == nil {
				found = append(found, path)
			}
		}
	}
	return found, err
}

func wildcards(name string) pattern {
	p := make(pattern, len(name))
	for i, c := range []byte(name) {
		if c == '*' || c == '%' || c == '?' {
			p[i].negate()
		}
		p[i].set[c], p[i].repeated = true, c == '*'
	}
	return p
}
