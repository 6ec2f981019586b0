package v4

import (
	"cmp"
	"context"
)

// Session makes a runtime that starts with this one's dimensions, bindings, records, context and modules, and shares the memory of its records.
// Sessions run side by side, one for each goroutine. What one defines, such as the bindings of a what-if, no other sees.
// Any number of goroutines may call Session at once; their registered modules are then called side by side too.
//
// A session has this runtime's working folder unless o names one, and never leaves its sandbox. It can only read this runtime's areas.
// What belongs to a run does not go with it: open files and connections, arrays, drawers, lazy lists, and Tables that no area keeps.
//
// Until all its sessions are closed, a runtime is frozen: its other methods, Close too, return an error.
func (r *Runtime) Session(o Options) (*Runtime, error) {
	if r == nil {
		return nil, exported(errClosed)
	}
	r.copying.Lock()
	defer r.copying.Unlock()
	var session *Runtime
	err := r.enter(context.Background(), func() (err error) {
		guard := r.in.Guard
		o.Dir = cmp.Or(o.Dir, guard.Dir())
		if guard.Confined() {
			if o.Dir, err = guard.Path(o.Dir); err != nil {
				return err
			}
			o.Sandbox = true
		}
		if session, err = New(o); err != nil {
			return err
		}
		for _, m := range r.modules {
			if err := session.Register(m); err != nil {
				return err
			}
		}
		if session.in, err = r.in.Session(session.in.Ctx); err != nil {
			return err
		}
		session.parent = r
		r.sessions.Add(1)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return session, nil
}
