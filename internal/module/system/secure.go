package system

import (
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
	Help: "Restricts the rest of the run. A true switch forbids, and setting one gives its earlier setting: Files (reading " +
		"them), OSFileListOf, OSFileInfo, Redirection, Data, AreaAll, AreaUpdate, Test, XDBAccess and XDBXct. Echo::n, " +
		"HTTPGet::n and HTTPPut::n set quotas, which false removes. Lock:: and Unlock:: stop and allow calls of a module; " +
		"Lock::Secure gives a key, and only Key:: with it lifts that. Module:: and Hidden:: take the name of a module or " +
		"dimension away for good. CPU:: (seconds), Idle:: (minutes) and Intersection:: (thousands) end a run that passes " +
		"them. SessionKey? gives random text, and Value::\"section.name\" reads v4_home:v4site.ini. These are a program's " +
		"own guard rails; for one that it cannot lift, run v4 --sandbox.",
	Examples: []eval.Example{{Source: "Eval Secure(Lock::Spawn)\n= Spawn(\"exit\"),\"refused\"", Output: `Alpha:"refused"`}},
	Reach:    sandbox.Files, Run: secure,
	Tags: "Files:: Files? OSFileListOf:: OSFileListOf? OSFileInfo:: OSFileInfo? Redirection:: Redirection? Data:: Data? " +
		"AreaAll:: AreaAll? AreaUpdate:: AreaUpdate? Test:: Test? XDBAccess:: XDBAccess? XDBXct:: XDBXct? " +
		"ProjectArea:: ProjectArea? Echo:: Echo? HTTPGet:: HTTPGet? HTTPPut:: HTTPPut? Lock:: Unlock:: Key:: Module:: " +
		"Hidden:: CPU:: Idle:: Intersection:: SessionKey? Value::",
}

// secureKey unlocks Secure; it is 0 while Secure is not locked.
type secureKey int64

// secure acts on every setting in the call, so that none of a program's restrictions is lost, and gives the last result.
func secure(c *eval.Ctx, args []point.Point) (result point.Point, err error) {
	key := point.State[secureKey](c.Space)
	if len(args) == 0 {
		return nothing, eval.Failf("there is nothing to do; see v4 help Secure")
	}
	locked := *key != 0
	for _, arg := range args {
		switch {
		case form(arg) == "Key::":
			result, err = c.True, key.unlock(c, arg)
			locked = false
		case locked:
			err = eval.Failf("Secure is locked; unlock it with Key::")
		default:
			var p point.Point
			if p, err = secureTag(c, arg, key); *key == 0 || form(arg) == "Lock::" && p.Is(point.Integer) {
				result = p // a new key is not to be lost
			}
		}
		if err != nil || arg.Tag().Asks() {
			break
		}
	}
	return result, err
}

func (k *secureKey) unlock(c *eval.Ctx, arg point.Point) error {
	given, err := c.AsInt(arg)
	if err == nil && (*k == 0 || secureKey(given) != *k) {
		if _, err = c.Await(nil, time.Second/4); err == nil {
			err = eval.Failf("that is not the key")
		}
	}
	if err == nil {
		*k = 0
	}
	return err
}

func secureTag(c *eval.Ctx, arg point.Point, key *secureKey) (point.Point, error) {
	switch name := arg.Tag().Name; name {
	case "Echo":
		return quota(c, arg, &stream.Of(c).Quota, &stream.Of(c).HasQuota)
	case "HTTPGet":
		return quota(c, arg, &c.Guard.HTTPGet.Limit, &c.Guard.HTTPGet.Limited)
	case "HTTPPut":
		return quota(c, arg, &c.Guard.HTTPPut.Limit, &c.Guard.HTTPPut.Limited)
	case "Lock", "Unlock", "Module":
		return restrictModule(c, arg, key)
	case "Hidden":
		d, err := c.AsDim(arg)
		if err == nil {
			d.Hidden = true
		}
		return c.True, err
	case "CPU", "Idle", "Intersection":
		return c.True, point.State[runLimits](c.Space).set(c, arg)
	case "SessionKey":
		return c.Alpha.Text((rand.Text() + rand.Text())[:32]), nil
	case "Value":
		return siteValue(c, arg)
	default:
		reach := sandbox.Switch(name)
		earlier := c.Bool(c.Guard.Forbidden&reach != 0)
		if arg.Tag().Asks() {
			return earlier, nil
		}
		forbid, err := c.AsBool(arg)
		if err == nil && forbid {
			c.Guard.Forbidden |= reach
		} else if err == nil {
			c.Guard.Forbidden &^= reach
		}
		return earlier, err
	}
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

func restrictModule(c *eval.Ctx, arg point.Point, key *secureKey) (point.Point, error) {
	p, err := c.Get(arg)
	if err != nil {
		return nothing, err
	}
	m := c.Modules.Find(p.Bare())
	switch action := arg.Tag().Name; {
	case m == nil:
		return nothing, eval.Wrong(arg, p, "the name of a module")
	case action == "Module":
		for _, name := range append([]string{m.Name}, m.Aliases...) {
			c.Modules.Find(name).Hidden = true
		}
	case action == "Unlock":
		return c.Bool(c.Lock(m.Module, false)), nil
	case m.Name == "Secure":
		var random [8]byte
		rand.Read(random[:])
		*key = secureKey(binary.LittleEndian.Uint64(random[:])>>11 | 1) // a real holds it exactly too
		return c.Int.Int(int64(*key)), nil
	default:
		c.Lock(m.Module, true)
	}
	return c.True, nil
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
