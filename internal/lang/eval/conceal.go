package eval

import (
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/store/point"
)

// secrets finds a password in an address, or written after a tag. It is the one group that takes part in a match.
var secrets = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)\w://[^\s:/"']*:([^\s"]+)@|[?&]\w*password=([^\s&"']+)|` +
		`\b(?:Password|Bearer):::?\s*(?:\w+:)?(?:"((?:[^"\\]|\\.|"")*)|'((?:[^'\\]|\\.|'')*)|([\pL\pN_.-]+)(?:[\s)]|$))`)
})

// holdsSecret reports whether a tag's value may be a password, or have one in it.
func holdsSecret(t *point.Tag) bool {
	return t.Name == "Password" || t.Name == "Bearer" || t.Name == "DSN"
}

// muteTrace keeps the steps that work out a password out of the trace, until the function that it returns is called.
func (c *Ctx) muteTrace() (restore func()) {
	t := point.State[tracing](c.Space)
	t.muted++
	return func() { t.muted-- }
}

// Conceal puts a star for each character of the passwords in source text, or in a message that quotes some.
func Conceal(text string) string {
	if !strings.ContainsAny(text, ":=") {
		return text
	}
	var b strings.Builder
	done := 0
	for _, match := range secrets().FindAllStringSubmatchIndex(text, -1) {
		for i := 2; i < len(match); i += 2 {
			if start, end := match[i], match[i+1]; start >= 0 {
				b.WriteString(text[done:start] + strings.Repeat("*", utf8.RuneCountInString(text[start:end])))
				done = end
			}
		}
	}
	return b.String() + text[done:]
}
