package encoding

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// A codec stores whole numbers; digits is how many always fit in n bytes.
type codec struct {
	decode func([]byte) (Decimal, error)
	encode func([]byte, Decimal) error
	digits func(n int) int
}

func codecs() map[string]codec {
	each := func(n int) int { return n }
	binary := func(n int) int { return 2 * n }
	return map[string]codec{
		"packed":       {DecodePacked, EncodePacked, func(n int) int { return 2*n - 1 }},
		"packed float": {DecodePackedFloat, EncodePackedFloat, func(n int) int { return 2*n - 3 }},
		"dibol":        {Dibol.Decode, Dibol.Encode, each},
		"overpunch":    {Overpunch.Decode, Overpunch.Encode, each},
		"any":          {AnyASCII.Decode, AnyASCII.Encode, each},
		"separate":     {SignSeparate.Decode, SignSeparate.Encode, func(n int) int { return n - 1 }},
		"ebcdic":       {ZonedEBCDIC.Decode, ZonedEBCDIC.Encode, each},
		"little":       {LittleEndian.DecodeInt, LittleEndian.EncodeInt, binary},
		"big":          {BigEndian.DecodeInt, BigEndian.EncodeInt, binary},
		"unsigned":     {LittleEndian.DecodeUint, LittleEndian.EncodeUint, binary},
	}
}

func unhex(s string) []byte {
	b, _ := hex.DecodeString(s)
	return b
}

func TestKnownBytes(t *testing.T) {
	for _, c := range []struct{ codec, value, bytes string }{
		{"packed", "-123", "00123d"},
		{"packed", "0", "0c"},
		{"packed", "1234567890123456789012345678901", "1234567890123456789012345678901c"},
		{"packed float", "12.5", "ff00125c"},
		{"packed float", "-3000", "0300003d"},
		{"packed float", "0", "0000000c"},
		{"dibol", "-123", "30313273"},
		{"dibol", "123", "30313233"},
		{"overpunch", "120", "3031327b"},
		{"overpunch", "-123", "3031324c"},
		{"separate", "-123", "303132332d"},
		{"ebcdic", "-123", "f0f1f2d3"},
		{"little", "-2", "feff"},
		{"big", "-9223372036854775808", "8000000000000000"},
		{"unsigned", "258", "0201"},
		{"unsigned", "18446744073709551615", "ffffffffffffffff"},
	} {
		want := unhex(c.bytes)
		got := make([]byte, len(want))
		if err := codecs()[c.codec].encode(got, parse(t, c.value)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: %s encodes as %x, %v; want %x", c.codec, c.value, got, err, want)
		}
		if d, err := codecs()[c.codec].decode(want); err != nil || d.String() != c.value {
			t.Errorf("%s: %x decodes as %s, %v; want %s", c.codec, want, d, err, c.value)
		}
	}
}

func TestBadBytes(t *testing.T) {
	for _, c := range [][2]string{
		{"packed", "1a3c"}, {"packed", "1234"}, {"packed", "2020"}, {"dibol", "31324c"}, {"overpunch", "313273"},
		{"overpunch", "312033"}, {"dibol", "313220"}, {"separate", "313233"}, {"separate", "202d"},
		{"ebcdic", "f1c2f3"}, {"ebcdic", "f133"}, {"ebcdic", "f1ca"}, {"little", "000000000000000000"},
	} {
		if d, err := codecs()[c[0]].decode(unhex(c[1])); !errors.Is(err, ErrInvalid) {
			t.Errorf("%s: %s decodes as %s, %v", c[0], c[1], d, err)
		}
	}
}

func TestOverflowLeavesTheField(t *testing.T) {
	for _, c := range [][2]string{
		{"packed", "999.5"}, {"packed float", "1e128"}, {"dibol", "100"}, {"separate", "10"},
		{"little", "32768"}, {"big", "-32769"}, {"unsigned", "-1"}, {"unsigned", "65536"},
	} {
		field := []byte("ab")
		if err := codecs()[c[0]].encode(field, parse(t, c[1])); !errors.Is(err, ErrOverflow) || string(field) != "ab" {
			t.Errorf("%s: %s gives %x, %v", c[0], c[1], field, err)
		}
	}
}

func TestNumbersRoundTrip(t *testing.T) {
	for name, c := range codecs() {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			longest, sign := 24, "-?"
			if name == "little" || name == "big" || name == "unsigned" {
				longest = 8
			}
			if name == "unsigned" {
				sign = ""
			}
			field := make([]byte, rapid.IntRange(2, longest).Draw(t, "length"))
			want := parse(t, rapid.StringMatching(fmt.Sprintf(`%s[0-9]{1,%d}`, sign, c.digits(len(field)))).Draw(t, "value"))
			if err := c.encode(field, want); err != nil {
				t.Fatal(err)
			}
			if got, err := c.decode(field); err != nil || got.Cmp(want) != 0 {
				t.Fatalf("%x decodes as %s, %v", field, got, err)
			}
		}))
	}
}

