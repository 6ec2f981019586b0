package sandbox

import (
	"os"
	"path/filepath"
	"strings"
)

// NewMirror makes a guard for a run that is confined to root, and takes root for the top of the file
// system: the name /data/a.csv leads to root/data/a.csv. dir is the working folder as the run would
// name it. A program can so be run again, on copies of its files, without touching the files themselves.
// respell, if set, turns each name into one of this system.
func NewMirror(root, dir string, respell func(string) string) (*Guard, error) {
	g, err := New(root, true)
	if err != nil {
		return nil, err
	}
	g.mirrors, g.respell = true, respell
	g.names = map[string]string{}
	if respell != nil {
		dir = respell(dir)
	}
	g.dir = g.mirrored(filepath.Clean(dir))
	return g, os.MkdirAll(g.dir, 0o700)
}

// Name returns what the file at a path is called in the places of its source.
func (g *Guard) Name(path string) string {
	if name, known := g.names[path]; known {
		return name
	} else if g.dir == "" {
		return path
	}
	return strings.TrimPrefix(path, g.dir+string(filepath.Separator))
}

// SetName gives a file in a mirror the Name that its original has.
func (g *Guard) SetName(path, name string) { g.names[path] = name }

// mirrored returns the place of a clean, absolute path in the mirror. One that has been handed out is there already.
func (g *Guard) mirrored(path string) string {
	if _, inside := g.Original(path); inside {
		return path
	}
	return filepath.Join(g.root, path[len(filepath.VolumeName(path)):])
}

// Original returns the absolute name that a path in a mirror stands for.
func (g *Guard) Original(path string) (name string, inside bool) {
	name, inside = strings.CutPrefix(path+string(filepath.Separator), g.root+string(filepath.Separator))
	return filepath.Clean(string(filepath.Separator) + name), inside
}
