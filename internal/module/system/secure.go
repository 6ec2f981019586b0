package system

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"math"
	"os"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/module/stream"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var secureModule = &eval.Module{
	Name:  "Secure",
	Usage: "Secure(Switch::logical)\nSecure(Switch?)\nSecure(Lock::Module)\nSecure(tag)",
	Help: "Restricts the rest of the run. A switch such as Files forbids when it is true; Files:: sets it and gives its earlier " +
		"setting, and Files? gives the setting. Quotas work likewise, and false removes one. Every setting in a call takes " +
		"effect, and a question ends the call. These are a program's own guard rails; for one that it cannot lift, run v4 " +
		"--sandbox.",
	Examples: []eval.Example{{Source: "Eval Secure(Lock::Spawn)\n= Spawn(\"exit\"),\"refused\"", Output: `Alpha:"refused"`}},
	Reach:    sandbox.Files, Run: secure,
	Params: secureTags,
}

// A restriction is what a tag of Secure does.
type restriction func(c *eval.Ctx, tag point.Point) (point.Point, error)

var secureTags = eval.Cases[restriction](
	eval.Case("Files::logical, Files?", flip, "forbids reading files"),
	eval.Case("OSFileListOf::logical, OSFileListOf?", flip, "forbids OSFile's lists of files"),
	eval.Case("OSFileInfo::logical, OSFileInfo?", flip, "forbids OSFile's Exists?, Bytes?, Update? and Directory::"),
	eval.Case("Redirection::logical, Redirection?", flip, "forbids Output, and > and >> after Eval"),
	eval.Case("Data::logical, Data?", flip, "forbids Output(To::)"),
	eval.Case("AreaAll::logical, AreaAll?", flip, "forbids the Area command"),
	eval.Case("AreaUpdate::logical, AreaUpdate?", flip, "forbids creating and updating areas"),
	eval.Case("Test::logical, Test?", flip, "forbids V4(Test::) and V4(Test?)"),
	eval.Case("XDBAccess::logical, XDBAccess?", flip, "forbids DBConnect and DBGet"),
	eval.Case("XDBXct::logical, XDBXct?", flip, "forbids DBXct"),
	eval.Case("ProjectArea::logical, ProjectArea?", flip, "forbids nothing, and is only remembered"),
	eval.Case("Echo::n, Echo?", echoQuota, "the quota of characters that the Echo modules and Rpt write"),
	eval.Case("HTTPGet::n, HTTPGet?", receiveQuota, "the quota of bytes that HTTP receives"),
	eval.Case("HTTPPut::n, HTTPPut?", sendQuota, "the quota of bytes that HTTP sends"),
	eval.Case("Lock::Module", lockCalls, "makes calls of the module fail; Lock::Secure gives a key, and only Key:: lifts that"),
	eval.Case("Unlock::Module", unlockCalls, "allows the calls again, and tells whether they were locked"),
	eval.Case("Key::k", unlockSecure, "undoes Lock::Secure"),
	eval.Case("Module::Module", hideModule, "takes a module's name away for good"),
	eval.Case("Hidden::Dim:d", hideDim, "takes a dimension's name away for good"),
	eval.Case("CPU::seconds", limiting((*runLimits).setCPU), "ends the run after that much more of the processor's time"),
	eval.Case("Idle::minutes", limiting((*runLimits).setIdle), "ends the run after so long without evaluating"),
	eval.Case("Intersection::thousands", limiting((*runLimits).setEvaluations), "ends the run after so many more evaluations"),
	eval.Case("SessionKey?", sessionKey, "gives 32 random letters and digits"),
	eval.Case("Value::\"section.name\"", siteValue, "reads a value from v4_home:v4site.ini"),
)

// secureKey unlocks Secure; it is 0 while Secure is not locked.
type secureKey int64

// secure acts on every setting in the call, so that none of a program's restrictions is lost, and gives the last result.
func secure(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	key := point.State[secureKey](c.Space)
	if len(args) == 0 {
		return nothing, eval.Failf("there is nothing to do; see v4 help Secure")
	}
	call := c.Calling()
	locked := *key != 0
	for i, arg := range args {
		if form(arg) == "Key::" {
			locked = false // a wrong key fails the call
		}
		if locked {
			return nothing, eval.Failf("Secure is locked; unlock it with Key::")
		}
		restrict, _ := secureTags.Of(arg.Tag())
		p, err := restrict(c, arg)
		if err != nil {
			return nothing, err
		}
		if *key == 0 || form(arg) == "Lock::" && p.Is(point.Integer) {
			result = p // a new key is not to be lost
		}
		if arg.Tag().Asks() {
			c.DroppedAfter(call, arg, args[i+1:])
			break
		}
	}
	return result, nil
}

