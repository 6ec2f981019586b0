package intouch

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/lib/spell"
)

// A parser compiles statements for a machine. It reports a mistake by calling fail.
type parser struct {
	m      *machine
	tokens []token // what is left of the statement

	place   place // what the instructions of this statement will know of it
	blocks  []*block
	floor   int // the blocks below this are out of reach, within a one-line IF
	nesting int
	terms   int // operators in this statement
	base    int64

	targets    map[string]*target
	handlers   map[string]*span
	references []func() // checks to make once all targets are known
}

// A label is the index of an instruction, filled in when the parser gets there.
type label struct{ pc int }

// A span is the instructions of a block: from start up to but not including end.
type span struct{ start, end label }

func (s *span) contains(pc int) bool { return s.start.pc <= pc && pc < s.end.pc }

// A target is a line number, label or routine.
type target struct {
	label
	lines   []int // where it is defined
	routine bool
}

// A block is a statement that is waiting for its end.
type block struct {
	span          // start is the statement itself
	kind   string // the words after END, or FOR
	opened position
	name   string // the variable or structure of a FOR
	body   label  // where REPEAT goes
	next   label  // where ITERATE goes, and a record that is skipped
	finish label  // where EXIT ADD and EXIT EXTRACT go
	close  func() // emits the block's last instructions

	otherwise  *label // IF: where a false condition goes; nil after ELSE
	cases      *selection
	when       *whenBlock
	extraction *activations[extraction]
	descending []bool // EXTRACT: the direction of each SORT
}

func (m *machine) compile(in *sourceText) error {
	p := &parser{m: m, base: 1, targets: map[string]*target{}, handlers: map[string]*span{}}
	p.place.label = "MAIN"
	if failure := attempt(func() { p.program(in) }); failure != nil {
		return m.errorAt(failure.at, errors.New(failure.text))
	}
	if len(m.code) > 0 {
		p.stop() // what EXECUTE compiles comes after this
	}
	m.program, m.programEnd = p, len(m.code)
	return nil
}

// program compiles all the statements of a text.
func (p *parser) program(in *sourceText) {
	statements := p.m.scan(in, 0)
	p.m.findNames(statements)
	for _, st := range statements {
		p.line(st)
	}
	if len(p.blocks) > 0 {
		b := p.blocks[len(p.blocks)-1]
		fail(b.opened, "this %s has no %s", b.kind, closerOf(b.kind))
	}
	for _, check := range p.references {
		check()
	}
}

// findNames notes the arrays and structures, so that name(…) can be told from a
// function call above the statement that makes it.
func (m *machine) findNames(statements []statement) {
	for _, st := range statements {
		depth, dimming := 0, false
		for i, t := range st.tokens[:len(st.tokens)-1] {
			switch next := st.tokens[i+1]; {
			case t.is("("):
				depth++
			case t.is(")"):
				depth--
			case t.is("DIM") || t.is("REDIM") || t.is("ELSE"):
				dimming = !t.is("ELSE") && next.kind == nameToken
			case dimming && depth == 0 && t.kind == nameToken && next.is("("):
				m.arrays[t.text] = true
			case (t.is("STRUCTURE") || t.is("TABLE")) && i > 0 && st.tokens[i-1].is("OPEN") && next.kind == nameToken:
				m.tableName(next.text)
			}
		}
	}
}

func (p *parser) line(st statement) {
	for _, t := range st.targets {
		p.define(t)
	}
	p.tokens, p.terms = st.tokens, 0
	if p.peek().kind != endToken {
		p.statement()
	}
	if t := p.peek(); t.kind != endToken {
		p.want("the end of the statement")
	}
}

func (p *parser) statement() {
	defer p.nest()()
	first := p.peek()
	p.place.position = first.position
	if b := p.innermost(); b != nil && b.cases != nil && !b.cases.begun && !first.is("CASE") && !first.is("END") && !first.is("REM") {
		p.want("CASE")
	}
	switch next := p.after(); {
	case first.kind != nameToken:
		p.want("a statement")
	case next.is("=") || next.is("[") || next.is("(") && (p.m.arrays[first.text] || p.m.tables[first.text] != nil):
		p.assignment()
	default:
		p.next()
		for _, s := range statementTable() {
			if s.word == first.text {
				s.compile(p)
				return
			}
		}
		p.callByName(first)
	}
}

type statementEntry struct {
	word    string
	compile func(*parser)
}

