package cli

import (
	"cmp"
	"fmt"
	"regexp"
	"runtime"
	"runtime/debug"
)

// The release script sets these with the linker's -X. Without them, what the go command recorded is used.
var version, commit string

func versionLine() string {
	info, _ := debug.ReadBuildInfo()
	recordedVersion, recordedCommit := recorded(cmp.Or(info, new(debug.BuildInfo)))
	return fmt.Sprintf("v4 %s (commit %s, %s, %s/%s)", cmp.Or(version, recordedVersion, "devel"), cmp.Or(commit, recordedCommit, "unknown"),
		runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// recorded returns the version and commit of a build, each "" if it is not known.
func recorded(info *debug.BuildInfo) (version, commit string) {
	if info.Main.Version != "(devel)" {
		version = info.Main.Version
	}
	if pseudo := regexp.MustCompile(`\d{14}-([0-9a-f]{12})`).FindStringSubmatch(version); pseudo != nil {
		commit = pseudo[1] // go install records no other
	}
	for _, s := range info.Settings {
		if s.Key == "vcs.revision" {
			commit = fmt.Sprintf("%.12s", s.Value)
		}
	}
	return version, commit
}
