package text

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

// sought returns the text that p asks to search for or compare with.
func (s *stringer) sought(p point.Point) string {
	if s.upper {
		return strings.ToUpper(p.Plain())
	}
	return p.Plain()
}

// soughtList is sought for the tag's value, or for each of its elements.
func (s *stringer) soughtList() ([]string, error) {
	if !isSeveral(s.value) {
		return []string{s.sought(s.value)}, nil
	}
	texts, err := plainTexts(s.c, s.value)
	for i := 0; s.upper && i < len(texts); i++ {
		texts[i] = strings.ToUpper(texts[i])
	}
	return texts, err
}

func (s *stringer) length() error { return s.giveInt(countCharacters(s.c, s.text)) }

// find searches for each text of the tag's value in turn. It returns the place in
// the list of the first that is found and its position in the text, or two zeros.
func (s *stringer) find(index func(text, t string) int) (place, position int, err error) {
	texts, err := s.soughtList()
	if err != nil {
		return 0, 0, err
	}
	if len(texts) > 0 && slices.Max(texts) == "" {
		return 0, 0, s.wrong("text that is not empty")
	}
	for i, t := range texts {
		if at := index(s.text, t); at >= 0 && t != "" {
			return i + 1, textual.Position(s.text, at), nil
		}
	}
	return 0, 0, nil
}

func (s *stringer) has() error {
	place, position, err := s.find(s.search.Index)
	if err != nil {
		return err
	}
	if isSeveral(s.value) {
		return s.givePlace(place)
	}
	return s.givePlace(position)
}

func (s *stringer) word() error {
	_, position, err := s.find(s.search.Word)
	if err != nil {
		return err
	}
	return s.givePlace(position)
}

func (s *stringer) exact() error { return s.compare(s.search.Equal) }

// compare is Head::, Tail:: and Exact:: with text.
func (s *stringer) compare(fits func(text, t string) bool) error {
	texts, err := s.soughtList()
	switch place := 1 + slices.IndexFunc(texts, func(t string) bool { return fits(s.text, t) }); {
	case err != nil:
		return err
	case isSeveral(s.value) || place == 0 && s.isLast():
		return s.givePlace(place)
	case place > 0:
		s.chosen = true
		return s.givePlace(max(s.at, 1))
	}
	return nil
}

func (s *stringer) partial() error { return s.giveInt(s.search.Common(s.text, s.sought(s.value))) }

func (s *stringer) all() error {
	switch {
	case s.value.IsName():
		n, err := s.countClass()
		s.answer = s.c.Bool(n > 0 && n == utf8.RuneCountInString(s.text))
		return err
	case !isSeveral(s.value):
		return s.allMatches()
	}
	texts, err := s.soughtList()
	s.answer = s.c.Bool(!slices.ContainsFunc(texts, func(t string) bool { return s.search.Index(s.text, t) < 0 }))
	return err
}

// countClass counts the characters of the class that the tag names.
func (s *stringer) countClass() (int, error) {
	class, err := s.option(textual.ClassNames)
	if err != nil {
		return 0, err
	}
	return textual.CountClass(s.text, class), nil
}

func (s *stringer) anyOfClass() error {
	n, err := s.countClass()
	s.answer = s.c.Bool(n > 0)
	return err
}

func (s *stringer) noneOfClass() error {
	n, err := s.countClass()
	s.answer = s.c.Bool(n == 0)
	return err
}

func (s *stringer) countOfClass() error {
	n, err := s.countClass()
	s.answer = s.c.Int.Int(int64(n))
	return err
}

func (s *stringer) empty() error {
	want, ok := s.value.Truth()
	if !ok && !s.tag.Asks() {
		return s.wrong("true or false")
	}
	blank := strings.TrimLeftFunc(s.text, textual.IsBlank) == ""
	return s.give(s.c.Bool(blank == (want || s.tag.Asks())))
}

// valid is Dim::.
func (s *stringer) valid() error {
	d, err := s.c.AsDim(s.value)
	if err != nil {
		return err
	}
	if d.Type == point.Dictionary && d != s.c.Dim && !d.Has(point.NoCreate|point.Acceptor) {
		return s.give(s.c.True) // reading the name would create it, and so fix its spelling
	}
	_, ok, err := s.c.Try(func() (point.Point, error) { return s.c.ReadValue(d, s.text) })
	s.answer = s.c.Bool(ok)
	return err
}

// searchOfTexts is Str's OnText, for one search of a constant text, which IC? may come before.
func searchOfTexts(c *eval.Ctx, tags []point.Point) eval.TextFuncs {
	last := len(tags) - 1
	sample := stringer{c: c, args: append([]point.Point{c.Alpha.Text("")}, tags...), at: len(tags), tag: tags[last].Tag()}
	sample.value = sample.tag.Value
	sample.search.IgnoreCase = last == 1 && tags[0].Tag().Form() == "IC?"
	if last > 0 && !sample.search.IgnoreCase || !sample.value.Is(point.Alpha) || sample.value.Text() == "" {
		return nil
	}
	switch sample.tag.Form() {
	case "Has::", "Word::", "Head::", "Tail::", "Exact::":
		search, _ := strTags.Of(sample.tag)
		sought := sample.value.Text()
		needsSought := sample.tag.Name == "Has" && !sample.search.IgnoreCase
		return func() func(string) point.Point {
			s := sample
			return func(text string) point.Point {
				if needsSought && !strings.Contains(text, sought) {
					return c.False
				}
				s.text = text
				_ = search(&s) // which fails only for a value that was refused above
				return s.answer
			}
		}
	case "RegExp::":
		if re, err := sample.compile(sample.value.Text()); err == nil {
			return func() func(string) point.Point {
				return func(text string) point.Point { return c.Bool(re.MatchString(text)) }
			}
		}
	}
	return nil
}
