package cli

import (
	"runtime/debug"
	"testing"
)

func TestRecordedVersion(t *testing.T) {
	for _, c := range []struct{ module, revision, version, commit string }{
		{"(devel)", "", "", ""},
		{"v1.2.0", "", "v1.2.0", ""},
		{"v1.2.0+dirty", "0123456789abcdef0123", "v1.2.0+dirty", "0123456789ab"},
		{"v0.0.0-20260102030405-abcdef012345", "", "v0.0.0-20260102030405-abcdef012345", "abcdef012345"},
	} {
		info := &debug.BuildInfo{Main: debug.Module{Version: c.module}}
		if c.revision != "" {
			info.Settings = []debug.BuildSetting{{Key: "vcs.revision", Value: c.revision}}
		}
		if version, commit := recorded(info); version != c.version || commit != c.commit {
			t.Errorf("%s: got %q and %q, want %q and %q", c.module, version, commit, c.version, c.commit)
		}
	}
}
