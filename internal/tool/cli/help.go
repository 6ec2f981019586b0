package cli

import (
	"fmt"

	"github.com/v4lang/v4lang/internal/tool/help"
)

const helpUsage = `Usage: v4 help [NAME…]

Alone, lists the commands and modules. NAME, in any case, is a command, a module,
a WebFOCUS or INTOUCH function, a tag such as Sum::, a subcommand, or Trace.
`

func manual() help.Manual {
	topics := map[string]string{}
	for _, sub := range subcommands() {
		topics[sub.name] = sub.help
	}
	return help.Manual{Families: families(), Topics: topics}
}

func runHelp(p *process, names []string) int {
	m := manual()
	if len(names) == 0 {
		fmt.Fprint(p.stdout, m.Index())
	}
	for i, name := range names {
		text, err := m.Entry(name)
		if err != nil {
			p.fail(err)
			return statusUsage
		} else if i > 0 {
			text = "\n" + text
		}
		fmt.Fprint(p.stdout, text)
	}
	return statusOK
}
