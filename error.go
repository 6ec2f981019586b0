package v4

import (
	"errors"
	"fmt"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

// ErrFailed is matched, by [errors.Is], when an expression given to [Runtime.Eval] fails in the way
// that a fallback would catch: no binding fits, say. A syntax error or an interruption is no failure.
var ErrFailed = errors.New("the evaluation failed")

// ErrMemory is matched when a call was given up because the process would outgrow the memory of its
// machine, container or ulimit. All that the process holds counts, not the runtime's part alone.
var ErrMemory = errors.New("out of memory")

// failed marks the error of an evaluation as an ordinary failure.
type failed struct{ error }

// An Error is what the methods of [Runtime] return. [errors.Is] and [errors.As] see its
// cause: [context.Canceled], say, or the error of a [Module].
type Error struct {
	File         string // the name of the source; "" if the error has no place
	Line, Column int    // from 1
	Message      string // the cause alone

	text    string
	cause   error
	failure bool
}

// Error gives the message as v4 shows it, with the source line and the bindings that led there.
func (e *Error) Error() string { return e.text }

// Is serves [errors.Is].
func (e *Error) Is(target error) bool {
	if _, exhausted := errors.AsType[*memory.Error](e.cause); exhausted && target == ErrMemory {
		return true
	}
	return e.failure && target == ErrFailed || errors.Is(e.cause, target)
}

// As serves [errors.As].
func (e *Error) As(target any) bool { return errors.As(e.cause, target) }

// exported builds the whole message now, as an internal error may refer to an area that is later closed.
func exported(err error) (out error) {
	if err == nil {
		return nil
	}
	defer func() { // err may be the caller's own, whose Error method may panic
		if cause := recover(); cause != nil {
			text := fmt.Sprintf("a panic in the message of an error: %v", cause)
			out = &Error{Message: text, text: text}
		}
	}()
	mark, failure := err.(failed)
	if failure {
		err = mark.error
	}
	f := eval.AsFailure(err)
	text := strings.TrimSuffix(strings.TrimPrefix(eval.Describe(f), "error: "), "\n")
	e := &Error{Message: eval.Conceal(f.Error()), text: text, cause: err, failure: failure}
	if pos := f.Place(); pos.Line != nil {
		e.File = pos.Line.File
		e.Line = pos.Line.Number
		e.Column = pos.Column
	}
	return e
}
