package load

import "testing"

// ReadSmallFilesInPlace lets a test read files of any size in place. Such a test must not be parallel.
func ReadSmallFilesInPlace(t *testing.T) {
	usual := inPlaceSize
	inPlaceSize = 0
	t.Cleanup(func() { inPlaceSize = usual })
}
