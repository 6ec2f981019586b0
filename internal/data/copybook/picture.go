package copybook

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

// A category is what a picture says that an item holds.
type category int

const (
	text category = iota
	number
	editedNumber
)

// A picture is a PICTURE clause.
type picture struct {
	category category
	size     int // characters; for a number these are its digits
	scale    int // decimal places; negative for implied zeros
	signed   bool
	comma    bool // the decimal mark of an edited number is a comma
}

var (
	repetition    = regexp.MustCompile(`(.)\((\d{1,8})\)`)
	numberSymbols = regexp.MustCompile(`^S?(9+P*V?|9*V9+|V?P+9+)$`)
	// A slash or a blank between digits makes a date or a code of them.
	dividedDigits = regexp.MustCompile(`/|9B+9`)
)

func parsePicture(spelling string) (*picture, error) {
	symbols, size := expand(strings.ToUpper(spelling))
	p := &picture{size: size - strings.Count(symbols, "V") - strings.Count(symbols, "P")}
	unsigned := strings.TrimSuffix(strings.TrimSuffix(symbols, "CR"), "DB")
	switch {
	case strings.ContainsAny(symbols, "NGU"):
		return nil, fmt.Errorf("the picture %s is of wide characters, which are not read; to pass over them, write FILLER PIC X with their size in bytes", spelling)
	case size > limits.Line || p.size < 1:
	case strings.ContainsAny(symbols, "XA") && strings.Trim(symbols, "XA9B0/") == "":
		return p, nil
	case size > mostSymbols:
	case numberSymbols.MatchString(symbols):
		p.category, p.signed = number, symbols[0] == 'S'
		p.size, p.scale = strings.Count(symbols, "9"), scaleOf(symbols, 'V')
		return p, nil
	case strings.Trim(unsigned, "9ZB0/*+-$£€,.VPE") != "":
	case dividedDigits.MatchString(symbols) || strings.Contains(symbols, "E"):
		return p, nil
	default:
		p.category, p.comma = editedNumber, hasDecimalComma(unsigned)
		mark := byte('.')
		if p.comma {
			mark = ','
		}
		p.scale = scaleOf(unsigned, mark)
		return p, nil
	}
	return nil, fmt.Errorf("%s is not a picture; want one such as X(20), S9(7)V99 or ZZ,ZZ9.99-", spelling)
}

// mostSymbols is more than any number's picture has.
const mostSymbols = 255

// expand writes out X(3) as XXX, as far as it takes to tell what the picture is, and returns the full size.
func expand(spelling string) (symbols string, size int) {
	symbols = repetition.ReplaceAllStringFunc(spelling, func(repeated string) string {
		parts := repetition.FindStringSubmatch(repeated)
		count, _ := strconv.Atoi(parts[2])
		if count == 0 {
			return repeated
		}
		size += max(0, count-mostSymbols)
		return strings.Repeat(parts[1], min(count, mostSymbols))
	})
	return symbols, size + utf8.RuneCountInString(symbols)
}

// scaleOf returns the places after a picture's point, which is V or the mark. P is a digit that is not stored.
func scaleOf(symbols string, mark byte) int {
	if strings.HasSuffix(strings.TrimRight(symbols, "V+-B"), "P") {
		return -strings.Count(symbols, "P")
	}
	point := strings.IndexAny(symbols, "VP"+string(mark))
	if point < 0 {
		return 0
	}
	fraction := symbols[point:]
	places := 0
	for _, digit := range []string{"9", "P", "Z", "*", "0", "$"} {
		places += strings.Count(fraction, digit)
	}
	if signs := strings.Count(fraction, "+") + strings.Count(fraction, "-"); signs > 1 || signs == 1 && places == 0 && strings.ContainsAny(symbols[:point], "+-") {
		places += signs // a floating sign stands for digits
	}
	return places
}

// hasDecimalComma tells from a picture such as ZZZ.ZZ9,99 that its program says DECIMAL-POINT IS COMMA.
func hasDecimalComma(symbols string) bool {
	comma := strings.LastIndexByte(symbols, ',')
	if comma < 0 || strings.ContainsAny(symbols[comma:], ".V") {
		return strings.Count(symbols, ".") > 1
	}
	return strings.Contains(symbols, ".") || strings.Count(symbols, ",") == 1 && scaleOf(symbols, ',')%3 > 0
}
