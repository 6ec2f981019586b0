package encoding

// UpperASCII returns s with a to z in upper case and every other byte unchanged.
func UpperASCII(s string) string { return flipCase(s, 'a') }

// LowerASCII returns s with A to Z in lower case and every other byte unchanged.
func LowerASCII(s string) string { return flipCase(s, 'A') }

func flipCase(s string, first byte) string {
	b := []byte(s)
	for i, c := range b {
		if c-first < 26 {
			b[i] = c ^ ('a' - 'A')
		}
	}
	return string(b)
}
