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
	Help: "Asks about the run, and changes its settings. About the point before the tag, or the tag's value: Type, " +
		"Segment (Point, Range, LT…), Begin and All. About that point's dimension: Binding, Description, Mask (the " +
		"printed form of its whole type), Name (a word that stands for a value; Name::handle removes it), Number with " +
		"Range (a code of a CodedRange), and Delete? (forgets the points that it has created). Settings, which give the " +
		"earlier value: Epsilon (the tolerance for reals), Test, UserOptions and Sort. Logical::(name value) sets a " +
		"logical name, XML:: the case of element names, and Sleep:: waits. Throw::ODBCConErr makes a DBConnect that cannot reach its " +
		"database throw XDBConErr for Try to catch, Throw::\"-ODBCConErr\" ends that, and Throw? tells which holds. Context, Count, Error, Stack?, SourceFile, " +
		"Include?, Image?, Version?, CPUTime? and ConnectTime? report, and Unique? makes a new name. Agg, Area, Close, " +
		"Acceptor, Displayer, DotDotToList and ADPoint are short forms of the Area and Dim modules.",
	Examples: []eval.Example{
		{Source: "= V4(2.5 Type?)", Output: "UV4:Real"},
		{Source: "Eval V4(Epsilon::0.01)\n= {1.001 = 1.0}", Output: "Logical:Yes"},
	},
	Max: eval.Many, KeepsAll: true, Pure: true, Run: runV4,
	Tags:       "Type? Type:: Segment? Segment:: Begin? Begin:: All? All:: " + v4RunTags,
	ImpureTags: v4RunTags,
}

const v4RunTags = "Binding? Binding:: Description? Mask:: Name? Name:: Number:: Num:: Range:: Delete? Delete:: Remove? Remove:: " +
	"Epsilon? Epsilon:: Test? Test:: UserOptions? UserOptions:: Sort? Sort:: Logical:: XML:: Sleep:: Context? Context:: " +
	"Count:: Evaluations? Error? Error:: Stack? SourceFile? SourceFile:: Include? Image? Version? CPUTime? ConnectTime? " +
	"Unique? Throw? Throw:: Agg:: Area:: Close:: Id:: NoError? Open:: Share:: Dim:: " +
	"Acceptor? Acceptor:: Displayer? Displayer:: DotDotToList? DotDotToList:: ADPoint? ADPoint::"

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
	args    []point.Point
	prior   point.Point
	code    *int64      // from Number::
	outcome point.Point // the result if no tag ends the call
}

func runV4(c *eval.Ctx, args []point.Point) (point.Point, error) {
	v := &v4Call{Ctx: c, settings: point.State[settings](c.Space), args: args, outcome: c.True}
	p, err := leftToRight(args, v.act)
	if err == nil && !p.Valid() {
		return v.outcome, nil
	}
	return p, err
}

func (v *v4Call) act(arg point.Point) (p point.Point, err error) {
	switch form(arg) {
	case "", "Dim::":
		v.prior, err = v.Get(arg)
	case "Open::", "Share::", "Id::", "NoError?": // the last two are read with Agg:: and Area::
	case "Agg::", "Area::", "Close::":
		v.outcome, err = v.area(arg)
	case "Epsilon?", "Epsilon::":
		return v.epsilon(arg)
	case "Test?", "Test::":
		return v.testPoint(arg)
	case "UserOptions?":
		return v.Alpha.Text(v.UserOptions), nil
	case "UserOptions::":
		text, err := v.AsText(arg)
		if err == nil {
			p, v.UserOptions = v.Alpha.Text(v.UserOptions), text
		}
		return p, err
	case "Sort?", "Sort::":
		return v.sortLimit(arg)
	case "Logical::":
		return nothing, v.logical(arg)
	case "XML::":
		return nothing, v.xmlCase(arg)
	case "Sleep::":
		var pause time.Duration
		if pause, err = v.AsSeconds(arg); err == nil {
			_, err = v.Await(nil, pause)
		}
	case "Context?":
		return v.MakeList(v.Points()...), nil
	case "Context::":
		scope, err := v.AsWord(arg, "Global", "Local")
		if scope == "Global" {
			return v.MakeList(v.GlobalPoints()...), nil
		}
		return v.MakeList(v.LocalPoints()...), err
	case "Count::":
		what, err := v.AsWord(arg, "Context", "Errors", "Evaluations")
		return v.Int.Int(map[string]int64{"Context": v.Insertions(), "Errors": int64(v.Errors), "Evaluations": v.Evaluations}[what]), err
	case "Evaluations?":
		return v.Int.Int(v.Evaluations), nil
	case "Error?", "Error::":
		return v.lastError(arg)
	case "Stack?":
		return v.stack(), nil
	case "SourceFile?", "Include?":
		return v.source(arg)
	case "SourceFile::":
		return v.sourceNumbered(arg)
	case "Image?":
		path, err := os.Executable()
		return v.Alpha.Text(path), err
	case "Version?":
		built, err := v.UDate.Read(buildTime().Format(time.DateOnly))
		return v.MakeList(v.Int.Int(majorVersion), v.Int.Int(minorVersion), built), err
	case "CPUTime?":
		return v.Num.Real(cputime.Used().Seconds()), nil
	case "ConnectTime?":
		return v.UTime.Real(time.Since(v.Started).Truncate(time.Second).Seconds()), nil
	case "Unique?":
		return v.NId.Named("UP" + rand.Text()[:20]), nil
	case "Throw?":
		return v.throwables(), nil
	case "Throw::":
		return nothing, v.enableThrowing(arg)
	default:
		return v.aboutPoint(arg)
	}
	return nothing, err
}

// throwables lists each failure that can be thrown, and whether it is.
func (v *v4Call) throwables() point.Point {
	var entries []point.Point
	for _, f := range throwable.All() {
		entries = append(entries, v.MakeList(v.NId.Named(f.Mnemonic), v.Bool(f.Enabled(v.Ctx))))
	}
	return v.MakeList(entries...)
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

// area passes the old forms on to the Area module.
func (v *v4Call) area(arg point.Point) (point.Point, error) {
	if form(arg) == "Close::" {
		return v.Call("Area", arg)
	}
	file, err := v.Get(arg)
	if err != nil {
		return nothing, err
	}
	args := []point.Point{file}
	if form(arg) == "Agg::" {
		args = append(args, v.MakeTag(point.Tag{Name: "Type", Value: v.Alpha.Text("Agg")}))
	}
	for _, other := range v.args {
		if f := form(other); f == "Id::" || f == "NoError?" {
			args = append(args, other)
		}
	}
	return v.Call("Area", args...)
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

func (v *v4Call) stack() point.Point {
	var lines []string
	for _, e := range slices.Backward(v.Active()) {
		line := cmp.Or(e.Pos.Line, &point.Line{})
		lines = append(lines, fmt.Sprintf("%s#%d|%s", line.File, line.Number, v.MakeExpr(e).Cut(v.MaxPointOut)))
	}
	return v.Texts(lines)
}

func (v *v4Call) source(arg point.Point) (point.Point, error) {
	var line *point.Line
	if v.Commands != nil {
		line = v.Commands.Where().Line
	}
	switch reading := line != nil && line.File != ""; {
	case form(arg) == "SourceFile?" && reading:
		return v.Alpha.Text(line.File), nil
	case form(arg) == "SourceFile?":
		return nothing, eval.Failf("no source file is being read")
	case reading:
		return v.Alpha.Text(fmt.Sprintf("%s %d", line.File, line.Number)), nil
	}
	return v.Alpha.Text(""), nil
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
