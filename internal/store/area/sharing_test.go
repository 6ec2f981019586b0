package area_test

import (
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

const (
	addSale = "Agg< Sale+ Int:5 >"
	total   = "Eval Tally(Sale.. (Sum::AggVal(Sale* Dim:Int 1) Bind::Total)); = [Total]"
)

// shop makes an area with one sale, and returns its folder.
func shop(t *testing.T) (dir string) {
	t.Helper()
	r := runtest.Start(t)
	r.Want("Area Create defs, Create data Aggregate; Dim Sale AggRef; " + addSale + "; Area Close")
	return r.Dir
}

func openShop(t *testing.T, dir, mode string) *runtest.Run {
	t.Helper()
	r := startIn(t, dir)
	r.Want("Area Read defs, " + mode + " data Aggregate")
	return r
}

func TestReaderKeepsTheDataThatItOpened(t *testing.T) {
	dir := shop(t)
	before, writer := openShop(t, dir, "Read"), openShop(t, dir, "Update")
	writer.Want(addSale+"; "+total, "Int:10")
	during := openShop(t, dir, "Read")
	writer.Want("Area Close")
	before.Want(total, "Int:5")
	during.Want(total, "Int:5")
	openShop(t, dir, "Read").Want(total, "Int:10")
}

func TestSecondWriterIsRefused(t *testing.T) {
	dir := shop(t)
	first := openShop(t, dir, "Update")
	for _, command := range []string{"Update data Aggregate Retry 0", "Create data Aggregate Retry 1", "Rename data other", "Rename defs data"} {
		startIn(t, dir).WantError("Area "+command, "another run has the area")
	}
	first.Want(addSale + "; Area Close")
	openShop(t, dir, "Update").Want(total+"; Area Close", "Int:10")
	first.WantFiles("data.v4a", "defs.v4a")
}

func TestWaitingWritersLoseNothing(t *testing.T) {
	dir := shop(t)
	t.Run("writers", func(t *testing.T) {
		for range 4 {
			t.Run("", func(t *testing.T) {
				t.Parallel()
				startIn(t, dir).Want(strings.Repeat("Area Read defs, Update data Aggregate Retry 600; "+addSale+"; Area Close\n", 3))
			})
		}
	})
	openShop(t, dir, "Read").Want(total, "Int:65")
}

func TestCtrlCEndsTheWaitForAWriter(t *testing.T) {
	dir := shop(t)
	openShop(t, dir, "Update")
	second := startIn(t, dir)
	time.AfterFunc(20*time.Millisecond, second.Cancel)
	second.WantError("Area Update data Aggregate Retry 1000000", "interrupted")
}

func TestCtrlCBeforeTheSaveKeepsTheOldFile(t *testing.T) {
	dir := shop(t)
	r := openShop(t, dir, "Update")
	r.Want(addSale)
	r.Cancel()
	if r.End() != 1 {
		t.Error("an interrupted run ended with status 0")
	}
	r.WantFiles("data.v4a", "defs.v4a")
	openShop(t, dir, "Read").Want(total, "Int:5")
}
