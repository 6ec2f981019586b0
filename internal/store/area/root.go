package area

import (
	"bytes"
	"encoding/binary"
	"errors"
	"os"
)

const (
	pageSize       = 4096
	firstBlock     = 2 * pageSize // each of the two first pages starts with a copy of the root
	rootMark       = "v4 area\n"
	blockEntrySize = 20
	rootSize       = len(rootMark) + 4 + blockEntrySize + 4
)

// A root says where a file's table of contents is, and with that where the file ends. Writing it is what makes an append count.
type root struct {
	format   int
	contents block
	at       int64 // where this copy lies
}

func appendBlock(to []byte, b block) []byte {
	to = binary.LittleEndian.AppendUint64(to, uint64(b.at))
	to = binary.LittleEndian.AppendUint64(to, uint64(b.size))
	return binary.LittleEndian.AppendUint32(to, b.sum)
}

func decodeBlock(data []byte) block {
	return block{
		at:   int64(binary.LittleEndian.Uint64(data)),
		size: int64(binary.LittleEndian.Uint64(data[8:])),
		sum:  binary.LittleEndian.Uint32(data[16:]),
	}
}

func encodeRoot(contents block) []byte {
	data := appendBlock(binary.LittleEndian.AppendUint32([]byte(rootMark), Format), contents)
	return binary.LittleEndian.AppendUint32(data, checksum(data))
}

func decodeRoot(data []byte) (r root, sound bool) {
	body := data[:rootSize-4]
	fields, marked := bytes.CutPrefix(body, []byte(rootMark))
	if !marked || checksum(body) != binary.LittleEndian.Uint32(data[len(body):]) {
		return root{}, false
	}
	return root{format: int(binary.LittleEndian.Uint32(fields)), contents: decodeBlock(fields[4:])}, true
}

func hasMark(start []byte) bool { return bytes.HasPrefix(start, []byte(rootMark)) }

// newestRoot picks among the sound copies at a file's start. They differ only while a save is under way, or after one was cut short.
// A file only grows, so the root that ends later is the newer.
func newestRoot(start []byte) (newest root, found bool) {
	for _, at := range []int64{0, pageSize} {
		if r, sound := decodeRoot(start[at:]); sound && (!found || r.contents.end() > newest.contents.end()) {
			newest, found = r, true
			newest.at = at
		}
	}
	return newest, found
}

var errOtherFile = errors.New("another file has taken its place")

func readRoot(f *os.File) (root, error) {
	start, err := readStart(f)
	if err != nil {
		return root{}, err
	}
	r, found := newestRoot(start)
	if !found {
		return root{}, errOtherFile
	}
	return r, nil
}

// adopt makes an area's draft take effect. The draft is a whole file, or just the root for blocks that have been appended.
// It can be done again after it was cut short.
func adopt(path string) error {
	draft := draftPath(path)
	if info, err := os.Stat(draft); err != nil || info.Size() != int64(rootSize) {
		return replace(draft, path)
	}
	data, err := os.ReadFile(draft)
	if err != nil {
		return err
	}
	if err := writeRoot(path, data); err != nil {
		return err
	}
	return os.Remove(draft)
}

// writeRoot replaces the two copies in turn, so that one is always sound. The one that readers now follow goes last.
// It first checks that the file holds the table of contents that the root names.
func writeRoot(path string, data []byte) error {
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	current, err := readRoot(f)
	if err != nil {
		return err
	}
	next, sound := decodeRoot(data)
	if !sound {
		return errors.New("its draft is damaged")
	}
	contents := make([]byte, next.contents.size)
	if _, err := f.ReadAt(contents, next.contents.at); err != nil || checksum(contents) != next.contents.sum {
		return errOtherFile
	}
	if _, err := f.WriteAt(data, pageSize-current.at); err != nil {
		return err
	}
	if err := f.Sync(); err != nil {
		return err
	}
	// The save now lasts. The second copy needs no sync of its own: the next append syncs the file before it writes a root.
	_, err = f.WriteAt(data, current.at)
	return err
}

// trim cuts off the blocks of an append that did not take effect. They do no harm where that fails, as on Windows beside a reader.
func trim(path string) {
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return
	}
	defer f.Close()
	if r, err := readRoot(f); err == nil {
		trimTo(f, r.contents.end())
	}
}

func trimTo(f *os.File, end int64) {
	if info, err := f.Stat(); err == nil && info.Size() > end {
		_ = f.Truncate(end) // see trim
	}
}
