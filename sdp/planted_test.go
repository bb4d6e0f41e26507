package sdp_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/gopep/gopep/sdp"
)

var plantedCases = flag.Int("planted", 300, "the number of problems with a planted status")

// integerProblem has small whole numbers, so that its planted status is exact. Its blocks of order 1 are inequalities.
type integerProblem struct {
	random    *rand.Rand
	objective []float64
	blocks    [][]matrix // by block and variable, the constant last
	equality  []bool
}

type matrix [][]float64

func (p *integerProblem) number() float64 {
	if p.random.IntN(3) == 0 {
		return 0
	}
	return float64(p.random.IntN(9) - 4)
}

func symmetric(n int, entry func(i, j int) float64) matrix {
	a := make(matrix, n)
	for i := range a {
		a[i] = make([]float64, n)
		for j := range i + 1 {
			a[i][j] = entry(i, j)
			a[j][i] = a[i][j]
		}
	}
	return a
}

func (a matrix) plus(weight float64, b matrix) matrix {
	return symmetric(len(a), func(i, j int) float64 { return a[i][j] + weight*b[i][j] })
}

func (a matrix) dot(b matrix) (sum float64) {
	for i, row := range a {
		for j, value := range row {
			sum += value * b[i][j]
		}
	}
	return sum
}

// complementary returns two semidefinite matrices whose product is 0: diagonal ones, turned by a reflection.
func (p *integerProblem) complementary(n int) (s, z matrix) {
	v, length := make([]float64, n), 0.0
	for i := range v {
		v[i] = float64(p.random.IntN(3) - 1)
		length += v[i] * v[i]
	}
	s = symmetric(n, func(_, _ int) float64 { return 0 })
	z = s
	for k := range n {
		column := make([]float64, n)
		for i := range column {
			column[i] = -2 * v[i] * v[k]
		}
		column[k] += max(1, length)
		outer := symmetric(n, func(i, j int) float64 { return column[i] * column[j] })
		if p.random.IntN(2) == 0 {
			s = s.plus(1, outer)
		} else {
			z = z.plus(1, outer)
		}
	}
	return s, z
}

// plant returns a problem of the given status, and its value if that is Optimal.
func plant(random *rand.Rand, status sdp.Status) (p *integerProblem, value float64) {
	m := 1 + random.IntN(6)
	p = &integerProblem{random: random, objective: make([]float64, m)}
	x, dual := make([]float64, m), 0.0
	for k := range x {
		x[k] = p.number()
	}
	for range 1 + random.IntN(7) {
		n := max(1, random.IntN(7)-2)
		equality := n == 1 && random.IntN(5) == 0
		s, z := p.complementary(n)
		if equality {
			s, z = matrix{{0}}, matrix{{p.number()}}
		}
		block := make([]matrix, m+1)
		block[m] = s
		for k := range m {
			block[k] = symmetric(n, func(_, _ int) float64 { return p.number() })
		}
		if status == sdp.Unbounded { // the ray is (1, 1, ..., 1)
			if block[0], _ = p.complementary(n); equality {
				block[0] = matrix{{0}}
			}
			for k := 1; k < m; k++ {
				block[0] = block[0].plus(-1, block[k])
			}
		}
		for k := range m {
			block[m] = block[m].plus(-x[k], block[k])
			p.objective[k] += block[k].dot(z)
		}
		dual -= block[m].dot(z)
		p.blocks, p.equality = append(p.blocks, block), append(p.equality, equality)
	}
	switch status {
	case sdp.Unbounded:
		p.objective[0] = -1
		for _, c := range p.objective[1:] {
			p.objective[0] -= c
		}
	case sdp.Infeasible: // one more row asks for less than the optimal value
		var row []matrix
		for k, c := range p.objective {
			row, p.objective[k] = append(row, matrix{{-c}}), p.number()
		}
		short := []float64{1, 0x1p-30 * max(1, math.Abs(dual))}[random.IntN(2)]
		p.blocks, p.equality = append(p.blocks, append(row, matrix{{dual - short}})), append(p.equality, false)
	default:
	}
	return p, dual
}

