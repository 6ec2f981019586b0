package sandbox

import "fmt"

// A Quota counts bytes against a limit that a program has set with Secure.
type Quota struct {
	Limit   int64
	Limited bool
	used    int64
}

// Charge counts n more bytes, and returns an error if the count is past the limit. tag is Secure's tag for this quota.
func (q *Quota) Charge(n int64, tag string) error {
	if q.used += n; q.Limited && q.used > q.Limit {
		return fmt.Errorf("the run is past the %d bytes that Secure(%s::) allows", q.Limit, tag)
	}
	return nil
}
