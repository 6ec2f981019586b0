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
	Name:  "FTP",
	Usage: "FTP(Host::host Get::files [tags])\nFTP(Host::host Put::files [tags])",
	Help: "Fetches or sends one file or a list, unchanged, in passive mode. Host:: may end in :port. It logs in with " +
		"User:: and Password::, or anonymously. Remote:: and Local:: are the folders, and As:: renames a single file. In " +
		"Get::, * and % (one character) fetch every match. Result:: is Files (how many; the default), Bytes, or List " +
		"(their names as stored). Wait:: is how long the server may stay silent, 30 seconds by default, and Trace:: " +
		"shows the commands. Text? and Data? make no difference: line ends are kept.",
	Examples: []eval.Example{{Source: `= FTP(Host::"localhost" Put::"missing.csv"),"nothing sent"`, Output: `Alpha:"nothing sent"`}},
	Reach:    sandbox.Network, Run: interruptible(runFTP),
	Tags: "Host:: User:: Password:: Get:: Put:: As:: Remote:: Local:: Result:: Wait:: Trace:: Text? Data?",
}

// A transfer is one call of FTP.
type transfer struct {
	*eval.Ctx
	text     map[string]string // the values of the tags that take one line
	get, put []string          // nil if the tag is not given
	result   string
	wait     time.Duration
	trace    tracer

	server *ftp.ServerConn
	stored []string
	bytes  int64
}

func runFTP(c *eval.Ctx, args []point.Point) (point.Point, error) {
	t := &transfer{Ctx: c, text: map[string]string{}, wait: patience}
	defer t.trace.Close()
	for _, arg := range args {
		if err := t.take(arg); err != nil {
			return nothing, err
		}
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

func (t *transfer) take(arg point.Point) (err error) {
	switch name := arg.Tag().Name; name {
	case "Get":
		t.get, err = t.names(arg)
	case "Put":
		t.put, err = t.names(arg)
	case "Result":
		t.result, err = t.AsWord(arg, "Files", "Bytes", "List")
	case "Wait":
		t.wait, err = asWait(t.Ctx, arg)
	case "Trace":
		err = t.trace.ReadArg(t.Ctx, arg)
	case "Text", "Data":
	default:
		t.text[name], err = asLine(t.Ctx, arg)
	}
	return err
}

func (t *transfer) names(arg point.Point) ([]string, error) {
	points, err := t.AsPoints(arg)
	names := make([]string, len(points))
	for i := 0; i < len(points) && err == nil; i++ {
		if points[i].IsLive() {
			points = slices.Clone(points)
			points[i], err = t.Arg(points[i])
		}
		if err == nil {
			names[i], err = asLine(t.Ctx, points[i])
		}
	}
	return names, err
}

func (t *transfer) check() error {
	switch {
	case t.text["Host"] == "" || (t.get == nil) == (t.put == nil):
		return eval.Failf("want Host::, and one of Get:: and Put::")
	case t.put != nil && len(t.put) == 0:
		return eval.Failf("the list of files to send is empty")
	case t.text["Local"] == "":
		return t.checkRenaming(len(t.get) + len(t.put))
	}
	folder, err := t.Guard.Find(t.text["Local"])
	if info, statErr := os.Stat(folder); err != nil || statErr != nil || !info.IsDir() {
		return eval.Failf("Local:: got %s, want a folder", t.text["Local"])
	}
	return t.checkRenaming(len(t.get) + len(t.put))
}

func (t *transfer) checkRenaming(files int) error {
	if t.text["As"] != "" && files > 1 {
		return eval.Failf("As:: names one file, but there are %d", files)
	}
	return nil
}

// local is the V4 name of a file in the local folder.
func (t *transfer) local(name string) string {
	folder := t.text["Local"]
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
	if t.server, err = ftp.Dial(withPort(t.text["Host"], 21), options...); err != nil {
		return eval.Failf("cannot connect to %s: %w", t.text["Host"], err)
	}
	user, password := t.text["User"], t.text["Password"]
	if user == "" {
		user, password = "anonymous", cmp.Or(password, "anonymous")
	}
	if err := t.server.Login(user, password); err != nil {
		return eval.Failf("cannot log in as %s: %w", user, err)
	}
	if folder := t.text["Remote"]; folder != "" {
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
		name = cmp.Or(t.text["As"], filepath.Base(name[len(sandbox.LogicalPrefix(name)):]))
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
	name := t.text["As"]
	if name == "" {
		// The server may have chosen the name, so it must not lead out of the local folder, even as a logical name.
		if name = path.Base(remote); !filepath.IsLocal(name) || name != filepath.Base(name) || sandbox.LogicalPrefix(name) != "" {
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
