package textual

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A Part is one of the parts of a person's name.
type Part int

// The parts, in the order of the internal form.
const (
	Title Part = iota
	GivenName
	NickName
	MiddleName
	Surname
	Suffix
)

// partMarks has the mark that follows each part in the internal form.
const partMarks = "*#+%!^"

const (
	titles   = "Mr Mrs Ms Miss Dr Prof Rev Sir"
	suffixes = "Jr Sr II III IV 3rd MD PhD Esq"
)

// chineseType is the type of the names that put the surname first.
const chineseType = 2

// A Name is a person's name. Each part may have several values. The zero Name is empty.
type Name struct {
	parts [Suffix + 1][]string
	Type  int // 0 Western, 1 Hispanic, 2 Chinese, 3 Russian, 4 Arabic
	Typed bool
}

// standard returns the usual spelling of a word, if it is among the known ones.
func standard(word, known string) (string, bool) {
	bare := strings.ReplaceAll(word, ".", "")
	for spelling := range strings.FieldsSeq(known) {
		if strings.EqualFold(bare, spelling) {
			return spelling, true
		}
	}
	return word, false
}

func isKnown(word, known string) bool {
	_, ok := standard(word, known)
	return ok
}

// normal returns a value as the part stores it.
func (p Part) normal(value string) string {
	value = strings.TrimSpace(value)
	switch p {
	case Title:
		value, _ = standard(value, titles)
	case Suffix:
		value, _ = standard(dropPunctuation(value), suffixes)
	case MiddleName:
		value = strings.ReplaceAll(value, ".", "")
	}
	return value
}

func dropPunctuation(s string) string {
	return strings.Join(strings.FieldsFunc(s, isPunctuation), "")
}

// Add gives a part further values. Empty ones are passed over.
func (n *Name) Add(p Part, values ...string) {
	for _, value := range values {
		if value = p.normal(value); value != "" {
			n.parts[p] = append(n.parts[p], value)
		}
	}
}

// Clear removes the values of a part.
func (n *Name) Clear(p Part) { n.parts[p] = nil }

// Get returns the values of a part, with spaces between.
func (n *Name) Get(p Part) string { return strings.Join(n.parts[p], " ") }

// Read adds the parts of a name written the Western way, as "Dr. John Q. Public Jr." or "Public Jr., Dr. John Q.".
func (n *Name) Read(s string) {
	front, back, _ := strings.Cut(s, ",")
	if middle, rest, ok := strings.Cut(back, ","); ok && isKnown(strings.TrimSpace(middle), suffixes) { // Public, Jr., John
		front, back = front+" "+middle, rest
	}
	family, given := strings.Fields(front), strings.Fields(strings.ReplaceAll(back, ",", " "))
	family, given = n.takeSuffixes(family, 1), n.takeSuffixes(given, 0)
	if len(given) == 0 && len(family) > 0 {
		family, given = family[len(family)-1:], family[:len(family)-1]
	}
	n.Add(Surname, strings.Join(family, " "))
	for ; len(given) > 0 && isKnown(given[0], titles); given = given[1:] {
		n.Add(Title, given[0])
	}
	if len(given) > 0 {
		n.Add(GivenName, given[0])
		n.Add(MiddleName, strings.Join(given[1:], " "))
	}
}

// takeSuffixes moves the suffixes at the end of the words into the name, but leaves at least so many words.
func (n *Name) takeSuffixes(words []string, leave int) []string {
	end := len(words)
	for end > leave && isKnown(words[end-1], suffixes) {
		end--
	}
	n.Add(Suffix, words[end:]...)
	return words[:end]
}

// Internal returns the internal form, in which each value is followed by the mark of its part.
func (n *Name) Internal() string {
	var b strings.Builder
	if n.Typed {
		fmt.Fprintf(&b, "%d|", n.Type)
	}
	for p, values := range n.parts {
		for _, value := range values {
			b.WriteString(value + partMarks[p:p+1])
		}
	}
	return b.String()
}

