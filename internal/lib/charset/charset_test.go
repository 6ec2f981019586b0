package charset

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestReader(t *testing.T) {
	long := strings.Repeat("a,1\n", 5000)
	for _, c := range []struct{ name, bytes, encoding, want, guess string }{
		{name: "UTF-8", bytes: "\ufeffCafé", want: "Café"},
		{name: "Windows-1252", bytes: "a\nCaf\xe9s \x80", want: "a\nCafés €", guess: "Cafés"},
		{name: "Windows-1252 that could be UTF-8", bytes: "\xe9 CAF\xc9\x92S", want: "é CAFÉ’S", guess: "é"},
		{name: "a late byte", bytes: long + "Zo\xeb", want: long + "Zoë", guess: "Zoë"},
		{name: "a stray byte", bytes: "Zoë Zo\xeb Zoë \xc3", want: "Zoë Zoë Zoë Ã", guess: "Zoë"},
		{name: "UTF-16", bytes: "\xff\xfeC\x00\xe9\x00", want: "Cé"},
		{name: "UTF-16 with no mark", bytes: "\x00C\x00\xe9", want: "Cé"},
		{name: "UTF-32", bytes: "\xff\xfe\x00\x00C\x00\x00\x00", want: "C"},
		{name: "a mark outranks a name", bytes: "\ufeffé", encoding: "cp850", want: "é"},
		{name: "EBCDIC lines", bytes: "\x81\x15\x82\x25", encoding: "cp1047", want: "a\nb\n"},
		{name: "German EBCDIC", bytes: "\xd2\x6a\x93\x95\xa1\x9f", encoding: "IBM-1141", want: "Kölnß€"},
	} {
		t.Run(c.name, func(t *testing.T) {
			e, err := Lookup(c.encoding)
			if err != nil {
				t.Fatal(err)
			}
			r := NewReader(strings.NewReader(c.bytes), e)
			if text, err := io.ReadAll(r); err != nil || string(text) != c.want {
				t.Errorf("got %q, %v; want %q", text, err, c.want)
			}
			if guess := r.Guess(); (guess == nil) != (c.guess == "") || guess != nil && guess.Word != c.guess {
				t.Errorf("got the guess %v, want %q", guess, c.guess)
			}
			slow := NewReader(iotest.OneByteReader(strings.NewReader(c.bytes)), e)
			if err := iotest.TestReader(slow, []byte(c.want)); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestNamedEncodingRefusesOtherBytes(t *testing.T) {
	for _, name := range []string{"utf-8", "windows-1250"} {
		e, _ := Lookup(name)
		_, err := io.ReadAll(NewReader(strings.NewReader("a\nb\x81\n"), e))
		fault, ok := errors.AsType[*Fault](err)
		if !ok || fault.Line != 2 || !strings.Contains(err.Error(), "is not "+name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestWriterJoinsThePiecesOfACharacter(t *testing.T) {
	var out strings.Builder
	w := NewWriter(&out)
	for _, piece := range []string{"\xe9 ", "\xc3", "\xa9", "\xe9"} {
		if _, err := io.WriteString(w, piece); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil || out.String() != "é éé" {
		t.Errorf("got %q, %v", out.String(), err)
	}
}
