package builtin

import (
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/encoding"
)

// Rules are validation rules, read and ready to apply.
type Rules []rule

type rule struct {
	source string
	passes func(*subject) bool
}

// A subject is the text under test, which filters change.
type subject struct {
	text, original string
	isExpression   func(string) bool
}

// ParseRules reads rules separated by semicolons. One that is not understood is exception -4021.
func ParseRules(source string) (Rules, error) {
	var rules Rules
	for _, text := range splitUnquoted(source, ";") {
		if text == "" {
			continue
		}
		passes := parseRule(upperUnquoted(text))
		if passes == nil {
			return nil, datum.Raise(datum.IllegalRule, "%.60q is not a validation rule", text)
		}
		rules = append(rules, rule{text, passes})
	}
	return rules, nil
}

// Broken returns the first rule that text breaks, as it was written, or "" if it
// passes them all. The rule EXPRESSION asks isExpression.
func (rules Rules) Broken(text string, isExpression func(string) bool) string {
	s := &subject{text, text, isExpression}
	for _, r := range rules {
		if !r.passes(s) {
			return r.source
		}
	}
	return ""
}

// splitUnquoted splits s at each separator outside quotes, and trims the parts.
func splitUnquoted(s, separator string) []string {
	var parts []string
	for i := 0; i < len(s); {
		if strings.HasPrefix(s[i:], separator) {
			parts = append(parts, trim(s[:i]))
			s = s[i+len(separator):]
			i = 0
		} else {
			i += max(QuotedLength(s[i:]), 1)
		}
	}
	return append(parts, trim(s))
}

// upperUnquoted puts s in upper case, with single spaces, outside quotes.
func upperUnquoted(s string) string {
	s, _ = editText(args{datum.Str(s), datum.Int(upperCase | squeezeBlanks | spareQuoted)})
	return s
}

// splitWord returns the word that a rule or filter starts with, and the rest.
func splitWord(s string) (word, rest string) {
	n := span(s, letters+"/")
	return s[:n], trim(s[n:])
}

// parseRule returns the test of one rule, or nil.
func parseRule(source string) func(*subject) bool {
	name, argument := splitWord(source)
	switch {
	case source == "EXPRESSION":
		return func(s *subject) bool { return s.isExpression(s.text) }
	case name == "FILTER":
		return parseFilters(argument)
	}
	test := plainRule(source)
	if test == nil && argument != "" {
		test = ruleWithArgument(name, argument)
	}
	if test == nil {
		return nil
	}
	return func(s *subject) bool { return test(s.text) }
}

func plainRule(source string) func(string) bool {
	switch source {
	case "REQUIRED":
		return func(s string) bool { return trim(s) != "" }
	case "DIGITS":
		return func(s string) bool { return only(s, digits) }
	case "LETTERS":
		return func(s string) bool { return only(s, letters+" ") }
	case "UCASE":
		return func(s string) bool { return s == encoding.UpperASCII(s) }
	case "LCASE":
		return func(s string) bool { return s == encoding.LowerASCII(s) }
	case "NUMBER":
		return func(s string) bool { _, ok := datum.ParseNumber(s); return ok }
	case "INTEGER":
		return func(s string) bool { _, err := strconv.ParseInt(s, 10, 32); return err == nil }
	case "INTEGER WORD":
		return func(s string) bool { _, err := strconv.ParseInt(s, 10, 16); return err == nil }
	case "YES/NO":
		return func(s string) bool { return slices.Contains([]string{"YES", "NO", "Y", "N"}, encoding.UpperASCII(s)) }
	case "DATE", "DATE YMD":
		return isDate(plainDate.parseAnyYear)
	case "DATE MDY":
		return isDate(layout("MDCY").parseAnyYear)
	case "DATE DMY":
		return isDate(layout("DMCY").parseAnyYear)
	case "DATE DMONY", "DATE DMONCY":
		return isDate(namedLayout(source[len("DATE "):]).parse)
	case "FULLTIME":
		return isFullTime
	case "VRULES":
		return func(s string) bool { _, err := ParseRules(s); return err == nil }
	}
	return nil
}

func isDate[T any](parse func(string) (T, bool)) func(string) bool {
	return func(s string) bool { _, ok := parse(s); return ok }
}

