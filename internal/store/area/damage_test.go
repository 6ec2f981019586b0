package area_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/store/area"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

const pageSize = 4096

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// keptFiles copies the files that are kept for a format to a new folder.
func keptFiles(t *testing.T, format int) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format"+strconv.Itoa(format)))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func startIn(t *testing.T, dir string) *runtest.Run {
	t.Helper()
	return runtest.StartWith(t, runtest.Options{Dir: dir})
}

func TestEveryFormatIsReadAndUpdated(t *testing.T) {
	for format := 1; format <= area.Format; format++ {
		dir := keptFiles(t, format)
		want := strings.TrimSuffix(string(read(t, dir, "read.out")), "\n")
		r := startIn(t, dir)
		r.Want("Include read; Area Close", want)
		startIn(t, dir).Want("Area Update defs, Update data Aggregate, Update names External; Area Close")
		startIn(t, dir).Want("Include read; Area Close", want)
		startIn(t, dir).Want("Area Rebuild defs defs; Area Rebuild data data; Area Rebuild names names; Include read", want)

		dir = keptFiles(t, format)
		startIn(t, dir).Want("Area Rebuild defs defs; Area Rebuild data data")
		for _, port := range []string{"Tromsø", "Oslo"} {
			startIn(t, dir).Want("Area Update defs, Update data Aggregate, Update names External\n" +
				"Agg< Crate+ Port:" + port + " Fee:100 5 Grade:new >; [Toll Port:" + port + "] Fee:7\nArea Close")
		}
		startIn(t, dir).Want("Area Read defs, Read data Aggregate, Read names External\n"+
			"Eval Enum(Crate.. If::{Crate.Fee > 10} @Echo(Crate.Port \" \" Crate.Label \" \" [Toll Crate.Port]))",
			"Oslo nails 7.00", "Tromsø new 7.00", "Oslo new 7.00")
	}
}

// spoil runs read.v4 on each changed copy of an area, and wants an error that tells of the damage.
// Bytes that nothing reads may be damaged freely, so the right output is good too. The files of format 2 have been appended to.
func spoil(t *testing.T, copies func(whole []byte) [][]byte) {
	t.Helper()
	t.Parallel()
	for format := 1; format <= area.Format; format++ {
		spoilFormat(t, format, copies)
	}
}

func spoilFormat(t *testing.T, format int, copies func(whole []byte) [][]byte) {
	t.Helper()
	for _, name := range []string{"defs.v4a", "data.v4a"} {
		dir, refused := keptFiles(t, format), 0
		want := string(read(t, dir, "read.out"))
		for i, data := range copies(read(t, dir, name)) {
			r := startIn(t, dir)
			r.Write(name, string(data))
			stdout, stderr, failed := r.Do("Include read")
			r.End()
			if failed && strings.Contains(stderr, "is damaged") && strings.HasPrefix(want, stdout) {
				refused++
			} else if failed || stdout != want {
				t.Fatalf("copy %d of %s in format %d gives:\n%s%s", i, name, format, stdout, stderr)
			}
		}
		if refused == 0 {
			t.Errorf("no copy of %s in format %d was refused", name, format)
		}
	}
}

func TestTruncatedArea(t *testing.T) {
	spoil(t, func(whole []byte) (copies [][]byte) {
		for size := 0; size < len(whole); size += pageSize / 4 {
			copies = append(copies, whole[:size], whole[:size+21])
		}
		return copies
	})
}

func TestChangedBits(t *testing.T) {
	spoil(t, func(whole []byte) (copies [][]byte) {
		random := rand.New(rand.NewPCG(1, 2))
		for at, b := range whole {
			// In format 1, each page starts with the links and lengths that no checksum covers.
			if at%pageSize < 64 && (b != 0 || at%4 == 0) || b != 0 && random.IntN(40) == 0 {
				changed := slices.Clone(whole)
				changed[at] ^= 1 << random.IntN(8)
				copies = append(copies, changed)
			}
		}
		return copies
	})
}

func TestLostAndMisplacedPages(t *testing.T) {
	spoil(t, func(whole []byte) (copies [][]byte) {
		pages := slices.Collect(slices.Chunk(whole, pageSize))
		for i := range pages {
			loop := binary.NativeEndian.AppendUint64(nil, uint64(i)) // a branch that is its own child
			loop = binary.NativeEndian.AppendUint64(append(loop, 1, 0, 1, 0, 0, 0, 0, 0, 16, 0, 0, 0, 1, 0, 0, 0), uint64(i))
			for _, other := range [][]byte{make([]byte, pageSize), bytes.Repeat([]byte{0xFF}, pageSize), pages[(i+1)%len(pages)], loop} {
				changed := slices.Clone(whole)
				copy(changed[i*pageSize:], other)
				copies = append(copies, changed)
			}
		}
		return copies
	})
}

