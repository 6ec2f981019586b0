package sandbox

import (
	"os"
	"path/filepath"
	"strings"
)

// NewMirror makes a guard for a run that is confined to root, and takes root for the top of the file
// system: the name /data/a.csv leads to root/data/a.csv. dir is the working folder as the run would
// name it. A program can so be run again, on copies of its files, without touching the files themselves.
func NewMirror(root, dir string) (*Guard, error) {
	g, err := New(root, true)
	if err != nil {
		return nil, err
	}
	g.mirrors = true
	g.dir = g.mirrored(filepath.Clean(dir))
	return g, os.MkdirAll(g.dir, 0o700)
}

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
