package cuts_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/internal/program"
	"github.com/gopep/gopep/pep/internal/cuts"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/stagetest"
	"github.com/gopep/gopep/pep/internal/system"
)

const steps = 12

// firstPool returns a program with too many pairs to take at once, and its first pool.
func firstPool(t *testing.T) (*program.Program, *cuts.Pool) {
	p := stagetest.GradientDescent(t, steps, 1, 1)
	return p, cuts.First(stagetest.Store(t, p), false)
}

// auditAt gives every constraint of the pool the same multiplier.
func auditAt(pool *cuts.Pool, point *system.Point, multiplier float64) *evidence.Audit {
	sys := pool.System()
	return evidence.NewAudit(sys, point, slices.Repeat([][]float64{{multiplier}}, len(sys.Constraints)))
}

// onQuadratic returns the run on x²/4 from x = 1, at which every pair holds strictly.
func onQuadratic(p *program.Program) *system.Point {
	vectors, values := [][]float64{{0}, {1}}, make([]float64, len(p.VariableNames))
	x := 1.0
	for _, sample := range p.Functions[0].Samples[1:] {
		vectors, values[sample.F.Linear()[0].Variable] = append(vectors, []float64{x / 2}), x*x/4
		x /= 2
	}
	return stagetest.Point(values, vectors...)
}

func TestFirstPairsAreNeighboursAndTheSolution(t *testing.T) {
	p, pool := firstPool(t)
	assert.Equal(t, (steps+2)*(steps+1), pool.Total())
	assert.Len(t, cuts.Union(pool.Chosen(), nil), 2*steps+2*(steps+1))
	for _, id := range pool.Chosen() {
		i, j := id.Tuple[form.I], id.Tuple[form.J]
		assert.True(t, i == 0 || j == 0 || i == j+1 || j == i+1, p.Name(id))
	}
	assert.Equal(t, pool.Chosen(), cuts.In(p, pool.System()))
	assert.True(t, pool.IsPartial())
	assert.False(t, cuts.First(stagetest.Store(t, p), true).IsPartial())
	assert.False(t, cuts.First(stagetest.Store(t, stagetest.GradientDescent(t, 3, 1, 1)), false).IsPartial())
}

func TestSeparationFindsNothingOnARealFunction(t *testing.T) {
	p, pool := firstPool(t)
	assert.Zero(t, pool.Separate(auditAt(pool, onQuadratic(p), 1)))
}

func TestRepeatedSeparationFindsWhatBruteForceDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 5 {
		p, pool := firstPool(t)
		point := onQuadratic(p)
		for j := range point.Variables {
			point.Variables[j] += 0.01 * random.NormFloat64()
		}
		var want, got []program.Constraint
		for id := range p.Constraints(nil) {
			if id.Function >= 0 && !slices.Contains(pool.Chosen(), id) && point.Scalar(p.Instance(id).Lower[0][0].Scalar) < 0 {
				want = append(want, id)
			}
		}
		require.NotEmpty(t, want)
		for range want {
			found := pool.Separate(auditAt(pool, point, 1))
			assert.True(t, slices.IsSortedFunc(found.Cuts, func(a, b cuts.Cut) int { return cmp.Compare(b.Loss, a.Loss) }))
			assert.Equal(t, len(got) < len(want), found.Loss > 0)
			got = append(got, cuts.IDs(found.Cuts)...)
			pool.Add(got)
		}
		assert.ElementsMatch(t, want, got)
	}
}

func TestASlackPairIsDroppedOnceAndAFirstPairNever(t *testing.T) {
	p, pool := firstPool(t)
	first, point := slices.Clone(pool.Chosen()), onQuadratic(p)
	pool.TakeAll()
	far := cuts.Union(first, pool.Chosen())[len(first):][:1]

	_, pool = firstPool(t)
	pool.Add(far)
	pool.DropSlack(auditAt(pool, point, 1))
	require.Len(t, pool.Chosen(), len(first)+1, "it has weight")
	assert.Empty(t, pool.Active(auditAt(pool, point, 0)))
	pool.DropSlack(auditAt(pool, point, 0))
	require.Equal(t, first, pool.Chosen())
	pool.Add(far)
	pool.DropSlack(auditAt(pool, point, 0))
	assert.Len(t, pool.Chosen(), len(first)+1)
}
