package certificate

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/gopep/gopep/pep/theorem/internal/algebra"
)

// MaxBytes is the size of the largest file.
const MaxBytes = 8 << 20

// Encode returns the text of the file.
func (f *File) Encode() ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(f)
	return text.Bytes(), err
}

// Decode reads a file, without checking its proofs.
func Decode(data []byte) (*File, error) {
	if len(data) > MaxBytes {
		return nil, fmt.Errorf("the proof is past the limit of %d bytes", MaxBytes)
	}
	f, decoder := new(File), json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(f)
	switch {
	case err != nil:
	case f.Format != Format || f.Version != Version:
		return nil, fmt.Errorf("not a proof file of the format %q, version %d", Format, Version)
	case !json.Valid(data) || len(f.Cases) == 0 || slices.Contains(f.Cases, nil):
		err = errors.New("it is not one list of cases")
	default:
		err = checkKeys(json.NewDecoder(bytes.NewReader(data)), "")
	}
	for i := 0; err == nil && i < len(f.Cases); i++ {
		err = Try(f.Cases[i].resolve)
	}
	if err != nil {
		return nil, fmt.Errorf("the proof is damaged: %.200s", strings.TrimPrefix(err.Error(), "json: "))
	}
	return f, nil
}

// checkKeys refuses what other programs might read differently: a key given twice, or a field in other letters.
// It also refuses control characters, with which a name could pose as a part of the printed theorem.
func checkKeys(d *json.Decoder, parent string) error {
	opening, err := d.Token()
	if text, ok := opening.(string); ok && strings.ContainsFunc(text, unicode.IsControl) {
		return fmt.Errorf("%.40q has a control character", text)
	}
	if opening != json.Delim('{') && opening != json.Delim('[') {
		return err
	}
	holdsNames := slices.Contains([]string{"x", "g", "vanishes", "u", "v", "linear", "fixed", "parameters", "numbers", "own", "vectors", "scalars", "a vector"}, parent)
	for seen := map[string]bool{}; d.More(); {
		key := parent
		if opening == json.Delim('{') {
			token, err := d.Token()
			if key, _ = token.(string); err != nil {
				return err
			}
			isField := !strings.ContainsFunc(key, func(r rune) bool { return r < 'a' || r > 'z' })
			if seen[key] || key == "" || !holdsNames && !isField || strings.ContainsFunc(key, unicode.IsControl) {
				return fmt.Errorf("the key %.40q is repeated or unknown", key)
			}
			if seen[key] = true; parent == "own" || parent == "vectors" {
				key = "a vector"
			} else if holdsNames {
				key = ""
			}
		}
		if err := checkKeys(d, key); err != nil {
			return err
		}
	}
	_, err = d.Token()
	return err
}

// resolve parses the formulas, and checks the shapes.
func (c *Case) resolve() {
	c.Ring = new(algebra.Ring)
	for i := range c.Symbols {
		s := &c.Symbols[i]
		if c.Ring.Resolve(&s.Square); !algebra.IsName(s.Name) || !c.Ring.Of(s.Square.Den()).Equal(algebra.Int(1)) {
			algebra.Fail("%.40q is neither a symbol nor the root of a polynomial", s.Name)
		}
		c.Ring.Root(s.Name, s.Square.Num())
	}
	Visitor{Number: c.Ring.Resolve}.Case(c)
	for name := range c.Fixed {
		if c.Ring.Index(name) >= 0 {
			algebra.Fail("%s is both fixed and a symbol", name)
		}
	}
	names := map[string]bool{}
	for _, f := range c.Functions {
		if names[f.Name] {
			algebra.Fail("the function %.40q is declared twice", f.Name)
		}
		names[f.Name] = true
	}
	stages := []Stage{c.Setup, c.End}
	if l := c.Loop; l != nil {
		stages = append(stages, l.First.Stage, l.Step.Stage, Stage{Samples: l.Carried})
	}
	for _, stage := range stages {
		for _, s := range stage.Samples {
			if !names[s.Of] {
				algebra.Fail("the function %.40q is not declared", s.Of)
			}
		}
		for _, a := range stage.Assumptions {
			a.checkShape()
		}
	}
}

func (c Constraint) checkShape() {
	valid := len(c.Lower) == 1 || len(c.Lower) > 1 && !c.Equality
	for i, row := range c.Lower {
		valid = valid && len(row) == i+1
	}
	if !valid {
		algebra.Fail("%.80q is not a lower triangle", c.Name)
	}
}

// DeclareSymbols lists the parameters that are not fixed, and the other symbols that the case uses.
func (c *Case) DeclareSymbols(parameters int, whole func(x int) bool) {
	used := map[int]bool{}
	Visitor{Number: func(f *Frac) {
		for _, x := range f.Reach() {
			used[x] = true
		}
	}}.Case(c)
	c.Symbols = []Symbol{}
	for x := range c.Ring.Len() {
		name := c.Ring.Name(x)
		_, fixed := c.Fixed[name]
		if used[x] || c.Loop != nil && c.Loop.HasNumber(name) || x < parameters && !fixed {
			c.Symbols = append(c.Symbols, Symbol{name, whole(x), c.Ring.Of(c.Ring.Square(x))})
		}
	}
}
