package workbench

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// A fileSet is the files that a run has read or looked for, each with its stamp at that time.
type fileSet struct {
	mu      sync.Mutex // while the program runs
	stamps  map[string]string
	written map[string]bool
	seen    map[string]string // the stamps at the last look
	// overtaken says that a file changed while the program ran.
	overtaken bool
}

func newFileSet() *fileSet { return &fileSet{stamps: map[string]string{}, written: map[string]bool{}} }

// stampOf changes whenever a file does, or any that a pattern matches. It is "" if there is none.
func stampOf(path string) string {
	paths := []string{path}
	if strings.ContainsAny(path, "*?[") {
		matches, _ := filepath.Glob(path) // a name that is no valid pattern matches nothing
		paths = append(paths, matches...)
	}
	var stamp strings.Builder
	for _, each := range paths {
		if info, err := os.Stat(each); err == nil && !info.IsDir() {
			fmt.Fprintln(&stamp, each, info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp.String()
}

// follow notes the files that a guard hands out.
func (f *fileSet) follow(guard *sandbox.Guard) {
	onUse := guard.OnUse
	guard.OnUse = func(path string) {
		onUse(path)
		f.mu.Lock()
		defer f.mu.Unlock()
		if _, known := f.stamps[path]; !known {
			f.stamps[path] = stampOf(path)
		}
	}
	guard.OnPlace = func(path string) {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.written[path] = true
	}
}

// finish leaves out what the program writes, and the lock of an area.
func (f *fileSet) finish() {
	maps.DeleteFunc(f.stamps, func(path, _ string) bool {
		return f.written[path] || strings.HasSuffix(path, ".lock")
	})
	f.seen = f.look()
	f.overtaken = !maps.Equal(f.seen, f.stamps)
}

// accept takes the files as they were at the last look for those that the run read.
func (f *fileSet) accept() {
	f.stamps = f.seen
	f.overtaken = false
}

func (f *fileSet) look() map[string]string {
	stamps := make(map[string]string, len(f.stamps))
	for path := range f.stamps {
		stamps[path] = stampOf(path)
	}
	return stamps
}

// haveSettled reports whether the files differ from what the run read, and have not changed since the last look.
// A file that is still being written is so left alone.
func (f *fileSet) haveSettled() bool {
	before := f.seen
	f.seen = f.look()
	return maps.Equal(f.seen, before) && !maps.Equal(f.seen, f.stamps)
}
