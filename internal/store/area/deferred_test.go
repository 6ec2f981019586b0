package area_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// prices makes an area in which the names Price and Color have blocks of their own.
func prices(t *testing.T) (dir string) {
	t.Helper()
	r := runtest.Start(t)
	r.Want("Dim Hue Dictionary; C Hue:older; Area Create defs; Dim Item,Shop Int\n" +
		"[Price Shop:1] -1\n" +
		"Eval Enum(Item:1..100 @Do(BindEE(@[Price Item*] {Item* * 10}) BindEE(@[Color Item*] Hue*) BindEE(@[Note Item*] \"marker\")))\n" +
		"[Price Shop:2] -2\n[Rate] 3\nArea Close")
	return r.Dir
}

func TestDeferredBindingsKeepTheirOrder(t *testing.T) {
	dir := prices(t)
	const ties = "C Item:5; = [Price | Shop:1]; = [Price | Shop:2]; = [Price Item:7]"
	startIn(t, dir).Want("Area Read defs; "+ties, "Item:50", "UDelta:-2", "Item:70")
	startIn(t, dir).Want("Area Update defs; [Rate] 4\n[Other] 5\nArea Close")
	startIn(t, dir).Want("Area Read defs; "+ties, "Item:50", "UDelta:-2", "Item:70")
	startIn(t, dir).Want("Area Update defs; Eval BindEE(@[Price Item:7] 71); [Price Item:101] 1\nArea Close")
	startIn(t, dir).Want("Area Read defs; "+ties+"; C Item:101; = [Price | Shop:2]", "Item:50", "UDelta:-2", "Int:71", "Int:1")
}

func TestDeferredBindingsAmongLayers(t *testing.T) {
	r := startIn(t, prices(t))
	r.Want("Dim Item Int; [Price Item:1] 0\n= [Price Item:2],-9", "UDelta:-9")
	r.Want("Area Read defs; = [Price Item:1]; = [Price Item:2]", "Int:0", "Item:20")
	r.Want("Area Close; = [Price Item:2],-9; = [Note Item:2],-9", "UDelta:-9", "UDelta:-9")
}

// The name was made before the area was, and its dimension is not the area's.
func TestDeferredBindingHoldsANameFromOutside(t *testing.T) {
	r := startIn(t, prices(t))
	r.Want("Area Read defs; Dim Hue Dictionary\n"+
		"Eval Tally(Item:1..100 (Count::1 By::[Color] Bind::N ByList::Hues)); Eval Echo([Hues]); = [N Hue:older]", "(older)", "Int:100")
}

func TestOpeningReadsOnlyWhatIsUsed(t *testing.T) {
	spoilt := func(dir, name, text string) *runtest.Run {
		r, data := startIn(t, dir), read(t, dir, name)
		at := bytes.LastIndex(data, []byte(text))
		r.Write(name, string(data[:at])+strings.ToUpper(text)+string(data[at+len(text):]))
		return r
	}
	r := spoilt(prices(t), "defs.v4a", "\x0cmarker") // with its length, and so not in a line of source
	r.Want("Area Read defs; = [Price Item:2]", "Item:20")
	for range 2 {
		r.WantError("= [Note Item:2],0", "defs.v4a is damaged")
	}

	r = spoilt(store(t, 10), "store.v4a", "buyer 9e3779b1")
	r.Want("Area Read store; = Total(Sale.Number)", "Int:45")
	for _, query := range []string{"= [Sale:1:2 Buyer]", "= Total(Sale.. If::{Sale.Buyer = Buyer:\"buyer 0\"}),0", "Area Close; Area Rebuild store copy"} {
		r.WantError(query, "store.v4a is damaged")
	}
}

func TestBindingsOfTwoNamesShareASymbol(t *testing.T) {
	r := runtest.Start(t)
	r.Want("Area Create defs; Dim Item Int\n" +
		"Eval Do($held:=0 BindQQ([Put] $held:=7) Enum(Item:1..100 @BindEQ(@[Get Item*] $held)))\nArea Close")
	startIn(t, r.Dir).Want("Area Read defs; Eval [Put]; Eval Echo([Get Item:3])", "7")
}
