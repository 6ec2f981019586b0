package module_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/lang/eval"
)

func TestEveryParameterHasItsLine(t *testing.T) {
	for _, m := range eval.New(eval.Config{}, families()...).Modules.All() {
		for _, p := range m.Parameters() {
			if p.Forms == "" || p.Help == "" || strings.HasSuffix(p.Help, ".") && !strings.HasSuffix(p.Help, "..") {
				t.Errorf("%s: %q needs a line of help, without a full stop", m.Name, p.Forms)
			}
			if p.IsTag() && len(p.TagForms()) != len(strings.Split(p.Forms, ", ")) {
				t.Errorf("%s: each form of %q must be Name::value or Name?", m.Name, p.Forms)
			}
		}
		declared := map[[2]string]bool{}
		for _, p := range m.Parameters() {
			for _, form := range p.TagForms() {
				if declared[[2]string{p.Section, form}] {
					t.Errorf("%s declares %s twice", m.Name, form)
				}
				declared[[2]string{p.Section, form}] = true
			}
		}
	}
}

// A tag is declared with a field, an action or a meaning, or as InOrder, HandedOn or Ignored: there is no other way.
// An action is its use. What remains to show, from the source, is that something reads each field, that
// something tests for each constant that a Case stands for, and that something looks for each InOrder tag by its name.
func TestEveryTagIsUsedOrIgnoredOnPurpose(t *testing.T) {
	declared := 0
	var handedOn []string
	words := map[string]bool{}
	for _, files := range packagesUnder(t, "..") {
		u := usesIn(files)
		declared += len(u.fields) + len(u.inOrder)
		handedOn = append(handedOn, u.handedOn...)
		maps.Copy(words, u.words)
		for _, complaint := range u.unused() {
			t.Errorf("%s: %s", files[0].Name.Name, complaint)
		}
	}
	for _, form := range handedOn {
		if !words[strings.TrimRight(form, ":?")] {
			t.Errorf("no package takes %s, which is handed on", form)
		}
	}
	if declared == 0 {
		t.Error("found no declarations")
	}
}

// A module finds what a tag means in its declaration. It compares names itself only where the tag's place among the others decides.
func TestNoModuleSwitchesOnTagNames(t *testing.T) {
	inOrder := []string{
		"list.every",         // Begin:: and Sum:: on either side of Every::
		"list.generate",      // the tag that a call starts with
		"output.innerTag",    // the few tags that may stand among cells
		"text.searchOfTexts", // a whole call of Str, by its last tag
	}
	switchesOnName := regexp.MustCompile(`\.Form\(\)$|(^t|^tag|\.tag|\.Tag\(\))\.Name$`)
	for folder, files := range packagesUnder(t, ".") {
		for _, file := range files {
			var function string
			ast.Inspect(file, func(n ast.Node) bool {
				switch n := n.(type) {
				case *ast.FuncDecl:
					function = filepath.Base(folder) + "." + n.Name.Name
				case *ast.SwitchStmt:
					if switchesOnName.MatchString(types.ExprString(subjectOf(n))) && !slices.Contains(inOrder, function) {
						t.Errorf("%s switches on the name of a tag; declare what each means", function)
					}
				}
				return true
			})
		}
	}
}

// subjectOf is what a switch compares, also when its initialiser names that first.
func subjectOf(s *ast.SwitchStmt) ast.Expr {
	if init, ok := s.Init.(*ast.AssignStmt); ok && types.ExprString(init.Lhs[0]) == types.ExprString(s.Tag) {
		return init.Rhs[0]
	}
	return s.Tag
}

