package chain

import (
	"cmp"
	"slices"

	"github.com/gopep/gopep/pep/internal/system"
)

// layout numbers the rows, and after them the variables, in an order that keeps the Newton system narrow.
// A row comes with the last block that it touches, and a variable after its last row, where its pivot is not zero.
func (p *banded) layout() (position []int, matrix *skyline) {
	spans, arrival := slices.Repeat([][2]int{{-1, -1}}, len(p.rows)), slices.Repeat([]int{-1}, p.variables)
	for t, b := range p.blocks {
		for _, i := range b.rows {
			if spans[i][1] = t; spans[i][0] < 0 {
				spans[i][0] = t
			}
			for _, term := range p.rows[i].linear {
				if arrival[term.Variable] < 0 {
					arrival[term.Variable] = t
				}
			}
		}
	}
	for i, r := range p.rows {
		for _, term := range r.linear {
			if spans[i][0] < 0 {
				spans[i][1] = max(spans[i][1], arrival[term.Variable])
			}
		}
	}
	order := system.UpTo(len(p.rows))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Or(spans[i][1]-spans[j][1], spans[i][0]-spans[j][0]) })
	uses := make([]int, p.variables)
	for _, r := range p.rows {
		for _, term := range r.linear {
			uses[term.Variable]++
		}
	}
	position, next := make([]int, len(p.rows)+p.variables), 0
	place := func(unknown int) { position[unknown], next = next, next+1 }
	for j, count := range uses {
		if count == 0 {
			place(len(p.rows) + j)
		}
	}
	for _, i := range order {
		place(i)
		for _, term := range p.rows[i].linear {
			if uses[term.Variable]--; uses[term.Variable] == 0 {
				place(len(p.rows) + term.Variable)
			}
		}
	}
	return position, newSkyline(p.envelope(position))
}

// envelope returns the first column of each row of the Newton system.
func (p *banded) envelope(position []int) []int {
	first := system.UpTo(len(position))
	for _, b := range p.blocks {
		least := len(position)
		for _, i := range b.rows {
			least = min(least, position[i])
		}
		for _, i := range b.rows {
			first[position[i]] = min(first[position[i]], least)
		}
	}
	for i, r := range p.rows {
		for _, term := range r.linear {
			at := position[len(p.rows)+term.Variable]
			first[at] = min(first[at], position[i])
		}
	}
	return first
}
