package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// This file holds a model of matching that shares no code with the index: it scans every binding.

const modelDims = `Dim K Int Multiple Binding 10 All 99
Dim J Int Multiple Binding 3 All 99
Dim A,B Int Multiple
Dim S Alpha Multiple
Dim T Time
`

var potentials = map[string]int{"NId": 10, "K": 10, "J": 3}

// A modelPoint has the values 1 to 4, spelled to suit its dimension.
type modelPoint struct {
	dim  string
	form string // "", "..", ",", a relation, "{all}", "{undefined}", "{sample}" or "none"
	a, b int
}

func (p modelPoint) String() string {
	spell := func(n int) string {
		if p.dim == "S" || p.dim == "NId" {
			return fmt.Sprintf(`"n%d"`, n)
		}
		return fmt.Sprint(n)
	}
	switch p.form {
	case "..", ",":
		return p.dim + ":" + spell(p.a) + p.form + spell(p.b)
	case "{all}", "{undefined}", "{sample}", "none":
		return p.dim + ":" + p.form
	}
	return p.dim + ":" + p.form + spell(p.a)
}

func (p modelPoint) weight() int { return cmp.Or(map[string]int{"": 10, "{all}": 4}[p.form], 7) }

func (p modelPoint) fits(current modelPoint, present bool) bool {
	switch {
	case p.form == "{undefined}":
		return !present
	case !present:
		return p.dim == "T"
	case p.form == "{all}" || current.form == "{all}" || p == current:
		return true
	case current.form != "":
		return false
	}
	x := current.a
	return map[string]bool{
		"": p.dim == "T" && x >= p.a, "..": p.a <= x && x <= p.b, ",": x == p.a || x == p.b,
		"<": x < p.a, "<=": x <= p.a, ">": x > p.a, ">=": x >= p.a, "<>": x != p.a,
	}[p.form]
}

type modelBinding struct {
	points                   []modelPoint
	key                      modelPoint
	weight, area, age, value int
}

func (b *modelBinding) on(dim string) (modelPoint, bool) {
	if i := slices.IndexFunc(b.points, func(p modelPoint) bool { return p.dim == dim }); i >= 0 {
		return b.points[i], true
	}
	return modelPoint{}, false
}

func keyOf(points []modelPoint) (key modelPoint) {
	for _, form := range []string{"", "{all}"} {
		for _, p := range points {
			if p.form == form && potentials[p.dim] > potentials[key.dim] {
				key = p
			}
		}
		if key.dim != "" {
			break
		}
	}
	return key
}

// A model is a program being generated, and the output that it should have.
type model struct {
	*rand.Rand
	bindings      []*modelBinding
	area, made    int
	context       []modelPoint // in the order in which the dimensions came in
	questions     [][2][]modelPoint
	program, want strings.Builder
}

func (m *model) point(dim string, plainness int) modelPoint {
	p := modelPoint{dim: dim, a: 1 + m.IntN(3)}
	if dim == "NId" {
		p.a = 1 + m.IntN(2)
	}
	if dim == "NId" || dim == "T" || m.IntN(plainness) > 0 {
		return p
	}
	forms := []string{"{all}", "{all}", "{all}", "{all}", "..", "..", ",", "<", "<=", ">", ">=", "<>", "{undefined}", "{sample}", "none"}
	p.form = forms[m.IntN(len(forms))]
	switch {
	case p.form == ".." || p.form == ",":
		p.b = p.a + 1 + m.IntN(2)
	case p.form == "none" && dim == "S":
		p.form = ""
	case p.form == "none" || p.form[0] == '{':
		p.a = 0
	}
	return p
}

func (m *model) points(plainness int) (points []modelPoint) {
	for _, dim := range []string{"NId", "K", "J", "A", "B", "S", "T"} {
		if m.IntN(100) < cmp.Or(map[string]int{"NId": 75, "T": 8}[dim], 22) {
			points = append(points, m.point(dim, plainness))
		}
	}
	m.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	return points
}

func spelled(points []modelPoint) string { return strings.Trim(fmt.Sprint(points), "[]") }

