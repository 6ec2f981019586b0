// Package areafile finds the file that an area's V4 name stands for, and opens, closes and changes it
// as the sandbox allows. The Area command and the Area module share it.
package areafile

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// locate applies the rules for the names of areas, and returns the name with its extension and the
// file's path. Unless the file must exist, the path is where a new one goes.
func locate(c *eval.Ctx, name, ext string, mustExist bool) (full, path string, err error) {
	full = sandbox.WithExtension(name, ext)
	sought := full
	if _, set := c.Guard.Logical("v4_AreaPath"); set && !strings.ContainsAny(name, `/\:`) {
		sought = "v4_AreaPath:" + full
	}
	if mustExist {
		path, err = c.Guard.Find(sought)
		if errors.Is(err, fs.ErrNotExist) { // the area's first save may have been cut short
			if journal, err := c.Guard.Find(sought + area.JournalSuffix); err == nil {
				return full, strings.TrimSuffix(journal, area.JournalSuffix), nil
			}
		}
	} else {
		path, err = c.Guard.Place(sought)
	}
	return full, path, err
}

// Open opens an area by its V4 name, to which ext is added if it has no extension.
// The area is nil, with no error, for the kernel area, which there is no need to read.
func Open(c *eval.Ctx, name, ext string, o area.Options) (*area.Area, error) {
	base := strings.ToLower(filepath.Base(name[strings.LastIndex(name, ":")+1:]))
	if o.Mode == area.Read && strings.TrimSuffix(base, ".v4a") == "v4kernel" {
		return nil, nil
	}
	reach := sandbox.Files
	if o.Mode != area.Read {
		reach |= sandbox.AreaUpdate
	}
	if err := c.Guard.Allow(reach); err != nil {
		return nil, err
	}
	if o.Level < 0 || o.Level > 6 {
		return nil, fmt.Errorf("got Hierarchy %d, want a level from 1 to 6", o.Level)
	}
	full, path, err := locate(c, name, ext, o.Mode != area.Create)
	if o.Mode == area.CreateIf && errors.Is(err, fs.ErrNotExist) {
		full, path, err = locate(c, name, ext, false)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open the area: %w", err)
	}
	if err := checkCompanions(c, path); err != nil && o.Mode != area.Read {
		return nil, err
	}
	return c.Areas.Open(full, path, o)
}

// checkCompanions puts the lock file and the journal that a writer keeps beside an area through the guard.
func checkCompanions(c *eval.Ctx, path string) error {
	_, err := c.Guard.Path(path + ".lock")
	if err == nil {
		_, err = c.Guard.Path(path + area.JournalSuffix)
	}
	return err
}

// Close saves and closes the open area with a V4 name.
func Close(c *eval.Ctx, name string) error {
	for _, ext := range []string{".v4a", ".v4x"} {
		for _, mustExist := range []bool{false, true} {
			if _, path, err := locate(c, name, ext, mustExist); err == nil && c.Areas.At(path) != nil {
				return c.Areas.Close(c.Areas.At(path))
			}
		}
	}
	return fmt.Errorf("the area %s is not open", name)
}

// Change renames, rebuilds or resets a closed area: change is one of those methods of area.Set.
func Change(c *eval.Ctx, from, to, ext string, change func(name, from, to string) error) error {
	name, fromPath, err := locate(c, from, ext, true)
	toPath := fromPath
	if err == nil && to != "" {
		_, toPath, err = locate(c, to, ext, false)
	}
	if err == nil {
		err = errors.Join(c.Guard.Allow(sandbox.Files|sandbox.AreaUpdate), checkCompanions(c, fromPath), checkCompanions(c, toPath))
	}
	if err != nil {
		return err
	}
	return change(name, fromPath, toPath)
}
