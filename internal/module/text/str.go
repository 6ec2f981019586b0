package text

import (
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

var strModules = []*eval.Module{
	{
		Name: "Str", Usage: "Str(point-or-tag…)",
		Help: "Builds a text from left to right: a point is appended, and a tag changes the text, sets a mode for later tags, or answers a question. " +
			"An answer ends the call, except that the tags after a list go to List. A search answers with a place above 0, or No. " +
			"Positions count characters from 1, or from the end if negative. Patterns are POSIX extended.",
		Examples: []eval.Example{
			{Source: `= Str("order " 1207 Capitalize?)`, Output: `Alpha:"Order 1207"`},
			{Source: `= Str("2024-Q3.csv" Before::"." Split::"-" Nth::2)`, Output: `Alpha:"Q3"`},
			{Source: `= Str("Lee, Ann" RegExp::"(.*), (.*)" New::"~2 ~1")`, Output: `Alpha:"Ann Lee"`},
		},
		Max: eval.Many, Params: strTags, AnyTags: true, Pure: true, HandsTagsTo: "List", Run: str, OnText: searchOfTexts,
	},
	{
		Name: "nStr", Usage: "nStr(point-or-tag…)",
		Help:     "Str with the opposite answer: a number or Logical becomes Yes if it is 0 or less, and otherwise No. Other results are unchanged.",
		Examples: example(`= nStr("report.csv" Tail::".xlsx")`, "Logical:Yes"),
		Max:      eval.Many, Params: strTags, AnyTags: true, Pure: true, HandsTagsTo: "List",
		Run: func(c *eval.Ctx, args []point.Point) (point.Point, error) {
			p, err := str(c, args)
			if err == nil && p.IsSingle() && p.Type().IsIntegral() {
				return c.Bool(p.Int() <= 0), nil
			}
			return p, err
		},
	},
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
	chosen  bool        // the answer is that of one of several alternatives, so the rest were not written in vain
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
	call := c.Calling()
	s := &stringer{c: c, args: args, times: 1}
	for s.at < len(args) && !s.answer.Valid() {
		s.tag = args[s.at].Tag()
		if s.tag == nil {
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
	case !s.chosen:
		c.DroppedAfter(call, args[s.at-1], args[s.at:])
	}
	return s.answer, nil
}

func (s *stringer) applyTag() (err error) {
	apply, ok := strTags.Of(s.tag)
	if !ok {
		return strTags.Unknown(s.tag)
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

func changing(change func(string) string) strAction {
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
