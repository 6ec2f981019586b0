// Package mask turns numbers and dates into text as a user's mask describes.
// It knows nothing of V4's points: callers hand it plain values.
//
// For numbers, wrap the value with [Int], [Fixed] or [Real], read the mask once
// with [ParseNumber], and call [NumberMask.Format] for each value:
//
//	m, err := mask.ParseNumber("$#,###.00;($#,###.00)", mask.Separators{})
//	text, err := m.Format(mask.Real(-1234.5)) // "$(1,234.50)"
//
// number.go reads and applies such masks, printf.go handles those written as C
// formats, words.go spells numbers in English, and value.go rounds a number to
// decimal digits. The files named date*.go hold the masks for dates and times.
package mask
