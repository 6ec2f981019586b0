package area

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/bits"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/klauspost/compress/zstd"

	"github.com/v4lang/v4lang/internal/sys/memory"
)

const (
	pageNames     = 512
	pageSlots     = 1024
	pageEntrySize = 12
	worthPacking  = 4096    // bytes in a page of names
	heldStep      = 4 << 20 // bytes of names read between two looks at the memory
)

// How a page of names is stored. Area files store these numbers.
const (
	plainPage = iota
	packedPage
)

// The options are fixed, so making these cannot fail.
var (
	packer = sync.OnceValue(func() *zstd.Encoder {
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
			zstd.WithWindowSize(1<<17), zstd.WithEncoderCRC(false))
		return e
	})
	unpacker = sync.OnceValue(func() *zstd.Decoder {
		d, _ := zstd.NewReader(nil)
		return d
	})
)

// A segment is a block of names with a hash table. It is made of pages, each of which is checked when it is first read,
// so that finding or spelling one name costs the same however many there are. It is safe for concurrent use.
type segment struct {
	area   string
	count  int
	digest string
	block  block

	data    []byte
	mapping *mapping // keeps data mapped once the area is closed
	slots   int
	checked []atomic.Bool // for each page of slots
	pages   []atomic.Pointer[namePage]
	held    atomic.Int64 // about how many bytes the pages take
}

type namePage struct {
	text string
	ends []int // a name lies between one and the next
}

func pagesFor(count, perPage int) int { return (count + perPage - 1) / perPage }

func slotsFor(names int) int { return names + names/3 + 1 }

// home is the slot at which the search for a hash starts.
func home(hash uint32, slots int) int { return int(uint64(hash) * uint64(slots) >> 32) }

// pageSum depends on the segment and the page's position, so that a page in the wrong place fails too.
func pageSum(digest string, page int, data []byte) uint32 {
	return crc32.Update(binary.LittleEndian.Uint32([]byte(digest[:4]))+uint32(page), crc32.IEEETable, data)
}

// encodeSegment returns the block for some names, and its digest.
func encodeSegment(names []string, hash func(string) uint64) (data []byte, digest string) {
	var pages [][]byte
	var plain []byte
	digester := sha256.New()
	for some := range slices.Chunk(names, pageNames) {
		plain = plain[:0]
		for _, name := range some {
			plain = binary.AppendUvarint(plain, uint64(len(name)))
		}
		for _, name := range some {
			plain = append(plain, name...)
		}
		page := packPage(plain)
		digester.Write(page)
		pages = append(pages, page)
	}
	digester.Write(binary.AppendUvarint(nil, uint64(len(names))))
	digest = string(digester.Sum(nil))

	for i, slots := range slices.Collect(slices.Chunk(hashTable(names, hash), 4*pageSlots)) {
		data = append(data, slots...)
		data = binary.LittleEndian.AppendUint32(data, pageSum(digest, i, slots))
	}
	end := 0
	for i, page := range pages {
		end += len(page)
		data = binary.LittleEndian.AppendUint64(data, uint64(end))
		data = binary.LittleEndian.AppendUint32(data, pageSum(digest, i, page))
	}
	data = slices.Grow(data, end)
	for _, page := range pages {
		data = append(data, page...)
	}
	return data, digest
}

func packPage(plain []byte) []byte {
	if len(plain) < worthPacking {
		return append([]byte{plainPage}, plain...)
	}
	return packer().EncodeAll(plain, append(make([]byte, 0, len(plain)/2), packedPage))
}

// hashTable gives each name a slot of 4 bytes: its number plus 1 in the low bits, and as much of its hash as fits above that.
func hashTable(names []string, hash func(string) uint64) []byte {
	slots, shift := slotsFor(len(names)), bits.Len(uint(len(names)))
	table := make([]byte, 4*slots)
	for i, name := range names {
		h := uint32(hash(name))
		at := home(h, slots)
		for binary.LittleEndian.Uint32(table[4*at:]) != 0 {
			at++
			if at == slots {
				at = 0
			}
		}
		binary.LittleEndian.PutUint32(table[4*at:], h<<shift|uint32(i+1))
	}
	return table
}

