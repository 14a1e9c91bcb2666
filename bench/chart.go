package main

import (
	"fmt"
	"html"
	"math"
)

// drawChart shows each ratio as a bar from 1x on a logarithmic scale.
func drawChart(outcomes []outcome) []byte {
	const width, top, line, origin, perDecade = 960, 50, 22, 560.0, 140.0
	x := func(ratio float64) float64 { return origin + perDecade*math.Log10(max(min(ratio, 300), 0.1)) }
	bottom := top + line*len(outcomes)
	svg := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">
<rect width="100%%" height="100%%" fill="white"/>
<text x="10" y="20" font-weight="bold">Inverta against SQLite: to the right it is so many times better, and to the left worse</text>
`, width, bottom+10)
	for _, ratio := range []float64{0.1, 1, 10, 100} {
		svg = fmt.Appendf(svg, `<path d="M%.0f %dV%d" stroke="#ccc"/><text x="%.0[1]f" y="%[4]d" text-anchor="middle">%gx</text>`+"\n", x(ratio), top, bottom, top-6, ratio)
	}
	for i, o := range outcomes {
		y, colour := top+line*i, "#3b76af"
		if o.ratio < 1 {
			colour = "#e08a2e"
		}
		svg = fmt.Appendf(svg, `<text x="10" y="%d">%s</text><rect x="%.0f" y="%d" width="%.0f" height="14" fill="%s"/>`,
			y+15, html.EscapeString(o.name), min(origin, x(o.ratio)), y+4, math.Abs(x(o.ratio)-origin), colour)
		svg = fmt.Appendf(svg, `<text x="%.0f" y="%d">%s</text>`+"\n", max(origin, x(o.ratio))+6, y+15, times(o.ratio))
	}
	return append(svg, "</svg>\n"...)
}
