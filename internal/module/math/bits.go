package math

import (
	"cmp"
	"math/bits"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var bitsModule = &eval.Module{
	Name: "Bits", Usage: "Bits(n step…)",
	Help: "Works on a 64-bit word that starts as n, whose lowest bit is number 1. And::, Or::, XOR::, AndC:: (clear), Not?, Shift:: and Rotate:: " +
		"(leftward; negative is rightward) change the word. All::, Any:: and None:: test it against a mask, and Nth:: tests bits of n; " +
		"each leaves 1 or 0, and a last Nth:: gives a Logical. Result::p or Num::p ends the call with p if the word is above 0, and otherwise starts again from n; " +
		"Else::p always ends it. ListOf? lists the bits set in n. Nth:: and ListOf? also read the bytes of text.",
	Examples: example("= Bits(6 Or::1 Shift::2)\n= Bits(6 Nth::1 Result::odd Else::even)", "Int:28\nNId:even"),
	Min:      1, Max: 1, Pure: true, Run: runBits,
	Tags: "And:: Or:: XOR:: AndC:: Not? Shift:: Rotate:: All:: Any:: None:: Nth:: ListOf? Result:: Num:: Number:: Else::",
}

// A bitString is the bytes of text, or of an integer with the lowest first.
type bitString string

func (s bitString) has(k int64) bool { return k <= s.len() && s[(k-1)/8]>>((k-1)%8)&1 != 0 }
func (s bitString) len() int64       { return 8 * int64(len(s)) }

func runBits(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if err := operandsFirst(args, 1); err != nil {
		return point.Point{}, err
	}
	first := args[0].Content()
	n, notNumber := c.AsInt(first) // text need be no number until the word is used
	source := bitString(first.Text())
	if first.Rep() != point.RepText {
		if notNumber != nil {
			return first, notNumber
		}
		var b [8]byte
		for i := range b {
			b[i] = byte(n >> (8 * i))
		}
		source = bitString(b[:])
	}
	word, noWord, steps := n, notNumber, 0
	for i, arg := range args[1:] {
		var err error
		steps++
		switch name, last := arg.Tag().Name, i == len(args)-2; name {
		case "ListOf":
			return listBits(c, source), nil
		case "Else":
			return c.Get(arg)
		case "Result", "Num", "Number":
			if word > 0 || last && steps == 1 {
				return c.Get(arg)
			}
			word, noWord, steps = n, notNumber, 0
		case "Nth":
			var set bool
			if set, err = anyBit(c, source, arg); last {
				return c.Bool(set), err
			}
			word, noWord = oneIf(set), nil
		case "Not":
			word = ^word
		default:
			var m int64
			m, err = c.AsInt(arg)
			word = bitStep(name, word, m)
		}
		if err != nil || steps > 0 && noWord != nil {
			return arg, cmp.Or(err, noWord)
		}
	}
	return c.Int.Int(word), noWord
}

func oneIf(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func bitStep(name string, word, m int64) int64 {
	switch name {
	case "And":
		return word & m
	case "Or":
		return word | m
	case "XOR":
		return word ^ m
	case "AndC":
		return word &^ m
	case "All":
		return oneIf(word&m == m)
	case "Any":
		return oneIf(word&m != 0)
	case "None":
		return oneIf(word&m == 0)
	case "Rotate":
		return int64(bits.RotateLeft64(uint64(word), int(m%64)))
	}
	if m < 0 {
		return word >> uint64(-m)
	}
	return word << m
}

// anyBit reports whether any of the bits that Nth:: names is set.
func anyBit(c *eval.Ctx, source bitString, arg point.Point) (set bool, err error) {
	places, err := c.AsList(arg)
	if err != nil {
		return false, err
	}
	err = places.Each(func(p point.Point) error {
		k, err := c.AsInt(p)
		if limit := max(64, source.len()); err != nil || k < 1 || k > limit {
			return eval.Failf("Nth:: got %s, want a bit from 1 to %d", p, limit)
		}
		set = set || source.has(k)
		return nil
	})
	return set, err
}

func listBits(c *eval.Ctx, source bitString) point.Point {
	var places []point.Point
	for k := range source.len() {
		if source.has(k + 1) {
			places = append(places, c.Int.Int(k+1))
		}
	}
	return c.MakeList(places...)
}
