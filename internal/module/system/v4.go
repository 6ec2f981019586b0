package system

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/module/debugger"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/module/throwable"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/cputime"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var v4Module = &eval.Module{
	Name:      "V4",
	Unsettles: eval.Always,
	Usage:     "V4(point Type?)\nV4(Dim:d Mask::text)\nV4(point Name::text [Dim:a,b])\nV4(Epsilon::x)\nV4(Sleep::seconds)\nV4(tag)",
	Help: "Asks about the run, and changes its settings. The tags act from left to right, and one that gives a result ends the " +
		"call; if none does, it is true. An untagged point, or Dim:d, is what the tags after it are about.",
	Examples: []eval.Example{
		{Source: "= V4(2.5 Type?)", Output: "UV4:Real"},
		{Source: "Eval V4(Epsilon::0.01)\n= {1.001 = 1.0}", Output: "Logical:Yes"},
	},
	Max: eval.Many, KeepsAll: true, Pure: true, Run: runV4,
	Params: v4Params,
}

var v4Params = eval.Declare(func(v *v4Call) []eval.Param {
	aboutRun := slices.Concat(v.dimParams(), v.settingParams(), v.reportParams(), v.areaParams())
	for i, p := range aboutRun {
		aboutRun[i] = p.Impure()
	}
	return append(v.pointParams(), aboutRun...)
})

func (v *v4Call) settingParams() []eval.Param {
	return []eval.Param{
		eval.Answer("Epsilon::x, Epsilon?", v, (*v4Call).epsilon, "sets the tolerance for reals, and gives the earlier one"),
		eval.Answer("Test::p, Test?", v, (*v4Call).testPoint, "sets the test point, and gives the earlier one"),
		eval.Answer("UserOptions::text, UserOptions?", v, (*v4Call).userOptions, "sets the user's options, and gives the earlier ones"),
		eval.Answer("Sort::seconds, Sort?", v, (*v4Call).sortLimit, "sets a time for sorts, which is only remembered, and gives the earlier one"),
		eval.Action("Logical::(name value)", v, (*v4Call).logical, "sets a logical name"),
		eval.Action("XML::case", v, (*v4Call).xmlCase, "sets the case of element names: AsIs, Uppercase or Lowercase"),
		eval.Action("Sleep::seconds", v, (*v4Call).sleep, "waits"),
		eval.Action("Throw::name", v, (*v4Call).enableThrowing,
			"ODBCConErr makes a DBConnect that cannot reach its database throw XDBConErr for Try to catch, and \"-ODBCConErr\" ends that"),
		eval.Question("Throw?", v, (*v4Call).throwables, "lists each failure that can be thrown, and whether it is"),
	}
}

func (v *v4Call) reportParams() []eval.Param {
	return []eval.Param{
		eval.Answer("Context?, Context::scope", v, (*v4Call).contextPoints, "lists the context's points: all, or the Global or Local ones"),
		eval.Answer("Count::what", v, (*v4Call).count, "counts the Errors, the Evaluations, or the points added to the Context"),
		eval.Question("Evaluations?", v, (*v4Call).evaluations, "the same as Count::Evaluations"),
		eval.Answer("Error?, Error::level", v, (*v4Call).lastError, "gives the last failure, or at a level above 0 a binding that it passed through"),
		eval.Question("Stack?", v, (*v4Call).stack, "lists what is being evaluated, innermost first"),
		eval.Question("SourceFile?", v, (*v4Call).sourceFile, "gives the name of the file that is being read"),
		eval.Answer("SourceFile::n", v, (*v4Call).sourceNumbered, "describes a reference from Dim(… References?), or the sources of the area with that hierarchy number"),
		eval.Question("Include?", v, (*v4Call).sourcePlace, "gives the file and the line that are being read"),
		eval.Question("Image?", v, (*v4Call).image, "gives the path of the running program"),
		eval.Question("Version?", v, (*v4Call).version, "gives the two numbers of the language's version, and the build's date"),
		eval.Question("CPUTime?", v, (*v4Call).cpuTime, "gives the processor's seconds so far"),
		eval.Question("ConnectTime?", v, (*v4Call).connectTime, "gives the time since the run began"),
		eval.Question("Unique?", v, (*v4Call).uniqueName, "makes a new name"),
	}
}

