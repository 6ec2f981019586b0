//go:build !linux

package memory

func (*Limit) tightenBySystem(usage) {}

// resident is the memory of the process that the system cannot drop, as far as Go knows.
func resident(now usage) int64 { return now.used }
