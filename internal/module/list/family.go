// Package list holds the modules that make, test and take apart lists, and those of the other
// structures: arrays, drawers, trees, flattened points, graphs and clusters.
//
//	make.go      MakeL and its relatives, ListSize      in.go   In and nIn
//	list.go      List: the chain of tags                generate.go   the lists that it makes
//	slice.go, shape.go, filter.go, lookup.go, sets.go, text.go   its tags, by kind
//	array.go, drawer.go, tree.go, flatten.go, graph.go, cluster.go   a module each
package list

import (
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// Family is the package's modules.
var Family = eval.Family{Name: "Lists and structures", Modules: []*eval.Module{
	listModule, listNEModule, makeLModule, makeQLModule, makeLCModule, listSizeModule, inModule, notInModule,
	arrayModule, drawerModule, treeModule, flattenModule, graphModule, clusterModule,
	retired("Set", "List with Union::, Intersect::, Subtract:: or XUnion::"), retired("LList", "List, or EnumCL with Lazy?"),
}}

func example(source, output string) []eval.Example {
	return []eval.Example{{Source: source, Output: output}}
}

func isTag(p point.Point, name string) bool { return p.Tag() != nil && p.Tag().Name == name }

// retired declares a module that old programs may name, and that always fails.
func retired(name, instead string) *eval.Module {
	return &eval.Module{
		Name: name, Usage: name + "(…)", Help: "Always fails. Use " + instead + ".",
		Examples: example("= "+name+`((a b)),"fails"`, `Alpha:"fails"`),
		Max:      eval.Many, AnyTags: true,
		Run: func(*eval.Ctx, []point.Point) (point.Point, error) {
			return point.Point{}, eval.Failf("this module does nothing; use %s", instead)
		},
	}
}
