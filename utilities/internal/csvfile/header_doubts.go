package csvfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/spelling"
)

func (r *Reader) rowText() string {
	return spelling.Quote(bytes.TrimSpace(r.in.Bytes()[:r.row.size]))
}

func (r *Reader) warnOfRow(what, advice string) {
	r.warnings = append(r.warnings, fmt.Sprintf("line %d %s: %s; %s", r.in.Line(), what, r.rowText(), advice))
}

// doubtFirstRow warns where --columns has left it to detection whether the row
// in the window is a header, and its cells do not show that well.
func (r *Reader) doubtFirstRow(s sample) {
	if r.options.Header != "" || r.options.Columns == "" {
		return
	}
	switch {
	case s.header < 0 && !r.row.hasNumber():
		r.warnOfRow("was taken for data", "if it is a header, give --header yes")
	case s.header >= 0 && s.known < r.row.filled():
		r.warnOfRow("was taken for the header", "if it is data, give --header no")
	}
}

// byteOrderMark stands inside a file that was joined from several.
const byteOrderMark = "\ufeff"

var errOtherHeader = errors.New("this is a second header, with the columns in another order; load each part of the file alone")

// isHeaderAgain reports whether the row in the window repeats the header, as in
// files that were joined or printed in pages. It fails for another header.
func (r *Reader) isHeaderAgain() (bool, error) {
	if r.row.fault != nil || r.options.Header == format.NoHeader || r.row.hasNumber() {
		return false, nil
	}
	first := string(bytes.Trim(bytes.TrimPrefix(r.row.cells[0].text, []byte(byteOrderMark)), `"`))
	if !r.isName(first) {
		return false, nil
	}
	names := r.row.names()
	names[0] = first
	inHeader := func(name string) bool {
		return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(name, other) })
	}
	several := r.row.filled() > 1
	switch {
	case several && slices.EqualFunc(names, r.header, strings.EqualFold):
		r.skipped.add(r.in.Line())
		return true, nil
	case several && len(r.header) > 1 && all(r.header, inHeader):
		return false, errOtherHeader
	case all(names, r.isName) && r.repeats.add(r.in.Line()):
		r.warnOfRow("was taken for data, though it has only names of columns", "if it is a second header, load each part of the file alone")
	}
	return false, nil
}

// isName reports whether a cell is in the header, or could be.
func (r *Reader) isName(cell string) bool {
	inHeader := slices.ContainsFunc(r.header, func(name string) bool { return strings.EqualFold(name, cell) })
	return inHeader || cell != "" && r.schema.Check(cell) == nil
}

func all(names []string, test func(string) bool) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !test(name) })
}

// hasNumber reports whether a cell starts with a digit, as names do not.
func (r *row) hasNumber() bool {
	inName := false // within the brackets of a name such as BONUS(1,2)
	for _, c := range r.cells {
		if !inName && len(c.text) > 0 && c.text[0] >= '0' && c.text[0] <= '9' {
			return true
		}
		inName = bytes.IndexByte(c.text, '(') >= 0
	}
	return false
}

// lineCount counts lines of one kind.
type lineCount struct{ count, first int64 }

// add reports whether the line is the first.
func (c *lineCount) add(line int64) bool {
	c.count++
	if c.count == 1 {
		c.first = line
	}
	return c.count == 1
}

// totalLabel matches what spreadsheets and reports put before their sums.
var totalLabel = lazy.Regexp(`(?i)^((grand )?totals?|sums?|summe|gesamt(summe|ergebnis)?|totaal|totale|somme) ?:?$`)

// looksLikeTotals reports whether a row has such a label, an empty cell and a number.
func (r *row) looksLikeTotals() bool {
	const longestLabel = 16
	label := r.cells[0].text
	return len(label) <= longestLabel && r.filled() < len(r.cells) && totalLabel().Match(label) && r.hasNumber()
}

// Warnings implements [document.Reader].
func (r *Reader) Warnings() []string {
	warnings := slices.Clip(r.warnings)
	switch s := r.skipped; {
	case s.count == 1:
		warnings = append(warnings, fmt.Sprintf("line %d repeats the header, and was skipped", s.first))
	case s.count > 1:
		warnings = append(warnings, fmt.Sprintf("%d lines repeat the header, and were skipped; the first is line %d", s.count, s.first))
	}
	if at := r.totals; at.Record > 1 {
		const format = "line %d, the last, was taken for data, but looks like a row of totals; --limit %d leaves it out"
		warnings = append(warnings, fmt.Sprintf(format, at.Line, at.Record-1))
	}
	return warnings
}
