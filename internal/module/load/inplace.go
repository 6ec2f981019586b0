package load

// Large Parquet files are read in place. Load then reads only their footers, and a column is read whole, on every core,
// when a value or a name of it is first needed. The files stay open for that, until nothing refers to them.

import (
	"errors"
	"io/fs"
	"os"

	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/column"
)

// inPlaceSize is the least that is read in place. Less is read at once, so that any damage shows at its Load.
var inPlaceSize int64 = 2 << 20

// mostOpenFiles leaves the process enough of the files that it may have open.
const mostOpenFiles = 2000

// addInPlace adds the files if they are all Parquet, and otherwise does nothing.
func addInPlace(c *eval.Ctx, data *source.Data, files []file) (done bool, err error) {
	var kept []*keptFile
	defer func() {
		for i := 0; !done && i < len(kept); i++ {
			_ = kept[i].file.Close() // it has only been read
		}
	}()
	if len(files) > mostOpenFiles {
		return false, nil
	}
	for _, f := range files {
		k, err := keep(c.Runtime, f.path)
		if err != nil {
			return false, err
		}
		kept = append(kept, k)
		if !source.IsParquet(k, k.info.Size()) {
			return false, nil
		}
	}
	for i, k := range kept {
		if err := data.AddInPlace(files[i].name, k, k.info.Size()); err != nil {
			return false, err
		}
	}
	return true, nil
}

// A keptFile is read long after it was opened.
type keptFile struct {
	runtime *eval.Runtime
	file    *os.File
	info    fs.FileInfo // when it was opened
}

func keep(runtime *eval.Runtime, path string) (*keptFile, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := f.Stat()
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return &keptFile{runtime, f, info}, nil
}

var errChanged = errors.New("the file has been written to since its Load, which left a column to be read when first used; load it again")

// ReadAt looks for a change after it has read, so that no bytes of another version pass.
func (k *keptFile) ReadAt(p []byte, offset int64) (int, error) {
	if err := k.runtime.Interrupted(); err != nil {
		return 0, err
	}
	n, err := k.file.ReadAt(p, offset)
	now, failure := k.file.Stat()
	if failure != nil {
		return 0, failure
	}
	if now.Size() != k.info.Size() || !now.ModTime().Equal(k.info.ModTime()) {
		return 0, errChanged
	}
	return n, err
}

// leaveInPlace defers the field if its values are sure to be points of its dimension as they stand.
func (f *field) leaveInPlace() {
	f.deferred = f.Defer(func() bool {
		if f.dim != nil {
			return f.isPlain() && !f.onEmptyDim()
		}
		return f.Type != source.Date && f.Type != source.DateTime || f.fitsType()
	})
}

// readLater fills an empty column, and its dimension's dictionary, when one of them is first needed.
func (f *field) readLater(runtime *eval.Runtime, rows int, out *column.Column) {
	var intern func(string) int64
	pending := out.Defer(rows, func() (*column.Column, error) {
		whole := new(column.Column)
		var memo source.Memo[int64]
		err := f.Stream(func(values *source.Values) error {
			f.appendValues(whole, values, &memo, intern)
			return whole.Shed()
		})
		if err != nil && runtime.Interrupted() != nil {
			return nil, runtime.Interrupted()
		} else if err != nil {
			return nil, eval.Fatalf("%v", err)
		}
		return whole, nil
	})
	if f.Type == source.Text {
		intern = f.dim.Dict.Await(pending)
	}
}
