package focus

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/v4lang/v4lang/internal/guest/focus/parse"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

// appArguments has the APP commands, each with the fewest arguments that it takes.
var appArguments = map[string]int{
	"HOLD": 0, "HOLDDATA": 0, "HOLDMETA": 0, "PATH": 0, "PREPENDPATH": 1, "APPENDPATH": 1, "MAP": 2, "CREATE": 1,
	"DELETEF": 3, "DELETEFILE": 3, "COPYF": 6, "COPYFILE": 6,
	"ENABLE": 0, "DISABLE": 0, "SHOWPATH": 0, "LIST": 0, "QUERY": 1,
}

// checkApp returns an error for an APP command that cannot be run.
func checkApp(a *parse.App) error {
	least, known := appArguments[a.Verb]
	switch {
	case !known:
		return fmt.Errorf("APP %s is not supported", a.Verb)
	case len(a.Args) < least:
		return fmt.Errorf("APP %s has %d arguments here, and needs %d", a.Verb, len(a.Args), least)
	}
	return nil
}

func (s *session) app(a *parse.App) error {
	if err := checkApp(a); err != nil {
		return err
	}
	apps := &s.catalog.Apps
	switch a.Verb {
	case "HOLD", "HOLDDATA", "HOLDMETA":
		if apps.Hold != "" {
			apps.Path = slices.Insert(apps.Path, 0, apps.Hold) // what was held there is still to be found
		}
		apps.Hold = append(a.Args, "")[0]
	case "PATH":
		apps.Path = a.Args
	case "PREPENDPATH":
		apps.Path = slices.Concat(a.Args, apps.Path)
	case "APPENDPATH":
		apps.Path = slices.Concat(apps.Path, a.Args)
	case "MAP":
		if apps.Folders == nil {
			apps.Folders = map[string]string{}
		}
		apps.Folders[strings.ToLower(a.Args[0])] = a.Args[1]
	case "CREATE":
		for _, app := range a.Args {
			if _, err := s.catalog.Place(strings.ToLower(app) + "/file"); err != nil {
				return err
			}
		}
	case "DELETEF", "DELETEFILE":
		return s.deleteAppFile(a.Args)
	case "COPYF", "COPYFILE":
		return s.copyAppFile(a.Args[:3], a.Args[3:])
	case "SHOWPATH":
		return s.query(&parse.Query{Pos: a.Pos, Subject: "PATH"})
	case "LIST", "QUERY":
		return s.listApps(a)
	}
	return nil
}

// extensionOf returns the extension for a type of file, as APP and EDAPUT name it.
func extensionOf(kind string) string {
	extensions := map[string]string{
		"MASTER": ".mas", "ACCESS": ".acx", "FOCEXEC": ".fex", "FOCSTYLE": ".sty", "FOCTEMP": ".ftm",
		"FOCUS": ".foc", "DATA": ".dat", "HTML": ".htm", "ERRORS": ".err", "TEXT": ".txt",
	}
	return cmp.Or(extensions[parse.Upper(kind)], "."+strings.ToLower(kind))
}

// appFile returns the path of the file that three words name: an app, a name and a type.
func (s *session) appFile(words []string) (string, error) {
	if strings.Contains(words[1], "*") {
		return "", errors.New("a * for the names of files is not supported; name each file")
	}
	return s.run.Guard.Path(filepath.Join(s.catalog.Apps.Folder(words[0]), strings.ToLower(words[1])+extensionOf(words[2])))
}

func (s *session) deleteAppFile(words []string) error {
	file, err := s.appFile(words)
	if err == nil {
		err = os.Remove(file)
	}
	if errors.Is(err, fs.ErrNotExist) { // procedures delete a file to be sure that it is gone
		return nil
	}
	return err
}

func (s *session) copyAppFile(from, to []string) error {
	source, err := s.appFile(from)
	if err != nil {
		return err
	}
	content, err := os.ReadFile(source)
	if err != nil {
		return err
	}
	return s.writeHeld(strings.ToLower(to[0]+"/"+to[1])+extensionOf(to[2]), content)
}

// pathToWrite returns the path for a file that a FILEDEF names. If it is in an app, the app's folder is made.
func (s *session) pathToWrite(name string) (_ string, err error) {
	if strings.Contains(name, "/") && filepath.IsLocal(name) {
		if name, err = s.catalog.Place(name); err != nil {
			return "", err
		}
	}
	return s.run.Guard.Path(name)
}

// writeHeld writes a file into the app that its name has, or else where held files go.
func (s *session) writeHeld(name string, content []byte) error {
	placed, err := s.catalog.Place(name)
	if err != nil {
		return err
	}
	full, err := s.run.Guard.Path(placed)
	if err != nil {
		return err
	}
	return atomicfile.WriteFile(full, content)
}

// put stores lines as a file. A description or procedure may stay in memory; data is always written.
func (s *session) put(put *parse.Put, lines []parse.Line) error {
	extension := extensionOf(put.Kind)
	name := strings.ToLower(put.Name)
	if path.Ext(name) == "" {
		name += extension
	}
	if put.Append {
		earlier, err := s.catalog.ReadLines(name)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		lines = slices.Concat(earlier, lines)
	}
	apps := &s.catalog.Apps
	if put.InMemory && slices.Contains([]string{".mas", ".fex", ".sty"}, extension) {
		if apps.Texts == nil {
			apps.Texts = map[string][]parse.Line{}
		}
		apps.Texts[path.Base(name)] = lines
		return nil
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(line.Text + "\n")
	}
	return s.writeHeld(name, []byte(text.String()))
}
