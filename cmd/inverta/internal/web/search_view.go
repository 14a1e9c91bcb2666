package web

import (
	"maps"
	"slices"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
)

// searchView is a search as its template sees it. It has Found or a Problem.
type searchView struct {
	search
	Form    form
	Found   *browse.Found
	Problem *problem
}

type link struct{ Label, Path string }

// chip is a filter, with the address of the search without it.
type chip struct{ Field, Operator, Value, Without string }

func (v searchView) Chips() (chips []chip) {
	for _, f := range v.Filters {
		c := chip{Field: f.Column.Label, Operator: operatorWords(f), Without: v.toggling(f).path()}
		if f.Operator != browse.Empty {
			c.Value = browse.Value{Text: f.Value}.Visible()
		}
		chips = append(chips, c)
	}
	return chips
}

// heading is that of a column. Path sorts by it, or the other way if the records are sorted so.
type heading struct {
	Label, Path string
	Sorted      string // a value of aria-sort
	Numeric     bool
}

func (v searchView) Headings() (headings []heading) {
	for _, c := range slices.Concat([]*browse.Column{v.File.ISN}, v.Columns) {
		h, other := heading{Label: c.Label, Numeric: c.Kind.IsNumber() && c != v.File.ISN}, v.onPage(1)
		sorted := v.Sort == c || v.Sort == nil && c == v.File.ISN
		if sorted {
			h.Sorted = map[bool]string{false: "ascending", true: "descending"}[v.Descending]
		}
		if !c.Repeats() {
			other.Sort, other.Descending = c, sorted && !v.Descending
			h.Path = other.path()
		}
		headings = append(headings, h)
	}
	return headings
}

// listRow is a record of the page.
type listRow struct {
	ISN   string
	Cells []cell
}

// cell is what a table shows in one place.
type cell struct{ Text, Class string }

func (v searchView) Rows() []listRow {
	const mostValues, longest = 5, 80
	rows := make([]listRow, len(v.Found.Rows))
	for i, row := range v.Found.Rows {
		rows[i] = listRow{ISN: isnText(row.ISN), Cells: make([]cell, len(row.Cells))}
		for j, values := range row.Cells {
			c := &rows[i].Cells[j]
			if v.Columns[j].Kind.IsNumber() {
				c.Class = "number"
			}
			values = slices.DeleteFunc(values, browse.Value.IsEmpty)
			for n, value := range values[:min(len(values), mostValues)] {
				if n > 0 {
					c.Text += " · "
				}
				c.Text += shorten(value.Readable(), longest)
			}
			if len(values) > mostValues {
				c.Text += " · …"
			}
		}
	}
	return rows
}

// shorten cuts text to some characters, and says so.
func shorten(text string, most int) string {
	for at := range text {
		if most == 0 {
			return text[:at] + "…"
		}
		most--
	}
	return text
}

type facetView struct {
	Label       string
	Shown, More []facetValue
	Unlisted    int // values beyond those
}

type facetValue struct {
	Text, Count, Share, Path string
	Chosen, Empty            bool
}

func (v searchView) Facets() (views []facetView) {
	const shown, listed = 5, 25
	for _, f := range v.Found.Facets {
		var values []facetValue
		for _, count := range f.Counts[:min(len(f.Counts), listed)] {
			filter := f.Filter(count)
			values = append(values, facetValue{
				Text: count.Value.Readable(), Count: countOf(count.Records), Share: percentOf(float64(count.Records), float64(f.Counts[0].Records)),
				Path: v.toggling(filter).path(), Chosen: slices.Contains(v.Filters, filter), Empty: count.Value.Null,
			})
		}
		view := facetView{Label: f.Column.Label, Shown: values, Unlisted: len(f.Counts) - len(values)}
		if len(values) > shown+1 {
			view.Shown, view.More = values[:shown], values[shown:]
		}
		views = append(views, view)
	}
	return views
}

// pager has an empty path where there is nowhere to go.
type pager struct {
	Page, Pages                 int
	First, Previous, Next, Last string
}

func (v searchView) Pager() pager {
	p := pager{Page: v.page, Pages: v.pages(v.Found.Total)}
	if p.Page > 1 {
		p.First, p.Previous = v.onPage(1).path(), v.onPage(min(p.Page-1, p.Pages)).path()
	}
	if p.Page < p.Pages {
		p.Next, p.Last = v.onPage(p.Page+1).path(), v.onPage(p.Pages).path()
	}
	return p
}

func (v searchView) Downloads() []link { return downloadLinks(v.File.Path, v.onPage(1).params()) }

// AsSQL returns the address of the search in the editor.
func (v searchView) AsSQL() (string, error) {
	query, err := v.SQL(v.Columns, browse.ForEditor)
	return queryPath(query), err
}

type choice struct {
	Key, Label string
	Chosen     bool
}

// Choices returns every column that could be shown.
func (v searchView) Choices() []choice {
	choices := make([]choice, len(v.File.Columns))
	for i, c := range v.File.Columns {
		choices[i] = choice{c.Key, c.Label, slices.Contains(v.Columns, c)}
	}
	return choices
}

// Kept returns what a new choice of columns leaves as it is.
func (v searchView) Kept() []hiddenInput {
	params := v.params()
	params.Del("_show")
	return hiddenInputs(params)
}

type hiddenInput struct{ Name, Value string }

func hiddenInputs(params map[string][]string) (inputs []hiddenInput) {
	for _, name := range slices.Sorted(maps.Keys(params)) {
		for _, value := range params[name] {
			inputs = append(inputs, hiddenInput{name, value})
		}
	}
	return inputs
}
