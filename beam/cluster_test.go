package main

import (
	"context"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"sync/atomic"
	"testing"
	"time"

	fnpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/fnexecution_v1"
	"google.golang.org/grpc"
)

// startPrism runs Prism, built from the SDK's module, until the test ends, and returns the address of its job server.
func startPrism(t *testing.T) string {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	path := build(t, ".", "github.com/apache/beam/sdks/v2/go/cmd/prism")
	prism := exec.CommandContext(t.Context(), path, "--job_port=0", "--serve_http=false", "--log_kind=text")
	prism.Stderr = log
	if err := prism.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = prism.Wait()
		if t.Failed() {
			text, _ := os.ReadFile(log.Name())
			t.Logf("Prism's log:\n%s", text)
		}
	})
	serving := regexp.MustCompile(`Serving JobManagement.*(localhost:\d+)\s`)
	for range 1200 {
		text, _ := os.ReadFile(log.Name())
		if found := serving.FindSubmatch(text); found != nil {
			return string(found[1])
		}
		time.Sleep(50 * time.Millisecond)
	}
	t.Fatal("Prism does not listen")
	return ""
}

// A pool starts each worker as a cluster does: as a process with another working folder and time zone.
type pool struct {
	fnpb.UnimplementedBeamFnExternalWorkerPoolServer
	t       *testing.T
	started atomic.Int32
}

func (p *pool) StartWorker(_ context.Context, r *fnpb.StartWorkerRequest) (*fnpb.StartWorkerResponse, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	worker := exec.CommandContext(p.t.Context(), self, "--worker", "--id", r.GetWorkerId(),
		"--logging_endpoint", r.GetLoggingEndpoint().GetUrl(), "--control_endpoint", r.GetControlEndpoint().GetUrl())
	worker.Dir, worker.Env = p.t.TempDir(), append(os.Environ(), asCommand+"=1", "TZ=Asia/Tokyo")
	if err := worker.Start(); err != nil {
		return nil, err
	}
	p.started.Add(1)
	p.t.Cleanup(func() { _ = worker.Wait() })
	return new(fnpb.StartWorkerResponse), nil
}

func (*pool) StopWorker(context.Context, *fnpb.StopWorkerRequest) (*fnpb.StopWorkerResponse, error) {
	return new(fnpb.StopWorkerResponse), nil
}

func TestPrismAsAJobServer(t *testing.T) {
	server := []string{"--runner=prism", "--endpoint=" + startPrism(t)}
	newJob := func(t *testing.T) *folder {
		f := newFolder(t, sales(300, 400, 200))
		f.env = append(f.env, "TZ=America/Chicago")
		f.write("report.v4", everyOperation())
		f.write("main.v4", "Include \"report.v4\"\n")
		return f
	}
	t.Run("workers in the driver", func(t *testing.T) {
		newJob(t).agree(append(server, "--environment_type=LOOPBACK")...)
	})
	t.Run("workers in processes of their own", func(t *testing.T) {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		workers, service := &pool{t: t}, grpc.NewServer()
		fnpb.RegisterBeamFnExternalWorkerPoolServer(service, workers)
		go func() { _ = service.Serve(l) }()
		defer service.Stop()
		// The pool has the program already, so any small file can be staged in its place.
		newJob(t).agree(append(server, "--environment_type=EXTERNAL", "--environment_config="+l.Addr().String(), "--worker_binary=main.v4", "--work=work")...)
		if n := workers.started.Load(); n != 2 {
			t.Errorf("%d workers were started, want one for the survey and one for the Tally", n)
		}
	})
}
