package atomicfile

import "os"

// An Earlier holds on to a file that is being replaced, for a writer that must show its
// work before that is whole. The nil Earlier holds nothing.
type Earlier struct{ link, target string }

// HoldEarlier holds the file that Commit will replace, by a hidden second name.
// It returns nil if there is none, or if the file system allows a file only one name.
func (f *File) HoldEarlier() *Earlier {
	e := &Earlier{link: hiddenBeside(f.target), target: f.target}
	if f.target == "" || os.Link(e.target, e.link) != nil {
		return nil
	}
	return e
}

// Restore puts the file back in its place.
func (e *Earlier) Restore() error {
	if e == nil {
		return nil
	}
	return Rename(e.link, e.target)
}

// Release lets the file go.
func (e *Earlier) Release() {
	if e != nil {
		_ = os.Remove(e.link) // one that is left does no harm
	}
}
