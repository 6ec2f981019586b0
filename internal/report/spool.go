package report

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
)

// spoolMemory is how many bytes of rows stay in memory.
const spoolMemory = 1 << 20

// A spool keeps rows until they are read back, as often as needed. Each is its
// length, its kind, its options and its cells. Options and a cell's Extra are
// rare, so they are kept as JSON.
type spool struct {
	buf     []byte // rows that are not in the file
	file    *os.File
	flushed int64
	record  []byte
}

func (s *spool) size() int64 { return s.flushed + int64(len(s.buf)) }

func (s *spool) add(row *Row) error {
	b := append(s.record[:0], byte(row.Kind))
	b = appendRare(b, row.RowOptions, row.RowOptions != RowOptions{})
	for i := range row.Cells {
		c := &row.Cells[i]
		style := 0
		if c.Style != nil {
			style = c.Style.index + 1
		}
		b = append(b, byte(c.Kind), c.Places)
		b = binary.AppendVarint(b, c.Int)
		b = binary.AppendUvarint(b, math.Float64bits(c.Real))
		b = binary.AppendUvarint(b, uint64(style))
		b = binary.AppendUvarint(b, uint64(c.Span))
		b = append(binary.AppendUvarint(b, uint64(len(c.Text))), c.Text...)
		b = appendRare(b, c.Extra, c.Extra != nil)
	}
	s.record = b
	s.buf = append(binary.AppendUvarint(s.buf, uint64(len(b))), b...)
	if len(s.buf) < spoolMemory {
		return nil
	}
	return s.flush()
}

func appendRare[T RowOptions | *Extra](b []byte, v T, present bool) []byte {
	if !present {
		return append(b, 0)
	}
	text, _ := json.Marshal(v) // strings, integers and booleans cannot fail
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

func (s *spool) flush() (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "v4-report-"); err != nil {
			return spoolError(err)
		}
		os.Remove(s.file.Name()) // where the system allows it, nothing is left even after a kill
	}
	if _, err := s.file.Write(s.buf); err != nil {
		return spoolError(err)
	}
	s.flushed, s.buf = s.size(), s.buf[:0]
	return nil
}

func spoolError(err error) error {
	return fmt.Errorf("a large report needs room in the temporary folder (TMPDIR names it): %w", err)
}

func (s *spool) close() {
	if s.file != nil {
		s.file.Close()
		os.Remove(s.file.Name())
	}
	*s = spool{}
}

// scan calls visit with each record between two sizes that the spool has had,
// until visit returns false. A record starts with the row's kind.
func (s *spool) scan(start, end int64, visit func(record []byte) bool) error {
	var source io.ReaderAt = bytes.NewReader(s.buf)
	if s.file != nil {
		if err := s.flush(); err != nil {
			return err
		}
		source = s.file
	}
	in := bufio.NewReaderSize(io.NewSectionReader(source, start, end-start), int(min(end-start, 64<<10)))
	var record []byte
	for {
		n, err := binary.ReadUvarint(in)
		if err == io.EOF {
			return nil
		}
		if err == nil {
			record = append(record[:0], make([]byte, n)...)
			_, err = io.ReadFull(in, record)
		}
		if err != nil {
			return spoolError(err)
		}
		if !visit(record) {
			return nil
		}
	}
}

// decodeRow reads a record into row.
func decodeRow(record []byte, styles []*Style, row *Row) error {
	text := string(record) // one allocation for all the cells' texts
	at := 1
	number := func() uint64 {
		n, size := binary.Uvarint(record[at:])
		at += size
		return n
	}
	field := func() string {
		n := int(number())
		at += n
		return text[at-n : at]
	}
	*row = Row{Kind: RowKind(record[0]), Cells: row.Cells[:0]}
	if options := field(); options != "" {
		if err := json.Unmarshal([]byte(options), &row.RowOptions); err != nil {
			return err
		}
	}
	for at < len(record) {
		row.Cells = append(row.Cells, Cell{Value: Value{Kind: Kind(record[at]), Places: record[at+1]}})
		c := &row.Cells[len(row.Cells)-1]
		var size int
		c.Int, size = binary.Varint(record[at+2:])
		at += 2 + size
		c.Real = math.Float64frombits(number())
		if style := number(); style > 0 {
			c.Style = styles[style-1]
		}
		c.Span, c.Text = int(number()), field()
		if extra := field(); extra != "" {
			if err := json.Unmarshal([]byte(extra), c.More()); err != nil {
				return err
			}
		}
	}
	return nil
}
