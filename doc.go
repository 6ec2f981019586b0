// Package v4 runs the V4 language inside a Go program.
//
// [New] makes a [Runtime]. Give it rules with [Runtime.Run], records with [Runtime.Load] and
// functions of your own with [Runtime.Register], and ask it questions with [Runtime.Eval].
// Runtimes share nothing, so any number can work side by side.
//
// # Go values
//
// Where a Go value goes in, it is one of these, or a type defined as one:
//
//	nil                an empty cell, no point in the context, or UV4:none
//	bool               a Logical
//	int, uint8, …      an Int
//	float64, float32   a Num
//	string             text, which is never read as source
//	time.Time          a date if it is midnight, else a date and time, as the clock shows in its own zone
//	a slice of these   a List; not in a row
//	Value              the nearest of these; not in a row
//
// What comes out is a [Value].
package v4
