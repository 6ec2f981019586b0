package eval

import "strings"

// foreignFunctions holds V4's way for what SQL, spreadsheets and DAX call by these names.
var foreignFunctions = []struct{ names, way string }{
	{"count counta countrows", "to count records write Total(Sale..), or for the distinct values of a field Total(UCount::Sale.Region)"},
	{"distinct distinctcount countdistinct", "Total(UCount::Sale.Region) counts the distinct values of a field"},
	{"avg mean", "it is an operation of Total, as in Total(Average::Sale.Qty)"},
	{"median", "it is an operation of Total, as in Total(Median::Sale.Qty)"},
	{"percentile", "it is an operation of Total, as in Total(Percentile::(Sale.Qty 0.9))"},
	{"correl", "it is an operation of Total, as in Total(Correl::(Sale.Qty Sale.Price))"},
	{"stdev stddev", "it is an operation of Total, as in Total(StdDev::Sale.Qty)"},
	{"sumif sumifs sumx", "Total takes a test, as in Total(Sale.Qty If::{Sale.Price > 5})"},
	{"countif countifs", "Total takes a test, as in Total(Sale.. If::{Sale.Price > 5})"},
	{"calculate", "the points after a bar select the records, as in [Revenue | Region:East]"},
	{"lookup vlookup xlookup related", "Link gives records the fields of others, as in Link Sale To Customer On CustomerId"},
	{"coalesce iferror ifnull", "a default follows a comma, as in Sale.Rebate,0"},
	{"rank rankx", "see v4 help rank"},
	{"year", "records with a date have the field UYear, and UYear:=Sale.Shipped gives the year of any date"},
	{"month", "records with a date have the field UMonth, and DTInfo(Sale.Shipped Month?) gives 1 to 12"},
	{"day", "DTInfo(Sale.Shipped Day?) gives the day of the month"},
	{"round", "Mult, Div and DDiv take the tag Round, as in Mult(Sale.Price 1 Round::2)"},
	{"upper", "write Str(text UC?)"},
	{"lower", "write Str(text LC?)"},
	{"trim", "write Str(text Trim?)"},
	{"left", "write Str(text Head::3)"},
	{"right", "write Str(text Tail::3)"},
	{"concat concatenate", "Str joins its arguments, as in Str(a \" \" b)"},
}

// foreignWay ends a message about an unknown name that another language has, or is "".
func foreignWay(name string) string {
	for _, f := range foreignFunctions {
		for known := range strings.FieldsSeq(f.names) {
			if strings.EqualFold(known, name) {
				return "; " + f.way
			}
		}
	}
	return ""
}

// foreignOperation is foreignWay for a tag that a module does not take. Only Total has tags where others have functions.
func foreignOperation(module, tag string) string {
	if !strings.EqualFold(module, "Total") {
		return ""
	}
	return foreignWay(tag)
}
