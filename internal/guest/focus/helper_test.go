package focus

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// files are the files of a test, by name.
type files map[string]string

func sales() files {
	return files{
		"sales.mas": "FILE=SALES, SUFFIX=COM, DATASET=sales.csv, $\nFIELD=SHOP, , A12, $\nFIELD=DAY, , YYMD, $\nFIELD=CASH, , P9.2M, $\n",
		"sales.csv": "north,20210101,-1000\nnorth,20220101,1100.50\n=<b>,20230101,7\n",
	}
}

// folder writes files to a new folder, and returns a guard for it.
func folder(t testing.TB, confined bool, contents files) *sandbox.Guard {
	t.Helper()
	dir := t.TempDir()
	for name, text := range contents {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	guard, err := sandbox.New(dir, confined)
	if err != nil {
		t.Fatal(err)
	}
	return guard
}

// run runs a procedure and returns what it prints.
func run(guard *sandbox.Guard, source string) (stdout, stderr string, err error) {
	var out, warnings strings.Builder
	err = Run("main.fex", strings.NewReader(source), Options{Stdout: &out, Stderr: &warnings, Guard: guard})
	return out.String(), warnings.String(), err
}
