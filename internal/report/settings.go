package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Setting is a fact about the whole report, under its code in a results file.
type Setting struct{ Code, Text string }

// The codes of settings.
const (
	SetUser       = "UN"
	SetVersion    = "VE"
	SetJob        = "JN"
	SetName       = "RN"
	SetPrivileges = "PE"
	SetServer     = "SR"
	SetSetup      = "SU"
	SetMemo       = "ME"
	SetCookie     = "CK"
	SetDefault    = "DF"
	SetID         = "ID"
	SetSection    = "SN"
	SetSessionKey = "SK"
	SetLibrary    = "LI" // the address of a script or style sheet
	SetTag        = "TV" // "name=value", or "name+=value" to append
	SetLinks      = "HL" // a LinkPolicy
	SetEpsilon    = "EP" // reals smaller than this show as 0
	SetInclude    = "IN" // a file to append to HTML
)

// tagName returns the tag that a setting defines, or "".
func tagName(code string) string {
	const pairs = " UN=userName VE=version JN=jobNumber RN=reportName PE=privileges SR=serverURL SU=jobSetup" +
		" ME=memo CK=cookie DF=default ID=id SN=section SK=sessionKey "
	_, rest, _ := strings.Cut(pairs, " "+code+"=")
	name, _, _ := strings.Cut(rest, " ")
	return name
}

func isSetting(code string) bool {
	return tagName(code) != "" || slices.Contains([]string{SetLibrary, SetTag, SetLinks, SetEpsilon, SetInclude}, code)
}

// Set adds a setting.
func (r *Report) Set(code, text string) { r.Settings = append(r.Settings, Setting{code, text}) }

// every returns the text of each setting with this code.
func (r *Report) every(code string) []string {
	var texts []string
	for _, s := range r.Settings {
		if s.Code == code {
			texts = append(texts, s.Text)
		}
	}
	return texts
}

// setting returns the text of the last setting with this code.
func (r *Report) setting(code string) string {
	if texts := r.every(code); texts != nil {
		return texts[len(texts)-1]
	}
	return ""
}

// A tagSet holds a report's tags, under their names in lower case.
type tagSet map[string]tag

type tag struct{ name, text string }

func (r *Report) tags() tagSet {
	tags := tagSet{}
	for _, s := range r.Settings {
		if s.Code == SetTag {
			tags.assign(s.Text)
		} else if name := tagName(s.Code); name != "" {
			tags.assign(name + "=" + s.Text)
		}
	}
	for _, assignment := range r.Tags {
		tags.assign(assignment)
	}
	return tags
}

func (t tagSet) assign(assignment string) {
	name, text, _ := strings.Cut(assignment, "=")
	name, appends := strings.CutSuffix(name, "+")
	name = strings.TrimSpace(name)
	if appends {
		text = t[strings.ToLower(name)].text + text
	}
	t[strings.ToLower(name)] = tag{name, text}
}

func (t tagSet) sorted() []tag {
	var list []tag
	for _, key := range slices.Sorted(maps.Keys(t)) {
		list = append(list, t[key])
	}
	return list
}

// A condition decides from the report's tags whether a row is kept.
type condition struct {
	op            string // in upper case
	tag, fallback string
	operand       string
}

// CheckCondition returns an error if text is not a row condition.
func CheckCondition(text string) error {
	_, err := parseCondition(text)
	return err
}

func parseCondition(text string) (condition, error) {
	words := strings.Fields(strings.ReplaceAll(text, ", ", ","))
	switch len(words) {
	case 2:
		if op := strings.ToUpper(words[0]); op == "DEFINED" || op == "UNDEFINED" {
			return condition{op: op, tag: words[1]}, nil
		}
	case 3:
		if op := strings.ToUpper(words[1]); slices.Contains([]string{"LT", "LE", "EQ", "NE", "GE", "GT", "DIV"}, op) {
			name, fallback, _ := strings.Cut(words[0], ",")
			return condition{op: op, tag: name, fallback: fallback, operand: words[2]}, nil
		}
	}
	return condition{}, fmt.Errorf("got the row condition %q, want \"Defined tag\", \"Undefined tag\" or \"tag[,default] op n\", with op one of LT LE EQ NE GE GT DIV", text)
}

// holds tests the condition. A comparison with a tag that is no number is false.
func (c condition) holds(tags tagSet) bool {
	number := func(name, fallback string) (float64, bool) {
		if t, ok := tags[strings.ToLower(name)]; ok {
			fallback = t.text
		}
		f, err := strconv.ParseFloat(strings.TrimSpace(fallback), 64)
		return f, err == nil
	}
	_, defined := tags[strings.ToLower(c.tag)]
	if c.operand == "" {
		return defined == (c.op == "DEFINED")
	}
	a, aOK := number(c.tag, c.fallback)
	b, bOK := number(c.operand, c.operand)
	if !aOK || !bOK {
		return false
	}
	switch c.op {
	case "LT":
		return a < b
	case "LE":
		return a <= b
	case "EQ":
		return a == b
	case "NE":
		return a != b
	case "GE":
		return a >= b
	case "GT":
		return a > b
	}
	return math.Mod(a, b) == 0
}
