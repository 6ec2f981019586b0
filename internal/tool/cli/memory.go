package cli

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

func isMemoryFlag(arg string) bool { return arg == "--memory" || strings.HasPrefix(arg, "--memory=") }

// memoryFlag reads --memory SIZE or --memory=SIZE, and returns how many of the words after it were its value.
func (o *options) memoryFlag(arg string, rest []string) (used int, err error) {
	_, size, joined := strings.Cut(arg, "=")
	if !joined {
		if len(rest) == 0 {
			return 0, errors.New("the flag --memory needs a size, such as 2GB")
		}
		size, used = rest[0], 1
	}
	if o.memory, err = memory.ParseSize(size); err != nil {
		return 0, fmt.Errorf("--memory %w", err)
	}
	return used, nil
}

// takeMemoryFlags removes --memory from the arguments of a subcommand, as every one has that flag.
func (o *options) takeMemoryFlags() error {
	for i := 1; i < len(o.words) && o.words[i] != "--"; {
		if !isMemoryFlag(o.words[i]) {
			i++
			continue
		}
		used, err := o.memoryFlag(o.words[i], o.words[i+1:])
		if err != nil {
			return err
		}
		o.words = slices.Delete(o.words, i, i+1+used)
	}
	return nil
}

// A task is the command or subcommand that the process is running.
type task struct {
	name  string
	where point.Pos
}

// running is for the message of a process that has to end at once.
var running atomic.Pointer[task]

func noteCommand(name string, where point.Pos) { running.Store(&task{name, where}) }

// guardMemory arranges for the process to end with a message and status 1 if memory runs out in
// work that cannot return an error. To the files that is the same as a kill, which they survive.
func guardMemory() {
	catchRuntimeOutOfMemory()
	memory.Govern(func(limit memory.Limit) {
		os.Stderr.Write(appendLastWords(nil, limit.String()))
		for _, draft := range atomicfile.Drafts() {
			os.Remove(draft)
		}
		os.Exit(statusError)
	})
}

// appendLastWords words the end as a memory.Error would. It allocates nothing if b has room.
func appendLastWords(b []byte, limit string) []byte {
	t := running.Load()
	if t != nil && t.where.Line != nil {
		b = append(b, t.where.Line.File...)
		b = append(b, ':')
		b = strconv.AppendInt(b, int64(t.where.Line.Number), 10)
		b = append(b, ':')
		b = strconv.AppendInt(b, int64(t.where.Column), 10)
		b = append(b, ": error"...)
	} else {
		b = append(b, "v4"...)
	}
	b = append(b, ": out of memory: the "...)
	if t != nil {
		b = append(b, t.name...)
		b = append(b, " command"...)
	} else {
		b = append(b, "run"...)
	}
	b = append(b, " needs more than "...)
	b = append(b, limit...)
	return append(b, '\n')
}
