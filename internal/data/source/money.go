package source

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// currencies gives the ways to write each currency.
var currencies = [...][]string{
	{"US$", "$", "USD"}, {"£", "GBP"}, {"€", "EUR"}, {"¥", "JPY"}, {"CHF", "Fr."}, {"CA$", "C$", "CAD"}, {"AU$", "A$", "AUD"},
	{"NZ$", "NZD"}, {"HK$", "HKD"}, {"S$", "SGD"}, {"MX$", "MXN"}, {"R$", "BRL"}, {"₹", "INR"}, {"CNY", "RMB"}, {"zł", "PLN"},
	{"Kč", "CZK"}, {"kr.", "kr"}, {"SEK"}, {"NOK"}, {"DKK"},
}

// inMoney holds a trait for each of the currencies, and a last for any other sign.
const inMoney = (1<<(len(currencies)+1) - 1) * inDollars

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
	const other = inDollars << len(currencies)
	if first, size := utf8.DecodeRuneInString(text); unicode.Is(unicode.Sc, first) {
		return text[size:], other
	}
	if last, size := utf8.DecodeLastRuneInString(text); unicode.Is(unicode.Sc, last) {
		return text[:len(text)-size], other
	}
	return text, 0
}
