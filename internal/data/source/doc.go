// Package source reads outside data: delimited and fixed-width text, Excel workbooks, Parquet, JSON
// and files of records. It knows nothing of V4. There are three ways in, from the simplest up.
//
// # A record at a time
//
// A [Reader] splits text in a [Format] that the caller knows. It does not look at the encoding;
// put [NewDecoder] in front to unpack gzip, drop a byte-order mark and get UTF-8.
//
//	r := source.NewReader(file, source.Format{Separator: ",", Trim: true, Skip: 1})
//	for {
//		rec, err := r.Next() // io.EOF at the end
//		...                  // rec.Line, rec.Text, rec.Fields, rec.Fault
//	}
//
// # A batch at a time, on every core
//
// [Reader.Batches] gives the same records as columns. A cell is a plain decimal number, kept as
// its digits and places, or a code for a distinct text, so its spelling is never lost.
//
// # A whole table, with nothing told
//
// [Data] finds a file's format, encoding, separator and heading, and keeps its cells in that same
// compact form. When every file is in, [Data.Judge] settles each column's type from all of its
// cells, and [Column.Values] converts them. Whatever has rows of typed cells, such as a database
// query, joins in by implementing [Rows]. The columns of a Parquet file may instead stay in it until
// they are needed; see [Data.AddInPlace].
package source
