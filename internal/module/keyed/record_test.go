package keyed

import (
	"bytes"
	"cmp"
	"testing"

	"pgregory.net/rapid"
)

func TestKeysSortAsTheirValuesDo(t *testing.T) {
	l := &Layout{Fields: map[int64]Field{1: {Type: textField}, 2: {Type: realField}, 3: {Type: int64Field}}, Keys: map[int64][]int64{1: {1, 2, 3}}}
	parts := rapid.Custom(func(t *rapid.T) []Value {
		return []Value{
			{Text: rapid.StringOfN(rapid.RuneFrom([]rune("\x00aé😀")), 0, 2, -1).Draw(t, "text")},
			{Real: rapid.OneOf(rapid.Just(0.0), rapid.Float64()).Draw(t, "real")},
			{Units: rapid.Int64().Draw(t, "units")},
		}
	})
	for seed := range 5000 {
		a, b := parts.Example(seed), parts.Example(-1-seed)
		want := cmp.Or(cmp.Compare(a[0].Text, b[0].Text), cmp.Compare(a[1].Real, b[1].Real), cmp.Compare(a[2].Units, b[2].Units))
		if got := bytes.Compare(l.keyBytes(1, a), l.keyBytes(1, b)); got != want {
			t.Fatalf("%#v against %#v gives %d, want %d", a, b, got, want)
		}
	}
}
