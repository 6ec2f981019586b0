package system

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var lockModule = &eval.Module{
	Name:  "Lock",
	Usage: "Lock(Name::n [Type::Read] [Wait::x] [tags])\nLock(Release::n)\nLock(ListOf::Locks)\nLock(Data::id)",
	Help:  "Takes and releases locks that all of one user's V4 processes share. A tag that gives an answer ends the call.",
	Examples: []eval.Example{{
		Source: "Eval V4(Logical::(v4_locks \".\"))\nEval Lock(Name::\"month-end\" Wait::30)\n= Lock(Release::\"month-end\")", Output: "Logical:Yes",
	}},
	Max: 1, Reach: sandbox.Process, Run: lock,
	Params: lockParams,
}

var lockParams = eval.Declare(func(r *lockRequest) []eval.Param {
	return []eval.Param{
		eval.Action("Name::n", r, (*lockRequest).addNames, "takes the lock, and gives its id; \"a,b\" takes both or neither"),
		eval.Word("Type::mode", &r.mode, []string{"Read", "Write"}, "shared, or sole as is usual"),
		eval.Action("Wait::x", r, (*lockRequest).readWait,
			"true (for ever), false, a number of seconds, or a Logical dimension that turns true in the context when the lock is had"),
		eval.Action("Interval::ms", r, (*lockRequest).readInterval, "the milliseconds between tries, from 10 to 10000; otherwise 200"),
		eval.ArgAs("Hold::seconds", &r.hold, (*eval.Ctx).AsSeconds, "others may take the lock after so long"),
		eval.Word("Life::end", &r.life, []string{"Process", "Release"}, "the lock ends with the process, as is usual, or lasts until some process releases it"),
		eval.Answer("Release::n", r, (*lockRequest).releaseNamed, "releases the lock"),
		eval.Arg("name", &r.subject, "the lock that Release? releases"),
		eval.Question("Release?", r, (*lockRequest).releaseSubject, "releases the lock named before it"),
		eval.Action("Id::text", r, (*lockRequest).nameProcess, "names this process, in its first call"),
		eval.Answer("ListOf::what", r, (*lockRequest).list, "gives the ids of the Locks or of the Processes"),
		eval.Answer("Data::id", r, (*lockRequest).describe, "gives (id name mode (owners) (waiters)) for a lock, or (id pid name) for a process"),
	}
})

// A lockRequest is one call of Lock.
type lockRequest struct {
	*eval.Ctx
	*locker
	eval.Answered
	subject        string // the untagged name
	names          []string
	mode, life     string // the words of Type:: and Life::
	limit          time.Duration
	interval, hold time.Duration
	flag           *point.Dim // of Wait::Dim:d
	tried          time.Time
}

func lock(c *eval.Ctx, args []point.Point) (point.Point, error) {
	r := &lockRequest{Ctx: c, locker: point.State[locker](c.Space), limit: eval.Forever, interval: 200 * time.Millisecond}
	// Id:: counts wherever it stands, and must be known before a tag enters this process in the table.
	if i := slices.IndexFunc(args, func(arg point.Point) bool { return form(arg) == "Id::" }); i > 0 {
		args = slices.Concat(args[i:i+1], args[:i], args[i+1:])
	}
	switch err := lockParams.Read(c, args, r); {
	case err != nil || r.Result.Valid():
		return r.Result, err
	case r.names == nil:
		return c.False, r.update(c, func(*lockTable) error { return nil })
	case r.shared() && r.lasting():
		return nothing, eval.Failf("Life::Release is only for write locks")
	case r.flag != nil:
		return c.False, r.takeLater()
	}
	var ids []point.Point
	ok, err := c.Retry(r.limit, r.interval, func() (ok bool, err error) {
		ids, err = r.try()
		return ids != nil, err
	})
	switch {
	case !ok:
		withdrawn := r.update(c, func(t *lockTable) error { r.stopWaiting(t); return nil })
		return nothing, cmp.Or(err, withdrawn, eval.Failf("another process holds the lock %s", strings.Join(r.names, " or ")))
	case len(ids) == 1:
		return ids[0], err
	}
	return c.MakeList(ids...), err
}

func (r *lockRequest) shared() bool  { return r.mode == "Read" }
func (r *lockRequest) lasting() bool { return r.life == "Release" }

func (r *lockRequest) nameProcess(tag point.Point) (err error) {
	if r.id == 0 {
		r.name, err = r.AsText(tag)
	}
	return err
}

func (r *lockRequest) addNames(tag point.Point) error {
	text, err := r.AsText(tag)
	if err == nil {
		r.names, err = lockNames(r.names, text)
	}
	return err
}

func (r *lockRequest) readInterval(tag point.Point) error {
	ms, err := r.AsInt(tag)
	if ms >= 10 && ms <= 10000 {
		r.interval = time.Duration(ms) * time.Millisecond
	}
	return err
}

func lockNames(names []string, text string) ([]string, error) {
	for name := range strings.SplitSeq(text, ",") {
		if name = strings.TrimSpace(name); name == "" || slices.Contains(names, name) {
			return nil, eval.Failf("got %q, want different names with commas between", text)
		}
		names = append(names, name)
	}
	return names, nil
}

func (r *lockRequest) readWait(arg point.Point) error {
	p, err := r.Get(arg)
	truth, isTruth := p.Truth()
	switch d := p.AsDim(); {
	case err != nil:
	case d != nil && d.Type == point.Logical:
		r.flag = d
	case p.Type() != point.Logical && (p.Type().IsNumber() || p.Type() == point.UTime):
		r.limit, err = r.AsSeconds(p)
	case !isTruth:
		err = eval.Wrong(arg, p, "true, false, a number of seconds or a Logical dimension")
	case !truth:
		r.limit = 0
	}
	return err
}

