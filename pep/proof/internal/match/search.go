package match

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
)

// maxSteps limits the terms that a search compares, to about a second's worth.
const maxSteps = 15_000_000

// search builds a renaming by backtracking. It pairs each part of the file with a part of the model, term by term.
type search struct {
	from, to *theorem
	plan     []step
	// image is the renaming so far, and isImage marks its values. trail lists the symbols in the order in which they were bound.
	image   []int
	isImage []bool
	trail   []int
	// taken gives the file's part for each of the model's that has one.
	taken map[int]int
	// keys holds those of the model's parts, in order.
	keys           [][]key
	steps, deepest int
}

// step is a part of the file, with its keys in the order in which to compare them.
type step struct {
	part int
	keys []key
}

func newSearch(from, to *theorem, partners []int) *search {
	s := &search{from: from, to: to, image: slices.Repeat([]int{none}, len(from.home)), isImage: make([]bool, len(to.home)), taken: map[int]int{}}
	for _, p := range to.parts {
		s.keys = append(s.keys, sortedKeys(p))
	}
	// One part more than the model has is enough to fail.
	s.plan = plan(from.parts[:min(len(from.parts), len(to.parts)+1)], len(from.home), partners)
	return s
}

func sortedKeys(p part) []key {
	return slices.SortedFunc(maps.Keys(p.terms), func(k, l key) int { return cmp.Or(k.a-l.a, k.b-l.b, strings.Compare(k.slot, l.slot)) })
}

// plan takes next the part with the fewest new symbols and the most terms, and in it each term as soon as its symbols are known.
// A wrong choice then shows early. If the numbers of their partners are given, the samples with only one come first.
func plan(parts []part, symbols int, partners []int) (steps []step) {
	users, fresh := make([][]int, symbols), make([]int, len(parts))
	for i, p := range parts {
		for k := range p.terms {
			for _, x := range []int{k.a, k.b} {
				if x != none && (users[x] == nil || users[x][len(users[x])-1] != i) {
					users[x], fresh[i] = append(users[x], i), fresh[i]+1
				}
			}
		}
	}
	delay := func(i int) int {
		if fresh[i] > 0 && partners != nil && (partners[i] > 1 || parts[i].role != sample) {
			return fresh[i] + symbols
		}
		return fresh[i]
	}
	rank := map[int]int{none: 0}
	for range parts {
		next := 0
		for i, p := range parts {
			if cmp.Or(delay(i)-delay(next), len(parts[next].terms)-len(p.terms)) < 0 {
				next = i
			}
		}
		keys := sortedKeys(parts[next])
		for _, k := range keys {
			for _, x := range []int{k.b, k.a} {
				if _, known := rank[x]; !known {
					rank[x] = len(rank)
					for _, user := range users[x] {
						fresh[user]--
					}
				}
			}
		}
		slices.SortStableFunc(keys, func(k, l key) int { return max(rank[k.a], rank[k.b]) - max(rank[l.a], rank[l.b]) })
		steps, fresh[next] = append(steps, step{next, keys}), math.MaxInt32/2
	}
	return steps
}

// extend finds partners for the parts from this depth on. It tries first the part in the same place.
func (s *search) extend(depth int) bool {
	if depth == len(s.plan) {
		return true
	}
	s.deepest = max(s.deepest, depth)
	own := s.plan[depth].part
	p := s.from.parts[own]
	for i := 0; i < len(s.to.parts) && s.steps <= maxSteps; i++ {
		s.steps++
		at := (own + i) % len(s.to.parts)
		if q := s.to.parts[at]; q.role != p.role || q.shape != p.shape || len(q.terms) != len(p.terms) {
			continue
		}
		if _, isTaken := s.taken[at]; !isTaken {
			if s.taken[at] = own; s.pair(depth, at, s.plan[depth].keys) {
				return true
			}
			delete(s.taken, at)
		}
	}
	return false
}

// pair finds the remaining terms of a part in the model's part number at, and goes on to the next part.
// The renaming is one-to-one and the two have as many terms, so that leaves none of the model's over.
func (s *search) pair(depth, at int, keys []key) bool {
	own, partner := s.from.parts[s.plan[depth].part].terms, s.to.parts[at].terms
	for ; len(keys) > 0 && s.isBound(keys[0].a) && s.isBound(keys[0].b); keys = keys[1:] {
		s.steps++
		if term, ok := partner[s.renamed(keys[0])]; !ok || !s.agree(own[keys[0]], term) {
			return false
		}
	}
	if len(keys) == 0 {
		return s.extend(depth + 1)
	}
	k, mark := keys[0], len(s.trail)
	first := max(0, slices.Index(s.keys[at], k))
	for i := 0; i < len(s.keys[at]) && s.steps <= maxSteps; i++ {
		s.steps++
		l := s.keys[at][(first+i)%len(s.keys[at])]
		if l.slot != k.slot {
			continue
		}
		for _, to := range slices.Compact([][2]int{{l.a, l.b}, {l.b, l.a}}) {
			if s.bind(k.a, to[0]) && s.bind(k.b, to[1]) && s.pair(depth, at, keys) {
				return true
			}
			s.unbind(mark)
		}
	}
	return false
}

func (s *search) isBound(x int) bool { return x == none || s.image[x] != none }

// bind renames x to y, and the subspace of a vector with it. A slot tells the other kinds of symbol apart.
func (s *search) bind(x, y int) bool {
	switch {
	case x == none || y == none:
		return x == y
	case s.image[x] != none || s.isImage[y]:
		return s.image[x] == y
	}
	s.image[x], s.isImage[y], s.trail = y, true, append(s.trail, x)
	return s.bind(s.from.home[x], s.to.home[y])
}

func (s *search) unbind(mark int) {
	for _, x := range s.trail[mark:] {
		s.isImage[s.image[x]], s.image[x] = false, none
	}
	s.trail = s.trail[:mark]
}

func (s *search) renamed(k key) key {
	symbols := [2]int{k.a, k.b}
	for i, x := range symbols {
		if x != none {
			symbols[i] = s.image[x]
		}
	}
	return key{k.slot, max(symbols[0], symbols[1]), min(symbols[0], symbols[1])}
}
