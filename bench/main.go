// Bench times v4 on generated sales, beside DuckDB if its duckdb command is on the PATH, and checks that their answers agree.
//
//	go run ./bench [-rows N] [-runs N] [-keep FOLDER] [WORKLOAD...]
//
// A workload is a program in workloads/, and a query of the same name.
package main

import (
	"embed"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

//go:embed workloads
var workloads embed.FS

// A bench is one run of the benchmark.
type bench struct {
	folder     string
	v4, duckdb string // the programs; duckdb is "" if there is none
	rows, runs int
	out        io.Writer
}

func main() {
	b := &bench{out: os.Stdout}
	flag.IntVar(&b.rows, "rows", 10_000_000, "the number of sales")
	flag.IntVar(&b.runs, "runs", 5, "how often each workload runs; the best time counts")
	flag.StringVar(&b.folder, "keep", "", "a folder in which the data stays for the next run")
	flag.StringVar(&b.v4, "v4", "", "the program to time, in place of one built from this checkout")
	flag.Parse()
	b.duckdb, _ = exec.LookPath("duckdb")
	if err := b.run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// names lists the workloads. The load comes first, as the others read what it stores.
func names() []string {
	all := []string{"load"}
	files, _ := fs.Glob(workloads, "workloads/*.v4")
	for _, file := range files {
		if name := strings.TrimSuffix(path.Base(file), ".v4"); name != "load" {
			all = append(all, name)
		}
	}
	return all
}

func (b *bench) run(asked []string) (err error) {
	for _, name := range asked {
		if !slices.Contains(names(), name) {
			return fmt.Errorf("there is no workload %s; choose from %s", name, strings.Join(names(), ", "))
		}
	}
	if b.folder == "" {
		if b.folder, err = os.MkdirTemp("", "v4-bench"); err != nil {
			return err
		}
		defer os.RemoveAll(b.folder)
	}
	if err := b.prepare(); err != nil {
		return err
	}
	for _, name := range names() {
		if len(asked) == 0 || name == "load" || slices.Contains(asked, name) {
			if err := b.compare(name); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
	}
	return nil
}

// prepare puts the data, the workloads and the program in place.
func (b *bench) prepare() (err error) {
	if b.folder, err = filepath.Abs(filepath.Join(b.folder, strconv.Itoa(b.rows))); err != nil {
		return err
	}
	if err := errors.Join(os.RemoveAll(filepath.Join(b.folder, "workloads")), os.CopyFS(b.folder, workloads), writeData(b.folder, b.rows)); err != nil {
		return err
	}
	if b.v4 != "" {
		b.v4, err = filepath.Abs(b.v4)
		return err
	}
	b.v4 = filepath.Join(b.folder, "v4.exe")
	if printed, err := exec.Command("go", "build", "-o", b.v4, "github.com/v4lang/v4lang/cmd/v4").CombinedOutput(); err != nil {
		return fmt.Errorf("cannot build v4: %w\n%s", err, printed)
	}
	return nil
}

// A result is the best time of a program's runs, and what it printed.
type result struct {
	seconds float64
	answer  []string
}

// time runs a program, after removing the files that it makes.
func (b *bench) time(makes []string, program string, args ...string) (result, error) {
	best := result{seconds: math.Inf(1)}
	for range b.runs {
		for _, name := range makes {
			_ = os.Remove(filepath.Join(b.folder, name)) // it need not exist
		}
		var errs strings.Builder
		cmd := exec.Command(program, args...)
		cmd.Dir, cmd.Stderr = b.folder, &errs
		start := time.Now()
		printed, err := cmd.Output()
		if err != nil {
			return best, fmt.Errorf("%s: %w\n%s", filepath.Base(program), err, &errs)
		}
		best = result{min(best.seconds, time.Since(start).Seconds()), strings.Fields(string(printed))}
	}
	return best, nil
}

func (b *bench) compare(name string) error {
	var areas, database []string
	if name == "load" {
		areas, database = []string{"names.v4a", "sales.v4a"}, []string{"sales.duckdb"}
	}
	ours, err := b.time(areas, b.v4, filepath.Join("workloads", name+".v4"))
	if err != nil {
		return err
	}
	line := fmt.Sprintf("%-10s v4 %7.3f s", name, ours.seconds)
	if b.duckdb != "" {
		theirs, err := b.time(database, b.duckdb, "-bail", "-list", "-noheader", "-separator", " ", "sales.duckdb", "-f", filepath.Join("workloads", name+".sql"))
		if err != nil {
			return err
		} else if !slices.EqualFunc(ours.answer, theirs.answer, agree) {
			return fmt.Errorf("v4 printed %v, but DuckDB %v", ours.answer, theirs.answer)
		}
		line += fmt.Sprintf("   DuckDB %7.3f s   ratio %5.2f", theirs.seconds, ours.seconds/theirs.seconds)
	}
	_, err = fmt.Fprintln(b.out, line)
	return err
}

// agree compares two words of an answer; numbers may differ in their last digits.
func agree(a, b string) bool {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return a == b || errA == nil && errB == nil && math.Abs(x-y) <= 1e-9*math.Abs(y)
}
