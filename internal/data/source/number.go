package source

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// number is a text that has been read as a number.
type number struct {
	plain    string // as a program would write it: "-1234.50"
	pointed  bool   // it has a decimal mark or an exponent
	code     bool   // it is more likely an identifier: 00501, +14155550100, 2310009E13
	currency trait
	side     trait // isDebit or isCredit, if it ends in DR or CR
}

// parseNumber reads a number as people write them, with mark before its fraction.
func parseNumber(text string, mark byte) (n number, ok bool) {
	if strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		text = strings.Map(plainRune, text)
	}
	dashed := strings.Contains(text, "-")
	if strings.HasPrefix(text, "'-") || strings.HasPrefix(text, "'+") { // so that a spreadsheet sees no formula
		text = text[1:]
	}
	text, n.side = cutSide(text)
	text, sign, currency := stripSigns(text)
	if n.side != 0 && (sign != 0 || dashed) {
		return n, false
	} else if n.side == isDebit {
		sign = '-'
	}
	if text == "" && dashed && currency != 0 {
		return number{plain: "0", currency: currency}, true // a spreadsheet's accounting format shows zero as $ -
	}
	whole, rest, ok := wholePart(text, mark)
	if !ok {
		return n, false
	}
	var fraction, exponent string
	if rest != "" && rest[0] == mark {
		fraction, rest = leadingDigits(rest[1:])
		n.pointed = true
	}
	if rest != "" && rest[0]|0x20 == 'e' {
		digits := strings.TrimLeft(rest[1:], "+-")
		if _, after := leadingDigits(digits); after != "" || digits == "" || len(rest)-len(digits) > 2 {
			return n, false
		}
		exponent = rest
		rest = ""
		n.pointed = true
	}
	if rest != "" || whole == "" && fraction == "" {
		return n, false
	}
	n.currency = currency
	n.code = len(whole) > 1 && whole[0] == '0' || sign == '+' && !n.pointed && len(whole) >= 8 && !strings.ContainsAny(text, ".,") ||
		len(whole) >= 3 && len(exponent) > 1 && exponent[0] == 'E' && isDigit(exponent[1]) && fraction == ""
	n.plain = whole
	if whole == "" {
		n.plain = "0"
	}
	if fraction != "" {
		n.plain += "." + fraction
	}
	n.plain += exponent
	if sign == '-' {
		n.plain = "-" + n.plain
	}
	return n, !n.pointed && len(whole) < 300 || !math.IsInf(n.real(), 0)
}

func (n number) real() float64 {
	x, _ := strconv.ParseFloat(n.plain, 64)
	return x
}

// integer returns the number if it is whole and fits 64 bits.
func (n number) integer() (int64, bool) {
	if strings.ContainsAny(n.plain, "eE") {
		return wholeReal(n.real())
	}
	whole, fraction, _ := strings.Cut(n.plain, ".")
	if strings.Trim(fraction, "0") != "" {
		return 0, false
	}
	value, err := strconv.ParseInt(whole, 10, 64)
	return value, err == nil
}

func wholeReal(x float64) (int64, bool) {
	if x != math.Trunc(x) || math.Abs(x) > maxExactInt {
		return 0, false
	}
	return int64(x), true
}

// plainRune gives the ASCII twin of a typographic or full-width character.
func plainRune(r rune) rune {
	switch {
	case r == '−' || r == '–':
		return '-'
	case r == '’':
		return '\''
	case '！' <= r && r <= '～':
		return r - '！' + '!'
	case isBlank(r):
		return ' '
	}
	return r
}

// cutSide takes DR or CR, as on a bank statement, off the end of text.
func cutSide(text string) (rest string, side trait) {
	word := strings.TrimSuffix(text, ".")
	end := len(word) - len("DR")
	if end < 1 || isLetter(word[end-1]) {
		return text, 0
	}
	side = when(strings.EqualFold(word[end:], "DR"), isDebit) | when(strings.EqualFold(word[end:], "CR"), isCredit)
	if side == 0 {
		return text, 0
	}
	return strings.TrimRight(word[:end], " "), side
}

// stripSigns takes one sign (or brackets) and one currency sign off the ends of text, in any order.
func stripSigns(text string) (rest string, sign byte, currency trait) {
	for text != "" {
		switch first, last := text[0], text[len(text)-1]; {
		case isDigit(first) && isDigit(last):
			return text, sign, currency
		case sign == 0 && first == '(' && last == ')':
			sign, text = '-', text[1:len(text)-1]
		case sign == 0 && (first == '-' || first == '+'):
			sign, text = first, text[1:]
		case strings.HasSuffix(text, ",-"), strings.HasSuffix(text, ".-"):
			text = text[:len(text)-2] // a whole price, not a negative one
		case sign == 0 && last == '-':
			sign, text = '-', text[:len(text)-1]
		case currency != 0:
			return text, sign, currency
		default:
			if text, currency = cutCurrency(text); currency == 0 {
				return text, sign, 0
			}
		}
		text = strings.Trim(text, " ")
	}
	return text, sign, currency
}

// wholePart reads the digits before the mark, without their thousands separators. These must stand
// where they belong: every three digits, or in the Indian way, 12,34,567.
func wholePart(text string, mark byte) (digits, rest string, ok bool) {
	digits, rest = leadingDigits(text)
	if rest == "" || rest[0] == mark || !strings.Contains(",. '", rest[:1]) {
		return digits, rest, true
	}
	if digits == "" || len(digits) > 3 || digits[0] == '0' {
		return "", "", false
	}
	separator := rest[0]
	groups := []string{digits}
	for rest != "" && rest[0] == separator {
		digits, rest = leadingDigits(rest[1:])
		groups = append(groups, digits)
	}
	last := len(groups) - 1
	size, address := 3, separator == '.' && last == 3 && rest == ""
	if separator == ',' && len(groups[1]) == 2 && len(groups[0]) <= 2 {
		size = 2
	}
	for i, group := range groups {
		if i > 0 && i < last && len(group) != size {
			return "", "", false
		}
		address = address && (len(group) < 3 || group <= "255")
	}
	return strings.Join(groups, ""), rest, len(groups[last]) == 3 && !address // 192.168.100.200
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func isLetter(c byte) bool { return c|0x20-'a' < 26 }

func leadingDigits(text string) (digits, rest string) {
	i := 0
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return text[:i], text[i:]
}

// hasUnit reports whether text is a number and then a unit: "12.5%", "3 kg".
func hasUnit(text string) bool {
	end := len(text)
	for end > 0 && isLetter(text[end-1]) {
		end--
	}
	if end < 2 || len(text)-end > 3 || text[end-1] != ' ' && text[end-1:] != "%" {
		return false
	}
	text = strings.TrimRight(text[:end-1], " ")
	_, withPoint := parseNumber(text, '.')
	_, withComma := parseNumber(text, ',')
	return withPoint || withComma
}
