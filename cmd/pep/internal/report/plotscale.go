package report

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// scale maps data to [0, 1]. For a log scale, low and high are logarithms.
type scale struct {
	log       bool
	low, high float64
	// whole keeps the ticks of a count, such as N, at whole numbers.
	whole bool
}

// fitScale covers the values that can be shown, with pad of the range spare at each end.
func fitScale(values []float64, log bool, pad float64) scale {
	s := scale{log: log, low: math.Inf(1), high: math.Inf(-1), whole: true}
	for _, v := range values {
		if s.shows(v) {
			s.low, s.high = min(s.low, s.warp(v)), max(s.high, s.warp(v))
			s.whole = s.whole && v == math.Trunc(v)
		}
	}
	if s.low > s.high {
		s.low, s.high = 0, 1
	}
	// A range as narrow as a solver's error is one value: magnifying it would show noise.
	size := max(math.Abs(s.low), math.Abs(s.high))
	if log {
		size = 1
	}
	spare := pad * (s.high - s.low)
	if s.high-s.low <= max(1e-6*size, 1/largestShown) {
		spare = size / 2
		if size <= 1/largestShown {
			spare = 1
		}
	}
	s.low, s.high = s.low-spare, s.high+spare
	return s
}

// largestShown leaves room to subtract and pad without overflow.
const largestShown = 1e300

func (s scale) shows(v float64) bool {
	return math.Abs(v) <= largestShown && (!s.log || v >= 1/largestShown)
}

func (s scale) warp(v float64) float64 {
	if s.log {
		return math.Log10(v)
	}
	return v
}

func (s scale) at(v float64) float64 { return (s.warp(v) - s.low) / (s.high - s.low) }

func (s scale) ticks() []plot.Tick {
	var ticks []plot.Tick
	add := func(v float64, label string) {
		if at := s.at(v); at > -1e-9 && at < 1+1e-9 {
			ticks = append(ticks, plot.Tick{Value: max(0, min(1, at)), Label: label})
		}
	}
	switch {
	case !s.log:
		s.evenTicks(s.low, s.high, add)
	case s.high-s.low < 1:
		s.evenTicks(math.Pow(10, s.low), math.Pow(10, s.high), add)
	default:
		s.decadeTicks(add)
	}
	return ticks
}

func (s scale) evenTicks(low, high float64, add func(float64, string)) {
	step := roundStep((high - low) / 8)
	if s.whole {
		step = max(step, 1)
	}
	for i := math.Ceil(low / step); i <= high/step; i++ {
		add(i*step, formatTick(i*step, 10))
	}
}

// decadeTicks labels powers of ten, and their doubles and halves on a short axis.
func (s scale) decadeTicks(add func(float64, string)) {
	span := s.high - s.low
	every := max(1, roundStep(span/9))
	for e := every * math.Floor(s.low/every); e <= s.high; e += every {
		add(math.Pow(10, e), formatTick(math.Pow(10, e), 3))
		for m := 2.0; m < 10 && span < 7; m++ {
			v, label := m*math.Pow(10, e), ""
			if span < 2.5 && (m == 2 || m == 5) {
				label = formatTick(v, 3)
			}
			add(v, label)
		}
	}
}

// roundStep rounds up to 1, 2 or 5 times a power of ten.
func roundStep(step float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(step)))
	for _, m := range []float64{1, 2, 5} {
		if step <= m*unit {
			return m * unit
		}
	}
	return 10 * unit
}

func formatTick(v float64, digits int) string {
	if v == 0 {
		return "0"
	}
	text := strconv.FormatFloat(v, 'e', digits-1, 64)
	mantissa, exponent, _ := strings.Cut(text, "e")
	if power, _ := strconv.Atoi(exponent); power < -3 || power > 4 {
		return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(power)
	}
	rounded, _ := strconv.ParseFloat(text, 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}
