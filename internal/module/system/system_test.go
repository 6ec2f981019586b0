//go:build unix

package system_test

import (
	"archive/zip"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/module/system"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

func TestFilesByTimeSizeAndDepth(t *testing.T) {
	r := runtest.Start(t)
	r.Write("old.txt", "12\n")
	r.Write("sub/deep/new.txt", "longer\n")
	r.Write("sub/.hidden", "")
	then := time.Date(2020, 3, 5, 10, 0, 0, 0, time.Local)
	if err := errors.Join(os.Chtimes(filepath.Join(r.Dir, "old.txt"), then, then), os.Symlink("..", filepath.Join(r.Dir, "sub/loop"))); err != nil {
		t.Fatal(err)
	}
	for tags, want := range map[string]string{
		``:                                   "old.txt sub",
		`Nest?`:                              "old.txt sub/deep/new.txt",
		`Nest? Hidden? Bytes::Int:<5`:        "old.txt sub/.hidden",
		`Nest? Update::UDT:2020-03-05:10:00`: "old.txt",
		`Nest? Update::UDate:>2020-03-05`:    "sub/deep/new.txt",
		`Bytes::99`:                          "sub",
	} {
		r.Want(`Eval Enum(OSFile("*" ListOf? `+tags+`) @Echo(Alpha*))`, strings.Fields(want)...)
	}
}

func TestZipEntriesStayInTheirFolder(t *testing.T) {
	r := runtest.Start(t)
	r.Write("top.txt", "top\r\n")
	r.Write("work/sub/a.txt", "a")
	r.Want(`Eval Do(OSInfo(Directory::"work") Zip(Create::"z.zip" Text::"sub/a.txt" Data::"../top.txt" "é" Name::"/abs/é.txt"))`)
	r.WantError(`= Zip("x" Name::"../up.txt")`, "would lead out")
	r.WantError(`= Zip("x" Name::"a\\..\\..\\up.txt")`, "would lead out")
	r.End() // finishes the archive

	archive, err := zip.OpenReader(filepath.Join(r.Dir, "work/z.zip"))
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	got := map[string]string{}
	for _, f := range archive.File {
		entry, err := f.Open()
		if err != nil {
			t.Fatal(err)
		}
		data, err := io.ReadAll(entry)
		got[f.Name] = string(data)
		if err != nil {
			t.Error(err)
		}
	}
	if want := map[string]string{"sub/a.txt": "a", "top.txt": "top\r\n", "abs/é.txt": "é"}; !maps.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSpawnLimits(t *testing.T) {
	t.Parallel()
	r := runtest.Start(t)
	r.WantError(`= Spawn("sleep 600" Maximum::1)`, "longer than Maximum::")
	r.WantError(`= Spawn("while echo y; do :; done" Create::"y.txt" Bytes::1000)`, "more than Bytes::")
	r.WantError(`= Spawn("echo y" Bytes::1000)`, "needs one of them")
	time.AfterFunc(50*time.Millisecond, r.Cancel)
	r.WantError(`= Spawn("exec sleep 600")`, "interrupted")
}

func TestSpawnInTheBackground(t *testing.T) {
	r := runtest.Start(t)
	r.Want(`EBind [Slow] Spawn("until [ -e go ]; do sleep 0.01; done; exit 7" Wait::FALSE Maximum::60)` + "\n" + `EBind [Quick] Spawn("true" Wait::FALSE)`)
	r.Want("= Spawn([Quick] [Slow] Wait::Any)\n= Spawn(Active::[Slow])\n= V4([Slow] Type?)", "Logical:Yes", "Logical:Yes", "UV4:OSHandle")
	r.WantError("= Spawn(Result::[Slow])", "still running")
	r.Write("go", "")
	r.Want("= Spawn(Wait::All)\n= Spawn(Result::[Slow])", "Logical:Yes", "Int:7")
}

func TestOSExtPrefersARegisteredFunction(t *testing.T) {
	r := runtest.Start(t)
	system.Register(r.Ctx, "echo", "half", func(args []point.Point) (point.Point, error) {
		if args[0].Int()%2 != 0 {
			return point.Point{}, errors.New("it is odd")
		}
		return r.Int.Int(args[0].Int() / 2), nil
	})
	r.Want("Dim Ext OSHandle\nContext Add OSExt(Dim:Ext Library::echo Module::half Dim:Num Dim:Int)\n= OSExt(Ext* \"8\")", "Num:4")
	r.WantError("= OSExt(Ext* 7)", "it is odd")
	r.WantError("= OSExt(Ext*)", "got 0 arguments")
}

// sharingLocks starts two runs that use a table of locks of their own.
func sharingLocks(t *testing.T) (a, b *runtest.Run) {
	a = runtest.Start(t)
	b = runtest.StartWith(t, runtest.Options{Dir: a.Dir})
	a.Guard.SetLogical("v4_locks", ".")
	b.Guard.SetLogical("v4_locks", ".")
	return a, b
}

func TestLocks(t *testing.T) {
	a, b := sharingLocks(t)
	a.Want(`Eval Do(Lock(Name::"w" Id::first) Lock(Name::"r" Type::Read) Lock(Name::"brief" Hold::0.05))`)
	a.WantError(`= Lock(Name::"w")`, "holds the lock w already")
	b.WantError(`= Lock(Name::"free,w" Wait::0.02)`, "another process holds")
	b.WantError(`= Lock(Name::"r" Wait::FALSE)`, "another process holds")
	b.WantError(`= Lock(Release::"w")`, "has not taken")
	b.WantError(`= Lock("free" Release?)`, "has not taken")
	b.Want(`Eval Do(Lock(Name::"r" Type::Read Wait::FALSE) Lock(Name::"W" Wait::FALSE) Lock(Name::"brief" Interval::10))`)
	b.Want(`= List(Lock(Data::List(Lock(ListOf::Processes) Nth::1)) Nth::3)`, `Alpha:"first"`)

	b.Want("Dim Had Logical\n"+`= Lock(Name::"w" Wait::Dim:Had Interval::10)`+"\n= Had*", "Logical:No", "Had:No")
	a.Want(`= Lock(Release::"w")`+"\n"+`= Lock(Release::"w")`, "Logical:Yes", "Logical:Yes")
	b.Want("Eval V4(Sleep::0.02)\n= Had*", "Had:Yes")
	a.WantError(`= Do(Lock(Release::"w") Lock(Name::"w" Wait::FALSE))`, "another process holds")
}

func TestLockTableOfVersion1(t *testing.T) {
	sample, err := os.ReadFile("testdata/table.json")
	if err != nil {
		t.Fatal(err)
	}
	r, _ := sharingLocks(t)
	r.Write("table.json", string(sample))
	r.Want("= Lock(ListOf::Locks)\n= Lock(Data::3)", "List:(Int:3)", `List:(Int:3 Alpha:"month-end" Int:2 List:(Int:1) List:())`)
	r.Write("table.json", `{"version":2}`)
	r.WantError("= Lock(ListOf::Locks)", "version 2")
}

func TestSecureEndsARun(t *testing.T) {
	for source, want := range map[string]string{
		"Eval Secure(CPU::0.05)\nEval Enum(Int:1..2000000000 @Str(Int*))":                   "Secure(CPU::)",
		"[One] 1\nEval Secure(Intersection::1)\nEval Enum(Int:1..5000 @[One]),\"uncaught\"": "Secure(Intersection::)",
		"Eval Secure(Idle::0.001)\nEval V4(Sleep::600)":                                     "Secure(Idle::)",
	} {
		runtest.Start(t).WantError(source, want)
	}
}
