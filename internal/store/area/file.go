package area

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"runtime/debug"
)

// Format is the version of the area files that this program writes.
const Format = 2

// A DamageError says that an area file does not hold what was written to it.
// Names and bindings are read where no error can be returned, so there it is a panic, which ends the command.
type DamageError struct {
	Name   string
	Detail string
}

func (e *DamageError) Error() string {
	return "the area " + e.Name + " is damaged: " + e.Detail + "; restore it from a copy, or load its data again"
}

// catchDamage, when deferred, turns the panic of a DamageError into that error.
func catchDamage(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *DamageError:
		*err = cause
	default:
		panic(cause)
	}
}

// checksum is the IEEE CRC-32, which processors with wide carry-less multiplication compute several times faster than CRC-32C.
func checksum(data []byte) uint32 { return crc32.ChecksumIEEE(data) }

// A block names a run of bytes in the file, and proves it. The zero block is empty.
type block struct {
	number   int64
	at, size int64 // not known in format 1
	sum      uint32
}

func (b block) end() int64 { return b.at + b.size }

// A reader holds an area file open. The bytes that it returns lie in the file's memory map.
type reader struct {
	name     string
	format   int
	manifest []byte

	info    os.FileInfo
	root    root
	mapping *mapping
	blocks  []block // by number

	old *database // of format 1
}

func (r *reader) damaged(detail string) error { return &DamageError{r.name, detail} }

func (r *reader) cutShort(size, whole int64) error {
	return r.damaged(fmt.Sprintf("it is cut short at %d of %d bytes", size, whole))
}

// guard turns the panic or fault that a damaged page causes into an error. Use it as: defer r.guard(&err)().
func (r *reader) guard(err *error) func() {
	old := debug.SetPanicOnFault(true)
	return func() {
		debug.SetPanicOnFault(old)
		if recover() != nil {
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

func (r *reader) open(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() {
		if r.old == nil {
			f.Close()
		}
	}()
	start, err := readStart(f)
	if err != nil {
		return err
	}
	// The size is asked after the root is read, as another run may be adding to the file.
	if r.info, err = f.Stat(); err != nil {
		return err
	}
	root, found := newestRoot(start)
	switch {
	case found && root.format > Format:
		return fmt.Errorf("the area %s has format %d, from a newer v4; this one reads formats up to %d, so upgrade it", r.name, root.format, Format)
	case found:
		r.root, r.format = root, Format
		return r.openBlocks(f)
	case isDatabase(start):
		return r.openDatabase(f, r.info.Size())
	case hasMark(start):
		return r.damaged("it is cut short, or its first pages are spoilt")
	}
	return fmt.Errorf("%s is not an area file, or its start is damaged; the areas of the original V4 have another format "+
		"and cannot be read, so run the program that made it again with this v4", r.name)
}

// readStart returns the two first pages of a file, filled up with zeros.
func readStart(f *os.File) ([]byte, error) {
	start := make([]byte, firstBlock)
	if _, err := f.ReadAt(start, 0); err != nil && err != io.EOF {
		return nil, err
	}
	return start, nil
}

// openBlocks maps the file as far as its root says, and reads the table of contents.
func (r *reader) openBlocks(f *os.File) (err error) {
	end := r.root.contents.end()
	if r.info.Size() < end {
		return r.cutShort(r.info.Size(), end)
	}
	if r.mapping, err = mapFile(f, end); err != nil {
		return fmt.Errorf("cannot map the area %s into memory: %w", r.name, err)
	}
	defer r.guard(&err)()
	contents := r.bytes(r.root.contents)
	if checksum(contents) != r.root.contents.sum {
		return r.damaged("its table of contents fails its checksum")
	}
	count := int64(binary.LittleEndian.Uint32(contents))
	r.manifest = contents[4+count*blockEntrySize:]
	r.blocks = make([]block, count+1)
	for i := range count {
		r.blocks[i+1] = decodeBlock(contents[4+i*blockEntrySize:])
		r.blocks[i+1].number = i + 1
	}
	return nil
}

// bytes returns a block of format 2 unchecked.
func (r *reader) bytes(b block) []byte { return r.mapping.data[b.at:b.end():b.end()] }

// read returns a block, after checking it. It is safe for concurrent use.
func (r *reader) read(b block) (data []byte, err error) {
	if b.number == 0 {
		return nil, nil
	}
	defer r.guard(&err)()
	if r.old != nil {
		data = r.old.block(b.number)
	} else {
		data = r.bytes(b)
	}
	if data == nil || checksum(data) != b.sum {
		return nil, r.damaged(fmt.Sprintf("block %d fails its checksum", b.number))
	}
	return data, nil
}

func (r *reader) close() {
	if r == nil {
		return
	}
	if r.old != nil {
		r.old.close()
	}
	if r.mapping != nil {
		unmapFile(r.mapping.data)
	}
	r.old, r.mapping = nil, nil
}

// A mapping is the start of a file, in memory.
type mapping struct{ data []byte }
