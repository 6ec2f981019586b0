package tally

import (
	"slices"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// loopParams is in the order in which the tags act on a row.
var loopParams = eval.Declare(func(r *Request) []eval.Param {
	return []eval.Param{
		eval.InOrder("source", "the points or records to read"),
		eval.Arg("Skip::n", &r.skip, "passes over the first n rows"),
		eval.Arg("Sample::n", &r.sample, "takes one row in n, at random"),
		eval.Arg("Num::n, Number::n", &r.limit, "ends the loop once n rows have come this far, selected or not"),
		eval.ArgAs("Count::Dim:D", &r.position, asCounter, "puts the row's position in the source in the context"),
		eval.ArgAs("Shell::Dim:S", &r.shell, asShell, "puts the row's point in the context under the shell S"),
		eval.Action("Hold::p", r, (*Request).addContext, "puts p in the context"),
		eval.Action("Context::p", r, unlessNone((*Request).addContext), "puts p, or each of a literal list, in the context; UV4:Skip drops the row"),
		eval.Action("ContextP::list", r, (*Request).addContext, "puts each of a list's points in the context"),
		eval.Action("Parent::p", r, unlessNone((*Request).setParent), "puts p in the context, for PIf::"),
		eval.Action("PIf::test", r, unlessNone((*Request).setParentTest), "an If:: that is tested again only when Parent:: changes"),
		eval.Action("While::test", r, (*Request).setWhile, "ends the loop before the first row that fails the test"),
		eval.Action("If::test", r, unlessNone((*Request).setTest), "drops a row that fails the test"),
		eval.Action("Index::d", r, (*Request).setIndex,
			"numbers the selected rows in the context, from 1 on a dimension or from a point; a range, such as Int:<=1000, takes only the rows at those positions"),
		eval.Action("Sum::p", r, (*Request).setRunning, "keeps a running total of p in the context").Term(),
		eval.Action("Do::action", r, (*Request).setAction, "evaluated for each selected row, before the groups"),
		eval.Action("AWhile::test", r, (*Request).setAfter, "ends the loop after the first selected row that fails the test"),
		eval.Arg("Pop?", &r.pop, "clears the points of each row before the next"),
		r.dimParam(),
		eval.RawArg("Area::file", &r.area, "binds nothing, but writes the unfinished totals to a file for TallyM"),
		eval.Action("Id::name", r, (*Request).dropName, "draws a warning, as nothing can leave a Tally by its name"),
		eval.Ignored("Values::n", "there is no limit on the number of keys"),
		eval.Ignored("Threads::n, Threads?, Prefetch?", "Tally divides its work among the cores by itself"),
	}
})

var mergeParams = eval.Declare(func(r *Request) []eval.Param {
	return []eval.Param{
		eval.RawArg("Area::files", &r.area, "the file to read, or a list of them"),
		eval.InOrder("(group)…", "where the results go, with the tags of a group of Tally"),
		r.dimParam(),
		eval.Ignored("Values::n", "there is no limit on the number of keys"),
	}
})

func (r *Request) dimParam() eval.Param {
	return eval.Arg("Dim::D", &r.dim, "the dimension of the results of the groups that name none; Dim:D alone does the same")
}

// unlessNone passes over a tag whose value is UV4:none, which is how a macro leaves one out.
func unlessNone[S any](take func(*S, point.Point) error) func(*S, point.Point) error {
	return func(state *S, tag point.Point) error {
		if tag.Tag().Value.IsNone() {
			return nil
		}
		return take(state, tag)
	}
}

// replace puts a tag in a place that holds only one, and warns if that drops another.
func (r *Request) replace(place *point.Point, tag point.Point) {
	if place.Valid() {
		r.c.Dropped(r.call, "a later tag takes its place", *place)
	}
	*place = tag
}

// keep is replace as the whole action of a tag.
func (r *Request) keep(place *point.Point, tag point.Point) error {
	r.replace(place, tag)
	return nil
}

func (r *Request) setParent(tag point.Point) error     { return r.keep(&r.parent.Value, tag) }
func (r *Request) setParentTest(tag point.Point) error { return r.keep(&r.parent.Test, tag) }
func (r *Request) setWhile(tag point.Point) error      { return r.keep(&r.while, tag) }
func (r *Request) setTest(tag point.Point) error       { return r.keep(&r.test, tag) }
func (r *Request) setRunning(tag point.Point) error    { return r.keep(&r.running, tag) }
func (r *Request) setAction(tag point.Point) error     { return r.keep(&r.do, tag) }
func (r *Request) setAfter(tag point.Point) error      { return r.keep(&r.after, tag) }

func (r *Request) dropName(tag point.Point) error {
	r.c.Dropped(r.call, "nothing can leave a Tally by its name", tag)
	return nil
}

// addContext keeps the last of each of Hold, Context and ContextP, in that order, which is that of their lengths.
func (r *Request) addContext(tag point.Point) error {
	if i := slices.IndexFunc(r.contexts, func(old point.Point) bool { return old.Tag().Name == tag.Tag().Name }); i >= 0 {
		return r.keep(&r.contexts[i], tag)
	}
	r.contexts = append(r.contexts, tag)
	slices.SortFunc(r.contexts, func(a, b point.Point) int { return len(a.Tag().Name) - len(b.Tag().Name) })
	return nil
}

func (r *Request) setIndex(tag point.Point) error {
	p, err := r.c.Get(tag)
	switch {
	case err != nil:
	case p.Kind() == point.Compound || p.Kind() == point.Relation:
		r.positions, err = r.c.Int.Convert(p)
	default:
		r.index, err = r.c.IndexStart(p)
	}
	return err
}

const wantedDims = "an Integer dimension for Count::, or a Shell one for Shell::"

func asCounter(c *eval.Ctx, tag point.Point) (*point.Dim, error) {
	d, err := c.AsDim(tag)
	if err == nil && d.Type.Rep() != point.RepInt {
		err = eval.Wrong(tag, tag.Tag().Value, wantedDims)
	}
	return d, err
}

func asShell(c *eval.Ctx, tag point.Point) (*point.Dim, error) {
	d, err := c.AsDim(tag)
	if err == nil && d.Type != point.Shell {
		err = eval.Wrong(tag, tag.Tag().Value, wantedDims)
	}
	return d, err
}

// A groupReading is a group whose tags are being read.
type groupReading struct {
	group
	request *Request
	// The tags that have given the group its terms and its lists, to know when a later one takes their place.
	opTag, byTag, withTag, bindTag, withBindTag, projectTag point.Point
}

// The tests IfA, IfB and IfC, as bits.
const (
	testA uint8 = 1 << iota
	testB
	testC
)

var groupParams = eval.Declare(func(g *groupReading) []eval.Param {
	gathers := func(forms string, op operation, help string) eval.Param {
		return eval.Action(forms, g, func(g *groupReading, tag point.Point) error { return g.setOperation(op, tag) }, help)
	}
	return []eval.Param{
		gathers("Sum::t", opSum, "the total; with a literal list of terms, one for each").Term(),
		gathers("Sub::t", opSub, "the total, negated").Term(),
		gathers("Count::t", opCount, "the number of rows, times t if that is a constant number; a group without an operation counts too"),
		gathers("Average::t, Avg::t", opAverage, "the mean").Term(),
		gathers("Minimum::t, Min::t", opMinimum, "the least").Term(),
		gathers("Maximum::t, Max::t", opMaximum, "the greatest").Term(),
		gathers("StdDev::t", opStdDev, "the sample standard deviation").Term(),
		gathers("Median::t", opMedian, "the middle value").Term(),
		gathers("Percentile::(t 0.9)", opPercentile, "the value at that fraction of the way from the least to the greatest").Term(),
		gathers("Correl::(x y)", opCorrel, "the correlation of two terms").Term(),
		gathers("ListOf::t", opListOf, "the values, in the order of the rows").Term(),
		gathers("SetOf::t", opSetOf, "the distinct values, in order of first appearance").Term(),
		gathers("UCount::t", opUCount, "the number of distinct values").Term(),
		eval.Action("By::key", g, (*groupReading).setBy, "the key: one term, or a literal list of them").Term(),

		eval.Action("Bind::[p…]", g, (*groupReading).setBinds, "binds [p… key] to each key's result; with several terms, a list has one for each"),
		eval.Action("Project::Dim:D", g, (*groupReading).setProjects, "in place of Bind::, makes D:=key give the result"),
		eval.Action("Array::name", g, (*groupReading).setArray, "in place of Bind::, binds [name] to an array with an index for each term of the key"),
		eval.Action("ByList::[p…]", g, (*groupReading).setByList, "binds the list of the keys, in order of first appearance"),
		eval.Action("With::t", g, (*groupReading).setWith, "another value to keep, from the row with the extreme or else the key's first"),
		eval.Action("WBind::[p…]", g, (*groupReading).setWithBinds, "binds [p… key] to that value"),
		eval.Arg("Dim::D", &g.dim, "the dimension of the results; Dim:D alone does the same"),

		eval.Action("If::test", g, groupTest(0, false), "passes over this group for a row that fails the test"),
		eval.Action("IfOnce::test", g, groupTest(0, true), "If::, and a row that passes goes to no later group"),
		eval.Action("IfA::test", g, groupTest(testA, false), "If::, with the answer kept for IfA? in later groups"),
		eval.Action("IfB::test", g, groupTest(testB, false), "the same for IfB?"),
		eval.Action("IfC::test", g, groupTest(testC, false), "the same for IfC?"),
		eval.Action("IfA?", g, needing(testA), "takes only the rows that passed an earlier group's IfA::"),
		eval.Action("IfB?", g, needing(testB), "the same for IfB::"),
		eval.Action("IfC?", g, needing(testC), "the same for IfC::"),
		eval.Action("ByIf::test", g, (*groupReading).setByIf, "keeps a key that fails the test out of ByList::"),
		eval.Action("BindIf::test", g, (*groupReading).setBindIf,
			"binds only the results that pass the test; for ListOf:: and SetOf::, it may be the numbers of rows that will do, such as Int:>3"),
		eval.Action("Values::list", g, (*groupReading).setValues, "takes the row once for each of the list's points"),
		eval.Action("Do::action", g, (*groupReading).setAction, "evaluated for each row that passes the group's test"),
		eval.Action("Bits::n, Cache::n", g, (*groupReading).checkHint, "changes no result, but must follow ListOf::, SetOf:: or UCount::"),
	}
})

func (g *groupReading) setOperation(op operation, tag point.Point) error {
	g.op, g.hasOp = op, true
	g.terms = g.termsOf(&g.opTag, tag)
	if len(g.terms) == 0 {
		return eval.Failf("%s has no term", tag.Tag().Form())
	}
	return nil
}

// termsOf is Request.replace for a tag that holds a list of terms, and returns them.
func (g *groupReading) termsOf(place *point.Point, tag point.Point) []point.Point {
	g.request.replace(place, tag)
	return eval.Terms(tag.Tag().Value)
}

func (g *groupReading) setBy(tag point.Point) error {
	g.by = g.termsOf(&g.byTag, tag)
	return nil
}

func (g *groupReading) setWith(tag point.Point) error {
	g.with = g.termsOf(&g.withTag, tag)
	return nil
}

func (g *groupReading) setBinds(tag point.Point) error {
	g.binds = g.termsOf(&g.bindTag, tag)
	return nil
}

func (g *groupReading) setWithBinds(tag point.Point) error {
	g.withBinds = g.termsOf(&g.withBindTag, tag)
	return nil
}

func (g *groupReading) setProjects(tag point.Point) error {
	g.projects = g.termsOf(&g.projectTag, tag)
	return nil
}

func (g *groupReading) setArray(tag point.Point) error  { return g.request.keep(&g.array, tag) }
func (g *groupReading) setByList(tag point.Point) error { return g.request.keep(&g.byList, tag) }
func (g *groupReading) setByIf(tag point.Point) error   { return g.request.keep(&g.byIf, tag) }
func (g *groupReading) setBindIf(tag point.Point) error { return g.request.keep(&g.bindIf, tag) }
func (g *groupReading) setValues(tag point.Point) error { return g.request.keep(&g.values, tag) }
func (g *groupReading) setAction(tag point.Point) error { return g.request.keep(&g.do, tag) }

// groupTest makes the reader of a group's one test.
func groupTest(sets uint8, once bool) func(*groupReading, point.Point) error {
	return unlessNone(func(g *groupReading, tag point.Point) error {
		g.sets, g.once = sets, once
		return g.request.keep(&g.test, tag)
	})
}

func needing(test uint8) func(*groupReading, point.Point) error {
	return func(g *groupReading, _ point.Point) error {
		g.needs |= test
		return nil
	}
}

func (g *groupReading) checkHint(tag point.Point) error {
	if !g.op.collects() {
		return eval.Failf("%s must follow ListOf::, SetOf:: or UCount:: in its group", tag.Tag().Form())
	}
	return nil
}
