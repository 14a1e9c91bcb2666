package nucleus

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"
	"strings"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Finding is an inconsistency that Verify found.
type Finding struct {
	File    *File   // nil if it concerns the store as a whole
	ISN     isn.ISN // 0 if no single record is concerned
	Field   string  // short name, if any
	Problem string
}

// String gives the finding as one line.
func (f Finding) String() string {
	switch {
	case f.File == nil:
		return f.Problem
	case f.ISN == 0:
		return fmt.Sprintf("%v: %s", f.File, f.Problem)
	}
	return fmt.Sprintf("%v, ISN %d: %s", f.File, f.ISN, f.Problem)
}

// MaxFindings is the number of findings after which Verify leaves a file.
const MaxFindings = 100

// Verify checks the store's checksums and every file of the latest state.
func (n *Nucleus) Verify(ctx context.Context) ([]Finding, error) {
	v, err := n.View()
	if err != nil {
		return nil, err
	}
	defer v.Close()
	var findings []Finding
	if err := v.engine.store.Check(); errors.Is(err, tablespace.ErrCorrupt) {
		for problem := range strings.SplitSeq(err.Error(), "\n") {
			findings = append(findings, Finding{Problem: problem + "; " + damageAdvice})
		}
	} else if err != nil {
		return nil, storageFailure(err)
	}
	for _, f := range v.Files() {
		found, err := v.Verify(ctx, f)
		findings = append(findings, found...)
		if err != nil {
			return findings, err
		}
	}
	return findings, nil
}

// Verify checks what a file has committed: that its records decode and fit the
// FDT, that counts and lists agree with them, and that unique values and
// constraints hold. Damage is a finding, not an error.
func (v *View) Verify(ctx context.Context, f *File) ([]Finding, error) {
	committed := scope{state: v.state, catalog: v.state.catalog}
	l, err := committed.catalog.resolve(f)
	if err != nil {
		return nil, err
	}
	check := verifier{ctx: ctx, scope: &committed, layout: l, seed: maphash.MakeSeed()}
	if check.reader, err = committed.reader(l); err != nil {
		return check.findings, check.absorb(err)
	}
	for _, step := range []func() error{check.counts, check.records, check.lists, check.constraints} {
		if err := check.absorb(step()); err != nil {
			return check.findings, err
		}
	}
	return check.findings, nil
}

// verifier compares each list with the records by an order-free sum of hashes,
// which takes no memory. Only where the sums differ does it look for the cause.
type verifier struct {
	ctx      context.Context
	scope    *scope
	layout   *layout
	reader   Reader
	findings []Finding
	sound    bool // nothing is wrong with the records themselves

	seed    maphash.Seed
	sums    map[*fdt.Field]uint64 // of the lists whose entries can be derived
	scratch descriptors.Entries
}

func (v *verifier) report(id isn.ISN, field, format string, args ...any) {
	if len(v.findings) < MaxFindings {
		v.findings = append(v.findings, Finding{v.layout.File, id, field, fmt.Sprintf(format, args...)})
	}
}

// absorb makes a finding of damage, and returns other errors.
func (v *verifier) absorb(err error) error {
	if e, ours := errors.AsType[*Error](storageFailure(err)); ours && (e.Response != StorageFailure || e.Subcode == SubDamaged) {
		v.report(e.ISN, e.Field, "%s", e.Message)
		return nil
	}
	return err
}

func (v *verifier) counts() error {
	stored, tally := v.reader.stored(), v.reader.tally
	survey, err := stored.Survey()
	if err != nil {
		return err
	}
	listed, err := stored.StoredISNs()
	if err != nil {
		return err
	}
	if survey.ISNs.Len() != tally.Count || survey.ISNs.Max() > tally.Top {
		v.report(0, "", "it counts %d records up to ISN %d, but has %d up to ISN %d", tally.Count, tally.Top, survey.ISNs.Len(), survey.ISNs.Max())
	}
	for id := range isn.Difference(survey.ISNs, listed).All() {
		v.report(id, "", "the record is missing from the set of ISNs")
	}
	for id := range isn.Difference(listed, survey.ISNs).All() {
		v.report(id, "", "the ISN is in use, but has no record")
	}
	for id := range survey.Orphans.All() {
		v.report(id, "", "a large value is left of a record that does not exist")
	}
	return nil
}

func (v *verifier) hash(id isn.ISN, e descriptors.Entry) uint64 {
	return maphash.Comparable(v.seed, [3]uint64{maphash.Bytes(v.seed, e.Key), uint64(e.Occurrence), uint64(id)})
}

// sum returns the sum of the hashes of a record's entries.
func (v *verifier) sum(d *descriptors.Descriptor, id isn.ISN, record fdt.Compressed) (sum uint64, err error) {
	entries, err := d.Extract(&v.scratch, record)
	for _, e := range entries {
		sum += v.hash(id, e)
	}
	return sum, err
}

func (v *verifier) records() error {
	v.sums = make(map[*fdt.Field]uint64)
	sums, unknown := make([]uint64, len(v.layout.lists)), make([]bool, len(v.layout.lists))
	decoded := v.layout.Table.NewRecord()
	err := v.reader.each(v.ctx, Scan{}, func(id isn.ISN, record fdt.Compressed) error {
		if err := decoded.Decompress(record); err != nil {
			v.report(id, "", "%v", err)
		} else if err := checkValues(v.layout.File, record); err != nil {
			v.report(id, err.Field, "%s", err.Message)
		}
		for _, f := range v.layout.notNull {
			if decoded.IsNull(f) {
				v.report(id, f.Name, "%s has option NN, but is null", f)
			}
		}
		for i, list := range v.layout.lists {
			sum, err := v.sum(list.Descriptor, id, record)
			sums[i] += sum
			if errors.Is(err, descriptors.ErrNoExit) {
				unknown[i] = true
			} else if err != nil {
				v.report(id, list.Descriptor.Field().Name, "%v", err)
			}
		}
		return nil
	})
	for i, list := range v.layout.lists {
		if err == nil && !unknown[i] {
			v.sums[list.Descriptor.Field()] = sums[i]
		}
	}
	return err
}

