package source

import (
	"math/rand/v2"
	"testing"
)

func TestMarksAreThoseOfAPlainScan(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 3))
	for range 2000 {
		var text [64]byte
		var want [2]uint64
		sep := byte(r.IntN(256))
		for i := range text {
			text[i] = []byte{sep, byte(r.IntN(256)), byte(r.IntN(40))}[r.IntN(3)]
			if text[i] == sep {
				want[0] |= 1 << i
			}
			if text[i] <= '"' {
				want[1] |= 1 << i
			}
		}
		for _, find := range []func(*[64]byte, byte) (uint64, uint64){findMarks, findMarksByWords} {
			if separators, lows := find(&text, sep); [2]uint64{separators, lows} != want {
				t.Fatalf("%q with %q: got %b and %b, want %b", text, sep, separators, lows, want)
			}
		}
	}
}
