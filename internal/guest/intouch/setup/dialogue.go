package setup

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/lib/charset"
)

// The replies that are not answers.
var (
	errBack = errors.New("back")
	errExit = errors.New("exit")
)

// A dialogue asks questions a line at a time.
type dialogue struct {
	in   *bufio.Reader
	out  io.Writer
	echo bool // no terminal shows the replies
}

func (d *dialogue) say(format string, args ...any) { fmt.Fprintf(d.out, format+"\n", args...) }

// ask returns the reply to a prompt, or usual for an empty one. It answers HELP
// itself, and gives errBack for \ and errExit for EXIT or the end of input.
func (d *dialogue) ask(prompt, usual, help string) (string, error) {
	if usual != "" {
		prompt += " [" + usual + "]"
	}
	for {
		fmt.Fprint(d.out, prompt, "? ")
		line, err := d.in.ReadString('\n')
		reply := charset.String(strings.TrimSpace(line))
		if d.echo || err != nil {
			d.say("%s", reply)
		}
		switch {
		case err != nil && reply == "", strings.EqualFold(reply, "exit"):
			return "", errExit
		case reply == `\`:
			return "", errBack
		case strings.EqualFold(reply, "help"):
			d.say("%s", help)
		case reply == "":
			return usual, nil
		default:
			return reply, nil
		}
	}
}

// A question asks for the value of one key.
type question struct {
	key, prompt, help string
}

// A form is questions about one section of a structure file.
type form struct {
	questions []question
	section   *structure.Section
	// usual returns the value that a key has if the section does not give it.
	usual func(key string) string
	// check returns what is wrong with the answers so far. A *DefinitionError tells which one.
	check func() error
}

// none is how an empty value is shown and typed.
const none = "none"

// fill asks the form's questions until all the answers are good. Going back from
// the first gives errBack.
func (d *dialogue) fill(f form) error {
	for i := 0; i < len(f.questions); {
		q, before := f.questions[i], *f.section
		err := d.answer(f, q)
		switch {
		case errors.Is(err, errBack) && i > 0:
			i--
			continue
		case err != nil:
			return err
		}
		at, fault := f.fault(i)
		switch {
		case fault == nil || at > i:
			i++
		case at == i:
			d.say("%v", fault)
			*f.section = before
		default:
			d.say("%v", fault)
			i = at
		}
	}
	return nil
}

// fault returns what is wrong once question i is answered, and the question to blame.
func (f form) fault(i int) (int, error) {
	err := f.check()
	definition, ok := errors.AsType[*structure.DefinitionError](err)
	if !ok {
		return i, err
	}
	for at, q := range f.questions {
		if q.key == definition.Key {
			return at, errors.New(definition.Text)
		}
	}
	return i, err
}

// answer asks one question. An answer that is the usual value is left out of the file.
func (d *dialogue) answer(f form, q question) error {
	usual := f.usual(q.key)
	present := f.section.Get(q.key, usual)
	shown := strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace(present)
	if shown == "" && q.key != "length" {
		shown = none
	}
	reply, err := d.ask(q.prompt, shown, q.help)
	switch {
	case err != nil || reply == shown:
		return err
	case strings.EqualFold(reply, none):
		reply = ""
	case q.key == "terminator":
		reply = strings.NewReplacer(`\n`, "\n", `\r`, "\r").Replace(reply)
	case q.key == "type" || q.key == "semantics" || q.key == "access" || q.key == "engine":
		reply = strings.ToUpper(reply)
	}
	f.section.Set(q.key, reply)
	if reply == usual {
		f.section.Unset(q.key)
	}
	return nil
}
