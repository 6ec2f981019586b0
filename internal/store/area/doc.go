// Package area keeps definitions and records, in memory and in area files.
//
// A run has one [Set]: the work area and the areas that are open. An [Area] holds a layer of
// bindings, the dimensions and source texts defined in it, and a [Table] of records for each
// dimension that is used as a key.
//
// An area is read where it lies, through a memory map, and its changes are kept in memory until it is closed.
// docs/area-format.md describes the file. The code rests on these rules:
//
//   - A block never changes once a root names it. A save adds blocks after the end, or writes a new file,
//     so a reader needs no lock, and sees what it opened for as long as it likes.
//   - A save has two steps. The first puts all that is new on the disk; it may fail or be killed, and no
//     reader can tell. The second writes the root or renames the new file, and can be done again.
//   - A name keeps its number in a file for good, so a chunk that has not changed is kept without being read.
//   - No byte is used before it has been checked, and none is checked before it is needed. So damage
//     can show in the middle of a command, as a [DamageError], which no fallback takes for a missing value.
//   - Most blocks are read at first use, which must give the same result as reading them at opening.
//     Bindings for which it would not, such as fields of records, are read at opening.
//
// The map of the package:
//
//	set.go, copy.go            the areas of a run; a copy of them for another session
//	open.go, lock.go           opening an area; keeping other writers out
//	dims.go, bindings.go       its definitions; its bindings, in blocks
//	table.go, records.go       records, as columns; finding them
//	field.go, values.go        a stored field of one record; the values that records hold
//	passing.go                 the row of a file being read, as a record that is not stored
//	forget.go                  removing records
//	file.go, map_*.go          the file, its damage, and its memory map
//	root.go, load.go           where the manifest is; reading it
//	save.go, writer.go         what a save writes; putting blocks into the file
//	chunks.go                  the stored chunks of columns
//	dictionary.go, segment.go  the names that a file holds
//	journal.go                 saving several areas together
//	rebuild.go                 copying an area without its unused space
//	format1.go                 reading files of format 1
package area
