package browse

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/columnar"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// Search asks for a page of the records that pass all its filters.
type Search struct {
	File    *File
	Filters []Filter
	// Sort is a column of the master table, or nil for the order of ISNs. Records
	// without a value come last, and those with the same one by ISN.
	Sort       *Column
	Descending bool
	Columns    []*Column
	// Skip records come before the page, which has at most Size.
	Skip, Size int
}

// Found is the answer to a Search.
type Found struct {
	Total  int
	Rows   []Row
	Facets []Facet
}

// Row is a record with the values that it has of each column of a Search.
type Row struct {
	ISN   isn.ISN
	Cells [][]Value
}

// Find has SQL select the ISNs, counts the facets among them in the inverted
// lists, and reads only the records of the page.
func (v *Visit) Find(ctx context.Context, s Search) (*Found, error) {
	found, err := v.find(ctx, s, byValue)
	if isImpossibleDate(err) {
		return v.find(ctx, s, byNumber)
	}
	return found, err
}

func (v *Visit) find(ctx context.Context, s Search, dates dateReading) (*Found, error) {
	reader, err := v.view.Reader(s.File.stored)
	if err != nil {
		return nil, err
	}
	condition, err := where(s.Filters, dates)
	if err != nil {
		return nil, err
	}
	selectISNs := "SELECT SEQNO(0)" + s.from() + condition
	found := &Found{Total: reader.Count()}
	var among *isn.Set // nil is all
	if condition != "" {
		among = new(isn.Set)
		if err := v.eachISNs(ctx, selectISNs, among.AddMany); err != nil {
			return nil, err
		}
		found.Total = among.Len()
	}

	var page []isn.ISN
	switch {
	case s.Skip >= found.Total:
	case s.Sort == nil:
		page, err = pageByISN(reader, among, s.Skip, s.Size)
	default:
		query := fmt.Sprintf("%s%s LIMIT %d OFFSET %d", selectISNs, s.orderBy(dates), s.Size, s.Skip)
		err = v.eachISNs(ctx, query, func(some []isn.ISN) { page = append(page, some...) })
	}
	if err != nil {
		return nil, err
	}
	if found.Rows, err = readRows(ctx, reader, s, page); err != nil {
		return nil, err
	}
	found.Facets, err = countFacets(ctx, reader, s.File, among, found.Total)
	return found, err
}

// Use is what a query is written for.
type Use int

// The uses. They differ only where a date may be impossible.
const (
	ForEditor Use = iota // is the plainest, and fails at such a date
	ForTypes             // fails only if the result has one
	ForText              // gives its number
)

// SQL returns a query for all the records of the search, with some columns.
// The values of one that repeats come as one text.
func (s Search) SQL(columns []*Column, use Use) (string, error) {
	names := []string{"SEQNO(0) AS isn"}
	for _, c := range columns {
		names = append(names, c.selection(use))
	}
	dates := byNumber
	if use == ForEditor {
		dates = byValue
	}
	condition, err := where(s.Filters, dates)
	return "SELECT " + strings.Join(names, ", ") + s.from() + condition + s.orderBy(dates), err
}

func (c *Column) selection(use Use) string {
	if !c.Repeats() {
		if use == ForText && c.isNatural() {
			return c.dateOrNumber() + " AS " + c.sql()
		}
		return c.sql()
	}
	text := "CAST(" + c.sql() + " AS TEXT)"
	switch {
	case use != ForEditor && c.isNatural():
		text = c.dateOrNumber()
	case c.Kind == Binary && !c.isArray(): // or 1E10 would be taken for a number
		text = "'0x' || " + text
	}
	const joined = "\n  (SELECT string_agg(COALESCE(%s, ''), '; ' ORDER BY %s) FROM %s AS s WHERE s.SEQNO(0) = m.SEQNO(0)) AS %s"
	order := strings.Join([]string{"s.SEQNO(1)", "s.SEQNO(2)"}[:c.Table.relation.Level], ", ")
	return fmt.Sprintf(joined, text, order, qualifiedName(c.Table.relation), c.sql())
}

func (s Search) from() string { return "\nFROM " + qualifiedName(s.File.Tables[0].relation) + " AS m" }

func (s Search) orderBy(dates dateReading) string {
	if s.Sort == nil {
		return "\nORDER BY SEQNO(0)"
	}
	key := s.Sort.operand("m."+s.Sort.sql(), dates)
	if s.Descending {
		key += " DESC"
	}
	return "\nORDER BY " + key + " NULLS LAST, SEQNO(0)"
}

// eachISNs passes on the first column of a query, a batch at a time.
func (v *Visit) eachISNs(ctx context.Context, query string, visit func([]isn.ISN)) error {
	result, err := v.Query(ctx, query)
	if err != nil {
		return err
	}
	defer result.Close()
	var batch columnar.Batch
	var isns []isn.ISN
	for {
		if err := columnar.Read(result, &batch); err != nil || batch.Len == 0 {
			return err
		}
		if batch.Columns[0].Form != columnar.Exact {
			return fmt.Errorf("the ISNs of %q did not come as integers", query)
		}
		isns = isns[:0]
		for _, n := range batch.Columns[0].Ints {
			isns = append(isns, isn.ISN(n))
		}
		visit(isns)
	}
}

// pageByISN finds the page's first record by its rank, so a late page costs no more than the first.
func pageByISN(reader nucleus.Reader, among *isn.Set, skip, size int) (page []isn.ISN, err error) {
	if among == nil {
		if among, err = reader.ISNs(); err != nil {
			return nil, err
		}
	}
	first := sort.Search(int(among.Max()), func(n int) bool { return among.Rank(isn.ISN(n)) > skip })
	for id := range among.From(isn.ISN(first)) {
		if len(page) == size {
			break
		}
		page = append(page, id)
	}
	return page, nil
}

func readRows(ctx context.Context, reader nucleus.Reader, s Search, page []isn.ISN) ([]Row, error) {
	fields := fieldsOf(s.Columns)
	rows := make([]Row, len(page))
	for i, id := range page {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		stored, _, err := reader.ReadFields(id, fields)
		if err != nil {
			return nil, err
		}
		record := recordReader{file: s.File, isn: id, stored: stored}
		rows[i] = Row{ISN: id, Cells: make([][]Value, len(s.Columns))}
		for j, c := range s.Columns {
			rows[i].Cells[j] = record.allValues(c)
		}
	}
	return rows, nil
}

// UsualColumns returns those that a list of records starts with: the first few
// of the master table, and then its descriptors.
func (f *File) UsualColumns() []*Column {
	const leading, most = 3, 7
	madeBySQL := f.own && !f.Tables[0].relation.Generated // whose TEXT is mostly as short as any
	isBulky := func(c *Column) bool { return c.Field().Has(fdt.LB|fdt.LA) && (!madeBySQL || c.Kind == Bytes) }
	candidates := slices.DeleteFunc(slices.Clone(f.Columns), func(c *Column) bool { return c.Repeats() || isBulky(c) })
	chosen := make(map[*Column]bool)
	for _, wanted := range []func(int, *Column) bool{
		func(i int, _ *Column) bool { return i < leading },
		func(_ int, c *Column) bool { return c.Searched && c.Field().Length != 1 }, // a flag says little
		func(int, *Column) bool { return true },
	} {
		for i, c := range candidates {
			if len(chosen) < most && wanted(i, c) {
				chosen[c] = true
			}
		}
	}
	return slices.DeleteFunc(candidates, func(c *Column) bool { return !chosen[c] })
}
