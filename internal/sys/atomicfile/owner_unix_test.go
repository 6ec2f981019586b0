//go:build unix

package atomicfile

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestOwnerSurvives(t *testing.T) {
	name := filepath.Join(t.TempDir(), "a")
	must(t, WriteFile(name, []byte("old")))
	if os.Chown(name, 1234, 5678) != nil {
		t.Skip("only root can give a file away")
	}
	must(t, WriteFile(name, []byte("new")))
	info, err := os.Stat(name)
	must(t, err)
	if owner := info.Sys().(*syscall.Stat_t); owner.Uid != 1234 || owner.Gid != 5678 {
		t.Errorf("got the owner %d:%d, want 1234:5678", owner.Uid, owner.Gid)
	}
}
