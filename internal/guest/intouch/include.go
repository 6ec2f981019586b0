package intouch

import (
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/v4lang/v4lang/internal/data/structure"
	"github.com/v4lang/v4lang/internal/lib/charset"
	"github.com/v4lang/v4lang/internal/lib/limits"
)

func newSource(name string, content []byte) *sourceText {
	return &sourceText{name, strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(charset.File(content, charset.Raw))}
}

// scan returns the statements of a text, with those of each included file in place of its %INCLUDE.
func (m *machine) scan(in *sourceText, depth int) (all []statement) {
	for _, st := range newScanner(in).statements() {
		p := &parser{m: m, tokens: st.tokens}
		if !p.accept("%") {
			all = append(all, st)
			continue
		}
		p.expect("INCLUDE")
		conditional := p.accept("CONDITIONAL") && p.expect(":") != ""
		name := p.peek()
		if name.kind != stringToken {
			p.want("the name of a file, in quotes")
		}
		p.next()
		all = append(all, statement{targets: st.targets, tokens: p.tokens})
		if p.peek().kind != endToken {
			p.want("the end of the statement")
		}
		if depth == limits.Includes {
			fail(name.position, "%%INCLUDE nests more than %d deep", limits.Includes)
		}
		included, err := m.readInclude(name.text, filepath.Dir(in.name))
		if err == nil {
			all = append(all, m.scan(included, depth+1)...)
		} else if !conditional || !errors.Is(err, fs.ErrNotExist) {
			fail(name.position, "cannot include %s: %v", name.text, err)
		}
	}
	return all
}

// readInclude looks for a file in the working folder, and then in the one beside. Names on VMS ignore case.
func (m *machine) readInclude(spec, beside string) (*sourceText, error) {
	path := structure.HostPath(strings.TrimPrefix(spec, "@"))
	endings := []string{""}
	if filepath.Ext(path) == "" {
		endings = []string{".inc", ".int", ""}
	}
	for _, folder := range []string{filepath.Dir(path), filepath.Join(beside, filepath.Dir(path))} {
		for _, ending := range endings {
			name := filepath.Base(path) + ending
			for _, spelling := range []string{name, strings.ToLower(name), strings.ToUpper(name)} {
				file, err := m.store.Guard.Open(filepath.Join(folder, spelling))
				if errors.Is(err, fs.ErrNotExist) {
					continue
				} else if err != nil {
					return nil, err
				}
				content, err := io.ReadAll(file)
				return newSource(filepath.Join(folder, spelling), content), errors.Join(err, file.Close())
			}
		}
	}
	return nil, fs.ErrNotExist
}
