// Package parquetfile reads a Parquet file by column: [Open] reads only the footer, and a
// [Scanner] gives the pages of one column of one row group, with their dictionary kept.
//
// The codecs, encodings and Thrift are those of parquet-go. Its own walk over the pages is not
// used, as that refuses sound files: Hadoop's LZ4, empty pages, and metadata with no value.
package parquetfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/v4lang/v4lang/internal/sys/parallel"
)

// A File is an open Parquet file. Any number of Scanners may read it at once.
type File struct {
	Columns []*Column // the leaves of the schema

	r      io.ReaderAt
	size   int64
	groups []rowGroup
}

// footer, with the types below, is as much of the file's metadata as is needed.
type footer struct {
	Schema     []format.SchemaElement     `thrift:"2,required"`
	Groups     []rowGroup                 `thrift:"4,optional"`
	Encryption format.EncryptionAlgorithm `thrift:"8,optional"`
}

type rowGroup struct {
	Chunks []columnChunk `thrift:"1,required"`
	Rows   int64         `thrift:"3,required"`
}

type columnChunk struct {
	OtherFile string     `thrift:"1,optional"`
	Place     chunkPlace `thrift:"3,optional"`
}

type chunkPlace struct {
	Codec            format.CompressionCodec `thrift:"4,required"`
	Values           int64                   `thrift:"5,required"`
	Size             int64                   `thrift:"7,required"`
	DataOffset       int64                   `thrift:"9,required"`
	DictionaryOffset int64                   `thrift:"11,optional"`
	Statistics       statistics              `thrift:"12,optional"`
}

var errEncrypted = errors.New("the Parquet file is encrypted; have it saved without encryption")

func damaged(format string, args ...any) error {
	return fmt.Errorf("the Parquet file is damaged or cut short: %s", fmt.Sprintf(format, args...))
}

// guard runs a decoder of the library, which trusts the sizes and indexes that it finds.
func guard(decode func() error) (err error) {
	if cause := parallel.Caught(func() { err = decode() }); cause != nil {
		return fmt.Errorf("%v", cause)
	}
	return err
}

// decodeThrift returns the size of the struct that it reads from the start of data.
func decodeThrift[T any](data []byte, into *T) (size int, err error) {
	r := new(thrift.CompactProtocol).NewReaderFromBytes(data)
	err = guard(func() error { return thrift.NewDecoder(r).Decode(into) })
	return r.BytesRead(), err
}

// Open reads the footer of a file of so many bytes.
func Open(r io.ReaderAt, size int64) (*File, error) {
	var tail [8]byte // the footer's size, and a mark
	if _, err := r.ReadAt(tail[:], max(0, size-8)); err != nil && err != io.EOF {
		return nil, err
	}
	footerSize := int64(binary.LittleEndian.Uint32(tail[:]))
	switch mark := string(tail[4:]); {
	case mark == "PARE":
		return nil, errEncrypted
	case mark != "PAR1" || footerSize > size-8:
		return nil, damaged("its footer is missing")
	}
	data := make([]byte, footerSize)
	if _, err := r.ReadAt(data, size-8-footerSize); err != nil {
		return nil, err
	}
	var meta footer
	if _, err := decodeThrift(data, &meta); err != nil {
		return nil, damaged("its footer cannot be read: %v", err)
	}
	if meta.Encryption.Value != nil {
		return nil, errEncrypted
	}
	f := &File{r: r, size: size, groups: meta.Groups}
	if err := f.readSchema(meta.Schema); err != nil {
		return nil, err
	}
	for i, group := range f.groups {
		if len(group.Chunks) != len(f.Columns) || group.Rows < 0 {
			return nil, damaged("row group %d does not fit the schema", i+1)
		}
		for _, chunk := range group.Chunks {
			if chunk.OtherFile != "" {
				return nil, fmt.Errorf("this file only sums up others, such as %q; load those with a pattern", chunk.OtherFile)
			}
		}
	}
	return f, nil
}

// Groups returns the number of row groups.
func (f *File) Groups() int { return len(f.groups) }

// Rows returns the number of rows in a group.
func (f *File) Rows(group int) int64 { return f.groups[group].Rows }
