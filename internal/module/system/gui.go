package system

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
)

var guiAlertModule = &eval.Module{
	Name:     "GuiAlert",
	Usage:    "GuiAlert(text...)",
	Help:     "Joins its arguments and shows them on the Prompt stream. At a terminal it then waits for Enter. It is always true.",
	Examples: []eval.Example{{Source: `= GuiAlert("Loaded " 3 " files")`, Output: "Logical:Yes"}},
	Min:      1, Max: eval.Many, Params: eval.Listed(eval.InOrder("text…", "the parts of the message")), Run: guiAlert,
}

var guiMsgBoxModule = &eval.Module{
	Name:  "GuiMsgBox",
	Usage: "GuiMsgBox(text [Title::text] [Type::type])",
	Help: "Shows a title and a message on the Prompt stream, and at a terminal waits for a button's name or first letter, which " +
		"it gives on UV4. With no terminal the answer is OK, No, Cancel or Abort, and asking for a file fails.",
	Examples: []eval.Example{{Source: `= GuiMsgBox("Post the journal?" Type::YesNo)`, Output: "UV4:No"}},
	Max:      eval.Many, Params: guiMsgBoxParams, Run: guiMsgBox,
}

var guiMsgBoxParams = eval.Declare(func(b *messageBox) []eval.Param {
	return []eval.Param{
		eval.Args("text…", &b.texts, "the parts of the message").Of(""),
		eval.Args("Message::text", &b.texts, "the same as the text alone").Of(""),
		eval.Arg("Title::text", &b.title, "is shown above the message"),
		eval.Word("Type::type", &b.kind, []string{"OK", "YesNo", "YesNoCancel", "RetryCancel", "AbortRetryIgnore", "FileOpen", "FileSave"},
			"the buttons; FileOpen and FileSave ask for a file's name instead"),
		eval.Action("Icon::icon", b, (*messageBox).checkIcon, "must be Exclamation, Hand, Information, Question or Stop, though no icon is shown"),
		eval.Ignored("Filter::pattern, Directory::folder", "a file's name is typed, and not picked from a list"),
	}
})

// A messageBox is one call of GuiMsgBox.
type messageBox struct {
	*eval.Ctx
	texts       []string
	title, kind string
}

func (b *messageBox) checkIcon(tag point.Point) error {
	_, err := b.AsWord(tag, "Exclamation", "Hand", "Information", "Question", "Stop")
	return err
}

// ask shows a prompt and reads a line. ok is false if there is no terminal, or its input has ended.
func ask(c *eval.Ctx, prompt string) (answer string, ok bool) {
	if file, isFile := c.Given.Stdin.(*os.File); !isFile || !term.IsTerminal(int(file.Fd())) {
		return "", false
	}
	fmt.Fprint(c.Streams.Writer(eval.Prompt), prompt)
	line, err := c.Stdin.ReadString('\n')
	return strings.TrimSpace(line), err == nil
}

func guiAlert(c *eval.Ctx, args []point.Point) (point.Point, error) {
	var message strings.Builder
	for _, arg := range args {
		message.WriteString(arg.Plain())
	}
	_, err := fmt.Fprintln(c.Streams.Writer(eval.Prompt), message.String())
	ask(c, "Press Enter to go on. ")
	return c.True, err
}

func guiMsgBox(c *eval.Ctx, args []point.Point) (point.Point, error) {
	b := &messageBox{Ctx: c, title: "V4 Message", kind: "OK"}
	if err := guiMsgBoxParams.Read(c, args, b); err != nil {
		return nothing, err
	}
	if _, err := fmt.Fprintf(c.Streams.Writer(eval.Prompt), "%s\n%s\n", b.title, strings.Join(b.texts, "")); err != nil {
		return nothing, err
	}
	// The last button of each box is the answer when nobody is there to choose.
	buttons := map[string][]string{"OK": {"OK"}, "YesNo": {"Yes", "No"}, "YesNoCancel": {"Yes", "No", "Cancel"},
		"RetryCancel": {"Retry", "Cancel"}, "AbortRetryIgnore": {"Retry", "Ignore", "Abort"}}[b.kind]
	if buttons == nil {
		if name, _ := ask(c, "File name: "); name != "" {
			return c.Alpha.Text(name), nil
		}
		return nothing, eval.Failf("no file was chosen")
	}
	for {
		answer, ok := ask(c, strings.Join(buttons, ", ")+"? ")
		if !ok || len(buttons) == 1 {
			return c.UV4.Named(buttons[len(buttons)-1]), nil
		}
		for _, button := range buttons {
			if strings.EqualFold(answer, button) || strings.EqualFold(answer, button[:1]) {
				return c.UV4.Named(button), nil
			}
		}
	}
}
