package grid

import (
	"context"
	"maps"
	"sync"
	"time"
)

// Job says how to compute cases and keep their rows.
type Job[R any] struct {
	// Numbers are the cases to compute; Workers and Compute are as for [Run].
	Numbers []int
	Workers int
	Compute func(ctx context.Context, number int) Row[R]
	// Progress, if set, is called after each case.
	Progress func()
	// Checkpoint, if set, stores a copy of the results while the job runs; its error ends the job. It is first
	// called once a case has succeeded, so that bad input leaves no file, and is given a tenth of the time at most.
	Checkpoint func(*Results[R]) error
}

// Complete adds the job's rows to the results: all of them, or those that were done when ctx ended.
// The last rows may have had no checkpoint.
func (r *Results[R]) Complete(ctx context.Context, job Job[R]) error {
	ctx, cancel := context.WithCancel(ctx)
	var mutex sync.Mutex
	changed, saved := make(chan struct{}, 1), make(chan error)
	go func() {
		err := checkpoints(ctx, changed, func() error {
			mutex.Lock()
			snapshot := &Results[R]{r.Header, r.Grid, maps.Clone(r.rows)}
			mutex.Unlock()
			return job.Checkpoint(snapshot)
		})
		cancel()
		saved <- err
	}()
	succeeded := false
	Run(ctx, job.Numbers, job.Workers, job.Compute, func(row Row[R]) {
		mutex.Lock()
		defer mutex.Unlock()
		r.rows[row.Case], succeeded = row, succeeded || row.Error == ""
		if job.Checkpoint != nil && succeeded && len(changed) == 0 {
			changed <- struct{}{}
		}
		if job.Progress != nil {
			job.Progress()
		}
	})
	cancel()
	return <-saved
}

// checkpoints saves after each change, with a rest in between, until ctx ends.
func checkpoints(ctx context.Context, changed <-chan struct{}, save func() error) error {
	const leastRest = time.Second / 2
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-changed:
		}
		start := time.Now()
		if err := save(); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(max(leastRest, 9*time.Since(start))):
		}
	}
}
