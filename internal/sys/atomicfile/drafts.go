package atomicfile

import (
	"slices"
	"sync"
	"sync/atomic"
)

// drafts is replaced, never changed, so that it can be read without the lock.
var drafts struct {
	sync.Mutex
	paths atomic.Pointer[[]string]
}

// Drafts lists the absolute paths of the files that are being written, for a process that must
// exit at once to remove. It neither waits nor allocates.
func Drafts() []string {
	if paths := drafts.paths.Load(); paths != nil {
		return *paths
	}
	return nil
}

func noteDraft(path string) {
	drafts.Lock()
	defer drafts.Unlock()
	paths := append(slices.Clip(Drafts()), path)
	drafts.paths.Store(&paths)
}

func forgetDraft(path string) {
	drafts.Lock()
	defer drafts.Unlock()
	paths := slices.DeleteFunc(slices.Clone(Drafts()), func(other string) bool { return other == path })
	drafts.paths.Store(&paths)
}
