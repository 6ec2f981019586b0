package v4_test

import (
	"errors"
	"testing"

	v4 "github.com/v4lang/v4lang"
	"github.com/v4lang/v4lang/internal/sys/memory"
)

func TestTheHostSurvivesRunningOutOfMemory(t *testing.T) {
	memory.SetLimit(150_000_000) // in place of a small container
	defer memory.SetLimit(0)
	for _, source := range []string{
		`[T] "x"; Eval Enum(Int:1..29 @BindQE([T] Str([T] [T])))`,
		"Eval Tally(Int:1..20000000 (Sum::Int* By::Int* Bind::T))",
		`= ListSize(EnumCL(Int:1..50000 @Format(Int* Left::20000)))`,
	} {
		r, err := v4.New(v4.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if err := r.Run(t.Context(), "big", source); !errors.Is(err, v4.ErrMemory) {
			t.Errorf("%s: got %v, want ErrMemory", source, err)
		}
		if _, err := r.Eval(t.Context(), "{1 + 1}", nil); err != nil {
			t.Errorf("after %s: %v", source, err)
		}
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	}
}