// open takes the block's bytes without reading them, and reports whether they are enough.
func (s *segment) open(data []byte) bool {
	if s.count < 1 || s.count > len(data) || len(s.digest) != sha256.Size {
		return false
	}
	s.data, s.slots = data, slotsFor(s.count)
	s.checked = make([]atomic.Bool, pagesFor(s.slots, pageSlots))
	s.pages = make([]atomic.Pointer[namePage], pagesFor(s.count, pageNames))
	return s.textStart() <= len(data)
}

func (s *segment) entriesStart() int { return 4 * (s.slots + len(s.checked)) }

func (s *segment) textStart() int { return s.entriesStart() + pageEntrySize*len(s.pages) }

func (s *segment) damage() *DamageError {
	return &DamageError{s.area, fmt.Sprintf("the names in block %d fail their checksum", s.block.number)}
}

func (s *segment) slot(at int) uint32 {
	page := at / pageSlots
	if !s.checked[page].Load() {
		s.checkSlots(page)
	}
	return binary.LittleEndian.Uint32(s.data[4*(at+page):])
}

func (s *segment) checkSlots(page int) {
	data, size := s.data[4*page*(pageSlots+1):], 4*min(pageSlots, s.slots-page*pageSlots)
	if pageSum(s.digest, page, data[:size]) != binary.LittleEndian.Uint32(data[size:]) {
		panic(s.damage())
	}
	s.checked[page].Store(true)
}

// candidate is as in point.StoredNames. The slots between a name's home and its own hold earlier names, so none is passed over.
func (s *segment) candidate(hash uint32, after int) int {
	defer runtime.KeepAlive(s)
	shift := bits.Len(uint(s.count))
	for at := home(hash, s.slots); ; {
		slot := s.slot(at)
		if slot == 0 {
			return -1
		}
		if rest := int(slot ^ hash<<shift); rest <= s.count && rest-1 > after {
			return rest - 1
		}
		at++
		if at == s.slots {
			at = 0
		}
	}
}

func (s *segment) name(number int) string {
	held := &s.pages[number/pageNames]
	page := held.Load()
	if page == nil {
		page = s.readPage(number / pageNames)
		s.makeRoom(int64(len(page.text) + 8*len(page.ends)))
		held.Store(page)
	}
	i := number % pageNames
	return page.text[page.ends[i]:page.ends[i+1]]
}

// makeRoom forgets the pages that have been read once memory has no room for as much again, so that
// a scan can go through more names than fit. A name that is in use keeps its page alive.
func (s *segment) makeRoom(size int64) {
	held := s.held.Add(size)
	if held/heldStep == (held-size)/heldStep || memory.Reserve[byte](int(held)) == nil {
		return
	}
	s.held.Store(0)
	for i := range s.pages {
		s.pages[i].Store(nil)
	}
}

func (s *segment) readPage(number int) *namePage {
	defer runtime.KeepAlive(s)
	entry, text := s.entriesStart()+number*pageEntrySize, s.data[s.textStart():]
	start, end := uint64(0), binary.LittleEndian.Uint64(s.data[entry:])
	if number > 0 {
		start = binary.LittleEndian.Uint64(s.data[entry-pageEntrySize:])
	}
	if start >= end || end > uint64(len(text)) || pageSum(s.digest, number, text[start:end]) != binary.LittleEndian.Uint32(s.data[entry+8:]) {
		panic(s.damage())
	}
	plain, err := unpackPage(text[start:end])
	if err != nil {
		panic(s.damage())
	}
	page := &namePage{ends: make([]int, 1+min(pageNames, s.count-number*pageNames))}
	for i := range len(page.ends) - 1 {
		length, size := binary.Uvarint(plain)
		page.ends[i+1] = page.ends[i] + int(length)
		plain = plain[size:]
	}
	page.text = unsafe.String(unsafe.SliceData(plain), len(plain))
	return page
}

// unpackPage returns a page's content, in memory of its own.
func unpackPage(page []byte) ([]byte, error) {
	if page[0] == plainPage {
		return slices.Clone(page[1:]), nil
	}
	return unpacker().DecodeAll(page[1:], nil)
}
