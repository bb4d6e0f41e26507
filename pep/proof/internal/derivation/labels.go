package derivation

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/gopep/gopep/internal/form"
	"github.com/gopep/gopep/pep/proof/internal/certificate"
)

// labeller replaces the names that would mislead. The checker takes a name for a mere label,
// but a reader takes f(x1) for the value of f at x1, and x2 for a point that comes after x1.
type labeller struct {
	*certificate.Checked
	// meanings gives the vector of each name that has one, and named lists those names. A scalar's is nil.
	meanings map[string]certificate.Combination
	named    []string
	// used holds every name, old or new; serial counts the new ones of each stem.
	used   map[string]bool
	serial map[string]int
	// disordered holds the stems, such as x, whose numbers run against the method's order.
	disordered map[string]bool
	effort     int
	renaming
}

// truthfullyNamed returns the same proof, under names that say nothing false.
func truthfullyNamed(c *certificate.Checked) (*certificate.Checked, error) {
	l := &labeller{
		Checked: c, meanings: map[string]certificate.Combination{}, used: map[string]bool{}, serial: map[string]int{}, disordered: map[string]bool{},
		renaming: renaming{unknowns: map[string]string{}, samples: map[[2]string]string{}},
	}
	for _, name := range c.Scalars {
		l.meanings[name], l.used[name] = nil, true
	}
	for _, v := range c.Vectors {
		l.define(v.Name, certificate.Combination{v.Name: certificate.NewNumber(big.NewRat(1, 1))})
	}
	for _, f := range c.Functions {
		l.findDisorder(f)
	}
	for _, p := range c.Points {
		if _, taken := l.meanings[p.Name]; !taken && l.mayName(p.Name) {
			l.define(p.Name, p.X)
			l.points = append(l.points, p)
		}
	}
	for _, f := range c.Functions {
		l.nameSamples(f)
	}
	l.nameUnknowns()
	theorem, err := certificate.NewTheorem(l.file(c.File))
	return &certificate.Checked{Theorem: theorem, Slack: c.Slack, Squares: c.Squares}, err
}

func (l *labeller) define(name string, x certificate.Combination) {
	if l.meanings[name], l.used[name] = x, true; !isCall(name) {
		l.named = append(l.named, name)
	}
}

// isCall reports whether a name reads as the result of a function.
func isCall(name string) bool { return strings.Contains(name, "(") && atom(name)[0].text == name }

func (l *labeller) mayName(point string) bool {
	stem, _, isNumbered := numbered(point)
	return !isCall(point) && (!isNumbered || !l.disordered[stem])
}

func numbered(name string) (stem string, number int, ok bool) {
	stem = strings.TrimRight(name, "0123456789")
	number, err := strconv.Atoi(name[len(stem):])
	return stem, number, err == nil && !strings.HasSuffix(stem, "#")
}

// sole returns the unknown that c is, if it is one.
func sole(c certificate.Combination) string {
	for name, coef := range c {
		if len(c) == 1 && coef.Rat().Cmp(big.NewRat(1, 1)) == 0 {
			return name
		}
	}
	return ""
}

// findDisorder notes a stem if, say, x1 is made from the gradient at x2, and x2 is not.
func (l *labeller) findDisorder(f certificate.Function) {
	takenAt := map[string]certificate.Sample{}
	for _, s := range slices.Backward(f.Samples) {
		if l.used[s.Name] = true; s.X[sole(s.G)].Rat().Sign() == 0 {
			takenAt[sole(s.G)] = s
		}
	}
	for _, s := range f.Samples {
		stem, number, ok := numbered(s.Name)
		for unknown := range s.X {
			source, isGradient := takenAt[unknown]
			if other, later, isNumbered := numbered(source.Name); ok && isGradient && isNumbered && other == stem && later > number && unknown != sole(s.G) {
				l.disordered[stem] = true
			}
		}
	}
}

// fresh returns the stem with a number that makes it a new name.
func (l *labeller) fresh(stem string) string {
	for {
		l.serial[stem]++
		if name := stem + strconv.Itoa(l.serial[stem]); !l.used[name] {
			l.used[name] = true
			return name
		}
	}
}

// nameSamples lets a sample keep its label unless that stands for another point.
func (l *labeller) nameSamples(f certificate.Function) {
	var wrong []certificate.Sample
	labels := map[string]bool{}
	for _, s := range f.Samples {
		x, hasMeaning := l.meanings[s.Name]
		if !hasMeaning && l.mayName(s.Name) {
			l.define(s.Name, s.X)
		} else if x == nil || isCall(s.Name) || !equal(x, s.X) {
			wrong = append(wrong, s)
			continue
		}
		labels[s.Name] = true
	}
	for _, s := range wrong {
		at := slices.IndexFunc(l.named, func(name string) bool {
			l.effort += 1 + len(s.X)
			return l.effort > maxEffort || !labels[name] && equal(l.meanings[name], s.X)
		})
		if at < 0 || l.effort > maxEffort {
			at = len(l.named)
			l.define(l.fresh("p"), s.X)
		}
		l.samples[[2]string{f.Name, s.Name}], labels[l.named[at]] = l.named[at], true
	}
}

// nameUnknowns lets an unknown keep a name such as f(x1) only if the samples say so.
func (l *labeller) nameUnknowns() {
	truths := map[string][]string{}
	for i, f := range l.Functions {
		for _, s := range f.Samples {
			at, output := "("+cmp.Or(l.samples[[2]string{f.Name, s.Name}], s.Name)+")", "'"
			if s.Adjoint {
				output = ".T"
			} else if l.Class(i).Values == form.NoValues {
				output = ""
			}
			truths[sole(s.G)] = append(truths[sole(s.G)], f.Name+output+at)
			truths[sole(s.F)] = append(truths[sole(s.F)], f.Name+at)
			truths[sole(s.Eps)] = append(truths[sole(s.Eps)], "eps"+at)
		}
	}
	var wrong []string
	for _, name := range slices.Concat(l.vectorNames(), l.Scalars) {
		stem, _, _ := numbered(name)
		if isCall(name) && !slices.Contains(truths[name], name) && !slices.Contains(truths[name], strings.TrimSuffix(stem, "#")) {
			wrong, l.used[name] = append(wrong, name), false
		}
	}
	for _, name := range wrong {
		switch at := slices.IndexFunc(truths[name], func(truth string) bool { return !l.used[truth] && len(truth) <= certificate.MaxName }); {
		case at >= 0:
			l.unknowns[name], l.used[truths[name][at]] = truths[name][at], true
		case l.meanings[name] == nil:
			l.unknowns[name] = l.fresh("t")
		default:
			l.unknowns[name] = l.fresh("u")
		}
	}
}

func (l *labeller) vectorNames() (names []string) {
	for _, v := range l.Vectors {
		names = append(names, v.Name)
	}
	return names
}