func statementTable() []statementEntry {
	nothing := func(*parser) {}
	return []statementEntry{
		{"LET", (*parser).assignment}, {"DECLARE", (*parser).declare}, {"OPTION", (*parser).option},
		{"DIM", func(p *parser) { p.dim(false) }}, {"REDIM", func(p *parser) { p.dim(true) }},
		{"LSET", func(p *parser) { p.justify(0) }}, {"CSET", func(p *parser) { p.justify(1) }}, {"RSET", func(p *parser) { p.justify(2) }},
		{"DATA", (*parser).data}, {"READ", (*parser).read}, {"RESTORE", (*parser).restore},

		{"IF", (*parser).ifThen}, {"ELSEIF", (*parser).elseIf}, {"ELSE", (*parser).otherwise},
		{"SELECT", (*parser).selectCase}, {"CASE", (*parser).caseClause}, {"END", (*parser).end}, {"STOP", (*parser).stop},
		{"GOTO", (*parser).goTo}, {"GOSUB", (*parser).goSub}, {"RETURN", (*parser).goBack}, {"ON", (*parser).on},
		{"ROUTINE", (*parser).routine}, {"DISPATCH", (*parser).dispatch}, {"EXECUTE", (*parser).execute}, {"DELAY", (*parser).delay},

		{"FOR", (*parser).forLoop}, {"NEXT", (*parser).nextOf}, {"DO", (*parser).do}, {"LOOP", (*parser).loop},
		{"EXIT", (*parser).exit}, {"ITERATE", (*parser).iterate}, {"REPEAT", (*parser).repeat}, {"CANCEL", (*parser).cancel},

		{"WHEN", (*parser).whenException}, {"USE", (*parser).use}, {"HANDLER", (*parser).handler}, {"CAUSE", (*parser).cause},
		{"RETRY", (*parser).retry}, {"CONTINUE", (*parser).continueAfter}, {"RESUME", (*parser).resume},

		{"PRINT", (*parser).print}, {"MESSAGE", (*parser).message},
		{"INPUT", func(p *parser) { p.input(false) }}, {"LINE", func(p *parser) { p.expect("INPUT"); p.input(true) }},
		{"OPEN", (*parser).open}, {"CLOSE", (*parser).close}, {"KILL", (*parser).kill},

		{"ADD", (*parser).add}, {"DELETE", (*parser).delete}, {"ASK", (*parser).ask}, {"SET", (*parser).set},
		{"EXTRACT", (*parser).extract}, {"REEXTRACT", (*parser).reextract}, {"SORT", (*parser).sortBy},
		{"INCLUDE", func(p *parser) { p.filter(true) }}, {"EXCLUDE", func(p *parser) { p.filter(false) }},

		{"PROGRAM", func(p *parser) { p.name("the program's name") }}, {"RANDOMIZE", nothing}, {"CLEAR", (*parser).clear}, {"REM", nothing},
	}
}

// callByName compiles a statement whose first word is no keyword: only a routine's name can be that.
func (p *parser) callByName(name token) {
	switch {
	case p.atEnd() && strings.Contains(name.text, "_"):
		to := p.refer(name, func(t *target) {
			if !t.routine {
				fail(name.position, "%s is a label, not a routine; write GOSUB %[1]s", name)
			}
		})
		p.emit(func() error { return p.m.call(to.pc) })
	case p.peek().is("("):
		fail(name.position, "%s is not a statement, nor an array from a DIM, nor a structure from an OPEN STRUCTURE", name)
	default:
		var words []string
		for _, s := range statementTable() {
			words = append(words, s.word)
		}
		fail(name.position, "unknown or unsupported statement %s%s", name, spell.Hint(name.text, words))
	}
}

// Reading tokens.

func (p *parser) peek() token { return p.tokens[0] }

// after returns the token after the next one.
func (p *parser) after() token { return p.tokens[min(1, len(p.tokens)-1)] }

