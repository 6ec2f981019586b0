// Package column stores the fields of records by column.
//
// A [Column] is a series of points cut into chunks of [ChunkRows]. A [Chunk] keeps each value as
// 64 bits or fewer: integers, dates and dictionary codes as offsets from the chunk's least value in
// the narrowest width that holds them, reals as they are, and text and other large points as
// positions in a pool. Most chunks hold points of one class. One that mixes classes, or has missing
// values, has a tag for each row that tells which. In a file, reals with few decimal places are
// kept as integers; see [Decimals].
//
// A loader appends whole batches with [Column.AppendBits] and [Column.AppendTexts]; different columns
// may be appended to from different goroutines. Tally reads with [Chunk.Unpack].
package column
