package repl

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/v4lang/v4lang/internal/store/point"
)

// The most that = shows at the prompt: elements of a list, and characters of a list inside it.
const (
	mostElements = 40
	mostInner    = 200
)

// show is a result as = prints it at the prompt.
func (s *Session) show(p point.Point) string {
	if s.Colour == nil {
		return cut(p)
	}
	return cyan + cut(p) + reset
}

// cut is the full form, but for a long list only its start and its size. A lazy list is read only as far as it is shown.
func cut(p point.Point) string {
	if !p.IsList() {
		return p.Full()
	}
	list := p.List()
	if runs, ok := list.Sequence().(interface{ Image() string }); ok && runs.Image() != "" && len(runs.Image()) <= mostInner {
		return p.Full()
	}
	var parts []string
	more := false
	err := list.Each(func(element point.Point) error {
		if more = len(parts) == mostElements; more {
			return point.ErrStop
		}
		if element.IsList() && !element.List().IsLazy() && utf8.RuneCountInString(element.Cut(mostInner)) > mostInner {
			parts = append(parts, cut(element))
		} else {
			parts = append(parts, element.Full())
		}
		return nil
	})
	size := ""
	switch {
	case err != nil:
		parts = append(parts, "<failed: "+err.Error()+">")
	case more && list.IsLazy():
		parts, size = append(parts, "…"), fmt.Sprintf(" /* more than %d points */", mostElements)
	case more:
		n, _ := list.Len()
		parts, size = append(parts, "…"), fmt.Sprintf(" /* %d points */", n)
	}
	prefix := p.Dim().Name + ":"
	if p.Dim().Has(point.NoPrefix) {
		prefix = ""
	}
	return prefix + "(" + strings.Join(parts, " ") + ")" + size
}

const (
	red    = "\x1b[1;31m"
	yellow = "\x1b[1;33m"
	cyan   = "\x1b[36m"
	reset  = "\x1b[0m"
)

// A Painter is a standard error that colours the marks of messages while a person is at the prompt.
type Painter struct {
	w  io.Writer
	on atomic.Bool
}

// NewPainter returns nil unless w is a terminal with colour, and NO_COLOR is unset or empty.
func NewPainter(w io.Writer) *Painter {
	kind := os.Getenv("TERM")
	if runtime.GOOS == "windows" && kind == "" {
		kind = os.Getenv("WT_SESSION") // Windows Terminal knows the escapes, but the older console does not
	}
	if !isTerminal(w) || os.Getenv("NO_COLOR") != "" || kind == "" || kind == "dumb" {
		return nil
	}
	return &Painter{w: w}
}

// turn sets whether there is colour, and returns the earlier setting. A nil Painter has none.
func (p *Painter) turn(on bool) bool { return p != nil && p.on.Swap(on) }

func (p *Painter) Write(b []byte) (int, error) {
	if !p.on.Load() {
		return p.w.Write(b)
	}
	_, err := io.WriteString(p.w, paint(string(b)))
	return len(b), err
}

// marks finds the word that says what sort of message a line is, and the caret under its source.
var marks = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)^(\S.*?:\d+:\d+: )?(error|warning):|^ +\^$`)
})

func paint(text string) string {
	return marks().ReplaceAllStringFunc(text, func(found string) string {
		at, colour := strings.LastIndexByte(found, ' ')+1, red
		if found[at:] == "warning:" {
			colour = yellow
		}
		return found[:at] + colour + found[at:] + reset
	})
}
