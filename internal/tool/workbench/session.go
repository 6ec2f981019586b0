package workbench

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/guest/intouch"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/model"
	"github.com/v4lang/v4lang/internal/store/bind"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// A session is a copy of the model, which answers one request at a time.
type session struct {
	in        *command.Interp
	c         *eval.Ctx
	m         *model.Model
	mostCells int
	log       warningLog
	refused   atomic.Pointer[error] // what the request has reached for, outside the model

	tables    []*table // the one used last is last
	questions map[string]point.Point
	rules     map[string]*rule // by id; nil until they are needed
	ruleOf    map[*bind.Binding]*rule

	// These tell whether the session is still the model as it was loaded.
	context  bind.Context
	points   int64  // those created and declared
	records  uint64 // the counts of changes
	bindings uint64
	rebound  bool
	// These bound what requests leave behind.
	names    int64
	commands int
}

// Names and compiled expressions are never freed, so a session is replaced when it has gathered this many.
const (
	mostNewNames = 100_000
	mostCommands = 1000
)

func newSession(l *loaded) (*session, error) {
	s := &session{mostCells: l.mostCells, questions: map[string]point.Point{}}
	guard := sandbox.NewSealed(func(err error) { s.refused.Store(&err) })
	s.c = eval.New(eval.Config{Stderr: &s.log, Guard: guard, Args: l.original.Args}, l.families...)
	var err error
	if s.in, err = l.original.Session(s.c); err != nil {
		return nil, err
	}
	s.m = model.Of(s.c)
	s.context = slices.Clone(s.c.Slots())
	s.points = s.countPoints()
	s.records = s.c.Areas.Changes()
	s.bindings = s.c.Areas.Index.Changes()
	s.names = s.c.Names.Len()
	return s, nil
}

// run does one request's work. Its error is a problem.
func (s *session) run(ctx context.Context, f func(*session) error) error {
	c := s.c
	c.Interrupt = ctx
	c.Memory.Reset()
	c.ForgetWarnings()
	c.Recorded = nil
	s.log.take()
	err := c.Protect(func() error { return f(s) })
	if refused := s.refused.Load(); refused != nil { // even if a fallback has caught it, as the figures would not be the model's
		err = *refused
	}
	if err != nil {
		return problemOf(err)
	}
	return nil
}

// isSpent reports whether the session must not answer another request.
func (s *session) isSpent() bool {
	c := s.c
	s.noteBindings()
	switch {
	case s.refused.Load() != nil, bool(*point.State[hadEffect](c.Space)), s.rebound:
		return true
	case s.records != c.Areas.Changes(), s.points != s.countPoints():
		return true
	case s.commands > mostCommands, c.Names.Len()-s.names > mostNewNames:
		return true
	}
	for id, slot := range c.Slots() {
		if id < len(s.context) && !point.Identical(slot.Point, s.context[id].Point) || id >= len(s.context) && slot.Point.Valid() {
			return true
		}
	}
	return false
}

// noteBindings notes whether evaluation has made or changed a binding since the last call.
func (s *session) noteBindings() {
	index := s.c.Areas.Index
	s.rebound = s.rebound || index.WrittenSince(s.bindings)
	s.bindings = index.Changes()
}

func (s *session) countPoints() (n int64) {
	for id := 1; id < s.c.NumDims(); id++ {
		d := s.c.DimByID(id)
		n += d.Created + int64(len(d.Declared()))
	}
	return n
}

// hadEffect says that a session has called a module that may have changed it.
type hadEffect bool

var (
	// leaveNothing lists the modules that are not Pure, but leave behind only what isSpent sees for itself.
	leaveNothing = strings.Fields("Total Period Def DefQ nDefQ Do Try Throw Fail Error ContextL Eval IsctVals EvalBL EvalPt MakeI MakeQI MakeIn MakeT " +
		"Coerce Tally Enum EnumCL Sort RCV RCVi ReAllocate JSONRef")
	// changeSettings lists the Pure modules whose impure tags last beyond the call.
	changeSettings = strings.Fields("V4 UOM Parse")
)

// watchful returns the families with each module that may have an effect made to tell of it.
func watchful(families []eval.Family) []eval.Family {
	families = slices.Clone(families)
	for i, family := range families {
		isGuest := family.Name == focus.Family.Name || family.Name == intouch.Family.Name
		families[i].Modules = nil
		for _, m := range family.Modules {
			if m.Pure && slices.Contains(changeSettings, m.Name) || !m.Pure && !slices.Contains(leaveNothing, m.Name) {
				m = telling(m)
			}
			if isGuest { // their programs can read the environment
				m = new(*m)
				m.Reach |= sandbox.Files
			}
			families[i].Modules = append(families[i].Modules, m)
		}
	}
	return families
}

func telling(m *eval.Module) *eval.Module {
	told := *m
	told.Run = func(c *eval.Ctx, args []point.Point) (point.Point, error) {
		if c.EffectOf(&point.Expr{Op: point.OpCall, Module: m.Name, Args: slices.Clone(args)}) != "" {
			*point.State[hadEffect](c.Space) = true
		}
		return m.Run(c, args)
	}
	return &told
}
