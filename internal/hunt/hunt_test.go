package hunt

import (
	"context"
	"flag"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/pep"
	"github.com/gopep/gopep/pep/script"
)

var (
	caseCount     = flag.Int("cases", 120, "the number of cases, which the families take in turn")
	firstSeed     = flag.Uint64("seed", 1, "the seed of each family's first case")
	familyPattern = flag.String("family", "", "run only the families that match this regular expression")
	dumpFolder    = flag.String("dump", "", "write the script of each wrong or inaccurate case to this folder")
	timeLimit     = flag.Duration("limit", 10*time.Second, "the time limit of one solve")
)

// A family makes a case from its dice, and runs it.
type family struct {
	name string
	run  func(context.Context, dice) []answer
}

func families() []family {
	return slices.Concat(randomFamilies(), closedFormFamilies(), plantedFamilies(), lemmaFamilies(), claimFamilies())
}

// problem is a script with what is known of its value.
type problem struct {
	script string
	truth  truth
}

// answer is what the product said of one script.
type answer struct {
	script, expected string
	// status is a status or a verdict, and fault is empty unless the answer is wrong.
	status, detail, fault string
}

// solved is the family that solves one generated problem.
func solved(name string, generate func(dice) problem) family {
	return family{name, func(ctx context.Context, d dice) []answer {
		a, _ := generate(d).solve(ctx)
		return []answer{a}
	}}
}

// solve judges the product's result, which is nil after an error.
func (p problem) solve(ctx context.Context) (a answer, result *pep.Result) {
	a = answer{script: p.script, expected: p.truth.String()}
	a.attempt(func(s *script.Script) error {
		run, err := s.Run(ctx, script.Options{})
		if err != nil {
			return err
		}
		if result, err = run.Model.Solve(ctx, pep.Settings{TimeLimit: *timeLimit}); err != nil {
			return err
		}
		a.status, a.detail, a.fault = string(result.Status), describe(result), p.truth.fault(result)
		return nil
	})
	return a, result
}

// attempt uses the answer's script. Every generated script is valid, so an error is a fault, as a panic is.
func (a *answer) attempt(use func(*script.Script) error) {
	defer func() {
		if cause := recover(); cause != nil {
			a.status, a.detail, a.fault = "error", fmt.Sprintf("%v\n%s", cause, debug.Stack()), "panic"
		}
	}()
	s, err := script.Parse("case.star", []byte(a.script), script.Files{})
	if err == nil {
		err = use(s)
	}
	if err != nil {
		a.status, a.detail, a.fault = "error", err.Error(), "error"
	}
}

// outcome is one case, run.
type outcome struct {
	family  string
	seed    uint64
	answers []answer
	elapsed time.Duration
}

func (f family) try(ctx context.Context, seed uint64) outcome {
	stream := fnv.New64a()
	stream.Write([]byte(f.name))
	start := time.Now()
	answers := f.run(ctx, dice{Rand: rand.New(rand.NewPCG(seed, stream.Sum64()))})
	return outcome{f.name, seed, answers, time.Since(start)}
}

func TestHunt(t *testing.T) {
	pattern, err := regexp.Compile(*familyPattern)
	require.NoError(t, err)
	chosen := slices.DeleteFunc(families(), func(f family) bool { return !pattern.MatchString(f.name) })
	require.NotEmpty(t, chosen, "no family matches %q", *familyPattern)
	if *dumpFolder != "" {
		require.NoError(t, os.MkdirAll(*dumpFolder, 0o755))
	}

	outcomes, queue := make([]outcome, *caseCount), make(chan int)
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := range queue {
				outcomes[i] = chosen[i%len(chosen)].try(t.Context(), *firstSeed+uint64(i/len(chosen)))
				outcomes[i].report(t)
			}
		})
	}
	for i := range outcomes {
		queue <- i
	}
	close(queue)
	workers.Wait()
	t.Log("\n" + table(outcomes))
}
