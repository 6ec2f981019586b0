package main

import (
	"context"
	"fmt"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
)

func isURL(name string) bool { return strings.Index(name, "://") > 0 }

// forBeam returns a name as Beam's file systems want it. Those for cloud storage parse it as a URL, though they list names as they are.
func forBeam(name string) string {
	scheme, rest, _ := strings.Cut(name, "://")
	bucket, object, found := strings.Cut(rest, "/")
	if !found || scheme != "gs" && scheme != "s3" {
		return name
	}
	return scheme + "://" + bucket + "/" + (&url.URL{Path: object}).EscapedPath()
}

// wildParts matches each part of a pattern from its first special character on.
var wildParts = regexp.MustCompile(`[*?[\\][^/]*`)

// glob returns the names that match a pattern, in order. Cloud storage takes all before the first * for plain text, so it is asked with * alone.
func glob(ctx context.Context, fs filesystem.Interface, pattern string) (names []string, err error) {
	// In gs:// alone, ** goes through folders, which only Beam's own matching knows.
	if !isURL(pattern) || strings.HasPrefix(pattern, "gs://") && strings.Contains(pattern, "**") {
		names, err = fs.List(ctx, forBeam(pattern))
		slices.Sort(names)
		return names, err
	}
	if _, err := path.Match(pattern, ""); err != nil {
		return nil, fmt.Errorf("%s is not a valid pattern: %w", pattern, err)
	}
	names, err = fs.List(ctx, forBeam(wildParts.ReplaceAllString(pattern, "*")))
	if slices.Contains(names, pattern) { // as with local files, a file of just that name comes first
		return []string{pattern}, err
	}
	slices.Sort(names)
	return slices.DeleteFunc(names, func(name string) bool {
		matches, _ := path.Match(pattern, name)
		return !matches
	}), err
}

var driveLetter = regexp.MustCompile(`^[A-Za-z]:`)

// fromWindows returns a Windows name as other systems would write it. A mirror has no drives.
func fromWindows(name string) string {
	return strings.ReplaceAll(driveLetter.ReplaceAllString(name, ""), `\`, "/")
}

// checkShared fails for a path of this machine that workers elsewhere are sure not to have, as they run on Linux.
func (p *program) checkShared(name string, workersAreHere bool) error {
	if p.Windows && !workersAreHere && !isURL(name) {
		return fmt.Errorf("the workers cannot reach %s, a path on Windows; put it in gs:// or s3:// storage", name)
	}
	return nil
}
