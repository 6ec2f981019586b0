package area

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// JournalSuffix follows an area's file name in the name of its journal.
const JournalSuffix = ".journal"

const journalHeading = "v4 area journal 1"

// A journal says that the drafts of some areas are to take effect together. Each of the areas has a
// copy beside it, since they may lie in different folders and any of them may be opened first.
//
// The save is decided at the moment when every copy exists. No draft is adopted before that, and no copy is
// removed until all are adopted. So with every copy there the save must be finished, and with one missing
// the areas agree already: all are old, or all are new.
type journal struct {
	save  string   // tells this save from any other
	paths []string // of the areas, in the order in which their locks are taken
}

// publish makes the saves of the areas take effect: all of them, if need be in a later run.
// The caller holds the areas' locks.
func publish(areas []*Area) error {
	if len(areas) == 1 && areas[0].publishAlone() == nil {
		return nil
	}
	j := &journal{save: rand.Text()}
	for _, a := range areas {
		j.paths = append(j.paths, a.Path)
	}
	slices.Sort(j.paths)
	undo := func(a *Area, err error) error {
		j.removeCopies()
		discardDrafts(areas)
		return fmt.Errorf("cannot save the area %s, so its file is as it was: %w", filepath.Base(a.Path), err)
	}
	for _, a := range areas {
		if a.newRoot != nil {
			if err := writeDraft(a.Path, a.newRoot); err != nil {
				return undo(a, err)
			}
		}
		atomicfile.KeepOwner(draftPath(a.Path), a.Path)
	}
	for _, a := range areas {
		if err := j.writeBeside(a.Path); err != nil {
			return undo(a, err)
		}
	}
	return j.finish()
}

// publishAlone takes one step, which cannot be cut in half and so needs no journal.
func (a *Area) publishAlone() error {
	if a.newRoot != nil {
		return writeRoot(a.Path, a.newRoot)
	}
	atomicfile.KeepOwner(draftPath(a.Path), a.Path)
	return replace(draftPath(a.Path), a.Path)
}

func discardDrafts(areas []*Area) {
	for _, a := range areas {
		_ = os.Remove(draftPath(a.Path)) // the next writer replaces one that is left
		if a.appended {
			trim(a.Path)
		}
	}
}

// writeBeside writes the copy of one area. Its paths are relative, so that the folder can be moved.
func (j *journal) writeBeside(path string) error {
	lines := []string{journalHeading, j.save}
	for _, member := range j.paths {
		if relative, err := filepath.Rel(filepath.Dir(path), member); err == nil {
			member = relative
		}
		lines = append(lines, strconv.Quote(filepath.ToSlash(member)))
	}
	// The journal's own draft has a fixed name, so that the next writer can find one that a kill has left.
	name := path + JournalSuffix
	if err := writeDraft(name, []byte(strings.Join(lines, "\n")+"\n")); err != nil {
		return err
	}
	return replace(draftPath(name), name)
}

// removeJournal removes the journal beside an area, and its draft. The next writer removes what is left.
func removeJournal(path string) {
	_ = os.Remove(draftPath(path + JournalSuffix))
	if os.Remove(path+JournalSuffix) == nil {
		syncFolderOf(path)
	}
}

// readJournal returns the journal beside an area, or nil if there is none.
func readJournal(path string) (*journal, error) {
	text, err := os.ReadFile(path + JournalSuffix)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	unreadable := fmt.Errorf("%s is damaged, or from a newer v4; upgrade v4, or remove the file and save the area again", path+JournalSuffix)
	lines := strings.Split(strings.TrimSuffix(string(text), "\n"), "\n")
	if len(lines) < 3 || lines[0] != journalHeading {
		return nil, unreadable
	}
	j := &journal{save: lines[1]}
	for _, line := range lines[2:] {
		member, err := strconv.Unquote(line)
		if err != nil {
			return nil, unreadable
		}
		if !filepath.IsAbs(member) {
			member = filepath.Join(filepath.Dir(path), member)
		}
		j.paths = append(j.paths, member)
	}
	return j, nil
}

// decidedSave returns the journal of a save that includes the area and must be finished, or nil.
func decidedSave(path string) (*journal, error) {
	j, err := readJournal(path)
	if j == nil || !slices.Contains(j.paths, path) {
		return nil, err
	}
	for _, member := range j.paths {
		other, err := readJournal(member)
		if other == nil || other.save != j.save {
			return nil, err
		}
	}
	return j, nil
}

// finish adopts the drafts that are still there. If one cannot be adopted, it and the journal stay.
func (j *journal) finish() error {
	for _, path := range j.paths {
		if _, err := os.Lstat(draftPath(path)); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err := adopt(path); err != nil {
			return fmt.Errorf("cannot replace the area %s: %w; its new data is kept in %s, and the save is finished "+
				"when the area is next opened, so close any program that is reading it",
				path, cmp.Or(errors.Unwrap(err), err), filepath.Base(draftPath(path)))
		}
	}
	j.removeCopies()
	return nil
}

func (j *journal) removeCopies() {
	for _, path := range j.paths {
		removeJournal(path)
	}
}

// finishSave finishes any save of the area that was cut short, and waits for one that another run is finishing.
func (s *Set) finishSave(name, path string) error {
	const patience = 100 // tenths of a second
	for tries := 0; ; tries++ {
		j, err := decidedSave(path)
		if j == nil {
			return err
		}
		err = s.finishLocked(j, name, path)
		if !errors.Is(err, errBusy) || tries == patience {
			if err != nil {
				return fmt.Errorf("the last save of the area %s was cut short, and cannot be finished: %w", name, err)
			}
			return nil
		}
		if err := s.Interrupted(); err != nil {
			return err
		}
		time.Sleep(100 * time.Millisecond)
	}
}

func (s *Set) finishLocked(j *journal, name, path string) error {
	for _, member := range j.paths {
		l, err := s.lockFile(name, member, 0)
		if err != nil {
			return err
		}
		defer l.release()
	}
	// Another run may have finished it before the locks were ours, and the drafts may be a later writer's.
	current, err := decidedSave(path)
	if current == nil {
		return err
	}
	if current.save != j.save {
		return errBusy
	}
	return j.finish()
}

// takeLock keeps other writers from an area, whose last save is then either finished or undone.
func (s *Set) takeLock(name, path string, retry int) (*lock, error) {
	for {
		l, err := s.lockFile(name, path, retry)
		if err != nil {
			return nil, err
		}
		j, err := decidedSave(path)
		if j == nil && err == nil {
			removeJournal(path)
			return l, nil
		}
		l.release() // finishing takes the locks of all the areas, in their order
		if err := s.finishSave(name, path); err != nil {
			return nil, err
		}
	}
}

// replace renames a file, and makes the new name last.
func replace(from, to string) error {
	if err := atomicfile.Rename(from, to); err != nil {
		return err
	}
	syncFolderOf(to)
	return nil
}

func syncFolderOf(path string) {
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync() // not every system can sync a folder
		folder.Close()
	}
}
