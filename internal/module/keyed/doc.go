// Package keyed is the store of keyed records behind the V4IS modules. It knows nothing of points.
//
// A store is an SQLite file with one or more record types. A [Conn] is a connection to one of them;
// several, in any number of processes, may share a store. docs/keyed-records.md describes the file.
//
//	layout.go   fields and keys, and the values that fit them
//	record.go   a record, and its stored forms
//	open.go     making and opening a store
//	conn.go     reads, writes and locks
package keyed
