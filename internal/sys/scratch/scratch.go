// Package scratch moves bytes that will not change from the heap to a temporary file, where the system can page them in and out.
package scratch

// A Block is such a file, mapped into memory. It has no name, so it goes when the process does, or sooner once
// nothing refers to the Block. Whatever uses its bytes must therefore keep the Block too.
type Block struct{ Bytes []byte }
