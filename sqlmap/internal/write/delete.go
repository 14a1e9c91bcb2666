package write

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// deletion is a DELETE. On a subtable it removes occurrences, and later ones move down.
type deletion struct {
	*selection
	parallels []parallel
	removed   []nucleus.Occurrence // from the record at hand
}

// parallel is an MU field that the target lacks, but that another table on the
// same file pairs with one of the target's.
type parallel struct {
	field
	beside field
	table  *catalog.Table
}

func (p *preparation) deletion(bound *logical.Delete) *deletion {
	d := &deletion{selection: p.selection(&bound.Selection)}
	if len(d.lists) > 0 {
		for _, cluster := range p.helpers.catalog.ClustersOn(p.table.File.ID) {
			for _, other := range cluster.Tables {
				if cluster.Problem == nil {
					d.addParallels(other)
				}
			}
		}
	}
	p.planReferrers(p.table.Columns)
	p.planOutcome(nil, p.linkedColumns(), bound.Joined)
	return d
}

func (d *deletion) addParallels(other *catalog.Table) {
	isOwn := func(f field) bool {
		return slices.ContainsFunc(d.lists, func(own field) bool { return own.SameSource(f.Column) })
	}
	lists := listsOf(other)
	if shared := slices.IndexFunc(lists, isOwn); shared >= 0 {
		beside := lists[shared]
		for _, f := range slices.DeleteFunc(lists, isOwn) {
			d.parallels = append(d.parallels, parallel{f, beside, other})
		}
	}
}

func (d *deletion) apply() error { return d.each(d.remove) }

// remove deletes the given rows of one record.
func (d *deletion) remove(record fdt.Compressed, rows []match) error {
	for i := 0; i < len(rows) && !d.outcome.idle; i++ {
		if err := d.show(record, rows[i].place); err != nil {
			return err
		}
		d.noteKeys(d.keysIn(d.outcome.image), nil)
		d.outcome.join(d.joined, rows[i].partner)
		if err := d.conclude(); err != nil {
			return err
		}
	}
	ctx, file, id := d.run.Env.Context, d.table.File, rows[0].isn
	if d.table.Level == 0 {
		return d.writer().Delete(ctx, file, id)
	}
	if err := d.editor.open(record); err != nil {
		return err
	}
	d.removed = d.removed[:0]
	for _, row := range slices.Backward(rows) {
		if err := d.removeOccurrence(row.At); err != nil {
			return err
		}
	}
	if err := d.writer().Shorten(ctx, file, id, d.editor.record, d.removed); err != nil {
		return err
	}
	return d.checkOthersStay(rows[0].place)
}

// checkOthersStay makes sure that the record has every occurrence which the
// editor left in it. Null suppression drops the empty ones at the end of a group.
func (d *deletion) checkOthersStay(at place) error {
	group := d.table.Group
	if group == nil {
		return nil
	}
	stored, _, err := d.hold(at)
	kept := occurrences(stored, group)
	if err != nil || kept == d.editor.record.Occurrences(group) {
		return err
	}
	owner := d.table
	if owner.Level == 2 {
		owner = owner.Parent
	}
	const format = "occurrence %d of %s in the record with ISN %d is all empty, and null suppression %s such an occurrence once it is the last"
	if d.table.Level == 2 && !slices.ContainsFunc(group.Members(), func(f *fdt.Field) bool { return !f.Has(fdt.MU) }) {
		// The occurrence has no value of its own, so it could be kept in no way.
		d.run.Env.Warn(sqlerr.New(sqlerr.Warning, format, kept+1, owner.Name, at.isn, "drops"))
		return nil
	}
	return sqlerr.New(sqlerr.DataException, format, kept+1, owner.Name, at.isn, "would drop").
		WithHint("delete that row of %s too, or give it a value first", owner.Name)
}

func (d *deletion) removeOccurrence(row fdt.At) error {
	record := d.editor.record
	if len(d.lists) == 0 {
		record.RemoveOccurrence(d.table.Group, row.PE)
		d.removed = append(d.removed, nucleus.Occurrence{Field: d.table.Group, At: row})
		return nil
	}
	length := func(f field) int { return len(record.Values(f.Field, f.at(row).PE)) }
	for _, p := range d.parallels {
		if length(p.beside) > row.MU && length(p.field) >= row.MU {
			return sqlerr.New(sqlerr.IntegrityViolation, "removing a value of %s alone would put it out of step with %s, which %s shows beside it",
				p.beside.Field, p.Field, p.table.Name).WithHint("delete the row from %s", p.table.Name)
		}
	}
	for _, f := range d.lists {
		record.RemoveValue(f.Field, f.at(row))
		d.removed = append(d.removed, nucleus.Occurrence{Field: f.Field, At: f.at(row)})
	}
	return nil
}
