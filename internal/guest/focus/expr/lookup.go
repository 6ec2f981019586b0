package expr

import (
	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/guest/focus/value"
)

// searchFile compiles DB_LOOKUP or DB_INFILE, which find a record of another data source by some of its fields.
func (c *Compiler) searchFile(e *parse.Expr, syntax string) Code {
	fetches := e.Text == "DB_LOOKUP"
	if len(e.Args) < 3 || (len(e.Args)%2 == 0) != fetches {
		failf(e.Pos, "%s has %d arguments here; it is written %s", e.Text, len(e.Args), syntax)
	}
	if c.Files == nil {
		failf(e.Pos, "%s can stand only in a procedure", e.Text)
	}
	var sought []Code
	var names []string
	for i := 2; i < len(e.Args); i += 2 {
		sought, names = append(sought, c.compile(e.Args[i-1])), append(names, nameIn(e.Args[i]))
	}
	if fetches {
		names = append(names, nameIn(e.Args[len(e.Args)-1]))
	}
	formats, records, err := c.Files.Columns(nameIn(e.Args[0]), names)
	check(e.Pos, err)
	for i, x := range sought {
		x = c.adapt(x, Code{Format: formats[i]})
		if formats[i].Kind == value.Date || formats[i].Kind == value.DateTime {
			x = c.convert(x, formats[i])
		} else if x.Format.IsText() != formats[i].IsText() {
			failf(e.Pos, "cannot compare %s with %s, which is %s", x.describe(), names[i], formats[i].Noun())
		}
		sought[i] = x
	}
	var key []byte
	found := map[string]value.Value{}
	for _, record := range records {
		key = key[:0]
		for _, v := range record[:len(sought)] {
			key = v.AppendKey(key)
		}
		if _, earlier := found[string(key)]; !earlier {
			found[string(key)] = record[len(record)-1]
		}
	}
	find := func(r *Row) (value.Value, bool) {
		key = key[:0]
		for _, x := range sought {
			key = x.Eval(r).AppendKey(key)
		}
		v, ok := found[string(key)]
		return v, ok
	}
	if !fetches {
		return computed(e.Pos, anyNumber, func(r *Row) value.Value {
			_, ok := find(r)
			return value.Bool(ok)
		})
	}
	return orZero(computed(e.Pos, formats[len(sought)], func(r *Row) value.Value {
		if v, ok := find(r); ok {
			return v
		}
		return value.Missing()
	}))
}

// nameIn returns the name of a file or field that stands as an argument. One with an app has been read as a division.
func nameIn(e *parse.Expr) string {
	switch {
	case e.Op == parse.Binary && e.Text == "/":
		return nameIn(e.Args[0]) + "/" + nameIn(e.Args[1])
	case e.Op != parse.Name && e.Op != parse.Word && e.Op != parse.Text:
		failf(e.Pos, "got an expression, want the name of a file or field")
	}
	return parse.Upper(e.Text)
}
