package v4_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	v4 "github.com/v4lang/v4lang"
)

const rules = `
Dim Region Dictionary
Dim Qty Int
[Discount Region.. Qty..]        0
[Discount Region.. Qty:>=100]    0.05
[Discount Region:East Qty:>=100] 0.08
`

func Example() {
	ctx := context.Background()
	rt, err := v4.New(v4.Options{Sandbox: true})
	if err != nil {
		log.Fatal(err)
	}
	defer rt.Close()
	if err := rt.Run(ctx, "rules.v4", rules); err != nil {
		log.Fatal(err)
	}
	v, err := rt.Eval(ctx, "[Discount]", v4.Points{"Region": "East", "Qty": 120})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(v.Float())
	// Output: 0.08 <nil>
}

func ExampleRuntime_Load() {
	ctx := context.Background()
	rt, err := v4.New(v4.Options{Stdout: os.Stdout})
	if err != nil {
		log.Fatal(err)
	}
	defer rt.Close()
	sales := [][]any{{"East", 12.5}, {"West", 7.0}, {"East", 30.25}}
	err = rt.Load(ctx, "Sale", []string{"Region", "Amount"}, func(yield func([]any, error) bool) {
		for _, row := range sales {
			if !yield(row, nil) {
				return
			}
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	if err := rt.Run(ctx, "totals.v4", "Show Amount By Region To CSV"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Region,Amount
	// East,42.75
	// West,7
}

func ExampleRuntime_Show() {
	ctx := context.Background()
	rt, err := v4.New(v4.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer rt.Close()
	const model = `
Set Strict
Load "examples/first/sales.csv" As Sale
[Revenue] Total({Sale.Qty * Sale.Price})`
	if err := rt.Run(ctx, "model.v4", model); err != nil {
		log.Fatal(err)
	}
	table, err := rt.Show(ctx, "Revenue By Product Sort Revenue", v4.Points{"Region": "East"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Headings)
	for _, row := range table.Rows {
		fmt.Println(row[0], row[1])
	}
	// Output:
	// [Product Revenue]
	// Brackets 630
	// Bolts 300
	// Hinges 60
}

func ExampleRuntime_Register() {
	rt, err := v4.New(v4.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer rt.Close()
	rates := map[string]float64{"EUR": 1.25, "GBP": 1.5}
	err = rt.Register(v4.Module{Name: "Rate", Args: 1, Pure: true, Func: func(_ context.Context, args []v4.Value) (any, error) {
		if rate, ok := rates[args[0].String()]; ok {
			return rate, nil
		}
		return nil, fmt.Errorf("there is no rate for %s", args[0])
	}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rt.Eval(context.Background(), `MakeL({200 * Rate(EUR)} Rate(CHF),"unknown")`, nil))
	// Output: (250 unknown) <nil>
}

func ExampleRuntime_Eval_timeout() {
	rt, err := v4.New(v4.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer rt.Close()
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Millisecond)
	defer cancel()
	_, err = rt.Eval(ctx, "Enum(@Plus(1 1))", nil) // which repeats until it fails
	fmt.Println(errors.Is(err, context.DeadlineExceeded))
	// Output: true
}

func ExampleError() {
	rt, err := v4.New(v4.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer rt.Close()
	err = rt.Run(context.Background(), "root.v4", "= 1\n= Sqrrt(2)")
	if e, ok := errors.AsType[*v4.Error](err); ok {
		fmt.Println(e.File, e.Line, e.Message)
	}
	// Output: root.v4 2 there is no module named Sqrrt; did you mean Sqrt?
}
