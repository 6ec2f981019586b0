package date

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

const (
	oddDates = `(UDate:2024-01-31 UDate:#1 UDate:9999-12-31 UDate:#-3 UDate:none UDT:2024-01-31:10:00 UDT:none UTime:10:00 UTime:none
		UCal:1/1/0001 UCal:9999-12-31:23:59 UCal:none UMonth:202401 UMonth:#-90000 UQuarter:2024Q1 UYear:1858 UWeek:202452
		UPeriod:2024/95 UDate:>1/1/2020 UDate:1/1/2020..2/1/2020 20240229)`
	oddPlaces = `(UGeo:(1 2) UGeo:(90 180 1000000 12) UGeo:(-1 -178) UGeo:none UGeo:(Lat:0 Lon:0 Speed:0) UGeo:(Speed:1)
		UGeo:(Lat:5 Lon:5 Speed:300kph Az:10))`
	oddOthers = `(0 1 2 7 31 360 -1 +0 +99999999999 0.5 -2.5 1e300 9223372036854775807 Int:none Int:1..4 TRUE "" "ft" "+" ".last-fri" "+999999999999999"
		km GBR Hebrew ASIS UV4:none () (1 2 3) (0 1e308 1e308) Int2:<1 2> UDim:4 Dim:Int Tag:Day)`
)

// Whatever they are given, the modules give a finite, printable result or a whole message.
func TestModulesTakeAnyArguments(t *testing.T) {
	c := eval.New(eval.Config{}, Family)
	parse := func(source string) []point.Point {
		list, err := c.ParsePoint(source)
		if err != nil {
			t.Fatal(err)
		}
		return slices.Clone(eval.Terms(list))
	}
	length, _ := c.NewDim("L", point.UOM)
	price, _ := c.NewDim("P", point.UOMPer)
	rate, _ := c.NewDim("R", point.UOMPerUOM)
	quantities := append(parse("(L:2ft L:0 L:none P:5/2ft P:0 R:none)"), length.Measure(3, point.UnitRef{Table: 1, Index: 2, Listed: true}), price.Special(point.All))
	quantities = append(quantities, rate.Object(point.Rate{Head: quantities[0], Tail: quantities[1]}))
	dates := append(parse(oddDates), c.UDate.Int(math.MinInt64), c.UCal.Real(1e300), c.UTime.Real(-1), c.UYear.Int(-5))
	subjects := map[string][]point.Point{"DTInfo": dates, "Geo": parse(oddPlaces), "UOM": quantities}
	values := slices.Concat(parse(oddOthers), parse(oddOthers), dates, subjects["Geo"], quantities)

	random := rand.New(rand.NewPCG(1, 2))
	pick := func(points []point.Point) point.Point { return points[random.IntN(len(points))] }
	for _, m := range Family.Modules {
		tags, answered := m.TagForms(), 0
		for range 2000 * len(tags) {
			var args []point.Point
			for range random.IntN(min(m.Max, 3) + 1) {
				if random.IntN(10) == 0 {
					args = append(args, pick(values))
				} else {
					args = append(args, pick(subjects[m.Name]))
				}
			}
			for range random.IntN(4) {
				form := tags[random.IntN(len(tags))]
				tag := point.Tag{Name: strings.TrimRight(form, ":?")}
				if !strings.HasSuffix(form, "?") {
					tag.Value = pick(values)
				}
				args = append(args, c.MakeTag(tag))
			}
			if checkCall(t, c, m.Name, args) {
				answered++
			}
		}
		if answered < 100 {
			t.Errorf("only %d calls of %s got as far as an answer", answered, m.Name)
		}
	}
}

func checkCall(t *testing.T, c *eval.Ctx, module string, args []point.Point) (answered bool) {
	call := c.MakeCall(module, slices.Clone(args)...)
	defer func() {
		if r := recover(); r != nil {
			t.Fatalf("%s panics: %v", call.Cut(400), r)
		}
	}()
	p, err := c.Call(module, args...)
	if err != nil {
		if strings.Contains(err.Error(), "%!") {
			t.Fatalf("%s has a garbled message: %v", call.Cut(400), err)
		}
		return false
	}
	if text := p.Brief(); !p.Valid() || strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
		t.Fatalf("%s gives %s", call.Cut(400), text)
	}
	return true
}