func unlockSecure(c *eval.Ctx, tag point.Point) (point.Point, error) {
	given, err := c.AsInt(tag)
	if err != nil {
		return nothing, err
	}
	key := point.State[secureKey](c.Space)
	if *key == 0 || secureKey(given) != *key {
		_, err = c.Await(nil, time.Second/4) // so that guessing is slow
		return nothing, cmp.Or(err, eval.Failf("that is not the key"))
	}
	*key = 0
	return c.True, nil
}

// flip sets or tells the guard's switch that has the tag's name.
func flip(c *eval.Ctx, tag point.Point) (point.Point, error) {
	reach := sandbox.Switch(tag.Tag().Name)
	earlier := c.Bool(c.Guard.Forbidden&reach != 0)
	if tag.Tag().Asks() {
		return earlier, nil
	}
	switch forbid, err := c.AsBool(tag); {
	case err != nil:
		return nothing, err
	case forbid:
		c.Guard.Forbidden |= reach
	default:
		c.Guard.Forbidden &^= reach
	}
	return earlier, nil
}

func echoQuota(c *eval.Ctx, tag point.Point) (point.Point, error) {
	return quota(c, tag, &stream.Of(c).Quota, &stream.Of(c).HasQuota)
}

func receiveQuota(c *eval.Ctx, tag point.Point) (point.Point, error) {
	return quota(c, tag, &c.Guard.HTTPGet.Limit, &c.Guard.HTTPGet.Limited)
}

func sendQuota(c *eval.Ctx, tag point.Point) (point.Point, error) {
	return quota(c, tag, &c.Guard.HTTPPut.Limit, &c.Guard.HTTPPut.Limited)
}

func quota(c *eval.Ctx, arg point.Point, limit *int64, limited *bool) (point.Point, error) {
	earlier := c.False
	if *limited {
		earlier = c.Int.Int(*limit)
	}
	if arg.Tag().Asks() {
		return earlier, nil
	}
	p, err := c.Get(arg)
	truth, isTruth := p.Truth()
	n, isNumber := p.Number()
	switch {
	case err != nil:
	case isTruth && !truth && (p.Is(point.Logical) || !isNumber):
		*limited = false
	case !isNumber || p.Is(point.Logical) || n.Float() < 0:
		err = eval.Wrong(arg, p, "a number that is not negative, or false")
	default:
		*limit, *limited = int64(min(n.Float(), math.MaxInt64/2)), true
	}
	return earlier, err
}

func asModule(c *eval.Ctx, tag point.Point) (*eval.Module, error) {
	p, err := c.Get(tag)
	if err != nil {
		return nil, err
	}
	entry := c.Modules.Find(p.Bare())
	if entry == nil {
		return nil, eval.Wrong(tag, p, "the name of a module")
	}
	return entry.Module, nil
}

func lockCalls(c *eval.Ctx, tag point.Point) (point.Point, error) {
	m, err := asModule(c, tag)
	if err != nil {
		return nothing, err
	}
	if m.Name != "Secure" {
		c.Lock(m, true)
		return c.True, nil
	}
	var random [8]byte
	rand.Read(random[:])
	key := point.State[secureKey](c.Space)
	*key = secureKey(binary.LittleEndian.Uint64(random[:])>>11 | 1) // a real holds it exactly too
	return c.Int.Int(int64(*key)), nil
}

func unlockCalls(c *eval.Ctx, tag point.Point) (point.Point, error) {
	m, err := asModule(c, tag)
	if err != nil {
		return nothing, err
	}
	return c.Bool(c.Lock(m, false)), nil
}

func hideModule(c *eval.Ctx, tag point.Point) (point.Point, error) {
	m, err := asModule(c, tag)
	if err != nil {
		return nothing, err
	}
	for _, name := range append([]string{m.Name}, m.Aliases...) {
		c.Modules.Find(name).Hidden = true
	}
	return c.True, nil
}

func hideDim(c *eval.Ctx, tag point.Point) (point.Point, error) {
	d, err := c.AsDim(tag)
	if err != nil {
		return nothing, err
	}
	d.Hidden = true
	return c.True, nil
}

func sessionKey(c *eval.Ctx, _ point.Point) (point.Point, error) {
	return c.Alpha.Text((rand.Text() + rand.Text())[:32]), nil
}

func siteValue(c *eval.Ctx, arg point.Point) (point.Point, error) {
	wanted, err := c.AsText(arg)
	if err != nil {
		return nothing, err
	}
	path, err := c.Guard.Find("v4_home:v4site.ini")
	if err != nil {
		return nothing, err
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nothing, err
	}
	section := ""
	for line := range strings.Lines(charset.File(text, charset.Encoding{})) {
		line = strings.TrimSpace(line)
		name, value, isSetting := strings.Cut(line, "=")
		if strings.HasPrefix(line, "[") {
			section = strings.Trim(line, "[] \t")
		} else if isSetting && strings.EqualFold(section+"."+strings.TrimSpace(name), wanted) {
			return c.Alpha.Text(strings.TrimSpace(value)), nil
		}
	}
	return nothing, eval.Failf("v4site.ini has no value for %s", wanted)
}
