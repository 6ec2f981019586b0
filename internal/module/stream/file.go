package stream

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// Encodings lists the words of Output(Encode::) and Set Output.
func Encodings() []string { return []string{"ASCII", "UTF8", "UTF8nh", "UTF16", "UTF16le", "UTF16be"} }

// A file is written to a hidden file that is pending, or else in place.
type file struct {
	path    string // absolute
	buf     *bufio.Writer
	pending *atomicfile.File
	placed  *os.File
	earlier *atomicfile.Earlier // what it has replaced, if it has appeared before its end
	bare    bool                // it starts empty and is not encoded
	early   bool                // it has appeared before its end
	log     bool                // every write goes out at once
	spoiled bool                // it is not to appear
}

// OpenFile creates the file at path, or opens it at its end. name is what the
// program calls it. The id may be "", and must not be in use.
func (s *Set) OpenFile(id ID, name, path string, appending bool, encoding string) (d *Destination, err error) {
	f := &file{bare: !appending}
	if f.path, err = filepath.Abs(path); err != nil {
		return nil, err
	}
	if appending {
		f.placed, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
		f.buf = bufio.NewWriterSize(f.placed, 64<<10)
	} else {
		f.pending, err = atomicfile.Create(path)
		f.buf = bufio.NewWriterSize(f.pending, 64<<10)
	}
	if err != nil {
		return nil, err
	}
	var w io.Writer = f
	encoding = strings.ToUpper(encoding)
	switch encoding {
	case "UTF16", "UTF16LE":
		w = transform.NewWriter(f, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder())
	case "UTF16BE":
		w = transform.NewWriter(f, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder())
	}
	if !appending && (encoding == "UTF8" || strings.HasPrefix(encoding, "UTF16")) {
		f.bare = false
		_, _ = io.WriteString(w, "\ufeff") // it only reaches the buffer
	}
	return s.add(&Destination{Name: name, id: id, w: w, file: f}), nil
}

func (f *file) Write(text []byte) (int, error) {
	n, err := f.buf.Write(text)
	if err == nil && f.log {
		err = f.buf.Flush()
	}
	return n, err
}

// reveal lets the files at or in path be seen, as the program is about to use it.
func (s *Set) reveal(path string) {
	for _, d := range s.open {
		if d.file == nil {
			continue
		}
		if abs, _ := filepath.Abs(path); abs == d.file.path || abs == filepath.Dir(d.file.path) {
			_ = d.reveal() // the file keeps the error for its next write, or its closing
		}
	}
}

// reveal brings the file up to date under its own name, unless it holds an unfinished report.
func (d *Destination) reveal() error {
	f := d.file
	if f == nil || f.spoiled || f.pending != nil && len(d.reports) > 0 {
		return nil
	}
	err := f.buf.Flush()
	if err != nil || f.pending == nil {
		return err
	}
	if !f.log {
		f.earlier = f.pending.HoldEarlier()
	}
	if err = f.pending.Commit(); err == nil {
		f.placed, err = os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0)
	}
	if err == nil {
		f.pending, f.early = nil, true
		f.buf.Reset(f.placed)
	} else {
		f.earlier.Release()
	}
	return err
}

// canBeDropped reports whether things can still be left as they were before the file was opened.
// A file of messages stays, since it tells of the error.
func (f *file) canBeDropped() bool {
	return f != nil && !f.log && (f.pending != nil || f.earlier != nil)
}

func (f *file) close() error {
	var err error
	if f.pending == nil {
		err = cmp.Or(f.buf.Flush(), f.placed.Close())
		if f.canBeDropped() && (f.spoiled || err != nil) {
			return cmp.Or(err, f.earlier.Restore())
		}
		f.earlier.Release()
	} else {
		defer f.pending.Abort()
		if f.spoiled {
			return nil
		}
		if err = f.buf.Flush(); err == nil {
			err = f.pending.Commit()
		}
	}
	if err != nil || !strings.EqualFold(filepath.Ext(f.path), ".ucf") {
		return err
	}
	info, err := os.Stat(f.path)
	if err == nil {
		err = os.Chmod(f.path, info.Mode()|info.Mode()&0o444>>2)
	}
	if err != nil {
		return fmt.Errorf("cannot make the file executable: %w", err)
	}
	return nil
}
