package load_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/v4lang/v4lang/internal/module/load"
	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

type sale struct {
	Region string
	Note   *string `parquet:",optional"`
	Qty    int32
	Price  *float64 `parquet:",optional"`
	Cost   int64    `parquet:",decimal(2:12)"`
	Day    int32    `parquet:",date"`
	Born   int32    `parquet:",date"` // too early for UDate
	Ratio  float64  // one is infinite, so the column is text
	Paid   bool
	At     int64 `parquet:",timestamp(millisecond)"`
}

func salesFile(t *testing.T, first, rows int) []byte {
	t.Helper()
	var sales []sale
	for i := first; i < first+rows; i++ {
		s := sale{Region: []string{"West", "East", "007", "north"}[i%4], Qty: int32(i % 7), Cost: int64(i), Paid: i%3 == 0}
		s.Day, s.Born = int32(20000+i%400), int32(-60000+i%9)
		s.At = int64(1700000000+i) * 1000
		if i%5 > 0 {
			s.Note, s.Price = new(fmt.Sprint("note ", i%1000)), new(float64(i%100)/4)
		}
		if i == 11 {
			s.Ratio = math.Inf(1)
		}
		sales = append(sales, s)
	}
	var file bytes.Buffer
	if err := parquet.Write(&file, sales, parquet.MaxRowsPerRowGroup(30_000)); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func write(t *testing.T, dir, name string, data []byte) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestParquetInPlaceGivesWhatAWholeLoadDoes(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "a.parquet", salesFile(t, 0, 70_000))
	write(t, dir, "b.parquet", salesFile(t, 70_000, 5000))
	questions := []string{
		"= Region:Fresh\n= Region..\n= ListSize(Note..)",
		"Show Sale Qty Price Cost By Region Across Paid To CSV",
		"Show Qty Late=Total(Maximum::Sale.At) Old=Total(Minimum::Sale.Born) By Ratio To CSV",
		"Show Sale Where Cost:700.01..700.03 To CSV",
		"Load \"b.parquet\" As Sale\nShow Sale Price By Region To CSV",
		"Show Qty By Region As Sum\nLink Sale To Sum On Region\nWhy Total(Sale.Price)",
	}
	answers := func() (all []string) {
		for _, question := range questions {
			stdout, stderr, failed := runtest.StartWith(t, runtest.Options{Dir: dir}).Do("Load \"*.parquet\" As Sale\n" + question)
			if failed {
				t.Fatalf("%s: %s", question, stderr)
			}
			all = append(all, stdout+stderr)
		}
		return all
	}
	want := answers()
	load.ReadSmallFilesInPlace(t)
	for i, got := range answers() {
		if got != want[i] {
			t.Errorf("%s\ngot\n%s\nwant\n%s", questions[i], got, want[i])
		}
	}
}

func TestParquetInPlaceReadsAColumnAtItsFirstUse(t *testing.T) {
	load.ReadSmallFilesInPlace(t)
	run := runtest.Start(t)
	write(t, run.Dir, "a.parquet", salesFile(t, 0, 70))
	if stdout, stderr, _ := run.Do("Load \"a.parquet\" As Sale\n= Total(Sale.Qty)"); stdout != "Int:210\n" {
		t.Fatalf("got %q, %s", stdout, stderr)
	}
	later := time.Now().Add(time.Hour)
	if err := os.Chtimes(filepath.Join(run.Dir, "a.parquet"), later, later); err != nil {
		t.Fatal(err)
	}
	if stdout, stderr, _ := run.Do("= Total(Maximum::Sale.Qty)"); stdout != "Qty:6\n" {
		t.Errorf("the column that had been read gave %q, %s", stdout, stderr)
	}
	for _, question := range []string{"= Total(Sale.Price),0", "= ListSize(Region..),0", "Show Sale"} {
		stdout, stderr, failed := run.Do(question)
		if !failed || stdout != "" || !strings.Contains(stderr, "a.parquet: the file has been written to since its Load") {
			t.Errorf("%s gave %q, %s", question, stdout, stderr)
		}
	}
}

func TestParquetInPlaceOutlivesItsReplacement(t *testing.T) {
	load.ReadSmallFilesInPlace(t)
	run := runtest.Start(t)
	write(t, run.Dir, "a.parquet", salesFile(t, 0, 70))
	stdout, stderr, _ := run.Do("Load \"a.parquet\" As Sale\nShow Qty By Paid To \"a.parquet\"\n= Total(Sale.Cost)")
	if stdout != "Num:24.15\n" {
		t.Errorf("got %q, %s", stdout, stderr)
	}
}
