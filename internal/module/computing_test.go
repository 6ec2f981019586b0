package module

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/eval"
	"github.com/v4lang/v4lang/internal/module/finance"
	arithmetic "github.com/v4lang/v4lang/internal/module/math"
	"github.com/v4lang/v4lang/internal/module/stat"
	"github.com/v4lang/v4lang/internal/module/text"
	"github.com/v4lang/v4lang/internal/point"
)

// oddValues is source for points of many types and kinds, the first few of them plain numbers.
const oddValues = `(0 1 2 3 4 0.5 0.05 100 20240229 20300831 20230101
	-1 Int:-7 -2.5 1e300 1e-300 9223372036854775807 UFix:-1.25 TRUE Int:none Int:1..4 Int:1,9 Int:>2 Num:0.5..3 @Int.. Int~
	"" "a" "é, b c" "12" "(a)|b" "%d" "#,##0.0;(0);-" "{" "<a k='1'>x<b/></a>" "p:{a:[1,null]}" "\\1~1" Alpha:"a".."f"
	p a Up CSV HTML Base64 DES XML Digit MySQL Real JSON Decode Attributes SLLAD length typeof UV4:none @UV4:none
	() (1 2 4) (3 1 2) (5 5 5) (1e300 -1e300 0) ("a" "") (("a" "b")) (1 [x]) @[x] @Int* Surname::"a" Tag:Then
	Dim:Int Dim:Num Dim:Alpha Dim:NId Dim:List Dim:UDate UDate:2024-01-31 UDate:none UDT:2024-01-31:10:00 UMonth:202401 UTime:10:00 UCal:2024-01-31
	Int2:<1 2> UColor:Red UCountry:USA UGeo:(1 2) UTele:6109899905 UDim:4 UDim:(1) UBLOB:^41 )`

func TestComputingModulesTakeAnyArguments(t *testing.T) {
	c := eval.New(eval.Config{}, Families()...)
	list, err := c.ParsePoint(oddValues)
	if err != nil {
		t.Fatal(err)
	}
	values := slices.Clone(eval.Terms(list))
	complexDim, _ := c.NewDim("C", point.Complex)
	unitDim, _ := c.NewDim("U", point.UOM)
	quantity, _ := unitDim.Read("2ft")
	values = append(values, c.Int.Int(math.MinInt64), complexDim.Complex(3+4i), quantity)
	random := rand.New(rand.NewPCG(1, 2))
	for _, m := range slices.Concat(arithmetic.Family.Modules, text.Family.Modules, finance.Family.Modules, stat.Family.Modules) {
		tags := strings.Fields(m.Tags)
		for range 300 + 100*len(tags) {
			pool := values
			if random.IntN(3) == 0 {
				pool = values[:11]
			}
			var args []point.Point
			for range m.Min + random.IntN(min(m.Max-m.Min, 3)+1) {
				args = append(args, pool[random.IntN(len(pool))].Unquote())
			}
			for range random.IntN(min(len(tags), 8) + 1) {
				form := tags[random.IntN(len(tags))]
				tag := point.Tag{Name: strings.TrimRight(form, ":?")}
				if value := pool[random.IntN(len(pool))]; !strings.HasSuffix(form, "?") {
					if tag.Value = value; value.Is(point.Integer) && value.Int() > 1e6 && value.Int() < 1e9 && !strings.HasPrefix(m.Name, "Fin") {
						tag.Value = values[2] // as a count, a date would only be slow
					}
				}
				args = append(args, c.MakeTag(tag))
			}
			if random.IntN(8) == 0 {
				random.Shuffle(len(args), func(i, j int) { args[i], args[j] = args[j], args[i] })
			}
			callSafely(t, c, m.Name, args)
		}
	}
}

func callSafely(t *testing.T, c *eval.Ctx, module string, args []point.Point) {
	defer func() {
		if r := recover(); r != nil {
			t.Fatalf("%s panics: %v", c.MakeCall(module, args...).Cut(400), r)
		}
	}()
	p, err := c.Call(module, slices.Clone(args)...)
	if n, _ := p.Number(); err == nil && !p.IsText() && (math.IsNaN(n.Real) || math.IsInf(n.Real, 0)) {
		t.Errorf("%s gives %s", c.MakeCall(module, args...).Cut(400), p)
	}
	if err != nil && (strings.Contains(err.Error(), "%!s") || strings.Contains(err.Error(), "%!d") || strings.Contains(err.Error(), "%!(")) {
		t.Fatalf("%s has a garbled message: %v", c.MakeCall(module, args...).Cut(400), err)
	}
}
