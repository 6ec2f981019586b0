// Package textual holds the algorithms on text behind Str, Names, Parse and
// NGram. It knows nothing of V4's points.
//
// Positions and lengths count characters unless a comment says bytes.
//
//	chars.go     positions, trimming, case and classes of characters
//	search.go    finding and replacing text, with or without regard to case
//	pattern.go   regular expressions
//	split.go     cutting text into pieces; n-grams
//	quote.go     literals, HTML, XML and URL escapes
//	encode.go    Base64, hexadecimal and the ciphers
//	soundex.go   sound codes
//	name.go      people's names
//	scan.go      numbers, mail addresses and ZIP codes as people write them
//	ascii.go     plain ASCII for other characters
package textual
