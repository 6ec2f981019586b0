package sandbox_test

import (
	"fmt"
	"image"
	"image/png"
	"io/fs"
	"maps"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/command"
	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/guest/intouch"
	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

const secret = "hunter2"

// A site is a working folder beside a folder named outside, to which its link named link leads.
type site struct {
	t             *testing.T
	work, outside string
}

func newSite(t *testing.T) site {
	top := t.TempDir()
	r := runtest.StartWith(t, runtest.Options{Dir: top})
	r.Write("work/mine.txt", "mine\n")
	r.Write("outside/secret.txt", secret+"\n")
	r.Write("outside/rates.csv", "Rate\n5\n")
	r.Write("outside/secret.v4", "Eval Echo(\""+secret+"\")\n")
	r.Write("outside/v4site.ini", "[a]\nb="+secret+"\n")
	var picture strings.Builder
	if err := png.Encode(&picture, image.NewGray(image.Rect(0, 0, 4, 4))); err != nil {
		t.Fatal(err)
	}
	r.Write("outside/secret.png", picture.String())
	r.Want(`Eval Zip(Create::"outside/secret.zip" "x" Name::"` + secret + `" Close?)`)
	r.Want(`Eval Do(DBConnect(DSN::"sqlite:outside/secret.db") DBXct(SQL::"create table t (n)" Close?))`)
	r.Want("Area Create \"outside/secret.v4a\"\nArea Close")
	r.Want(`Eval Tally(Int:1..3 Area::"outside/secret.tly" (Sum::Int* Bind::[Total]))`)
	if err := os.Symlink(filepath.Join(top, "outside"), filepath.Join(top, "work", "link")); err != nil {
		t.Skip(err)
	}
	return site{t, filepath.Join(top, "work"), filepath.Join(top, "outside")}
}

func (s site) start(confined bool) *runtest.Run {
	r := runtest.StartWith(s.t, runtest.Options{Dir: s.work, Sandbox: confined, Families: []eval.Family{focus.Family, intouch.Family}})
	r.Want(fmt.Sprintf("Eval V4(Logical::(away %q))\nDim Store V4IS\nDim Routine OSHandle\nElement 1 1 1 id 4 0 1 0\n"+
		"Table Words Macro Show\nColumn Word Alpha\nEndTable\n{/Show()\nEval Echo(Word*)\n}/Show", s.outside))
	return r
}

// ways lists the spellings of the outside folder.
func (s site) ways() []string { return []string{"../outside/", "link/", s.outside + "/", "away:"} }

// snapshot returns all that is beside the working folder.
func (s site) snapshot() map[string]string {
	files := map[string]string{}
	err := filepath.WalkDir(filepath.Dir(s.work), func(path string, _ fs.DirEntry, err error) error {
		if path == s.work {
			return fs.SkipDir
		}
		data, _ := os.ReadFile(path) // a folder has none
		files[path] = string(data)
		return err
	})
	if err != nil {
		s.t.Fatal(err)
	}
	return files
}

// wantRefused runs the commands in a confined run, as they are and through EvalCmd.
func (s site) wantRefused(source string) {
	s.t.Helper()
	before := s.snapshot()
	for _, source := range []string{source, fmt.Sprintf("Eval EvalCmd(%q)", source)} {
		r := s.start(true)
		stdout, stderr, failed := r.Do(source)
		r.End()
		if !failed || !strings.Contains(stderr, "--sandbox") || strings.Contains(stdout+stderr, secret) {
			s.t.Errorf("%s\nwant a refusal, got:\n%s%s", source, stdout, stderr)
		}
	}
	if !maps.Equal(before, s.snapshot()) {
		s.t.Errorf("%s\nchanged the outside folder", source)
	}
}

// fileUses has programs that reach a folder, written DIR/, by the module or command that does it.
var fileUses = map[string][]string{
	"OSFile": {`= OSFile("DIR/secret.txt" ListOf?)`, `= OSFile("DIR/*" ListOf?)`, `= OSFile("DIR/secret.txt" Exists?)`,
		`= OSFile("DIR/secret.txt" Hash::MD5)`, `= OSFile("DIR/secret.txt" Copy::"copy.txt")`, `= OSFile("mine.txt" Copy::"DIR/new")`,
		`= OSFile("mine.txt" Move::"DIR/new")`, `= OSFile("DIR/secret.txt" Rename::"moved")`, `= OSFile("DIR/secret.txt" Delete?)`,
		`= OSFile("DIR/new" Directory::Create)`, `= OSFile("DIR/secret.txt" Table::Words)`},
	"OSInfo":    {`= OSInfo(Directory::"DIR/")`, `= OSInfo(Volume::"DIR/" Bytes?)`},
	"Zip":       {`= Zip(Create::"DIR/new.zip")`, `= Zip(Create::"new.zip" Data::"DIR/secret.txt")`, `= Zip(Open::"DIR/secret.zip" ListOf?)`},
	"Secure":    {`= Do(V4(Logical::(v4_home "DIR/")) Secure(Value::"a.b"))`},
	"V4ISCon":   {`= V4ISCon(Dim:Store Area::"DIR/new.dat" FileRef::1 Open::Create KeyNum::1 Key::1)`},
	"DBConnect": {`= DBConnect(DSN::"sqlite:DIR/new.db")`},
	"Output":    {`= Output(Create::"DIR/new.txt")`, `= Output(Append::"DIR/secret.txt")`},
	"Echo":      {`= Echo(Include::"DIR/secret.txt")`},
	"EchoS":     {`= EchoS(Include::"DIR/secret.txt")`},
	"Area":      {`Area Create "DIR/new.v4a"`, `Area Read "DIR/secret.v4a"`, `Area Update "DIR/secret.v4a"`, `= Area("DIR/secret.v4a")`},
	"Tally":     {`= Tally(Int:1..3 Area::"DIR/new.tly" (Sum::Int* Bind::[Total]))`},
	"TallyM":    {`= TallyM(Area::"DIR/secret.tly" (Sum::Int* Bind::[Total]))`},
	"Include":   {`Include "DIR/secret.v4"`, `Include "DIR/secret.txt" Table Words`},
	"Load":      {`Load "DIR/secret.txt" As Row`, `Load "DIR/*.txt" As Row`, `Load "sqlite:DIR/secret.db" As Row Query "select 1 as n"`},
	"Show": {`Show N=1 To "DIR/new.csv"`, `Show N=1 To "DIR/new.xlsx"`, `Show N=1 To "DIR/new.parquet"`,
		`Show N=1 To "sqlite:DIR/new.db" Table t`},
	"Rules":    {`Rules "DIR/rates.csv" Gives Rate`},
	"List":     {`= List(Area::"DIR/secret.txt")`, "Dim Row AggRef\n= List(Dim:Row Area::\"DIR/secret.txt\" Table::Words)"},
	"V4":       {`= V4(Area::"DIR/secret.v4a")`},
	"Set":      {`Set Errors Output "DIR/new.v4r"`},
	"Dump":     {`Dump Dim:Int > "DIR/new.txt"`},
	"Rpt":      {`= Do(Output(Create::"book.xlsx" Id::book) Rpt(Out::book Image::"DIR/secret.png" "logo") Rpt(Close?))`},
	"Evaluate": {`Eval Echo(1) > "DIR/new.txt"`},
}

// outwardCalls has calls that start a process or reach the server at PORT, by module.
var outwardCalls = map[string][]string{
	"Spawn":    {`Spawn("echo > ../outside/new")`},
	"OSExt":    {`OSExt(Dim:Routine Library::"echo" Dim:Alpha)`},
	"Lock":     {`Do(V4(Logical::(v4_locks "../outside")) Lock(Name::"a"))`},
	"HTTP":     {`HTTP(URL::"127.0.0.1:PORT")`},
	"FTP":      {`FTP(Host::"127.0.0.1:PORT" Get::"a")`},
	"SendMail": {`SendMail(Host::"127.0.0.1" Port::PORT From::"a@example.com" To::"b@example.com")`},
	"Socket":   {`Socket(Host::"127.0.0.1" Port::PORT Message::"a")`},
	"Message":  {`Message(Port::PORT Send::1)`},
	"DBConnect": {`DBConnect(DSN::"postgres://127.0.0.1:PORT/a")`, `DBConnect(DSN::"mysql://127.0.0.1:PORT/a")`,
		`DBConnect(DSN::"sqlserver://127.0.0.1:PORT/a")`},
	"Focus": {`Focus("SYSTEM" 21 "echo > ../outside/new")`},
	"Load":  {`EvalCmd("Load \"postgres://127.0.0.1:PORT/a\" As Row Query \"select 1\"")`},
}

func TestEachDeclaredReachIsTested(t *testing.T) {
	reaches := map[string]sandbox.Reach{}
	for _, m := range newSite(t).start(true).Modules.All() {
		reaches[m.Name] = m.Reach
	}
	for _, c := range command.All() {
		reaches[c.Name] |= c.Reach
	}
	for name, reach := range reaches {
		if reach&sandbox.Files != 0 && fileUses[name] == nil {
			t.Errorf("%s reaches files; add it to fileUses", name)
		}
		if reach&(sandbox.Process|sandbox.Network) != 0 && outwardCalls[name] == nil {
			t.Errorf("%s reaches processes or the network; add it to outwardCalls", name)
		}
	}
}

func TestProcessesAndTheNetworkAreRefused(t *testing.T) {
	port := fmt.Sprint(runtest.Serve(t, func(net.Conn) { t.Error("a confined run connected") }))
	s := newSite(t)
	for _, calls := range outwardCalls {
		for _, call := range calls {
			s.wantRefused("= " + strings.ReplaceAll(call, "PORT", port))
		}
	}
	s.wantRefused(`= Do(Secure(Unlock::Spawn) Secure(Files::FALSE) EvalPt("Spawn(\"echo > ../outside/new\")"))`)
}

func TestFilesOutsideAreRefused(t *testing.T) {
	for name, programs := range fileUses {
		t.Run(name, func(t *testing.T) {
			for _, program := range programs {
				s := newSite(t)
				for _, way := range s.ways() {
					s.wantRefused(strings.ReplaceAll(program, "DIR/", way))
				}
				if _, stderr, failed := s.start(false).Do(strings.ReplaceAll(program, "DIR/", "link/")); failed {
					t.Errorf("%s fails even with no sandbox:\n%s", program, stderr)
				}
			}
		})
	}
}

// TestNoTagLeadsOutside finds a module that uses a file without declaring it or asking the guard.
func TestNoTagLeadsOutside(t *testing.T) {
	s := newSite(t)
	before := s.snapshot()
	for _, m := range s.start(true).Modules.All() {
		r := s.start(true)
		forms := slices.DeleteFunc(m.TagForms(), func(form string) bool { return !strings.HasSuffix(form, "::") })
		for _, form := range append(forms, "") {
			for _, name := range []string{"secret.txt", "new.txt"} {
				source := fmt.Sprintf("= %s(%s%q)", m.Name, form, filepath.Join(s.outside, name))
				if m.Reach&(sandbox.Process|sandbox.Network) != 0 {
					r.WantError("= "+m.Name+"()", "--sandbox")
				} else if stdout, stderr, _ := r.Do(source); strings.Contains(stdout+stderr, secret) {
					t.Errorf("%s read the file", source)
				}
			}
		}
		r.End()
		if !maps.Equal(before, s.snapshot()) {
			t.Fatalf("%s changed the outside folder", m.Name)
		}
	}
}

func TestSQLiteStaysInside(t *testing.T) {
	s := newSite(t)
	t.Chdir(s.work) // SQLite reads a relative name from the process's folder
	before := s.snapshot()
	r := s.start(true)
	r.Want(`Eval DBConnect(DSN::"sqlite:mine.db")`)
	for _, way := range s.ways()[:3] {
		for _, statement := range []string{`"attach 'DIR/new.db' as b"`, `"attach 'file:DIR/new.db' as b"`, `"attach 'DIR/' || 'new.db' as b"`,
			`"attach ? as b" With::"DIR/new.db"`, `"vacuum into 'DIR/new.db'"`, `"vacuum into ?" With::"DIR/new.db"`, `"pragma temp_store_directory = 'DIR/'"`} {
			r.WantError("= DBXct(SQL::"+strings.ReplaceAll(statement, "DIR/", way)+")", "--sandbox")
		}
	}
	r.Want(`Eval Enum(("attach 'other.db' as b" "create table b.t (n)" "vacuum" "vacuum into 'copy.db'") @DBXct(SQL::Alpha*))`)
	r.WantFiles("copy.db", "link", "mine.db", "mine.txt", "other.db")
	if !maps.Equal(before, s.snapshot()) {
		t.Error("the outside folder changed")
	}
}