func (m *model) bind() {
	m.made++
	b := &modelBinding{points: m.points(1 + m.IntN(2)), area: m.area, age: m.made, value: m.made}
	if b.key = keyOf(b.points); b.key.dim == "" {
		return
	}
	for _, p := range b.points {
		b.weight += p.weight()
	}
	option := ""
	switch n := m.IntN(3); m.IntN(12) {
	case 0:
		option, b.weight = fmt.Sprintf("(+%d)", n), b.weight+10*n
	case 1:
		option, b.weight = fmt.Sprintf("(-%d)", n), b.weight-10*n
	case 2:
		option, b.weight = fmt.Sprintf("(%d)", 14+3*n), 14+3*n
	}
	fmt.Fprintf(&m.program, "Bind%s [%s] <= %d\n", option, spelled(b.points), b.value)
	for _, old := range m.bindings {
		differs := slices.ContainsFunc(old.points, func(p modelPoint) bool { return !slices.Contains(b.points, p) })
		if old.area == b.area && old.weight == b.weight && len(old.points) == len(b.points) && !differs {
			old.value = b.value
			return
		}
	}
	m.bindings = append(m.bindings, b)
}

func with(context []modelPoint, points ...modelPoint) []modelPoint {
	context = slices.Clone(context)
	for _, p := range points {
		switch i := slices.IndexFunc(context, func(q modelPoint) bool { return q.dim == p.dim }); {
		case p.form == "{undefined}":
			context = slices.DeleteFunc(context, func(q modelPoint) bool { return q.dim == p.dim })
		case i >= 0:
			context[i] = p
		default:
			context = append(context, p)
		}
	}
	return context
}

func (m *model) isCandidate(b *modelBinding, context *modelBinding) bool {
	current, present := context.on(b.key.dim)
	if b.key.form == "" {
		return current == b.key
	}
	return present && current.form != "{all}" &&
		!slices.ContainsFunc(m.bindings, func(other *modelBinding) bool { return other.area == b.area && other.key == current })
}

// matches lists the bindings that match, best first.
func (m *model) matches(required, extra []modelPoint) (found []*modelBinding) {
	context := &modelBinding{points: with(m.context, slices.Concat(required, extra)...)}
	for _, b := range m.bindings {
		misfit := slices.ContainsFunc(b.points, func(p modelPoint) bool { return !p.fits(context.on(p.dim)) })
		lacking := slices.ContainsFunc(required, func(p modelPoint) bool { _, has := b.on(p.dim); return !has || p.form == "{undefined}" })
		if b.weight > 0 && m.isCandidate(b, context) && !misfit && !lacking {
			found = append(found, b)
		}
	}
	rank := func(b *modelBinding) []int {
		time, _ := b.on("T")
		arrival := slices.IndexFunc(context.points, func(p modelPoint) bool { return p.dim == b.key.dim })
		return []int{-min(time.a, 1), -b.weight, -time.a, b.area, arrival, -b.age}
	}
	slices.SortFunc(found, func(a, b *modelBinding) int { return slices.Compare(rank(a), rank(b)) })
	return found
}

// ask puts a question, often an old one and at the same place in the source, where a stale cache would show.
func (m *model) ask() (matched bool) {
	n := m.IntN(len(m.questions) + 3)
	if n >= len(m.questions) {
		points := m.points(6)
		if len(points) == 0 {
			return false
		}
		bar := 1 + m.IntN(min(len(points), 2))
		n, m.questions = len(m.questions), append(m.questions, [2][]modelPoint{points[:bar], points[bar:]})
		question := spelled(points[:bar]) + " | " + spelled(points[bar:])
		fmt.Fprintf(&m.program, "[UV4:Ask%d] MakeL(Def(@[%s] 0) IsctVals(@[%[2]s]))\n", n, question)
	}
	fmt.Fprintf(&m.program, "Eval Echo([UV4:Ask%d])\n", n)
	values := []int{}
	for _, b := range m.matches(m.questions[n][0], m.questions[n][1]) {
		values = append(values, b.value)
	}
	fmt.Fprintf(&m.want, "(%d (%s))\n", append(values, 0)[0], strings.Trim(fmt.Sprint(values), "[]"))
	return len(values) > 0
}

