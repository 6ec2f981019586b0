// Package growing appends to slices that others may share and that must never change, such as the
// elements of a list or the bytes of a text, without copying them each time.
package growing

import (
	"maps"
	"unsafe"
	"weak"

	"github.com/v4lang/v4lang/internal/sys/memory"
)

// An Appender remembers the arrays that it has made, and how much of each is in use. Only a slice
// that ends where the used part ends can grow in place, so the second to extend a slice gets a copy.
// It keeps no array alive. The zero Appender is ready for use.
type Appender[T any] struct {
	byLast  map[uintptr]array[T] // by the address of the last element in use
	sweepAt int
}

type array[T any] struct {
	first      weak.Pointer[T]
	used, size int
}

// Extend returns a slice that has the elements of s and then n more, which the caller must fill.
// s is not empty. The error is a *memory.Error.
func (a *Appender[T]) Extend(s []T, n int) ([]T, error) {
	known := a.byLast[lastAddress(s)]
	whole := known.elements()
	// The address may be that of an array long gone.
	if whole != nil && known.used+n <= known.size {
		delete(a.byLast, lastAddress(s))
		longer := whole[known.used-len(s) : known.used+n]
		known.used += n
		a.byLast[lastAddress(longer)] = known
		return longer[:len(longer):len(longer)], nil
	}
	used := len(s) + n
	size := used + len(s)/4
	if err := memory.Reserve[T](size); err != nil {
		return nil, err
	}
	whole = make([]T, size)
	copy(whole, s)
	a.sweep()
	a.byLast[lastAddress(whole[:used])] = array[T]{weak.Make(&whole[0]), used, size}
	return whole[:used:used], nil
}

// elements is the whole array, or nil if it has been collected.
func (a array[T]) elements() []T {
	first := a.first.Value()
	if first == nil {
		return nil
	}
	return unsafe.Slice(first, a.size)
}

func lastAddress[T any](s []T) uintptr { return uintptr(unsafe.Pointer(&s[len(s)-1])) }

// sweep forgets the arrays that have been collected, each time that the map has doubled.
func (a *Appender[T]) sweep() {
	if a.byLast == nil {
		a.byLast = map[uintptr]array[T]{}
	}
	if len(a.byLast) >= a.sweepAt {
		maps.DeleteFunc(a.byLast, func(_ uintptr, old array[T]) bool { return old.first.Value() == nil })
		a.sweepAt = 2*len(a.byLast) + 1000
	}
}
