package net

import (
	"bytes"
	"cmp"
	"io"
	"net"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/jlaffaye/ftp"

	"github.com/v4lang/v4lang/internal/lang/eval"
	"github.com/v4lang/v4lang/internal/store/point"
	"github.com/v4lang/v4lang/internal/sys/atomicfile"
	"github.com/v4lang/v4lang/internal/sys/sandbox"
)

var ftpModule = &eval.Module{
	Name:     "FTP",
	Usage:    "FTP(Host::host Get::files [tags])\nFTP(Host::host Put::files [tags])",
	Help:     "Fetches or sends one file or a list, unchanged, in passive mode.",
	Examples: []eval.Example{{Source: `= FTP(Host::"localhost" Put::"missing.csv"),"nothing sent"`, Output: `Alpha:"nothing sent"`}},
	Reach:    sandbox.Network, Run: interruptible(runFTP),
	Params: ftpParams,
}

var ftpParams = eval.Declare(func(t *transfer) []eval.Param {
	return []eval.Param{
		eval.ArgAs("Host::host", &t.host, asLine, "the server, which may end in :port"),
		eval.ArgAs("User::name", &t.user, asLine, "who logs in; anonymous by default"),
		eval.ArgAs("Password::text", &t.password, asLine, "the user's password"),
		eval.ArgAs("Get::files", &t.get, asNames, "the files to fetch; a name with * or % (one character) fetches every match"),
		eval.ArgAs("Put::files", &t.put, asNames, "the files to send"),
		eval.ArgAs("As::name", &t.newName, asLine, "renames a single file"),
		eval.ArgAs("Remote::folder", &t.remoteFolder, asLine, "the folder on the server"),
		eval.ArgAs("Local::folder", &t.localFolder, asLine, "the folder on this machine"),
		eval.Word("Result::what", &t.result, []string{"Files", "Bytes", "List"},
			"gives the number of files, as is usual, or of bytes, or the names as stored"),
		waitParam(&t.wait),
		t.trace.param("the commands"),
		eval.Ignored("Text?, Data?", "line ends are always kept"),
	}
})

// A transfer is one call of FTP.
type transfer struct {
	*eval.Ctx
	host, user, password      string
	remoteFolder, localFolder string
	get, put                  []string // nil if the tag is not given
	newName                   string
	result                    string
	wait                      time.Duration
	trace                     tracer

	server *ftp.ServerConn
	stored []string
	bytes  int64
}

func runFTP(c *eval.Ctx, args []point.Point) (point.Point, error) {
	t := &transfer{Ctx: c, wait: patience}
	defer t.trace.Close()
	if err := ftpParams.Read(c, args, t); err != nil {
		return nothing, err
	}
	err := t.check()
	if err == nil && t.put != nil {
		err = t.send()
	} else if err == nil {
		err = t.fetch()
	}
	if t.server != nil {
		_ = t.server.Quit() // the files are where they belong, or there is an error already
	}
	switch t.result {
	case "List":
		return c.Texts(t.stored), err
	case "Bytes":
		return c.Int.Int(t.bytes), err
	}
	return c.Int.Int(int64(len(t.stored))), err
}

func asNames(c *eval.Ctx, arg point.Point) ([]string, error) {
	points, err := c.AsPoints(arg)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(points))
	for i, p := range points {
		if p.IsLive() {
			if p, err = c.Arg(p); err != nil {
				return nil, err
			}
		}
		if names[i], err = asLine(c, p); err != nil {
			return nil, err
		}
	}
	return names, nil
}

func (t *transfer) check() error {
	switch {
	case t.host == "" || (t.get == nil) == (t.put == nil):
		return eval.Failf("want Host::, and one of Get:: and Put::")
	case t.put != nil && len(t.put) == 0:
		return eval.Failf("the list of files to send is empty")
	case t.localFolder == "":
		return t.checkRenaming(len(t.get) + len(t.put))
	}
	folder, err := t.Guard.Find(t.localFolder)
	if info, statErr := os.Stat(folder); err != nil || statErr != nil || !info.IsDir() {
		return eval.Failf("Local:: got %s, want a folder", t.localFolder)
	}
	return t.checkRenaming(len(t.get) + len(t.put))
}

func (t *transfer) checkRenaming(files int) error {
	if t.newName != "" && files > 1 {
		return eval.Failf("As:: names one file, but there are %d", files)
	}
	return nil
}

// local is the V4 name of a file in the local folder.
func (t *transfer) local(name string) string {
	folder := t.localFolder
	if folder == "" || filepath.IsAbs(name) || sandbox.LogicalPrefix(name) != "" {
		return name
	} else if strings.HasSuffix(folder, ":") {
		return folder + name
	}
	return strings.TrimSuffix(folder, "/") + "/" + name
}

