package area

import bolt "go.etcd.io/bbolt"

type storage struct {
	file *bolt.DB
}

// A DamageError says that an area file does not hold what was written to it.
type DamageError struct {
	Name   string
	Detail string
}

func (e *DamageError) Error() string {
	return "the area " + e.Name + " is damaged: " + e.Detail + "; restore it from a copy, or load its data again"
}
