package system

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/filelock"
)

// lockTable is the file that the processes of one user share. docs/system.md describes it.
type lockTable struct {
	Version   int            `json:"version"`
	LastID    int64          `json:"lastId"`
	Processes []*lockProcess `json:"processes"`
	Locks     []*namedLock   `json:"locks"`
}

const lockTableVersion = 1

type lockProcess struct {
	ID   int64  `json:"id"`
	PID  int    `json:"pid"`
	Name string `json:"name"`
}

type namedLock struct {
	ID      int64       `json:"id"`
	Name    string      `json:"name"`
	Write   bool        `json:"write"`
	Owners  []lockOwner `json:"owners"`
	Waiters []int64     `json:"waiters,omitempty"`
}

type lockOwner struct {
	Process int64     `json:"process"`
	Until   time.Time `json:"until,omitzero"`    // from Hold::
	Lasting bool      `json:"lasting,omitempty"` // from Life::Release
}

func (o lockOwner) expired() bool { return !o.Until.IsZero() && time.Now().After(o.Until) }

func (t *lockTable) newID() int64 {
	t.LastID++
	return t.LastID
}

func (t *lockTable) named(name string) *namedLock {
	for _, l := range t.Locks {
		if l.Name == name {
			return l
		}
	}
	return nil
}

// A locker is one run's place in the table. While it lives it holds the byte of the file
// "alive" at its own id, which is how the others know. Byte 0 guards the table.
type locker struct {
	folder  string
	alive   *os.File
	id      int64
	name    string
	taken   map[string]bool // the locks that it has ever had, which it may release again
	pending []*lockRequest  // of Wait::Dim:d
	polling bool
}

// Close ends the run's locks.
func (l *locker) Close() error {
	if l.alive == nil {
		return nil
	}
	return l.alive.Close()
}

func (l *locker) open(c *eval.Ctx) (err error) {
	l.taken = map[string]bool{}
	if _, set := c.Guard.Logical("v4_locks"); set {
		if l.folder, err = c.Guard.Place("v4_locks:."); err == nil {
			l.folder, err = filepath.Abs(l.folder)
		}
	} else {
		l.folder, err = userLockFolder()
	}
	if err == nil {
		l.alive, err = os.OpenFile(filepath.Join(l.folder, "alive"), os.O_RDWR|os.O_CREATE, 0o600)
	}
	return err
}

// update lets change see and alter the table, with the dead removed and this run in it.
func (l *locker) update(c *eval.Ctx, change func(t *lockTable) error) error {
	if l.alive == nil {
		if err := l.open(c); err != nil {
			return err
		}
	}
	for {
		ok, err := filelock.TryByte(l.alive, 0, filelock.Exclusive)
		err = cmp.Or(err, c.Interrupted())
		if ok {
			break
		} else if err != nil {
			return err
		}
		time.Sleep(time.Millisecond)
	}
	return cmp.Or(l.rewrite(change), filelock.ReleaseByte(l.alive, 0))
}

func (l *locker) rewrite(change func(t *lockTable) error) error {
	path := filepath.Join(l.folder, "table.json")
	t := &lockTable{Version: lockTableVersion}
	before, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(before, t)
	}
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("cannot read the table of locks, %s; remove it when no V4 program is running: %w", path, err)
	case t.Version != lockTableVersion:
		return fmt.Errorf("the table of locks, %s, is of version %d; this v4 knows version %d", path, t.Version, lockTableVersion)
	}
	if err := cmp.Or(l.join(t), l.sweep(t)); err != nil {
		return err
	}
	refusal := change(t)
	t.Locks = slices.DeleteFunc(t.Locks, func(n *namedLock) bool { return len(n.Owners)+len(n.Waiters) == 0 })
	after, err := json.Marshal(t)
	if err == nil && !slices.Equal(before, after) {
		err = atomicfile.WriteFile(path, after)
	}
	return cmp.Or(refusal, err)
}

func (l *locker) join(t *lockTable) error {
	for l.id == 0 {
		id := t.newID()
		if ok, err := filelock.TryByte(l.alive, id, filelock.Exclusive); err != nil {
			return err
		} else if ok {
			l.id = id
		}
	}
	if !slices.ContainsFunc(t.Processes, func(p *lockProcess) bool { return p.ID == l.id }) {
		name := cmp.Or(l.name, fmt.Sprintf("process-%d", os.Getpid()))
		t.Processes, t.LastID = append(t.Processes, &lockProcess{l.id, os.Getpid(), name}), max(t.LastID, l.id)
	}
	return nil
}

// sweep removes the processes that have ended, with their locks.
func (l *locker) sweep(t *lockTable) error {
	living := map[int64]bool{l.id: true}
	for _, p := range t.Processes {
		if p.ID == l.id {
			continue
		}
		held, err := filelock.ByteHeld(l.alive, p.ID)
		if err != nil {
			return err
		}
		living[p.ID] = held
	}
	t.Processes = slices.DeleteFunc(t.Processes, func(p *lockProcess) bool { return !living[p.ID] })
	for _, n := range t.Locks {
		n.Owners = slices.DeleteFunc(n.Owners, func(o lockOwner) bool { return !living[o.Process] && (!o.Lasting || o.expired()) })
		n.Waiters = slices.DeleteFunc(n.Waiters, func(id int64) bool { return !living[id] })
	}
	t.Locks = slices.DeleteFunc(t.Locks, func(n *namedLock) bool { return len(n.Owners)+len(n.Waiters) == 0 })
	return nil
}
