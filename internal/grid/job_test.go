package grid

import (
	"context"
	"errors"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newSweep(t *testing.T, args ...string) *Results[outcome] {
	r, err := NewResults[outcome](Header{"k", "script", "digest", args})
	require.NoError(t, err)
	return r
}

func square(_ context.Context, number int) Row[outcome] {
	value := float64(number * number)
	return Row[outcome]{Params: object{}, Result: outcome{Status: "optimal", Value: &value}}
}

func succeeded(row Row[outcome]) bool { return row.Error == "" }

func TestShardsMergeIntoTheWhole(t *testing.T) {
	whole, merged := newSweep(t, "N=1..20"), newSweep(t, "N=1..20")
	require.NoError(t, whole.Complete(t.Context(), Job[outcome]{Numbers: whole.Missing(Shard{}), Workers: 1, Compute: square}))
	for _, index := range []int{3, 1, 2, 1} {
		part := newSweep(t, "N=1..10,11..20")
		require.NoError(t, part.Complete(t.Context(), Job[outcome]{Numbers: part.Missing(Shard{index, 3}), Workers: 4, Compute: square}))
		require.NoError(t, merged.Merge(part, succeeded))
	}
	assert.Empty(t, merged.Missing(Shard{}))
	assert.Equal(t, written(t, whole, CSV), written(t, merged, CSV))

	assert.ErrorContains(t, merged.Merge(newSweep(t, "N=1..21"), succeeded), "another sweep: script N=1..21")
	edited := newSweep(t, "N=1..20")
	edited.Digest = "other"
	assert.ErrorContains(t, merged.Merge(edited, succeeded), "another text of script")
}

func TestMergePrefersASettledRow(t *testing.T) {
	good, bad := newSweep(t), newSweep(t)
	good.rows[1], bad.rows[1] = Row[outcome]{Case: 1}, Row[outcome]{Case: 1, Error: "no"}
	require.NoError(t, good.Merge(bad, succeeded))
	require.NoError(t, bad.Merge(good, succeeded))
	assert.Empty(t, good.Rows()[0].Error+bad.Rows()[0].Error)
}

func TestCasesRunTogether(t *testing.T) {
	var arrived sync.WaitGroup
	arrived.Add(3)
	var numbers []int
	Run(t.Context(), []int{4, 5, 6}, 3, func(ctx context.Context, number int) Row[outcome] {
		arrived.Done()
		arrived.Wait()
		return square(ctx, number)
	}, func(row Row[outcome]) { numbers = append(numbers, row.Case) })
	assert.ElementsMatch(t, []int{4, 5, 6}, numbers)
}

// slowFrom blocks in the cases from first on, until the job ends.
func slowFrom(first int) func(context.Context, int) Row[outcome] {
	return func(ctx context.Context, number int) Row[outcome] {
		if number >= first {
			<-ctx.Done()
		}
		return square(ctx, number)
	}
}

func TestRowsAreSavedWhileACaseRunsAndThatCaseIsDropped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r := newSweep(t, "N=1..6")
	require.NoError(t, r.Complete(ctx, Job[outcome]{
		Numbers: r.Missing(Shard{}), Workers: 2, Compute: slowFrom(4),
		Checkpoint: func(saved *Results[outcome]) error {
			if len(saved.Rows()) == 3 {
				cancel()
			}
			return nil
		},
	}))
	assert.Equal(t, []int{4, 5, 6}, r.Missing(Shard{}))
}

func TestAFailedCheckpointEndsTheJob(t *testing.T) {
	r, full := newSweep(t, "N=1..6"), errors.New("the disk is full")
	err := r.Complete(t.Context(), Job[outcome]{Numbers: r.Missing(Shard{}), Compute: slowFrom(2), Checkpoint: func(*Results[outcome]) error { return full }})
	assert.ErrorIs(t, err, full)
}
