// Package load does the work of the Load command: [Read] gathers the files that a name or pattern
// stands for, and [Store] makes their rows the records of a dimension and their columns its fields.
// Package source finds out how each file is to be read. Any other source of rows, such as a query,
// fills a [source.Data] itself and goes straight to Store.
package load

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/layout"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// file is one of the files to load.
type file struct {
	name string // for messages
	path string
	size int64
}

// Read reads a file, every match of a pattern in name order, or for "-" standard input.
func Read(c *eval.Ctx, name string, options source.Options) (*source.Data, error) {
	return read(c, name, options, false)
}

// ReadFor is Read for data that goes to Store under the name records. It may leave large Parquet files in place.
func ReadFor(c *eval.Ctx, records, name string, options source.Options) (*source.Data, error) {
	isNew := c.Lookup(records) == nil || len(c.Areas.Tables(c.Lookup(records))) == 0
	return read(c, name, options, isNew && c.Areas.ForLoad(c.ReadSettings.Strict).Path == "")
}

func read(c *eval.Ctx, name string, options source.Options, mayStay bool) (*source.Data, error) {
	data := &source.Data{Options: options}
	if err := readCopybook(c, data); err != nil {
		return nil, err
	}
	if name == "-" {
		meter := layout.NewMeter(c, "standard input", 0)
		defer meter.Hide()
		data.Progress = meter.Show
		return data, data.AddFile("standard input", meter.Watch(c.Stdin))
	}
	if err := c.Guard.Allow(sandbox.Files | sandbox.ReadFiles); err != nil {
		return nil, err
	}
	files, err := find(c.Guard, name)
	if err != nil {
		return nil, err
	}
	var total int64
	for _, f := range files {
		total += f.size
	}
	if mayStay && total >= inPlaceSize && data.Copybook == "" {
		if done, err := addInPlace(c, data, files); done || err != nil {
			return data, err
		}
	}
	meter := layout.NewMeter(c, filepath.Base(name), total)
	defer meter.Hide()
	data.Progress = meter.Show
	for _, f := range files {
		if err := add(c, data, meter, f); err != nil {
			return nil, err
		}
	}
	return data, nil
}

func readCopybook(c *eval.Ctx, data *source.Data) error {
	if data.Copybook == "" {
		return nil
	}
	if err := c.Guard.Allow(sandbox.Files | sandbox.ReadFiles); err != nil {
		return err
	}
	return data.ReadCopybook(c.Guard)
}

func add(c *eval.Ctx, data *source.Data, meter *layout.Meter, f file) error {
	if source.IsStructure(f.name) {
		return data.AddStructure(c.Guard, f.path)
	}
	r, err := os.Open(f.path)
	if err != nil {
		return err
	}
	defer r.Close()
	return data.AddFile(f.name, meter.Watch(r))
}

// find returns the file with a name, or if there is none those that match it as a pattern.
func find(guard *sandbox.Guard, name string) ([]file, error) {
	path, err := guard.Find(name)
	if errors.Is(err, fs.ErrNotExist) && strings.ContainsAny(name, "*?[") {
		return match(guard, name)
	} else if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return nil, fmt.Errorf("%s is a folder; to load the files in it, give a pattern such as %q", name, filepath.Join(name, "*.csv"))
	}
	return []file{{name, path, info.Size()}}, nil
}

// Hidden reports whether a match of a pattern is passed over: a hidden file, as in a shell, or the lock file of an open workbook.
func Hidden(name, pattern string) bool {
	base := filepath.Base(name)
	return base[0] != filepath.Base(pattern)[0] && (base[0] == '.' || strings.HasPrefix(base, "~$"))
}

// match returns the matches in the first folder of the pattern's logical name that has any.
func match(guard *sandbox.Guard, pattern string) (files []file, err error) {
	patterns, err := guard.Expand(pattern)
	if err != nil {
		return nil, err
	}
	for _, plain := range patterns {
		if _, err := guard.Path(plain); err != nil {
			return nil, err
		}
		names, err := glob(guard.Dir(), plain)
		if err != nil {
			return nil, fmt.Errorf("%s is not a valid pattern: %w", pattern, err)
		}
		for _, name := range names {
			if Hidden(name, plain) {
				continue
			}
			path, err := guard.Path(name)
			if err != nil {
				return nil, err
			}
			if info, err := os.Stat(path); err != nil {
				return nil, err
			} else if !info.IsDir() {
				files = append(files, file{name, path, info.Size()})
			}
		}
		if len(files) > 0 {
			return files, nil
		}
	}
	return nil, fmt.Errorf("no file matches %s", pattern)
}

// glob returns the sorted matches of a pattern that starts from dir, or from the working folder if dir is "".
func glob(dir, pattern string) ([]string, error) {
	prefix := ""
	if dir != "" && !filepath.IsAbs(pattern) {
		prefix = dir + string(filepath.Separator)
	}
	escapes := []string{"[", "[[]", "*", "[*]", "?", "[?]"}
	names, err := filepath.Glob(strings.NewReplacer(escapes...).Replace(prefix) + pattern)
	for i, name := range names {
		names[i] = strings.TrimPrefix(name, prefix)
	}
	slices.Sort(names)
	return names, err
}
