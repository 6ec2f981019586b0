// Package filelock takes locks that hold between processes and end with the process.
package filelock
