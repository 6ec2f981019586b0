package report

import (
	"strconv"
	"strings"
)

// A Link is where a cell leads.
type Link struct {
	URL    string
	Based  bool // URL is to be appended to one of the report's URLBases
	Base   int
	Target string // the browser window
}

// A LinkPolicy says which links a workbook keeps.
type LinkPolicy uint8

// The link policies, with their numbers in a results file.
const (
	LinksNone     LinkPolicy = iota + 1
	LinksExternal            // full URLs only; the default
	LinksUser                // all
	LinksSecure              // all
)

func (r *Report) linkPolicy() LinkPolicy {
	if r.Links != 0 {
		return r.Links
	}
	if n, _ := strconv.Atoi(r.setting(SetLinks)); n >= int(LinksNone) && n <= int(LinksSecure) {
		return LinkPolicy(n)
	}
	return LinksExternal
}

// address returns the cell's link in full, or "" if it has none that is safe to follow.
func (r *Report) address(c *Cell) string {
	if c.Extra == nil {
		return ""
	}
	link := c.Extra.Link
	if link.Based {
		return safeURL(r.URLBases[link.Base] + link.URL)
	}
	return safeURL(link.URL)
}

// safeURL returns url if it is relative, or has a scheme that cannot run a script, and else "".
func safeURL(url string) string {
	// Browsers skip control characters and leading spaces before they look for the scheme.
	url = strings.TrimSpace(strings.Map(func(c rune) rune {
		if isControl(c) {
			return -1
		}
		return c
	}, url))
	switch scheme(url) {
	case "", "http", "https", "ftp", "ftps", "sftp", "mailto", "tel", "sms", "file":
		return url
	}
	return ""
}

// scheme returns the scheme of url in lower case, or "" if it is relative.
func scheme(url string) string {
	if i := strings.IndexAny(url, ":/?#"); i > 0 && url[i] == ':' {
		return strings.ToLower(url[:i])
	}
	return ""
}

func isControl(c rune) bool { return c < ' ' || 0x7f <= c && c < 0xa0 }

// oneLine turns control characters into spaces.
func oneLine(s string) string {
	return strings.Map(func(c rune) rune {
		if isControl(c) {
			return ' '
		}
		return c
	}, s)
}
