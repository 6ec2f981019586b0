package eval

import "github.com/v4lang/v4lang/internal/store/point"

// Answered is embedded in the state of a call whose tags act from left to right until one gives a result.
type Answered struct {
	Result point.Point // the zero Point until a tag has given one
}

func (a *Answered) settle(result point.Point, err error) error {
	if err != nil || !result.Valid() {
		return err
	}
	a.Result = result
	return ErrAnswered
}

// answerer is a pointer to a struct that embeds Answered.
type answerer[S any] interface {
	*S
	settle(result point.Point, err error) error
}

// Answer is Action for a tag that may end the call with a result. If the action gives the zero Point, the call goes on.
func Answer[S any, P answerer[S]](forms string, state P, action func(state P, tag point.Point) (point.Point, error), help string) Param {
	return stored(forms, (*S)(state), help, func(_ *Ctx, state *S, tag point.Point) error {
		return P(state).settle(action(state, tag))
	})
}

// Question is Answer for a Name?, which has no value to read.
func Question[S any, P answerer[S]](forms string, state P, answer func(state P) (point.Point, error), help string) Param {
	return Answer(forms, state, func(state P, _ point.Point) (point.Point, error) { return answer(state) }, help)
}
