package main

import (
	"context"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"html"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/gcsx"
)

// serveS3 has the folder's programs find the objects in s3://bucket/, through Beam's own client.
func (f *folder) serveS3(objects map[string]string) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !r.URL.Query().Has("list-type") {
			text, found := objects[strings.TrimPrefix(r.URL.Path, "/bucket/")]
			if !found {
				w.WriteHeader(http.StatusNotFound)
				return
			}
			sum := binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE([]byte(text)))
			w.Header().Set("X-Amz-Checksum-Crc32", base64.StdEncoding.EncodeToString(sum))
			fmt.Fprint(w, text)
			return
		}
		fmt.Fprint(w, "<ListBucketResult>")
		for _, key := range slices.Sorted(maps.Keys(objects)) {
			if strings.HasPrefix(key, r.URL.Query().Get("prefix")) {
				fmt.Fprintf(w, "<Contents><Key>%s</Key></Contents>", html.EscapeString(key))
			}
		}
		fmt.Fprint(w, "</ListBucketResult>")
	}))
	f.Cleanup(server.Close)
	f.env = append(f.env, "AWS_ENDPOINT_URL="+server.URL, "AWS_ENDPOINT_URL_S3="+server.URL, "AWS_REGION=test", "AWS_EC2_METADATA_DISABLED=true",
		"AWS_ACCESS_KEY_ID=test", "AWS_SECRET_ACCESS_KEY=test", "AWS_CONFIG_FILE="+os.DevNull, "AWS_SHARED_CREDENTIALS_FILE="+os.DevNull)
}

func TestCloudNames(t *testing.T) {
	files := map[string]string{}
	for i, name := range []string{"2024-01.csv", "2024-02.csv", "2024-all.csv", "2024.csv", "2025.csv", "2026.csv", "odd/no #1.csv", "odd/10%3A30.csv", "odd/100%.csv", "odd/deep/x.csv", "a[1].csv"} {
		files[name] = fmt.Sprintf("Qty\n%d\n", 1<<i)
	}
	for pattern, sum := range map[string]int{"2024-??.csv": 3, "202[45].csv": 24, "odd/*.csv": 448, "o?d/*/*.csv": 512, "a[1].csv": 1024} {
		t.Run(pattern, func(t *testing.T) {
			f := newFolder(t, map[string]string{"main.v4": "Load \"s3://bucket/" + pattern + "\" As Row\n= Total(Row.Qty)\n"})
			f.serveS3(files)
			f.same(f.beam("main.v4"), outcome{out: fmt.Sprintf("Int:%d\n", sum)})
		})
	}
	for name := range files {
		if bucket, object, err := gcsx.ParseObject(forBeam("gs://bucket/" + name)); bucket != "bucket" || object != name {
			t.Errorf("Beam takes gs://bucket/%s for %q in %q (%v)", name, object, bucket, err)
		}
	}
}

// deepStorage matches any pattern to one name in a folder, as gs:// does for **.
type deepStorage struct{ filesystem.Interface }

func (deepStorage) List(context.Context, string) ([]string, error) {
	return []string{"gs://bucket/a/b/c.csv"}, nil
}

func TestOnlyTwoStarsGoThroughFolders(t *testing.T) {
	for pattern, want := range map[string]int{"gs://bucket/**.csv": 1, "gs://bucket/*.csv": 0} {
		if names, err := glob(t.Context(), deepStorage{}, pattern); err != nil || len(names) != want {
			t.Errorf("%s matches %q (%v), want %d names", pattern, names, err, want)
		}
	}
}

func TestWorkerOfAWindowsDriver(t *testing.T) {
	p := &plan{
		Program: program{File: `reports\main.v4`, Dir: `C:\work`, Windows: true},
		Files: map[string][]byte{
			`C:\work\reports\main.v4`: []byte("Include \"lib/near.v4\"\nInclude \"D:/shared/far.v4\"\nLoad \"s3://bucket/*.csv\" As Sale\n"),
			`C:\work\lib\near.v4`:     []byte("[Near] 1\n"),
			`D:\shared\far.v4`:        []byte("[Far] 2\n"),
		},
		Names: map[string]string{`C:\work\lib\near.v4`: `lib\near.v4`, `D:\shared\far.v4`: `D:\shared\far.v4`},
		Steps: []*step{{Kind: loading}},
	}
	var places []string
	err := replay(t.Context(), p, noFile, func(w *worker) error {
		for _, b := range w.Areas.Index.Bindings() {
			places = append(places, b.Place())
		}
		return nil
	})
	if err != nil || !slices.Contains(places, `lib\near.v4:1`) || !slices.Contains(places, `D:\shared\far.v4:1`) {
		t.Errorf("the worker has bindings from %q (%v)", places, err)
	}
	if err := p.Program.checkShared(`C:\work\a.csv`, false); err == nil || !strings.Contains(err.Error(), `cannot reach C:\work\a.csv`) {
		t.Errorf("a local file for workers elsewhere gives %v", err)
	}
	if p.Program.checkShared(`C:\work\a.csv`, true) != nil || p.Program.checkShared("s3://bucket/a.csv", false) != nil {
		t.Error("a file that the workers can reach is refused")
	}
}

func TestRecipeOfTheManual(t *testing.T) {
	manual, err := os.ReadFile("../docs/scaling.md")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(string(manual), "\\\n", " ")
	builds := regexp.MustCompile(`go -C beam build -o (\S+)`).FindAllStringSubmatch(text, -1)
	if len(builds) != 2 || builds[0][1] == builds[1][1] {
		t.Fatalf("want the driver and the worker built to two files, got %q", builds)
	}
	commands := regexp.MustCompile(`(?m)^ +v4-beam --runner .*`).FindAllString(text, -1)
	if len(commands) == 0 {
		t.Fatal("the manual has no command for a cluster")
	}
	help := newFolder(t, nil).beam("--beam_help").out
	for _, command := range commands {
		if !strings.Contains(command, "--worker_binary beam/"+builds[1][1]+" ") {
			t.Errorf("this does not name the worker that was built: %s", command)
		}
		if strings.Contains(command, "flink") && !strings.Contains(command, "--parallelism ") {
			t.Errorf("this would run on one slot: %s", command)
		}
		for _, word := range strings.Fields(command) {
			if name := flagName(word); name != "" && !strings.Contains(help, "  -"+name+" ") {
				t.Errorf("there is no flag %s", word)
			}
		}
	}
}
