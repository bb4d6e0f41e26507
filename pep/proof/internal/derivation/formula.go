package derivation

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gopep/gopep/pep/proof/internal/certificate"
)

// atom writes a name. One that could be read as a formula is quoted.
func atom(text string) []token {
	depth, isPlain := 0, true
	for i, r := range text {
		switch {
		case unicode.IsLetter(r) || r == '_':
		case r == '(' || r == '[':
			depth++
			isPlain = isPlain && i > 0
		case r == ')' || r == ']':
			depth--
		default:
			isPlain = isPlain && i > 0 && (unicode.IsDigit(r) || strings.ContainsRune("'*#.", r))
		}
		isPlain = isPlain && depth >= 0
	}
	if !isPlain || depth != 0 {
		text = strconv.Quote(text)
	}
	return []token{{kind: name, text: text}}
}

// summand is coef·factor; without a factor it is a constant.
type summand struct {
	coef   *big.Rat
	factor []token
}

// sum writes the summands in order, but starts with a positive one if it can.
func (w *writer) sum(summands []summand) (tokens []token) {
	summands = slices.DeleteFunc(summands, func(s summand) bool { return s.coef.Sign() == 0 })
	if len(summands) == 0 {
		return integer(0)
	}
	if i := slices.IndexFunc(summands, func(s summand) bool { return s.coef.Sign() > 0 }); i > 0 {
		summands = slices.Concat(summands[i:i+1], summands[:i], summands[i+1:])
	}
	for i, s := range summands {
		switch negative := s.coef.Sign() < 0; {
		case negative && i == 0:
			tokens = append(tokens, sym("neg")...)
		case negative:
			tokens = append(tokens, sym("-")...)
		case i > 0:
			tokens = append(tokens, sym("+")...)
		}
		if s.factor == nil {
			tokens = append(tokens, magnitude(s.coef, w.exactly))
		} else if s.coef.Num().CmpAbs(s.coef.Denom()) != 0 {
			tokens = append(tokens, magnitude(s.coef, w.exactly), sym("times")[0])
		}
		tokens = append(tokens, s.factor...)
	}
	return tokens
}

// unknown writes the name of an unknown, or a letter for a condition's auxiliary scalar.
func (w *writer) unknown(name string) []token {
	if number, ok := strings.CutPrefix(name, certificate.Auxiliary); ok {
		return w.letter("t" + number)
	}
	return atom(name)
}

// terms lists a combination in the order in which its unknowns were declared.
func (w *writer) terms(c certificate.Combination) (summands []summand) {
	byOrder := func(a, b string) int { return cmp.Or(w.order[a]-w.order[b], strings.Compare(a, b)) }
	for _, unknown := range slices.SortedFunc(maps.Keys(c), byOrder) {
		summands = append(summands, summand{c[unknown].Rat(), w.unknown(unknown)})
	}
	return summands
}

func (w *writer) vector(v certificate.Combination) []token {
	return w.sum(w.abbreviate(v, len(w.points)))
}

func (w *writer) scalar(s certificate.Scalar) []token { return w.sum(w.summands(s)) }

// norm writes the squared norm of v, or of -v if that has no minus sign to start with.
func (w *writer) norm(v certificate.Combination) []token {
	summands := w.short(v, false)
	if !slices.ContainsFunc(summands, func(s summand) bool { return s.coef.Sign() > 0 }) {
		summands = negated(summands)
	}
	return slices.Concat(sym("|"), w.sum(summands), sym("|^2"))
}

func negated(summands []summand) (opposite []summand) {
	for _, s := range summands {
		opposite = append(opposite, summand{new(big.Rat).Neg(s.coef), s.factor})
	}
	return opposite
}

func (w *writer) summands(s certificate.Scalar) []summand {
	summands := w.terms(s.Linear)
	for _, p := range merged(s.Products) {
		switch {
		case p.U.IsZero() || p.V.IsZero():
		case equal(p.U, p.V):
			summands = append(summands, summand{p.Coef.Rat(), w.norm(p.U)})
		default:
			summands = append(summands, summand{p.Coef.Rat(), slices.Concat(sym("<"), w.sum(w.short(p.U, false)), sym(","), w.sum(w.short(p.V, true)), sym(">"))})
		}
	}
	return append(summands, summand{coef: s.Constant.Rat()})
}

