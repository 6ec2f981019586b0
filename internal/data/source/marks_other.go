//go:build !amd64

package source

func findMarks(text *[64]byte, sep byte) (separators, lows uint64) {
	return findMarksByWords(text, sep)
}
