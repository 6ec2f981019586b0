package area

import (
	"io"
	"os"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// Rebuild copies a closed area without its unused space, unless it is damaged.
func (s *Set) Rebuild(name, from, to string) error {
	return s.whileClosed(name, from, to, func() error {
		r, err := openReader(name, from)
		if err != nil {
			return err
		}
		defer r.close()
		if r.format == 1 {
			return rebuildFormat1(r, from, to)
		}
		target := []*Area{{Path: canonical(to), storage: new(storage)}}
		w, err := createDraft(target[0].Path, r)
		if err != nil {
			return err
		}
		for _, b := range r.blocks[1:] {
			w.fail(s.Interrupted())
			w.keep(b)
		}
		if _, err := w.finish(w.contents(r.manifest)); err != nil {
			discardDrafts(target)
			return err
		}
		r.close()
		return publish(target)
	})
}

// rebuildFormat1 checks every block, in a set of its own, and copies the file, which has no unused space.
func rebuildFormat1(r *reader, from, to string) error {
	a := &Area{Name: r.name, set: NewSet(point.NewSpace()), storage: newStorage(true)}
	a.file = r
	a.Kind = Kind(a.decoder(r.manifest).Below(int(External) + 1))
	if err := a.load(); err != nil {
		return err
	}
	for _, chunk := range a.chunks {
		if _, err := r.read(chunk.block); err != nil {
			return err
		}
	}
	r.close()
	f, err := os.Open(from)
	if err != nil {
		return err
	}
	defer f.Close()
	return atomicfile.Write(to, func(w io.Writer) error {
		_, err := io.Copy(w, f)
		return err
	})
}