// try takes all the locks and returns their ids, or else takes none and is listed as waiting.
func (r *lockRequest) try() (ids []point.Point, err error) {
	r.tried = time.Now()
	err = r.update(r.Ctx, func(t *lockTable) error {
		r.stopWaiting(t)
		blocked := false
		for _, name := range r.names {
			n := t.named(name)
			switch {
			case n == nil:
			case slices.ContainsFunc(n.Owners, func(o lockOwner) bool { return o.Process == r.id && !o.expired() }):
				return eval.Failf("this process holds the lock %s already", name)
			case (n.Write || !r.shared()) && slices.ContainsFunc(n.Owners, func(o lockOwner) bool { return !o.expired() }):
				blocked = true
				n.Waiters = append(n.Waiters, r.id)
				slices.Sort(n.Waiters)
			}
		}
		for i := 0; i < len(r.names) && !blocked; i++ {
			ids = append(ids, r.Int.Int(r.grant(t, r.names[i])))
		}
		return nil
	})
	return ids, err
}

func (r *lockRequest) grant(t *lockTable, name string) int64 {
	n := t.named(name)
	if n == nil {
		n = &namedLock{ID: t.newID(), Name: name}
		t.Locks = append(t.Locks, n)
	}
	r.taken[name] = true
	owner := lockOwner{Process: r.id, Lasting: r.lasting()}
	if r.hold > 0 && r.hold < eval.Forever {
		owner.Until = time.Now().Add(r.hold)
	}
	n.Write = !r.shared()
	n.Owners = append(slices.DeleteFunc(n.Owners, lockOwner.expired), owner)
	return n.ID
}

func (r *lockRequest) stopWaiting(t *lockTable) {
	for _, name := range r.names {
		if n := t.named(name); n != nil {
			n.Waiters = slices.DeleteFunc(n.Waiters, func(id int64) bool { return id == r.id })
		}
	}
}

// takeLater goes on trying between evaluations, and sets the flag when it has the locks.
func (r *lockRequest) takeLater() error {
	ids, err := r.try()
	if err != nil {
		return err
	}
	r.Announce(r.flag.Bool(false))
	if l := r.locker; !l.polling {
		l.polling = true
		r.OnPoll(l.retryPending)
	}
	if ids != nil {
		r.names, r.tried = nil, time.Time{} // only the flag is left to set
	}
	r.pending = append(r.pending, r)
	return nil
}

func (l *locker) retryPending() (failed error) {
	l.pending = slices.DeleteFunc(l.pending, func(r *lockRequest) bool {
		if time.Since(r.tried) < r.interval {
			return false
		}
		ids, err := r.try()
		had := err == nil && len(ids) == len(r.names)
		failed = cmp.Or(failed, err)
		if had {
			r.Announce(r.flag.Bool(true))
		}
		return had || err != nil
	})
	return failed
}

func (r *lockRequest) releaseSubject() (point.Point, error) { return r.True, r.release(r.subject) }

func (r *lockRequest) releaseNamed(tag point.Point) (point.Point, error) {
	text, err := r.AsText(tag)
	if err != nil {
		return nothing, err
	}
	return r.True, r.release(text)
}

func (r *lockRequest) release(text string) error {
	names, err := lockNames(nil, text)
	if err != nil {
		return err
	}
	mine := func(o lockOwner) bool { return o.Process == r.id || o.Lasting }
	return r.update(r.Ctx, func(t *lockTable) error {
		for _, name := range names {
			if n := t.named(name); !r.taken[name] && (n == nil || !slices.ContainsFunc(n.Owners, mine)) {
				return eval.Failf("this process has not taken a lock named %s", name)
			}
		}
		for _, name := range names {
			if n := t.named(name); n != nil {
				n.Owners = slices.DeleteFunc(n.Owners, mine)
			}
		}
		return nil
	})
}

func (r *lockRequest) list(tag point.Point) (point.Point, error) {
	what, err := r.AsWord(tag, "Locks", "Processes")
	if err != nil {
		return nothing, err
	}
	ids := map[string][]point.Point{}
	err = r.update(r.Ctx, func(t *lockTable) error {
		for _, n := range t.Locks {
			ids["Locks"] = append(ids["Locks"], r.Int.Int(n.ID))
		}
		for _, p := range t.Processes {
			ids["Processes"] = append(ids["Processes"], r.Int.Int(p.ID))
		}
		return nil
	})
	return r.MakeList(ids[what]...), err
}

func (r *lockRequest) describe(arg point.Point) (data point.Point, err error) {
	id, err := r.AsInt(arg)
	if err != nil {
		return nothing, err
	}
	err = r.update(r.Ctx, func(t *lockTable) error {
		if i := slices.IndexFunc(t.Processes, func(p *lockProcess) bool { return p.ID == id }); i >= 0 {
			data = r.MakeList(r.Int.Int(id), r.Int.Int(int64(t.Processes[i].PID)), r.Alpha.Text(t.Processes[i].Name))
			return nil
		}
		i := slices.IndexFunc(t.Locks, func(n *namedLock) bool { return n.ID == id })
		if i < 0 {
			return eval.Failf("no lock or process has the id %d", id)
		}
		n, mode := t.Locks[i], int64(1)
		if n.Write {
			mode = 2
		}
		var owners, waiters []point.Point
		for _, o := range n.Owners {
			owners = append(owners, r.Int.Int(o.Process))
		}
		for _, w := range n.Waiters {
			waiters = append(waiters, r.Int.Int(w))
		}
		data = r.MakeList(r.Int.Int(id), r.Alpha.Text(n.Name), r.Int.Int(mode), r.MakeList(owners...), r.MakeList(waiters...))
		return nil
	})
	return data, err
}
