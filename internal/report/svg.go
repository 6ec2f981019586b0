package report

import (
	"bufio"
	"cmp"
	"fmt"
	"html"
	"math"
	"strings"
)

// Bars and lines are placed across in percentages and down in pixels, so a chart
// takes the page's width while its text keeps its size.
const (
	plotHeight    = 220
	glyphWidth    = 7   // pixels, for a label's character
	narrowPlot    = 270 // pixels across a chart on a phone
	mediumPlot    = 480 // and at least, where page.css shows the labels of class "wide"
	fullPlot      = 840 // and those of class "wider"
	maxLabel      = 18  // characters
	labelEnd      = 6   // of those, how many are from the end of a longer one
	maxBarsAcross = 40
	maxSlices     = len(chartColors)
)

func writeChart(w *bufio.Writer, p *plot) {
	fmt.Fprintf(w, `<figure class="chart %s">`, strings.ToLower(chartNames[p.Kind]))
	if caption := p.caption(); caption != "" {
		w.WriteString("<figcaption>" + html.EscapeString(caption) + "</figcaption>")
	}
	if p.Kind != Pie && (len(p.series) > 1 || p.Title != "") {
		w.WriteString(`<ul class="legend">`)
		for i, s := range p.series {
			fmt.Fprintf(w, `<li><i style="background:%s"></i>%s</li>`, chartColor(i), html.EscapeString(s.name))
		}
		w.WriteString("</ul>")
	}
	switch n := len(p.labels); {
	case p.Kind == Pie:
		writePie(w, p)
	case p.Kind == Bar && n <= maxBarsAcross && n*p.labelWidth() > narrowPlot:
		writeBarsAcross(w, p)
	default:
		writeUpright(w, p)
	}
	w.WriteString("</figure>\n")
}

// shorten cuts the middle from a long label, since names often differ only at the end.
func shorten(label string) string {
	if runes := []rune(label); len(runes) > maxLabel {
		return string(runes[:maxLabel-1-labelEnd]) + "…" + string(runes[len(runes)-labelEnd:])
	}
	return label
}

// labelWidth is the room in pixels that the widest label needs.
func (p *plot) labelWidth() int {
	widest := 0
	for _, label := range p.labels {
		widest = max(widest, textWidth(shorten(label)))
	}
	return (widest + 1) * glyphWidth
}

// description is what a screen reader says for the chart.
func (p *plot) description() string {
	return html.EscapeString(cmp.Or(p.caption(), chartNames[p.Kind]+" chart of the table"))
}

// tip is the tooltip of one mark.
func (p *plot) tip(s *series, i int) string {
	return "<title>" + html.EscapeString(p.labels[i]+" · "+s.name+": "+s.texts[i]) + "</title>"
}

func (p *plot) open(w *bufio.Writer, margin, height int) {
	fmt.Fprintf(w, `<div class="plot" style="padding-left:%dpx"><svg role="img" aria-label="%s" width="100%%" height="%d">`, margin, p.description(), height)
}

// writeUpright draws columns or lines, with the labels below.
func writeUpright(w *bufio.Writer, p *plot) {
	a := p.axis()
	y := func(value float64) float64 { return plotHeight * (1 - a.share(value)) }
	margin := 0
	for i := range a.steps + 1 {
		margin = max(margin, (len(a.label(i))+1)*glyphWidth+4)
	}
	p.open(w, margin, plotHeight+26)
	for i := range a.steps + 1 {
		at := plotHeight * (1 - float64(i)/float64(a.steps))
		fmt.Fprintf(w, `<line class="%s" x2="100%%" y1="%.1f" y2="%.1[2]f"/><text x="-8" y="%.1[2]f" dy=".32em" text-anchor="end">%s</text>`, a.class(i), at, a.label(i))
	}
	n := len(p.labels)
	slot := 100 / float64(n)
	// Each narrower chart shows some of the labels of the wider one.
	thin := func(every, room int) int { return every * ((n*p.labelWidth() + every*room - 1) / (every * room)) }
	onFull := thin(1, fullPlot)
	onMedium := thin(onFull, mediumPlot)
	onPhone := thin(onMedium, narrowPlot)
	for i := 0; i < n; i += onFull {
		class := ""
		if i%onMedium != 0 {
			class = ` class="wider"`
		} else if i%onPhone != 0 {
			class = ` class="wide"`
		}
		fmt.Fprintf(w, `<text%s x="%.2f%%" y="%d" text-anchor="middle">%s</text>`, class, slot*(float64(i)+0.5), plotHeight+20, html.EscapeString(shorten(p.labels[i])))
	}
	for k := range p.series {
		s := &p.series[k]
		fmt.Fprintf(w, "\n<g fill=\"%s\">", chartColor(k))
		if p.Kind == Line {
			writeLine(w, s, chartColor(k), y)
		}
		width := min(slot*0.72/float64(len(p.series)), 10)
		for i, value := range s.values {
			middle := slot * (float64(i) + 0.5)
			switch {
			case math.IsNaN(value):
			case p.Kind == Bar:
				fmt.Fprintf(w, `<rect x="%.3f%%" y="%.1f" width="%.3f%%" height="%.1f" rx="2">%s</rect>`,
					middle+width*(float64(k)-float64(len(p.series))/2+0.04), min(y(value), y(0)), width*0.92, math.Abs(y(value)-y(0)), p.tip(s, i))
			case n <= maxBarsAcross || s.alone(i):
				fmt.Fprintf(w, `<circle cx="%.3f%%" cy="%.1f" r="3.5">%s</circle>`, middle, y(value), p.tip(s, i))
			}
		}
		w.WriteString("</g>")
	}
	w.WriteString("</svg></div>")
}

