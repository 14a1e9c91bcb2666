package web

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
)

const usualPageSize = 50

// search is a browse.Search as an address has it. A parameter is a filter
// unless it starts with _.
type search struct {
	browse.Search
	page   int
	chosen bool // the columns were
}

func readSearch(r *request) (s search, err error) {
	s.File = r.file
	if s.Size, err = r.number("_size", usualPageSize, mostRows); err != nil {
		return s, err
	}
	if s.page, err = r.number("_page", 1, math.MaxInt32); err != nil {
		return s, err
	}
	s.Skip = (s.page - 1) * s.Size
	if err := s.readFilters(r.params); err != nil {
		return s, err
	}
	if key := r.params.Get("_sort"); key != "" {
		key, s.Descending = strings.CutPrefix(key, "-")
		if s.Sort, err = s.File.Column(key); err != nil {
			return s, err
		}
		if s.Sort.Repeats() {
			return s, browse.Invalid("records cannot be sorted by %s, of which each may have several", s.Sort.Label)
		}
	}
	return s, s.readColumns(r.params["_show"])
}

func (s *search) readFilters(params url.Values) error {
	const mostFilters = 100
	add := func(parameter, value string) error {
		if value == "" { // a field of the form that was left alone
			return nil
		}
		filter, err := s.File.Filter(parameter, value)
		if err == nil && filter.Value != "" && !slices.Contains(s.Filters, filter) {
			s.Filters = append(s.Filters, filter)
		}
		if len(s.Filters) > mostFilters {
			return browse.Invalid("a search has at most %d conditions", mostFilters)
		}
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(params)) {
		switch name {
		case "_size", "_page", "_sort", "_show", "_single", "_download", "_field", "_operator", "_value":
			continue
		}
		for _, value := range params[name] {
			if err := add(name, value); err != nil {
				return err
			}
		}
	}
	if key := params.Get("_field"); key != "" { // the form's line for any field
		operator, value := params.Get("_operator"), params.Get("_value")
		if operator == string(browse.Empty) {
			value = "1"
		}
		return add(key+"."+operator, value)
	}
	return nil
}

// readColumns adds to the usual ones those that the search is about.
func (s *search) readColumns(keys []string) error {
	s.chosen = len(keys) > 0
	wanted := make(map[*browse.Column]bool)
	for _, key := range keys {
		if key == "*" {
			s.Columns = s.File.Columns
			return nil
		}
		c, err := s.File.Column(key)
		if err != nil {
			return err
		}
		wanted[c] = true
	}
	if !s.chosen {
		for _, c := range s.File.UsualColumns() {
			wanted[c] = true
		}
		for _, f := range s.Filters {
			wanted[f.Column] = true
		}
		wanted[s.Sort] = true
	}
	s.Columns = slices.DeleteFunc(slices.Clone(s.File.Columns), func(c *browse.Column) bool { return !wanted[c] })
	return nil
}

// params returns the shortest parameters that stand for the search.
func (s search) params() url.Values {
	params := make(url.Values)
	for _, f := range s.Filters {
		params.Add(f.Parameter(), f.Value)
	}
	if s.Sort != nil {
		params.Set("_sort", map[bool]string{true: "-"}[s.Descending]+s.Sort.Key)
	}
	switch {
	case !s.chosen:
	case len(s.Columns) == len(s.File.Columns):
		params.Set("_show", "*")
	case len(s.Columns) == 0:
		params.Set("_show", s.File.ISN.Key)
	default:
		params["_show"] = keysOf(s.Columns)
	}
	if s.Size != usualPageSize {
		params.Set("_size", strconv.Itoa(s.Size))
	}
	if s.page > 1 {
		params.Set("_page", strconv.Itoa(s.page))
	}
	return params
}

func (s search) path() string { return withParams(s.File.Path, s.params()) }

func (s search) onPage(page int) search {
	s.page = page
	return s
}

// toggling returns the first page of the search with a filter, or without it if it has that.
func (s search) toggling(filter browse.Filter) search {
	others := slices.DeleteFunc(slices.Clone(s.Filters), func(f browse.Filter) bool { return f == filter })
	if len(others) == len(s.Filters) {
		others = append(others, filter)
	}
	s.Filters = others
	return s.onPage(1)
}

