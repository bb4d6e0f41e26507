package chain

import (
	"context"
	"math"
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/system"
)

// frame is the method's run over one stage. Its coordinates are those of a basis of the earlier vectors that are
// still needed, and then the new basis vectors, each in its unit. Both are orthonormal if the whole basis is.
type frame struct {
	known       int
	coordinates []int
	// Product k is that of vectors 2k and 2k+1.
	products []placed
	vectors  [][]float64
	// next holds the next frame's first coordinates.
	next dense.Matrix
	// steps are those of the tape that are run here.
	steps []int
}

// placed is a product of one of the model's constraints, or of the objective if row is -1.
type placed struct {
	row int
	system.SumProduct
}

// schedule gives each basis vector, step and product to a frame, and returns the last frame that needs each step.
// The hubs go to the first. A step runs once its operands are known, and so does a short expression as a whole.
func (m *model) schedule() (frames []frame, lastUse []int) {
	frames = make([]frame, (len(m.units)+stageLength-1)/stageLength)
	arrival := make([]int, len(m.units))
	for i := range m.units {
		if !slices.Contains(m.hubs, i) {
			arrival[i] = i / stageLength
		}
		if !m.isGauged(i) {
			frames[arrival[i]].coordinates = append(frames[arrival[i]].coordinates, i)
		}
	}
	steps := m.tape.Steps
	ready, firstUse := make([]int, len(steps)), slices.Repeat([]int{math.MaxInt}, len(steps))
	for i, step := range steps {
		if ready[i] = max(ready[step.U], ready[step.V]); step.Basic >= 0 {
			ready[i] = arrival[step.Basic]
		}
	}
	lastUse = slices.Repeat([]int{-1}, len(steps))
	use := func(step, t int) { firstUse[step], lastUse[step] = min(firstUse[step], t), max(lastUse[step], t) }
	for i, e := range slices.Concat([]system.Factored{m.objective}, m.constraints) {
		together := len(e.Products)
		if together == 0 || together > shortExpression {
			together = 1
		}
		for products := range slices.Chunk(e.Products, together) {
			t, used := 0, m.stepsOf(products)
			for _, step := range used {
				t = max(t, ready[step])
			}
			for _, step := range used {
				use(step, t)
			}
			for _, product := range products {
				frames[t].products = append(frames[t].products, placed{i - 1, product})
			}
		}
	}
	for i, step := range slices.Backward(steps) {
		if i == 0 || lastUse[i] < 0 {
			continue
		}
		// A multiple of one vector waits until it is needed, or every multiple of an anchor would be carried from the start.
		if step.Basic < 0 && (step.U == 0 || step.V == 0) {
			ready[i] = firstUse[i]
		}
		use(step.U, ready[i])
		use(step.V, ready[i])
		frames[ready[i]].steps = append(frames[ready[i]].steps, i)
	}
	return frames, lastUse
}

func (m *model) stepsOf(products []system.SumProduct) (steps []int) {
	for _, t := range products {
		for _, part := range slices.Concat(t.U, t.V) {
			steps = append(steps, m.tape.Of(part.Vector))
		}
	}
	return steps
}

// sweep runs the method frame by frame. It returns nil if the vectors that are still needed span too much.
func (m *model) sweep(ctx context.Context) []frame {
	frames, lastUse := m.schedule()
	values, known := make([][]float64, len(m.tape.Steps)), 0
	var live []int
	for t := range frames {
		f := &frames[t]
		if f.known = known; len(f.products) > mostProducts || ctx.Err() != nil {
			return nil
		}
		m.run(f, values)
		live = slices.DeleteFunc(append(live, f.steps...), func(step int) bool { return lastUse[step] <= t })
		width, vectors, local := known+len(f.coordinates), make([][]float64, len(live)), make([][]float64, len(live))
		for k, step := range live {
			vectors[k] = make([]float64, width)
			copy(vectors[k], values[step])
		}
		f.next = orthonormalise(vectors, width, normsOf(vectors), shortestFirst(vectors), local)
		if known = f.next.Rows; known > largestFrame {
			return nil
		}
		for k, step := range live {
			values[step] = local[k]
		}
	}
	return frames
}

// run works out a frame's steps and the vectors of its products.
func (m *model) run(f *frame, values [][]float64) {
	width := f.known + len(f.coordinates)
	add := func(sum []float64, coef float64, step int) []float64 {
		for i, x := range values[step] {
			sum[i] = system.CleanSum(sum[i], coef*x)
		}
		return sum
	}
	for _, i := range slices.Backward(f.steps) {
		step := m.tape.Steps[i]
		values[i] = add(add(make([]float64, width), step.A, step.U), step.B, step.V)
		if at := slices.Index(f.coordinates, step.Basic); at >= 0 {
			values[i][f.known+at] = m.units[step.Basic]
		}
	}
	for _, t := range f.products {
		for _, sum := range [2]system.Sum{t.U, t.V} {
			vector := make([]float64, width)
			for _, part := range sum {
				add(vector, part.Coef, m.tape.Of(part.Vector))
			}
			f.vectors = append(f.vectors, vector)
		}
	}
}
