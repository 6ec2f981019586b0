package source

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// trait is a set of facts about a cell. A column can be read in a way that all its cells fit.
type trait uint64

// Those that come in a run are indexed by shifting: by the mark (0 for a point, 1 for a comma) or
// by the order.
const (
	fitsPoint trait = 1 << iota // a number, if the decimal mark is a point
	fitsComma
	fitsDMY
	fitsMDY
	fitsYMD
	fitsLogical
	fitsYesNo // 1, 0, y, n and the like

	realIfPoint // has a decimal mark or exponent
	realIfComma
	brokenIfPoint // is no 64-bit integer
	brokenIfComma
	twoNumbers   // the two marks give different numbers
	commaInDoubt // ...and it is a comma that is in doubt
	showsPoint   // a text that is a number only with this mark
	showsComma
	isCode // see number.code
	isHuge // an integer that a real cannot hold
	isUnit // a number with a unit

	notLikeMDY // its DMY date is not its MDY date
	notLikeYMD // its MDY date is not its YMD date
	notLikeDMY // its YMD date is not its DMY date
	centuryIfDMY
	centuryIfMDY
	centuryIfYMD
	unusualYMD
	hasTime
	hasSplitSecond

	isEmpty
	isNA
	isValue
	isGap     // see isGapWord
	isPercent // 12.5%
	isDebit   // 12.50 DR
	isCredit

	inDollars // the first of a run; see currencies
	inPounds

	fitsNumber = fitsPoint | fitsComma
	fitsDate   = fitsDMY | fitsMDY | fitsYMD
	fitsAny    = fitsNumber | fitsDate | fitsLogical | fitsYesNo
)

var marks = [2]byte{'.', ','}

func when(condition bool, t trait) trait {
	if condition {
		return t
	}
	return 0
}

func isNAWord(text string) bool {
	return text == "-" || text == ":" || strings.EqualFold(text, "NA") || strings.EqualFold(text, "N/A") || strings.EqualFold(text, "NULL") ||
		strings.HasPrefix(text, "00") && dateOfZeros.MatchString(text)
}

var dateOfZeros = regexp.MustCompile(`^(0000[-./]00[-./]00|00[-./]00[-./](00|0000))([ T]00:00(:00(\.0+)?)?)?$`)

// isGapWord knows what programs write for a value that they lack. Unlike NA, it makes a column
// text unless the column's type is given.
func isGapWord(text string) bool {
	switch text {
	case "NaN", "nan", "NaT", "None", `\N`, ".", "..", "--", "–", "—":
		return true
	}
	return IsErrorValue(text)
}

// IsErrorValue reports whether a text is what a spreadsheet shows for a formula that has failed.
func IsErrorValue(text string) bool {
	switch text {
	case "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!", "#SPILL!", "#CALC!":
		return true
	}
	return false
}

func parseYesNo(text string) (value, ok bool) {
	if len(text) > len("false") {
		return false, false
	}
	switch strings.ToLower(text) {
	case "true", "t", "yes", "y":
		return true, true
	case "false", "f", "no", "n":
		return false, true
	}
	return false, false
}

func wordTraits(text string) trait {
	if isNAWord(text) {
		return fitsAny | isNA
	}
	if _, ok := parseYesNo(text); ok {
		return isValue | fitsYesNo | when(len(text) > len("yes"), fitsLogical)
	}
	if isGapWord(text) {
		return isValue | isGap
	}
	if !strings.ContainsFunc(text, func(r rune) bool { return '0' <= r && r <= '9' || '０' <= r && r <= '９' || r == '-' }) {
		return isValue
	}
	if s, ok := parseStamp(text); ok {
		return isValue | s.traits()
	}
	if t := numberTraits(text); t != 0 {
		return isValue | t
	}
	return isValue | when(hasUnit(text), isUnit|when(strings.HasSuffix(text, "%"), isPercent))
}

func numberTraits(text string) trait {
	var t trait
	var read [2]number
	for i, mark := range marks {
		n, ok := parseNumber(text, mark)
		if !ok {
			continue
		}
		read[i] = n
		value, whole := n.integer()
		t |= (fitsPoint | when(n.pointed, realIfPoint) | when(!whole, brokenIfPoint)) << i
		t |= when(n.code || !n.pointed && !whole, isCode) | when(!n.pointed && tooBigForReal(value), isHuge)
		t |= n.currency | n.side
	}
	switch t & fitsNumber {
	case fitsPoint:
		t |= showsPoint
	case fitsComma:
		t |= showsComma
	case fitsNumber:
		if read[0].plain != read[1].plain {
			t |= twoNumbers | when(read[1].pointed && t&(inDollars|inPounds) == 0, commaInDoubt)
		}
	}
	return t
}

func tooBigForReal(n int64) bool { return n > maxExactInt || n < -maxExactInt }

func (s *stamp) traits() trait {
	t := when(s.timed, hasTime) | when(s.fraction, hasSplitSecond) | when(s.unusual, unusualYMD)
	for o, fits := range s.fits {
		next := (o + 1) % len(s.fits)
		if fits {
			t |= (fitsDMY | when(s.century[o], centuryIfDMY) | when(s.fits[next] && s.day[next] != s.day[o], notLikeMDY)) << o
		}
	}
	return t
}

// cellTraits is for a cell that is not a word.
func cellTraits(value int64, tag Tag) trait {
	const (
		anyMark = isValue | fitsNumber
		real    = realIfPoint | realIfComma
		broken  = brokenIfPoint | brokenIfComma
	)
	switch {
	case tag == 0:
		return anyMark | when(tooBigForReal(value), isHuge) | when(uint64(value) <= 1, fitsYesNo)
	case tag <= MaxPlaces:
		t := isValue | fitsPoint | realIfPoint | when(value%powersOfTen[tag] != 0, brokenIfPoint)
		if size := max(value, -value); tag == 3 && size >= 1000 && size < 1000_000 {
			return t | fitsComma | twoNumbers // 1.234 may be 1234
		}
		return t | showsPoint
	case tag == TagEmpty:
		return fitsAny | isEmpty
	case tag == tagReal:
		_, whole := wholeReal(math.Float64frombits(uint64(value)))
		return anyMark | real | when(!whole, broken)
	case tag == tagDate:
		return isValue | fitsDate
	case tag == tagDateTime:
		return isValue | fitsDate | hasTime | when(value%1e6 != 0, hasSplitSecond)
	case tag == tagDuration:
		return isValue
	case tag == tagLogical:
		return isValue | fitsLogical | fitsYesNo
	}
	return anyMark | real | when(value%powersOfTen[tag&^tagExact] != 0, broken)
}

// looksLikeYear reports whether text could be a year that heads a column.
func looksLikeYear(text string) bool {
	year, err := strconv.Atoi(text)
	return err == nil && year >= 1900 && year <= 2100
}
