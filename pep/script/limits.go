package script

import (
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"time"

	"go.starlark.net/starlark"

	"github.com/gopep/gopep/internal/sealed"
	"github.com/gopep/gopep/pep"
)

const (
	// checkEvery is the number of steps between looks at the context, the memory and the call depth.
	checkEvery    = 256
	maxCallDepth  = 2000
	maxHeapGrowth = 320 << 20
	// bytesPerEntry, times the square of the number of basis vectors, makes room for three lists of a method's iterates.
	bytesPerEntry = 12
	// maxTime ends a script whose steps are few but slow, such as sorting a long list for ever.
	maxTime = 20 * time.Second
	// longPatience multiplies that for a model past the default size, each of whose steps takes longer than the last.
	longPatience = 4
	// maxPrintedDepth bounds the nesting of a value that is turned into text.
	maxPrintedDepth = 100
)

func heapInUse() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func (s *state) checkLimits(thread *starlark.Thread) {
	thread.SetMaxExecutionSteps(thread.ExecutionSteps() + checkEvery)
	switch {
	case s.ctx.Err() != nil:
		s.stop(s.ctx.Err())
	case thread.ExecutionSteps() > s.options.MaxSteps:
		s.stop(fmt.Errorf("the script is past the limit of %d steps; if its loops do end, raise it with --max-steps", s.options.MaxSteps))
	case thread.CallStackDepth() > maxCallDepth:
		s.stop(fmt.Errorf("calls are nested past the limit of %d", maxCallDepth))
	default:
		if err := s.checkMemory(); err != nil {
			s.stop(err)
		}
	}
}

// allowance multiplies the limits on memory and time when the one on steps is raised.
func (s *state) allowance() uint64 { return min(1e6, max(1, s.options.MaxSteps/DefaultMaxSteps)) }

// checkMemory limits the growth of the heap. Other goroutines share it, so a script
// that has done too little to fill it is not blamed.
func (s *state) checkMemory() error {
	const fewSteps = 30_000
	vectors := uint64(s.run.Model.Sealed(sealed.Key{}).NumVectors())
	s.isLong.Store(vectors > pep.DefaultMaxVectors)
	limit := maxHeapGrowth*s.allowance() + bytesPerEntry*vectors*vectors
	if s.thread.Steps > fewSteps && heapInUse() > s.heapAtStart+limit {
		if runtime.GC(); heapInUse() > s.heapAtStart+limit/4*3 {
			return fmt.Errorf("the script is past the limit of %d MB of memory; raise it with --max-steps", limit>>20)
		}
	}
	return nil
}

// checkItems refuses a list, string or range that is too long, before it is made.
func (s *state) checkItems(count float64) error {
	if limit := s.options.MaxSteps / 5; count > float64(limit) {
		return fmt.Errorf("%.0f items are past the limit of %d; raise it with --max-steps", count, limit)
	}
	// Making many items is work too.
	if s.thread.Steps += uint64(max(0, count)) / 16; count > 1e4 {
		return s.checkMemory()
	}
	return nil
}

// execute runs the program. Starlark cannot be stopped inside one of its own words, so
// after the time limit or a cancellation it is left to end by itself, and s must not be used.
func (s *state) execute(program *starlark.Program) error {
	done, limit := make(chan error, 1), maxTime*time.Duration(s.allowance())
	go func() {
		globals, err := program.Init(s.thread, s.predeclared)
		s.run.globals = globals
		done <- s.finish(err)
	}()
	for waited := limit; ; waited += limit {
		select {
		case err := <-done:
			return err
		case <-s.ctx.Done():
			s.thread.Cancel("cancelled")
			return fmt.Errorf("%s: %w", s.script.name, s.ctx.Err())
		case <-time.After(limit):
		}
		if !s.isLong.Load() || waited >= longPatience*limit {
			s.thread.Cancel("too slow")
			return fmt.Errorf("%s: the script is past the limit of %v; if it does end, raise it with --max-steps", s.script.name, waited)
		}
	}
}

// printedSize estimates the length of a value as text, giving up beyond limit.
// A list that holds another many times over is small in memory and huge in print.
func printedSize(v starlark.Value, limit uint64) float64 {
	size := 0.0
	var visit func(v starlark.Value, depth int)
	visit = func(v starlark.Value, depth int) {
		if size += 1 + float64(max(0, starlark.Len(v))); depth > maxPrintedDepth {
			size = math.Max(size, float64(limit)+1)
		}
		switch x := v.(type) {
		case starlark.Int:
			if _, small := x.Int64(); !small {
				size += float64(x.BigInt().BitLen()) / 3
			}
		case *starlark.Dict, *starlark.List, starlark.Tuple:
			for item := range starlark.Elements(x.(starlark.Iterable)) {
				if size > float64(limit) {
					return
				}
				visit(item, depth+1)
				if dict, ok := x.(*starlark.Dict); ok {
					value, _, _ := dict.Get(item)
					visit(value, depth+1)
				}
			}
		}
	}
	visit(v, 0)
	return size
}
