package text

import (
	"cmp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

// usualBreaks are the characters for which "" stands in ListOf:: and Break::.
const usualBreaks = " \t,."

// position turns a position that may count from the end into one from the start. It stops just past the end.
func (s *stringer) position(n int64) int {
	if n < 0 {
		return int(max(1, n+1+int64(countCharacters(s.c, s.text))))
	}
	return int(min(n, int64(len(s.text))+1))
}

// setStart cuts at once, unless a later tag will say where the cut ends.
func (s *stringer) setStart() (err error) {
	s.start, err = s.integer()
	pending := slices.ContainsFunc(s.args[s.at+1:], func(p point.Point) bool {
		t := p.Tag()
		return t != nil && !t.Asks() && (t.Name == "End" || t.Name == "Length" || t.Name == "Width")
	})
	if !pending {
		s.text, s.start = s.skip(s.position(s.start)-1), 0
	}
	return err
}

// cutFromStart keeps the characters from the start on, as many as the function says for that start.
func (s *stringer) cutFromStart(length func(start int) int) error {
	start := max(1, s.position(s.start))
	rest := s.skip(start - 1)
	if rest == "" {
		return eval.Failf("%s the start, %d, is past the end of %s", s.tag.Form(), max(s.start, 1), s.point(s.text))
	}
	s.text, s.start = textual.Head(rest, length(start)), 0
	return nil
}

func (s *stringer) cutToEnd() error {
	end, err := s.integer()
	return cmp.Or(err, s.cutFromStart(func(start int) int { return s.position(end) - start + 1 }))
}

func (s *stringer) cutToLength() error {
	n, err := s.integer()
	if n < 0 {
		return s.wrong("0 or more")
	}
	return cmp.Or(err, s.cutFromStart(func(int) int { return s.position(n) }))
}

func (s *stringer) head() error {
	if !isInteger(s.value) {
		return s.compare(s.search.HasPrefix)
	}
	return s.set(s.text[:s.offset(s.position(s.value.Int()))], nil)
}

func (s *stringer) tail() error {
	if !isInteger(s.value) {
		return s.compare(s.search.HasSuffix)
	}
	n := s.value.Int()
	if n < 0 {
		return s.set(s.skip(s.position(-(n + 1))), nil)
	}
	return s.set(s.skip(countCharacters(s.c, s.text)-s.position(n)), nil)
}

// around finds the tag's text, and returns what is on each side. Where that may be missing and is, both sides are the whole.
func (s *stringer) around() (before, after string, err error) {
	t := s.sought(s.value)
	switch i := s.search.Index(s.text, t); {
	case i >= 0:
		return s.text[:i], s.text[i+len(t):], nil
	case s.tag.Marked:
		return s.text, s.text, nil
	}
	return "", "", eval.Failf("%s %s is not in %s", s.tag.Form(), s.value, s.point(s.text))
}

func (s *stringer) before() (err error) {
	s.text, _, err = s.around()
	return err
}

func (s *stringer) after() (err error) {
	_, s.text, err = s.around()
	return err
}

func (s *stringer) trim() (err error) {
	side := "All"
	if !s.tag.Asks() {
		side, err = s.option("All Left Right")
	}
	if side != "Right" {
		s.text = strings.TrimLeftFunc(s.text, textual.IsBlank)
	}
	if side != "Left" {
		s.text = strings.TrimRightFunc(s.text, textual.IsBlank)
	}
	return err
}

func (s *stringer) split() error {
	t := s.sought(s.value)
	if t == "" {
		return s.wrong("text that is not empty")
	}
	return s.givePieces(textual.DropEmptyLast(s.search.Cut(s.text, t, -1)))
}

// takeTrim moves past the next argument if that is Trim?, and reports whether it was.
func (s *stringer) takeTrim() bool {
	if s.isLast() {
		return false
	}
	if t := s.args[s.at+1].Tag(); t == nil || t.Form() != "Trim?" {
		return false
	}
	s.at++
	return true
}

func (s *stringer) characters() error { return s.givePieces(strings.Split(s.text, "")) }

func (s *stringer) listOf() error {
	if !s.value.IsName() {
		return s.givePieces(textual.Pieces(s.text, cmp.Or(s.value.Plain(), usualBreaks), s.takeTrim()))
	}
	switch kind, err := s.option("Tab CSV Characters Integer"); kind {
	case "Tab":
		s.takeTrim()
		return s.givePieces(textual.Pieces(s.text, "\t", true))
	case "CSV":
		fields, err := textual.CSVFields(s.text)
		return cmp.Or(s.set(s.text, err), s.givePieces(fields))
	case "Characters":
		return s.characters()
	case "Integer":
		return s.give(codes(s.c, s.text))
	default:
		return err
	}
}

func (s *stringer) breakUp() error {
	if s.value.IsText() || s.value.IsName() {
		before, mark, after := textual.CutAny(s.text, cmp.Or(s.value.Plain(), usualBreaks))
		if !s.takeTrim() {
			after = mark + after
		}
		return s.givePieces([]string{before, after})
	}
	places, err := values(s.c, s.value)
	if err != nil {
		return err
	}
	length := int64(countCharacters(s.c, s.text))
	cuts := []int{0} // the characters before each cut
	for _, p := range places {
		var first, last int64
		switch {
		case p.Is(point.Int2):
			first, last = p.Pair()
		case isInteger(p):
			first, last = p.Int(), p.Int()-1
		default:
			return eval.Wrong(s.arg(), p, "characters, a position or an Int2")
		}
		if first <= int64(cuts[len(cuts)-1]) || last < first-1 || last > length || first > length && !p.Is(point.Int2) {
			return eval.Failf("Break:: got %s, want rising positions from 1 to %d", p, length)
		}
		cuts = append(cuts, int(first-1))
		if p.Is(point.Int2) {
			cuts = append(cuts, int(last))
		}
	}
	return s.givePieces(textual.CutAt(s.text, cuts[1:]))
}
