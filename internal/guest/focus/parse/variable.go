package parse

import "strings"

// A Variable is a reference to a Dialogue Manager variable.
type Variable struct {
	Name    string // in upper case, with its & or &&
	Written string // Name in the case that it has in the source
	Prompt  Prompt
	Indexes []string // variables whose values are appended to Name
	Suffix  string   // LENGTH, TYPE, EXISTS, QUOTEDSTRING or ""
	Eval    bool     // it ends in .EVAL, which may follow another suffix
}

// VariableName returns in upper case the &NAME or &&NAME that starts s, or "".
func VariableName(s string) string {
	marks := min(2, span(s, func(c byte) bool { return c == '&' }))
	if n := span(s[marks:], isWord); marks > 0 && n > 0 {
		return Upper(s[:marks+n])
	}
	return ""
}

// suffixOf returns in upper case the suffix that starts s, or "".
func suffixOf(s string) string {
	switch word := Upper(s[:span(s, isWord)]); word {
	case "EXIST", "EXISTS", "LENGTH", "TYPE", "QUOTEDSTRING", "EVAL":
		return word
	}
	return ""
}

// scanName reads the name and indexes of the variable that starts s and returns their length, or 0.
func scanName(s string) (v Variable, length int) {
	if v.Name = VariableName(s); v.Name == "" {
		return v, 0
	}
	length = len(v.Name)
	v.Written = s[:length]
	for strings.HasPrefix(s[length:], ".") {
		index := VariableName(s[length+1:])
		if index == "" {
			break
		}
		v.Indexes = append(v.Indexes, index)
		length += 1 + len(index)
	}
	return v, length
}

// scanVariable reads the variable that starts s, with its prompt and suffixes, and returns its length, or 0.
func scanVariable(s string) (v Variable, length int) {
	if v, length = scanName(s); length == 0 {
		return v, 0
	}
	prompt, n := scanPrompt(s[length:])
	v.Prompt = prompt
	length += n
	if n > 0 && s[length-1] == '.' && suffixOf(s[length:]) != "" {
		length-- // the dot that ends the prompt starts the suffix
	}
	if rest, dotted := strings.CutPrefix(s[length:], "."); dotted && suffixOf(rest) != "" && suffixOf(rest) != "EVAL" {
		v.Suffix = suffixOf(rest)
		length += 1 + len(v.Suffix)
	}
	if v.Suffix == "EXIST" {
		v.Suffix = "EXISTS"
	}
	if v.Eval = hasKeyword(s[length:], ".EVAL", isWord); v.Eval {
		length += len(".EVAL")
	}
	return v, length
}

func (p *parser) variable() *Variable {
	p.skip()
	v, n := scanVariable(p.src[p.at:])
	if n == 0 {
		p.want("an &variable")
	}
	p.at += n
	return &v
}

// A Lookup gives the text of a variable.
type Lookup func(Variable) (string, error)

// Substitute replaces every variable in text.
func Substitute(text string, lookup Lookup) (string, error) {
	return SubstituteIn(text, func(v Variable, _, _ string) (string, error) { return lookup(v) })
}

// SubstituteSome replaces the variables in text that are wanted and have a value.
func SubstituteSome(text string, lookup Lookup, wanted func(Variable) bool) string {
	text, _ = SubstituteIn(text, func(v Variable, written, _ string) (string, error) {
		if value, err := lookup(v); err == nil && wanted(v) {
			return value, nil
		}
		return written, nil
	})
	return text
}

// SubstituteIn is Substitute for a lookup that needs to see how the variable is written, and what comes after it.
func SubstituteIn(text string, lookup func(v Variable, written, after string) (string, error)) (string, error) {
	var b strings.Builder
	for {
		i := strings.IndexByte(text, '&')
		if i < 0 {
			return b.String() + text, nil
		}
		b.WriteString(text[:i])
		v, n := scanVariable(text[i:])
		if n == 0 {
			b.WriteByte('&')
			n = 1
		} else if value, err := lookup(v, text[i:i+n], text[i+n:]); err != nil {
			return "", err
		} else {
			b.WriteString(value)
		}
		text = strings.TrimPrefix(text[i+n:], "|")
	}
}

// Evaluate replaces the variables in a line that have the suffix .EVAL. A bar
// straight after one is dropped, except where it joins texts in an expression.
func Evaluate(text string, lookup Lookup) (string, error) {
	if !strings.Contains(text, "&") {
		return text, nil
	}
	expression := continues(text) || takesExpression(text)
	var b strings.Builder
	for quoted := false; text != ""; {
		v, n := scanVariable(text)
		if !v.Eval {
			n = max(n, 1)
			quoted = quoted != (text[0] == '\'')
			b.WriteString(text[:n])
			text = text[n:]
			continue
		}
		value, err := lookup(v)
		if err != nil {
			return "", err
		}
		b.WriteString(value)
		text = text[n:]
		if quoted || !expression {
			text = strings.TrimPrefix(text, "|")
		}
	}
	return b.String(), nil
}
