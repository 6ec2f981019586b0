package eval

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/store/point"
)

type order struct {
	Answered
	item   string
	count  Optional[int]
	urgent bool
	notes  []string
}

var orderParams = Declare(func(o *order) []Param {
	return []Param{
		Arg("item", &o.item, "what is wanted"),
		Arg("Number::n, Num::n", &o.count, "how many"),
		Arg("Now?", &o.urgent, "at once").Impure(),
		Args("Note::text", &o.notes, "a remark"),
		Answer("Echo::p", o, func(_ *order, tag point.Point) (point.Point, error) { return tag.Tag().Value, nil }, "gives p"),
		Ignored("Cache::n", "there is none"),
	}
})

// readOrder makes one call of a module with orderParams.
func readOrder(t *testing.T, args string) (read, warnings string, err error) {
	t.Helper()
	run := func(c *Ctx, args []point.Point) (point.Point, error) {
		var o order
		err := orderParams.Read(c, args, &o)
		read = fmt.Sprint(o.item, " ", o.count.Or(-1), " ", o.urgent, " ", o.notes, " ", o.Result.Valid())
		return c.True, err
	}
	var stderr strings.Builder
	c := New(Config{Stderr: &stderr}, Family{Modules: []*Module{{Name: "Order", Max: Many, Params: orderParams, Run: run}}})
	call, err := c.ParsePoint("Order(" + args + ")")
	if err != nil {
		t.Fatal(err)
	}
	_, err = c.Eval(call)
	return read, c.LastWarning, err
}

func TestReadFillsTheFieldsAndWarnsOfWhatItDrops(t *testing.T) {
	for _, test := range []struct{ args, want, warning string }{
		{`bolt`, "bolt -1 false [] false", ""},
		{`Num::0 bolt Now? Note::a Note::"b"`, "bolt 0 true [a b] false", ""},
		{`bolt Cache::[Unbound]`, "bolt -1 false [] false", ""},
		{`bolt nut`, "bolt -1 false [] false", "Order drops nut, as there is no place for another untagged argument"},
		{`Num::1 Now? Number::2`, " 2 true [] false", "Order drops Number::, as a later tag takes its place"},
		{`Echo::1 Num::2 bolt`, " -1 false [] true", "Order drops Num:: and bolt, as Echo:: has given its result"},
	} {
		got, warning, err := readOrder(t, test.args)
		if got != test.want || warning != test.warning || err != nil {
			t.Errorf("Order(%s) read %q, warned %q and gave %v; want %q and %q", test.args, got, warning, err, test.want, test.warning)
		}
	}
}

func TestReadNamesTheTagWithAWrongValue(t *testing.T) {
	for args, want := range map[string]string{
		`Num::many`: "Order: Num:: got many, want a number",
		`Now::1`:    "Order: it does not take the tag Now::",
	} {
		if _, _, err := readOrder(t, args); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("Order(%s) gave %v, want %q", args, err, want)
		}
	}
}

func TestDeclarationsTellTheFormsTypesAndPurity(t *testing.T) {
	m := &Module{Params: orderParams}
	if got, want := m.TagForms(), strings.Fields("Number:: Num:: Now? Note:: Echo:: Cache::"); !slices.Equal(got, want) {
		t.Errorf("got the forms %q, want %q", got, want)
	}
	for row, want := range map[int]string{1: "how many (an integer)", 2: "at once", 5: "ignored: there is none"} {
		if got := m.Parameters()[row].Meaning(); got != want {
			t.Errorf("got the line %q, want %q", got, want)
		}
	}
	if !m.Impure(&point.Tag{Name: "Now"}) || m.Impure(&point.Tag{Name: "Note"}) {
		t.Error("want only Now? to be impure")
	}
}

func TestDeclareRefusesAPlaceOutsideTheModel(t *testing.T) {
	defer func() {
		if got, want := recover(), "eval: the place of Num::n is no field of the model"; got != want {
			t.Errorf("got the panic %v, want %q", got, want)
		}
	}()
	Declare(func(*order) []Param { return []Param{Arg("Num::n", new(int), "how many")} })
}
