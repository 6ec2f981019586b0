package area

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/v4lang/v4lang/internal/sys/filelock"
)

// A lock keeps other writers from an area. It is held on a file beside the area, and ends with the process.
type lock struct{ file *os.File }

var errBusy = errors.New("wait for it to end")

func (s *Set) lockFile(name, path string, retry int) (*lock, error) {
	for {
		f, err := os.OpenFile(path+".lock", os.O_RDWR|os.O_CREATE, 0o666)
		if err != nil {
			if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
				err = pathErr.Err
			}
			return nil, fmt.Errorf("cannot write in the folder of the area %s: %w", name, err)
		}
		got, err := filelock.Try(f)
		held, _ := f.Stat()
		// The holder before may have removed the file between our opening and locking it.
		if named, _ := os.Stat(f.Name()); got && os.SameFile(held, named) {
			return &lock{f}, nil
		}
		f.Close()
		switch {
		case err != nil:
			return nil, fmt.Errorf("cannot lock the area %s: %w", name, err)
		case got:
		case retry <= 0:
			return nil, fmt.Errorf("another run has the area %s open for writing; %w, or allow more tries with Retry", name, errBusy)
		case s.Interrupted() != nil:
			return nil, s.Interrupted()
		default:
			retry--
			time.Sleep(100 * time.Millisecond)
		}
	}
}

func (l *lock) release() {
	if l == nil || l.file == nil {
		return
	}
	err := os.Remove(l.file.Name())
	l.file.Close()
	if err != nil {
		_ = os.Remove(l.file.Name()) // Windows removes no open file; one left behind does no harm
	}
	l.file = nil
}
