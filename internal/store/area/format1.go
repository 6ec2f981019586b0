package area

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/store/records"
)

// A database is an open file of format 1, which is bbolt's.
type database struct {
	db     *bolt.DB
	mu     sync.Mutex
	tx     *bolt.Tx
	blocks *bolt.Bucket
}

// isDatabase reports whether a file's start has bbolt's mark where one of the two first pages should.
func isDatabase(start []byte) bool {
	mark := []byte{0xED, 0xDA, 0x0C, 0xED}
	return bytes.HasPrefix(start[16:], mark) || bytes.HasPrefix(start[pageSize+16:], mark)
}

// openDatabase reads the manifest of a file of format 1. It takes over the file.
func (r *reader) openDatabase(file *os.File, size int64) (err error) {
	defer r.guard(&err)()
	old := new(database)
	r.old, r.format = old, 1
	openFile := func(string, int, os.FileMode) (*os.File, error) { return file, nil }
	old.db, err = bolt.Open(file.Name(), 0, &bolt.Options{ReadOnly: true, Timeout: time.Second, OpenFile: openFile})
	if isSystemError(err) {
		return err
	}
	if err != nil {
		return r.damaged("it is cut short, or its first pages are spoilt")
	}
	if old.tx, err = old.db.Begin(false); err != nil {
		return err
	}
	if old.tx.Size() > size {
		return r.cutShort(size, old.tx.Size())
	}
	sound := func(b *bolt.Bucket) bool { return b != nil && (b.Root() == 0 || isTree(file, uint64(b.Root()))) }
	if !sound(old.tx.Cursor().Bucket()) {
		return r.damaged("its pages are wrongly linked")
	}
	head := old.tx.Bucket([]byte("v4"))
	if !sound(head) {
		return r.damaged("its table of contents is missing")
	}
	if format := head.Get([]byte("format")); string(format) != "1" {
		return r.damaged(fmt.Sprintf("it is laid out as format 1, but gives its format as %.8q", format))
	}
	if old.blocks = old.tx.Bucket([]byte("blobs")); !sound(old.blocks) {
		return r.damaged("its pages are wrongly linked")
	}
	stored := head.Get([]byte("manifest"))
	if len(stored) < 4 || binary.LittleEndian.Uint32(stored) != checksum(stored[4:]) {
		return r.damaged("its table of contents fails its checksum")
	}
	r.manifest = stored[4:]
	return nil
}

func (d *database) block(number int64) []byte {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.blocks.Get(binary.BigEndian.AppendUint64(nil, uint64(number)))
}

func (d *database) close() {
	if d.tx != nil {
		_ = d.tx.Rollback() // nothing was written, so nothing can be lost
	}
	if d.db != nil {
		_ = d.db.Close()
	}
}

// loadNameTable attaches a dictionary of format 1.
func (a *Area) loadNameTable(d *point.Dim, b block) error {
	data, err := a.file.read(b)
	if err != nil {
		return err
	}
	t, err := point.OpenNameTable(data, d.Dict.Folds())
	if err == nil {
		a.names[d.Dict] = d.Dict.Attach(t)
		a.attached = append(a.attached, t)
	}
	return err
}

// loadOldBindings reads the bindings in a manifest of format 1.
func (a *Area) loadOldBindings(d *point.Decoder) {
	for range d.Count() {
		b := bindingFrom(d)
		if d.Err != nil || a.Bindings == nil {
			d.Fail(point.ErrMalformed)
			return
		}
		// A call of AggVal at the place of the command is a field that Load made.
		if f := records.Declared(b.Points, b.Value); f != nil && b.Value.Expr().Pos == b.Pos {
			b.Value = f.Reader(b.Pos)
		}
		a.noteLoaded(b)
		a.Bindings.Add(b)
	}
}

// The parts of bbolt's page layout that isTree reads.
const (
	pageHeaderSize = 16 // its number in 8 bytes, its flags in 2, its count of entries in 2, and 4 more
	branchFlag     = 1
	entrySize      = 16 // of a branch; the last 8 bytes are the child's page number
)

// isTree reports whether no page is reached twice from root. bbolt trusts its pages, and would follow
// a damaged link round a loop until the process died.
func isTree(f *os.File, root uint64) bool {
	seen := map[uint64]bool{}
	var header [pageHeaderSize]byte
	for pending := []uint64{root}; len(pending) > 0; pending = pending[1:] {
		at := int64(pending[0] * pageSize)
		if _, err := f.ReadAt(header[:], at); err != nil || seen[pending[0]] {
			return false
		}
		seen[pending[0]] = true
		if binary.NativeEndian.Uint16(header[8:])&branchFlag == 0 {
			continue
		}
		entries := make([]byte, entrySize*int(binary.NativeEndian.Uint16(header[10:])))
		if _, err := f.ReadAt(entries, at+pageHeaderSize); err != nil || len(entries) == 0 {
			return false
		}
		for ; len(entries) > 0; entries = entries[entrySize:] {
			pending = append(pending, binary.NativeEndian.Uint64(entries[8:]))
		}
	}
	return true
}
