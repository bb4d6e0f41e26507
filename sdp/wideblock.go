package sdp

import (
	"context"
	"math"

	"github.com/gopep/gopep/internal/conic"
	"github.com/gopep/gopep/internal/dense"
	"github.com/gopep/gopep/internal/wide"
)

// wideBlock is a [block] in high precision. Its scaled vectors are computed afresh from the data and the scaling R,
// so they keep their relative accuracy however much cancels in them.
type wideBlock struct {
	n, left int
	offset  int // of its entries in a cone vector
	// pairs are the distinct (u, v) of its terms, in the order of their first variables. They are the atoms from firstAtom on.
	pairs     []pair
	firstAtom int
	pairsOf   [][]int // by u

	vectors    wide.Matrix
	magnitudes dense.Matrix // of their entries
	support    [][]int      // of each vector; nil if they are dense

	scaling, spare wide.Matrix
	rows           wide.Matrix // vectors·scaling
	product        wide.Matrix // left x n
	inner          wide.Matrix // rows·rows'
	factor, stack  wide.Matrix // for a change of scaling
}

type pair struct{ u, v, firstVariable int }

// sparseShare is the share of nonzero entries below which a product goes faster entry by entry.
const sparseShare = 0.2

// newWideBlock takes the vectors in the order of the block in double precision.
func newWideBlock(b conic.Block, position []int, left, used int) *wideBlock {
	n := b.Size
	w := &wideBlock{
		n: n, left: left, pairsOf: make([][]int, left),
		vectors: wide.New(used, n), magnitudes: dense.New(used, n), support: make([][]int, used),
		scaling: wide.New(n, n), spare: wide.New(n, n), factor: wide.New(n, n), rows: wide.New(used, n),
	}
	nonzeros := 0
	for i, at := range position {
		switch {
		case at < 0:
			continue
		case b.Vectors == nil:
			w.vectors.At(at, i).SetFloat64(1)
		default:
			w.vectors.Row(at).SetBig(b.Vectors[i])
		}
		for j := range n {
			if entry := w.vectors.At(at, j); entry.Sign() != 0 {
				w.magnitudes.Set(at, j, math.Abs(entry.Float64()))
				w.support[at] = append(w.support[at], j)
				nonzeros++
			}
		}
	}
	if float64(nonzeros) > sparseShare*float64(used*n) {
		w.support = nil
	}
	return w
}

// reserve makes the room that only the Newton system needs.
func (b *wideBlock) reserve() {
	b.product, b.inner = wide.New(b.left, b.n), wide.New(b.rows.Rows, b.rows.Rows)
	b.stack = wide.New(2*b.n, b.n)
}

func (b *wideBlock) view(cone wide.Vector) wide.Matrix { return wide.View(b.n, b.n, cone[b.offset:]) }

func (b *wideBlock) leftRows() wide.Matrix { return b.rows.Slice(0, b.left, 0, b.n) }

func (b *wideBlock) scaleVectors(a *wide.Arith) {
	if b.support == nil {
		a.Product(b.rows, b.vectors, b.scaling)
	}
	for i, support := range b.support {
		for j := range b.n {
			for _, k := range support {
				a.AddProduct(b.vectors.At(i, k), b.scaling.At(k, j))
			}
			a.Store(b.rows.At(i, j))
		}
	}
}

// apply sets out to Σ weights[q]·(uv' + vu')/2 over the pairs.
func (b *wideBlock) apply(a *wide.Arith, weights wide.Vector, out wide.Matrix) {
	a.Scale(new(wide.Float).SetFloat64(0.5), weights[:len(b.pairs)])
	for u, pairs := range b.pairsOf {
		for j := range b.n {
			for _, q := range pairs {
				a.AddProduct(&weights[q], b.rows.At(b.pairs[q].v, j))
			}
			a.Store(b.product.At(u, j))
		}
	}
	a.Product(out, b.product.T(), b.leftRows())
	for i := range b.n {
		for j := range i + 1 {
			a.Add(out.At(i, j))
			a.Add(out.At(j, i))
			out.At(j, i).Set(a.Store(out.At(i, j)))
		}
	}
}

// adjoint sets out[q] to u'zv for each pair.
func (b *wideBlock) adjoint(a *wide.Arith, z wide.Matrix, out wide.Vector) {
	a.Product(b.product, b.leftRows(), z)
	b.contract(a, out)
}

// adjointOfIterate is adjoint for z = Λ.
func (b *wideBlock) adjointOfIterate(a *wide.Arith, lambda []float64, out wide.Vector) {
	var l wide.Float
	for j := range b.n {
		l.SetFloat64(lambda[j])
		for i := range b.left {
			a.Mul(b.product.At(i, j), b.rows.At(i, j), &l)
		}
	}
	b.contract(a, out)
}

func (b *wideBlock) contract(a *wide.Arith, out wide.Vector) {
	for q, p := range b.pairs {
		a.Dot(&out[q], b.product.Row(p.u), b.rows.Row(p.v))
	}
}

// rescale multiplies the scaling by w.
func (b *wideBlock) rescale(a *wide.Arith, w wide.Matrix) {
	a.Product(b.spare, b.scaling, w)
	b.scaling, b.spare = b.spare, b.scaling
}

// rescaleExactly changes to the coordinates in which the dual matrix factor·factor' is Λ, to the working precision.
// That takes the scaling factor·Q·Λ^(-1/2) for any orthogonal Q, so Q is the rounded eigenvectors V made orthogonal:
// Q = V·C⁻ᵀ with CC' = V'V.
func (b *wideBlock) rescaleExactly(a *wide.Arith, eigenvectors dense.Matrix, lambda []float64) {
	products, w := b.stack.Slice(0, b.n, 0, b.n), b.stack.Slice(b.n, 2*b.n, 0, b.n)
	b.spare.SetDense(eigenvectors)
	a.Gram(products, b.spare)
	a.Product(w, b.factor, b.spare.T())
	_, _ = a.Cholesky(context.Background(), b.stack, nil) // V'V is nearly diagonal
	var root wide.Float
	for j, l := range lambda {
		a.InvSqrt(&root, root.SetFloat64(l))
		for i := range b.n {
			a.Mul(w.At(i, j), w.At(i, j), &root)
		}
	}
	b.rescale(a, w)
}

// dualFactor returns F with Z/tau = FF', for a tau other than 0.
func (b *wideBlock) dualFactor(a *wide.Arith, lambda []float64, tau *wide.Float) wide.Matrix {
	factor := wide.New(b.n, b.n)
	var l, weight wide.Float
	for j := range b.n {
		a.Mul(&weight, l.SetFloat64(lambda[j]), tau)
		a.Mul(&weight, a.InvSqrt(&weight, &weight), &l)
		for i := range b.n {
			a.Mul(factor.At(i, j), b.scaling.At(i, j), &weight)
		}
	}
	return factor
}
