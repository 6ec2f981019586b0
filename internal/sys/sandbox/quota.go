package sandbox

import "fmt"

// A Quota counts bytes against a limit that a program has set with Secure.
type Quota struct {
	Limit   int64
	Limited bool
	used    int64
}

// Count counts n more bytes.
func (q *Quota) Count(n int64) { q.used += n }

// Write counts the bytes, and keeps none.
func (q *Quota) Write(b []byte) (int, error) {
	q.Count(int64(len(b)))
	return len(b), nil
}

// Check returns an error once the count is past the limit. tag is Secure's tag for this quota.
func (q *Quota) Check(tag string) error {
	if q.Limited && q.used > q.Limit {
		return fmt.Errorf("the run is past the %d bytes that Secure(%s::) allows", q.Limit, tag)
	}
	return nil
}
