package cli

import "testing"

func TestHeapMayGrowToTheFloorAndThenDouble(t *testing.T) {
	for live, want := range map[uint64]int{0: 700, 1 << 20: 700, 8 << 20: 300, 16 << 20: 100, 1 << 30: 100} {
		if got := gcPercent(live); got != want {
			t.Errorf("with %d live bytes: got %d%%, want %d%%", live, got, want)
		}
	}
}
