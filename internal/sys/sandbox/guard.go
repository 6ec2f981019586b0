package sandbox

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Reach is a set of things outside the run that a module or command may touch.
type Reach uint32

// A confined run refuses Process and Network, and keeps Files inside the working folder.
// The rest are the switches of the Secure module, which only a program sets.
const (
	Files Reach = 1 << iota
	Process
	Network
	ReadFiles // Secure's Files
	OSFileListOf
	OSFileInfo
	Redirection
	Data
	AreaAll
	AreaUpdate
	Test
	XDBAccess
	XDBXct
	ProjectArea
)

var reachNames = [...]string{"files", "processes", "the network", "Files", "OSFileListOf", "OSFileInfo",
	"Redirection", "Data", "AreaAll", "AreaUpdate", "Test", "XDBAccess", "XDBXct", "ProjectArea"}

// String names the lowest member of the set; a switch has the name of its tag in Secure.
func (r Reach) String() string {
	for i, name := range reachNames {
		if r&(1<<i) != 0 {
			return name
		}
	}
	return "nothing"
}

// ErrRefused is wrapped by each refusal of a confined run.
var ErrRefused = errors.New("not allowed under --sandbox")

// Guard decides what one run may touch. The zero Guard allows all, from the process's working folder.
type Guard struct {
	// Forbidden holds the switches that the program has set with Secure.
	Forbidden Reach
	// HTTPGet and HTTPPut count what HTTP has received and sent.
	HTTPGet, HTTPPut Quota
	// OnUse, if set, is told of each path before it is handed out.
	OnUse func(path string)
	// OnPlace, if set, is told of the path of each new file.
	OnPlace func(path string)

	dir      string // absolute, with links resolved; "" for the process's own
	root     string // the folder that a confined run stays in
	confined bool
	mirrors  bool // root stands for the top of the file system
	logical  map[string]string
	refused  func(error) // set for a sealed guard

	respell func(name string) string // turns the names of the run that is mirrored into this system's
	names   map[string]string        // what that run calls its files, by their paths here
}

// New makes a guard for a run whose working folder is dir, or the process's if dir is "".
// A confined run cannot be set free.
func New(dir string, confined bool) (*Guard, error) {
	g := &Guard{confined: confined}
	if dir == "" && !confined {
		return g, nil
	}
	abs, err := filepath.Abs(dir)
	if err == nil {
		g.dir, err = filepath.EvalSymlinks(abs)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use the working folder: %w", err)
	}
	g.root = g.dir
	return g, nil
}

// NewSealed makes a guard that allows nothing: no file, process, network or variable of the environment.
// It tells refused of each attempt, as a program may catch the error.
func NewSealed(refused func(error)) *Guard { return &Guard{confined: true, refused: refused} }

func (g *Guard) refuse(r Reach) error {
	if r&(Process|Network) != 0 {
		r &= Process | Network
	} else {
		r = Files
	}
	err := fmt.Errorf("using %s is not allowed in a request, which can only read the model", r)
	g.refused(err)
	return err
}

// Chdir changes the run's working folder, and not the process's. A confined run stays inside its first one.
func (g *Guard) Chdir(name string) error {
	path, err := g.Find(name)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	if err != nil {
		return err
	}
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return fmt.Errorf("%s is not a folder", name)
	}
	g.dir = path
	return nil
}

// Confined reports whether the run is under --sandbox.
func (g *Guard) Confined() bool { return g.confined }

// Dir is the working folder; "" means the process's own.
func (g *Guard) Dir() string { return g.dir }

// Allow returns an error unless the run may touch all of r.
func (g *Guard) Allow(r Reach) error {
	if g.refused != nil && r != 0 {
		return g.refuse(r)
	}
	if outside := r & (Process | Network); g.confined && outside != 0 {
		return fmt.Errorf("using %s is %w", outside, ErrRefused)
	}
	if forbidden := r & g.Forbidden; forbidden != 0 {
		return fmt.Errorf("forbidden by Secure(%s::)", forbidden)
	}
	return nil
}

// Path turns a plain file name, which need not exist, into one that package os can use.
// In a confined run it refuses a name that leads outside the working folder, by ".." or by a link.
func (g *Guard) Path(name string) (string, error) {
	path, err := g.path(name)
	if err == nil && g.OnUse != nil {
		g.OnUse(path)
	}
	return path, err
}

func (g *Guard) path(name string) (string, error) {
	if g.refused != nil {
		return "", g.refuse(Files)
	}
	if g.dir == "" {
		return name, nil
	}
	if g.respell != nil {
		name = g.respell(name)
	}
	path := name
	if !filepath.IsAbs(path) {
		path = g.dir + string(filepath.Separator) + name
	}
	if !g.confined {
		return path, nil
	}
	// Cleaning first means that the name which is checked is the name which is used.
	path = filepath.Clean(path)
	if g.mirrors && filepath.IsAbs(name) {
		path = g.mirrored(path)
	}
	target, err := resolve(path, 40)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	if rel, err := filepath.Rel(g.root, target); err != nil || rel != "." && !filepath.IsLocal(rel) {
		return "", fmt.Errorf("%s is outside the working folder, which is %w", name, ErrRefused)
	}
	return path, nil
}

// resolve follows the links in an absolute path, also where its end does not exist.
func resolve(path string, links int) (string, error) {
	resolved := filepath.VolumeName(path) + string(filepath.Separator)
	parts := strings.Split(filepath.ToSlash(path[len(filepath.VolumeName(path)):]), "/")
	for i, part := range parts {
		next := filepath.Join(resolved, part)
		target, err := os.Readlink(next)
		if err != nil {
			resolved = next
			continue
		}
		if links == 0 {
			return "", errors.New("too many symbolic links")
		}
		if !filepath.IsAbs(target) {
			target = resolved + string(filepath.Separator) + target
		}
		return resolve(strings.Join(append([]string{target}, parts[i+1:]...), string(filepath.Separator)), links-1)
	}
	return resolved, nil
}

// Open opens a plain file name for reading.
func (g *Guard) Open(name string) (*os.File, error) { return g.OpenFile(name, os.O_RDONLY, 0) }

// OpenFile is os.OpenFile through Path.
func (g *Guard) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	path, err := g.Path(name)
	if err != nil {
		return nil, err
	}
	return os.OpenFile(path, flag, perm)
}

// Switch returns the switch that a tag of Secure names, or 0.
func Switch(tag string) Reach {
	for r := ReadFiles; r <= ProjectArea; r <<= 1 {
		if r.String() == tag {
			return r
		}
	}
	return 0
}
