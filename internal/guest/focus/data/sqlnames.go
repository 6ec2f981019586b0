package data

import (
	"regexp"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
)

var (
	sqlUnread = regexp.MustCompile(`(?s)'[^']*'|--[^\n]*|/\*.*?\*/`)
	sqlToken  = regexp.MustCompile(`\w+|[.*,()]`)
)

// endsTables are the tokens that end a list of tables.
var endsTables = strings.Fields("SELECT WHERE ON USING GROUP HAVING ORDER LIMIT WINDOW UNION EXCEPT INTERSECT")

// columnWords returns the words of a statement that may be columns of a table, and whether * stands for all of them.
// To take a table's name for a column would do harm: a field of a lower segment brings its parent once for each child.
func columnWords(text, table string) (words []string, starred bool) {
	tokens := sqlToken.FindAllString(parse.Upper(sqlUnread.ReplaceAllString(text, " ")), -1)
	at := func(i int) string {
		if i < 0 || i >= len(tokens) {
			return ""
		}
		return tokens[i]
	}
	listed := make([]bool, len(tokens)) // the token is in a list of tables
	inList := []bool{false}             // for each open parenthesis
	var others []string                 // the names and aliases in those lists that are not this table's
	for i, token := range tokens {
		last := len(inList) - 1
		switch {
		case token == "(":
			inList = append(inList, inList[last])
		case token == ")" && last > 0:
			inList = inList[:last]
		case token == "FROM" && at(i-1) != "DISTINCT" || token == "JOIN":
			inList[last] = true
		case slices.Contains(endsTables, token):
			inList[last] = false
		case inList[last]:
			listed[i] = true
			if token != table && at(i-1) != table && (at(i-1) != "AS" || at(i-2) != table) {
				others = append(others, token)
			}
		}
	}
	for i, token := range tokens {
		switch before := at(i - 1); {
		case listed[i], before == "AS", at(i+1) == ".", before == "." && slices.Contains(others, at(i-2)):
		case token == "*":
			starred = starred || slices.Contains([]string{"SELECT", "DISTINCT", ",", "."}, before)
		default:
			words = append(words, token)
		}
	}
	return words, starred
}
