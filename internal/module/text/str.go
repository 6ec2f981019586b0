package text

import (
	"maps"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/spell"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

var strModules = []*eval.Module{
	{
		Name: "Str", Usage: "Str(point-or-tag…)",
		Help: "Builds a text from left to right: a point is appended, and a tag changes the text or answers a question about it. Positions count characters from 1, or from the end if negative. " +
			"Cut: Start:: (Begin::) with End:: or Length:: (Width::), Head::n, Tail::n, Before::, After:: (with three colons, unchanged if not found), Trim?, Trim::Left or Right. " +
			"Case: UC?, LC?, Capitalize? (Title?). Modes for later tags: IC? ignores case, and Anchor::RHS finds the last occurrence. " +
			"Ask: Has::, Word::, Head::t, Tail::t and Exact:: take a text or a list and give a place or No; also Length?, Partial::, Empty?, Dim::D (is it a valid value), " +
			"and All::, Any::, None::, Count:: with a class such as Digit or Alpha. " +
			"Split: Split::, Break::, ListOf?, ListOf:: (characters, Tab, CSV, Integer); the tags after a list go to List. " +
			"Replace: Replace::a or RegExp::p, then Num::n or Num? for more than the first, then With::b; Replace:: or RegExp:: with a list of pairs; Sub::key; Evaluate::opener; Random::n. " +
			"Patterns are POSIX extended: RegExp::p last tests for a match, Group::n, Group? and New:: use its groups, and All::p lists all matches. " +
			"Quote: Literal?, Literal::q after an optional Escape::, HTML?, HTML::ASCII, XML::tag. " +
			"Encode:: and Decode:: take Base64, Hex, Hex8, XML, or XOR and DES after Key::; also URL:: and UTF8::. " +
			"Hash:: takes MD5, SHA1, SHA256 (an HMAC after Key::), CRC, 32 or 64; Soundex:: takes Alpha, Numeric or MySQL.",
		Examples: []eval.Example{
			{Source: `= Str("order " 1207 Capitalize?)`, Output: `Alpha:"Order 1207"`},
			{Source: `= Str("2024-Q3.csv" Before::"." Split::"-" Nth::2)`, Output: `Alpha:"Q3"`},
			{Source: `= Str("Lee, Ann" RegExp::"(.*), (.*)" New::"~2 ~1")`, Output: `Alpha:"Ann Lee"`},
		},
		Max: eval.Many, Tags: strTagNames, AnyTags: true, Pure: true, ImpureTags: strImpure, ImpureWhen: groupsByTest, Run: str, OnText: searchOfTexts,
	},
	{
		Name: "nStr", Usage: "nStr(point-or-tag…)",
		Help:     "Str with the opposite answer: a number or Logical becomes Yes if it is 0 or less, and otherwise No. Other results are unchanged.",
		Examples: example(`= nStr("report.csv" Tail::".xlsx")`, "Logical:Yes"),
		Max:      eval.Many, Tags: strTagNames, AnyTags: true, Pure: true, ImpureTags: strImpure, ImpureWhen: groupsByTest,
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			p, err := str(c, args)
			if err == nil && p.IsSingle() && p.Type().IsIntegral() {
				return c.Bool(p.Int() <= 0), nil
			}
			return p, err
		},
	},
}

// strImpure also has the tags that List evaluates for each element, as a list result goes on to List.
const strImpure = "Evaluate:: Random:: Dim:: If:: While:: AWhile:: Sum:: Maximum:: Minimum:: Shell:: Sample:: Evaluate?"

// groupsByTest reports whether a tag may be List's Group::test, and not the number of a pattern's group.
func groupsByTest(t *point.Tag) bool { return t.Name == "Group" && t.Value.Unquote().IsLive() }

var strTagNames = strings.Join(slices.Sorted(maps.Keys(strTags)), " ")

// strTags holds what each tag does. It finds the tag's value, evaluated, in stringer.value.
var strTags = map[string]func(*stringer) error{
	"IC?": (*stringer).ignoreCase, "Anchor::": (*stringer).anchor, "Escape::": (*stringer).setEscape, "Key::": (*stringer).setKey,

	"Start::": (*stringer).setStart, "Begin::": (*stringer).setStart, "End::": (*stringer).cutToEnd,
	"Length::": (*stringer).cutToLength, "Width::": (*stringer).cutToLength, "Head::": (*stringer).head, "Tail::": (*stringer).tail,
	"Before::": (*stringer).cutAround, "After::": (*stringer).cutAround, "Trim?": (*stringer).trim, "Trim::": (*stringer).trim,
	"UC?": (*stringer).upperCase, "LC?": changing(strings.ToLower), "Capitalize?": changing(textual.Capitalize), "Title?": changing(textual.Capitalize),
	"Split::": (*stringer).split, "ListOf?": (*stringer).characters, "ListOf::": (*stringer).listOf, "Break::": (*stringer).breakUp,

	"Length?": (*stringer).length, "Has::": (*stringer).has, "Word::": (*stringer).word, "Exact::": (*stringer).exact, "Partial::": (*stringer).partial,
	"All::": (*stringer).all, "Any::": (*stringer).class, "None::": (*stringer).class, "Count::": (*stringer).class,
	"Empty?": (*stringer).empty, "Empty::": (*stringer).empty, "Dim::": (*stringer).valid,

	"Replace::": (*stringer).replace, "RegExp::": (*stringer).regExp, "With::": (*stringer).with,
	"Num::": (*stringer).setTimes, "Number::": (*stringer).setTimes, "Num?": (*stringer).setTimes, "Number?": (*stringer).setTimes,
	"Group::": (*stringer).group, "Group?": (*stringer).groups, "New::": (*stringer).rewrite,
	"Sub::": (*stringer).substitute, "Evaluate::": (*stringer).evaluate, "Random::": (*stringer).random,

	"Literal?": (*stringer).literal, "Literal::": (*stringer).literal, "HTML?": changing(textual.EscapeHTML), "HTML::": (*stringer).html, "XML::": (*stringer).element,
	"Encode::": (*stringer).encode, "Decode::": (*stringer).encode, "URL::": (*stringer).url, "UTF8::": (*stringer).utf8,
	"Hash::": (*stringer).hash, "HashMD5?": (*stringer).hash, "Hash32?": (*stringer).hash, "Hash64?": (*stringer).hash,
	"Soundex?": (*stringer).soundex, "Soundex::": (*stringer).soundex,
}

