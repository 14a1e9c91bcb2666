package nucleus

import (
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Reader is one file as a view shows it. It is safe for concurrent use. The
// records it returns never change and may be kept for good; the caller must not
// change them. The sets it returns are the caller's.
type Reader struct {
	layout   *layout
	snapshot tablespace.Snapshot
	segments *records.Cache
	tally    records.Tally
	own      *fileChanges // nil if there are none
	reads    *fileReads   // nil unless reads are validated at commit
}

// File returns the file's definition in the view.
func (r Reader) File() *File { return r.layout.File }

// Count returns the number of records.
func (r Reader) Count() int {
	r.reads.noteMembership()
	return r.EstimateCount()
}

// EstimateCount is Count for planning: a serializable transaction does not
// come to depend on it.
func (r Reader) EstimateCount() int {
	if r.own == nil {
		return r.tally.Count
	}
	return r.tally.Count + r.own.growth
}

// ForEstimates returns a reader for planning: a serializable transaction does not
// come to depend on what is read through it.
func (r Reader) ForEstimates() Reader {
	r.reads = nil
	return r
}

// TopISN returns the highest ISN that a record has had since the file was
// defined or refreshed.
func (r Reader) TopISN() isn.ISN {
	r.reads.noteMembership()
	return r.top()
}

func (r Reader) top() isn.ISN {
	if r.own == nil {
		return r.tally.Top
	}
	return max(r.tally.Top, r.own.top)
}

// ISNs returns the ISNs of all records, without reading any.
func (r Reader) ISNs() (*isn.Set, error) {
	r.reads.noteMembership()
	return r.isnsBetween(1, isn.Max)
}

func (r Reader) isnsBetween(first, last isn.ISN) (*isn.Set, error) {
	stored := r.stored()
	set, err := stored.ISNs(first, last)
	if err != nil {
		return nil, r.fail(err)
	}
	for c := range r.own.between(first, last) {
		if c.Exists {
			set.Add(c.ISN)
		} else {
			set.Remove(c.ISN)
		}
	}
	return set, nil
}

func (r Reader) stored() records.Reader {
	return records.NewReader(r.snapshot, r.layout.Records, r.tally, r.segments)
}

func (r Reader) fail(err error) error { return fileFailure(r.layout.File, err) }

// Read returns a whole record, or [InvalidISN] if there is none.
func (r Reader) Read(id isn.ISN) (fdt.Compressed, error) {
	record, found, err := r.ReadFields(id, nil)
	if err == nil && !found {
		return nil, noRecord(r.layout.File, id)
	}
	return record, err
}

func noRecord(f *File, id isn.ISN) *Error {
	return failure(InvalidISN, "there is no such record").at(f, id)
}

// ReadFields is Read for a caller that looks only at some fields (or groups, or
// derived fields); nil means all. Others may read as absent, and the result
// cannot be decompressed. A missing record is not an error.
func (r Reader) ReadFields(id isn.ISN, fields []*fdt.Field) (record fdt.Compressed, found bool, err error) {
	r.reads.noteISN(id)
	if c := r.own.get(id); c != nil {
		return c.New, c.Exists, nil
	}
	if id > r.tally.Top {
		return nil, false, nil
	}
	var buffer [32]int
	stored := r.stored()
	if record, found, err = stored.Read(id, slotsOf(buffer[:0], fields)); err != nil {
		return nil, false, r.fail(err)
	}
	return record, found, nil
}

// slotsOf appends the slots that hold the fields' values; nil fields give nil.
func slotsOf(slots []int, fields []*fdt.Field) []int {
	if fields == nil {
		return nil
	}
	for _, f := range fields {
		switch {
		case f.Kind != fdt.Stored:
			for _, part := range f.Parts {
				slots = append(slots, outerSlot(part.Field()))
			}
		case f.IsGroup():
			for _, member := range f.Members() {
				slots = append(slots, outerSlot(member))
			}
		default:
			slots = append(slots, outerSlot(f))
		}
	}
	return slots
}

func outerSlot(f *fdt.Field) int {
	if group := f.Periodic(); group != nil {
		return group.Slot()
	}
	return f.Slot()
}
