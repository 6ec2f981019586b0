package parse

import (
	"slices"
	"strings"
)

// noValue stands in a request for a parameter that was given no value.
const noValue = "_FOC_NULL"

// withoutNulls returns a selection less each test that holds _FOC_NULL, or nil if none is left.
func withoutNulls(e *Expr) *Expr {
	switch e.Op {
	case And, Or:
		left, right := withoutNulls(e.Args[0]), withoutNulls(e.Args[1])
		if left == nil {
			return right
		}
		if right == nil {
			return left
		}
		return node(e.Op, "", left, right)
	case Not:
		if inner := withoutNulls(e.Args[0]); inner != nil {
			return node(Not, "", inner)
		}
		return nil
	}
	if holdsNull(e) {
		return nil
	}
	return e
}

func holdsNull(e *Expr) bool {
	return e != nil && (strings.Contains(Upper(e.Text), noValue) || holdsNull(e.Else) || slices.ContainsFunc(e.Args, holdsNull))
}

// allowMasks marks a selection that is one test of equality, in which a $ stands for any character.
func allowMasks(e *Expr) {
	if e.Op == Not {
		e = e.Args[0]
	}
	e.Masked = e.Op == Relation && e.Text == "EQ" && !e.listed
}

// HoldsNone reports whether a line holds the word FOC_NONE, and so is not to be stacked.
func HoldsNone(text string) bool {
	words := strings.FieldsFunc(text, func(r rune) bool { return r < 0x80 && !isWord(byte(r)) })
	return slices.Contains(words, "FOC_NONE")
}
