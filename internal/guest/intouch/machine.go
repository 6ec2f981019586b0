package intouch

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/guest/intouch/builtin"
	"github.com/v4lang/v4lang/internal/guest/intouch/datum"
	"github.com/v4lang/v4lang/internal/lib/limits"
	"github.com/v4lang/v4lang/internal/sys/memory"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// A machine is one program: its compiled code and all the state of its run.
type machine struct {
	program    *parser // that compiled it, and knows its targets
	programEnd int     // the instructions from here on are those of EXECUTE
	code       []instruction
	pc         int // the next instruction
	current    int // the one that is running
	stack      []frame
	env        builtin.Env
	evalDepth  int
	stopped    <-chan struct{} // closed when the user interrupts the run
	memory     memory.Watch
	adder      datum.Adder

	variables map[string]*variable
	arrays    map[string]bool // the names that a DIM gives bounds
	data      []token
	nextDatum int

	terminal, messages *channel
	channels           map[int64]*channel
	exit, back, help   bool // what the latest reply was

	store     structure.Store
	tables    map[string]*tableName
	additions []*addition // the ADD blocks under way
	extracted int
}

type instruction struct {
	run   func() error
	after *label // where CONTINUE goes, if not to the next instruction
	place
}

// A place is where in the source an instruction comes from.
type place struct {
	position
	number    int64  // the last line number at or above it
	label     string // the last label or routine, and its line
	labelLine int
	scope     *scope
	when      *whenBlock // the innermost block that protects it, in the same routine or handler
}

// A frame is a call that has not returned, or an exception that is being handled.
// A handler's frame goes on top of the calls that led to the failure, as RETRY needs them.
type frame struct {
	from int // the instruction that called, or failed

	executed *span // the instructions of the EXECUTE that made the call, if one did

	when      *whenBlock // whose handler is running; nil for a call
	base      int        // the depth of the stack at that block
	exception *datum.Exception
}

func newMachine(options Options) *machine {
	m := &machine{
		variables: map[string]*variable{},
		arrays:    map[string]bool{},
		channels:  map[int64]*channel{},
		tables:    map[string]*tableName{},
		stopped:   options.Interrupt,
	}
	m.store.Guard = cmp.Or(options.Guard, &sandbox.Guard{})
	m.env = builtin.Env{Guard: m.store.Guard, Now: time.Now, Started: time.Now(), Eval: m.eval, IsExpression: m.isExpression}
	m.openStandardChannels(options)
	return m
}

func (m *machine) run() error {
	for steps := 1; m.pc < len(m.code); steps++ {
		err := m.step()
		if err == nil && steps%64 == 0 {
			err = m.poll()
		}
		if err == nil {
			continue
		}
		_, noMemory := errors.AsType[*memory.Error](err)
		if noMemory || errors.Is(err, errInterrupted) {
			clear(m.tables) // so that their half-made changes are not saved
		}
		return err
	}
	return nil
}

// poll returns an error if the run has been interrupted, or has run out of memory.
func (m *machine) poll() error {
	err := m.memory.Check()
	if m.interrupted() {
		err = errInterrupted
	}
	if err != nil {
		return m.errorAt(m.code[m.current].position, err)
	}
	return nil
}

var errInterrupted = errors.New("interrupted; changes to structures that were still open are not saved")

func (m *machine) interrupted() bool {
	select {
	case <-m.stopped:
		return true
	default:
		return false
	}
}

// step runs one instruction, and returns the error that ends the program, if any.
func (m *machine) step() error {
	m.current = m.pc
	m.pc++
	err := m.code[m.current].run()
	if err == nil {
		return nil
	}
	exception, ok := errors.AsType[*datum.Exception](err)
	if ok && m.catch(exception, m.code[m.current].when, len(m.stack)) {
		return nil
	}
	failure := m.errorAt(m.code[m.current].position, err)
	for _, f := range slices.Backward(m.stack) {
		if f.when == nil {
			failure.Calls = append(failure.Calls, m.code[f.from].line)
		}
	}
	return failure
}

