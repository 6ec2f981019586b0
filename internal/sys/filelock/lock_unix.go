//go:build unix

package filelock

import (
	"errors"
	"os"
	"syscall"
)

// Try locks the file if nobody else has, without waiting. Closing the file unlocks it.
func Try(f *os.File) (locked bool, err error) {
	err = syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return false, nil
	}
	return err == nil, err
}