func TestVAXKnownBytes(t *testing.T) {
	for _, c := range []struct {
		format VAXFloat
		value  float64
		bytes  string
	}{
		{VAXF, 1, "80400000"}, {VAXF, -2.5, "20c10000"}, {VAXF, 0, "00000000"},
		{VAXD, 1234567.890625, "964a3fb400200000"}, {VAXG, 0.1, "d93f999999999a99"},
	} {
		want := unhex(c.bytes)
		got := make([]byte, len(want))
		if err := c.format.Encode(got, c.value); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%v encodes as %x, %v; want %x", c.value, got, err, want)
		}
		if f, err := c.format.Decode(want); err != nil || f != c.value {
			t.Errorf("%x decodes as %v, %v; want %v", want, f, err, c.value)
		}
	}
	if err := VAXF.Encode(make([]byte, 4), 2e38); !errors.Is(err, ErrOverflow) {
		t.Errorf("2e38 as VAX F: got %v, want an overflow", err)
	}
}

func TestFloatsRoundTrip(t *testing.T) {
	for name, c := range map[string]struct {
		size, bits, exponent int
		decode               func([]byte) (float64, error)
		encode               func([]byte, float64) error
	}{
		"F":      {4, 24, 100, VAXF.Decode, VAXF.Encode},
		"D":      {8, 53, 70, VAXD.Decode, VAXD.Encode},
		"G":      {8, 53, 960, VAXG.Decode, VAXG.Encode},
		"single": {4, 24, 100, BigEndian.DecodeFloat, BigEndian.EncodeFloat},
		"double": {8, 53, 960, LittleEndian.DecodeFloat, LittleEndian.EncodeFloat},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			m := rapid.Int64Range(-1<<c.bits, 1<<c.bits).Draw(t, "m")
			want := math.Ldexp(float64(m), rapid.IntRange(-c.exponent, c.exponent).Draw(t, "e"))
			field := make([]byte, c.size)
			if err := c.encode(field, want); err != nil {
				t.Fatal(err)
			}
			if got, err := c.decode(field); err != nil || got != want {
				t.Fatalf("%v comes back as %v, %v", want, got, err)
			}
		}))
	}
}

func TestVMSTime(t *testing.T) {
	got, err := DecodeVMSTime(unhex("0040eb4b67957c00"))
	if err != nil || got.Unix() != 0 {
		t.Errorf("got %v, %v; want the start of 1970", got, err)
	}
	rapid.Check(t, func(t *rapid.T) {
		want := time.Unix(rapid.Int64Range(vmsEpoch+1, 253402300799).Draw(t, "s"), rapid.Int64Range(0, 9999999).Draw(t, "ticks")*100)
		field := make([]byte, 8)
		if err := EncodeVMSTime(field, want); err != nil {
			t.Fatal(err)
		}
		if got, err := DecodeVMSTime(field); err != nil || !got.Equal(want) {
			t.Fatalf("%v comes back as %v, %v", want, got, err)
		}
	})
}

func TestTextRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		zip, field := rapid.StringMatching(`[0-9]{0,10}`).Draw(t, "zip"), make([]byte, 5)
		if err := EncodePackedText(field, zip); err != nil {
			t.Fatal(err)
		}
		if got, err := DecodePackedText(field); err != nil || got != zip {
			t.Errorf("packed text: %q comes back as %q, %v", zip, got, err)
		}
	})
}

// FuzzDecode checks that whatever a decoder accepts can be written back with the same value.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"00123d", "f0f1f2d3", "3031324c", "303132332d", "964a3fb400200000", "7f100c", ""} {
		f.Add(unhex(seed))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		field := make([]byte, len(b))
		for name, c := range codecs() {
			want, err := c.decode(b)
			if err != nil || len(b) < 2 {
				continue
			}
			if err := c.encode(field, want); err != nil {
				t.Fatalf("%s: %x is read as %s, which gives %v", name, b, want, err)
			}
			if got, err := c.decode(field); err != nil || got.Cmp(want) != 0 {
				t.Fatalf("%s: %s comes back as %s, %v", name, want, got, err)
			}
		}
		for _, v := range []VAXFloat{VAXF, VAXD, VAXG} {
			if x, err := v.Decode(b); err == nil && !finite(x) {
				t.Fatalf("%x is read as %v", b, x)
			}
		}
		if when, err := DecodeVMSTime(b); err == nil && (EncodeVMSTime(field, when) != nil || !bytes.Equal(field, b)) {
			t.Fatalf("time %x comes back as %x", b, field)
		}
		if zip, err := DecodePackedText(b); err == nil && (EncodePackedText(field, zip) != nil || !bytes.Equal(field, b)) {
			t.Fatalf("packed text %x comes back as %x", b, field)
		}
	})
}
