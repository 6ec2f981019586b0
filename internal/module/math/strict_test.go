package math_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

const numberDims = `Set Strict
Dim Qty Int
Dim Rate Real
Dim Price Fixed Decimals 2
Dim Fine Fixed Decimals 5
`

// A term is some source, and its exact value. That is nil if it divides by zero.
type term struct {
	source string
	value  *big.Rat
	// scale bounds the error of working it out in reals, in units of a real's precision.
	scale float64
}

func randomOperand(r *rand.Rand) term {
	forms := []struct {
		prefix   string
		decimals int
	}{{"Int:", 0}, {"Qty:", 0}, {"Num:", 3}, {"Rate:", 1}, {"Price:", 2}, {"Fine:", 5}}
	form := forms[r.IntN(len(forms))]
	limit := []int64{3, 1000, 1_000_000, 1_000_000_000_000}[r.IntN(4)]
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(form.decimals)), nil)
	value := new(big.Rat).SetFrac(big.NewInt(r.Int64N(2*limit)-limit), unit)
	return term{form.prefix + value.FloatString(form.decimals), value, size(value)}
}

func size(x *big.Rat) float64 {
	f, _ := new(big.Rat).Abs(x).Float64()
	return f
}

func combine(a term, operator string, b term) term {
	t := term{source: fmt.Sprintf("(%s %s %s)", a.source, operator, b.source)}
	if a.value == nil || b.value == nil {
		return t
	}
	switch operator {
	case "+":
		t.value, t.scale = new(big.Rat).Add(a.value, b.value), a.scale+b.scale
	case "-":
		t.value, t.scale = new(big.Rat).Sub(a.value, b.value), a.scale+b.scale
	case "*":
		t.value, t.scale = new(big.Rat).Mul(a.value, b.value), a.scale*b.scale
	default:
		if b.value.Sign() == 0 {
			return t
		}
		t.value, t.scale = new(big.Rat).Quo(a.value, b.value), a.scale*b.scale/size(b.value)/size(b.value)
	}
	if operator == "%" {
		t.value.Mul(t.value, big.NewRat(100, 1))
		t.scale *= 100
	}
	return t
}

// Each pair of operands is tried in both orders, alone and with a third operand on either side.
func TestStrictArithmeticAgreesWithRationals(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 4))
	run := runtest.Start(t)
	operators := []string{"+", "-", "*", "/", "//", "%"}
	var terms []term
	for range 1000 {
		a, b := randomOperand(r), randomOperand(r)
		inner, outer := operators[r.IntN(len(operators))], operators[r.IntN(len(operators))]
		third := randomOperand(r)
		for _, pair := range []term{combine(a, inner, b), combine(b, inner, a)} {
			terms = append(terms, pair, combine(pair, outer, third), combine(third, outer, pair))
		}
	}
	var source strings.Builder
	for _, each := range terms {
		fmt.Fprintf(&source, "Eval Echo({%s},\"fails\")\n", each.source)
	}
	stdout, stderr, failed := run.Do(numberDims + source.String())
	lines := strings.Fields(stdout)
	if failed || len(lines) != len(terms) {
		t.Fatalf("got %d results for %d terms:\n%s", len(lines), len(terms), stderr)
	}
	for i, each := range terms {
		got, isNumber := new(big.Rat).SetString(lines[i])
		if isNumber != (each.value != nil) || isNumber && size(got.Sub(got, each.value)) > 1e-14*each.scale {
			t.Errorf("%s gives %s, want %v", each.source, lines[i], each.value)
		}
	}
}

func TestStrictComparisonsAgreeWithRationals(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 5))
	run := runtest.Start(t)
	answers := map[bool]string{true: "Yes", false: "No"}
	var source strings.Builder
	var want []string
	for range 1000 {
		a, b := randomOperand(r), randomOperand(r)
		if r.IntN(3) == 0 && size(a.value) < 1e9 {
			b = term{source: []string{"Fine:", "Num:"}[r.IntN(2)] + a.value.FloatString(5), value: a.value}
		}
		fmt.Fprintf(&source, "Eval Echo({%s < %s} {%[1]s <= %[2]s} {%[1]s = %[2]s} {%[1]s <> %[2]s} {%[1]s >= %[2]s} {%[1]s > %[2]s})\n", a.source, b.source)
		order := a.value.Cmp(b.value)
		want = append(want, answers[order < 0]+answers[order <= 0]+answers[order == 0]+answers[order != 0]+answers[order >= 0]+answers[order > 0])
	}
	stdout, stderr, failed := run.Do(numberDims + source.String())
	got := strings.Fields(stdout)
	if failed || len(got) != len(want) {
		t.Fatalf("got %d results for %d pairs:\n%s", len(got), len(want), stderr)
	}
	for i, line := range strings.Split(source.String(), "\n")[:len(want)] {
		if got[i] != want[i] {
			t.Errorf("%s gives %s, want %s", line, got[i], want[i])
		}
	}
}
