// Package sandbox is the one guard between a program and the world outside it.
//
// A run has one [Guard]. It knows the working folder, whether the run is confined (v4 --sandbox),
// and which switches the program has set with Secure. Modules and commands declare their [Reach],
// and the evaluator asks [Guard.Allow] before it runs them. Whatever then touches a file goes through
// the guard as well: [Guard.Open] and [Guard.OpenFile] for a handle, or [Guard.Path] for a name to
// give to a library or to package os.
//
// names.go holds V4's rules for file names: logical names, case and default extensions.
package sandbox
