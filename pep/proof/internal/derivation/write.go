package derivation

import (
	"maps"
	"slices"
	"strconv"

	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/pep/proof/internal/certificate"
)

// writer gathers the lines of a document.
type writer struct {
	*certificate.Checked
	lines Document
	// order numbers the unknowns.
	order  map[string]int
	points []point
	effort int
	// taken holds the theorem's names.
	taken map[string]bool
	// exactly says that no number is cut short.
	exactly bool
	Options
	// numbers gives the place of each assumption, and ownScalars the auxiliary scalars of a script.
	numbers    map[string]int
	ownScalars map[string]bool
}

// Options say what a document holds.
type Options struct {
	// WithProof adds the proof. The theorem alone is given with every digit.
	WithProof bool
	// Typeset asks for the notation and words of a paper, in place of those of a script.
	Typeset bool
}

func newWriter(c *certificate.Checked, options Options) (*writer, error) {
	c, err := truthfullyNamed(c)
	if err != nil {
		return nil, err
	}
	c.Rest() // the proof has been checked, so writing it out is within the limit
	w := &writer{Checked: c, order: map[string]int{}, taken: map[string]bool{}, exactly: !options.WithProof, Options: options, numbers: map[string]int{}}
	for i, scalar := range c.Scalars {
		w.order[scalar], w.taken[scalar] = i, true
	}
	for i, v := range c.Vectors {
		w.order[v.Name], w.taken[v.Name] = i, true
	}
	w.collectPoints()
	for _, f := range c.Functions {
		w.taken[f.Name] = true
	}
	for i, a := range c.Assumptions {
		w.numbers[a.Name] = i + 1
	}
	return w, nil
}

// New sets out the theorem and, if asked, its proof.
func New(c *certificate.Checked, options Options) (Document, error) {
	w, err := newWriter(c, options)
	if err != nil {
		return nil, err
	}
	w.add(heading, words("Theorem"))
	w.unknowns()
	opening := len(w.lines)
	w.hypotheses()
	if w.WithProof {
		if err := w.proof(); err != nil {
			return nil, err
		}
	}
	if definitions := w.definitions(); definitions != nil {
		w.lines = slices.Concat(w.lines[:opening], Document{{paragraph, words("Define")}}, definitions, w.lines[opening:])
	}
	if c.Rounded {
		w.add(paragraph, words("The theorem is about the method with these rational coefficients. Some are roundings of those that the method was given."))
	}
	if w.lines.hasCutNumbers() {
		w.add(paragraph, words("A number with dots is rounded here. The proof file has it exactly."))
	}
	if w.Typeset {
		w.lines.typeset()
	}
	return w.lines, nil
}

func (w *writer) add(s style, parts ...[]token) {
	w.lines = append(w.lines, line{s, slices.Concat(parts...)})
}

func (w *writer) subspaces() map[int][][]token {
	subspaces := map[int][][]token{}
	for _, v := range w.Vectors {
		subspaces[v.Subspace] = append(subspaces[v.Subspace], atom(v.Name))
	}
	for _, f := range w.Functions {
		for _, number := range slices.Concat(f.Domain, f.Codomain) {
			subspaces[number] = slices.Clip(subspaces[number]) // it may have no vectors
		}
	}
	return subspaces
}

func (w *writer) space(subspaces ...int) []token {
	var parts [][]token
	for _, number := range subspaces {
		parts = append(parts, w.letter("H"+strconv.Itoa(number)))
	}
	return join(parts, sym("+"))
}

func (w *writer) unknowns() {
	subspaces := w.subspaces()
	if len(subspaces) > 1 {
		w.add(paragraph, words("In mutually orthogonal Hilbert spaces of any dimension, take any"))
	} else {
		w.add(paragraph, words("In a Hilbert space of any dimension, take any"))
	}
	for _, number := range slices.Sorted(maps.Keys(subspaces)) {
		opening := words("vectors ")
		if len(subspaces) > 1 {
			opening = slices.Concat(words("vectors of "), w.space(number), words(": "))
		}
		if subspaces[number] != nil {
			w.add(item, opening, join(subspaces[number], sym(",")))
		}
	}
	var scalars [][]token
	for _, scalar := range w.Scalars {
		scalars = append(scalars, atom(scalar))
	}
	if scalars != nil {
		w.add(item, words("numbers "), join(scalars, sym(",")))
	}
}

func (w *writer) hypotheses() {
	isSplit := len(w.subspaces()) > 1
	for i, f := range w.Functions {
		w.function(f, w.Class(i), isSplit)
	}
	if len(w.Assumptions) > 0 {
		w.add(paragraph, words("Assume"))
	}
	for _, a := range w.Assumptions {
		w.constraint(slices.Concat(w.assumptionLabel(a.Name), words(": ")), a)
	}
	var measures [][]token
	for _, m := range w.Measures {
		measures = append(measures, w.scalar(m.Value))
	}
	least := measures[0]
	if len(measures) > 1 {
		least = slices.Concat(sym("min"), sym("("), join(measures, sym(",")), sym(")"))
	}
	w.add(paragraph, words("Then"))
	w.add(item, least, sym("<="), signed(w.Bound.Rat(), true))
}

func (w *writer) function(f certificate.Function, class form.Class, isSplit bool) {
	opening := slices.Concat(words("Let "), atom(f.Name))
	if isSplit && slices.Equal(f.Domain, f.Codomain) {
		opening = slices.Concat(opening, words(", on "), w.space(f.Domain...), words(","))
	} else if isSplit {
		opening = slices.Concat(opening, words(", from "), w.space(f.Domain...), words(" to "), w.space(f.Codomain...), words(","))
	}
	opening = slices.Concat(opening, words(" be in "), w.describe(f, class))
	for i, own := range f.Own {
		opening = slices.Concat(opening, words(", whose "), spaced(class.Own[i]), words(" is "), w.vector(own))
	}
	fields := map[form.Values]string{form.FreeValues: "point, subgradient, value", form.ZeroValues: "point of the set, normal", form.NoValues: "input, output"}[class.Values]
	w.add(paragraph, opening, words(", with the samples ("+fields+")"))
	for _, s := range f.Samples {
		parts := [][]token{w.vector(s.X), w.vector(s.G)}
		if class.Values == form.FreeValues {
			parts = append(parts, w.sum(w.terms(s.F)))
		}
		sample := slices.Concat(sym("("), join(parts, sym(",")), sym(")"))
		if !w.Typeset || !slices.Equal(atom(s.Name), parts[0]) {
			sample = slices.Concat(atom(s.Name), words(": "), sample)
		}
		if s.Adjoint {
			sample = append(sample, words(", of the adjoint")...)
		}
		if !s.Eps.IsZero() {
			sample = slices.Concat(sample, words(", an "), w.letter("eps"), words("-subgradient with "), w.letter("eps"), sym("="), w.sum(w.terms(s.Eps)))
		}
		w.add(item, sample)
	}
	if f.Custom != nil {
		w.custom(f)
	}
}
