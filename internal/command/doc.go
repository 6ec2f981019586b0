// Package command runs V4 programs: it reads one command at a time, and runs it before it reads the next.
//
// An [Interp] has a stack of sources: files, macro bodies, the bodies of loops, and computed texts.
// A [Command] declares itself as a module does, and commands.go lists them all. Its Read function
// parses the command and returns a [Statement], which runs only if the whole command was good. So a
// statement can be looked at, or run again, without reading its text again.
//
//	interp.go, source.go     the run and its errors; the stack of sources
//	evaluate.go, context.go  =, Eval, Bind and their kin; Context
//	dim.go, area.go          Dim and Point; Area and the Aggregate commands
//	include.go, if.go        Include and Data; If
//	parameter.go, macro.go   parameters and Loop; macros
//	set.go, log.go           Set and Recognize; LogToIsct
//	table.go, load.go        Table and Column; Load
//	record.go                Element and Structure
//	explain.go, debug.go     Explain; Debug and its short forms
//	rows.go, rowmacro.go     Include of data; a row macro that is read only once
package command
