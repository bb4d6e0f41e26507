// Package derivation sets out a checked proof for people.
//
// A [Document] is data, made from the checked numbers alone, and each format has one renderer.
// The only text that a file contributes is names, which every renderer escapes.
// A name that would say something false is replaced.
package derivation

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/gopep/gopep/pep/proof/internal/certificate"
)

// Document is a theorem, with or without its proof.
type Document []line

// line is a heading, a paragraph, an item under a paragraph, or a detail.
type line struct {
	style  style
	tokens []token
}

type style int

const (
	heading style = iota
	paragraph
	item
	detail // of the item before it
)

// token is a run of prose or one symbol of a formula.
type token struct {
	kind kind
	text string
	// denominator completes a fraction, and exponent a decimal.
	denominator, exponent string
	// notation, if set, is how to typeset a name.
	notation *[]piece
}

type kind int

const (
	prose  kind = iota // fixed words
	code               // the name of a constraint or a class, as free text
	name               // the name of an unknown, a point or a function
	number             // digits, without a sign
	symbol             // a key of symbols
)

// cut ends a number of which only the first digits are shown.
const cut = "..."

// spelling is a symbol in plain text, LaTeX and MathML.
type spelling struct{ text, latex, mathML string }

func spell(s string) spelling {
	switch s {
	case "+", "=":
		return spelling{" " + s + " ", " " + s + " ", s}
	case "-":
		return spelling{" - ", " - ", "−"}
	case "neg":
		return spelling{"-", "-", "−"}
	case ">=":
		return spelling{" >= ", ` \ge `, "≥"}
	case "<=":
		return spelling{" <= ", ` \le `, "≤"}
	case "times":
		return spelling{" ", `\,`, "\u2062"}
	case ",":
		return spelling{", ", `,\allowbreak `, ","}
	case "<":
		return spelling{"<", `\langle `, "⟨"}
	case ">":
		return spelling{">", `\rangle `, "⟩"}
	case "|":
		return spelling{"|", `\lVert `, "‖"}
	case "|^2":
		return spelling{"|^2", `\rVert^2`, "‖"}
	case "inf":
		return spelling{certificate.Infinity, `\infty `, "∞"}
	case "min":
		return spelling{"min", `\min`, "min"}
	}
	return spelling{s, s, s}
}

func words(text string) []token { return []token{{kind: prose, text: text}} }

func label(text string) []token { return []token{{kind: code, text: text}} }

// quoted labels something with free text, which must not pass for a part of the theorem.
func quoted(text string) []token { return label(strconv.Quote(text)) }

// plainLabel is like quoted, but needs no quotes for a plain name.
func plainLabel(text string) []token { return label(atom(text)[0].text) }

// spaced writes one of the classes' own words, such as smooth_convex, as prose.
func spaced(word string) []token { return words(strings.ReplaceAll(word, "_", " ")) }

func sym(text string) []token { return []token{{kind: symbol, text: text}} }

func (t token) isMath() bool { return t.kind >= name }

// runs splits a line into formulas and single other tokens.
func runs(tokens []token) (all [][]token) {
	for len(tokens) > 0 {
		n := 1
		for tokens[0].isMath() && n < len(tokens) && tokens[n].isMath() {
			n++
		}
		all, tokens = append(all, tokens[:n]), tokens[n:]
	}
	return all
}

func join(parts [][]token, separator []token) (all []token) {
	for i, part := range parts {
		if i > 0 {
			all = append(all, separator...)
		}
		all = append(all, part...)
	}
	return all
}

// signed writes r with its sign, exactly if asked or if it is short.
func signed(r *big.Rat, exactly bool) []token {
	if r.Sign() < 0 {
		return append(sym("neg"), magnitude(r, exactly))
	}
	return []token{magnitude(r, exactly)}
}

// magnitude writes |r| as a short fraction, as a decimal, or as its first digits.
func magnitude(r *big.Rat, exactly bool) token {
	const digits, fractionBits, plainBits = 12, 44, 7
	p, q := new(big.Int).Abs(r.Num()), r.Denom()
	isShort := p.BitLen()+q.BitLen() <= fractionBits
	if !isShort || q.BitLen() > plainBits {
		text := new(big.Float).SetPrec(128).SetRat(new(big.Rat).Abs(r)).Text('g', digits)
		if back, _ := new(big.Rat).SetString(text); back != nil && back.Cmp(new(big.Rat).Abs(r)) == 0 && (!isShort || len(text) <= len(p.String()+q.String())+1) {
			return decimal(text, "")
		}
		if !isShort && !exactly {
			return decimal(new(big.Float).SetPrec(128).SetRat(new(big.Rat).Abs(r)).Text('g', digits-3), cut)
		}
	}
	t := token{kind: number, text: p.String()}
	if !r.IsInt() {
		t.denominator = q.String()
	}
	return t
}

func decimal(text, suffix string) token {
	mantissa, exponent, _ := strings.Cut(text, "e")
	if exponent != "" {
		exponent = strings.TrimPrefix(exponent[:1], "+") + strings.TrimLeft(exponent[1:], "0")
	}
	return token{kind: number, text: mantissa + suffix, exponent: exponent}
}

func (d Document) hasCutNumbers() bool {
	return slices.ContainsFunc(d, func(l line) bool {
		return slices.ContainsFunc(l.tokens, func(t token) bool { return t.kind == number && strings.HasSuffix(t.text, cut) })
	})
}
