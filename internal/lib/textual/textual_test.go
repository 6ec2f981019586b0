package textual

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestSoundex(t *testing.T) {
	for word, want := range map[string][2]string{
		"Tymczak": {"T522", "T520"}, "Pfister": {"P236", "P236"}, "Ashcraft": {"A261", "A2613"},
		"Quadratically": {"Q363", "Q36324"}, "hello": {"H400", "H400"}, "é-12": {"", ""},
	} {
		if got := [2]string{Soundex(word), SoundexMySQL(word)}; got != want {
			t.Errorf("%s: got %q, want %q", word, got, want)
		}
	}
}

func TestEncodingsRoundTrip(t *testing.T) {
	sure := func(f func(string) string) func(string) (string, error) {
		return func(s string) (string, error) { return f(s), nil }
	}
	keyed := func(f func(s, key string) (string, error)) func(string) (string, error) {
		return func(s string) (string, error) { return f(s, "a\x01é") }
	}
	pairs := map[string][2]func(string) (string, error){
		"Base64": {sure(EncodeBase64), DecodeBase64},
		"Hex":    {sure(EncodeHex16), DecodeHex16},
		"XML":    {sure(EncodeXML), DecodeXML},
		"HTML":   {sure(EscapeHTML), DecodeXML},
		"URL":    {sure(EncodeURL), sure(DecodeURL)},
		"UTF8":   {sure(BytesAsChars), DecodeUTF8},
		"XOR":    {keyed(Cipher(XOR).Encipher), keyed(Cipher(XOR).Decipher)},
		"DES":    {keyed(Cipher(DES).Encipher), keyed(Cipher(DES).Decipher)},
	}
	texts := rapid.String()
	for seed := range 300 {
		s := strings.TrimRight(texts.Example(seed), "\x00")
		for name, pair := range pairs {
			coded, err := pair[0](s)
			back, err2 := pair[1](coded)
			if err != nil || err2 != nil || back != s {
				t.Fatalf("%s: %q became %q (%v) and then %q (%v)", name, s, coded, err, back, err2)
			}
			_, _ = pair[1](s) // arbitrary text must not panic
		}
	}
}

func TestDESKnownBlock(t *testing.T) {
	got, err := DES([]byte("Now is t"), []byte("\x01\x23\x45\x67\x89\xab\xcd\xef"), false)
	if want := "\x3f\xa4\x0e\x8a\x98\x4d\x48\x15"; err != nil || string(got) != want {
		t.Errorf("got %x, %v; want %x", got, err, want)
	}
}

func TestIgnoringCaseKeepsOffsets(t *testing.T) {
	got := Search{IgnoreCase: true}.Cut("İ\xffÉaéB", "é", -1)
	if want := []string{"İ\xff", "a", "B"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNames(t *testing.T) {
	for text, want := range map[string]string{
		"Dr. John Q. Public Jr.":        "Dr*John#Q%Public!Jr^",
		"van Dyke ph.d., PROF Ann B. C": "Prof*Ann#B C%van Dyke!PhD^",
		"John Public, Jr.":              "John#Public!Jr^",
		"Public, John, III":             "John#Public!III^",
		"Mrs Lee":                       "Mrs*Lee!",
		"Miss":                          "Miss!",
		"":                              "",
	} {
		var name, back Name
		name.Read(text)
		if err := back.ReadInternal(name.Internal()); err != nil || back.Internal() != want {
			t.Errorf("%q: got %q, %v; want %q", text, back.Internal(), err, want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for _, s := range []string{"", "-", "--1", "-1-", "1 2", "inf", "NaN", "0x1p2", "1e", "1e999", ".", ",", "$$1", "(-1)", "-(1)"} {
		_, integer := ParseInteger(s, 10)
		_, c := ParseCInteger(s)
		_, real := ParseReal(s)
		_, money := ParseCurrency(s)
		if integer || c || real || money {
			t.Errorf("%q is accepted: integer %v, C %v, real %v, currency %v", s, integer, c, real, money)
		}
	}
}
