package web

import (
	"maps"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/invertadb/inverta/cmd/inverta/internal/browse"
	"github.com/invertadb/inverta/sqlmap"
)

// result is the start of what a query returns.
type result struct {
	Columns []resultColumn   `json:"columns"`
	Rows    [][]browse.Value `json:"rows"`
	// Truncated tells that there are more rows than a page takes.
	Truncated    bool     `json:"truncated"`
	Warnings     []string `json:"warnings,omitempty"`
	Milliseconds float64  `json:"milliseconds"`

	isPlan bool
}

type resultColumn struct {
	Name string      `json:"name"`
	Type string      `json:"type"`
	Kind browse.Kind `json:"-"`
}

func columnsOf(rows *sqlmap.Result) (columns []resultColumn) {
	for _, c := range rows.Columns() {
		columns = append(columns, resultColumn{c.Name, c.Type, browse.KindOf(c.Kind)})
	}
	return columns
}

func readRow(rows *sqlmap.Result, columns []resultColumn, into []browse.Value) (size int) {
	for i, c := range columns {
		text, notNull := rows.Text(i)
		into[i] = browse.Value{Text: text, Kind: c.Kind, Null: !notNull}
		size += len(text)
	}
	return size
}

func runQuery(r *request, query string) (*result, error) {
	const mostBytes = 16 << 20
	started := time.Now()
	rows, err := r.query(query)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	out := &result{Columns: columnsOf(rows), Rows: [][]browse.Value{}, isPlan: rows.Command() == "EXPLAIN"}
	for size := 0; rows.Next(); {
		if out.Truncated = len(out.Rows) == mostRows || size > mostBytes; out.Truncated {
			break
		}
		row := make([]browse.Value, len(out.Columns))
		size += readRow(rows, out.Columns, row)
		out.Rows = append(out.Rows, row)
	}
	rows.Close()
	for _, w := range rows.Warnings() {
		out.Warnings = append(out.Warnings, w.Message)
	}
	out.Milliseconds = float64(time.Since(started).Microseconds()) / 1000
	r.noteRows(int64(len(out.Rows)))
	return out, rows.Err()
}

// sqlView is the editor, with a Result or a Problem once it has a query.
type sqlView struct {
	Query   string
	Tables  []link
	Result  *result
	Chart   *chart
	Problem *problem
	Place   *place

	params url.Values
}

func sqlPage(r *request) error {
	view := sqlView{Query: strings.ReplaceAll(r.params.Get("q"), "\r\n", "\n"), params: r.params}
	switch blank := strings.TrimSpace(view.Query) == ""; {
	case blank && r.isDownload():
		return browse.Invalid("give a query in the parameter q")
	case blank && r.extension == asJSON:
		view.Result = &result{Columns: []resultColumn{}, Rows: [][]browse.Value{}}
	case r.isDownload():
		return download(r, "query", view.Query)
	case !blank:
		view.run(r)
	}
	switch {
	case r.extension == "":
	case view.Problem != nil:
		return writeJSON(r, problemPage{*view.Problem})
	default:
		return writeJSON(r, view.Result)
	}
	for _, relation := range r.visit.Relations {
		if !relation.System {
			view.Tables = append(view.Tables, link{r.visit.SQLName(relation), queryPath(sampleQuery(r.visit, relation))})
		}
	}
	if view.Result != nil && !view.Result.isPlan {
		view.Chart = newChart(view.Result, r.params)
	}
	return writePage(r, "sql", "SQL", view)
}

func (v *sqlView) run(r *request) {
	var prefix string
	if r.switched("plan") {
		prefix = "EXPLAIN "
	}
	out, err := runQuery(r, prefix+v.Query)
	if err == nil {
		v.Result = out
		return
	}
	p := r.problemOf(err)
	v.Problem, r.status = &p, p.status
	if at := p.offset - 1 - len(prefix); at >= 0 && at <= len(v.Query) {
		v.Place = placeIn(v.Query, at)
		p.Line, p.Column = strings.Count(v.Query[:at], "\n")+1, utf8.RuneCountInString(v.Place.Before)+1
	}
}

// place is the line of a statement that an error is in, around the word at fault.
type place struct {
	Before, Word, After string
	Start, End          int // of the word in the statement, as a script counts
}

func placeIn(text string, at int) *place {
	line, _, _ := strings.Cut(text[at:], "\n")
	inWord := func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
	after := strings.TrimLeftFunc(line, inWord)
	if after == line {
		_, size := utf8.DecodeRuneInString(line)
		after = line[size:]
	}
	p := &place{Before: text[strings.LastIndexByte(text[:at], '\n')+1 : at], Word: line[:len(line)-len(after)], After: after}
	units := func(text string) int { return len(utf16.Encode([]rune(text))) }
	p.Start = units(text[:at])
	p.End = p.Start + units(p.Word)
	return p
}

// Plan returns the result as text, if it is a plan.
func (v sqlView) Plan() string {
	var plan strings.Builder
	for _, row := range v.Result.Rows {
		if v.Result.isPlan {
			plan.WriteString(row[0].Text + "\n")
		}
	}
	return plan.String()
}

func (v sqlView) Rows() [][]cell {
	const longest = 2000
	rows := make([][]cell, len(v.Result.Rows))
	for i, row := range v.Result.Rows {
		rows[i] = make([]cell, len(row))
		for j, value := range row {
			c := cell{Text: shorten(value.Visible(), longest)}
			switch {
			case value.Null:
				c = cell{"NULL", "null"}
			case len(value.Text) > 60:
				c.Class = "long"
			}
			if value.Kind.IsNumber() {
				c.Class += " number"
			}
			rows[i][j] = c
		}
	}
	return rows
}

func (v sqlView) Downloads() []link { return downloadLinks("/sql", url.Values{"q": {v.Query}}) }

type wordsBody struct {
	// Tables has the columns of each, all as a query writes them.
	Tables map[string][]string `json:"tables"`
	Words  []string            `json:"words"`
}

// sqlWords gives the editor what it completes.
func sqlWords(r *request) error {
	body := wordsBody{Tables: make(map[string][]string)}
	for _, relation := range r.visit.Relations {
		if relation.System && relation.Schema == "pg_catalog" {
			continue
		}
		name := r.visit.SQLName(relation)
		for _, c := range relation.Columns {
			body.Tables[name] = append(body.Tables[name], sqlmap.QuoteName(c.Name))
		}
	}
	words := make(map[string]bool)
	for _, word := range append(sqlmap.Words(), "by", "limit", "offset", "explain", "seqno", "between", "count", "sum", "avg", "min", "max") {
		words[strings.ToUpper(word)] = true
	}
	body.Words = slices.Sorted(maps.Keys(words))
	return writeJSON(r, body)
}
