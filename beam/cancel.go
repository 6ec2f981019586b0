package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/gcpopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow/dataflowlib"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"
	dataflow "google.golang.org/api/dataflow/v1b3"
)

// A jobLog is Beam's log, which is the only place where Beam tells the id of a job before it ends.
type jobLog struct {
	log.Structural
	submitted chan string
}

func (l *jobLog) Log(ctx context.Context, severity log.Severity, depth int, message string) {
	if id, found := strings.CutPrefix(message, "Submitted job: "); found {
		select {
		case l.submitted <- id:
		default:
		}
	}
	l.Structural.Log(ctx, severity, depth+1, message)
}

// runOnCluster runs a job that would outlive this process. It tells the job's id, and cancels the job when ctx ends.
func runOnCluster(ctx context.Context, pipeline *beam.Pipeline, stderr io.Writer) error {
	l := &jobLog{submitted: make(chan string, 1)}
	log.SetLogger(l)
	// An interrupt must not end the submission, which could leave a job whose id is not known.
	running, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	ended := make(chan error, 1)
	go func() { ended <- beamx.Run(running, pipeline) }()

	var id string
	select {
	case id = <-l.submitted:
	case err := <-ended:
		return err
	}
	fmt.Fprintf(stderr, "v4-beam: job %s has started\n", id)
	select {
	case <-ctx.Done():
	case err := <-ended:
		return err
	}
	if err := cancelJob(running, id); err != nil {
		fmt.Fprintf(stderr, "v4-beam: job %s may still be running, so cancel it on the cluster: %v\n", id, err)
	} else {
		fmt.Fprintf(stderr, "v4-beam: job %s is cancelled\n", id)
	}
	return ctx.Err()
}

const cancelTimeout = 30 * time.Second

func cancelJob(ctx context.Context, id string) error {
	ctx, stop := context.WithTimeout(ctx, cancelTimeout)
	defer stop()
	if *runners.Runner == "dataflow" || *runners.Runner == "DataflowRunner" {
		service, err := dataflowlib.NewClient(ctx, flag.Lookup("dataflow_endpoint").Value.String())
		if err != nil {
			return err
		}
		return cancelOnDataflow(ctx, service, gcpopts.GetProjectFromFlagOrEnvironment(ctx), gcpopts.GetRegion(ctx), id)
	}
	connection, err := grpcx.Dial(ctx, *jobopts.Endpoint, cancelTimeout)
	if err != nil {
		return err
	}
	defer connection.Close()
	_, err = jobpb.NewJobServiceClient(connection).Cancel(ctx, &jobpb.CancelJobRequest{JobId: id})
	return err
}

func cancelOnDataflow(ctx context.Context, service *dataflow.Service, project, region, id string) error {
	change := &dataflow.Job{RequestedState: "JOB_STATE_CANCELLED"}
	_, err := service.Projects.Locations.Jobs.Update(project, region, id, change).Context(ctx).Do()
	return err
}
