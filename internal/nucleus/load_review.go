package nucleus

import (
	"errors"
	"fmt"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/isn"
)

// review withdraws the records of a load that break a unique descriptor or a
// constraint. It judges the file as the whole load leaves it, so a merge may move
// unique values between records. A withdrawal can take away what another record
// relied on, or bring back an original, so the checks repeat until all hold.
func (l *Loader) review() error {
	for {
		count := l.count
		for _, check := range []func() error{l.rejectDuplicates, l.rejectDangling, l.rejectOrphaning} {
			if err := check(); err != nil {
				return err
			}
		}
		if l.count == count {
			return nil
		}
	}
}

// withdraw rejects a record that is in the file already, and puts back the one
// that it replaced.
func (l *Loader) withdraw(id isn.ISN, reason *Error) error {
	record, err := l.read(id)
	if err != nil {
		return err
	}
	if err := l.reject(record, reason); err != nil {
		return err
	}
	c := records.Change{ISN: id, Existed: true, Old: record, Exists: l.replaced.Contains(id)}
	if c.Exists {
		if c.New, err = l.before.Read(id); err != nil {
			return err
		}
	}
	l.tx.editFile(l.target.layout).apply(c, &l.tx.scratch.entries)
	l.loaded.Remove(id)
	l.replaced.Remove(id)
	l.count--
	if !c.Exists {
		return nil
	}
	return l.target.suspect(id, c.New)
}

// withdrawAll withdraws some records in input order.
func (l *Loader) withdrawAll(reasons map[isn.ISN]*Error) error {
	if len(reasons) == 0 {
		return nil
	}
	refused := new(isn.Set)
	for id := range reasons {
		refused.Add(id)
	}
	return l.positions.each(refused, func(id isn.ISN, position Position) error {
		return l.withdraw(id, placed(reasons[id], position))
	})
}

func (l *Loader) read(id isn.ISN) (fdt.Compressed, error) {
	r, err := l.tx.reader(l.target.layout)
	if err != nil {
		return nil, err
	}
	return r.Read(id)
}

// eachUniqueEntry visits the values of a record that no other may have.
func (tx *Tx) eachUniqueEntry(l *layout, id isn.ISN, record fdt.Compressed, visit func(*descriptors.Descriptor, descriptors.Entry) error) error {
	for _, list := range l.lists {
		d := list.Descriptor
		if !d.Unique() {
			continue
		}
		entries, err := d.Extract(&tx.scratch.entries, record)
		if err != nil {
			return entryFailure(l.File, id, d, err)
		}
		for _, e := range entries {
			if err := visit(d, uniqueEntry(d, e)); err != nil {
				return err
			}
		}
	}
	return nil
}

// owner is the record that has a unique value.
type owner struct {
	id     isn.ISN
	record int64 // its number in the input, or 0 if the file had the value before
}

func (o owner) String() string {
	if o.record == 0 {
		return recordWith(o.id)
	}
	return fmt.Sprintf("record %d of the input", o.record)
}

// rejectDuplicates decides among the suspects. A value stays with the record
// that had it before the load, or else with the first in the input.
func (l *Loader) rejectDuplicates() error {
	if l.target.suspects.IsEmpty() {
		return nil
	}
	suspects := l.target.suspects
	l.target.suspects = isn.Set{}
	owners := make(map[string]owner)
	for id := range suspects.All() {
		if err := l.claimKept(owners, id); err != nil {
			return err
		}
	}
	return l.positions.each(isn.Intersection(&suspects, &l.loaded), func(id isn.ISN, position Position) error {
		return l.claim(owners, id, position)
	})
}

// claimKept gives a record the unique values that it had before the load and has still.
func (l *Loader) claimKept(owners map[string]owner, id isn.ISN) error {
	old, existed, err := l.before.ReadFields(id, nil)
	if err != nil || !existed {
		return err
	}
	had := make(map[string]bool)
	err = l.tx.eachUniqueEntry(l.target.layout, id, old, func(d *descriptors.Descriptor, e descriptors.Entry) error {
		had[valueName(d, e)] = true
		return nil
	})
	if err != nil {
		return err
	}
	record, err := l.read(id)
	if err != nil {
		return err
	}
	return l.tx.eachUniqueEntry(l.target.layout, id, record, func(d *descriptors.Descriptor, e descriptors.Entry) error {
		if value := valueName(d, e); had[value] {
			owners[value] = owner{id: id}
		}
		return nil
	})
}

// claim gives a record of the input its unique values, or withdraws it if
// another has one of them.
func (l *Loader) claim(owners map[string]owner, id isn.ISN, position Position) error {
	record, err := l.read(id)
	if err != nil {
		return err
	}
	var free []string
	var refusal *Error
	err = l.tx.eachUniqueEntry(l.target.layout, id, record, func(d *descriptors.Descriptor, e descriptors.Entry) error {
		value := valueName(d, e)
		if other, taken := owners[value]; !taken {
			free = append(free, value)
		} else if other.id != id && refusal == nil {
			refusal = duplicate(l.before.File(), d, e, other.String())
		}
		return nil
	})
	if err != nil {
		return err
	}
	if refusal != nil {
		refusal.refused = string(record)
		return l.withdraw(id, placed(refusal, position))
	}
	for _, value := range free {
		owners[value] = owner{id, position.Record}
	}
	return nil
}

// rejectDangling withdraws the records whose foreign keys refer to nothing.
func (l *Loader) rejectDangling() error {
	layout, reasons := l.target.layout, make(map[isn.ISN]*Error)
	for _, constraint := range layout.references {
		err := l.tx.checkConstraint(l.ctx, reference{layout, constraint}, &l.loaded, func(e *Error) error {
			reasons[e.ISN] = e
			return nil
		})
		if err != nil {
			return err
		}
	}
	return l.withdrawAll(reasons)
}

// rejectOrphaning withdraws the records that replaced one with a primary key
// that is now gone, though other records refer to it.
func (l *Loader) rejectOrphaning() error {
	layout, reasons := l.target.layout, make(map[isn.ISN]*Error)
	if l.replaced.IsEmpty() || len(l.tx.catalog().referrers[layout.address()]) == 0 {
		return nil
	}
	err := l.before.each(l.ctx, Scan{Among: &l.replaced}, func(id isn.ISN, old fdt.Compressed) error {
		record, err := l.read(id)
		if err != nil {
			return err
		}
		s := step{layout, records.Change{ISN: id, Existed: true, Old: old, Exists: true, New: record}}
		err = l.tx.checkRemovedKeys(l.ctx, s)
		if e, ours := errors.AsType[*Error](err); ours && e.Response == ReferenceViolated {
			reasons[id] = e
			return nil
		}
		return err
	})
	if err != nil {
		return err
	}
	return l.withdrawAll(reasons)
}
