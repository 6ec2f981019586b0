// Package layout reads and writes text files by the descriptions that the Table command gives.
//
// A [Table] is a list of [Column]s, each of which turns the text of a field into a point. [Read]
// goes through a file a [Row] at a time, for the command interpreter to call the row macro; while
// it does, [Present] is that row. A macro that only stores each row as a new record is replaced by
// [Store], which parses on every core and fills the columns directly. Both read a field with the
// same code, so they agree.
//
//	table.go, column.go   the descriptions, and the rules that they must meet
//	registry.go, codec.go the tables of a run, and their form in an area
//	field.go              from a field's text to a point; number.go and date.go for those types
//	input.go, meter.go    the text of a file, after Continued and Filter; the progress bar
//	row.go, read.go       a row at a time      xml.go   the same for XML
//	store.go              whole files at a time
//	write.go              a record as text, for Echo(Table::)
package layout