// query returns SQL for all records of the search, with the columns that it shows.
// Unless those were chosen, it adds the rest of the master table.
func (s search) query(use browse.Use) (string, error) {
	if s.chosen {
		return s.SQL(s.Columns, use)
	}
	unshownRepeats := func(c *browse.Column) bool { return c.Repeats() && !slices.Contains(s.Columns, c) }
	return s.SQL(slices.DeleteFunc(slices.Clone(s.File.Columns), unshownRepeats), use)
}

func searchPage(r *request) error {
	s, err := readSearch(r)
	if err != nil {
		return err
	}
	if r.isDownload() {
		use := browse.ForText
		if r.extension == asParquet {
			use = browse.ForTypes
		}
		query, err := s.query(use)
		if err != nil {
			return err
		}
		return download(r, r.file.Name, query)
	}
	single := r.params.Get("_single") != "" && r.extension == ""
	if tidy := s.params(); isNavigation(r.Request) && r.extension == "" && !single && tidy.Encode() != r.params.Encode() {
		return redirect(s.path())
	}

	found, err := r.visit.Find(r.ctx, s.Search)
	switch {
	case err != nil && r.extension == "": // beside the form, where it can be put right
		p := r.problemOf(err)
		r.status = p.status
		return writePage(r, "search", r.file.Name, searchView{search: s, Form: newForm(s), Problem: &p})
	case err != nil:
		return err
	case single && found.Total == 1 && len(found.Rows) == 1:
		return redirect(fmt.Sprintf("%s/%d", r.file.Path, found.Rows[0].ISN))
	}
	r.noteRows(int64(len(found.Rows)))
	if r.extension == asJSON {
		return writeJSON(r, newSearchTwin(s, found))
	}
	return writePage(r, "search", r.file.Name, searchView{search: s, Form: newForm(s), Found: found})
}

func (s search) pages(total int) int { return max(1, (total+s.Size-1)/s.Size) }

type searchTwin struct {
	File    *browse.File `json:"file"`
	Total   int          `json:"total"`
	Page    int          `json:"page"`
	Pages   int          `json:"pages"`
	Next    string       `json:"next,omitempty"`
	Records []rowTwin    `json:"records"`
	Facets  []facetTwin  `json:"facets"`
}

type facetTwin struct {
	Field  string         `json:"field"`
	Counts []browse.Count `json:"counts"`
}

// rowTwin is an object with the ISN, and the columns by their keys.
type rowTwin struct {
	browse.Row
	columns []*browse.Column
}

func (r rowTwin) MarshalJSON() ([]byte, error) {
	items := []browse.Item{{Part: &browse.Part{Name: "isn", Column: new(browse.Column)}, Values: []browse.Value{{Kind: browse.Number, Text: fmt.Sprint(r.ISN)}}}}
	for i, c := range r.columns {
		items = append(items, browse.Item{Part: &browse.Part{Name: c.Key, Column: c, List: c.Repeats()}, Values: r.Cells[i]})
	}
	return browse.AppendJSON(nil, items, browse.Value.AppendJSON), nil
}

func newSearchTwin(s search, found *browse.Found) searchTwin {
	twin := searchTwin{File: s.File, Total: found.Total, Page: s.page, Pages: s.pages(found.Total), Records: []rowTwin{}, Facets: []facetTwin{}}
	if s.page < twin.Pages {
		twin.Next = withParams(s.File.Path+asJSON, s.onPage(s.page+1).params())
	}
	for _, row := range found.Rows {
		twin.Records = append(twin.Records, rowTwin{row, s.Columns})
	}
	for _, f := range found.Facets {
		twin.Facets = append(twin.Facets, facetTwin{f.Column.Key, f.Counts})
	}
	return twin
}

// suggestions has no page of its own.
func suggestions(r *request) error {
	const most = 12
	c, err := r.file.Column(r.params.Get("field"))
	if err != nil {
		return err
	}
	counts, err := r.visit.Suggest(r.file, c, strings.TrimLeft(r.params.Get("start"), " "), most)
	if err != nil {
		return err
	}
	return writeJSON(r, facetTwin{c.Key, append([]browse.Count{}, counts...)})
}

func operatorWords(f browse.Filter) string {
	return cmp.Or(map[browse.Operator]string{
		browse.Is: "is", browse.Starts: "starts with", browse.To: "up to", browse.Empty: "is empty", browse.Stored: "is stored as",
	}[f.Operator], string(f.Operator))
}
