// Package area keeps definitions and records, in memory and in area files.
//
// A run has one [Set]: the work area and the areas that are open. An [Area] holds a layer of
// bindings, the dimensions and source texts defined in it, and a [Table] of records for each
// dimension that is used as a key.
//
// An area is read where it lies, through a memory map, and never changed in place. Its changes are
// kept in memory until it is closed; then a whole new file takes the old one's name.
// docs/area-format.md describes the file.
package area
