package parquetfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/bitpacked"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"

	"github.com/v4lang/v4lang/internal/lib/limits"
)

// A Page is a run of entries of a column. An entry is a value, or the place of one that is missing.
type Page struct {
	Entries int
	// Definitions has a level for each entry, unless the column's Defined is 0. Repetitions has one if
	// the column is in lists: 0 starts a row, and n adds to the nth list from the outermost.
	Definitions, Repetitions []uint8

	// If Indexed is set, the values that are there are those that Indexes point to in the Scanner's
	// Dictionary. Otherwise they are in Values.
	Indexed bool
	Indexes []int32
	Values  Values
}

// A Scanner reads the pages of one column of one row group. It keeps its memory from one to the next.
type Scanner struct {
	Page       Page
	Dictionary Values // the same for all the pages that are Indexed

	column        *Column
	codec         format.CompressionCodec
	chunk, rest   []byte
	entries       int64 // that are still to come
	hasDictionary bool
	plain         []byte
}

// Start reads the bytes of a column in a row group.
func (s *Scanner) Start(f *File, group, column int) error {
	// An old parquet-mr left the header of the dictionary out of the size.
	const slack = 100
	place := f.groups[group].Chunks[column].Place
	s.column, s.codec = f.Columns[column], place.Codec
	s.entries, s.hasDictionary = place.Values, false
	if f.Rows(group) == 0 || place.Values <= 0 {
		s.entries = 0
		return nil
	}
	if !canDecompress(s.codec) {
		return fmt.Errorf("the column %s is compressed with %v, which is not read; have the file saved with Snappy or Zstd", s.column.Name, s.codec)
	}
	start := place.DataOffset
	if place.DictionaryOffset > 0 && (place.DictionaryOffset < start || start == 0) {
		start = place.DictionaryOffset
	}
	if start < 0 || place.Size < 0 || place.Size > f.size-start {
		return damaged("the column %s lies outside the file", s.column.Name)
	}
	size := int(min(place.Size+slack, f.size-start))
	s.chunk = slices.Grow(s.chunk[:0], size)[:size]
	s.rest = s.chunk
	if n, err := f.r.ReadAt(s.chunk, start); n < size {
		return err
	}
	return nil
}

// Next sets Page to the next page, or returns io.EOF.
func (s *Scanner) Next() error {
	for s.entries > 0 {
		s.Page.Entries = 0
		if err := guard(s.readPage); err != nil {
			return damaged("column %s: %v", s.column.Name, err)
		}
		if s.Page.Entries > 0 {
			s.entries -= int64(s.Page.Entries)
			return nil
		}
	}
	return io.EOF
}

func (s *Scanner) readPage() error {
	const largest = 1 << 30
	var header format.PageHeader
	size, err := decodeThrift(s.rest, &header)
	if err != nil {
		return fmt.Errorf("a page's header cannot be read: %w", err)
	}
	packedSize, plainSize := int(header.CompressedPageSize), int(header.UncompressedPageSize)
	if packedSize < 0 || packedSize > len(s.rest)-size || plainSize < 0 || plainSize > largest {
		return errors.New("a page's size cannot be right")
	}
	body := s.rest[size:][:packedSize:packedSize]
	s.rest = s.rest[size+packedSize:]
	if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(body) {
		return errors.New("a page does not match its checksum")
	}
	switch header.Type {
	case format.DictionaryPage:
		return s.readDictionary(&header.DictionaryPageHeader.V, body, plainSize)
	case format.DataPage:
		return s.readVersion1(&header.DataPageHeader.V, body, plainSize)
	case format.DataPageV2:
		return s.readVersion2(&header.DataPageHeaderV2.V, body, plainSize)
	}
	return nil
}

func (s *Scanner) readDictionary(header *format.DictionaryPageHeader, body []byte, size int) error {
	if s.hasDictionary || header.NumValues < 0 {
		return errors.New("its dictionary cannot be right")
	}
	s.hasDictionary = true
	body, err := s.decompress(body, size)
	if err != nil {
		return err
	}
	return s.Dictionary.decode(s.column, format.Plain, body, int(header.NumValues))
}

func (s *Scanner) setEntries(count int32) error {
	if count < 0 || int64(count) > min(s.entries, limits.Elements) {
		return errors.New("a page has more values than its column")
	}
	s.Page.Entries = int(count)
	return nil
}