// loosen adds bounds that no solution meets, as rows or as a full block.
func (p *integerProblem) loosen() {
	m := len(p.objective)
	for k := range m {
		n, sign := 1+p.random.IntN(2), float64(2*p.random.IntN(2)-1)
		block := make([]matrix, m+1)
		for l := range block {
			block[l] = symmetric(n, func(i, j int) float64 {
				switch {
				case l == m && i == j:
					return math.Pow10(8 + p.random.IntN(25))
				case l == k && i+j == n-1:
					return sign
				}
				return 0
			})
		}
		p.blocks, p.equality = append(p.blocks, block), append(p.equality, false)
	}
}

// inUnits returns the problem with each row and column scaled by a power of ten, as a decimal file would have it.
func (p *integerProblem) inUnits(orders int) *sdp.Problem {
	powers := func(n int) []int {
		list := make([]int, n)
		for i := range list {
			list[i] = p.random.IntN(2*orders+1) - orders
		}
		return list
	}
	m, scaled := len(p.objective), &sdp.Problem{}
	columns := append(powers(m), 0)
	for k, c := range p.objective {
		scaled.Objective = append(scaled.Objective, timesPowerOfTen(c, columns[k]))
	}
	for b, matrices := range p.blocks {
		block, r := sdp.Block{Size: len(matrices[0])}, sdp.Row{}
		rows := powers(block.Size)
		for k, a := range matrices {
			for i := range a {
				for j, entry := range a[i][:i+1] {
					t := sdp.Term{Variable: k, U: i, V: j, Coef: timesPowerOfTen(entry*float64(min(2, 1+i-j)), columns[k]+rows[i]+rows[j])}
					if k == m {
						t.Variable, r.Constant = sdp.Constant, t.Coef
					} else {
						r.Entries = append(r.Entries, sdp.Entry{Variable: k, Coef: t.Coef})
					}
					block.Terms = append(block.Terms, t)
				}
			}
		}
		switch {
		case p.equality[b]:
			scaled.Equalities = append(scaled.Equalities, r)
		case block.Size == 1:
			scaled.Inequalities = append(scaled.Inequalities, r)
		default:
			scaled.Blocks = append(scaled.Blocks, block)
		}
	}
	return scaled
}

func timesPowerOfTen(x float64, power int) float64 {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	own, _ := strconv.Atoi(exponent)
	scaled, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(own+power), 64)
	return scaled
}

func TestPlantedStatusesInAnyUnits(t *testing.T) {
	undecided := 0
	for seed := range *plantedCases {
		random := rand.New(rand.NewPCG(uint64(seed), 13))
		want := []sdp.Status{sdp.Optimal, sdp.Infeasible, sdp.Unbounded}[seed%3]
		p, value := plant(random, want)
		if want != sdp.Unbounded && random.IntN(2) == 0 {
			p.loosen()
		}
		result := solve(t, p.inUnits([]int{0, 3, 15}[random.IntN(3)]))
		if result.Status == sdp.Inaccurate {
			undecided++
			t.Logf("seed %d, %s: %s after %d iterations", seed, want, result.Reason, result.Iteration)
		} else {
			assert.Equal(t, want, result.Status, "seed %d", seed)
		}
		if want == sdp.Optimal {
			assert.True(t, result.Lower <= value && value <= result.Upper, "seed %d: %v is outside [%v, %v]", seed, value, result.Lower, result.Upper)
		}
		if want == sdp.Optimal && result.Status == want {
			assert.InDelta(t, value, result.Value, 1e-6*math.Abs(value), "seed %d", seed)
		}
	}
	assert.LessOrEqual(t, undecided, *plantedCases/100)
}
