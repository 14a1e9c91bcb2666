package web

import (
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
)

// recordView lays a record out as a document: a section for each group, and one
// for each run of fields between them.
type recordView struct {
	ISN, Summary string
	Sections     []section
	Related      []relatedEntry
	Master       link

	Hex, ShowsEmpty    bool
	Empties            int // the fields without a value, if they are enough to leave out
	HexPath, EmptyPath string

	visit *browse.Visit
}

// section has Fields, or else it is a PE group, or an occurrence of a wide one.
type section struct {
	Label  string
	Table  *link // the SQL table of the occurrences
	Fields []fieldView

	Periodic bool
	Headings []fieldView
	Rows     []occurrenceRow
}

type occurrenceRow struct {
	Number int
	Cells  []fieldView
}

type fieldView struct {
	Label, Class string
	Technical    string // its short name and format, beside the hex
	Values       []valueView
}

// valueView is Plain if it is only its Text, as most are.
type valueView struct {
	Text, Link, Hex, Problem string
	Download, Size           string
	Plain, Long              bool
}

func newRecordView(r *request, record *browse.Record) *recordView {
	const fewEmpties = 12
	v := &recordView{
		ISN: isnText(record.ISN), Related: relatedEntries(record), visit: r.visit,
		Hex: r.switched("hex"), HexPath: r.switching("hex"), ShowsEmpty: r.switched("empty"), EmptyPath: r.switching("empty"),
	}
	v.Master = *v.tableLink(r.file.Tables[0])
	if v.Empties = countEmpties(record.Items); v.Empties <= fewEmpties {
		v.Empties, v.ShowsEmpty = 0, true
	}
	v.Summary = strings.Join(summary(nil, record.Items), " · ")
	v.addSections("", record.Items)
	return v
}

func countEmpties(items []browse.Item) (n int) {
	for _, item := range items {
		switch {
		case item.Items != nil:
			n += countEmpties(item.Items)
		case item.IsEmpty():
			n++
		case isWide(item):
			n += countEmpties(slices.Concat(item.Occurrences...))
		}
	}
	return n
}

// summary adds the first few short values, which mostly say what a record is about.
func summary(texts []string, items []browse.Item) []string {
	const most, longest = 3, 40
	for _, item := range items {
		switch {
		case len(texts) == most:
		case item.Items != nil:
			texts = summary(texts, item.Items)
		case item.Column != nil && !item.List && !item.IsEmpty() && len(item.Values[0].Text) <= longest:
			texts = append(texts, item.Values[0].Readable())
		}
	}
	return texts
}

func (v *recordView) addSections(label string, items []browse.Item) {
	within := func(inner string) string { return strings.TrimPrefix(label+" › "+inner, " › ") }
	open := false // the last section takes further fields
	for _, item := range items {
		switch {
		case !v.ShowsEmpty && item.IsEmpty():
		case item.Periodic:
			v.addPeriodic(within(item.Label), item)
			open = false
		case item.Column == nil:
			v.addSections(within(item.Label), item.Items)
			open = false
		default:
			if !open {
				v.Sections, open = append(v.Sections, section{Label: label}), true
			}
			last := &v.Sections[len(v.Sections)-1]
			last.Fields = append(last.Fields, v.field(item))
		}
	}
}

// isWide reports whether a PE group as a table would not fit on paper.
func isWide(group browse.Item) bool {
	const mostColumns = 7
	return len(group.Parts) > mostColumns && len(group.Occurrences) > 0
}

func (v *recordView) addPeriodic(label string, group browse.Item) {
	s := section{Label: label, Table: v.tableLink(group.Table), Periodic: true}
	if isWide(group) {
		for i, occurrence := range group.Occurrences {
			one := section{Label: label + " " + strconv.Itoa(i+1), Table: s.Table}
			for _, item := range occurrence {
				if v.ShowsEmpty || !item.IsEmpty() {
					one.Fields = append(one.Fields, v.field(item))
				}
			}
			v.Sections = append(v.Sections, one)
		}
		return
	}
	for _, part := range group.Parts {
		s.Headings = append(s.Headings, v.field(browse.Item{Part: part}))
	}
	for i, occurrence := range group.Occurrences {
		row := occurrenceRow{Number: i + 1}
		for _, item := range occurrence {
			row.Cells = append(row.Cells, v.field(item))
		}
		s.Rows = append(s.Rows, row)
	}
	v.Sections = append(v.Sections, s)
}

// tableLink leads to the record's rows in a table.
func (v *recordView) tableLink(t *browse.Table) *link {
	return &link{t.Name, queryPath(selectFrom(v.visit, t.Relation()) + "\nWHERE SEQNO(0) = " + v.ISN)}
}

func (v *recordView) field(item browse.Item) fieldView {
	f, field := fieldView{Label: item.Label}, item.Column.Field()
	if v.Hex {
		f.Technical = field.Name + " · " + shapeOf(field)
	}
	for _, value := range item.Values {
		if !value.IsEmpty() || item.List || value.Hex != "" {
			f.Values = append(f.Values, newValueView(value))
		}
	}
	switch {
	case slices.ContainsFunc(f.Values, func(value valueView) bool { return value.Long }):
		f.Class = "long"
	case item.Column.Kind.IsNumber():
		f.Class = "number"
	}
	return f
}

func newValueView(value browse.Value) valueView {
	const long = 70
	view := valueView{Text: value.Readable(), Link: value.Link, Hex: value.Hex, Problem: value.Problem, Download: value.Download}
	if value.Size > 0 {
		view.Size = bytesOf(int64(value.Size))
	}
	switch {
	case value.IsEmpty():
		view.Text = "—"
	case value.Size > 0 && (value.IsBytes() || strings.HasPrefix(value.Text, "%PDF-")):
		view.Text = ""
	case value.Cut:
		view.Text += "…"
	}
	view.Long = len(view.Text) > long
	view.Plain = view == valueView{Text: view.Text, Long: view.Long}
	return view
}
