package area

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"sync"
	"time"

	bolt "go.etcd.io/bbolt"
)

// Format is the version of the area files that this program writes.
const Format = 2

var (
	headBucket  = []byte("v4")
	blobBucket  = []byte("blobs")
	formatKey   = []byte("format")
	manifestKey = []byte("manifest")
)

// A DamageError says that an area file does not hold what was written to it.
type DamageError struct {
	Name   string
	Detail string
}

func (e *DamageError) Error() string {
	return "the area " + e.Name + " is damaged: " + e.Detail + "; restore it from a copy, or load its data again"
}

// checksum is the IEEE CRC-32, which processors with wide carry-less multiplication compute several times faster than CRC-32C.
func checksum(data []byte) uint32 { return crc32.ChecksumIEEE(data) }

// A blob names a run of bytes in the file, and proves it.
type blob struct {
	id  int64
	sum uint32
}

func (b blob) key() []byte { return binary.BigEndian.AppendUint64(nil, uint64(b.id)) }

// A reader holds an area file open. The bytes that it returns lie in the file's memory map.
type reader struct {
	name     string
	db       *bolt.DB
	mu       sync.Mutex
	tx       *bolt.Tx
	blobs    *bolt.Bucket
	manifest []byte
	format   int
}

func (r *reader) damaged(detail string) error { return &DamageError{r.name, detail} }

// guard turns the panic or fault that a damaged page causes into an error. Use it as: defer r.guard(&err)().
func (r *reader) guard(err *error) func() {
	old := debug.SetPanicOnFault(true)
	return func() {
		if debug.SetPanicOnFault(old); recover() != nil {
			*err = r.damaged("its pages cannot be read")
		}
	}
}

func openReader(name, path string) (*reader, error) {
	r := &reader{name: name}
	if err := r.open(path); err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

func (r *reader) open(path string) (err error) {
	defer r.guard(&err)()
	var size int64
	var file *os.File
	openFile := func(path string, _ int, _ os.FileMode) (f *os.File, err error) {
		if f, err = os.Open(path); err == nil {
			if size, err = r.identify(f); err != nil {
				f.Close()
			}
			file = f
		}
		return f, err
	}
	if r.db, err = bolt.Open(path, 0, &bolt.Options{ReadOnly: true, Timeout: time.Second, OpenFile: openFile}); err != nil {
		if size > 0 && !isSystemError(err) {
			return r.damaged("it is cut short, or its first pages are spoilt")
		}
		return err
	}
	if r.tx, err = r.db.Begin(false); err != nil {
		return err
	}
	if r.tx.Size() > size {
		return r.damaged(fmt.Sprintf("it is cut short at %d of %d bytes", size, r.tx.Size()))
	}
	sound := func(b *bolt.Bucket) bool { return b != nil && (b.Root() == 0 || isTree(file, uint64(b.Root()))) }
	if !sound(r.tx.Cursor().Bucket()) {
		return r.damaged("its pages are wrongly linked")
	}
	head := r.tx.Bucket(headBucket)
	if !sound(head) {
		return r.damaged("its table of contents is missing")
	}
	r.format, _ = strconv.Atoi(string(head.Get(formatKey)))
	switch format := r.format; {
	case format < 1:
		return r.damaged("its format version is missing")
	case format > Format:
		return fmt.Errorf("the area %s has format %d, from a newer v4; this one reads formats up to %d, so upgrade it", r.name, format, Format)
	}
	if r.blobs = r.tx.Bucket(blobBucket); !sound(r.blobs) {
		return r.damaged("its pages are wrongly linked")
	}
	stored := head.Get(manifestKey)
	if len(stored) < 4 || binary.LittleEndian.Uint32(stored) != checksum(stored[4:]) {
		return r.damaged("its table of contents fails its checksum")
	}
	r.manifest = stored[4:]
	return nil
}

// identify returns the file's size, if it has bbolt's mark where one of the two first pages should.
func (r *reader) identify(f *os.File) (int64, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	start := make([]byte, pageSize+32)
	if _, err := f.ReadAt(start, 0); err != nil && err != io.EOF {
		return 0, err
	}
	mark := []byte{0xED, 0xDA, 0x0C, 0xED}
	if !bytes.HasPrefix(start[16:], mark) && !bytes.HasPrefix(start[pageSize+16:], mark) {
		return 0, fmt.Errorf("%s is not an area file, or its start is damaged; the areas of the original V4 have another format "+
			"and cannot be read, so run the program that made it again with this v4", r.name)
	}
	return info.Size(), nil
}

// read returns a blob, after checking it. It is safe for concurrent use.
func (r *reader) read(b blob) (data []byte, err error) {
	defer r.guard(&err)()
	data = func() []byte {
		r.mu.Lock()
		defer r.mu.Unlock()
		return r.blobs.Get(b.key())
	}()
	if data == nil || checksum(data) != b.sum {
		return nil, r.damaged(fmt.Sprintf("block %d fails its checksum", b.id))
	}
	return data, nil
}

func (r *reader) close() {
	if r == nil || r.db == nil {
		return
	}
	if r.tx != nil {
		_ = r.tx.Rollback() // nothing was written, so nothing can be lost
	}
	_ = r.db.Close()
	r.db, r.tx, r.blobs = nil, nil, nil
}

const (
	pageSize   = 4096
	batchBytes = 8 << 20
)

// A writer fills a new area file. The first error sticks.
type writer struct {
	db      *bolt.DB
	tx      *bolt.Tx
	pending int
	lastID  int64
	err     error
}

func newWriter(path string, perm os.FileMode) (*writer, error) {
	if err := os.Remove(path); err != nil && !os.IsNotExist(err) {
		return nil, err
	}
	db, err := bolt.Open(path, perm, &bolt.Options{NoSync: true, NoGrowSync: true, NoFreelistSync: true, PageSize: pageSize, Timeout: time.Second})
	return &writer{db: db}, err
}

func (w *writer) put(bucket, key, value []byte) {
	if w.err == nil && w.tx == nil {
		w.tx, w.err = w.db.Begin(true)
	}
	var b *bolt.Bucket
	if w.err == nil {
		b, w.err = w.tx.CreateBucketIfNotExists(bucket)
	}
	if w.err == nil {
		b.FillPercent = 1
		w.err = b.Put(key, value)
	}
	if w.pending += len(value); w.pending > batchBytes {
		w.commit()
		runtime.GC() // or the batches' copies would pile up to the size of all the records
	}
}

func (w *writer) commit() {
	if w.err == nil && w.tx != nil {
		w.err, w.tx, w.pending = w.tx.Commit(), nil, 0
	}
}

// add stores data, which must not change afterwards.
func (w *writer) add(data []byte) blob {
	w.lastID++
	b := blob{w.lastID, checksum(data)}
	w.put(blobBucket, b.key(), data)
	return b
}

// finish stores the manifest, and returns once the whole file is on the disk.
func (w *writer) finish(manifest []byte) error {
	w.put(blobBucket, blob{}.key(), []byte{0}) // so that the bucket exists
	w.put(headBucket, formatKey, []byte(strconv.Itoa(Format)))
	w.put(headBucket, manifestKey, append(binary.LittleEndian.AppendUint32(nil, checksum(manifest)), manifest...))
	if w.commit(); w.err == nil {
		w.err = w.db.Sync()
	}
	if w.tx != nil {
		_ = w.tx.Rollback() // w.err tells what went wrong
	}
	if err := w.db.Close(); w.err == nil {
		w.err = err
	}
	return w.err
}