// A stringer is one call of Str.
type stringer struct {
	c    *eval.Ctx
	args []point.Point
	at   int // the argument in hand

	tag   *point.Tag
	value point.Point // of the tag, evaluated

	text    string
	shared  bool        // text may be part of a long one that was not copied
	dim     *point.Dim  // of the points appended; nil if there are none
	answer  point.Point // once set, the call ends
	closers string      // the end tags of XML::

	search textual.Search
	upper  bool // arguments are put in upper case before a search
	start  int64
	escape point.Point // a character as text, UV4:None to double, or TRUE for an HTML entity
	key    string
	keyed  bool
	target target
	times  int // how many to replace; negative for all
}

func str(c *eval.Ctx, args []point.Point) (point.Point, error) {
	s := &stringer{c: c, args: args, times: 1}
	for s.at < len(args) && !s.answer.Valid() {
		if s.tag = args[s.at].Tag(); s.tag == nil {
			if err := s.appendPoints(); err != nil {
				return point.Point{}, err
			}
			continue
		}
		if err := s.applyTag(); err != nil {
			return point.Point{}, err
		}
		s.at++
	}
	switch {
	case !s.answer.Valid():
		return s.result(), nil
	case s.answer.IsList() && s.at < len(args):
		args[s.at-1] = s.answer
		return c.Call("List", args[s.at-1:]...)
	}
	return s.answer, nil
}

func (s *stringer) applyTag() (err error) {
	apply := strTags[s.tag.Form()]
	if apply == nil {
		return eval.Failf("it does not take the tag %s%s", s.tag.Form(), spell.Hint(s.tag.Form(), strings.Fields(strTagNames)))
	}
	if s.value, err = s.c.Get(s.arg()); err != nil {
		return err
	}
	return apply(s)
}

func (s *stringer) arg() point.Point { return s.args[s.at] }
func (s *stringer) isLast() bool     { return s.at == len(s.args)-1 }

// wrong is the failure for the value of the tag in hand.
func (s *stringer) wrong(want string) error { return eval.Wrong(s.arg(), s.value, want) }

// option reads the tag's value as one of the words.
func (s *stringer) option(words string) (string, error) { return choose(s.arg(), s.value, words) }

// integer reads the tag's value as a whole number.
func (s *stringer) integer() (int64, error) {
	n, ok := s.value.Number()
	if !ok {
		return 0, s.wrong("an integer")
	}
	return n.Scaled(0)
}

// point returns text on the dimension of the result.
func (s *stringer) point(text string) point.Point {
	if s.dim == nil {
		return s.c.Alpha.Text(text)
	}
	return s.dim.Text(text)
}

// set makes text the current text, or returns err with the tag's name.
func (s *stringer) set(text string, err error) error {
	if err != nil {
		return eval.Failf("%s %v", s.arg(), err)
	}
	s.text = text
	return nil
}

func (s *stringer) give(answer point.Point) error {
	s.answer = answer
	return nil
}

func (s *stringer) giveInt(n int) error { return s.give(s.c.Int.Int(int64(n))) }

func (s *stringer) givePieces(pieces []string) error { return s.give(listOf(s.c, pieces, s.point)) }

// givePlace answers with a place above 0, or No.
func (s *stringer) givePlace(place int) error {
	if place <= 0 {
		return s.give(s.c.False)
	}
	return s.giveInt(place)
}

func changing(change func(string) string) func(*stringer) error {
	return func(s *stringer) error { return s.set(change(s.text), nil) }
}

func (s *stringer) ignoreCase() error {
	s.search.IgnoreCase = true
	return nil
}

func (s *stringer) upperCase() error {
	s.text, s.upper = strings.ToUpper(s.text), true
	return nil
}

func (s *stringer) anchor() error {
	side, err := s.option("LHS RHS")
	s.search.Last = side == "RHS"
	return err
}
