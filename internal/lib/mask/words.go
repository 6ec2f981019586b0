package mask

import (
	"strconv"
	"strings"
)

var (
	smallWords = [...]string{
		"zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
		"eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
	}
	tensWords  = [...]string{2: "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"}
	scaleWords = [...]struct {
		size uint64
		word string
	}{
		{1e18, "quintillion"}, {1e15, "quadrillion"}, {1e12, "trillion"}, {1e9, "billion"},
		{1e6, "million"}, {1e3, "thousand"}, {100, "hundred"},
	}
)

// Words spells n in English, with one capital and no "and", hyphen or comma:
// "Minus one thousand twenty one".
func Words(n int64) string { return spell(magnitude(n), n < 0) }

func spell(size uint64, negative bool) string {
	var words []string
	if negative {
		words = append(words, "minus")
	}
	text := strings.Join(appendWords(words, size), " ")
	return strings.ToUpper(text[:1]) + text[1:]
}

func appendWords(words []string, n uint64) []string {
	if n < 20 {
		return append(words, smallWords[n])
	}
	for _, scale := range scaleWords {
		if n >= scale.size {
			words = append(appendWords(words, n/scale.size), scale.word)
			n %= scale.size
		}
	}
	if n >= 20 {
		words = append(words, tensWords[n/10])
		n %= 10
	}
	if n > 0 {
		words = append(words, smallWords[n])
	}
	return words
}

// Ordinal writes n as an English ordinal: 1st, 12th, 22nd, 103rd.
func Ordinal(n int64) string { return strconv.FormatInt(n, 10) + ordinalEnding(magnitude(n)) }

func ordinalEnding(n uint64) string {
	if n%100/10 == 1 || n%10 > 3 {
		return "th"
	}
	return [...]string{"th", "st", "nd", "rd"}[n%10]
}