func (p *parser) next() token {
	t := p.tokens[0]
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

// atEnd reports whether the statement, which may be part of a one-line IF, is over.
func (p *parser) atEnd() bool { return p.peek().kind == endToken || p.peek().is("ELSE") }

func (p *parser) accept(text string) bool {
	found := p.peek().is(text)
	if found {
		p.next()
	}
	return found
}

func (p *parser) want(what string) { fail(p.peek().position, "got %s, want %s", p.peek(), what) }

// expect reads one of the given keywords or symbols, and returns it.
func (p *parser) expect(choices ...string) string {
	if !slices.ContainsFunc(choices, p.peek().is) {
		last := len(choices) - 1
		p.want(strings.TrimPrefix(strings.Join(choices[:last], ", ")+" or "+choices[last], " or "))
	}
	return p.next().text
}

func (p *parser) name(what string) token {
	if p.peek().kind != nameToken {
		p.want(what)
	}
	return p.next()
}

// list reads items separated by commas.
func list[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.accept(",") {
		items = append(items, item())
	}
	return items
}

// nest counts a level of nesting, and returns the function that leaves it.
func (p *parser) nest() func() {
	p.nesting++
	if p.nesting+len(p.blocks) > limits.Nesting {
		fail(p.peek().position, "the program nests more than %d deep here", limits.Nesting)
	}
	return func() { p.nesting-- }
}

// Emitting instructions.

// emit adds an instruction of the present statement.
func (p *parser) emit(run func() error) { p.emitHead(nil, run) }

// emitHead adds the instruction that opens a block. If it fails, CONTINUE goes to end.
func (p *parser) emitHead(end *label, run func() error) {
	p.m.code = append(p.m.code, instruction{run: run, place: p.place, after: end})
}

// emitJump adds a jump that stays within its blocks.
func (p *parser) emitJump(to *label) {
	m := p.m
	p.emit(func() error { m.pc = to.pc; return nil })
}

// emitLeave adds a jump that may leave blocks.
func (p *parser) emitLeave(to *label) {
	m := p.m
	p.emit(func() error { m.jump(to.pc); return nil })
}

// mark makes l stand for the next instruction.
func (p *parser) mark(l *label) { l.pc = len(p.m.code) }

// Blocks.

func closerOf(kind string) string {
	switch kind {
	case "FOR":
		return "NEXT"
	case "DO":
		return "LOOP"
	}
	return "END " + kind
}

func (p *parser) push(kind string) *block {
	b := &block{kind: kind, opened: p.place.position, close: func() {}}
	p.mark(&b.start)
	p.blocks = append(p.blocks, b)
	return b
}

func (p *parser) innermost() *block {
	if len(p.blocks) == p.floor {
		return nil
	}
	return p.blocks[len(p.blocks)-1]
}

// within returns the innermost block, which the statement called word needs to be of a kind.
func (p *parser) within(kind, word string) *block {
	b := p.innermost()
	switch {
	case b == nil:
		fail(p.place.position, "%s has no %s to belong to", word, kind)
	case b.kind != kind:
		fail(p.place.position, "got %s, but the %s of line %d needs its %s first", word, b.kind, b.opened.line, closerOf(b.kind))
	}
	return b
}

// pop ends the innermost block.
func (p *parser) pop(kind, word string) {
	b := p.within(kind, word)
	b.close()
	p.mark(&b.end)
	p.blocks = p.blocks[:len(p.blocks)-1]
}

// enclosing returns the innermost block of a kind, in the same routine or handler definition.
func (p *parser) enclosing(kind, word string) *block {
	for _, b := range slices.Backward(p.blocks) {
		if b.kind == kind || kind == "HANDLER" && b.when != nil && b.when.inline {
			return b
		}
		if b.kind == "ROUTINE" || b.kind == "HANDLER" {
			break
		}
	}
	fail(p.place.position, "%s is not inside any %s block", word, kind)
	return nil
}

// Targets.

func (p *parser) target(name token) *target {
	key := name.text
	if name.kind == numberToken {
		key = strings.TrimLeft(key, "0")
	}
	p.targets[key] = cmp.Or(p.targets[key], &target{})
	return p.targets[key]
}

// define makes a line number or a name stand for the next instruction.
func (p *parser) define(name token) *target {
	t := p.target(name)
	if name.kind == numberToken {
		p.place.number, _ = strconv.ParseInt(name.text, 10, 64)
	} else {
		p.place.label, p.place.labelLine = name.text, name.line
		if len(t.lines) > 0 {
			fail(name.position, "%s is already defined on line %d", name, t.lines[0])
		}
	}
	t.lines = append(t.lines, name.line)
	p.mark(&t.label)
	return t
}

// refer returns the label of a target, which in the end must exist and pass the check.
func (p *parser) refer(name token, check func(*target)) *label {
	t := p.target(name)
	p.references = append(p.references, func() {
		switch {
		case len(t.lines) == 0:
			fail(name.position, "there is no line, label or routine %s", name)
		case len(t.lines) > 1:
			fail(name.position, "lines %d and %d both have the number %s", t.lines[0], t.lines[1], name)
		}
		check(t)
	})
	return &t.label
}

// destination reads a target. Only a call may go to a routine.
func (p *parser) destination(call bool) *label {
	name := p.peek()
	if name.kind != nameToken && name.kind != numberToken {
		p.want("a line number or a label")
	}
	return p.refer(p.next(), func(t *target) {
		if t.routine && !call {
			fail(name.position, "%s is a routine, which only GOSUB or its name can run", name)
		}
	})
}
