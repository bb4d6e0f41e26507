package cuts_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/cuts"
	"github.com/gopep/gopep/pep/internal/stagetest"
)

// pairsAt returns the constraints of the pool's one family on the given samples.
func pairsAt(pool *cuts.Pool, pairs ...[2]int) (ids []program.Constraint) {
	for _, pair := range pairs {
		id := pool.Chosen()[0]
		id.Tuple[form.I], id.Tuple[form.J] = pair[0], pair[1]
		ids = append(ids, id)
	}
	return ids
}

func TestACommonDistanceIsCompleted(t *testing.T) {
	_, pool := firstPool(t)
	first := len(pool.Chosen())
	pool.AddDiagonals(pairsAt(pool, [2]int{1, 10}, [2]int{2, 11}, [2]int{8, 3}))
	assert.Len(t, pool.Chosen(), first, "two pairs are no pattern")
	pool.AddDiagonals(pairsAt(pool, [2]int{1, 10}, [2]int{2, 11}, [2]int{4, 13}, [2]int{8, 3}))
	assert.Equal(t, pairsAt(pool, [2]int{1, 10}, [2]int{2, 11}, [2]int{3, 12}, [2]int{4, 13}), pool.Chosen()[first:])
}

func TestNeighboursStayWithinTheProgramAndTheLimit(t *testing.T) {
	p, pool := firstPool(t)
	first, corner := len(pool.Chosen()), pairsAt(pool, [2]int{2, steps + 1})
	pool.AddNeighbours(corner, 2)
	assert.Equal(t, pairsAt(pool, [2]int{1, steps}, [2]int{2, steps}), pool.Chosen()[first:])
	pool.AddNeighbours(corner, pool.Total())
	assert.Subset(t, stagetest.Store(t, p).AllPairs(), pool.Chosen())
}

func TestAPoolWithPairsLeftOutCanBeComplete(t *testing.T) {
	p := stagetest.GradientDescent(t, steps, 1, 1)
	gone := pairsAt(cuts.First(stagetest.Store(t, p), false), [2]int{3, 12})
	require.NoError(t, p.LeaveOut([]string{p.Name(gone[0])}))
	pool := cuts.First(stagetest.Store(t, p), false)
	pool.AddDiagonals(pairsAt(pool, [2]int{1, 10}, [2]int{2, 11}, [2]int{4, 13}))
	assert.False(t, slices.Contains(pool.Chosen(), gone[0]))
	assert.True(t, pool.IsPartial())
	pool.TakeAll()
	assert.False(t, pool.IsPartial())
	assert.Equal(t, (steps+2)*(steps+1)-1, pool.Total())
}

func TestSeparationKeepsACutAtEachScaleOfDistance(t *testing.T) {
	p, pool := firstPool(t)
	point := onQuadratic(p)
	// Values that zigzag violate pairs at every distance.
	for i, sample := range p.Functions[0].Samples[1:] {
		point.Variables[sample.F.Linear()[0].Variable] += float64(i % 2 * i)
	}
	found := pool.Separate(auditAt(pool, point, 1)).Cuts
	worst := cuts.Worst(found)
	assert.Greater(t, len(found), len(worst))
	assert.Subset(t, found, worst)
	assert.Len(t, cuts.Union(cuts.IDs(found), nil), len(found))
	for _, c := range found {
		assert.Negative(t, point.Scalar(p.Instance(c.ID).Lower[0][0].Scalar))
	}
}