// A chunk is checked when it is first read, in the middle of an evaluation.
func TestDamageIsNotAMissingValue(t *testing.T) {
	const amount = 0x0123456789ABCDEF
	r := runtest.Start(t)
	r.Want("Area Create defs, Create data Aggregate; Dim Sale AggRef; [Amount Sale..] AggVal(Sale* Dim:Int 1)\n" +
		"Agg< Sale+ 0 >; Agg< Sale+ " + strconv.Itoa(amount) + " >; Area Close")
	stored := binary.LittleEndian.AppendUint64(nil, amount)
	r.Write("data.v4a", string(bytes.Replace(read(t, r.Dir, "data.v4a"), stored, make([]byte, 8), 1)))
	for _, query := range []string{
		"= Sale.Amount,0",
		"= DefQ(Sale.Amount)",
		"= AggVal(Sale* Dim:Int 1 Error::0)",
		"= IsctVals(@[Amount])",
		"= Enum(Sale.. Try::Sale.Amount @Self(0))",
		`= EvalPt("Sale.Amount"),0`,
		`= EvalCmd("Eval Sale.Amount"),0`,
		"[UV4:IsctFail Amount] 0; = Sale.Amount",
		"If1 NoBind Sale.Amount = 0",
		"If1 Not Point Sale.Amount = 0",
		"= Tally(Sale.. (Sum::Sale.Amount,0 Bind::Total))",
		"= Tally(Sale.. (Sum::Sale.Amount,0 Do::Counter(Next::a) Bind::Total))",
		"= Tally(Int:1..2 (Sum::Sale.Amount,0 Bind::Total))",
		"= Tally(Sale.. (By::Sale* ByIf::Sale.Amount ByList::Keys))",
		"= AggUpd(Sale* Dim:Int 1 5),0",
		"Agg< Sale+ 1 > Errors Ignore",
		"Area Close; Area Rebuild data copy",
	} {
		r := startIn(t, r.Dir)
		mode := "Update"
		if strings.Contains(query, "Rebuild") {
			mode = "Read"
		}
		stdout, stderr, failed := r.Do("Area Read defs, " + mode + " data Aggregate; C Sale:1:2\n" + query)
		r.End()
		if !failed || stdout != "" || !strings.Contains(stderr, "is damaged") {
			t.Errorf("%s gives:\n%s%s", query, stdout, stderr)
		}
	}
}

func TestNewerFormat(t *testing.T) {
	dir := keptFiles(t, area.Format)
	data := read(t, dir, "defs.v4a")
	for _, root := range [][]byte{data, data[pageSize:]} {
		binary.LittleEndian.PutUint32(root[8:], area.Format+1)
		binary.LittleEndian.PutUint32(root[32:], crc32.ChecksumIEEE(root[:32]))
	}
	startIn(t, dir).Write("defs.v4a", string(data))
	wantRefused(t, dir, "from a newer v4")
}

// The original's files are indexed buckets that start with small integers, and have none of bbolt's marks.
func TestForeignFiles(t *testing.T) {
	for _, data := range []string{"\x00\x00\x00\x00\x00\x20\x00\x00\x01\x00\x00\x00" + strings.Repeat("\x00", 4*pageSize), "Id,Name\n1,Ann\n"} {
		r := runtest.Start(t)
		r.Write("defs.v4a", data)
		wantRefused(t, r.Dir, "the areas of the original V4 have another format")
	}
}

// wantRefused checks that no way of opening defs.v4a works, or changes it.
func wantRefused(t *testing.T, dir, message string) {
	t.Helper()
	before := read(t, dir, "defs.v4a")
	for _, command := range []string{"Read defs", "ORead defs", "Update defs", "CreateIf defs", "Read defs Aggregate", "Rebuild defs copy", "Reset defs.v4a"} {
		r := startIn(t, dir)
		r.WantError("Area "+command, message)
		r.End()
		if !bytes.Equal(read(t, dir, "defs.v4a"), before) {
			t.Fatalf("Area %s changed the file", command)
		}
	}
}
