package document

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/utilities/format"
	"github.com/invertadb/inverta/utilities/internal/spelling"
	"github.com/invertadb/inverta/utilities/internal/stream"
	"github.com/invertadb/inverta/utilities/internal/suspect"
)

const maxCachedKeys = 1 << 16

// RecordReader is a [stream.Reader] that makes a record of each document.
type RecordReader struct {
	source   Reader
	table    *fdt.Table
	scalars  *Scalars
	keys     map[string]Key
	badDates format.Treatment

	doc      Document
	record   *fdt.Record
	id       isn.ISN
	values   []byte // holds the values that are not slices of doc
	gaps     int    // occurrences that occurrence numbers have skipped
	notes    []stream.Note
	coverage stream.Coverage
}

// NewRecordReader returns a reader of the records of table.
func NewRecordReader(source Reader, table *fdt.Table, options format.TextOptions) *RecordReader {
	r := &RecordReader{source: source, table: table, keys: map[string]Key{}}
	r.scalars = NewScalars(&r.doc, options)
	return r
}

// Warnings implements [stream.Reader].
func (r *RecordReader) Warnings() []string {
	return slices.Concat(r.source.Warnings(), r.scalars.Warnings())
}

// Stop implements [stream.Reader].
func (r *RecordReader) Stop() error { return r.scalars.End() }

// TreatDates says what becomes of dates and times that no calendar has.
func (r *RecordReader) TreatDates(t format.Treatment) { r.badDates = t }

// Read implements [stream.Reader].
func (r *RecordReader) Read(record *fdt.Record) (stream.Origin, error) {
	record.Reset()
	r.coverage.Reset()
	r.record, r.id, r.values, r.gaps, r.notes = record, 0, r.values[:0], 0, r.notes[:0]
	err := r.source.Read(&r.doc)
	r.coverage.Partial = err != nil
	switch {
	case errors.Is(err, io.EOF):
		err = r.scalars.End()
	case err == nil && r.doc.Root() != nil:
		err, r.coverage.Partial = r.doc.Root(), true
	case err == nil || r.doc.Misshapen:
		err = cmp.Or(err, r.readObject(0, nil, 0))
	}
	return stream.Origin{Position: r.doc.Position, ISN: r.id, Source: r.doc.Source, Notes: r.notes, Coverage: &r.coverage}, err
}

// readObject reads the record, or a group in it; pe is 0 outside a PE group. It
// returns the first fault, and reads the keys after it for the sake of a condition.
func (r *RecordReader) readObject(object int, group *fdt.Field, pe int) (first error) {
	for _, i := range r.doc.Children(object) {
		node := &r.doc.Nodes[i]
		key, err := r.parseKey(node.Key)
		var at fdt.At
		switch {
		case err != nil:
			// It may be a misspelling of a field that the record seems to lack.
			r.coverage.Partial = true
		case key.Field != nil && key.Field.Kind != fdt.Stored:
			continue // derived values are computed, not stored
		case !standsIn(key.Field, group):
			err = fmt.Errorf("it is not in the group %s", group)
		case key.Field == nil:
			err = r.readISN(node)
		default:
			at, err = key.Address(pe)
		}
		switch {
		case err != nil && first == nil:
			err = r.doc.Fault(spelling.Quote(node.Key), node.Offset, err)
		case err == nil && key.Field != nil:
			r.coverage.Read(key.Field)
			err = r.readField(i, key.Field, at)
		}
		if err != nil && key.Field != nil {
			r.coverage.Spoil(key.Field)
		}
		first = cmp.Or(first, err)
	}
	return first
}

func (r *RecordReader) parseKey(text []byte) (Key, error) {
	if key, ok := r.keys[string(text)]; ok {
		return key, nil
	}
	key, err := ParseKey(r.table, string(text))
	if err == nil && len(r.keys) < maxCachedKeys && len(text) <= spelling.MaxLength {
		r.keys[string(text)] = key
	}
	return key, err
}

// standsIn reports whether f is inside group; everything is inside the nil group.
func standsIn(f, group *fdt.Field) bool {
	for f != nil && f != group {
		f = f.Group()
	}
	return f == group
}

func (r *RecordReader) readISN(node *Node) error {
	if node.IsBlank() {
		return nil
	}
	n, err := r.readCount(node)
	if err != nil {
		return err
	}
	id, err := stream.CheckISN(n)
	if r.id != 0 && r.id != id {
		return errGivenTwice
	}
	r.id = id
	return err
}

