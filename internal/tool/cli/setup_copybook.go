package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/v4lang/v4lang/internal/data/copybook"
	"github.com/v4lang/v4lang/internal/data/source"
	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

type copybookRequest struct {
	name, dataset string
	options       source.Options
}

func parseSetupFromCopybook(args []string) (r copybookRequest, err error) {
	options := map[string]string{"--copybook": "Copybook", "--encoding": "Encoding", "--records": "Records", "--layout": "Layout", "--when": "When"}
	var names []string
	for len(args) > 0 {
		arg := args[0]
		args = args[1:]
		if !strings.HasPrefix(arg, "-") {
			names = append(names, arg)
			continue
		}
		flag, value, hasValue := strings.Cut(arg, "=")
		flag = strings.ToLower(flag)
		switch {
		case options[flag] == "" && flag != "--dataset":
			return r, fmt.Errorf("setup has no flag %s; v4 setup --help lists its flags", arg)
		case !hasValue && len(args) == 0:
			return r, fmt.Errorf("%s needs a value", arg)
		case !hasValue:
			value, args = args[0], args[1:]
		}
		if flag == "--dataset" {
			r.dataset = value
		} else if err := r.options.Set(options[flag], value); err != nil {
			return r, err
		}
	}
	if len(names) != 1 || names[0] == "" || r.options.Copybook == "" {
		return r, errors.New("v4 setup takes the name of the structure to write, as in: v4 setup orders --copybook orders.cpy")
	}
	r.name = names[0]
	return r, nil
}

func runSetupFromCopybook(p *process, args []string) int {
	r, err := parseSetupFromCopybook(args)
	if err != nil {
		return p.usageError(err)
	}
	if err := r.write(p); err != nil {
		return p.fail(err)
	}
	return statusOK
}

func (r *copybookRequest) write(p *process) error {
	doc, warnings, err := copybook.Read(p.guard, r.options.Copybook, r.options.Layout, r.options.Overrides())
	if err != nil {
		return err
	}
	if r.dataset != "" {
		doc.Head.Set("dataset", r.dataset)
	}
	s, err := doc.Resolve(p.guard)
	if err != nil {
		return err
	}
	name := structure.FileName(p.guard, r.name)
	path, err := p.guard.Path(name)
	if err != nil {
		return err
	}
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists, and may hold changes made by hand; remove it first, or choose another name", name)
	}
	if err := atomicfile.WriteFile(path, doc.Bytes()); err != nil {
		return err
	}
	for _, warning := range warnings {
		fmt.Fprintln(p.stderr, "warning:", warning)
	}
	_, err = fmt.Fprintf(p.stdout, "Wrote %s: %d fields in %d bytes\n", name, len(s.Fields), s.RecordLength)
	return err
}
