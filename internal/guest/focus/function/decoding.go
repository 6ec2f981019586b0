package function

import "github.com/v4lang/v4lang/internal/guest/focus/value"

// The functions here have a syntax of their own, and a procedure's compiler
// works them out itself. Do serves callers that have only a list of arguments.

func decodingFunctions() []*Function {
	return []*Function{
		chooser("DECODE").
			doc("The result for the first code that equals x, else the default, else blank or 0. The pairs may come from a file: DECODE x (dd ELSE default).",
				"DECODE 'N' (S SOUTH N NORTH ELSE OTHER)", "NORTH"),
		inRequest("FIND", "FIND(field [AS other] IN file)").
			doc("1 if some record of file has the field's value in other, which by default has the same name; else 0.", "", ""),
		inRequest("LAST", "LAST field").
			doc("The field's value in the previous record (in DEFINE) or row (in COMPUTE); at first blank or 0.", "", ""),
		inRequest("LOOKUP", "LOOKUP(field)").
			doc("1 if the record found a match in the JOIN that supplies the field; else 0.", "", ""),
	}
}

func inRequest(name, syntax string) *Function { return &Function{Name: name, Syntax: syntax} }

func chooser(name string) *Function {
	return define(name+"(x:any, code:any, result:any...)", text, choose).with(func(f *Function) {
		f.Syntax = name + " x (code result ... [ELSE default])"
		f.Shape = func(c *Call) (value.Format, error) { return c.Formats[2], nil }
	})
}

// choose takes x, pairs of a code and a result, and perhaps a default.
func choose(c *Call) value.Value {
	x, items := c.Args[0], c.Args[1:]
	result := c.Formats[2].Zero()
	if len(items)%2 == 1 {
		result = items[len(items)-1]
	}
	for ; len(items) >= 2; items = items[2:] {
		if items[0].IsText() != x.IsText() {
			return c.failf("each code must be %s, as the first argument is", c.Formats[0].Noun())
		}
		if value.Compare(x, items[0]) == 0 {
			result = items[1]
			break
		}
	}
	if result.IsText() != c.Formats[2].IsText() {
		return c.failf("each result must be %s, as the first is", c.Formats[2].Noun())
	}
	return result
}