// ReadInternal adds the parts of a name in the internal form.
func (n *Name) ReadInternal(s string) error {
	if len(s) >= 2 && s[0] >= '0' && s[0] <= '4' && s[1] == '|' {
		n.Type = int(s[0] - '0')
		n.Typed = true
		s = s[2:]
	}
	for s != "" {
		value, mark, rest := CutAny(s, partMarks)
		if mark == "" {
			return fmt.Errorf("got %q, want each part followed by one of %s", value, partMarks)
		}
		n.Add(Part(strings.Index(partMarks, mark)), value)
		s = rest
	}
	return nil
}

func (n *Name) join(parts ...Part) string {
	var values []string
	for _, p := range parts {
		values = append(values, n.parts[p]...)
	}
	return strings.Join(values, " ")
}

// Format returns the whole name but for nicknames, in the order of its type.
func (n *Name) Format() string {
	if n.Type == chineseType {
		return n.join(Title, Surname, MiddleName, GivenName, Suffix)
	}
	return n.join(Title, GivenName, MiddleName, Surname, Suffix)
}

// SortKey returns surname, given name and middle name in upper case, without punctuation.
func (n *Name) SortKey() string {
	return strings.ToUpper(dropPunctuation(n.join(Surname, GivenName, MiddleName)))
}

// some reports whether a value of the part, or a word in one, passes the test.
func (n *Name) some(p Part, test func(string) bool) bool {
	return slices.ContainsFunc(n.parts[p], func(value string) bool {
		words := strings.FieldsFunc(value, func(c rune) bool { return c == '-' || unicode.IsSpace(c) })
		return test(value) || slices.ContainsFunc(words, test)
	})
}

// Has reports whether a value of the part, or a word in one, is the given one in any case.
func (n *Name) Has(p Part, value string) bool {
	value = p.normal(value)
	return n.some(p, func(word string) bool { return strings.EqualFold(word, value) })
}

// SoundsLike is [Name.Has] by Soundex code.
func (n *Name) SoundsLike(p Part, value string) bool {
	code := Soundex(ExpandSaint(value))
	return code != "" && n.some(p, func(word string) bool { return Soundex(ExpandSaint(word)) == code })
}

// maskPart returns what a letter of a mask stands for, or false if it stands for itself.
func (n *Name) maskPart(letter rune) (string, bool) {
	i := strings.IndexRune("TGNMSXPgmsp", letter)
	if i < 0 {
		return "", false
	}
	value := n.Get([...]Part{Title, GivenName, NickName, MiddleName, Surname, Suffix, MiddleName, GivenName, MiddleName, Surname, MiddleName}[i])
	if unicode.IsLower(letter) {
		value = Head(value, 1)
	}
	return value, true
}

// Mask arranges the parts: T G N M P S X stand for them, and g m p s for their
// initials. A missing part takes with it the text up to the next part, and an
// opening bracket or quote just before it.
func (n *Name) Mask(mask string) string {
	var out []byte
	var skipping, opened bool
	for _, c := range mask {
		value, isPart := n.maskPart(c)
		switch {
		case isPart:
			if skipping = value == ""; skipping && opened {
				out = out[:len(out)-1]
			}
			out = append(out, value...)
		case !skipping:
			out = append(out, string(c)...)
		}
		opened = !skipping && strings.ContainsRune(`([{<"'`, c)
	}
	return strings.TrimSuffix(string(out), " ")
}

// CapitalizeName is [Capitalize], except that an apostrophe starts a new word, as in O'Neil and D'Arcy.
func CapitalizeName(s string) string {
	inWord := false
	return strings.Map(func(c rune) rune {
		first := !inWord
		inWord = isAlphanumeric(c)
		if first {
			return unicode.ToTitle(c)
		}
		return unicode.ToLower(c)
	}, s)
}
