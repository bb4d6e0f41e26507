package cuts

import "github.com/gopep/gopep/internal/program"

// bands keeps each sample's worst cut at each scale of distance, before it and after it.
// Its next worst cuts overall would be those beside the worst, which say nearly the same.
type bands struct {
	// of gives the band of each distance.
	of    []int
	count int
	worst []Cut // by sample, direction and band
}

func newBands(samples int) *bands {
	b := &bands{of: make([]int, samples), count: 1}
	for distance, end := 1, bandRatio; distance < samples; distance++ {
		if distance == end {
			b.count, end = b.count+1, end*bandRatio
		}
		b.of[distance] = b.count - 1
	}
	b.worst = make([]Cut, samples*2*b.count)
	return b
}

// offer may be called for different i at once.
func (b *bands) offer(i, j int, c Cut) {
	at := 2*i*b.count + b.of[max(i-j, j-i)]
	if i < j {
		at += b.count
	}
	b.worst[at] = worse(b.worst[at], c)
}

// appendLesser appends to the samples' worst cuts those of the bands that are new, and not negligible beside them.
func (b *bands) appendLesser(cuts []Cut) []Cut {
	known, largest := map[program.Constraint]bool{}, 0.0
	for _, c := range cuts {
		known[c.ID], largest = true, max(largest, c.Loss)
	}
	for _, c := range b.worst {
		if c.isLesser = true; c.Loss > lesserShare*largest && !known[c.ID] {
			cuts = append(cuts, c)
		}
	}
	return cuts
}
