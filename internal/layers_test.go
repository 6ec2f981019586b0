// Package internal_test holds the order of the layers that docs/architecture.md describes.
package internal_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

// height gives each folder's place in the stack. A package may import its own level and those below.
var height = map[string]int{
	"sys":     0,
	"lib":     0,
	"store":   1,
	"data":    2,
	"report":  2,
	"lang":    3,
	"engine":  4,
	"module":  5,
	"model":   6,
	"command": 7,
	"guest":   8,
	"tool":    9,
	"testkit": 10,
}

// eachSource calls visit for each Go file that is not a test, with its folder and its imports from internal.
func eachSource(t *testing.T, visit func(folder, name string, imports []string)) {
	err := filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.Name() == "node_modules" || entry.Name() == "testdata" {
			return filepath.SkipDir
		}
		if !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		var imports []string
		for _, spec := range file.Imports {
			if inner, ok := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "github.com/v4lang/v4lang/internal/"); ok {
				imports = append(imports, inner)
			}
		}
		visit(filepath.ToSlash(filepath.Dir(name)), name, imports)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func layerOf(folder string) string {
	layer, _, _ := strings.Cut(folder, "/")
	return layer
}

func TestImportsPointDown(t *testing.T) {
	eachSource(t, func(folder, name string, imports []string) {
		own, known := height[layerOf(folder)]
		if !known {
			t.Errorf("%s is in no layer", name)
		}
		for _, imported := range imports {
			if height[layerOf(imported)] > own {
				t.Errorf("%s imports %s, which is in a higher layer", name, imported)
			}
		}
	})
}

func TestNoTwoPackagesShareAName(t *testing.T) {
	folders := map[string]string{}
	eachSource(t, func(folder, _ string, _ []string) {
		other, seen := folders[path.Base(folder)]
		if seen && other != folder {
			t.Errorf("%s and %s share a name", other, folder)
		}
		folders[path.Base(folder)] = folder
	})
}
