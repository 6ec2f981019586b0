package system

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/lib/calendar"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/cputime"
)

var timerModule = &eval.Module{
	Name:  "Timer",
	Usage: "Timer(@x [ConnectTime? | CPUTime?])\nTimer(Context::p At::time [Id::id])\nTimer(Id::id Value::Delta)\nTimer(Id::id Remove?)\nTimer(ListOf?)",
	Help: "Times an evaluation, giving (elapsed cpu) in seconds. With Context:: and At:: it instead makes an entry that adds a " +
		"point to the global context later, between two evaluations, and gives the entry's id.",
	Examples: []eval.Example{{
		Source: "Dim Alarm Logical\nEval Timer(Context::Alarm:Yes At::0.01)\nEval V4(Sleep::0.05)\n= Alarm*", Output: "Alarm:Yes",
	}},
	Max: 1, Params: timerParams, Run: timer,
}

var timerParams = eval.Declare(func(r *timerRequest) []eval.Param {
	return []eval.Param{
		eval.Arg("@x", &r.timed, "the quoted intersection or module call to time"),
		eval.Arg("ConnectTime?", &r.elapsed, "gives only the time elapsed"),
		eval.Arg("CPUTime?", &r.cpu, "gives only the processor's time"),
		eval.Arg("Context::p", &r.adds, "the point to add"),
		eval.Arg("At::time", &r.at, "when to add it: after a number of seconds or a UTime, or at a UDT or Calendar time"),
		eval.Arg("Id::id", &r.id, "names a new entry, or the one that Value:: or Remove? is about"),
		eval.Arg("Value::what", &r.value, "gives the seconds left for Delta, or the time for UDT"),
		eval.Arg("Remove?", &r.remove, "drops the entry, and tells how many are left"),
		eval.Arg("ListOf?", &r.list, "lists the ids of the entries that wait"),
	}
})

// A timerRequest is one call of Timer.
type timerRequest struct {
	timed        point.Point
	elapsed, cpu bool

	id, adds, at, value point.Point
	remove, list        bool
}

type timerEntry struct {
	id, adds point.Point
	due      time.Time
}

type timers struct {
	waiting []timerEntry // in order of creation
	made    int
}

func timer(c *eval.Ctx, args []point.Point) (point.Point, error) {
	r := new(timerRequest)
	if err := timerParams.Read(c, args, r); err != nil {
		return nothing, err
	}
	t := point.State[timers](c.Space)
	t.fire(c)
	i := slices.IndexFunc(t.waiting, func(e timerEntry) bool { return point.Equal(e.id, r.id) })
	switch {
	case r.timed.Valid():
		return measure(c, r.timed, r.elapsed, r.cpu)
	case r.list:
		var ids []point.Point
		for _, e := range t.waiting {
			ids = append(ids, e.id)
		}
		return c.MakeList(ids...), nil
	case (r.remove || r.value.Valid()) && i < 0:
		return nothing, eval.Failf("want the Id:: of an entry that is waiting")
	case r.remove:
		t.waiting = slices.Delete(t.waiting, i, i+1)
		return c.Int.Int(int64(len(t.waiting))), nil
	case r.value.Valid():
		what, err := c.AsWord(r.value, "Delta", "UDT")
		if what == "UDT" {
			return localTime(c, t.waiting[i].due)
		}
		return c.Int.Int(int64(math.Round(time.Until(t.waiting[i].due).Seconds()))), err
	case !r.adds.Valid() || !r.at.Valid():
		return nothing, eval.Failf("want a quoted expression to time, or both Context:: and At::")
	}
	due, err := dueTime(c, r.at)
	if err != nil {
		return nothing, err
	}
	t.made++
	if t.made == 1 {
		c.OnPoll(func() error { t.fire(c); return nil })
	}
	if !r.id.Valid() {
		r.id = c.NId.Named(fmt.Sprintf("timer#%d", t.made))
	} else if i >= 0 {
		t.waiting = slices.Delete(t.waiting, i, i+1)
	}
	t.waiting = append(t.waiting, timerEntry{r.id, r.adds, due})
	return r.id, nil
}

// fire adds the points that are due, the earliest first.
func (t *timers) fire(c *eval.Ctx) {
	var due []timerEntry
	t.waiting = slices.DeleteFunc(t.waiting, func(e timerEntry) bool {
		if time.Now().Before(e.due) {
			return false
		}
		due = append(due, e)
		return true
	})
	slices.SortStableFunc(due, func(a, b timerEntry) int { return a.due.Compare(b.due) })
	for _, e := range due {
		c.Announce(e.adds)
	}
}

func dueTime(c *eval.Ctx, at point.Point) (time.Time, error) {
	var seconds float64
	if v, ok := at.Date(); ok && v.Kind.IsDay() {
		gmt := v.GMT()
		seconds = float64(gmt.Day-calendar.Date(1970, 1, 1))*86400 + gmt.Seconds - float64(time.Now().UnixMilli())/1e3
	} else if n, ok := at.Number(); ok && (at.Type().IsNumber() || at.Type() == point.UTime) {
		seconds = n.Float()
	}
	if seconds <= 0 {
		return time.Time{}, eval.Failf("At:: got %s, want a number of seconds or a time in the future", at)
	}
	wait, err := c.AsSeconds(c.Num.Real(seconds))
	return time.Now().Add(wait), err
}

func measure(c *eval.Ctx, x point.Point, elapsed, cpu bool) (point.Point, error) {
	if x.Expr() == nil {
		return nothing, eval.Want(x, "a quoted intersection or module call")
	}
	start, used := time.Now(), cputime.Used()
	_, err := c.Eval(x)
	wall, processor := c.Num.Real(time.Since(start).Seconds()), c.Num.Real((cputime.Used() - used).Seconds())
	switch {
	case elapsed == cpu:
		return c.MakeList(wall, processor), err
	case elapsed:
		return wall, err
	}
	return processor, err
}
