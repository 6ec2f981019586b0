package system

import (
	"time"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/cputime"
)

// runLimits end a run that has gone on too long. Each counts from the call that set it, and 0 is no limit.
type runLimits struct {
	cpu, idle   time.Duration
	evaluations int64
	last        time.Time // of the latest evaluation

	polling, watching, passed bool
}

// limiting makes the action of a tag of Secure that sets a limit.
func limiting(set func(l *runLimits, c *eval.Ctx, amount float64)) restriction {
	return func(c *eval.Ctx, tag point.Point) (point.Point, error) {
		amount, err := c.AsReal(tag)
		if err != nil {
			return nothing, err
		} else if amount < 0 {
			return nothing, eval.Wrong(tag, c.Num.Real(amount), "a number that is not negative")
		}
		l := point.State[runLimits](c.Space)
		set(l, c, min(amount, 1e8)) // more minutes than that would overflow a Duration
		l.enforce(c)
		return c.True, nil
	}
}

func (l *runLimits) setIdle(_ *eval.Ctx, minutes float64) {
	l.idle = time.Duration(minutes * float64(time.Minute))
	l.last = time.Now()
}

func (l *runLimits) setCPU(_ *eval.Ctx, seconds float64) {
	l.cpu = 0
	if seconds > 0 {
		l.cpu = cputime.Used() + time.Duration(seconds*float64(time.Second))
	}
}

func (l *runLimits) setEvaluations(c *eval.Ctx, thousands float64) {
	l.evaluations = 0
	if thousands > 0 {
		l.evaluations = c.Evaluations + int64(thousands*1000)
	}
}

// enforce starts the checks. Watching slows every evaluation, so it waits for a limit that needs it.
func (l *runLimits) enforce(c *eval.Ctx) {
	if !l.polling {
		l.polling = true
		c.OnPoll(func() error {
			if l.cpu > 0 && cputime.Used() > l.cpu {
				return l.end(c, "the processor time that Secure(CPU::) allows")
			}
			return l.check(c)
		})
	}
	if !l.watching && (l.idle > 0 || l.evaluations > 0) {
		l.watching = true
		c.Watch(l)
	}
}

func (l *runLimits) check(c *eval.Ctx) error {
	switch {
	case l.evaluations > 0 && c.Evaluations > l.evaluations:
		return l.end(c, "the evaluations that Secure(Intersection::) allows")
	case l.idle > 0 && time.Since(l.last) > l.idle:
		return l.end(c, "the time without evaluating that Secure(Idle::) allows")
	}
	return nil
}

func (l *runLimits) end(c *eval.Ctx, what string) error {
	if !l.passed {
		l.passed = true
		c.Report(eval.Fatalf("the run is past %s", what))
	}
	return eval.Exit
}

// Enter implements eval.Watcher.
func (l *runLimits) Enter(c *eval.Ctx, _ *point.Expr) error {
	err := l.check(c)
	if err == nil && l.idle > 0 {
		l.last = time.Now()
	}
	return err
}

// Leave implements eval.Watcher.
func (l *runLimits) Leave(*eval.Ctx, *point.Expr, point.Point, error) {}
