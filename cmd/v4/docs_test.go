package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/testkit/casefile"
)

// TestDocs runs each v4, focus or intouch block that an output block follows, with the page's earlier file blocks as its files.
// An errors block stands for a program that fails, and holds lines of its standard error.
func TestDocs(t *testing.T) {
	block := regexp.MustCompile("(?ms)^```(\\w*) ?([^\n]*)\n(.*?)^```$")
	for name, text := range filesMatching(t, "README.md", "docs/*.md") {
		files := map[string][]byte{}
		language := ""
		program := ""
		for _, match := range block.FindAllStringSubmatch(text, -1) {
			c := &casefile.Case{Programs: []string{program}, Files: files, Out: match[3]}
			switch kind := match[1]; {
			case kind == "file":
				files[match[2]] = []byte(match[3])
			case kind == "v4" || kind == "focus" || kind == "intouch":
				language, program = kind, match[3]
			case (kind == "output" || kind == "errors") && program != "":
				if kind == "errors" {
					c.Fails = true
					c.Err = c.Out
					c.Out = ""
				}
				t.Run(filepath.Base(name), func(t *testing.T) { runCase(t, c, language) })
				program = ""
			}
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	code, link := regexp.MustCompile("(?s)```.*?```|`[^`\n]*`"), regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	for name, text := range filesMatching(t, "README.md", "docs/*.md", "docs/modules/*.md") {
		for _, match := range link.FindAllStringSubmatch(code.ReplaceAllString(text, "code"), -1) {
			target := name
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(name), match[1])
			}
			page, _ := os.ReadFile(target) // a folder has no headings
			if _, err := os.Stat(target); err != nil || match[2] != "" && !slices.Contains(anchors(string(page)), match[2]) {
				t.Errorf("%s: nothing is at %s", name, match[0][1:])
			}
		}
	}
}

// anchors lists the names that a page's headings get.
func anchors(page string) (names []string) {
	signs := regexp.MustCompile(`[^\w -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(page, -1) {
		names = append(names, strings.ReplaceAll(signs.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return names
}

func TestReadmeListsEveryPage(t *testing.T) {
	for _, readme := range filesMatching(t, "README.md") {
		for name := range filesMatching(t, "docs/*.md") {
			if !strings.Contains(readme, "(docs/"+filepath.Base(name)+")") {
				t.Errorf("the README has no link to %s", name)
			}
		}
	}
}
