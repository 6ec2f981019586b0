// Package throwable holds the failures that V4(Throw::) can turn into exceptions, for Try to catch.
package throwable

import (
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

// A Failure is a kind of failure that can be thrown.
type Failure struct {
	Mnemonic  string // for V4(Throw::)
	Exception string // for Catch::
}

// Connecting is the failure of DBConnect to reach a database.
var Connecting = Failure{Mnemonic: "ODBCConErr", Exception: "XDBConErr"}

// All lists the failures that can be thrown.
func All() []Failure { return []Failure{Connecting} }

type enabled struct{ failures []Failure }

// Enabled reports whether the run throws f.
func (f Failure) Enabled(c *eval.Ctx) bool {
	return slices.Contains(point.State[enabled](c.Space).failures, f)
}

// Enable turns the throwing of a failure on or off, and reports whether there is one with that mnemonic.
func Enable(c *eval.Ctx, mnemonic string, on bool) (known bool) {
	state := point.State[enabled](c.Space)
	for _, f := range All() {
		if !strings.EqualFold(f.Mnemonic, mnemonic) {
			continue
		}
		state.failures = slices.DeleteFunc(state.failures, func(other Failure) bool { return other == f })
		if on {
			state.failures = append(state.failures, f)
		}
		return true
	}
	return false
}

// Throw gives the result of the nearest handler for f, in which Error() is the cause's message.
// If f is not enabled, or no handler gives a result, it fails with the cause.
func (f Failure) Throw(c *eval.Ctx, cause error) (point.Point, error) {
	if !f.Enabled(c) || !eval.Failed(cause) {
		return point.Point{}, cause
	}
	c.Recorded = eval.AsFailure(cause)
	names := c.Alpha.Text(f.Exception + "," + f.Mnemonic)
	p, err := c.Call("Throw", names)
	if eval.Failed(err) {
		return p, cause
	}
	return p, err
}
