package internal_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// eachNode calls visit for all that is in the Go files of the repository, tests too, with its place.
func eachNode(t *testing.T, visit func(node ast.Node, place func() token.Position)) {
	files := token.NewFileSet()
	err := filepath.WalkDir("..", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && name != ".." && (entry.Name() == "node_modules" || strings.HasPrefix(entry.Name(), ".")) {
			return filepath.SkipDir
		}
		if !strings.HasSuffix(name, ".go") {
			return nil
		}
		file, err := parser.ParseFile(files, name, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			visit(node, func() token.Position { return files.Position(node.Pos()) })
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

// feeds reports whether a statement only sets what a condition then looks at.
func feeds(init ast.Stmt, condition ast.Expr) bool {
	assignment, ok := init.(*ast.AssignStmt)
	if !ok || assignment.Tok != token.ASSIGN && assignment.Tok != token.DEFINE {
		return false
	}
	isUnread := func(target ast.Expr) bool {
		for node := range ast.Preorder(condition) {
			if e, ok := node.(ast.Expr); ok && types.ExprString(e) == types.ExprString(target) {
				return false
			}
		}
		return true
	}
	unread := slices.DeleteFunc(slices.Clone(assignment.Lhs), func(target ast.Expr) bool { return !isUnread(target) })
	if len(assignment.Rhs) == 1 || assignment.Tok == token.DEFINE {
		return len(unread) < len(assignment.Lhs) // the others come with it, or are for the body
	}
	return len(unread) == 0
}

func TestOneThingHappensOnALine(t *testing.T) {
	eachNode(t, func(node ast.Node, place func() token.Position) {
		switch statement := node.(type) {
		case *ast.IfStmt:
			if statement.Init != nil && !feeds(statement.Init, statement.Cond) {
				t.Errorf("%s: the initialiser does not feed the condition; give it a line of its own", place())
			}
		case *ast.AssignStmt:
			if len(statement.Rhs) > 2 {
				t.Errorf("%s: %d values are assigned at once; give each a line", place(), len(statement.Rhs))
			}
		}
	})
}
