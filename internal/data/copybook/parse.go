package copybook

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

// A usage is a way to store a number.
type usage int

const (
	inherited usage = iota
	display
	binaryInteger
	nativeInteger // COMP-5, which may fill its bytes whatever the picture says
	packed
	shortFloat
	longFloat
	address // POINTER and INDEX, which mean nothing in a file
)

var usages = map[string]usage{
	"DISPLAY": display, "COMP": binaryInteger, "COMP-4": binaryInteger, "BINARY": binaryInteger, "COMP-5": nativeInteger,
	"COMP-3": packed, "PACKED-DECIMAL": packed, "COMP-1": shortFloat, "COMP-2": longFloat, "POINTER": address, "INDEX": address,
}

func usageOf(word string) usage { return usages[strings.Replace(word, "COMPUTATIONAL", "COMP", 1)] }

// A sign is a SIGN clause.
type sign struct{ given, leading, separate bool }

// An item is one entry of a copybook, with those below it.
type item struct {
	line, level int
	name        string // empty for FILLER
	redefines   string
	picture     *picture
	usage       usage
	sign        sign
	sync        bool
	occurs      int      // 0 without OCCURS
	counter     []string // the name after DEPENDING ON, and then its qualifiers

	parent   *item
	children []*item

	// These are set by place. They are those of the first occurrence.
	start, size int
	original    *item // what it redefines, or itself
}

func (it *item) label() string { return cmp.Or(it.name, "FILLER") }

// parse returns an item above the copybook's records. Nothing marks its form, so the likelier one is
// tried first, and its error is the one reported.
func parse(text string) (*item, error) {
	asFixed := func() (*item, error) {
		lines, cut, err := fixedLines(text)
		if err != nil {
			return nil, err
		}
		return parseEntries(tokenize(lines), cut)
	}
	asFree := func() (*item, error) { return parseEntries(tokenize(freeLines(text)), false) }
	likelier, other := asFree, asFixed
	if looksFixed(text) {
		likelier, other = asFixed, asFree
	}
	root, err := likelier()
	if err == nil {
		return root, nil
	}
	if root, again := other(); again == nil {
		return root, nil
	}
	return nil, err
}

// parseEntries lets the last period be left out, unless the end of the entry may have been cut off with it.
func parseEntries(tokens []token, cut bool) (*item, error) {
	root := &item{}
	last := root
	for len(tokens) > 0 {
		end := slices.IndexFunc(tokens, func(t token) bool { return t.text == "." })
		if end < 0 && cut {
			return nil, errorf(tokens[len(tokens)-1].line, "the entry has no period at its end; the code must end by column %d", codeEnd)
		} else if end < 0 {
			end = len(tokens)
		}
		e := entry{tokens: tokens[:end]}
		tokens = tokens[min(end+1, len(tokens)):]
		it, err := e.parse()
		if err != nil {
			return nil, err
		}
		if it == nil {
			continue
		}
		if last == root && it.level > 1 { // a copybook may leave the record's own entry to the program
			last = root.adopt(&item{line: it.line, level: 1})
		}
		parent := last
		for parent.level >= it.level {
			parent = parent.parent
		}
		last = parent.adopt(it)
	}
	if len(root.children) == 0 {
		return nil, errorf(0, "there are no fields in it; want entries such as: 05 AMOUNT PIC S9(7)V99 COMP-3.")
	}
	return root, nil
}

func (it *item) adopt(child *item) *item {
	child.parent = it
	it.children = append(it.children, child)
	return child
}

// entry is the tokens of one entry that are still to be read.
type entry struct {
	tokens []token
	line   int // of the token read last
}

// peek returns the next token in upper case, or "" at the end.
func (e *entry) peek() string {
	if len(e.tokens) == 0 {
		return ""
	}
	return strings.ToUpper(e.tokens[0].text)
}

func (e *entry) next() string {
	if len(e.tokens) == 0 {
		return ""
	}
	t := e.tokens[0]
	e.tokens, e.line = e.tokens[1:], t.line
	return t.text
}

// accept takes the next token if it is one of the words.
func (e *entry) accept(words string) bool {
	found := among(words, e.peek())
	if found {
		e.next()
	}
	return found
}

// atName reports whether the next token is one that starts no clause.
func (e *entry) atName() bool {
	const starts = "REDEFINES PIC PICTURE USAGE SIGN LEADING TRAILING OCCURS DEPENDING ASCENDING DESCENDING INDEXED " +
		"SYNC SYNCHRONIZED SYNCHRONISED VALUE VALUES JUST JUSTIFIED BLANK IS GLOBAL EXTERNAL"
	word := e.peek()
	return strings.ContainsFunc(word, unicode.IsLetter) && !strings.ContainsAny(word, `"'`) && !among(starts, word) && !isUsage(word)
}

// isUsage also knows the usages that are not read, lest one pass for a name.
func isUsage(word string) bool {
	kind, isComp := strings.CutPrefix(strings.Replace(word, "COMPUTATIONAL", "COMP", 1), "COMP-")
	return usageOf(word) != inherited || isComp && len(kind) == 1 || among("NATIONAL DISPLAY-1", word)
}