// merged adds up the products of the same two vectors, if there are few enough to compare.
func merged(products []certificate.Product) (distinct []certificate.Product) {
	const few = 16
	if len(products) > few {
		return products
	}
	for _, p := range products {
		at := slices.IndexFunc(distinct, func(q certificate.Product) bool {
			return equal(p.U, q.U) && equal(p.V, q.V) || equal(p.U, q.V) && equal(p.V, q.U)
		})
		if at < 0 {
			distinct = append(distinct, p)
		} else {
			distinct[at].Coef = certificate.NewNumber(new(big.Rat).Add(distinct[at].Coef.Rat(), p.Coef.Rat()))
		}
	}
	return distinct
}

func equal(u, v certificate.Combination) bool {
	return maps.EqualFunc(u, v, func(a, b certificate.Number) bool { return a.Rat().Cmp(b.Rat()) == 0 })
}

// constraint adds the lines of a constraint after the given opening. Each term goes to the side where it is positive.
func (w *writer) constraint(opening []token, c certificate.Constraint) {
	if len(c.Lower) == 1 {
		left := w.summands(c.Lower[0][0])
		right := negated(left)
		isNegative := func(s summand) bool { return s.coef.Sign() < 0 }
		relation := map[bool]string{true: "=", false: ">="}[c.Equality]
		left, right = slices.DeleteFunc(left, isNegative), slices.DeleteFunc(right, isNegative)
		// A bound is written last, as in |x0 - xs|^2 <= 1.
		if !c.Equality && !slices.ContainsFunc(left, func(s summand) bool { return s.factor != nil && s.coef.Sign() != 0 }) {
			left, right, relation = right, left, "<="
		}
		w.add(item, opening, w.sum(left), sym(relation), w.sum(right))
		return
	}
	w.add(item, opening, w.auxiliaries(c), words("the symmetric matrix "), w.letter("M"), words(" of order "+strconv.Itoa(len(c.Lower))+" is positive semidefinite, where"))
	w.entries("M", len(c.Lower), func(i, j int) []token { return w.scalar(c.Lower[i][j]) })
}

// entries adds a line for each row of a lower triangle.
func (w *writer) entries(matrix string, order int, at func(i, j int) []token) {
	hasZeros := false
	for i := range order {
		var row [][]token
		for j := range i + 1 {
			if entry := at(i, j); slices.Equal(entry, integer(0)) {
				hasZeros = true
			} else {
				row = append(row, slices.Concat(w.letter(matrix), sym("["), integer(i+1), sym(","), integer(j+1), sym("]"), sym("="), entry))
			}
		}
		if row != nil {
			w.add(detail, join(row, words("; ")))
		}
	}
	if hasZeros {
		w.add(detail, words("and 0 elsewhere on and below the diagonal"))
	}
}

// auxiliaries introduces the scalars that a condition has to itself.
func (w *writer) auxiliaries(c certificate.Constraint) []token {
	own := map[string][]token{}
	for _, entry := range slices.Concat(c.Lower...) {
		for scalar := range entry.Linear {
			if strings.HasPrefix(scalar, certificate.Auxiliary) {
				own[scalar] = w.unknown(scalar)
			}
		}
	}
	var names [][]token
	for _, scalar := range slices.Sorted(maps.Keys(own)) {
		names = append(names, own[scalar])
	}
	if names == nil {
		return nil
	}
	return slices.Concat(words("for some numbers "), join(names, sym(",")), words(", "))
}

func integer(n int) []token { return signed(big.NewRat(int64(n), 1), true) }

// letter names something of the derivation's own, with primes if the theorem uses that name.
func (w *writer) letter(name string) []token {
	for w.taken[name] {
		name += "'"
	}
	return atom(name)
}