// alone reports whether no line touches the ith value.
func (s *series) alone(i int) bool {
	return (i == 0 || math.IsNaN(s.values[i-1])) && (i+1 == len(s.values) || math.IsNaN(s.values[i+1]))
}

func (a axis) class(i int) string {
	if a.mark(i) == 0 {
		return "zero"
	}
	return "grid"
}

// writeLine draws a series in a picture that stretches across, since a path cannot use percentages.
func writeLine(w *bufio.Writer, s *series, color Color, y func(float64) float64) {
	fmt.Fprintf(w, `<svg viewBox="0 0 %d %d" preserveAspectRatio="none" height="%[2]d"><path fill="none" stroke="%s" stroke-width="2" stroke-linejoin="round" vector-effect="non-scaling-stroke" d="`, len(s.values), plotHeight, color)
	pen := 'M'
	for i, value := range s.values {
		if math.IsNaN(value) {
			pen = 'M'
			continue
		}
		fmt.Fprintf(w, "%c%d.5 %.1f", pen, i, y(value))
		pen = 'L'
	}
	w.WriteString(`"/></svg>`)
}

// writeBarsAcross draws bars on their side, which leaves room for long labels.
func writeBarsAcross(w *bufio.Writer, p *plot) {
	a := p.axis()
	// A few bars grow to fill the height that an upright chart has.
	slot := max(max(8, 22-4*len(p.series))*len(p.series)+12, min(plotHeight/len(p.labels), 36*len(p.series)+12))
	thickness := min((slot-12)/len(p.series), 26)
	inset := (slot - thickness*len(p.series)) / 2
	height := slot * len(p.labels)
	p.open(w, p.labelWidth(), height+24)
	for i := range a.steps + 1 {
		class := ""
		if int(a.mark(i))%2 != 0 && a.steps > 3 {
			class = ` class="wide"`
		}
		fmt.Fprintf(w, `<line class="%s" x1="%.2f%%" x2="%.2[2]f%%" y2="%d"/><text%s x="%.2[2]f%%" y="%[5]d" text-anchor="middle">%s</text>`,
			a.class(i), 100*float64(i)/float64(a.steps), height, class, height+18, a.label(i))
	}
	for i, label := range p.labels {
		fmt.Fprintf(w, `<text class="name" x="-8" y="%d" dy=".32em" text-anchor="end">%s</text>`, slot*i+slot/2, html.EscapeString(shorten(label)))
	}
	for k := range p.series {
		s := &p.series[k]
		fmt.Fprintf(w, "\n<g fill=\"%s\">", chartColor(k))
		for i, value := range s.values {
			from, to := 100*a.share(0), 100*a.share(value)
			if !math.IsNaN(value) {
				fmt.Fprintf(w, `<rect x="%.2f%%" y="%d" width="%.2f%%" height="%d" rx="2">%s</rect>`,
					min(from, to), slot*i+inset+thickness*k, math.Abs(to-from), thickness-1, p.tip(s, i))
			}
		}
		w.WriteString("</g>")
	}
	w.WriteString("</svg></div>")
}

func writePie(w *bufio.Writer, p *plot) {
	parts, negative := p.slices()
	total := math.SmallestNonzeroFloat64
	for _, part := range parts {
		total += part.value
	}
	fmt.Fprintf(w, `<div class="plot"><svg role="img" aria-label="%s" viewBox="-101 -101 202 202" width="200" height="200">`, p.description())
	rim := func(share float64) string {
		sin, cos := math.Sincos(2 * math.Pi * share)
		return fmt.Sprintf("%.2f %.2f", 100*sin, -100*cos)
	}
	start := 0.0
	for i, part := range parts {
		end := start + part.value/total
		from := "M0 0L"
		if end-start > 0.9999 {
			from = "M" // a whole circle has no edge to its centre
		}
		// Two arcs, since one cannot draw a whole circle.
		fmt.Fprintf(w, `<path fill="%s" d="%s%sA100 100 0 0 1 %sA100 100 0 0 1 %sZ"><title>%s</title></path>`,
			chartColor(i), from, rim(start), rim((start+end)/2), rim(end), html.EscapeString(part.label+": "+part.text))
		start = end
	}
	w.WriteString(`</svg><ul class="shares">`)
	for i, part := range parts {
		fmt.Fprintf(w, `<li><i style="background:%s"></i><span>%s</span><b>%s</b><small>%.1f%%</small></li>`,
			chartColor(i), html.EscapeString(part.label), html.EscapeString(part.text), 100*(part.value/total))
	}
	w.WriteString("</ul></div>")
	if negative > 0 {
		fmt.Fprintf(w, `<p class="aside">Rows left out because they are negative: %d.</p>`, negative)
	}
}
