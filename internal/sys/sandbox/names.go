package sandbox

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/v4lang/v4lang/internal/lib/spell"
)

// SetLogical gives a logical name its value: folders or other logical names, with commas between.
func (g *Guard) SetLogical(name, value string) {
	if g.logical == nil {
		g.logical = map[string]string{}
	}
	g.logical[strings.ToLower(name)] = value
}

// Logical looks a name up among the logical names and then in the environment, in any case.
func (g *Guard) Logical(name string) (string, bool) {
	if value, ok := g.logical[strings.ToLower(name)]; ok {
		return value, true
	}
	if g.refused != nil {
		return "", false
	}
	if value, ok := os.LookupEnv(name); ok {
		return value, true
	}
	for _, entry := range os.Environ() {
		if key, value, _ := strings.Cut(entry, "="); strings.EqualFold(key, name) {
			return value, true
		}
	}
	return "", false
}

// Expand lists the plain names that a V4 file name may stand for: one for each folder of its logical name.
func (g *Guard) Expand(name string) ([]string, error) { return g.expand(name, 0) }

func (g *Guard) expand(name string, depth int) ([]string, error) {
	prefix := LogicalPrefix(name)
	if prefix == "" {
		return []string{name}, nil
	}
	logical, rest := strings.Trim(prefix, "$:"), name[len(prefix):]
	value, ok := g.Logical(logical)
	if !ok {
		return nil, fmt.Errorf("%s: the logical name %s has no value; set it with Set Logical or -s", name, logical)
	}
	if depth == 16 {
		return nil, fmt.Errorf("the logical name %s leads back to itself", logical)
	}
	var names []string
	for folder := range strings.SplitSeq(value, ",") {
		if folder = strings.TrimSpace(folder); folder != "" && !strings.ContainsAny(folder[len(folder)-1:], `:/\`) {
			folder += "/"
		}
		more, err := g.expand(folder+rest, depth+1)
		if err != nil {
			return nil, err
		}
		names = append(names, more...)
	}
	return names, nil
}

// WithExtension adds ext, such as ".v4", to a name whose last part has no dot.
func WithExtension(name, ext string) string {
	if strings.Contains(name[strings.LastIndexAny(name, `/\:`)+1:], ".") {
		return name
	}
	return name + ext
}

// Find returns the path of an existing file with a V4 name: in the first folder that has it, as
// written and then in lower case. If there is none, the error matches fs.ErrNotExist.
func (g *Guard) Find(name string) (string, error) { return g.find(name, true) }

// FindExact is Find without the search in lower case.
func (g *Guard) FindExact(name string) (string, error) { return g.find(name, false) }

func (g *Guard) find(name string, fold bool) (string, error) {
	names, err := g.Expand(name)
	if err != nil {
		return "", err
	}
	for _, plain := range names {
		folder, base := filepath.Split(plain)
		tries := []string{plain}
		if fold {
			tries = append(tries, folder+strings.ToLower(base), strings.ToLower(plain))
		}
		for _, try := range tries {
			path, err := g.Path(try)
			if err != nil && try == plain {
				return "", err
			}
			if _, statErr := os.Stat(path); err == nil && statErr == nil {
				return path, nil
			}
		}
	}
	return "", &missingError{name}
}

// Hint ends the message about a file that is missing: with the cure for curly quotes, or the nearest name in its folder.
func (g *Guard) Hint(name string) string {
	if strings.ContainsAny(name, "“”‘’") {
		return `; a name is quoted with the straight mark "`
	}
	folder, base := filepath.Split(name)
	path, err := g.Path(cmp.Or(folder, "."))
	if err != nil || g.Forbidden != 0 {
		return ""
	}
	entries, _ := os.ReadDir(path) // a folder that cannot be read has no name to offer
	var stems []string
	ext := filepath.Ext(base)
	for _, entry := range entries {
		if stem, ok := strings.CutSuffix(entry.Name(), ext); ok {
			stems = append(stems, stem)
		}
	}
	if near := spell.Nearest(strings.TrimSuffix(base, ext), stems); near != "" && near+ext != base {
		return "; did you mean " + folder + near + ext + "?"
	}
	return ""
}

// Place returns the path for a new file with a V4 name: exactly as written, in the last folder.
func (g *Guard) Place(name string) (string, error) {
	names, err := g.Expand(name)
	if err != nil {
		return "", err
	}
	path, err := g.Path(names[len(names)-1])
	if err == nil && g.OnPlace != nil {
		g.OnPlace(path)
	}
	return path, err
}

type missingError struct{ name string }

func (e *missingError) Error() string { return "there is no file " + e.name }
func (e *missingError) Unwrap() error { return os.ErrNotExist }

// FindEntry is FindExact for a file or folder that is to be removed or renamed. That changes the
// folder above it, so a confined run cannot do it to its own first folder.
func (g *Guard) FindEntry(name string) (string, error) {
	path, err := g.FindExact(name)
	if err == nil && g.confined {
		if _, err := g.path(filepath.Dir(path)); err != nil {
			return "", fmt.Errorf("changing %s is %w", name, ErrRefused)
		}
	}
	return path, err
}

// LogicalPrefix returns the logical name at the start of a V4 file name, with its colon, or "".
func LogicalPrefix(name string) string {
	logical, rest, ok := strings.Cut(strings.TrimPrefix(name, "$"), ":")
	notName := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	if !ok || len(logical) < 2 || strings.ContainsFunc(logical, notName) {
		return ""
	}
	return name[:len(name)-len(rest)]
}