func (s *Scanner) readVersion1(header *format.DataPageHeader, body []byte, size int) error {
	if err := s.setEntries(header.NumValues); err != nil || s.Page.Entries == 0 {
		return err
	}
	body, err := s.decompress(body, size)
	if err != nil {
		return err
	}
	if body, err = s.leadingLevels(&s.Page.Repetitions, uint8(len(s.column.Lists)), header.RepetitionLevelEncoding, body); err != nil {
		return err
	}
	if body, err = s.leadingLevels(&s.Page.Definitions, s.column.Defined, header.DefinitionLevelEncoding, body); err != nil {
		return err
	}
	return s.readValues(header.Encoding, body)
}

// leadingLevels reads the levels at the start of a page of version 1, and returns the rest.
func (s *Scanner) leadingLevels(levels *[]uint8, most uint8, how format.Encoding, body []byte) (rest []byte, err error) {
	start, size := 0, int64(s.Page.Entries*bits.Len8(most)+7)/8
	if most > 0 && how != format.BitPacked && len(body) >= 4 {
		start, size = 4, int64(binary.LittleEndian.Uint32(body))
	}
	if size > int64(len(body)-start) {
		return nil, errLevels
	}
	body = body[start:]
	return body[size:], s.readLevels(levels, most, how, body[:size])
}

var errLevels = errors.New("the marks of a page's missing values and lists cannot be right")

func (s *Scanner) readLevels(levels *[]uint8, most uint8, how format.Encoding, src []byte) (err error) {
	*levels = (*levels)[:0]
	switch {
	case most == 0:
		return nil
	case how == format.BitPacked:
		*levels, err = (&bitpacked.Encoding{BitWidth: bits.Len8(most)}).DecodeLevels(*levels, src)
	default:
		*levels, err = (&rle.Encoding{BitWidth: bits.Len8(most)}).DecodeLevels(*levels, src)
	}
	if len(*levels) < s.Page.Entries { // what follows enough levels is only padding, even if it is in error
		return cmp.Or(err, errLevels)
	}
	*levels = (*levels)[:s.Page.Entries]
	if bytes.Count(*levels, []byte{most}) < len(*levels) && slices.Max(*levels) > most {
		return errLevels
	}
	return nil
}

// readVersion2 reads a page whose levels are not compressed.
func (s *Scanner) readVersion2(header *format.DataPageHeaderV2, body []byte, size int) (err error) {
	if err := s.setEntries(header.NumValues); err != nil || s.Page.Entries == 0 {
		return err
	}
	repetitions, definitions := int(header.RepetitionLevelsByteLength), int(header.DefinitionLevelsByteLength)
	levels := repetitions + definitions
	if repetitions < 0 || definitions < 0 || levels > min(size, len(body)) {
		return errLevels
	}
	if err := s.readLevels(&s.Page.Repetitions, uint8(len(s.column.Lists)), format.RLE, body[:repetitions]); err != nil {
		return err
	}
	if err := s.readLevels(&s.Page.Definitions, s.column.Defined, format.RLE, body[repetitions:levels]); err != nil {
		return err
	}
	body = body[levels:]
	if !header.IsCompressed.Valid || header.IsCompressed.V {
		if body, err = s.decompress(body, size-levels); err != nil {
			return err
		}
	}
	return s.readValues(header.Encoding, body)
}

func (s *Scanner) readValues(how format.Encoding, body []byte) (err error) {
	p := &s.Page
	count := p.Entries
	if s.column.Defined > 0 {
		count = bytes.Count(p.Definitions, []byte{s.column.Defined})
	}
	p.Indexed = count > 0 && (how == format.RLEDictionary || how == format.PlainDictionary) //nolint:staticcheck // old files have it
	if !p.Indexed {
		return p.Values.decode(s.column, how, body, count)
	}
	p.Indexes, err = new(rle.DictionaryEncoding).DecodeInt32(p.Indexes[:0], body)
	if len(p.Indexes) < count {
		return cmp.Or(err, fmt.Errorf("a page has %d of its %d values", len(p.Indexes), count))
	}
	p.Indexes = p.Indexes[:count]
	var highest uint32
	for _, index := range p.Indexes {
		highest = max(highest, uint32(index))
	}
	if !s.hasDictionary || int64(highest) >= int64(s.Dictionary.Len()) {
		return errors.New("a value is not in its dictionary")
	}
	return nil
}