// eachPosting visits the entries of a committed list with the ISNs of each. A
// common entry comes several times in a row, each time with some of them.
func (r Reader) eachPosting(ctx context.Context, list descriptors.List, visit func(descriptors.Entry, []isn.ISN) error) error {
	var occurrences []int
	var isns []isn.ISN
	c := list.Cursor(r.snapshot, descriptors.Range{}, tablespace.Ascending)
	for i := 0; c.Next(); i++ {
		if i%contextInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		occurrences = c.AppendOccurrences(occurrences[:0])
		for _, occurrence := range occurrences {
			var more Runs
			var err error
			if isns, more, err = postingsOf(c, occurrence, isns[:0]); err != nil {
				return r.fail(err)
			}
			for run := isns; len(run) > 0; run = more.Next() {
				if err := visit(descriptors.Entry{Key: c.Key(), Occurrence: occurrence}, run); err != nil {
					return err
				}
			}
		}
	}
	return r.fail(c.Err())
}

// postingsOf appends the first ISNs of a cursor's key to dst, and returns the rest.
func postingsOf(c *descriptors.Cursor, occurrence int, dst []isn.ISN) (_ []isn.ISN, more Runs, _ error) {
	count, err := c.Count(occurrence)
	if err != nil {
		return dst, more, err
	}
	if count <= manyRecords {
		dst, err = c.AppendISNs(dst, occurrence)
		return dst, more, err
	}
	set, err := c.Set(occurrence)
	if err != nil {
		return dst, more, err
	}
	more = RunsOf(set, false)
	return append(dst, more.Next()...), more, nil
}

func (v *verifier) lists() error {
	v.sound = len(v.findings) == 0
	for _, list := range v.layout.lists {
		if err := v.absorb(v.list(list)); err != nil {
			return err
		}
	}
	return nil
}

func (v *verifier) list(list descriptors.List) error {
	d := list.Descriptor
	var sum uint64
	var value string
	var owner isn.ISN
	err := v.reader.eachPosting(v.ctx, list, func(e descriptors.Entry, isns []isn.ISN) error {
		for _, id := range isns {
			sum += v.hash(id, e)
			if !d.Unique() {
				continue
			}
			if name := valueName(d, uniqueEntry(d, e)); name != value {
				value, owner = name, id
			} else if id != owner {
				v.report(id, d.Field().Name, "%s", duplicate(v.layout.File, d, e, recordWith(owner)).Message)
			}
		}
		return nil
	})
	if expected, known := v.sums[d.Field()]; err != nil || !known || sum == expected {
		return err
	}
	return v.locate(list)
}

// imbalance returns the groups of ISNs in which a list and the records disagree.
// groupOf returns the group of an ISN, or false for one to leave out.
func (v *verifier) imbalance(list descriptors.List, groupOf func(isn.ISN) (isn.ISN, bool)) ([]isn.ISN, error) {
	balance := make(map[isn.ISN]uint64)
	err := v.reader.eachPosting(v.ctx, list, func(e descriptors.Entry, isns []isn.ISN) error {
		for _, id := range isns {
			if group, counts := groupOf(id); counts {
				balance[group] += v.hash(id, e)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	err = v.reader.each(v.ctx, Scan{}, func(id isn.ISN, record fdt.Compressed) error {
		if group, counts := groupOf(id); counts {
			sum, _ := v.sum(list.Descriptor, id, record) // reported with the records
			balance[group] -= sum
		}
		return nil
	})
	maps.DeleteFunc(balance, func(_ isn.ISN, sum uint64) bool { return sum == 0 })
	return slices.Sorted(maps.Keys(balance)), err
}

// locate reports the records whose entries a list does not have as they should be.
// It finds their ranges first, so that it need not keep a sum for every record.
func (v *verifier) locate(list descriptors.List) error {
	const rangeSize = 4096
	ranges, err := v.imbalance(list, func(id isn.ISN) (isn.ISN, bool) { return id / rangeSize, true })
	if err != nil {
		return err
	}
	ranges = ranges[:min(len(ranges), MaxFindings)]
	faulty, err := v.imbalance(list, func(id isn.ISN) (isn.ISN, bool) {
		_, found := slices.BinarySearch(ranges, id/rangeSize)
		return id, found
	})
	// Where records are missing or faulty, a list may be the last trace of their values.
	advice := "keep this store as it is, and restore a backup or use 'inverta salvage'"
	if v.sound {
		advice = "copy the store, and then reorder the file to rebuild it"
	}
	f := list.Descriptor.Field()
	for _, id := range faulty {
		v.report(id, f.Name, "the list of %s disagrees with the record; %s", f, advice)
	}
	return err
}

func (v *verifier) constraints() error {
	for _, constraint := range v.layout.references {
		k, err := v.scope.catalog.link(reference{v.layout, constraint})
		if err != nil {
			return err
		}
		foreign, primary, err := k.readers(v.scope)
		if err != nil {
			return err
		}
		if err := k.eachDangling(v.ctx, foreign, primary, nil, func(e *Error) error { return v.absorb(e) }); err != nil {
			return err
		}
	}
	return nil
}
