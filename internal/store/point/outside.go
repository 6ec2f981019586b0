package point

import "fmt"

// The points of these types stand for things outside the run, and their modules make them. Their only literal is none.
func init() {
	for _, t := range []Type{XDB, V4IS, OSHandle} {
		behaviors[t].Print = func(p Point) string {
			if s, ok := p.Object().(fmt.Stringer); ok {
				return s.String()
			}
			return p.Object().Key()
		}
	}
}