func TestMatchingAgainstScan(t *testing.T) {
	t.Chdir(t.TempDir())
	matched := 0
	for seed := range uint64(150) {
		m := &model{Rand: rand.New(rand.NewPCG(seed, 8))}
		m.program.WriteString(modelDims)
		for range 300 {
			switch n := m.IntN(100); {
			case n < 1 && m.area < 3 && seed%5 == 0:
				m.area++
				fmt.Fprintf(&m.program, "Area Create level%d Hierarchy %[1]d\n", m.area)
			case n < 40:
				m.bind()
			case n < 55:
				p := m.point([]string{"K", "J", "A", "B", "S", "T"}[m.IntN(6)], 4)
				m.context = with(m.context, p)
				fmt.Fprintf(&m.program, "C %s\n", p)
			case m.ask():
				matched++
			}
		}
		status, got, errs := runV4(m.program.String())
		if want := m.want.String(); status != 0 || got != want {
			gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
			i := 0
			for i < min(len(gotLines), len(wantLines))-1 && gotLines[i] == wantLines[i] {
				i++
			}
			source := strings.SplitAfter(m.program.String(), "])\n")
			t.Fatalf("seed %d, answer %d: got %s, want %s\n%s%s", seed, i+1, gotLines[i], wantLines[i], errs, strings.Join(source[:i+1], ""))
		}
	}
	if matched < 5000 {
		t.Errorf("only %d questions had a match", matched)
	}
}

// Many bindings that differ only by their ranges are indexed by those, while IsctVals goes through them all.
func TestManyRangesAgainstScan(t *testing.T) {
	for dim, spell := range map[string]func(n int) string{
		"Int":   func(n int) string { return fmt.Sprint(1<<60 + n*50) }, // neighbours are one real
		"Num":   func(n int) string { return fmt.Sprint(float64(n-300) / 8) },
		"UDate": func(n int) string { return fmt.Sprint("#", 50_000+n) },
		"Alpha": func(n int) string { return fmt.Sprintf("%q", strings.TrimRight(fmt.Sprintf("zip-%03d", n), "0")) },
	} {
		random := rand.New(rand.NewPCG(1, 2))
		program := "Dim Kg Int\nDim Zone Dictionary\n[UV4:Both] MakeL(Def(@[Rate] 0) Def(@IsctVals(@[Rate] 1) 0))\n"
		for i := range 4000 {
			n, zone := random.IntN(900), []string{"a", "b"}[random.IntN(2)]
			if random.IntN(1+i/500) > 0 {
				value := []string{spell(n), spell(n), spell(n), spell(n) + ".." + spell(n+1), "{all}"}[random.IntN(5)]
				program += fmt.Sprintf("Eval Echo([UV4:Both | Zone:%s Kg:%d %s:%s])\n", zone, random.IntN(40), dim, value)
				continue
			}
			pattern := spell(n) + ".." + spell(n+random.IntN(1+random.IntN(30)))
			switch form := random.IntN(4); {
			case form == 0:
				pattern += "," + spell(random.IntN(900))
			case zone == "b" && form == 1:
				pattern = []string{"<", "<=", ">", ">=", "<>"}[random.IntN(5)] + spell(n)
			}
			program += fmt.Sprintf("[Rate Zone:%s Kg:>%d %s:%s] <= %d\n", zone, random.IntN(30), dim, pattern, i+1)
		}
		status, printed, errs := runV4(program)
		matched := 0
		for line := range strings.Lines(printed) {
			if indexed, scanned, _ := strings.Cut(strings.Trim(line, "()\n"), " "); indexed != scanned {
				t.Fatalf("on %s: got the value %s, want %s", dim, indexed, scanned)
			} else if indexed != "0" {
				matched++
			}
		}
		if status != 0 || matched < 1000 {
			t.Errorf("on %s: only %d questions had a match\n%s", dim, matched, errs)
		}
	}
}
