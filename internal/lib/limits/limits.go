// Package limits is the one table of the fixed limits that users can meet, in all three languages
// and in every file that is read. Past a limit comes an error that names it.
//
// The size of a cache, and what a file format or another program allows, are not limits of V4.
// They stay beside the code that they concern.
package limits

// Sizes.
const (
	// Line is the most bytes in one line, record, field or message.
	Line = 64 << 20
	// LineSize is Line as a message says it.
	LineSize = "64 MiB"

	// Elements is the most elements of a list, or cells of an array, that are held in memory,
	// however much there is. The tables that find an element number them in 32 bits.
	Elements = 1<<31 - 1
	// Characters is the most characters that a count or a width may ask for.
	Characters = 1 << 28
)

// Depths. They keep a recursion within Go's stack, whose overflow nothing can catch.
const (
	// Evaluation is how deep evaluations and calls nest.
	Evaluation = 100_000
	// Nesting is how deep source, documents and values nest.
	Nesting = 1000
	// Includes is how deep included files and macros nest.
	Includes = 200
	// Operators is the most operators in one statement of WebFOCUS or INTOUCH, which evaluate it by recursion.
	Operators = 100_000
)
