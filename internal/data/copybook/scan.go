package copybook

import (
	"slices"
	"strings"
)

// A token is a word, a literal with its quotes, or the period that ends an entry.
type token struct {
	text string
	line int
}

// A line is the code on one line of the copybook.
type line struct {
	text      string
	number    int
	continues bool // it goes on with the last word or literal of the line before
}

// The columns of the fixed form, from 0. Before the indicator is a sequence number, and past the code a label.
const (
	indicatorColumn = 6
	codeEnd         = 72
)

func splitLines(text string) []string {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "", "\f", "", "\u00a0", " ").Replace(text)
	return strings.Split(text, "\n")
}

// expandTabs sets a stop every eight columns.
func expandTabs(text string) []rune {
	var columns []rune
	for _, r := range text {
		if r != '\t' {
			columns = append(columns, r)
			continue
		}
		columns = append(columns, []rune(strings.Repeat(" ", 8-len(columns)%8))...)
	}
	return columns
}

// looksFixed reports whether every line has a sequence number, or room for one, and then an indicator.
func looksFixed(text string) bool {
	for _, raw := range splitLines(text) {
		columns := expandTabs(strings.TrimRight(raw, " \t"))
		if len(columns) <= indicatorColumn || strings.HasPrefix(strings.TrimSpace(raw), "*") {
			continue
		}
		sequence, indicator := string(columns[:indicatorColumn]), columns[indicatorColumn]
		numbered := !strings.Contains(sequence, " ") || strings.TrimSpace(sequence) == ""
		if !strings.ContainsRune("*/", indicator) && (!numbered || !strings.ContainsRune(" -Dd", indicator)) {
			return false
		}
	}
	return true
}

// fixedLines returns the code of a copybook in fixed form, and whether any line goes on past it.
func fixedLines(text string) (lines []line, cut bool, err error) {
	for i, raw := range splitLines(text) {
		columns := expandTabs(strings.TrimRight(raw, " \t"))
		if len(columns) <= indicatorColumn || strings.HasPrefix(strings.TrimSpace(raw), "*") {
			continue
		}
		switch indicator := columns[indicatorColumn]; indicator {
		case '*', '/', 'D', 'd':
		case ' ', '-':
			code := columns[indicatorColumn+1 : min(len(columns), codeEnd)]
			lines = append(lines, line{text: string(code), number: i + 1, continues: indicator == '-'})
			cut = cut || len(columns) > codeEnd
		default:
			return nil, false, errorf(i+1, "got %q in column 7, want a blank, * or -", string(indicator))
		}
	}
	return lines, cut, nil
}

func freeLines(text string) (lines []line) {
	for i, raw := range splitLines(text) {
		if code := strings.TrimSpace(raw); !strings.HasPrefix(code, "*") {
			lines = append(lines, line{text: code, number: i + 1})
		}
	}
	return lines
}

// tokenize drops comments, and the directives that only lay out a listing.
func tokenize(lines []line) (tokens []token) {
	for _, l := range lines {
		text := strings.TrimSpace(l.text)
		if strings.HasPrefix(text, ">>") || among("EJECT SKIP1 SKIP2 SKIP3", strings.ToUpper(strings.TrimSuffix(text, "."))) {
			continue
		}
		// The rest of a literal opens with a quote of its own, so it can pass for a second literal.
		joins := l.continues && len(tokens) > 0 && !isLiteral(text)
		for text != "" && !strings.HasPrefix(text, "*>") {
			size, open := scanWord(text)
			word, ends := strings.CutSuffix(text[:size], ".")
			word = strings.TrimRight(word, ",;")
			if open {
				word, ends = text[:size], false
			}
			if joins {
				tokens[len(tokens)-1].text += word
			} else if word != "" {
				tokens = append(tokens, token{word, l.number})
			}
			if ends {
				tokens = append(tokens, token{".", l.number})
			}
			text, joins = strings.TrimLeft(text[size:], " \t"), false
		}
	}
	return tokens
}

// scanWord returns the size of the text up to the first blank outside quotes, and whether it ends inside them.
func scanWord(text string) (size int, open bool) {
	var quote rune
	for i, r := range text {
		switch {
		case r == quote && quote != 0:
			quote = 0
		case quote != 0:
		case r == '"' || r == '\'':
			quote = r
		case r == ' ' || r == '\t':
			return i, false
		}
	}
	return len(text), quote != 0
}

func isLiteral(text string) bool { return strings.HasPrefix(text, `"`) || strings.HasPrefix(text, "'") }

func among(words, word string) bool { return slices.Contains(strings.Fields(words), word) }
