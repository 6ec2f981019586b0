//go:build unix

package filelock

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

func set(f *os.File, offset int64, kind int16) error {
	var command int // F_OFD_SETLK
	switch runtime.GOOS {
	case "linux", "android":
		command = 37
	case "darwin", "ios":
		command = 90
	default:
		return fmt.Errorf("%s has no locks that belong to an open file", runtime.GOOS)
	}
	for {
		err := unix.FcntlFlock(f.Fd(), command, &unix.Flock_t{Type: kind, Start: offset, Len: 1})
		if !errors.Is(err, unix.EINTR) {
			return err
		}
	}
}

func try(f *os.File, offset int64, mode Mode) (bool, error) {
	kind := int16(unix.F_RDLCK)
	if mode == Exclusive {
		kind = unix.F_WRLCK
	}
	switch err := set(f, offset, kind); {
	case errors.Is(err, unix.EAGAIN), errors.Is(err, unix.EACCES):
		return false, nil
	case errors.Is(err, unix.EBADF):
		return false, fmt.Errorf("cannot lock %s without permission to write it", f.Name())
	case err != nil:
		return false, fmt.Errorf("cannot lock %s: %w", f.Name(), err)
	}
	return true, nil
}

func release(f *os.File, offset int64) error { return set(f, offset, unix.F_UNLCK) }