func (e *entry) want(what string) error {
	got := e.next()
	if got == "" {
		return errorf(e.line, "the entry ends too soon; want %s", what)
	}
	return errorf(e.line, "got %s, want %s", got, what)
}

// parse returns nil for an entry that describes no bytes.
func (e *entry) parse() (*item, error) {
	level, err := strconv.Atoi(e.peek())
	switch {
	case len(e.tokens) == 0:
		return nil, nil
	case e.accept("COPY REPLACE"):
		return nil, errorf(e.line, "COPY and REPLACE are not followed; put the text that they give in their place")
	case err != nil || len(e.peek()) > 2 || level < 1 || level > 49 && !among("66 77 78 88", e.peek()):
		return nil, e.want("a level number, such as 01 or 05")
	}
	e.next()
	if level == 77 {
		level = 1
	}
	if level > 49 {
		return nil, e.checkEnded()
	}
	it := &item{line: e.line, level: level}
	if !e.accept("FILLER") && e.atName() {
		it.name = e.next()
	}
	for len(e.tokens) > 0 {
		if err := e.clause(it); err != nil {
			return nil, err
		}
	}
	return it, nil
}

// checkEnded is for an entry that is passed over. With its period missing it would take a field along.
func (e *entry) checkEnded() error {
	for len(e.tokens) > 0 {
		if e.accept("PIC PICTURE OCCURS COMP-1 COMP-2") {
			return errorf(e.line, "the entry before this one has no period at its end")
		}
		e.next()
	}
	return nil
}

func (e *entry) clause(it *item) (err error) {
	switch {
	case e.accept("PIC PICTURE"):
		e.accept("IS")
		if it.picture != nil {
			return errorf(e.line, "%s has a second picture; check that the entry before this one ends in a period", it.label())
		}
		if e.peek() == "" {
			return e.want("a picture")
		}
		if it.picture, err = parsePicture(e.next()); err != nil {
			return errorf(e.line, "%v", err)
		}
	case e.accept("REDEFINES"):
		if !e.atName() {
			return e.want("the name of what is redefined")
		}
		it.redefines = e.next()
	case e.accept("USAGE") || isUsage(e.peek()):
		e.accept("IS")
		if it.usage = usageOf(e.peek()); it.usage == inherited {
			return e.want("DISPLAY, BINARY, PACKED-DECIMAL, COMP, or one of COMP-1 to COMP-5")
		}
		e.next()
	case e.accept("SIGN") || among("LEADING TRAILING", e.peek()):
		e.accept("IS")
		it.sign = sign{given: true, leading: e.peek() == "LEADING"}
		if !e.accept("LEADING TRAILING") {
			return e.want("LEADING or TRAILING")
		}
		it.sign.separate = e.accept("SEPARATE")
		e.accept("CHARACTER")
	case e.accept("OCCURS"):
		return e.occurs(it)
	case e.accept("DEPENDING"):
		return e.counter(it)
	case e.accept("SYNC SYNCHRONIZED SYNCHRONISED"):
		it.sync = true
		e.accept("LEFT RIGHT")
	default:
		return e.idleClause()
	}
	return nil
}

// idleClause passes over a clause that does not change how the bytes are read.
func (e *entry) idleClause() error {
	switch {
	case e.accept("VALUE VALUES"):
		e.accept("IS ARE")
		e.accept("ALL")
		e.next()
		for isLiteral(e.peek()) || e.peek() == "&" {
			e.next()
		}
	case e.accept("ASCENDING DESCENDING INDEXED"):
		e.accept("KEY BY")
		e.accept("IS")
		for e.atName() {
			e.next()
		}
	case e.accept("JUST JUSTIFIED"):
		e.accept("RIGHT")
	case e.accept("BLANK"):
		e.accept("WHEN")
		e.accept("ZERO ZEROS ZEROES")
	case e.accept("IS GLOBAL EXTERNAL"):
	default:
		return e.want("a clause such as PIC, USAGE or OCCURS, or the period that ends the entry")
	}
	return nil
}

func (e *entry) occurs(it *item) (err error) {
	for more := true; more; more = e.accept("TO") {
		if it.occurs, err = strconv.Atoi(e.peek()); err != nil || it.occurs < 0 || it.occurs > limits.Line {
			return e.want("the number of occurrences")
		}
		e.next()
	}
	if it.occurs == 0 {
		return errorf(e.line, "%s must occur at least once", it.label())
	}
	e.accept("TIMES")
	return nil
}

func (e *entry) counter(it *item) error {
	if it.occurs == 0 {
		return errorf(e.line, "DEPENDING ON must follow OCCURS")
	}
	e.accept("ON")
	for more := true; more; more = e.accept("OF IN") {
		if !e.atName() {
			return e.want("the name of the field that counts the occurrences")
		}
		it.counter = append(it.counter, e.next())
	}
	return nil
}