func (t *transfer) connect() (err error) {
	options := []ftp.DialOption{ftp.DialWithDialFunc(func(_, address string) (net.Conn, error) {
		return dial(t.Interrupt, address, t.wait)
	})}
	if t.trace.to != nil {
		options = append(options, ftp.DialWithDebugOutput(&ftpTrace{tracer: &t.trace}))
	}
	if t.server, err = ftp.Dial(withPort(t.host, 21), options...); err != nil {
		return eval.Failf("cannot connect to %s: %w", t.host, err)
	}
	user, password := t.user, t.password
	if user == "" {
		user, password = "anonymous", cmp.Or(password, "anonymous")
	}
	if err := t.server.Login(user, password); err != nil {
		return eval.Failf("cannot log in as %s: %w", user, err)
	}
	if folder := t.remoteFolder; folder != "" {
		if err := t.server.ChangeDir(folder); err != nil {
			return eval.Failf("cannot use the remote folder %s: %w", folder, err)
		}
	}
	return nil
}

// ftpTrace takes the library's copy of the exchange, and shows it by lines without the password.
type ftpTrace struct {
	*tracer
	partial []byte
}

func (f *ftpTrace) Write(b []byte) (int, error) {
	f.partial = append(f.partial, b...)
	for {
		line, rest, whole := bytes.Cut(f.partial, []byte("\n"))
		switch {
		case !whole:
			return len(b), nil
		case bytes.HasPrefix(line, []byte("PASS ")):
			f.show(">", "PASS ***")
		case len(line) > 0 && line[0] >= 'A' && line[0] <= 'Z':
			f.show(">", string(line))
		default:
			f.show("<", string(line))
		}
		f.partial = rest
	}
}

func (t *transfer) send() error {
	paths := make([]string, len(t.put))
	for i, name := range t.put {
		var err error
		if paths[i], err = t.Guard.Find(t.local(name)); err != nil {
			return err
		}
		if info, err := os.Stat(paths[i]); err != nil || info.IsDir() {
			return eval.Failf("%s is not a file", name)
		}
	}
	if err := t.connect(); err != nil {
		return err
	}
	for i, name := range t.put {
		name = cmp.Or(t.newName, filepath.Base(name[len(sandbox.LogicalPrefix(name)):]))
		if err := t.sendFile(paths[i], name); err != nil {
			return eval.Failf("cannot send %s: %w", t.put[i], err)
		}
		t.stored = append(t.stored, name)
	}
	return nil
}

func (t *transfer) sendFile(path, name string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if err := t.server.Stor(name, file); err != nil {
		return err
	}
	sent, err := file.Seek(0, io.SeekCurrent)
	t.bytes += sent
	return err
}

func (t *transfer) fetch() error {
	if err := t.connect(); err != nil {
		return err
	}
	var names []string
	for _, pattern := range t.get {
		matches, err := t.expand(pattern)
		if err != nil {
			return eval.Failf("cannot list %s: %w", pattern, err)
		}
		names = append(names, matches...)
	}
	if err := t.checkRenaming(len(names)); err != nil {
		return err
	}
	for _, name := range names {
		if err := t.fetchFile(name); err != nil {
			return eval.Failf("cannot fetch %s: %w", name, err)
		}
	}
	return nil
}

// expand returns the remote files that a name stands for.
func (t *transfer) expand(pattern string) (names []string, err error) {
	folder, last := path.Split(pattern)
	if !strings.ContainsAny(last, "*%") {
		return []string{pattern}, nil
	}
	listed, err := t.server.NameList(folder)
	last = strings.NewReplacer(`\`, `\\`, `[`, `\[`, `?`, `\?`, `%`, `?`).Replace(last)
	for _, name := range listed {
		if fits, _ := path.Match(last, path.Base(name)); fits && strings.Trim(path.Base(name), ".") != "" {
			names = append(names, folder+path.Base(name))
		}
	}
	slices.Sort(names)
	return slices.Compact(names), err
}

func (t *transfer) fetchFile(remote string) error {
	name := t.newName
	if name == "" {
		// The server may have chosen the name, so it must not lead out of the local folder, even as a logical name.
		name = path.Base(remote)
		if !filepath.IsLocal(name) || name != filepath.Base(name) || sandbox.LogicalPrefix(name) != "" {
			return eval.Failf("its name cannot be used for a local file; give one with As::")
		}
	}
	target, err := t.Guard.Place(t.local(name))
	if err != nil {
		return err
	}
	t.stored = append(t.stored, name)
	return atomicfile.Write(target, func(w io.Writer) error {
		reply, err := t.server.Retr(remote)
		if err != nil {
			return err
		}
		n, err := io.Copy(w, reply)
		t.bytes += n
		return cmp.Or(err, reply.Close()) // only the server's last word tells that the file is whole
	})
}
