//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
	dataflow "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/api/option"
)

func TestInterruptCancelsTheJob(t *testing.T) {
	endpoint := startPrism(t)
	f := newFolder(t, sales(5, 5))
	f.write("sales/001.csv.hangs", "")
	f.write("main.v4", "Load \"test://sales/*.csv\" As Sale\n")
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	driver := exec.CommandContext(t.Context(), self, "--endpoint="+endpoint, "--environment_type=LOOPBACK", "main.v4")
	driver.Dir, driver.Env = f.dir, append(os.Environ(), f.env...)
	pipe, err := driver.StderrPipe()
	if err == nil {
		err = driver.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	stderr := bufio.NewReader(pipe)
	var id string
	if _, err := fmt.Fscanf(stderr, "v4-beam: job %s has started\n", &id); err != nil {
		t.Fatalf("the job's id is not shown: %v", err)
	}
	// Prism panics if a driver goes away while its workers are starting, so wait until one is reading.
	for range 6000 {
		if _, err := os.Stat(f.dir + "/sales/001.csv.hangs"); err != nil {
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	if err := driver.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	rest, _ := io.ReadAll(stderr)
	if err := driver.Wait(); err == nil || !strings.Contains(string(rest), "job "+id+" is cancelled") {
		t.Fatalf("the driver ended with %v and\n%s", err, rest)
	}

	connection, err := grpcx.Dial(t.Context(), endpoint, time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	defer connection.Close()
	messages, err := jobpb.NewJobServiceClient(connection).GetMessageStream(t.Context(), &jobpb.JobMessagesRequest{JobId: id})
	for err == nil {
		var m *jobpb.JobMessagesResponse
		if m, err = messages.Recv(); strings.HasPrefix(m.GetMessageResponse().GetMessageText(), "canceling") {
			return
		}
	}
	t.Errorf("Prism was not told to cancel the job: %v", err)
}

func TestCancelOnDataflow(t *testing.T) {
	requests := make(chan string, 1)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		requests <- fmt.Sprint(r.Method, " ", r.URL.Path, " ", strings.TrimSpace(string(body)))
		fmt.Fprint(w, "{}")
	}))
	defer server.Close()
	service, err := dataflow.NewService(t.Context(), option.WithEndpoint(server.URL), option.WithHTTPClient(server.Client()))
	if err == nil {
		err = cancelOnDataflow(t.Context(), service, "shop", "west", "42")
	}
	if err != nil {
		t.Fatal(err)
	}
	if got, want := <-requests, `PUT /v1b3/projects/shop/locations/west/jobs/42 {"requestedState":"JOB_STATE_CANCELLED"}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