func isFullTime(s string) bool {
	date, clock, _ := strings.Cut(s, " ")
	_, isDate := plainDate.parseAnyYear(date)
	_, isTime := parseClock(clock)
	return isDate && isTime && len(clock) == len("HHMMSS")
}

func ruleWithArgument(name, argument string) func(string) bool {
	if name == "ALLOW" || name == "DISALLOW" {
		return parseChoices(argument, name == "ALLOW")
	}
	if n, err := strconv.Atoi(argument); err == nil && n >= 0 {
		switch name {
		case "LENGTH":
			return func(s string) bool { return len(s) == n }
		case "MINLENGTH":
			return func(s string) bool { return len(s) >= n }
		case "MAXLENGTH":
			return func(s string) bool { return len(s) <= n }
		case "DECIMALS":
			return func(s string) bool { d, ok := datum.ParseNumber(s); return ok && d.Places() <= n }
		}
	}
	text, ok := ruleText(argument)
	switch {
	case ok && name == "CHARACTERS":
		return func(s string) bool { return only(s, text) }
	case ok && name == "NOCHARACTERS":
		return func(s string) bool { return change(s, text, "") == s }
	case ok && name == "PATTERN":
		if p, err := parsePattern(text); err == nil {
			return func(s string) bool { return p.find(s) > 0 }
		}
	}
	return nil
}

// ruleText reads an argument: text in quotes, or text that starts with none.
func ruleText(s string) (text string, ok bool) {
	text, quoted := Constant(s)
	return text, quoted || s != "" && !isQuote(s[0])
}

// parseChoices reads the items of ALLOW or DISALLOW. Its test gives listed for one of them.
func parseChoices(source string, listed bool) func(string) bool {
	var tests []func(string) bool
	for _, item := range splitUnquoted(source, ",") {
		ends := splitUnquoted(item, " TO ")
		test := between(ends[0], ends[len(ends)-1])
		if test == nil || len(ends) > 2 {
			return nil
		}
		tests = append(tests, test)
	}
	return func(s string) bool {
		return slices.ContainsFunc(tests, func(test func(string) bool) bool { return test(s) }) == listed
	}
}

// between returns the test for a range whose ends are as written in a rule, or nil.
func between(first, last string) func(string) bool {
	lowNumber, lowNumeric := datum.ParseNumber(first)
	highNumber, highNumeric := datum.ParseNumber(last)
	if lowNumeric && highNumeric {
		return func(s string) bool {
			d, ok := datum.ParseNumber(s)
			return ok && lowNumber.Cmp(d) <= 0 && d.Cmp(highNumber) <= 0
		}
	}
	low, lowOK := ruleText(first)
	high, highOK := ruleText(last)
	if !lowOK || !highOK {
		return nil
	}
	return func(s string) bool {
		if !isQuote(first[0]) && !isQuote(last[0]) {
			s = encoding.UpperASCII(s)
		}
		return low <= s && s <= high
	}
}

func parseFilters(source string) func(*subject) bool {
	var filters []func(text, original string) string
	for _, item := range splitUnquoted(source, ",") {
		if item == "RESTORE" {
			filters = append(filters, func(_, original string) string { return original })
			continue
		}
		filter := parseFilter(item)
		if filter == nil {
			return nil
		}
		filters = append(filters, func(text, _ string) string { return filter(text) })
	}
	return func(s *subject) bool {
		for _, filter := range filters {
			s.text = filter(s.text, s.original)
		}
		return true
	}
}

func parseFilter(source string) func(string) string {
	switch source {
	case "TRIM":
		return trim
	case "LTRIM":
		return func(s string) string { return strings.TrimLeft(s, " ") }
	case "RTRIM":
		return func(s string) string { return strings.TrimRight(s, " ") }
	case "UCASE":
		return encoding.UpperASCII
	case "LCASE":
		return encoding.LowerASCII
	}
	name, argument := splitWord(source)
	sides := splitUnquoted(argument, "=")
	from, fromOK := ruleText(sides[0])
	to, toOK := ruleText(sides[len(sides)-1])
	switch {
	case !fromOK || !toOK:
	case name == "REMOVE" && len(sides) == 1:
		return func(s string) string { return change(s, from, "") }
	case name == "CHANGE" && len(sides) == 2:
		return func(s string) string { return change(s, from, to) }
	case name == "REPLACE" && len(sides) == 2 && from != "":
		return func(s string) string { return strings.ReplaceAll(s, from, to) }
	}
	return nil
}
