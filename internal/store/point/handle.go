package point

import "unsafe"

// initHandles lets UV4 hold objects beside its names. Only UQuote has quoted points, so UV4's class for them is free.
func (s *Space) initHandles() {
	c := s.UV4.Class(Quoted)
	c.Kind = Single
	c.Type = MemPtr
	c.Rep = RepObject
}

// Handle makes a point on UV4 that holds an object of the run, such as a drawer. Its Type is MemPtr.
func (s *Space) Handle(o Object) Point {
	return Point{class: s.UV4.Class(Quoted), ptr: unsafe.Pointer(&o)}
}
