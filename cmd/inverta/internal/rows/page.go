package rows

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/jedib0t/go-pretty/v6/text"
)

// pageRows is the number of rows that are aligned together. The columns of
// later pages are at least as wide.
const pageRows = 1000

type page struct {
	rows   [][]Cell
	widths []int // nil until the header is printed
}

// add reports whether the page is full.
func (p *page) add(cells []Cell) bool {
	row := make([]Cell, len(cells))
	for i, c := range cells {
		if row[i] = (Cell{c.Kind, visible(c.Text)}); c.Kind == Null {
			row[i].Text = "NULL"
		}
	}
	p.rows = append(p.rows, row)
	return len(p.rows) == pageRows
}

// visible spells out the characters that would steer a terminal.
func visible(s string) string {
	if !strings.ContainsFunc(s, unicode.IsControl) {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func (p *page) print(out io.Writer, columns []string) {
	first := p.widths == nil
	if first {
		names := make([]Cell, len(columns))
		for i, name := range columns {
			names[i] = Cell{Text, visible(name)}
		}
		p.widths, p.rows = make([]int, len(columns)), append([][]Cell{names}, p.rows...)
	}
	for _, row := range p.rows {
		for i, c := range row {
			p.widths[i] = max(p.widths[i], text.StringWidth(c.Text))
		}
	}
	parts := make([]string, len(columns))
	for n, row := range p.rows {
		for i, c := range row {
			padding := strings.Repeat(" ", p.widths[i]-text.StringWidth(c.Text))
			parts[i] = c.Text + padding
			if c.Kind == Number {
				parts[i] = padding + c.Text
			}
		}
		fmt.Fprintln(out, strings.TrimRight(" "+strings.Join(parts, " | "), " "))
		if first && n == 0 {
			for i, width := range p.widths {
				parts[i] = strings.Repeat("-", width+2)
			}
			fmt.Fprintln(out, strings.Join(parts, "+"))
		}
	}
	p.rows = p.rows[:0]
}
