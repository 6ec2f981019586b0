package text

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// A target is what With:: replaces: a text, or a group of a pattern's matches.
type target struct {
	text      string
	isPattern bool
	group     int
	used      bool // a With:: has followed it
}

// patternCache holds a run's compiled patterns.
type patternCache struct {
	compiled map[patternKey]*regexp.Regexp
}

type patternKey struct {
	source     string
	ignoreCase bool
}

// maxCachedPatterns bounds the cache where the patterns come from data.
const maxCachedPatterns = 1000

func (s *stringer) compile(source string) (re *regexp.Regexp, err error) {
	cache, key := point.State[patternCache](s.c.Space), patternKey{source, s.search.IgnoreCase}
	if known := cache.compiled[key]; known != nil {
		return known, nil
	}
	if re, err = textual.Compile(source, key.ignoreCase); err != nil {
		return nil, eval.Failf("%s %v", s.tag.Form(), err)
	}
	if cache.compiled == nil || len(cache.compiled) == maxCachedPatterns {
		cache.compiled = map[patternKey]*regexp.Regexp{}
	}
	cache.compiled[key] = re
	return re, nil
}

func (s *stringer) setTimes() error {
	n, err := s.integer()
	if n < 0 {
		return s.wrong("0 or more")
	}
	s.times = int(n)
	return err
}

func (s *stringer) setAllTimes() error {
	s.times = -1
	return nil
}

func (s *stringer) replace() error {
	switch {
	case s.value.IsList():
		return s.replacePairs(false)
	case s.value.Is(point.RegExp):
		return s.regExp()
	case isInteger(s.value) && s.target.isPattern && !s.target.used:
		s.target.group = int(s.value.Int())
		return nil
	}
	s.target = target{text: s.value.Plain()}
	if s.target.text == "" {
		return s.wrong("text that is not empty")
	}
	return nil
}

func (s *stringer) regExp() error {
	if s.value.IsList() {
		return s.replacePairs(true)
	}
	s.target = target{text: s.value.Plain(), isPattern: true}
	re, err := s.compile(s.target.text)
	if err == nil && s.isLast() {
		return s.give(s.c.Bool(re.MatchString(s.text)))
	}
	return err
}

// replacePairs replaces, for each (a b) of a list in turn, every a by b.
func (s *stringer) replacePairs(arePatterns bool) error {
	entries, err := values(s.c, s.value)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		pair, err := values(s.c, entry)
		if err != nil {
			return err
		}
		if !entry.IsList() || len(pair) != 2 || pair[0].Plain() == "" {
			return eval.Wrong(s.arg(), entry, "a list of what to find and what to put in its place")
		}
		if !arePatterns && !pair[0].Is(point.RegExp) {
			if err := s.rejoin(s.search.Cut(s.text, pair[0].Plain(), -1), pair[1].Plain()); err != nil {
				return err
			}
			continue
		}
		re, err := s.compile(pair[0].Plain())
		if err != nil {
			return err
		}
		s.text = re.ReplaceAllLiteralString(s.text, pair[1].Plain())
	}
	return nil
}

func (s *stringer) with() error {
	times := s.times
	s.times, s.target.used = 1, true
	if s.target.isPattern {
		return s.replaceMatches(times)
	}
	if s.target.text == "" {
		return eval.Failf("With:: wants Replace:: or RegExp:: before it")
	}
	pieces := s.search.Cut(s.text, s.target.text, times)
	if len(pieces) <= times {
		return s.tooFew(len(pieces)-1, times)
	}
	return s.rejoin(pieces, s.value.Plain())
}

// rejoin makes the text of its own pieces, with something else between them.
func (s *stringer) rejoin(pieces []string, between string) error {
	if err := memory.Reserve[byte](len(s.text) + (len(pieces)-1)*len(between)); err != nil {
		return err
	}
	s.text = strings.Join(pieces, between)
	return nil
}

func (s *stringer) tooFew(found, want int) error {
	return eval.Failf("%s got %d matches of %q in %s, want %d", s.tag.Form(), found, s.target.text, s.point(s.text), want)
}

// matches returns so many matches of the last pattern, or all of them for a negative count. It fails unless the pattern has the group.
func (s *stringer) matches(n, group int) ([]textual.Match, error) {
	if !s.target.isPattern {
		return nil, eval.Failf("%s wants RegExp:: before it", s.tag.Form())
	}
	re, err := s.compile(s.target.text)
	if err != nil {
		return nil, err
	}
	if group < 0 || group > re.NumSubexp() {
		return nil, eval.Failf("%s got group %d, want 0 to %d", s.tag.Form(), group, re.NumSubexp())
	}
	matches := textual.Matches(re, s.text, n)
	if len(matches) < n {
		return nil, s.tooFew(len(matches), n)
	}
	return matches, nil
}

