// Package atomicfile writes a file that appears whole or not at all.
//
// The bytes go to a hidden file beside the target, which takes the target's name
// on [File.Commit]. Until then an earlier file of that name stays as it was:
//
//	f, err := atomicfile.Create(name)
//	if err != nil {
//		return err
//	}
//	defer f.Abort()
//	… write to f …
//	return f.Commit()
//
// [Write] and [WriteFile] do the same in one call.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"github.com/rogpeppe/go-internal/robustio"
)

// A File is a file being written. It is not buffered.
type File struct {
	file   *os.File
	name   string // as the caller gave it, for messages
	target string // where Commit puts the file; "" if it is written in place
	err    error  // the first failed write
	done   bool
}

// Create starts a file that will replace name. An existing file's permissions, and where
// possible its owner, carry over, and a symbolic link is followed, not replaced.
// A device or a pipe cannot be replaced, so it is written in place.
func Create(name string) (*File, error) {
	info, err := os.Stat(name)
	exists := err == nil
	if !exists && !errors.Is(err, fs.ErrNotExist) {
		return nil, named("create", name, err)
	}
	if exists {
		// Opening it also refuses a folder, and a file that is read-only.
		file, err := os.OpenFile(name, os.O_WRONLY, 0)
		if err != nil {
			return nil, named("create", name, err)
		}
		if !info.Mode().IsRegular() {
			return &File{file: file, name: name}, nil
		}
		file.Close()
	}
	target, err := resolve(name)
	if err != nil {
		return nil, named("create", name, err)
	}
	file, err := os.OpenFile(hiddenBeside(target), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, named("create", name, err)
	}
	if exists {
		_ = file.Chmod(info.Mode().Perm()) // some file systems have no permissions
	}
	noteDraft(file.Name())
	return &File{file: file, name: name, target: target}, nil
}

func hiddenBeside(target string) string {
	return filepath.Join(filepath.Dir(target), ".v4-"+strconv.FormatUint(rand.Uint64(), 36)+".tmp")
}

// resolve returns the absolute path that name leads to, which need not exist.
// The caller has found that its links do not loop.
func resolve(name string) (string, error) {
	for {
		dir, base := filepath.Split(name)
		if base == "" {
			return "", fs.ErrNotExist
		}
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", err
		}
		link, err := os.Readlink(filepath.Join(dir, base))
		if err != nil {
			return filepath.Abs(filepath.Join(dir, base))
		}
		name = link
		if !filepath.IsAbs(link) {
			name = dir + string(filepath.Separator) + link
		}
	}
}

// named words err for the file that the user knows, not the hidden one.
func named(op, name string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: op, Path: name, Err: err}
}

// Write writes to the file. After a failed write, Commit fails too.
func (f *File) Write(p []byte) (int, error) {
	if f.err != nil {
		return 0, f.err
	}
	n, err := f.file.Write(p)
	if err != nil {
		f.err = named("write", f.name, err)
	}
	return n, f.err
}

// Name returns the name given to Create.
func (f *File) Name() string { return f.name }

// TempName returns the path at which the bytes are until Commit, for a library
// that must open the file itself. That library has to close it before Commit.
func (f *File) TempName() string { return f.file.Name() }

// Chmod sets the permissions that the file will have.
func (f *File) Chmod(mode fs.FileMode) error {
	if err := f.file.Chmod(mode); err != nil {
		return named("chmod", f.name, err)
	}
	return nil
}

// Commit closes the file and gives it its name. If that fails, or a write has, an earlier file
// is as it was. Nothing is left behind, except a whole file that could not take its name.
func (f *File) Commit() error {
	if f.done {
		return &fs.PathError{Op: "close", Path: f.name, Err: fs.ErrClosed}
	}
	defer f.Abort()
	forgetDraft(f.TempName())
	if f.err != nil {
		return f.err
	}
	var err error
	if f.target != "" {
		err = f.file.Sync()
	}
	if err == nil {
		err = f.file.Close()
	}
	if err != nil {
		return named("write", f.name, err)
	}
	f.done = true
	if f.target == "" {
		return nil
	}
	KeepOwner(f.TempName(), f.target)
	if err := Rename(f.TempName(), f.target); err != nil {
		return fmt.Errorf("cannot replace %s: %w; close any program that has it open. The new file is kept as %s",
			f.name, cmp.Or(errors.Unwrap(err), err), f.TempName())
	}
	return nil
}

// Rename is os.Rename, but on Windows it tries for two seconds while another program has either file open.
func Rename(from, to string) error { return robustio.Rename(from, to) }

// Abort discards the file. After Commit it does nothing.
func (f *File) Abort() {
	if f.done {
		return
	}
	f.done = true
	f.file.Close()
	if f.target != "" {
		os.Remove(f.file.Name())
		forgetDraft(f.TempName())
	}
}

// Write makes the file name from what fill writes, which is buffered. If fill
// fails, so does Write, and no file is made.
func Write(name string, fill func(io.Writer) error) error {
	f, err := Create(name)
	if err != nil {
		return err
	}
	defer f.Abort()
	w := bufio.NewWriterSize(f, 64<<10)
	if err := fill(w); err != nil {
		return err
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return f.Commit()
}

// WriteFile makes the file name with the given content.
func WriteFile(name string, data []byte) error {
	return Write(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
