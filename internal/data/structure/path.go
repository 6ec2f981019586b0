package structure

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

// HostPath turns a file name as a VMS program writes it into a path: a ;version
// is dropped, and a logical name in front, as in DATA:client.dat, stands for the
// folder in that environment variable, or else for the current folder. A directory
// after it, as in DATA:[acct.old]client.dat, is a path below that, in lower case.
func HostPath(spec string) string {
	folder, rest := SplitLogical(spec)
	if folder == "" || folder == "./" && rest != "" {
		return rest
	}
	return folder + rest
}

// SplitLogical does the work of [HostPath], and returns apart the folder that the
// logical name stands for, with a final slash. It is empty if spec has no such name.
func SplitLogical(spec string) (folder, rest string) {
	if i := strings.LastIndexByte(spec, ';'); i >= 0 && strings.Trim(spec[i+1:], "-*0123456789") == "" {
		spec = spec[:i]
	}
	logical, rest, found := strings.Cut(spec, ":")
	if !found || !ValidName(logical) || filepath.VolumeName(spec) != "" {
		return "", spec
	}
	folder = os.Getenv(strings.ToUpper(logical))
	if folder == "" {
		folder = "."
	}
	if directory, name, closed := strings.Cut(rest, "]"); closed && strings.HasPrefix(directory, "[") {
		rest = filepath.ToSlash(filepath.Join(append(strings.Split(strings.ToLower(directory[1:]), "."), name)...))
	}
	return strings.TrimSuffix(folder, "/") + "/", rest
}

// FileName returns the path of the structure file called name: .str is added if
// name has no extension.
func FileName(guard *sandbox.Guard, name string) string { return locate(guard, "", name, ".str") }

// locate finds the file that spec names, relative to dir, adding ext if spec has
// no extension and is not a file as it stands. Names on VMS ignore case, so a file
// that is missing is looked for under other capitals.
func locate(guard *sandbox.Guard, dir, spec, ext string) string {
	folder, rest := SplitLogical(spec)
	path := HostPath(spec)
	if folder == "" && dir != "" && !filepath.IsAbs(rest) {
		path = filepath.Join(dir, rest)
	}
	if filepath.Ext(path) == "" && (ext == ".str" || !isFile(guard, path)) {
		path += ext
	}
	if isFile(guard, path) {
		return path
	}
	folder, _ = guard.Path(filepath.Dir(path)) // opening the file will report a refusal
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), filepath.Base(path)) {
			return filepath.Join(filepath.Dir(path), entry.Name())
		}
	}
	return path
}

func isFile(guard *sandbox.Guard, path string) bool {
	path, _ = guard.Path(path)
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// ValidName reports whether name is made of letters, digits and _ $ %.
func ValidName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool {
		letter := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
		return !letter && !strings.ContainsRune("0123456789_$%", r)
	})
}
