package module_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/guest/intouch"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lang/syntax"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
	"github.com/v4lang/v4lang/internal/testkit/casefile"
)

var update = flag.Bool("update", false, "write docs/modules.md and docs/modules/ again")

func TestMain(m *testing.M) {
	time.Local = time.UTC
	os.Exit(m.Run())
}

// families adds the modules of the layers above this package to the built-in ones.
func families() []eval.Family { return append(model.Families(), focus.Family, intouch.Family) }

// run runs a program in the present folder.
func run(t testing.TB, source string) (status int, stdout, stderr string) {
	t.Helper()
	guard, err := sandbox.New("", false)
	if err != nil {
		t.Fatal(err)
	}
	var out, errs strings.Builder
	c := eval.New(eval.Config{Stdin: strings.NewReader(""), Stdout: &out, Stderr: &errs, Guard: guard}, families()...)
	in := command.New(c)
	_ = in.RunLines("example", syntax.TextLines(source)) // Finish knows of the error
	return in.Finish(), out.String(), errs.String()
}

func TestExamples(t *testing.T) {
	for _, family := range families() {
		for _, m := range family.Modules {
			t.Run(m.Name, func(t *testing.T) {
				for _, example := range m.Examples {
					t.Chdir(t.TempDir())
					status, stdout, stderr := run(t, example.Source)
					if stderr == "" { // the example itself set the status
						status = 0
					}
					want := casefile.Case{Out: example.Output}
					if err := want.Check(status, stdout, stderr); err != nil {
						t.Errorf("%s\n%v", example.Source, err)
					}
				}
			})
		}
	}
}

func TestModulesDescribeThemselves(t *testing.T) {
	c := eval.New(eval.Config{}, families()...)
	tagForm := regexp.MustCompile(`^[A-Za-z]\w*(::|\?)$`)
	for _, m := range c.Modules.All() {
		if !strings.Contains(m.Usage, m.Name+"(") || m.Help == "" || len(m.Examples) == 0 {
			t.Errorf("%s needs a Usage that shows a call, a Help and an example", m.Name)
		}
		for _, form := range m.TagForms() {
			name := strings.TrimRight(form, ":?")
			if standard, _ := c.Modules.Tag(name); standard != name {
				t.Errorf("%s spells the tag %s as %s", m.Name, standard, name)
			}
			if !tagForm.MatchString(form) {
				t.Errorf("%s has the tag %q, want Name:: or Name?", m.Name, form)
			}
		}
	}
}

func TestReferenceIsCurrent(t *testing.T) {
	docs := filepath.Join("..", "..", "docs")
	pages := reference(families())
	found, _ := filepath.Glob(filepath.Join(docs, "modules", "*.md"))
	for _, path := range found {
		if _, ok := pages["modules/"+filepath.Base(path)]; !ok && (!*update || os.Remove(path) != nil) {
			t.Errorf("%s belongs to no family", path)
		}
	}
	for name, want := range pages {
		path := filepath.Join(docs, filepath.FromSlash(name))
		if got, _ := os.ReadFile(path); string(got) == want {
			continue
		}
		if !*update {
			t.Errorf("docs/%s is stale; run go test ./internal/module -update", name)
		} else if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
			t.Error(err)
		}
	}
}

const generated = "<!-- Written by go test ./internal/module -update from the modules' declarations. -->\n\n"

// reference returns the index and a page for each family, by their paths in docs.
func reference(families []eval.Family) map[string]string {
	pages := map[string]string{}
	index := generated + "# Modules\n\nA module is a built-in function, called as `Name(argument… Tag::value Tag?)`. " +
		"Names and tags may be in any case.\n`v4 help NAME` shows the same entries.\n"
	for _, family := range families {
		words := regexp.MustCompile(`[a-z0-9]+`).FindAllString(strings.ToLower(family.Name), -1)
		name := "modules/" + strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "and" || w == "the" }), "-") + ".md"
		if pages[name] == "" {
			pages[name] = generated + "# " + family.Name + "\n\n[All modules](../modules.md)\n"
			index += fmt.Sprintf("\n## [%s](%s)\n\n", family.Name, name)
		}
		byName := func(a, b *eval.Module) int { return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) }
		for _, m := range slices.SortedFunc(slices.Values(family.Modules), byName) {
			index += fmt.Sprintf("[%s](%s#%s)\n", m.Name, name, strings.ToLower(m.Name))
			pages[name] += entry(m)
		}
	}
	pages["modules.md"] = index
	return pages
}

// prose keeps plain text from being read as Markdown.
var prose = strings.NewReplacer(`\`, `\\`, "*", `\*`, "<", `\<`, "`", "\\`", "~", `\~`, "$", `\$`, "](", `]\(`)

// cell keeps text within one cell of a table.
var cell = strings.NewReplacer("|", `\|`)

func entry(m *eval.Module) string {
	text := fmt.Sprintf("\n## %s\n\n```\n%s\n```\n\n%s\n", m.Name, m.Usage, prose.Replace(m.Help))
	if len(m.Aliases) > 0 {
		text += "\nAlso named `" + strings.Join(m.Aliases, "`, `") + "`.\n"
	}
	for i, p := range m.Parameters() {
		if i == 0 || p.Section != m.Parameters()[i-1].Section {
			text += "\n| " + cmp.Or(p.Section, "Argument") + " | Meaning |\n|---|---|\n"
		}
		forms := "`" + strings.ReplaceAll(p.Forms, ", ", "`, `") + "`"
		text += fmt.Sprintf("| %s | %s |\n", cell.Replace(forms), cell.Replace(prose.Replace(p.Meaning())))
	}
	for _, example := range m.Examples {
		text += fmt.Sprintf("\n```v4\n%s\n```\n", strings.TrimSpace(example.Source))
		if example.Output != "" {
			text += fmt.Sprintf("```output\n%s\n```\n", strings.TrimRight(example.Output, "\n"))
		}
	}
	return text
}
