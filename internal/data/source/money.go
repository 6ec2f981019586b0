package source

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	iso4217 "golang.org/x/text/currency"
)

// currencies gives the ways to write each currency.
var currencies = [...][]string{
	{"US$", "$", "USD"}, {"£", "GBP"}, {"€", "EUR"}, {"¥", "JPY"}, {"CHF", "Fr."}, {"CA$", "C$", "CAD"}, {"AU$", "A$", "AUD"},
	{"NZ$", "NZD"}, {"HK$", "HKD"}, {"S$", "SGD"}, {"MX$", "MXN"}, {"R$", "BRL"}, {"₹", "INR"}, {"CNY", "RMB"}, {"zł", "PLN"},
	{"Kč", "CZK"}, {"kr.", "kr"}, {"SEK"}, {"NOK"}, {"DKK"},
}

// inMoney holds a trait for each of the currencies, and a last for any other sign.
const inMoney = (1<<(len(currencies)+1) - 1) * inDollars

const inOtherMoney = inDollars << len(currencies)

// cutCurrency takes a currency's sign or code off either end of text, and returns its trait.
func cutCurrency(text string) (rest string, currency trait) {
	for i, names := range currencies {
		for _, name := range names {
			needsBlank := isLetter(name[len(name)-1]) // or the order INR-001 would be an amount
			if rest, ok := strings.CutPrefix(text, name); ok && (!needsBlank || strings.HasPrefix(rest, " ")) {
				return rest, inDollars << i
			}
			if rest, ok := strings.CutSuffix(text, name); ok && rest != "" && !isLetter(rest[len(rest)-1]) && (!needsBlank || strings.HasSuffix(rest, " ")) {
				return rest, inDollars << i
			}
		}
	}
	if code, rest, ok := strings.Cut(text, " "); ok && isCurrencyCode(code) {
		return rest, inOtherMoney
	}
	if blank := strings.LastIndexByte(text, ' '); blank > 0 && isCurrencyCode(text[blank+1:]) {
		return text[:blank], inOtherMoney
	}
	if first, size := utf8.DecodeRuneInString(text); unicode.Is(unicode.Sc, first) {
		return text[size:], inOtherMoney
	}
	if last, size := utf8.DecodeLastRuneInString(text); unicode.Is(unicode.Sc, last) {
		return text[:len(text)-size], inOtherMoney
	}
	return text, 0
}

func isCurrencyCode(word string) bool {
	if len(word) != 3 || !isLetter(word[0]) || word != strings.ToUpper(word) || word == "XXX" {
		return false
	}
	_, err := iso4217.ParseISO(word)
	// These are later than the library's table.
	return err == nil || slices.Contains([]string{"MRU", "SLE", "VED", "VES", "XCG", "ZWG"}, word)
}

// warnOfCurrencies names the first amount whose currency is not that of those before it.
func (c *Column) warnOfCurrencies(e evidence) {
	if money := e.some & inMoney; money&(money-1) == 0 && money != inOtherMoney {
		return
	}
	var first trait
	firstSign := ""
	for t, describe := range c.cells() {
		if t&inMoney == 0 {
			continue
		}
		sign := ""
		if t&inOtherMoney != 0 { // all the others share one trait
			sign = otherSign(describe().text)
		}
		if first == 0 {
			first, firstSign = t&inMoney, sign
		}
		if t&inMoney != first || sign != firstSign {
			c.warn(describe(), "is in another currency than those before it; the signs are dropped")
			return
		}
	}
}

func otherSign(amount string) string {
	amount, _ = cutSide(amount)
	return strings.Map(func(r rune) rune {
		if unicode.IsUpper(r) || unicode.Is(unicode.Sc, r) {
			return r
		}
		return -1
	}, amount)
}