func (v *v4Call) areaParams() []eval.Param {
	return []eval.Param{
		eval.Action("Area::file", v, (*v4Call).openArea, "opens an area for reading, as the Area module does"),
		eval.Action("Agg::file", v, (*v4Call).openAggregate, "opens an aggregate area, as the Area module does"),
		eval.InOrder("Id::id, NoError?", "are handed to the Area module with Area:: or Agg::"),
		eval.Action("Close::id", v, (*v4Call).closeArea, "closes an area"),
		eval.Ignored("Open::mode, Share::mode", "these forms open an area only for reading"),
	}
}

// settings are the values that V4 keeps for a program.
type settings struct {
	test        point.Point
	sortSeconds *int64
	labels      int64 // the last handle given out
}

// v4Call is one call of V4.
type v4Call struct {
	*eval.Ctx
	*settings
	eval.Answered
	args    []point.Point
	rest    []point.Point // those after the one that is acting
	prior   point.Point
	code    *int64      // from Number::
	outcome point.Point // the result if no tag ends the call
}

func runV4(c *eval.Ctx, args []point.Point) (point.Point, error) {
	v := &v4Call{Ctx: c, settings: point.State[settings](c.Space), args: args, outcome: c.True}
	call := c.Calling()
	for i, arg := range args {
		if arg.Tag() == nil {
			v.prior = arg
			continue
		}
		v.rest = args[i+1:]
		err := v4Params.ReadTag(c, arg, v)
		if v.Result.Valid() {
			c.DroppedAfter(call, arg, v.rest)
			return v.Result, nil
		}
		if err != nil {
			return nothing, err
		}
	}
	return v.outcome, nil
}

func (v *v4Call) userOptions(tag point.Point) (point.Point, error) {
	if tag.Tag().Asks() {
		return v.Alpha.Text(v.UserOptions), nil
	}
	text, err := v.AsText(tag)
	if err != nil {
		return nothing, err
	}
	earlier := v.Alpha.Text(v.UserOptions)
	v.UserOptions = text
	return earlier, nil
}

func (v *v4Call) sleep(tag point.Point) error {
	pause, err := v.AsSeconds(tag)
	if err == nil {
		_, err = v.Await(nil, pause)
	}
	return err
}

func (v *v4Call) contextPoints(tag point.Point) (point.Point, error) {
	if tag.Tag().Asks() {
		return v.MakeList(v.Points()...), nil
	}
	scope, err := v.AsWord(tag, "Global", "Local")
	if scope == "Global" {
		return v.MakeList(v.GlobalPoints()...), nil
	}
	return v.MakeList(v.LocalPoints()...), err
}

func (v *v4Call) count(tag point.Point) (point.Point, error) {
	what, err := v.AsWord(tag, "Context", "Errors", "Evaluations")
	counts := map[string]int64{"Context": v.Insertions(), "Errors": int64(v.Errors), "Evaluations": v.Evaluations}
	return v.Int.Int(counts[what]), err
}

func (v *v4Call) evaluations() (point.Point, error) { return v.Int.Int(v.Evaluations), nil }
func (v *v4Call) cpuTime() (point.Point, error)     { return v.Num.Real(cputime.Used().Seconds()), nil }
func (v *v4Call) uniqueName() (point.Point, error)  { return v.NId.Named("UP" + rand.Text()[:20]), nil }

func (v *v4Call) connectTime() (point.Point, error) {
	return v.UTime.Real(time.Since(v.Started).Truncate(time.Second).Seconds()), nil
}

func (v *v4Call) image() (point.Point, error) {
	path, err := os.Executable()
	return v.Alpha.Text(path), err
}

func (v *v4Call) version() (point.Point, error) {
	built, err := v.UDate.Read(buildTime().Format(time.DateOnly))
	return v.MakeList(v.Int.Int(majorVersion), v.Int.Int(minorVersion), built), err
}

