package workbench

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestLiveReload(t *testing.T) {
	files := shop()
	b := serve(t, files, Options{})
	revenue := object{"name": "Revenue"}
	b.write("discounts.csv", "Discount\n0.5\n")
	m := b.next(1)
	b.wantValue(revenue, "1100")

	b.write("model.v4", files["model.v4"]+"\n= [Nothing]\n")
	m = b.next(m.Version)
	if m.Error == nil || !strings.HasSuffix(m.Error.File, "model.v4") || m.Error.Line != 13 || !m.Loaded {
		t.Fatalf("got %s", jsonOf(m))
	}
	b.wantValue(revenue, "1100")

	b.write("model.v4", files["model.v4"])
	m = b.next(m.Version)
	want(t, "error", m.Error, nil)
	b.write("sales.csv", files["sales.csv"]+"2025-07-01,1,2,10\n")
	b.next(m.Version)
	b.wantValue(revenue, "1110")
}

func TestWaitsForAMissingFileAndFollowsAPattern(t *testing.T) {
	b := serve(t, map[string]string{"model.v4": "Load \"parts/*.csv\" As Sale\n[Units] Total(Sale.Qty)"}, Options{})
	if m := b.model(); m.Loaded || m.Error == nil || m.Error.Line != 1 {
		t.Fatalf("got %s", jsonOf(m))
	}
	b.wantError(b.request("api/value", object{"name": "Units"}), 503, "there is no model")
	b.write("parts/a.csv", "Qty\n1\n")
	m := b.next(1)
	b.write("parts/b.csv", "Qty\n2\n")
	b.next(m.Version)
	b.wantValue(object{"name": "Units"}, "3")
}

func TestProgramRunsOnceForEachLoad(t *testing.T) {
	const program = "Set Strict\nArea Create shop\nEval Echo(\"ran\") >>log.txt\nEval Echo(\"Qty\\n4\") >own.csv\nLoad \"own.csv\" As Sale\n[Units] Total(Sale.Qty)\n"
	b := serve(t, map[string]string{"model.v4": program}, Options{})
	ask[showAnswer](b, "show", object{"command": "Show BindQE([Units] 1)"}) // which costs a session
	b.wantValue(object{"name": "Units"}, "4")
	b.write("model.v4", program+"[More] 1")
	want(t, "error", b.next(1).Error, nil)
	time.Sleep(20 * b.options.PollEvery) // time for a needless run to show
	log, _ := os.ReadFile(filepath.Join(b.dir, "log.txt"))
	want(t, "runs", string(log), "ran\nran\n")
}

func TestFileOfData(t *testing.T) {
	b := serve(t, map[string]string{"sales.csv": "OrderId,Day,Region,Qty\n1,2025-01-02,East,4\n2,2025-02-02,East,6\n3,2025-02-03,West,5\n"}, Options{File: "sales.csv"})
	views := b.model().Views
	want(t, "views", len(views), 3)
	want(t, "the first", lines(ask[showAnswer](b, "show", object{"command": views[0].Command})), "East: 10 2; West: 5 1; : 15 3")
}
