package cli

import "github.com/v4lang/v4lang/internal/tool/rpp"

func runRpp(p *process, args []string) int {
	return rpp.Run(args, p.stdin, p.stdout, p.stderr, p.guard.Path)
}