func (v *v4Call) throwables() (point.Point, error) {
	var entries []point.Point
	for _, f := range throwable.All() {
		entries = append(entries, v.MakeList(v.NId.Named(f.Mnemonic), v.Bool(f.Enabled(v.Ctx))))
	}
	return v.MakeList(entries...), nil
}

func (v *v4Call) enableThrowing(arg point.Point) error {
	names, err := v.AsPoints(arg)
	for _, name := range names {
		mnemonic, off := strings.CutPrefix(name.Plain(), "-")
		if !throwable.Enable(v.Ctx, mnemonic, !off) && !off {
			v.Warn("%s is not among the failures that V4(Throw?) lists, so no Catch will see it; catch it with a comma", mnemonic)
		}
	}
	return err
}

// The version of the language.
const majorVersion, minorVersion = 1, 683

// buildTime is when the source was committed if the build recorded that, and else when the program was written.
func buildTime() time.Time {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if t, err := time.Parse(time.RFC3339, s.Value); s.Key == "vcs.time" && err == nil {
				return t
			}
		}
	}
	path, _ := os.Executable()
	if info, err := os.Stat(path); err == nil {
		return info.ModTime()
	}
	return time.Now()
}

func (v *v4Call) openArea(tag point.Point) error { return v.openWith(tag) }

func (v *v4Call) openAggregate(tag point.Point) error {
	return v.openWith(tag, v.MakeTag(point.Tag{Name: "Type", Value: v.Alpha.Text("Agg")}))
}

// openWith passes the old form on to the Area module, with the call's Id:: and NoError? wherever they stand.
func (v *v4Call) openWith(tag point.Point, options ...point.Point) error {
	file, err := v.Get(tag)
	if err != nil {
		return err
	}
	args := append([]point.Point{file}, options...)
	for _, other := range v.args {
		if f := form(other); f == "Id::" || f == "NoError?" {
			args = append(args, other)
		}
	}
	v.outcome, err = v.Call("Area", args...)
	return err
}

func (v *v4Call) closeArea(tag point.Point) (err error) {
	v.outcome, err = v.Call("Area", tag)
	return err
}

func (v *v4Call) epsilon(arg point.Point) (point.Point, error) {
	earlier := v.Num.Real(v.Epsilon[0])
	if v.Epsilon[0] != v.Epsilon[1] {
		earlier = v.MakeList(earlier, v.Num.Real(v.Epsilon[1]))
	}
	if arg.Tag().Asks() {
		return earlier, nil
	}
	p, err := v.Get(arg)
	values := []point.Point{p, p}
	if err == nil && p.IsList() {
		values, err = p.List().Points()
	}
	if err != nil {
		return nothing, err
	}
	var tolerances []float64
	for _, value := range values {
		if value, err = v.Arg(value); err != nil {
			return nothing, err
		}
		if n, ok := value.Number(); ok && n.Float() >= 0 {
			tolerances = append(tolerances, n.Float())
		}
	}
	if len(values) != 2 || len(tolerances) != 2 {
		return nothing, eval.Wrong(arg, p, "a number that is not negative, or a list of two")
	}
	v.Epsilon = [2]float64(tolerances)
	return earlier, nil
}

func (v *v4Call) testPoint(arg point.Point) (point.Point, error) {
	earlier := v.test
	switch err := v.Guard.Allow(sandbox.Test); {
	case err != nil:
		return nothing, err
	case arg.Tag().Asks() && !earlier.Valid():
		return nothing, eval.Failf("no test point has been set with Test::")
	case arg.Tag().Asks():
		return earlier, nil
	case !earlier.Valid():
		earlier = v.False
	}
	p, err := v.Get(arg)
	if err == nil {
		v.test = p
	}
	return earlier, err
}

func (v *v4Call) sortLimit(arg point.Point) (point.Point, error) {
	earlier := v.Int.Int(300)
	if v.sortSeconds != nil {
		earlier = v.Int.Int(*v.sortSeconds)
	}
	if arg.Tag().Asks() {
		return earlier, nil
	}
	seconds, err := v.AsInt(arg)
	if err == nil {
		v.sortSeconds = &seconds
	}
	return earlier, err
}