func (s *stringer) replaceMatches(times int) error {
	template, highest := s.value.Plain(), s.target.group
	with := func(m textual.Match) (string, error) { return m.Expand(template, '\\', false) }
	if isInteger(s.value) && s.value.Int() >= 0 {
		group := int(s.value.Int())
		with = func(m textual.Match) (string, error) {
			text, _ := m.Group(group)
			return text, nil
		}
		if highest >= 0 {
			highest = max(highest, group)
		}
	}
	matches, err := s.matches(times, highest)
	if err != nil {
		return err
	}
	return s.set(textual.ReplaceMatches(s.text, matches, s.target.group, with))
}

func (s *stringer) group() error {
	n, err := s.integer()
	if err != nil {
		return err
	}
	first, err := s.matches(1, int(n))
	if err == nil {
		s.text, _ = first[0].Group(int(n))
	}
	return err
}

func (s *stringer) groups() error {
	first, err := s.matches(1, 0)
	if err != nil {
		return err
	}
	var groups []string
	for text, ok := first[0].Group(1); ok; text, ok = first[0].Group(len(groups) + 1) {
		groups = append(groups, text)
	}
	return s.givePieces(groups)
}

// rewrite is New::.
func (s *stringer) rewrite() error {
	first, err := s.matches(1, 0)
	if err != nil {
		return err
	}
	mark := '~'
	if s.escape.IsText() {
		mark = firstChar(s.escape.Text())
	}
	return s.set(first[0].Expand(s.value.Plain(), mark, true))
}

// allMatches is All:: with a pattern.
func (s *stringer) allMatches() error {
	re, err := s.compile(s.value.Plain())
	if err != nil {
		return err
	}
	offset, chars := 0, 0 // counts on from the match before, so that the whole takes linear time
	return s.give(listOf(s.c, textual.Matches(re, s.text, -1), func(m textual.Match) point.Point {
		start, end, _ := m.Span(0)
		for n := 1; n <= re.NumSubexp(); n++ {
			if from, to, ok := m.Span(n); ok {
				start, end = from, to
				break
			}
		}
		offset, chars = start, chars+utf8.RuneCountInString(s.text[offset:start])
		return s.c.Int2.Pair(int64(chars+1), int64(chars+utf8.RuneCountInString(s.text[start:end])))
	}))
}

func (s *stringer) substitute() error { return s.set(textual.Substitute(s.text, s.value.Plain()), nil) }

func (s *stringer) evaluate() error {
	opener := s.value.Plain()
	if opener == "" {
		return s.wrong("the text that opens an expression")
	}
	reversed := []rune(strings.Map(textual.Partner, opener))
	slices.Reverse(reversed)
	closer := string(reversed)
	var b strings.Builder
	for rest := s.text; ; {
		front, tail, opened := strings.Cut(rest, opener)
		b.WriteString(front)
		if !opened {
			return s.set(b.String(), nil)
		}
		source, after, closed := strings.Cut(tail, closer)
		if !closed {
			return eval.Failf("Evaluate:: there is no %s after %s", closer, s.point(opener+tail))
		}
		p, err := evaluateSource(s.c, source)
		if err != nil {
			return err
		}
		rest = after
		if !p.IsNone() {
			b.WriteString(p.Plain())
		}
	}
}

// evaluateSource evaluates an expression. A plain point p stands for [p].
func evaluateSource(c *eval.Ctx, source string) (point.Point, error) {
	if strings.TrimSpace(source) == "" {
		return c.None, nil
	}
	p, err := c.ParsePoint(source)
	if err != nil {
		return p, err
	}
	if !p.IsLive() {
		p = c.MakeIsct(p)
	}
	return c.Arg(p)
}

func (s *stringer) random() error {
	n, err := s.integer()
	switch {
	case err != nil || n < 0 || n > limits.Characters:
		return s.wrong("a number of characters")
	case s.text == "":
		return eval.Failf("Random:: wants characters to draw from, but the text is empty")
	}
	from := []rune(s.text)
	var b strings.Builder
	for range n {
		b.WriteRune(from[rand.IntN(len(from))])
	}
	return s.set(b.String(), nil)
}
