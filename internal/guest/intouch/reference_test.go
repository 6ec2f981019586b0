package intouch

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
)

var update = flag.Bool("update", false, "write docs/intouch-functions.md again")

const referenceHead = "# INTOUCH functions\n\n" +
	"These are the functions of [INTOUCH programs](intouch.md). V4 calls them as `Intouch(\"ELEMENT$\" \"a,b,c\" 2)`, and\n" +
	"`v4 help NAME` explains one. A parameter that ends in `$` is a string of bytes, one that ends in `%` is rounded to an\n" +
	"integer, and the others are any number; positions count from 1. `go test ./internal/guest/intouch -update` writes this page.\n\n" +
	"| Function | Gives | Example |\n|---|---|---|\n"

func TestReference(t *testing.T) {
	const path = "../../../docs/intouch-functions.md"
	want := referenceHead
	prose := strings.NewReplacer("|", `\|`, "*", `\*`, "<", `\<`, "~", `\~`, "$", `\$`)
	for _, f := range builtin.All() {
		example := ""
		if call, result, ok := strings.Cut(f.Example, " → "); ok {
			example = fmt.Sprintf("`%s` is `%s`", call, result)
		}
		want += fmt.Sprintf("| `%s` | %s | %s |\n", f.Usage(), prose.Replace(f.Help), example)
	}
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(got), "\r", "") != want {
		t.Errorf("%s is out of date (%v); run go test ./internal/guest/intouch -update", path, err)
	}
}

func TestFunctionHelp(t *testing.T) {
	if help := FunctionHelp("element"); !strings.Contains(help, "ELEMENT$(list$, n% [, separator$])") || FunctionHelp("nosuch") != "" {
		t.Errorf("got %q", help)
	}
}
