// V4 is the same program as cmd/v4, at the path that go install needs. The go command takes a last
// element v4 for a major version and names the program after the folder above it: "cmd" there, and "v4" here.
package main

import "github.com/v4lang/v4lang/internal/tool/cli"

func main() { cli.Main() }
