package setup

import (
	"io"
	"os"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

func inFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// A user gives each of some replies, written "Prompt=reply", when its prompt comes,
// and presses Return at all the other prompts.
type user struct {
	strings.Builder // what has been said
	replies         []string
}

func (u *user) Read(p []byte) (int, error) {
	if len(u.replies) == 0 || u.Len() > 10_000 {
		return 0, io.EOF
	}
	said := u.String()
	prompt, reply, _ := strings.Cut(u.replies[0], "=")
	if !strings.HasPrefix(said[strings.LastIndexByte(said, '\n')+1:], prompt) {
		return copy(p, "\n"), nil
	}
	u.replies = u.replies[1:]
	return copy(p, reply+"\n"), nil
}

// edit runs the dialogue on c.str, with replies that are separated by |.
func edit(t *testing.T, replies, wantFile string, wantSaid ...string) {
	t.Helper()
	said := &user{replies: strings.Split(replies, "|")}
	if err := Edit(said, said, true, &sandbox.Guard{}, "c"); err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile("c.str"); string(got) != wantFile {
		t.Errorf("c.str holds\n%s\nwant\n%s\nafter\n%s", got, wantFile, said)
	}
	for _, want := range wantSaid {
		if !strings.Contains(said.String(), want) {
			t.Errorf("%q is not in\n%s", want, said)
		}
	}
}

func TestNewStructure(t *testing.T) {
	inFolder(t, map[string]string{"classification.str": "[[field]]\nname='PHONE'\nlength=10\nsemantics='NUM'\nhelp='With the area code'"})
	edit(t, `Database=oracle|Dataset=people.dat|Field=id|Length=5|Key=unique|`+
		`Field=home_phone|Class=phone|Help=none|Validation=digits|`+
		`Field=owed|Data type=help|Data type=xx|Data type=c3|First=\|Data type=in|Length=9|Length=4|Semantics=num:x|Semantics=num:2|`+
		`Print={date x}?|Print=##.##|Validation=purple|Procedure=create|Procedure=exit`,
		`dataset = "people.dat"

[[field]]
name = "ID"
length = 5
key = "unique"

[[field]]
name = "HOME_PHONE"
class = "phone"
help = ""
validation = "digits"

[[field]]
name = "OWED"
type = "IN"
length = 4
semantics = "NUM:2"
print_mask = "##.##"
`, `engine "ORACLE" is not supported`, "Description [Home phone]?", "First position [6]?", "Length [10]?", "Report heading [Home Phone]?",
		"C3  packed decimal", "unknown type XX", "Data type [C3]? in", "must be 1 to 8", "unknown semantic", "not a validation rule", "Made people.dat")
}

func TestChangesLeaveOtherFieldsWhereTheyAre(t *testing.T) {
	inFolder(t, map[string]string{
		"c.str": "# Clients\n[[field]]\nname='A' # the key\nlength=2\n[[field]]\nname='B'\nlength=3\n[[field]]\nname='C'\nlength=1",
		"c.dat": "aabbbc",
	})
	edit(t, `Field=a|Length=1|Field=-c|Field=-nosuch|Field=b|Data type=zn|First=exit|Procedure=m|Record length=7|Record term=\n|Procedure=e`, `record_length = 7
terminator = "\n"

# Clients
[[field]]
name = "A" # the key
length = 1

[[field]]
name = "B"
length = 3
position = 3
`, "There is no field NOSUCH", "B is left as it was", "Record length [6]?")
}

func TestLeavingAtOnceMakesNothing(t *testing.T) {
	inFolder(t, nil)
	edit(t, "Dataset=exit", "", "c.str was not made")
}

func TestShowAndCheck(t *testing.T) {
	inFolder(t, map[string]string{
		"c.str": "[[field]]\nname='ID'\nlength=2\nkey='unique'\nvalidation='digits'\n[[field]]\nname='QTY'\ntype='ZN'\nlength=1\noccurs=2\nvalidation='allow 0 to 8'",
		"c.dat": "0112" + "x23?" + "0194" + "03",
	})
	s, err := structure.Open(&sandbox.Guard{}, "c")
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := Show(&out, s); err != nil {
		t.Fatal(err)
	}
	problems, err := Check(&out, &sandbox.Guard{}, s)
	want := `Structure:  c.str
Engine:     RMS
Dataset:    c.dat
Records:    4 bytes

Field  Type  Position  Length  Occurs  Semantics  Key     Description
ID     CH    1         2       1                  unique  Id
QTY    ZN    3         1       2                          Qty

ID   validation  digits
QTY  validation  allow 0 to 8
c.dat: record 2, field ID: "x2" breaks the rule digits
c.dat: record 2, field QTY#2: the bytes 3F ("?") at position 4 are not valid for type ZN (zoned, as in DIBOL)
c.dat: record 3, field ID: "01" repeats the unique key of record 1
c.dat: record 3, field QTY#1: "9" breaks the rule allow 0 to 8
c.dat: record 4, the last, has only 2 of its 4 bytes and is padded with blanks; check record_length and terminator in c.str
c.dat: 4 records, 5 problems
`
	if problems != 5 || err != nil || out.String() != want {
		t.Errorf("got %d, %v and\n%s\nwant\n%s", problems, err, &out, want)
	}
}
