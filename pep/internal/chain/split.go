package chain

import (
	"slices"

	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/pep/internal/evidence"
	"github.com/gopep/gopep/pep/internal/system"
)

// A stage brings in a few basis vectors. Its state is a basis of what this stage and the later ones see of the earlier
// basis vectors. Its block is the Gram matrix of the state and of its inputs, which span what they see of the new ones.
// Neighbouring blocks agree on the Gram matrix of the state between them, and such blocks always complete to a Gram
// matrix of the whole basis. The multipliers of those equalities are the potential of Taylor and Bach (2019).

// split returns the model as a banded program, and the recursion that gives its blocks' vectors. It goes from the last
// frame to the first, and drops what no later product sees. It returns nil if some state is too large.
func (m *model) split(frames []frame) (*banded, []evidence.Stage) {
	p := &banded{objective: m.row(m.objective, false), variables: m.variables}
	for i, e := range m.constraints {
		p.rows = append(p.rows, m.row(e, m.isEquality[i]))
	}
	var stages []evidence.Stage
	var state dense.Matrix
	for _, f := range slices.Backward(frames) {
		var b block
		var stage evidence.Stage
		if b, stage, state = m.stage(f, system.Times(state, f.next)); state.Rows > largestState {
			return nil, nil
		}
		if b.order > 0 {
			p.link(&b, stage.Next)
			p.blocks, stages = append(p.blocks, b), append(stages, stage)
		}
	}
	slices.Reverse(p.blocks)
	slices.Reverse(stages)
	return p, stages
}

// stage returns a frame's block and state. carried is the state of the next stage, in this frame.
func (m *model) stage(f frame, carried dense.Matrix) (b block, stage evidence.Stage, state dense.Matrix) {
	// Carried vectors have the rounding errors of later stages, so they are the last choice of pivot.
	vectors, preferred := f.vectors, shortestFirst(f.vectors)
	for i := range carried.Rows {
		vectors, preferred = append(vectors, carried.Row(i)), append(preferred, len(vectors))
	}
	heads, tails, norms := make([][]float64, len(vectors)), make([][]float64, len(vectors)), make([]float64, len(vectors))
	for k, v := range vectors {
		heads[k], tails[k], norms[k] = v[:f.known], v[f.known:], system.Norm(v)
	}
	local := make([][]float64, len(vectors))
	state, stage.Input = orthonormalise(heads, f.known, norms, preferred, local), orthonormalise(tails, len(f.coordinates), norms, preferred, local)
	stage.Coordinates = f.coordinates
	for i := range stage.Input.Rows {
		for j, coordinate := range f.coordinates {
			stage.Input.Row(i)[j] /= m.units[coordinate]
		}
	}
	b = block{order: state.Rows + stage.Input.Rows}
	for k, t := range f.products {
		b.add(t.row, t.Coef, local[2*k], local[2*k+1])
	}
	stage.Next = dense.New(carried.Rows, b.order)
	for i := range carried.Rows {
		copy(stage.Next.Row(i), local[len(f.vectors)+i])
	}
	return b, stage, state
}

// link equates the Gram matrix of the state that a block hands on with that in the last block added.
func (p *banded) link(b *block, next dense.Matrix) {
	for i := range next.Rows {
		for j := range i + 1 {
			b.add(len(p.rows), 1, next.Row(i), next.Row(j))
			p.blocks[len(p.blocks)-1].addEntry(len(p.rows), -1, i, j)
			p.rows = append(p.rows, row{isEquality: true})
		}
	}
}
