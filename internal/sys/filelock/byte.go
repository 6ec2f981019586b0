package filelock

import "os"

// Mode is how a single byte is held. Such a lock belongs to the open file and not to the process, so two
// openings in one process exclude each other. It ends when the file is closed, or the process ends in any way.
type Mode uint8

// The modes. Exclusive needs a file that is open for writing.
const (
	Shared Mode = iota
	Exclusive
)

// TryByte locks the byte at offset, which may lie past the file's end. It returns false at once if
// another opening of the file holds it. The byte must not be held through f already.
func TryByte(f *os.File, offset int64, mode Mode) (bool, error) { return try(f, offset, mode) }

// ReleaseByte ends the lock that f has on the byte at offset.
func ReleaseByte(f *os.File, offset int64) error { return release(f, offset) }

// ByteHeld reports whether another opening of the file has an exclusive lock on the byte at offset.
func ByteHeld(f *os.File, offset int64) (bool, error) {
	free, err := try(f, offset, Shared)
	if err != nil || !free {
		return err == nil, err
	}
	return false, release(f, offset)
}
