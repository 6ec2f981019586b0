package module_test

import (
	"context"
	"flag"
	"io"
	"math"
	"math/rand/v2"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var seed = flag.Uint64("seed", 1, "the seed of TestModulesTakeAnyArguments")

// scenery declares what oddValues refers to.
const scenery = `Dim K,Node Integer Range Multiple
Dim C Complex
Dim U UOM
Dim S Shell
Dim Col Dictionary
Dim Big BigText
Dim RE RegularExpression
Dim Ref PointReference
Dim Rec AggRef
Eval AggPut(Agg::Rec:1 K:7 "x")
Eval Table(Create::Staff Delimiter::CSV Create::Id Dim:Int)
Eval JSON(Parse::"p:{a:[1,null]}")
Eval Tree(Dim:Node Create? New::Child New::Right New::Child)
EBind [Grid] Array(Dim:Int 2 3)
EBind [Queue] Drawer(Create?)
Eval Drawer([Queue] Add::1 Add::a)
EBind [Base] DBConnect(DSN::"sqlite::memory:")
[x] 2
[y Int..] {Int* + 1}
Context Add Int:1
`

// plainNumbers are the first of oddValues. A third of the calls take only these, and so get past the first checks.
const plainNumbers = 8

// oddValues is source for points of every type and kind. Each that is an expression is used both as it is and by its value.
const oddValues = `(0 1 2 3 4 0.5 0.05 100
	-1 Int:-7 -2.5 1e300 1e-300 9223372036854775807 UFix:-1.25 TRUE FALSE Int:none Int:1..4 Int:1,9 Int:>2 Num:0.5..3 Int.. Int~ Int* K:2
	"" "a" "é, b c" "12" "(a)|b" "%d" "#,##0.0;(0);-" "{" "<a k='1'>x<b/></a>" "p:{a:[1,null]}" "\\1~1" "select 1" Alpha:"a".."f" Alpha:"a","b"
	p a x Staff Col:Red UV4:none @UV4:none S:1 S:(1 2) Big:"a\nb" RE:"a+" Rec:1 Rec.. Node:0 Node:2 C:3 4 U:2ft
	() (1 2 4) (3 1 2) (5 5 5) (1e300 -1e300 0) ("a" "") (("a" "b")) ((a 1) ()) (1 [x]) (Int2:<1 2> Int2:<2 3>) (Sum::Int* Bind::[z]) @(1 2)
	[x] [y] [z] [z Int*] {Int* > 1} [Grid] [Queue] [Base] MakeP(Dim:Ref 1) EnumCL((1 2) Lazy? @Int*) $(p.a) Quote(Surname::"a") Tag:Then IntMod:Plus
	Dim:Int Dim:Num Dim:Alpha Dim:NId Dim:List Dim:UDate Dim:K Dim:S Dim:Col Dim:Rec Dim:Dim Dim:Node Dim:UFix Dim:Logical
	UDate:2024-01-31 UDate:2030-08-31 UDate:none UDT:2024-01-31:10:00 UMonth:202401 UTime:10:00 UCal:2024-01-31
	Int2:<1 2> UColor:Blue UCountry:USA UGeo:(1 2) UTele:6109899905 UBLOB:^41 )`

// patience is how long a call may run before it is interrupted: some arguments ask for work without end.
const patience = 20 * time.Millisecond

// Whatever it is given, a module gives a finite result or a whole message, and never panics.
func TestModulesTakeAnyArguments(t *testing.T) {
	for _, family := range families() {
		for _, m := range family.Modules {
			if m.Reach&(sandbox.Network|sandbox.Process) != 0 {
				continue // under the sandbox it is refused before it sees its arguments
			}
			t.Run(m.Name, func(t *testing.T) {
				caller := newCaller(t, m)
				for range 300 + 60*len(caller.tags) {
					caller.call(t, caller.arguments())
				}
			})
		}
	}
}

// A caller makes random calls of one module, in a sandboxed run of its own.
type caller struct {
	c      *eval.Ctx
	module *eval.Module
	tags   []string
	values []point.Point
	words  []point.Point // from the module's help, which names the options of its tags
	random *rand.Rand

	accepted [][]point.Point // the arguments of calls that gave a result
}

var capitalized = regexp.MustCompile(`\b[A-Z]\w+`)

func newCaller(t *testing.T, m *eval.Module) *caller {
	t.Helper()
	t.Chdir(t.TempDir())
	guard, err := sandbox.New("", true)
	if err != nil {
		t.Fatal(err)
	}
	c := eval.New(eval.Config{Stdin: strings.NewReader(""), Stdout: io.Discard, Stderr: io.Discard, Guard: guard}, families()...)
	in := command.New(c)
	t.Cleanup(func() { in.Finish() })
	if err := in.RunLines("scenery", syntax.TextLines(scenery)); err != nil {
		t.Fatal(err)
	}
	list, err := c.ParsePoint(oddValues)
	if err != nil {
		t.Fatal(err)
	}
	r := &caller{c: c, module: m, tags: m.TagForms(), random: rand.New(rand.NewPCG(*seed, 2))}
	if m.Name == "DBConnect" { // this tag makes a bare name the address of a server
		r.tags = slices.DeleteFunc(r.tags, func(form string) bool { return form == "Access::" })
	}
	r.values = append(slices.Clone(eval.Terms(list)), c.Int.Int(math.MinInt64))
	for _, p := range eval.Terms(list) {
		if p.Expr() == nil {
			continue
		}
		if value, ok, _ := c.TryEval(p); ok {
			r.values = append(r.values, value)
		}
	}
	help := m.Name + " " + m.Help
	for _, p := range m.Parameters() {
		help += " " + p.Meaning()
	}
	for _, word := range capitalized.FindAllString(help, -1) {
		r.words = append(r.words, c.NId.Named(word))
	}
	return r
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

// arguments are new, or else those of a call that worked with a few changed or added, which reach further into the module.
func (r *caller) arguments() []point.Point {
	fresh := r.freshArguments()
	if len(r.accepted) == 0 || len(fresh) == 0 || r.random.IntN(3) == 0 {
		return fresh
	}
	args := slices.Clone(pick(r.random, r.accepted))
	for range 1 + r.random.IntN(2) {
		if at := r.random.IntN(len(args) + 1); at < len(args) && (len(args) > 8 || r.random.IntN(2) == 0) {
			args[at] = pick(r.random, fresh)
		} else {
			args = slices.Insert(args, at, pick(r.random, fresh))
		}
	}
	return args
}

func (r *caller) freshArguments() (args []point.Point) {
	m, pool := r.module, r.values
	if r.random.IntN(3) == 0 {
		pool = pool[:plainNumbers]
	}
	count := m.Min + r.random.IntN(min(m.Max-m.Min, 3)+1)
	if r.random.IntN(20) == 0 {
		count = r.random.IntN(9)
	}
	for range count {
		args = append(args, pick(r.random, pool))
	}
	for range r.random.IntN(min(len(r.tags), 1+r.random.IntN(8)) + 1) {
		form := pick(r.random, r.tags)
		tag := point.Tag{Name: strings.TrimRight(form, ":?")}
		if !strings.HasSuffix(form, "?") {
			tag.Value = pick(r.random, pool)
			if r.random.IntN(5) == 0 && r.words != nil {
				tag.Value = pick(r.random, r.words)
			}
		}
		args = append(args, r.c.MakeTag(tag))
	}
	if r.random.IntN(8) == 0 {
		r.random.Shuffle(len(args), func(i, j int) { args[i], args[j] = args[j], args[i] })
	}
	return args
}

var garbled = regexp.MustCompile(`%!\w?\(|runtime error`)

func (r *caller) call(t *testing.T, args []point.Point) {
	call := r.c.MakeCall(r.module.Name, slices.Clone(args)...)
	interrupt, cancel := context.WithTimeout(context.Background(), patience)
	defer func() {
		if cause := recover(); cause != nil {
			t.Fatalf("%s panics: %v\n%s", call.Cut(400), cause, debug.Stack())
		}
		cancel()
		r.c.Interrupt = context.Background()
	}()
	r.c.Interrupt = interrupt
	p, err := r.c.Call(r.module.Name, slices.Clone(args)...)
	if err != nil {
		if garbled.MatchString(err.Error()) {
			t.Fatalf("%s has a garbled message: %v", call.Cut(400), err)
		}
		return
	}
	r.accepted = append(r.accepted, args)
	printed := p.Cut(100)
	if n, _ := p.Number(); !p.IsText() && (math.IsNaN(n.Real) || math.IsInf(n.Real, 0)) {
		t.Fatalf("%s gives %s", call.Cut(400), printed)
	}
}
