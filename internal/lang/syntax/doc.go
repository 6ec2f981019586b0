// Package syntax reads V4 source.
//
// How a literal is read depends on its dimension's type, and commands declare dimensions as the
// program runs, so there is no separate stream of tokens. A [Scanner] is a cursor on the text, which
// replaces #x# and macro arguments as it reaches them. A [Parser] reads points through it, rewriting
// shorthand as it goes, and the result is a point.Point.
//
// The first error sticks: after it the scanner acts as if the source had ended, so a caller reads a
// whole command and then asks [Scanner.Err] once.
//
//	scan.go, token.go, expand.go  the cursor; words, numbers and strings; parameters and arguments
//	parse.go, name.go             points and their suffixes; what may follow a name
//	value.go, block.go            what follows "Dim:"; text blocks
//	infix.go                      the expressions in braces
//	advice.go                     cures for common mistakes, and warnings of legal ones
package syntax
