package source

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/v4lang/v4lang/internal/sys/memory"
)

// wordSet numbers distinct texts. It only grows, so a [Words] taken from it stays true while one
// goroutine goes on adding.
type wordSet struct {
	owner int // a set replaces the earlier ones of the same owner
	seed  maphash.Seed
	salt  uint64
	slots []wordKey // open addressing
	text  []byte
	ends  []uint32 // word i is text[ends[i]:ends[i+1]]
	// touched keeps the compiler from dropping the loads that bring slots into the cache.
	touched uint32
}

// wordKey holds a short word itself, so that finding it takes one look at memory, and the hash of
// a longer one.
type wordKey struct {
	head uint64
	tail uint32
	info uint32 // in a slot, the code is above sizeBits; below is the size, or longWord; 0 is a free slot
}

const (
	sizeBits = 4
	sizeMask = 1<<sizeBits - 1
	longWord = 13
)

func newWordSet(owner int) *wordSet {
	s := &wordSet{owner: owner, seed: maphash.MakeSeed(), slots: make([]wordKey, 16), ends: []uint32{0}}
	s.salt = maphash.String(s.seed, "salt")
	return s
}

// renewed returns s, or a new set if s has far outgrown the processor's cache, as it does on a
// column whose values are mostly distinct.
func (s *wordSet) renewed() *wordSet {
	if len(s.ends) < 1<<18 && len(s.text) < 1<<25 {
		return s
	}
	s.slots = nil
	return newWordSet(s.owner)
}

// key is for a word that is not empty. Its pieces overlap so as to cover the word with no loop.
func (s *wordSet) key(word []byte) wordKey {
	switch n := len(word); {
	case n >= longWord:
		return wordKey{head: maphash.Bytes(s.seed, word), info: longWord}
	case n >= 8:
		return wordKey{binary.LittleEndian.Uint64(word), binary.LittleEndian.Uint32(word[n-4:]), uint32(n)}
	case n >= 4:
		return wordKey{uint64(binary.LittleEndian.Uint32(word)), binary.LittleEndian.Uint32(word[n-4:]), uint32(n)}
	default:
		return wordKey{uint64(word[0]) | uint64(word[n/2])<<8, uint32(word[n-1]), uint32(n)}
	}
}

func (s *wordSet) home(k wordKey) int {
	const odd = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(k.head^s.salt, uint64(k.tail)^odd)
	return int((high^low)*odd>>32) & (len(s.slots) - 1)
}

// touch fetches the keys' slots. The loads do not depend on each other, so they overlap.
func (s *wordSet) touch(keys []wordKey) {
	var sum uint32
	if len(s.slots) > 1<<12 {
		for _, k := range keys {
			sum += s.slots[s.home(k)].info
		}
	}
	s.touched = sum
}

func (s *wordSet) code(word []byte) int64 { return s.find(s.key(word), word) }

// find returns the code of a word, adding it if it is new.
func (s *wordSet) find(k wordKey, word []byte) int64 {
	for i := s.home(k); ; i = (i + 1) & (len(s.slots) - 1) {
		slot := &s.slots[i]
		if slot.head == k.head && slot.tail == k.tail && slot.info&sizeMask == k.info {
			code := slot.info >> sizeBits
			if k.info != longWord || bytes.Equal(s.text[s.ends[code]:s.ends[code+1]], word) {
				return int64(code)
			}
		}
		if slot.info == 0 {
			return s.add(slot, k, word)
		}
	}
}

func (s *wordSet) add(slot *wordKey, k wordKey, word []byte) int64 {
	code := len(s.ends) - 1
	k.info |= uint32(code) << sizeBits
	*slot = k
	s.text = append(s.text, word...)
	s.ends = append(s.ends, uint32(len(s.text)))
	// A small table is kept sparse, since a second probe is a branch that cannot be predicted.
	if code*2 >= len(s.slots) || code*8 >= len(s.slots) && len(s.slots) < 1<<12 {
		s.grow()
	}
	return int64(code)
}

func (s *wordSet) grow() {
	old := s.slots
	s.slots = memory.Zeros[wordKey](2 * len(old))
	for _, slot := range old {
		if slot.info == 0 {
			continue
		}
		i := s.home(slot)
		for s.slots[i].info != 0 {
			i = (i + 1) & (len(s.slots) - 1)
		}
		s.slots[i] = slot
	}
}

func (s *wordSet) len() int { return len(s.ends) - 1 }

func (s *wordSet) words() Words { return Words{s, s.text, s.ends} }

// Words holds the texts that a vector's codes stand for. Many vectors share one numbering.
type Words struct {
	set  *wordSet
	text []byte
	ends []uint32
}

// At returns the text of a code. The caller must not change it.
func (w Words) At(code int64) []byte { return w.text[w.ends[code]:w.ends[code+1]] }

// Memo keeps something for each word of a column, so that work is done once for each distinct text
// and not once for each cell. The zero Memo is ready for use.
type Memo[T any] struct{ byOwner map[int]*memoEntry[T] }

type memoEntry[T any] struct {
	set    *wordSet
	values []T
}

// For returns the values for w, by code. Those not yet set are zero.
func (m *Memo[T]) For(w Words) []T {
	if w.set == nil {
		return nil
	}
	if m.byOwner == nil {
		m.byOwner = map[int]*memoEntry[T]{}
	}
	e := m.byOwner[w.set.owner]
	if e == nil || e.set != w.set {
		e = &memoEntry[T]{set: w.set}
		m.byOwner[w.set.owner] = e
	}
	if more := len(w.ends) - 1 - len(e.values); more > 0 {
		e.values = slices.Grow(e.values, more)[:len(e.values)+more]
	}
	return e.values
}

// pendingWords holds some cells of a column until they are looked up together, which lets the
// waits for memory overlap.
type pendingWords struct {
	text []byte // the words, end to end
	ends []int
	rows []int
	keys []wordKey
}

func (p *pendingWords) reset() {
	p.text = p.text[:0]
	p.ends, p.rows = append(p.ends[:0], 0), p.rows[:0]
}

// add takes p.text with a row's word appended. An empty one is no word.
func (p *pendingWords) add(text []byte, row int) {
	if len(text) > len(p.text) {
		p.text = text
		p.ends, p.rows = append(p.ends, len(text)), append(p.rows, row)
	}
}

func (p *pendingWords) encode(set *wordSet, values []int64, tags []Tag) {
	p.keys = resize(p.keys, len(p.rows))
	keys := p.keys
	text := p.text
	ends := p.ends
	for i := range keys {
		keys[i] = set.key(text[ends[i]:ends[i+1]])
	}
	set.touch(keys)
	for i, row := range p.rows {
		values[row], tags[row] = set.find(keys[i], text[ends[i]:ends[i+1]]), TagWord
	}
}
