package data

import (
	"bytes"
	"os"

	"github.com/v4lang/v4lang/internal/guest/focus/value"
	"github.com/v4lang/v4lang/internal/sys/parallel"
)

const (
	aheadSize    = 1 << 20 // the bytes of a file from which a second core pays
	aheadRecords = 2048    // in each batch that is handed over
	aheadBatches = 4
	cacheLine    = 128 // bytes, as processors fetch two lines of 64 together
)

// A decoded batch holds the wanted values of some records, one record after another.
type decoded struct {
	values  []value.Value
	records int
	_       [cacheLine]byte
}

// apart copies what one core uses for every record to where it shares no line of the cache with what the other core writes.
func apart[T any](s []T) []T {
	return append(make([]T, cacheLine, 2*cacheLine+len(s)), s...)[cacheLine:]
}

// isLarge reports whether the records are in a text file that is worth reading ahead.
func (o *origin) isLarge() bool {
	if o.place != inFlatFile && o.place != inExport {
		return false
	}
	path, err := o.run.Guard.Path(o.Locate(o.paths...))
	if err != nil {
		return false
	}
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() >= aheadSize
}

// rowsAhead is rows with the file read and decoded on another goroutine. A fault in
// a record counts only if each still wants records when those before it have been used.
func (o *origin) rowsAhead(wanted []int, row []value.Value, each func() bool) error {
	var warnings bytes.Buffer
	o.warnings = &warnings
	full, free := make(chan *decoded, aheadBatches), make(chan *decoded, aheadBatches)
	for range aheadBatches {
		free <- &decoded{}
	}
	var err error
	var fault any
	go func() {
		defer close(full)
		fault = parallel.Caught(func() { err = o.decodeAhead(wanted, len(row), free, full) })
	}()
	more := useBatches(apart(wanted), row, each, free, full)
	if fault != nil {
		panic(fault)
	}
	_, _ = warnings.WriteTo(o.run.Console) // there is nowhere else to tell of a failure
	if !more {
		return nil
	}
	return err
}

// decodeAhead fills batches until the file ends or free is closed.
func (o *origin) decodeAhead(wanted []int, size int, free <-chan *decoded, full chan<- *decoded) error {
	row := apart(make([]value.Value, size))
	wanted = apart(wanted)
	batch, open := <-free
	if !open {
		return nil
	}
	err := o.rows(wanted, row, func() bool {
		for _, i := range wanted {
			batch.values = append(batch.values, row[i])
		}
		batch.records++
		if batch.records == aheadRecords {
			full <- batch
			batch, open = <-free
		}
		return open
	})
	if open {
		full <- batch
	}
	return err
}

// useBatches calls each for the records of the batches, and reports whether it wanted them all. It returns when the reader has ended.
func useBatches(wanted []int, row []value.Value, each func() bool, free chan<- *decoded, full <-chan *decoded) bool {
	defer func() {
		close(free)
		for range full { // at most those that were free
		}
	}()
	for batch := range full {
		values := batch.values
		for range batch.records {
			for n, i := range wanted {
				row[i] = values[n]
			}
			values = values[len(wanted):]
			if !each() {
				return false
			}
		}
		batch.values, batch.records = batch.values[:0], 0
		free <- batch
	}
	return true
}
