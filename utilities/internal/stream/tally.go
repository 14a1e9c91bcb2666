package stream

import (
	"fmt"

	"github.com/invertadb/inverta/fdt"
)

// Note is a reason to warn of a value, or if it has no Field of a record.
type Note struct {
	Field  *fdt.Field
	Reason string
}

// Tally counts the values that deserve a warning, by field and reason.
type Tally struct {
	entries []tallyEntry
}

type tallyEntry struct {
	field  *fdt.Field
	reason string
	count  int64
	first  int64
}

// Add counts one value of a field, met in the record of the given number.
func (t *Tally) Add(f *fdt.Field, record int64, reason string) {
	for i := range t.entries {
		if e := &t.entries[i]; e.field == f && e.reason == reason {
			e.count++
			return
		}
	}
	t.entries = append(t.entries, tallyEntry{f, reason, 1, record})
}

// AddAll counts the notes on the record of the given number.
func (t *Tally) AddAll(notes []Note, record int64) {
	for _, n := range notes {
		t.Add(n.Field, record, n.Reason)
	}
}

// Warnings returns a line for each field and reason.
func (t *Tally) Warnings() []string {
	var lines []string
	for _, e := range t.entries {
		where := fmt.Sprintf("in record %d", e.first)
		if e.count > 1 {
			where = fmt.Sprintf("%d times, first %s", e.count, where)
		}
		if e.field != nil {
			where = fmt.Sprintf("field %s, %s", e.field, where)
		}
		lines = append(lines, where+": "+e.reason)
	}
	return lines
}
