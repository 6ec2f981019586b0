package expr

import (
	"slices"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// decode compiles DECODE or SELECTS, for a field of the format target if that is not nil.
func (c *Compiler) decode(e *parse.Expr, target *value.Format) Code {
	var codes, results []Code
	for pair := range slices.Chunk(e.Args[1:], 2) {
		codes, results = append(codes, c.compile(pair[0])), append(results, c.compile(pair[1]))
	}
	if e.Text != "" {
		for _, pair := range c.pairs(e) {
			result := nothing(e.Pos)
			if len(pair) > 1 {
				result = word(e.Pos, pair[1])
			}
			codes, results = append(codes, word(e.Pos, pair[0])), append(results, result)
		}
	}
	results = append(results, c.otherwise(e, c.compile))
	index := c.index(c.compile(e.Args[0]), codes)
	build := func(evals []func(*Row) value.Value) func(*Row) value.Value {
		return func(r *Row) value.Value { return evals[index(r)](r) }
	}
	if target == nil {
		return c.unite(e.Pos, results, build)
	}
	evals := make([]func(*Row) value.Value, len(results))
	for i, result := range results {
		evals[i] = c.convert(result, *target).Eval
	}
	return computed(e.Pos, *target, build(evals))
}

func (c *Compiler) pairs(e *parse.Expr) [][]string {
	pairs, err := c.Files.Pairs(e.Text)
	check(e.Pos, err)
	return pairs
}

// index returns the function that finds the first of codes that equals x, or gives len(codes).
func (c *Compiler) index(x Code, codes []Code) func(*Row) int {
	if c.dialogue() || slices.ContainsFunc(codes, func(code Code) bool { return !code.constant }) {
		var orders []func(value.Value, *Row) int
		for _, code := range codes {
			orders = append(orders, c.order(x, code))
		}
		return func(r *Row) int {
			v, i := x.Eval(r), 0
			for i < len(orders) && orders[i](v, r) != 0 {
				i++
			}
			return i
		}
	}
	places := map[string]int{}
	for i, code := range slices.Backward(codes) {
		if code = c.adapt(code, x); code.Format.IsText() != x.Format.IsText() {
			failf(code.pos, "cannot compare %s with %s", x.describe(), code.describe())
		}
		places[string(code.Eval(nil).AppendKey(nil))] = i
	}
	var key []byte
	return func(r *Row) int {
		key = x.Eval(r).AppendKey(key[:0])
		if i, ok := places[string(key)]; ok {
			return i
		}
		return len(codes)
	}
}

func (c *Compiler) inFile(e *parse.Expr) func(*Row) bool {
	var codes []Code
	for _, pair := range c.pairs(e) {
		codes = append(codes, word(e.Pos, pair[0]))
	}
	index := c.index(c.compile(e.Args[0]), codes)
	return func(r *Row) bool { return index(r) < len(codes) }
}

func (c *Compiler) find(e *parse.Expr) func(*Row) bool {
	x := c.compile(e.Args[0])
	format, keys, err := c.Files.Keys(e.Text, e.Args[1].Text)
	check(e.Pos, err)
	if format.Kind == value.Date || format.Kind == value.DateTime {
		x = c.convert(x, format)
	} else if x.Format.IsText() != format.IsText() {
		failf(e.Pos, "cannot compare %s with %s, which is %s in %s", x.describe(), e.Args[1].Text, format.Noun(), e.Text)
	}
	var key []byte
	return func(r *Row) bool {
		key = x.Eval(r).AppendKey(key[:0])
		return keys[string(key)]
	}
}