func (r *RecordReader) readCount(node *Node) (uint64, error) {
	plain, err := r.scalars.Number(node, 0)
	if err != nil {
		return 0, err
	}
	whole, decimals, _ := bytes.Cut(plain, []byte("."))
	n, err := strconv.ParseUint(string(whole), 10, 64)
	if err != nil || len(bytes.Trim(decimals, "0")) > 0 {
		return 0, fmt.Errorf("%s is not a whole number from 1 to %d", spelling.Quote(node.Text), isn.Max)
	}
	return n, nil
}

var errGivenTwice = errors.New("the record gives it twice, with different values")

// readField reads the node for a field or group. A List supplies the first
// occurrence number that at leaves open.
func (r *RecordReader) readField(index int, f *fdt.Field, at fdt.At) error {
	node := &r.doc.Nodes[index]
	group := f.Periodic()
	if f.Has(fdt.PE) {
		group = f
	}
	openPE, openMU := group != nil && at.PE == 0, f.Has(fdt.MU) && at.MU == 0
	var err error
	switch {
	case node.Kind == Null:
	case node.Kind == List && (openPE || openMU):
		return r.readList(index, f, at, group)
	case node.Kind == Object && f.IsGroup():
		if openPE {
			at.PE = 1
		}
		if err = r.reach(f, group, at); err == nil {
			return r.readObject(index, f, at.PE)
		}
	case f.Has(fdt.PE) && openPE && (node.Kind == Cell || node.Kind == Number):
		err = r.readOccurrenceCount(node, f)
	case f.IsGroup():
		err = fmt.Errorf("a group takes an object of its fields, not %s", node.Kind)
	case node.Kind == List || node.Kind == Object:
		err = fmt.Errorf("it takes one value, not %s", node.Kind)
	default:
		err = r.readValue(node, f, group, fdt.At{PE: max(at.PE, 1), MU: max(at.MU, 1)})
	}
	if err != nil {
		return r.doc.Fault(stream.Describe(f, at), node.Offset, err)
	}
	return nil
}

func (r *RecordReader) readList(list int, f *fdt.Field, at fdt.At, group *fdt.Field) error {
	overGroup := group != nil && at.PE == 0
	for n, i := range r.doc.Children(list) {
		if n > fdt.MaxOccurrences {
			return r.doc.Fault(f.String(), r.doc.Nodes[i].Offset, fmt.Errorf("it has more than the limit of %d occurrences", fdt.MaxOccurrences))
		}
		// An occurrence exists even if its node is null or an empty list.
		if overGroup {
			at.PE = n
			r.record.SetOccurrences(group, max(n, r.record.Occurrences(group)))
		} else if at.MU = n; n > len(r.record.Values(f, at.PE)) {
			r.record.Set(f, at, nil)
		}
		if err := r.readField(i, f, at); err != nil {
			return err
		}
	}
	return nil
}

// readOccurrenceCount reads the number that keeps a PE group's empty
// occurrences where no value stands for them.
func (r *RecordReader) readOccurrenceCount(node *Node, group *fdt.Field) error {
	n, err := r.readCount(node)
	if err != nil || n > fdt.MaxOccurrences {
		return fmt.Errorf("a PE group takes its occurrences, or their number up to %d", fdt.MaxOccurrences)
	}
	return r.reach(group, group, fdt.At{PE: int(n)})
}

// reach adds the PE occurrences up to at, and limits how many occurrences a
// short input can call into being.
func (r *RecordReader) reach(f, group *fdt.Field, at fdt.At) error {
	missing := 0
	if group != nil {
		missing = max(at.PE-r.record.Occurrences(group), 0)
		r.gaps += missing * len(group.Members())
	}
	if f.Has(fdt.MU) {
		r.gaps += max(at.MU-len(r.record.Values(f, at.PE)), 0)
	}
	if r.gaps > MaxNodes {
		return ErrTooComplex
	}
	if missing > 0 {
		r.record.SetOccurrences(group, at.PE)
	}
	return nil
}

func (r *RecordReader) readValue(node *Node, f, group *fdt.Field, at fdt.At) error {
	if node.IsBlank() && !f.Format.IsText() {
		return nil
	}
	v, err := r.convert(node, f)
	switch {
	case err == nil:
	case !errors.Is(err, fdt.ErrBadTime) && !errors.Is(err, spelling.ErrImpossible):
		return err
	case r.badDates != format.Empty:
		return suspect.Advised(err, "--bad-dates")
	default:
		r.notes = append(r.notes, stream.Note{Field: f, Reason: suspect.DateEmptied})
		if f.Has(fdt.NC) {
			return nil
		}
	}
	if earlier := r.record.Value(f, at); !earlier.IsEmpty() && !bytes.Equal(earlier, v) {
		return errGivenTwice
	}
	if err := r.reach(f, group, at); err != nil {
		return err
	}
	r.record.Set(f, at, v)
	return nil
}