func (v *v4Call) logical(arg point.Point) error {
	name, value, err := v.AsPair(arg, "a list of a name and its value")
	if err == nil {
		v.Guard.SetLogical(name.Plain(), value.Plain())
	}
	return err
}

func (v *v4Call) xmlCase(arg point.Point) error {
	word, err := v.AsWord(arg, "AsIs", "Uppercase", "Lowercase")
	if err == nil {
		stream.Of(v.Ctx).XMLCase = map[string]func(string) string{"Uppercase": strings.ToUpper, "Lowercase": strings.ToLower}[word]
	}
	return err
}

// lastError gives the last failure at level 0, and at each level above a binding that it passed through.
func (v *v4Call) lastError(arg point.Point) (point.Point, error) {
	var level int64
	var err error
	if !arg.Tag().Asks() {
		level, err = v.AsInt(arg)
	}
	switch f := cmp.Or(v.Recorded, v.LastDump); {
	case f == nil || level < 0 || level > int64(len(f.Chain)):
		return v.Alpha.Text(""), err
	case level == 0:
		return v.Alpha.Text(f.Error()), err
	default:
		return v.Alpha.Text("in the value of " + eval.Image(f.Chain[level-1].Binding.Points)), err
	}
}

func (v *v4Call) stack() (point.Point, error) {
	var lines []string
	for _, e := range slices.Backward(v.Active()) {
		line := cmp.Or(e.Pos.Line, &point.Line{})
		lines = append(lines, fmt.Sprintf("%s#%d|%s", line.File, line.Number, v.MakeExpr(e).Cut(v.MaxPointOut)))
	}
	return v.Texts(lines), nil
}

// lineBeingRead is nil unless commands are coming from a file.
func (v *v4Call) lineBeingRead() *point.Line {
	if v.Commands == nil {
		return nil
	}
	if line := v.Commands.Where().Line; line != nil && line.File != "" {
		return line
	}
	return nil
}

func (v *v4Call) sourceFile() (point.Point, error) {
	line := v.lineBeingRead()
	if line == nil {
		return nothing, eval.Failf("no source file is being read")
	}
	return v.Alpha.Text(line.File), nil
}

func (v *v4Call) sourcePlace() (point.Point, error) {
	line := v.lineBeingRead()
	if line == nil {
		return v.Alpha.Text(""), nil
	}
	return v.Alpha.Text(fmt.Sprintf("%s %d", line.File, line.Number)), nil
}

// sourceNumbered describes a reference from Dim(… References?), or else the area with a hierarchy number.
func (v *v4Call) sourceNumbered(arg point.Point) (point.Point, error) {
	n, err := v.AsInt(arg)
	if err != nil {
		return nothing, err
	}
	pos, isReference := v.ReadSettings.Place(n)
	if !isReference {
		return v.areaSources(n)
	}
	line := cmp.Or(pos.Line, &point.Line{})
	return v.MakeList(v.Int.Int(int64(v.Areas.ForBindings().Level)), v.Int.Int(int64(debugger.Of(v.Ctx).SourceNumber(line.File))),
		v.Alpha.Text(line.File), v.Int.Int(int64(line.Number))), nil
}

// areaSources lists the language's version, and the files from which an area's bindings and macros came.
func (v *v4Call) areaSources(level int64) (point.Point, error) {
	for _, a := range v.Areas.Areas() {
		if a.Bindings == nil || int64(a.Level) != level {
			continue
		}
		entries := []point.Point{v.MakeList(v.UV4.Named("Version"), v.Int.Int(majorVersion), v.Int.Int(minorVersion))}
		for i, file := range a.SourceFiles() {
			entries = append(entries, v.MakeList(v.UV4.Named("SourceFile"), v.Int.Int(int64(i+1)), v.Alpha.Text(file)))
		}
		return v.MakeList(entries...), nil
	}
	return nothing, eval.Failf("%d is neither the hierarchy number of an open area nor a reference from Dim(… References?)", level)
}
