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

func (l *runLimits) set(c *eval.Ctx, arg point.Point) error {
	amount, err := c.AsReal(arg)
	if err != nil {
		return err
	} else if amount < 0 {
		return eval.Wrong(arg, c.Num.Real(amount), "a number that is not negative")
	}
	amount = min(amount, 1e8)
	switch name := arg.Tag().Name; {
	case name == "Idle":
		l.idle, l.last = time.Duration(amount*float64(time.Minute)), time.Now()
	case name == "CPU" && amount == 0:
		l.cpu = 0
	case name == "CPU":
		l.cpu = cputime.Used() + time.Duration(amount*float64(time.Second))
	case amount == 0:
		l.evaluations = 0
	default:
		l.evaluations = c.Evaluations + int64(amount*1000)
	}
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
	return nil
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
