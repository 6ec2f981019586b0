package parquetfile

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/compress/brotli"
	"github.com/parquet-go/parquet-go/compress/gzip"
	"github.com/parquet-go/parquet-go/compress/snappy"
	"github.com/parquet-go/parquet-go/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

var codecs = map[format.CompressionCodec]compress.Codec{
	format.Snappy: new(snappy.Codec), format.Gzip: new(gzip.Codec), format.Brotli: new(brotli.Codec), format.Zstd: new(zstd.Codec),
}

func canDecompress(codec format.CompressionCodec) bool {
	return codecs[codec] != nil || codec == format.Uncompressed || codec == format.Lz4 || codec == format.Lz4Raw
}

// decompress returns the size bytes that src stands for. They are good until the next call.
func (s *Scanner) decompress(src []byte, size int) (plain []byte, err error) {
	if s.codec == format.Uncompressed || len(src) == 0 {
		return src, nil
	}
	s.plain = slices.Grow(s.plain[:0], size+1)[:size] // with room to spare, a stream's end is found without growing
	switch {
	case s.codec == format.Lz4 && unpackHadoop(s.plain, src):
		plain = s.plain
	case s.codec == format.Lz4 || s.codec == format.Lz4Raw:
		var n int
		n, err = lz4.UncompressBlock(src, s.plain)
		plain = s.plain[:n]
	default:
		plain, err = codecs[s.codec].Decode(s.plain, src)
	}
	if err == nil && len(plain) != size {
		err = fmt.Errorf("a page unpacks to %d bytes, not %d", len(plain), size)
	}
	return plain, err
}

// unpackHadoop reads blocks of LZ4 that each come after their two sizes. It reports false if src is
// not so, as some writers put a bare block under the same codec.
func unpackHadoop(dst, src []byte) bool {
	for len(src) >= 8 {
		plain, packed := int64(binary.BigEndian.Uint32(src)), int64(binary.BigEndian.Uint32(src[4:]))
		src = src[8:]
		if plain > int64(len(dst)) || packed > int64(len(src)) {
			return false
		}
		if n, err := lz4.UncompressBlock(src[:packed], dst[:plain]); err != nil || int64(n) != plain {
			return false
		}
		dst, src = dst[plain:], src[packed:]
	}
	return len(dst) == 0 && len(src) == 0
}
