package data

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
)

// Apps says where files are looked for and put. An app is a folder. The zero Apps has only the working folder.
type Apps struct {
	Hold    string                  // the app for held files
	Path    []string                // the apps to search after the working folder
	Folders map[string]string       // of the apps that APP MAP has placed, by name in lower case
	Texts   map[string][]parse.Line // the files that are only in memory, by name in lower case

	warned []string // the folders that were passed over
}

// Folder returns the folder of an app.
func (a *Apps) Folder(app string) string {
	app = strings.ToLower(app)
	if folder, ok := a.Folders[app]; ok {
		return folder
	}
	return app
}

// mapped returns a name that may start with an app as a path.
func (a *Apps) mapped(name string) string {
	app, rest, qualified := strings.Cut(name, "/")
	if folder, ok := a.Folders[strings.ToLower(app)]; ok && qualified {
		return filepath.Join(folder, rest)
	}
	return name
}

// places returns the paths that a name may stand for, in order.
func (a *Apps) places(name string) (paths []string) {
	if strings.Contains(name, "/") || filepath.IsAbs(name) {
		return []string{a.mapped(name)}
	}
	if a.Hold != "" {
		paths = append(paths, filepath.Join(a.Folder(a.Hold), name))
	}
	paths = append(paths, name)
	for _, app := range a.Path {
		paths = append(paths, filepath.Join(a.Folder(app), name))
	}
	return paths
}

// Place returns the path for a file that is to be held, and makes the folder of its app.
func (c *Catalog) Place(name string) (string, error) {
	delete(c.Apps.Texts, strings.ToLower(path.Base(name)))
	placed := c.Apps.places(name)[0]
	if filepath.Dir(placed) == "." {
		return placed, nil
	}
	folder, err := c.run.Guard.Path(filepath.Dir(placed))
	if err != nil {
		return "", err
	}
	return placed, os.MkdirAll(folder, 0o777)
}

// Locate returns the path of the first of the names that exists, or else of the first in lower case.
// It returns "" if there is none. A path that the run may not touch counts, so that opening it says why.
func (c *Catalog) Locate(names ...string) string {
	names = append(slices.Clone(names), strings.ToLower(names[0]))
	if found := c.search(names); found != "" {
		return found
	}
	for _, name := range names {
		if !c.mayBeElsewhere(name) {
			continue
		}
		for _, rest, more := strings.Cut(name, "/"); more; _, rest, more = strings.Cut(rest, "/") {
			if found := c.search([]string{rest}); found != "" {
				c.warnMoved(name, found)
				return found
			}
		}
	}
	return ""
}

func (c *Catalog) search(names []string) string {
	for _, name := range names {
		for _, place := range c.Apps.places(name) {
			if c.exists(place) {
				return place
			}
		}
	}
	return ""
}

func (c *Catalog) exists(name string) bool {
	full, err := c.run.Guard.Path(name)
	if err != nil {
		return true
	}
	_, err = os.Stat(full)
	return !os.IsNotExist(err)
}

// mayBeElsewhere reports whether a file may be looked for without its app, as when procedures have been copied
// from a server into one folder. Data may only if the app is not there at all: another file could have its name.
func (c *Catalog) mayBeElsewhere(name string) bool {
	if filepath.IsAbs(name) || strings.HasPrefix(name, ".") {
		return false
	}
	described := slices.Contains([]string{".mas", ".acx", ".fex", ".sty", ".htm", ".html"}, strings.ToLower(path.Ext(name)))
	return described || !c.exists(path.Dir(c.Apps.mapped(name)))
}

func (c *Catalog) warnMoved(name, found string) {
	if folder := path.Dir(name); !slices.Contains(c.Apps.warned, folder) {
		c.Apps.warned = append(c.Apps.warned, folder)
		fmt.Fprintf(c.run.Console, "warning: there is no %s, so %s is read in its place\n", name, found)
	}
}
