package textual

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestRulerAgreesWithCounting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "é", "€", "😀", "\xe2\x82", "\xff"}
	texts := make([]string, 6)
	for i := range texts {
		var b strings.Builder
		for range 3000 {
			b.WriteString(pieces[random.IntN(len(pieces))])
		}
		texts[i] = b.String()
	}
	var r Ruler
	for range 5000 {
		s := texts[random.IntN(len(texts))]
		s = s[:random.IntN(len(s)+1)]
		n := random.IntN(4000) - 10
		if got, want := r.Offset(s, n), Offset(s, n); got != want {
			t.Fatalf("character %d of %d bytes: got the offset %d, want %d", n, len(s), got, want)
		}
		if got, want := r.Count(s), utf8.RuneCountInString(s); got != want {
			t.Fatalf("%d bytes: got %d characters, want %d", len(s), got, want)
		}
	}
}
