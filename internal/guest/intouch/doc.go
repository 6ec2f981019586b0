// Package intouch runs programs in INTOUCH 4GL, a BASIC for business reports, and
// calls its functions on behalf of V4. docs/intouch.md describes the language.
//
// [Run] scans the whole source into statements (scan.go), and compiles them in one
// pass (parser.go) into a flat list of instructions, each a Go closure. Blocks
// become jumps, as GOTO and RESUME may enter and leave them at will. The machine
// (machine.go) steps through the list and routes exceptions to their handlers.
//
// Each of the other files compiles one family of statements, and holds what they do:
//
//	expr.go       expressions and function calls
//	variable.go   variables, arrays, assignment, DATA
//	control.go    IF, SELECT, GOTO, routines
//	include.go    %INCLUDE
//	execute.go    DISPATCH and EXECUTE
//	screen.go     the statements for a screen, which have no effect
//	loop.go       FOR, DO, and leaving or repeating a block
//	handler.go    WHEN EXCEPTION and its handlers
//	print.go      PRINT and MESSAGE
//	input.go      INPUT
//	channel.go    the terminal and text files
//	table.go      structures: fields, OPEN, ADD, DELETE
//	ask.go        structures: ASK
//	extract.go    structures: EXTRACT, FOR EACH, SET
//
// module.go is the V4 module Intouch, and the help on the functions.
//
// Below it, package value has the values and exceptions, package builtin the
// functions, and internal/data/structure the record files. Package setup is v4 setup.
package intouch
