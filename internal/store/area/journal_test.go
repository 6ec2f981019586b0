package area_test

import (
	"os"
	"path/filepath"
	"testing"
)

const (
	openBoth = "Area Update defs, Update data Aggregate\n"
	// The copy of a journal of format 1 that either area of the shop has.
	shopJournal = "v4 area journal 1\nSAVE\n\"data.v4a\"\n\"defs.v4a\"\n"
)

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// killedSave returns the folder of a shop in which a run that added a sale, and counted it in defs,
// wrote both drafts and was killed after so many further steps.
func killedSave(t *testing.T, steps int) string {
	t.Helper()
	dir, saved := shop(t), shop(t)
	startIn(t, dir).Want(openBoth + "[Count] 1\nArea Close")
	startIn(t, saved).Want(openBoth + addSale + "\n[Count] 2\nArea Close")
	data, defs := filepath.Join(dir, "data.v4a"), filepath.Join(dir, "defs.v4a")
	succeed(t, os.Rename(filepath.Join(saved, "data.v4a"), data+".new"))
	succeed(t, os.Rename(filepath.Join(saved, "defs.v4a"), defs+".new"))
	for _, step := range []func() error{
		func() error { return os.WriteFile(data+".journal", []byte(shopJournal), 0o666) },
		func() error { return os.WriteFile(defs+".journal", []byte(shopJournal), 0o666) },
		func() error { return os.Rename(data+".new", data) },
		func() error { return os.Rename(defs+".new", defs) },
		func() error { return os.Remove(data + ".journal") },
	}[:steps] {
		succeed(t, step())
	}
	return dir
}

func TestKillAtAnyStepLeavesAreasThatAgree(t *testing.T) {
	for steps := range 6 {
		want := []string{"Int:10", "Int:2"}
		if steps < 2 {
			want = []string{"Int:5", "Int:1"}
		}
		for _, open := range []string{"Area Read defs, Read data Aggregate\n", openBoth} {
			dir := killedSave(t, steps)
			r := startIn(t, dir)
			r.Want(open+total+"\n= [Count]\nArea Close", want...)
			r.Want(openBoth + "Area Close")
			r.WantFiles("data.v4a", "defs.v4a")
		}
	}
}

func TestOpeningOneAreaFinishesTheSaveOfAll(t *testing.T) {
	r := startIn(t, killedSave(t, 3))
	r.Want("Area Rename data sales")
	r.WantFiles("defs.v4a", "sales.v4a")
	r.Want("Area Read defs; = [Count]", "Int:2")
}

func TestKillBeforeANewAreaHasItsName(t *testing.T) {
	dir := killedSave(t, 3)
	succeed(t, os.Remove(filepath.Join(dir, "defs.v4a")))
	startIn(t, dir).Want("Area Read defs; = [Count]", "Int:2")
}

func TestJournalsOfTwoSavesDecideNothing(t *testing.T) {
	r := startIn(t, killedSave(t, 1))
	r.Write("defs.v4a.journal", "v4 area journal 1\nOTHER\n\"data.v4a\"\n\"defs.v4a\"\n")
	r.Want("Area Read defs, Read data Aggregate; "+total+"; = [Count]", "Int:5", "Int:1")
}

func TestJournalOfANewerFormat(t *testing.T) {
	r := startIn(t, shop(t))
	r.Write("defs.v4a.journal", "v4 area journal 2\nSAVE\n\"defs.v4a\"\n")
	r.WantError("Area Read defs", "defs.v4a.journal is damaged, or from a newer v4")
}

// A folder in the area's place refuses the renaming, as a reader does on Windows.
func TestDraftThatCannotTakeItsNameIsKept(t *testing.T) {
	for _, others := range []string{"", `, Create "other/data" Aggregate`} {
		r := startIn(t, t.TempDir())
		blocker := filepath.Join(r.Dir, "defs.v4a")
		succeed(t, os.Mkdir(filepath.Join(r.Dir, "other"), 0o777))
		r.Want("Area Create defs" + others + "\n[Count] 3")
		succeed(t, os.Mkdir(blocker, 0o777))
		r.WantError("Area Close", "its new data is kept in defs.v4a.new")
		startIn(t, r.Dir).WantError("Area Read defs", "was cut short, and cannot be finished")

		succeed(t, os.Remove(blocker))
		moved := filepath.Join(t.TempDir(), "moved")
		succeed(t, os.Rename(r.Dir, moved))
		startIn(t, moved).Want("Area Read defs; = [Count]", "Int:3")
		if _, err := os.Stat(filepath.Join(moved, "other", "data.v4a")); others != "" && err != nil {
			t.Errorf("the area in the other folder is not saved: %v", err)
		}
	}
}
