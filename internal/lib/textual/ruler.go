package textual

import (
	"sort"
	"unicode/utf8"
	"unsafe"
)

// A Ruler finds characters by position. It keeps marks along the last few long texts that it has
// measured, so that a loop over a text does not count from its start each time.
// The zero Ruler is ready for use.
type Ruler struct {
	recent [4]marked
	next   int
}

// A marked text is known by its address, which stays its own for as long as it is held here.
// The marks are good for any longer or shorter text that starts there.
type marked struct {
	start   *byte
	offsets []int // of every markEvery'th character, from the first
}

const (
	markEvery = 64
	// Long is the length in bytes from which a text is worth marking or sharing.
	Long = 1024
)

// Offset is the function [Offset].
func (r *Ruler) Offset(s string, n int) int {
	if len(s) < Long || n < markEvery {
		return Offset(s, n)
	}
	before, at := r.mark(s, n)
	return at + Offset(s[at:], n-before)
}

// Count returns the number of characters in s.
func (r *Ruler) Count(s string) int {
	if len(s) < Long {
		return utf8.RuneCountInString(s)
	}
	before, at := r.mark(s, len(s))
	return before + utf8.RuneCountInString(s[at:])
}

// mark returns the last mark within the first n characters of s: the characters before it, and its offset.
func (r *Ruler) mark(s string, n int) (before, at int) {
	m := r.marksOf(s)
	for len(m.offsets) <= n/markEvery {
		last := m.offsets[len(m.offsets)-1]
		// Near the end a character may be cut short, which a longer text would complete.
		if last+(markEvery+1)*utf8.UTFMax > len(s) {
			break
		}
		m.offsets = append(m.offsets, last+Offset(s[last:], markEvery))
	}
	i := min(n/markEvery, len(m.offsets)-1)
	if m.offsets[i] > len(s) {
		i = sort.SearchInts(m.offsets, len(s)+1) - 1
	}
	return i * markEvery, m.offsets[i]
}

func (r *Ruler) marksOf(s string) *marked {
	start := unsafe.StringData(s)
	for i := range r.recent {
		if r.recent[i].start == start {
			return &r.recent[i]
		}
	}
	m := &r.recent[r.next]
	r.next = (r.next + 1) % len(r.recent)
	*m = marked{start, append(m.offsets[:0], 0)}
	return m
}
