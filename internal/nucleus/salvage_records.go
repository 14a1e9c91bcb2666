package nucleus

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
)

// remains is what a damaged store has of the records of one file.
type remains struct {
	layout *layout
	source *wary
	reader records.Reader
	top    isn.ISN

	present *isn.Set // those in the blocks and segments that can be read
	listed  *isn.Set // those in the file's set of ISNs, or nil if that is lost or in doubt

	// The outcome of each:
	copied, outdated, incomplete *isn.Set
	lacking                      []*fdt.Field // in one of the incomplete
}

func (s *salvager) survey(l *layout) (*remains, error) {
	r := &remains{layout: l, source: s.source}
	r.reader = records.NewReader(s.source, l.Records, records.Tally{}, records.NewCache(nil))
	survey, err := r.reader.Survey()
	if err := s.noteDamage(err); err != nil {
		return nil, err
	}
	r.present = survey.ISNs
	s.source.doubted = false
	tally, err := records.ReadTally(s.source, l.tallyKey)
	if err == nil {
		reader := records.NewReader(s.source, l.Records, tally, nil)
		r.listed, err = reader.ISNs(1, isn.Max)
	}
	if err != nil && !isDamage(err) {
		return nil, storageFailure(err)
	}
	if err != nil || s.source.doubted || r.listed.Len() != tally.Count {
		r.listed = nil
	}
	r.top = max(tally.Top, r.present.Max())
	return r, nil
}

// each visits the records that can be read, by ISN.
func (r *remains) each(ctx context.Context, visit func(isn.ISN, fdt.Compressed) error) error {
	r.copied, r.outdated, r.incomplete = new(isn.Set), new(isn.Set), new(isn.Set)
	wanted := r.present.Clone()
	if r.listed != nil {
		wanted.Or(r.listed)
	}
	decoded := r.layout.Table.NewRecord()
	for id := range wanted.All() {
		record, found, outdated, err := r.read(id)
		if err != nil && !isDamage(err) {
			return storageFailure(err)
		}
		// What is outdated may show a record that was deleted since.
		deleted := outdated && r.listed != nil && !r.listed.Contains(id)
		if !found || deleted || decoded.Decompress(record) != nil {
			r.incomplete.Remove(id)
			continue
		}
		if r.incomplete.Contains(id) {
			record = r.completed(decoded)
		}
		r.copied.Add(id)
		if outdated {
			r.outdated.Add(id)
		}
		if err := visit(id, record); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// completed returns a record without the marks of lost long values, and with an
// empty value in each lost field that must not be null.
func (r *remains) completed(record *fdt.Record) fdt.Compressed {
	for _, f := range r.layout.notNull {
		if record.IsNull(f) {
			record.Set(f, fdt.At{}, fdt.Value{})
		}
	}
	return record.Compress(nil)
}

// read returns a record, if need be without the fields that are lost.
func (r *remains) read(id isn.ISN) (record fdt.Compressed, found, outdated bool, err error) {
	attempt := func(slots []int) {
		r.source.doubted = false
		record, found, outdated, err = r.reader.Rescue(id, slots, func() bool { return r.source.doubted })
	}
	attempt(nil)
	if !isDamage(err) {
		return record, found, outdated, err
	}
	readable := []int{}
	attempt(readable)
	if err != nil {
		return nil, false, false, err
	}
	for slot, f := range r.layout.Table.Slots() {
		attempt([]int{slot})
		if err == nil {
			readable = append(readable, slot)
		} else if !slices.Contains(r.lacking, f) {
			r.lacking = append(r.lacking, f)
		}
	}
	attempt(readable)
	r.incomplete.Add(id)
	// A record of which no value is left counts as lost.
	return record, found && len(record) > 0, outdated, err
}

func (r *remains) losses() (lines []string) {
	name := r.layout.String()
	if r.layout.Database == SystemDatabase {
		name += ", with the definitions and privileges of SQL"
	}
	report := func(isns *isn.Set, what string) {
		if isns != nil && !isns.IsEmpty() {
			lines = append(lines, fmt.Sprintf("%s: %d of its records %s: ISN %s", name, isns.Len(), what, spellRanges(isns)))
		}
	}
	if r.copied == nil {
		return nil
	}
	if r.listed != nil {
		report(isn.Difference(r.listed, r.copied), "are lost")
	} else {
		unseen := new(isn.Set)
		if r.top > 0 {
			unseen.AddRange(1, r.top)
		}
		report(isn.Difference(unseen, r.copied), "are lost, unless they never existed or were deleted")
		lines = append(lines, fmt.Sprintf("%s: its count of records is lost, and so are any records above ISN %d", name, r.top))
	}
	report(r.outdated, "may be as they were before a later change")
	var fields []string
	for _, f := range r.lacking {
		fields = append(fields, f.String())
	}
	report(r.incomplete, "lack the value of "+strings.Join(fields, " or "))
	return lines
}

// spellRanges gives a set as in "3, 32-63".
func spellRanges(isns *isn.Set) string {
	var ranges []string
	for first := isns.Min(); first != 0; {
		last := first
		for last < isn.Max && isns.Contains(last+1) {
			last++
		}
		if first == last {
			ranges = append(ranges, fmt.Sprint(first))
		} else {
			ranges = append(ranges, fmt.Sprint(first, "-", last))
		}
		first = isns.After(last)
	}
	return strings.Join(ranges, ", ")
}
