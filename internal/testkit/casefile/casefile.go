// Package casefile reads the files of test cases in testdata: small programs with their expected output.
//
// A line "=== name" starts a case, and its program follows. Then come any of these sections:
//
//	--- file NAME   a text file to write first      --- hex NAME   a binary one
//	--- then        another program, run afterwards in the same folder
//	--- stdin       standard input
//	--- near 1e-9   numbers in the output may differ by this relative amount
//	--- decided WHY the result was not recorded from the original V4
//	--- fails       the last program ends with status 1; "--- err" must then say why
//	--- err         lines that standard error must each contain
//	--- out         standard output; white space at line ends is ignored
package casefile

import (
	"encoding/hex"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A Case is one test.
type Case struct {
	Name     string
	Programs []string
	Files    map[string][]byte
	Stdin    string
	Near     float64
	Fails    bool
	Err, Out string
}

// Parse reads a file of cases.
func Parse(text string) (cases []*Case, err error) {
	marker := regexp.MustCompile(`(?m)^(?:=== (.*)|--- (file|hex|then|stdin|near|decided|fails|err|out)(?: (.*))?)$\n?`)
	marks := marker.FindAllStringSubmatchIndex(text, -1)
	for i, mark := range marks {
		group := func(n int) string { return text[max(mark[2*n], 0):max(mark[2*n+1], 0)] }
		body := text[mark[1]:]
		if i+1 < len(marks) {
			body = text[mark[1]:marks[i+1][0]]
		}
		if group(2) == "" {
			cases = append(cases, &Case{Name: strings.TrimSpace(group(1)), Files: map[string][]byte{}})
		}
		if len(cases) > 0 {
			if err := cases[len(cases)-1].add(group(2), group(3), body); err != nil {
				return nil, fmt.Errorf("case %s: %w", cases[len(cases)-1].Name, err)
			}
		}
	}
	return cases, nil
}

func (c *Case) add(section, argument, body string) (err error) {
	switch section {
	case "", "then":
		c.Programs = append(c.Programs, body)
	case "file":
		c.Files[argument] = []byte(body)
	case "hex":
		c.Files[argument], err = hex.DecodeString(strings.Join(strings.Fields(body), ""))
	case "stdin":
		c.Stdin = body
	case "near":
		c.Near, err = strconv.ParseFloat(argument, 64)
	case "fails":
		c.Fails = true
	case "err":
		c.Err = body
	case "out":
		c.Out = body
	}
	return err
}

// Check compares a run's results with what the case expects.
func (c *Case) Check(status int, stdout, stderr string) error {
	if c.Fails && strings.TrimSpace(c.Err) == "" {
		return fmt.Errorf("the case expects a failure, but any would pass; add \"--- err\" and a line of its message:\n%s", stderr)
	}
	if c.Fails && status != 1 || !c.Fails && status != 0 {
		return fmt.Errorf("exit status %d, and the case expects failure: %t\n%s", status, c.Fails, stderr)
	}
	for want := range strings.Lines(c.Err) {
		if !strings.Contains(stderr, strings.TrimSpace(want)) {
			return fmt.Errorf("standard error lacks %q:\n%s", strings.TrimSpace(want), stderr)
		}
	}
	if got, want := tidy(stdout), tidy(c.Out); got != want && !near(got, want, c.Near) {
		return fmt.Errorf("want:\n%s\ngot:\n%s\n%s", want, got, stderr)
	}
	return nil
}

func tidy(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " \t\r\f\v")
	}
	return strings.TrimRight(strings.Join(lines, "\n"), "\n")
}

func near(got, want string, tolerance float64) bool {
	number := regexp.MustCompile(`-?\d*\.?\d+(?:[eE][-+]?\d+)?`)
	if tolerance == 0 || number.ReplaceAllString(got, "0") != number.ReplaceAllString(want, "0") {
		return false
	}
	wanted := number.FindAllString(want, -1)
	for i, text := range number.FindAllString(got, -1) {
		a, _ := strconv.ParseFloat(text, 64)
		b, _ := strconv.ParseFloat(wanted[i], 64)
		if math.Abs(a-b) > max(tolerance*max(math.Abs(a), math.Abs(b)), 1e-12) {
			return false
		}
	}
	return true
}
