package web

import (
	"net/url"
	"slices"
	"time"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/fdt"
)

// form has a field for each descriptor, and a line for any other field.
type form struct {
	Shown, More []formField
	MoreInUse   bool
	// Hidden carries on what the search has beside its inputs.
	Hidden []hiddenInput
}

// formField has one input, or two for a range.
type formField struct {
	Label  string
	Inputs []formInput
}

type formInput struct {
	Name, Value, Type, Hint string
	Suggest                 string // the address of its suggestions, if it has any
}

func newForm(s search) form {
	const shown = 8
	rest := s.onPage(1)
	var f form
	for _, c := range searchedColumns(s.File) {
		field, inUse := formField{Label: c.Label}, false
		for _, operator := range operatorsFor(c) {
			input := newFormInput(s.File, browse.Filter{Column: c, Operator: operator})
			held := func(f browse.Filter) bool { return f.Column == c && f.Operator == operator && input.holds(f.Value) }
			if i := slices.IndexFunc(rest.Filters, held); i >= 0 {
				input.Value, inUse = rest.Filters[i].Value, true
				rest = rest.toggling(rest.Filters[i])
			}
			field.Inputs = append(field.Inputs, input)
		}
		if len(f.Shown) < shown {
			f.Shown = append(f.Shown, field)
		} else {
			f.More, f.MoreInUse = append(f.More, field), f.MoreInUse || inUse
		}
	}
	f.Hidden = hiddenInputs(rest.params())
	return f
}

// searchedColumns returns those of descriptors, the most telling first, and the ISN.
func searchedColumns(file *browse.File) []*browse.Column {
	var columns, flags, parents []*browse.Column
	for _, c := range file.Columns {
		switch {
		case !c.Searched:
		case !c.Field().Has(fdt.DE):
			parents = append(parents, c)
		case c.Field().Length == 1:
			flags = append(flags, c)
		default:
			columns = append(columns, c)
		}
	}
	return slices.Concat(columns, flags, parents, []*browse.Column{file.ISN})
}

func operatorsFor(c *browse.Column) []browse.Operator {
	switch {
	case c.Kind == browse.Text:
		return []browse.Operator{browse.Starts}
	case c.Kind == browse.Boolean || c.Kind == browse.Binary || c.Kind == browse.Number && c.Unique():
		return []browse.Operator{browse.Is}
	}
	return []browse.Operator{browse.From, browse.To}
}

func newFormInput(file *browse.File, filter browse.Filter) formInput {
	c := filter.Column
	input := formInput{Name: filter.Parameter(), Type: "text", Hint: operatorWords(filter)}
	switch {
	case c.Kind == browse.Date || c.Kind == browse.Timestamp:
		input.Type = "date"
	case c.Kind == browse.Boolean:
		input.Hint = "true or false"
	case filter.Operator == browse.Is:
		input.Hint = "exactly"
	case c.Kind == browse.Text && c.Listed():
		input.Suggest = withParams(file.Path+"/suggest"+asJSON, url.Values{"field": {c.Key}})
	}
	return input
}

// holds reports whether a browser would keep a value in the input.
func (i formInput) holds(value string) bool {
	_, err := time.Parse(time.DateOnly, value)
	return i.Type != "date" || err == nil
}
