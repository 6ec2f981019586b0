package cli

import (
	"fmt"

	"github.com/v4lang/v4lang/internal/help"
)

func manual() help.Manual {
	topics := map[string]string{}
	for _, sub := range subcommands() {
		topics[sub.name] = fmt.Sprintf("v4 %s %s\n  %s\n", sub.name, sub.usage, sub.summary)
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
