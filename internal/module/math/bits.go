package math

import (
	"cmp"
	"math/bits"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var bitsModule = &eval.Module{
	Name: "Bits", Usage: "Bits(n step…)",
	Help: "Works from left to right on a 64-bit word that starts as n, whose lowest bit is number 1, and gives the word as an Int. " +
		"A test leaves the word 1 or 0.",
	Examples: example("= Bits(6 Or::1 Shift::2)\n= Bits(6 Nth::1 Result::odd Else::even)", "Int:28\nNId:even"),
	Min:      1, Max: 1, Params: bitsTags, Pure: true, Run: runBits,
}

// A bitStep is what one of the tags of Bits does.
type bitStep struct {
	kind    bitStepKind
	combine func(word, m int64) int64 // for combining
}

type bitStepKind uint8

const (
	combining bitStepKind = iota
	inverting
	testingBits
	listing
	choosing
	ending
)

var bitsTags = eval.Cases[bitStep](
	eval.InOrder("n", "an integer; or text, whose bytes Nth:: and ListOf? read"),
	eval.Case("And::m", combines(func(word, m int64) int64 { return word & m }), "keeps only the bits of m"),
	eval.Case("Or::m", combines(func(word, m int64) int64 { return word | m }), "sets the bits of m"),
	eval.Case("XOR::m", combines(func(word, m int64) int64 { return word ^ m }), "flips the bits of m"),
	eval.Case("AndC::m", combines(func(word, m int64) int64 { return word &^ m }), "clears the bits of m"),
	eval.Case("Not?", bitStep{kind: inverting}, "flips all the bits"),
	eval.Case("Shift::k", combines(shift), "moves the bits k places to the left, or to the right if k is negative"),
	eval.Case("Rotate::k", combines(rotate), "the same, with the bits that fall off coming in at the other end"),
	eval.Case("All::m", combines(func(word, m int64) int64 { return oneIf(word&m == m) }), "tests that all the bits of m are set"),
	eval.Case("Any::m", combines(func(word, m int64) int64 { return oneIf(word&m != 0) }), "tests that some are"),
	eval.Case("None::m", combines(func(word, m int64) int64 { return oneIf(word&m == 0) }), "tests that none is"),
	eval.Case("Nth::k", bitStep{kind: testingBits}, "tests bit k of n, or any of several; as the last step it gives a Logical"),
	eval.Case("ListOf?", bitStep{kind: listing}, "ends the call with the numbers of the bits set in n"),
	eval.Case("Result::p, Num::p, Number::p", bitStep{kind: choosing}, "ends the call with p if the word is above 0, and otherwise starts again from n"),
	eval.Case("Else::p", bitStep{kind: ending}, "ends the call with p"),
)

func combines(f func(word, m int64) int64) bitStep { return bitStep{kind: combining, combine: f} }

func rotate(word, places int64) int64 { return int64(bits.RotateLeft64(uint64(word), int(places%64))) }

func shift(word, places int64) int64 {
	if places < 0 {
		return word >> uint64(-places)
	}
	return word << places
}

// A bitString is the bytes of text, or of an integer with the lowest first.
type bitString string

func (s bitString) has(k int64) bool { return k <= s.len() && s[(k-1)/8]>>((k-1)%8)&1 != 0 }
func (s bitString) len() int64       { return 8 * int64(len(s)) }

func runBits(c *eval.Ctx, args []point.Point) (point.Point, error) {
	if err := operandsFirst(args, 1); err != nil {
		return point.Point{}, err
	}
	call := c.Calling()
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
	word, noWord := n, notNumber
	steps := 0 // since the start, or the last Result::
	for i, arg := range args[1:] {
		var err error
		steps++
		rest := args[i+2:]
		switch step, _ := bitsTags.Of(arg.Tag()); step.kind {
		case listing:
			c.DroppedAfter(call, arg, rest)
			return listBits(c, source), nil
		case ending:
			c.DroppedAfter(call, arg, rest)
			return c.Get(arg)
		case choosing:
			isDefault := len(rest) == 0 && steps == 1
			if word > 0 || isDefault {
				return c.Get(arg)
			}
			word, noWord = n, notNumber
			steps = 0
		case testingBits:
			var set bool
			set, err = anyBit(c, source, arg)
			if len(rest) == 0 {
				return c.Bool(set), err
			}
			word, noWord = oneIf(set), nil
		case inverting:
			word = ^word
		case combining:
			var m int64
			m, err = c.AsInt(arg)
			word = step.combine(word, m)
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

// anyBit reports whether any of the bits that Nth:: names is set.
func anyBit(c *eval.Ctx, source bitString, arg point.Point) (set bool, err error) {
	places, err := c.AsList(arg)
	if err != nil {
		return false, err
	}
	err = places.Each(func(p point.Point) error {
		k, err := c.AsInt(p)
		limit := max(64, source.len())
		if err != nil || k < 1 || k > limit {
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
