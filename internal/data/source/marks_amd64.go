package source

// findMarks is findMarksByWords, by vector instructions that every such processor has.
//
//go:noescape
func findMarks(text *[64]byte, sep byte) (separators, lows uint64)
