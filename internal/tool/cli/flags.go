package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/v4lang/v4lang/internal/lib/spell"
)

// options is the command line.
type options struct {
	strict     bool
	words      []string // the program or subcommand, and its arguments
	text       string   // the program of -e
	hasText    bool
	first      []string    // the files of -i
	parameters [][2]string // the names and values of -rp
	sections   []string
	logicals   []string
	echo       int
	user       string
	prompt     string
	memory     int64 // 0 for what the system allows
	sandbox    bool
	version    bool
	debug      bool
	stamps     bool
}

var errHelp = errors.New("help was asked for")

func usage() string {
	var b strings.Builder
	b.WriteString(`Usage:
  v4 [flag…] FILE [ARG…]       run a program
  v4 [flag…] -e TEXT           run TEXT as a program
  v4 [flag…]                   the prompt at a terminal; otherwise run standard input
`)
	for _, sub := range subcommands() {
		fmt.Fprintf(&b, "  %-28s %s\n", "v4 "+sub.name+" "+sub.usage, sub.summary)
	}
	b.WriteString(`
Flags:
  --strict         read -e and the prompt as if after Set Strict
  --sandbox        no processes, no network, and no files outside the working folder
  --memory SIZE    end with an error rather than use more than SIZE, such as 2GB; also after a subcommand
  -i FILE          run FILE before the program; -ii means v4.v4i
  -rpX VALUE       set the parameter #X#; -rpXQ and -rpXq put the text in double or single quotes
  -rs A,B          set the section names
  -s NAME=FOLDER   set a logical name; -s FILE sets those listed in FILE
  -re, -reN        copy each line of source, or every Nth, to standard error
  -ro TEXT         the text of V4(UserOptions?)
  -B               enter the debugger at the first Eval
  -S               time stamps on trace lines
  -y TEXT          the text of the prompt
  --version, --help

The exit status is 0, 1 if the program had an error, and 2 for a wrong command line.
`)
	return b.String()
}

// parseFlags reads flags up to the first word after the program's name that is none.
// All that follows a subcommand is its own, but for --sandbox and --memory, which may stand anywhere.
func parseFlags(args []string) (*options, error) {
	o := new(options)
	for len(args) > 0 {
		arg := args[0]
		switch isFlag := len(arg) > 1 && arg[0] == '-'; {
		case arg == "--":
			o.words = append(o.words, args[1:]...)
			return o, nil
		case !isFlag && len(o.words) == 0 && !o.hasText && isSubcommand(arg):
			o.words = slices.DeleteFunc(slices.Clone(args), func(word string) bool { return word == "--sandbox" })
			o.sandbox = o.sandbox || len(o.words) < len(args)
			return o, o.takeMemoryFlags()
		case !isFlag && (len(o.words) > 0 || o.hasText):
			o.words = append(o.words, args...)
			return o, nil
		case !isFlag:
			o.words, args = []string{arg}, args[1:]
		default:
			used, err := o.flag(arg, args[1:])
			if err != nil {
				return nil, err
			}
			args = args[1+used:]
		}
	}
	return o, nil
}

func isSubcommand(word string) bool {
	for _, sub := range subcommands() {
		if sub.name == word {
			return true
		}
	}
	return false
}

// flag takes one flag, and returns how many of the words after it were its value.
func (o *options) flag(name string, rest []string) (used int, err error) {
	if isMemoryFlag(name) {
		return o.memoryFlag(name, rest)
	}
	value := func() string {
		if len(rest) == 0 {
			err = fmt.Errorf("the flag %s needs a value", name)
			return ""
		}
		used = 1
		return rest[0]
	}
	switch name {
	case "-h", "--help", "-help":
		return 0, errHelp
	case "--version", "-version":
		o.version = true
	case "--sandbox":
		o.sandbox = true
	case "--strict":
		o.strict = true
	case "-e":
		o.text, o.hasText = o.text+value()+"\n", true
	case "-i":
		o.first = append(o.first, value())
	case "-ii":
		o.first = append(o.first, "v4.v4i")
	case "-rs":
		o.sections = strings.Split(value(), ",")
	case "-s":
		o.logicals = append(o.logicals, value())
	case "-re":
		o.echo = 1
	case "-ro":
		o.user = value()
	case "-B":
		o.debug = true
	case "-S":
		o.stamps = true
	case "-y":
		o.prompt = value()
	case "-X", "-rq", "-x", "-a":
	default:
		if every, numberErr := strconv.Atoi(strings.TrimPrefix(name, "-re")); numberErr == nil && every >= 0 {
			o.echo = every
		} else if letter, ok := strings.CutPrefix(name, "-rp"); ok && (len(letter) == 1 || len(letter) == 2 && letter[1]|0x20 == 'q') {
			o.parameters = append(o.parameters, [2]string{letter[:1], quoted(value(), letter[1:])})
		} else {
			hint := spell.Hint(name, []string{"--help", "--memory", "--sandbox", "--strict", "--version"})
			return 0, fmt.Errorf("there is no flag %s%s", name, cmp.Or(hint, "; to pass it to the program, put -- before it"))
		}
	}
	return used, err
}

// quoted makes text a string literal: in double quotes for the style Q, and in single ones for q.
func quoted(text, style string) string {
	mark := map[string]string{"Q": `"`, "q": `'`}[style]
	if mark == "" {
		return text
	}
	return mark + strings.NewReplacer(`\`, `\\`, mark, `\`+mark, "\n", `\n`).Replace(text) + mark
}
