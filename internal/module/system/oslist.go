package system

import (
	"bufio"
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

func (f *fileCall) chooseListing(point.Point) error {
	f.listing = "Contents"
	if strings.ContainsAny(f.name, "*?") {
		f.listing = "Files"
	}
	return nil
}

func asSizes(c *eval.Ctx, tag point.Point) (point.Point, error) {
	sizes, err := c.Get(tag)
	if err != nil {
		return nothing, err
	}
	return c.Num.MapValues(sizes, c.Num.Convert)
}

// asTimes gives nothing for a value that sets no bounds, such as none.
func asTimes(c *eval.Ctx, tag point.Point) (point.Point, error) {
	times, err := c.Get(tag)
	if err != nil {
		return nothing, err
	}
	switch v, isDate := times.Date(); {
	case isDate && v.IsNone() || times.IsNone() || times.IsSpecial():
		return nothing, nil
	case !times.Type().IsDate() || times.Type() == point.UTime:
		return nothing, eval.Wrong(tag, times, "dates, or dates and times")
	}
	return times, nil
}

func asFilter(_ *eval.Ctx, tag point.Point) (point.Point, error) {
	filter := tag.Tag().Value.Unquote()
	if filter.Expr() == nil {
		return nothing, eval.Wrong(tag, filter, "a quoted intersection or module call")
	}
	return filter, nil
}

// element puts a line or a file's name on the list's dimension.
func (f *fileCall) element(text string) (point.Point, error) {
	if f.dim.Type.IsText() {
		return f.dim.Text(text), nil
	}
	return f.ReadValue(f.dim, text)
}

func (f *fileCall) listLines() (point.Point, error) {
	if err := f.Guard.Allow(sandbox.ReadFiles); err != nil {
		return nothing, err
	}
	file, err := f.open()
	if err != nil {
		return nothing, err
	}
	defer file.Close()
	text, err := source.NewDecoder(file, charset.Encoding{})
	if err != nil {
		return nothing, err
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, limits.Line+len("\r\n"))
	var points []point.Point
	for number, more := 1, true; more && lines.Scan(); number++ {
		if points, more, err = f.addLine(points, lines.Text()); err == nil && number%4096 == 0 {
			err = f.Poll()
		}
		if eval.Failed(err) {
			return nothing, eval.Failf("%s, line %d: %w", f.name, number, err)
		} else if err != nil {
			return nothing, err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return nothing, eval.Failf("%s has a line that is past the limit of "+limits.LineSize, f.name)
	}
	if guess := source.EncodingWarning(f.name, text); guess != nil {
		f.Warn("%v", guess)
	}
	return f.MakeList(points...), lines.Err()
}

// addLine appends what the filter makes of a line, and reports whether to read on.
func (f *fileCall) addLine(points []point.Point, text string) (_ []point.Point, more bool, err error) {
	line, err := f.element(text)
	if err != nil || !f.filter.Valid() {
		return append(points, line), true, err
	}
	defer f.Pop(f.Push())
	f.Set(line)
	p, err := f.Body(f.filter)
	p = p.Open()
	switch {
	case err != nil || p.IsNone():
		return points, false, err
	case p.Is(point.Logical) && p.Bool():
		return append(points, line), true, nil
	case p.Is(point.Logical):
		return points, true, nil
	}
	replacements := []point.Point{p}
	if p.IsList() {
		replacements, err = p.List().Points()
	}
	for i := 0; i < len(replacements) && err == nil; i++ {
		if line = replacements[i]; line.Dim() != f.dim {
			line, err = f.element(line.Plain())
		}
		points = append(points, line)
	}
	return points, true, err
}

func (f *fileCall) listFiles() (point.Point, error) {
	if err := f.Guard.Allow(sandbox.OSFileListOf); err != nil {
		return nothing, err
	}
	names, err := f.match(f.name)
	if !f.exact {
		folder, base := splitName(f.name)
		for _, lower := range []string{folder + strings.ToLower(base), strings.ToLower(f.name)} {
			if err == nil && len(names) == 0 && lower != f.name {
				names, err = f.match(lower)
			}
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	points := make([]point.Point, len(names))
	for i := 0; i < len(names) && err == nil; i++ {
		points[i], err = f.element(names[i])
	}
	return f.MakeList(points...), err
}

// match returns the V4 names of the files that fit a pattern, in each folder of its logical name.
func (f *fileCall) match(pattern string) (names []string, err error) {
	prefix := sandbox.LogicalPrefix(pattern)
	folders, err := f.Guard.Expand(prefix)
	parts := strings.Split(filepath.ToSlash(pattern[len(prefix):]), "/")
	for i := 0; i < len(folders) && err == nil; i++ {
		w := &walk{fileCall: f, base: folders[i], found: func(name string) { names = append(names, prefix+name) }}
		err = w.descend("", parts)
	}
	return names, err
}

// A walk searches beneath one folder. The names that it passes around are relative to base.
type walk struct {
	*fileCall
	base  string
	found func(name string)
}

// descend matches the parts of a pattern, starting in folder, which is "" or ends in "/".
func (w *walk) descend(folder string, parts []string) error {
	names := []string{parts[0]}
	wild := strings.ContainsAny(parts[0], "*?")
	if wild {
		var err error
		if names, err = w.entries(folder, parts[0]); err != nil {
			return err
		}
	}
	for _, name := range names {
		var err error
		if len(parts) > 1 {
			err = w.descend(folder+name+"/", parts[1:])
		} else {
			err = w.offer(folder+name, true)
		}
		// A link that leads out of the sandbox is no match for a wildcard.
		if err != nil && (!wild || !errors.Is(err, sandbox.ErrRefused)) {
			return err
		}
	}
	return nil
}

// entries lists the names in a folder that fit a pattern in which only * and ? are special.
func (w *walk) entries(folder, pattern string) (names []string, err error) {
	dir, err := w.Guard.Path(cmp.Or(w.base+folder, "."))
	if info, statErr := os.Stat(dir); err != nil || statErr != nil || !info.IsDir() {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	pattern = strings.NewReplacer(`\`, `\\`, `[`, `\[`).Replace(pattern)
	for _, e := range entries {
		if fits, _ := path.Match(pattern, e.Name()); fits && (w.hidden || !strings.HasPrefix(e.Name(), ".")) {
			names = append(names, e.Name())
		}
	}
	return names, cmp.Or(err, w.Poll())
}

// offer lists a name if it passes the tests, or the files beneath it. Only a link that the pattern
// itself matched is followed into a folder, so that the walk cannot go round for ever.
func (w *walk) offer(name string, matched bool) error {
	file, err := w.Guard.Path(w.base + name)
	if err != nil {
		return err
	}
	info, err := os.Stat(file)
	switch {
	case err != nil:
		return nil
	case info.IsDir() && w.nest:
		if link, err := os.Lstat(file); err != nil || !matched && !link.IsDir() {
			return nil
		}
		if name != "" {
			name = strings.TrimSuffix(name, "/") + "/"
		}
		names, err := w.entries(name, "*")
		for i := 0; i < len(names) && err == nil; i++ {
			if err = w.offer(name+names[i], false); errors.Is(err, sandbox.ErrRefused) {
				err = nil
			}
		}
		return err
	case info.IsDir() || w.passes(info):
		w.found(name)
	}
	return nil
}

func (f *fileCall) passes(info fs.FileInfo) bool {
	if f.size.Valid() && !f.size.IsSpecial() && !point.Within(f.Num.Real(float64(info.Size())), f.size) {
		return false
	}
	if !f.update.Valid() {
		return true
	}
	updated, err := localTime(f.Ctx, info.ModTime())
	within, _ := point.DateWithin(updated, f.update)
	return err == nil && within
}
