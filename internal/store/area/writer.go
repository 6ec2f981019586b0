package area

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
)

// spareBytes of a file may be unused whatever its size, so that a small area is not written anew at each change.
const spareBytes = 64 << 10

// A writer puts blocks into a new file, or after the end of an area's own. The first error sticks.
// Nothing that it writes is seen by any reader until the save is published.
type writer struct {
	path    string // of the area
	file    *os.File
	old     *reader // the area as it was opened, or nil
	appends bool
	end     int64
	blocks  []block         // by number, from 1
	kept    map[int64]block // the old file's blocks that are used, by where they were
	bySum   map[uint32]block
	err     error
}

// createDraft starts a whole new file for the area at path.
func createDraft(path string, old *reader) (*writer, error) {
	f, err := openDraft(path)
	return &writer{path: path, file: f, old: old, end: firstBlock, kept: map[int64]block{}}, err
}

// openDraft makes an empty draft that has the area's permissions.
func openDraft(path string) (*os.File, error) {
	if err := os.Remove(draftPath(path)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	const flags = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	old, err := os.Stat(path)
	if err != nil {
		return os.OpenFile(draftPath(path), flags, 0o666)
	}
	f, err := os.OpenFile(draftPath(path), flags, old.Mode().Perm()|0o600)
	if err != nil {
		return nil, err
	}
	if err := f.Chmod(old.Mode().Perm()); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// writeDraft makes a small draft, and returns once it is on the disk.
func writeDraft(path string, data []byte) error {
	f, err := openDraft(path)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return cmp.Or(err, f.Sync(), f.Close())
}

// appendTo starts to add to the file that old reads. It returns nil if that has an earlier format, may not be written, or has been replaced.
func appendTo(path string, old *reader) *writer {
	if old == nil || old.format != Format {
		return nil
	}
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil
	}
	info, statErr := f.Stat()
	current, rootErr := readRoot(f)
	end := old.root.contents.end()
	if statErr != nil || rootErr != nil || !os.SameFile(info, old.info) || current.contents != old.root.contents || info.Size() < end {
		f.Close()
		return nil
	}
	// A killed run may have left blocks and a draft.
	trimTo(f, end)
	_ = os.Remove(draftPath(path))
	w := &writer{path: path, file: f, old: old, appends: true, end: end, kept: map[int64]block{}, bySum: map[uint32]block{}}
	for _, b := range old.blocks[1:] {
		w.bySum[b.sum] = b
	}
	return w
}

func (w *writer) fail(err error) { w.err = cmp.Or(w.err, err) }

// put writes data at the end, where its numbers can be read in place.
func (w *writer) put(data []byte, sum uint32) block {
	b := block{at: (w.end + 7) &^ 7, size: int64(len(data)), sum: sum}
	w.end = b.end()
	w.writeAt(data, b.at)
	return b
}

func (w *writer) writeAt(data []byte, at int64) {
	if w.err == nil {
		_, w.err = w.file.WriteAt(data, at)
	}
}

func (w *writer) list(b block) block {
	b.number = int64(len(w.blocks) + 1)
	w.blocks = append(w.blocks, b)
	return b
}

// add stores data, unless it is being appended to a file that has it.
func (w *writer) add(data []byte) block {
	if len(data) == 0 {
		return block{}
	}
	sum := checksum(data)
	if twin, ok := w.twin(sum); ok {
		if old, err := w.old.read(twin); err == nil && bytes.Equal(old, data) {
			return w.keep(twin)
		}
	}
	return w.list(w.put(data, sum))
}

// twin finds an old block with the checksum. Among several it takes the one that had the next number, so that no change shows as none.
func (w *writer) twin(sum uint32) (block, bool) {
	b, ok := w.bySum[sum]
	if next := len(w.blocks) + 1; ok && next < len(w.old.blocks) && w.old.blocks[next].sum == sum {
		return w.old.blocks[next], true
	}
	return b, ok
}

// keep uses a block of the old file again. A new file gets a copy.
func (w *writer) keep(old block) block {
	if old.number == 0 {
		return old
	}
	b, ok := w.kept[old.at]
	switch {
	case w.appends:
		b = old
	case !ok && w.err == nil:
		data, err := w.old.read(old)
		w.fail(err)
		b = w.put(data, old.sum)
	}
	w.kept[old.at] = b
	return w.list(b)
}

// contents returns the table of contents: the list of blocks, and then the manifest.
func (w *writer) contents(manifest []byte) []byte {
	data := binary.LittleEndian.AppendUint32(nil, uint32(len(w.blocks)))
	for _, b := range w.blocks {
		data = appendBlock(data, b)
	}
	return append(data, manifest...)
}

// repeats reports whether the old file has these contents, and nothing has been added to it.
func (w *writer) repeats(contents []byte) bool {
	old := w.old.root.contents
	return w.err == nil && w.end == old.end() && bytes.Equal(contents, w.old.bytes(old))
}

// wasteful reports whether an append would leave more than a third of the file unused.
func (w *writer) wasteful(contents []byte) bool {
	unused := w.old.root.contents.end() - firstBlock
	for _, b := range w.kept {
		unused -= b.size
	}
	return w.err == nil && unused > spareBytes && 3*unused > w.end+int64(len(contents))
}

// abandon ends the writer without a table of contents.
func (w *writer) abandon() error { return cmp.Or(w.err, w.file.Close()) }

// finish stores the table of contents, and returns its root once all is on the disk. A new file has the root already.
func (w *writer) finish(contents []byte) (root []byte, err error) {
	root = encodeRoot(w.put(contents, checksum(contents)))
	if !w.appends {
		w.writeAt(root, 0)
		w.writeAt(root, pageSize)
	}
	if w.err == nil {
		w.err = w.file.Sync()
	}
	return root, cmp.Or(w.err, w.file.Close())
}
