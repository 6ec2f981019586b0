// V4 runs programs in the V4 language for business analysis. For its usage, run v4 --help.
// To install it, name the folder below this one: go install ./cmd/v4/v4.
package main

import "github.com/v4lang/v4lang/internal/tool/cli"

func main() { cli.Main() }
