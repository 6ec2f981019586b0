package text

import (
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/textual"
	"github.com/v4lang/v4lang/internal/store/point"
)

// numeral returns a number's plain form, without a plus sign. Where a displayer or OutFormat decorates that, it returns the number alone.
func numeral(p point.Point) string {
	if d := p.Dim(); d.OutFormat != "" || d.Has(point.Displayer|point.Hexadecimal) {
		n, _ := p.Number()
		return n.Maskable().String()
	}
	return strings.TrimPrefix(p.Plain(), "+")
}

// isNumber reports whether p is one number other than a Logical. D:none is one if D has a None value.
func isNumber(p point.Point) bool {
	_, ok := p.Number()
	return ok && p.Type().IsNumber() && p.Type() != point.Logical
}

// xmlText is Format's XML? and XML::.
func xmlText(c *eval.Ctx, value, arg point.Point) (string, error) {
	p := value.Content()
	if p.IsNone() {
		p = c.Alpha.Text("")
	}
	way := "RPC"
	if !arg.Tag().Asks() {
		var err error
		if way, err = c.AsWord(arg, "Encode", "Decode", "RPC"); err != nil {
			return "", err
		}
	}
	switch way {
	case "Encode":
		return textual.EncodeXML(p.Plain()), nil
	case "Decode":
		return textual.DecodeXML(p.Plain())
	}
	var b strings.Builder
	err := writeRPC(&b, p)
	return b.String(), err
}

// writeRPC writes p as a value of XML-RPC.
func writeRPC(b *strings.Builder, p point.Point) (err error) {
	element := func(name, text string) { b.WriteString("<" + name + ">" + text + "</" + name + ">") }
	b.WriteString("<value>")
	p = p.Content()
	switch {
	case p.IsList():
		b.WriteString("<array><data>")
		err = p.List().Each(func(item point.Point) error { return writeRPC(b, item) })
		b.WriteString("</data></array>")
	case p.Is(point.Logical):
		element("boolean", either(p.Bool(), "1", "0"))
	case isNumber(p):
		element(either(p.Type().IsIntegral(), "int", "double"), numeral(p))
	default:
		element("string", textual.EncodeXML(p.Plain()))
	}
	b.WriteString("</value>")
	return err
}

func either(test bool, yes, no string) string {
	if test {
		return yes
	}
	return no
}

// enclose puts text between two marks, and doubles the closing one inside it.
func enclose(opener, text, closer string) string {
	return opener + strings.ReplaceAll(text, closer, closer+closer) + closer
}

var databases = []string{"MySQL", "MSSQL", "MSAccess", "Oracle", "iSeries", "MIDAS", "SQLite", "Postgres"}

// sqlValue is Format's RDB::.
func sqlValue(c *eval.Ctx, value, arg point.Point) (string, error) {
	db, err := c.AsWord(arg, databases...)
	if err != nil {
		return "", err
	}
	return sqlLiteral(value.Content(), db)
}

// sqlName is Format's RDBId::.
func sqlName(c *eval.Ctx, value, arg point.Point) (string, error) {
	db, err := c.AsWord(arg, databases...)
	if err != nil {
		return "", err
	}
	p := value.Content()
	switch db {
	case "MySQL":
		return enclose("`", p.Plain(), "`"), nil
	case "MSAccess":
		return enclose("[", p.Plain(), "]"), nil
	case "SQLite", "Postgres":
		return enclose(`"`, p.Plain(), `"`), nil
	}
	return p.Plain(), nil
}

func sqlLiteral(p point.Point, db string) (string, error) {
	if p.Kind() == point.Relation {
		p = p.Inner()
	}
	n, hasNumber := p.Number()
	date, isDate := p.Date()
	switch internal := p.Dim().Has(point.RDBNumeric) && p.Rep() != point.RepText; {
	case internal && hasNumber:
		return n.Maskable().String(), nil
	case internal && p.IsName():
		return strconv.FormatInt(p.Int(), 10), nil
	case isNumber(p):
		return either(p.Type() == point.Delta && n.Units >= 0, "+", "") + numeral(p), nil
	case p.Kind() == point.None || p.IsNone():
		return "NULL", nil
	case !p.IsSingle() || p.IsList():
		return "", eval.Want(p, "one value for an SQL literal")
	case isDate:
		return date.SQL(db), nil
	case p.Is(point.Logical) && db == "Postgres":
		return either(p.Bool(), "TRUE", "FALSE"), nil
	case p.Is(point.Logical):
		return either(p.Bool(), either(db == "MSSQL" || db == "MSAccess" || db == "iSeries", "-1", "1"), "0"), nil
	case db == "MySQL":
		quoted := "'" + textual.EscapeWith(p.Plain(), '\'', '\\') + "'"
		return either(p.IsText() && p.Dim().Has(point.CaseSensitive), "binary ", "") + quoted, nil
	}
	return enclose("'", p.Plain(), "'"), nil
}
