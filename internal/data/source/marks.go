package source

import "encoding/binary"

// findMarksByWords sets a bit, from the lowest, for each byte that is the separator, and another for each that is no higher than a quote.
func findMarksByWords(text *[64]byte, sep byte) (separators, lows uint64) {
	const ones, sevens = 0x0101010101010101, 0x7f7f7f7f7f7f7f7f
	gathered := func(highBits uint64) uint64 { return highBits >> 7 * 0x0102040810204080 >> 56 }
	for at := 0; at < len(text); at += 8 {
		word := binary.LittleEndian.Uint64(text[at:])
		other := word ^ ones*uint64(sep)
		separators |= gathered(^(other&sevens + sevens | other | sevens)) << at
		lows |= gathered(^(word&sevens + ones*(0x7f-'"') | word | sevens)) << at
	}
	return separators, lows
}