func TestAnUnusedTagIsFound(t *testing.T) {
	const source = `package p
var params = eval.Declare(func(r *request) []eval.Param {
	return []eval.Param{
		eval.Arg("Read::n", &r.read, "…"), eval.Arg("Lost::n", &r.lost, "…"),
		eval.InOrder("Sought::p, Missed?", "…"), eval.Ignored("Old?", "…"),
	}
})
const tested, forgotten = 1, 2
var cases = eval.Cases[int](eval.Case("Tested?", tested, "…"), eval.Case("Forgotten?", forgotten, "…"))
func run(r *request, t *point.Tag) bool {
	r.lost = 1
	return r.read > tested && t.Name == "Sought"
}`
	file, err := parser.ParseFile(token.NewFileSet(), "p.go", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{"Lost::n goes to the field lost, which nothing reads", "Forgotten? stands for forgotten, which nothing tests for", "nothing looks for Missed?"}
	if got := usesIn([]*ast.File{file}).unused(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// packagesUnder parses the packages that can declare modules, without their tests.
func packagesUnder(t *testing.T, root string) map[string][]*ast.File {
	t.Helper()
	packages := map[string][]*ast.File{}
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		packages[filepath.Dir(path)] = append(packages[filepath.Dir(path)], file)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return packages
}

// uses is what one package declares, and what the rest of its code mentions.
type uses struct {
	fields    [][2]string // the forms of a parameter, and the name of its field
	inOrder   []string    // forms
	handedOn  []string
	cases     [][2]string // the forms of a Case, and the name that it stands for
	constants map[string]bool
	mentioned map[string]bool
	read      map[string]bool
	words     map[string]bool // those in string literals, without :: and ?
}

func usesIn(files []*ast.File) *uses {
	u := &uses{read: map[string]bool{}, words: map[string]bool{}, constants: map[string]bool{}, mentioned: map[string]bool{}}
	for _, file := range files {
		ast.Inspect(file, u.visit)
	}
	return u
}

func (u *uses) visit(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.CallExpr:
		return !u.declaration(n)
	case *ast.KeyValueExpr:
		key, _ := n.Key.(*ast.Ident)
		return key == nil || !slices.Contains([]string{"Usage", "Help", "Examples"}, key.Name)
	case *ast.AssignStmt: // to set a field is not to read it
		for _, side := range slices.Concat(n.Lhs, n.Rhs) {
			if field, ok := side.(*ast.SelectorExpr); ok && slices.Contains(n.Lhs, side) {
				side = field.X
			}
			ast.Inspect(side, u.visit)
		}
		return false
	case *ast.GenDecl:
		if n.Tok != token.CONST {
			break
		}
		for _, spec := range n.Specs {
			spec := spec.(*ast.ValueSpec)
			for _, name := range spec.Names {
				u.constants[name.Name] = true
			}
			for _, value := range spec.Values {
				ast.Inspect(value, u.visit)
			}
		}
		return false
	case *ast.Ident:
		u.mentioned[n.Name] = true
	case *ast.SelectorExpr:
		u.read[n.Sel.Name] = true
	case *ast.BasicLit:
		for word := range strings.FieldsSeq(literal(n)) {
			u.words[strings.TrimRight(word, ":?")] = true
		}
	}
	return true
}

// declaration notes a call that declares a parameter, and reports whether it is one.
func (u *uses) declaration(call *ast.CallExpr) bool {
	function, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || len(call.Args) < 2 {
		return false
	}
	if from, ok := function.X.(*ast.Ident); !ok || from.Name != "eval" {
		return false
	}
	forms := literal(call.Args[0])
	switch function.Sel.Name {
	case "HandedOn":
		u.handedOn = append(u.handedOn, eval.InOrder(forms, "").TagForms()...)
		return true
	case "Case":
		name, ok := call.Args[1].(*ast.Ident)
		if ok {
			u.cases = append(u.cases, [2]string{forms, name.Name})
		}
		return ok
	case "InOrder":
		u.inOrder = append(u.inOrder, eval.InOrder(forms, "").TagForms()...)
		return true
	case "Arg", "Args", "ArgAs", "Word", "Bounded", "RawArg", "RawArgs", "Choice":
		address, _ := call.Args[1].(*ast.UnaryExpr)
		if address == nil {
			return false
		}
		// An exported field is another package's to read.
		if field, ok := address.X.(*ast.SelectorExpr); ok && !field.Sel.IsExported() {
			u.fields = append(u.fields, [2]string{forms, field.Sel.Name})
		}
		for _, arg := range call.Args[2 : len(call.Args)-1] {
			ast.Inspect(arg, u.visit)
		}
		return true
	}
	return false
}

func (u *uses) unused() (complaints []string) {
	for _, field := range u.fields {
		if !u.read[field[1]] {
			complaints = append(complaints, field[0]+" goes to the field "+field[1]+", which nothing reads")
		}
	}
	for _, c := range u.cases {
		if u.constants[c[1]] && !u.mentioned[c[1]] {
			complaints = append(complaints, c[0]+" stands for "+c[1]+", which nothing tests for")
		}
	}
	for _, form := range u.inOrder {
		if !u.words[strings.TrimRight(form, ":?")] {
			complaints = append(complaints, "nothing looks for "+form)
		}
	}
	return complaints
}

// literal is the text of a string literal, or "".
func literal(e ast.Expr) string {
	lit, ok := e.(*ast.BasicLit)
	if !ok || lit.Kind != token.STRING {
		return ""
	}
	text, _ := strconv.Unquote(lit.Value)
	return text
}
