package derivation

import (
	"cmp"
	"regexp"
	"strings"
	"unicode"
)

// piece is a part of a name: a word with its subscript and superscript, or one other character.
type piece struct{ word, index, upper string }

// The marks that notation adds. No piece of a literal name has them as its index or superscript.
const (
	star      = "⋆"
	transpose = "⊤"
)

func (p piece) isWord() bool { return unicode.IsLetter([]rune(p.word)[0]) }

// pieces splits a name. Literally, only the digits or stars after a word are set apart, as its subscript.
func (t token) pieces() (all []piece) {
	if t.notation != nil {
		return *t.notation
	}
	for runes := []rune(t.text); len(runes) > 0; {
		span := func(from int, test func(rune) bool) int {
			for from < len(runes) && test(runes[from]) {
				from++
			}
			return from
		}
		word := span(0, unicode.IsLetter)
		end := span(word, func(r rune) bool { return r == '*' || '0' <= r && r <= '9' })
		if word == 0 {
			word, end = 1, 1
		}
		all, runes = append(all, piece{word: string(runes[:word]), index: string(runes[word:end])}), runes[end:]
	}
	return all
}

// notation writes a plain name as a paper would: xs and x* with a star, x_mean and x12 with subscripts,
// a repeat x1#2 and an adjoint K.T with superscripts, and mu or eps in Greek.
func notation(name string, grammar *regexp.Regexp) (all []piece) {
	for _, found := range grammar.FindAllStringSubmatch(name, -1) {
		p := piece{word: cmp.Or(found[1], found[0]), index: strings.TrimPrefix(found[2], "_")}
		if len(p.word) == 2 && p.word[1] == 's' && p.index == "" {
			p.word, p.index = p.word[:1], star
		} else if p.index == "*" {
			p.index = star
		}
		if repeat, ok := strings.CutPrefix(found[3], "#"); ok {
			p.upper = "(" + repeat + ")"
		} else if found[3] != "" {
			p.upper = transpose
		}
		p.word = greek(p.word)
		all = append(all, p)
	}
	return all
}

const (
	greekLetters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
	greekNames   = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon varphi chi psi omega " +
		"Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)

// greek returns the letter that a word spells, or the word. The words xi and pi are more often x and p with the index i.
func greek(word string) string {
	spelt := cmp.Or(map[string]string{"eps": "varepsilon", "epsilon": "varepsilon", "lam": "lambda", "phi": "varphi"}[word], word)
	for i, name := range strings.Fields(greekNames) {
		if name == spelt && word != "xi" && word != "pi" {
			return string([]rune(greekLetters)[i])
		}
	}
	return word
}

// typeset gives each plain name its notation, unless two names would then look alike.
func (d Document) typeset() {
	grammar := regexp.MustCompile(`(\pL+)(\d+|\*|_[a-zA-Z0-9]+)?(#\d+|\.T\b)?|.`)
	notations, looks := map[string]*[]piece{}, map[string]int{}
	for _, l := range d {
		for _, t := range l.tokens {
			if t.kind == name && notations[t.text] == nil && !strings.HasPrefix(t.text, `"`) {
				notations[t.text] = new(notation(t.text, grammar))
				looks[latexName(*notations[t.text])]++
			}
		}
	}
	for text, pieces := range notations {
		if looks[latexName(*pieces)] > 1 {
			delete(notations, text)
		}
	}
	for _, l := range d {
		for i, t := range l.tokens {
			if t.kind == name && t.notation == nil {
				l.tokens[i].notation = notations[t.text]
			}
		}
	}
}
