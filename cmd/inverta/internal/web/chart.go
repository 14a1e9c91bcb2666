package web

import (
	"cmp"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
)

// chart draws one column of a result against another. With the Shape "none" it
// only offers to.
type chart struct {
	Shape  string // "bar", "line" or "none"
	Title  string
	X, Y   []choice // the columns that each axis could have
	Bars   []bar
	Beyond int // rows that have no bar

	Points         string // of the line, in a square of 100
	XTicks, YTicks []tick
}

type bar struct{ Label, Value, Start, Width string }

type tick struct{ At, Label, Anchor string }

// point is a row whose y is a number.
type point struct {
	label, value string
	x, y         float64
}

const mostBars = 50

// newChart returns nil for a result that has nothing to draw. The parameters x and y count columns from 1.
func newChart(r *result, params url.Values) *chart {
	y := -1
	for i, c := range r.Columns {
		if c.Kind.IsNumber() {
			y = i
		}
	}
	if y < 0 || len(r.Columns) < 2 || len(r.Rows) < 2 {
		return nil
	}
	if n, _ := strconv.Atoi(params.Get("y")); n >= 1 && n <= len(r.Columns) && r.Columns[n-1].Kind.IsNumber() {
		y = n - 1
	}
	x := 0
	if y == 0 {
		x = 1
	}
	if n, _ := strconv.Atoi(params.Get("x")); n >= 1 && n <= len(r.Columns) {
		x = n - 1
	}
	c := &chart{Shape: cmp.Or(params.Get("chart"), usualShape(r, x)), Title: r.Columns[y].Name + " by " + r.Columns[x].Name}
	for i, column := range r.Columns {
		c.X = append(c.X, choice{strconv.Itoa(i + 1), column.Name, i == x})
		if column.Kind.IsNumber() {
			c.Y = append(c.Y, choice{strconv.Itoa(i + 1), column.Name, i == y})
		}
	}
	switch points := pointsOf(r, x, y); {
	case len(points) > 0 && c.Shape == "bar":
		c.drawBars(points)
	case len(points) > 0 && c.Shape == "line":
		c.drawLine(points)
	default:
		c.Shape = "none"
	}
	return c
}

// usualShape draws unasked only what looks like a grouping.
func usualShape(r *result, x int) string {
	switch kind := r.Columns[x].Kind; {
	case len(r.Columns) > 2 || r.Truncated:
		return "none"
	case kind == browse.Date || kind == browse.Timestamp || kind.IsNumber() && len(r.Rows) > 12:
		return "line"
	case len(r.Rows) <= mostBars:
		return "bar"
	}
	return "none"
}

// pointsOf places numbers and dates by their value, and anything else by its row.
func pointsOf(r *result, x, y int) (points []point) {
	for i, row := range r.Rows {
		height, isNumber := numberOf(row[y])
		if !isNumber {
			continue
		}
		p := point{label: shorten(row[x].Visible(), 40), value: row[y].Text, x: float64(i), y: height}
		if row[x].Null {
			p.label = "NULL"
		}
		if kind := r.Columns[x].Kind; kind.IsNumber() || kind == browse.Date || kind == browse.Timestamp {
			p.x, _ = numberOf(row[x])
		}
		points = append(points, p)
	}
	return points
}

// numberOf returns NaN and false for a value that cannot be drawn.
func numberOf(v browse.Value) (float64, bool) {
	const largest = 1e300
	for _, layout := range []string{time.DateOnly, time.DateTime, time.DateTime + "-07"} {
		if t, err := time.Parse(layout, v.Text); err == nil {
			return float64(t.Unix()), true
		}
	}
	if n, err := strconv.ParseFloat(v.Text, 64); err == nil && math.Abs(n) < largest {
		return n, true
	}
	return math.NaN(), false
}

// heights returns a range that has zero and all points.
func heights(points []point) (low, high float64) {
	for _, p := range points {
		low, high = min(low, p.y), max(high, p.y)
	}
	if low == high {
		high = 1
	}
	return low, high
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'f', 2, 64) + "%" }

func (c *chart) drawBars(points []point) {
	c.Beyond = max(0, len(points)-mostBars)
	points = points[:len(points)-c.Beyond]
	low, high := heights(points)
	for _, p := range points {
		c.Bars = append(c.Bars, bar{p.label, p.value, percent((min(p.y, 0) - low) / (high - low)), percent(math.Abs(p.y) / (high - low))})
	}
}

func (c *chart) drawLine(points []point) {
	points = slices.DeleteFunc(points, func(p point) bool { return math.IsNaN(p.x) })
	if len(points) == 0 {
		c.Shape = "none"
		return
	}
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
	low, high := heights(points)
	step := roundStep((high - low) / 4)
	first, last := math.Floor(low/step), math.Ceil(high/step)
	down := func(y float64) float64 { return 1 - (y/step-first)/(last-first) }
	for n := first; n <= last; n++ {
		c.YTicks = append(c.YTicks, tick{At: percent(down(n * step)), Label: tickLabel(n * step)})
	}

	left, right := points[0], points[len(points)-1]
	across := func(p point) float64 { return (p.x - left.x) / cmp.Or(right.x-left.x, 1) }
	var line strings.Builder
	for _, p := range points {
		fmt.Fprintf(&line, "%.2f,%.2f ", 100*across(p), 100*down(p.y))
	}
	c.Points = line.String()
	c.XTicks = []tick{{"0", left.label, "start"}, {"100%", right.label, "end"}}
	if middle := points[len(points)/2]; across(middle) > 0.35 && across(middle) < 0.65 {
		c.XTicks = append(c.XTicks, tick{percent(across(middle)), middle.label, "middle"})
	}
}

// roundStep returns 1, 2 or 5 times a power of ten, and at least least.
func roundStep(least float64) float64 {
	const smallest = 1e-300
	least = max(least, smallest)
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

func tickLabel(n float64) string {
	for _, unit := range []struct {
		size   float64
		suffix string
	}{{1e9, " bn"}, {1e6, " m"}} {
		if math.Abs(n) >= unit.size && math.Abs(n) < 1000*unit.size {
			return strconv.FormatFloat(n/unit.size, 'g', 4, 64) + unit.suffix
		}
	}
	if n == math.Trunc(n) && math.Abs(n) < 1e6 {
		return countOf(int64(n))
	}
	return strconv.FormatFloat(n, 'g', 3, 64)
}