// catch starts the handler for an exception of the current instruction, if there is
// one. The search starts at when, which may be nil, with depth frames under it.
func (m *machine) catch(exception *datum.Exception, when *whenBlock, depth int) bool {
	at := &m.code[m.current].place
	m.env.Exception.Code, m.env.Exception.Line = exception.Code, at.number
	m.env.Exception.Label = at.label + "." + strconv.Itoa(at.line-at.labelLine)
	for when == nil {
		if depth == 0 {
			return false
		}
		if f := m.stack[depth-1]; f.when != nil {
			when, depth = f.when.outer, f.base
		} else {
			when, depth = m.code[f.from].when, depth-1
		}
	}
	m.stack = append(m.stack, frame{from: m.current, when: when, base: depth, exception: exception})
	m.pc = when.handler.start.pc
	return true
}

// handling returns the frame of the handler that is running at the top of the stack, or nil.
func (m *machine) handling() *frame {
	if n := len(m.stack); n > 0 && m.stack[n-1].when != nil {
		return &m.stack[n-1]
	}
	return nil
}

// jump goes to an instruction, ending the handlers and EXECUTEs, and dropping the ADD blocks that it leaves.
func (m *machine) jump(pc int) {
	for len(m.stack) > 0 {
		if f := m.stack[len(m.stack)-1]; f.when != nil && !f.when.handler.contains(pc) {
			m.stack = m.stack[:f.base]
		} else if f.executed != nil && !f.executed.contains(pc) {
			m.stack = m.stack[:len(m.stack)-1]
		} else {
			break
		}
	}
	m.pc = pc
	m.dropAbandonedAdditions()
}

func (m *machine) call(pc int) error {
	if len(m.stack) >= limits.Evaluation {
		return fmt.Errorf("calls nest more than %d deep; a routine calls itself without end, or leaves by GOTO instead of RETURN", limits.Evaluation)
	}
	m.stack = append(m.stack, frame{from: m.current})
	m.pc = pc
	return nil
}

// goBack returns from the latest call, ending any handlers that run within it.
func (m *machine) goBack() error {
	depth := len(m.stack)
	for depth > 0 && m.stack[depth-1].when != nil {
		depth = m.stack[depth-1].base
	}
	if depth == 0 {
		return datum.Raise(datum.NoGosub, "")
	}
	m.pc, m.stack = m.stack[depth-1].from+1, m.stack[:depth-1]
	m.dropAbandonedAdditions()
	return nil
}

// finish saves and closes everything that the program left open.
func (m *machine) finish() error {
	if m.terminal.column > 0 {
		m.terminal.write("\n")
	}
	return errors.Join(m.closeAll(), m.env.FileError(m.terminal.finish()))
}

// activations holds the state of one loop for each depth of calls at which it is
// running, so that a routine with a loop may call itself.
type activations[T any] struct {
	states []T
	depths []int
}

func (a *activations[T]) dropAbove(depth int) {
	n := len(a.depths)
	for n > 0 && a.depths[n-1] > depth {
		n--
	}
	a.states, a.depths = a.states[:n], a.depths[:n]
}

func (a *activations[T]) start(m *machine, state T) *T {
	a.dropAbove(len(m.stack) - 1)
	a.states, a.depths = append(a.states, state), append(a.depths, len(m.stack))
	return &a.states[len(a.states)-1]
}

// with returns the instruction that runs do on the state of the running loop.
func (a *activations[T]) with(m *machine, do func(*T) error) func() error {
	return func() error {
		a.dropAbove(len(m.stack))
		if len(a.states) == 0 {
			return datum.Raise(datum.Syntax, "the program jumped into a loop that has not started")
		}
		return do(&a.states[len(a.states)-1])
	}
}
