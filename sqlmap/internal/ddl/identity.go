package ddl

import (
	"cmp"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the columns that come with a sequence: SERIAL and identity columns.

var serialTypes = map[string]types.Type{
	"smallserial": types.SmallIntType, "serial2": types.SmallIntType,
	"serial": types.IntegerType, "serial4": types.IntegerType,
	"bigserial": types.BigIntType, "serial8": types.BigIntType,
}

// ownedSequence is a new sequence, whose column gets its ID when the draft is saved.
type ownedSequence struct {
	*catalog.Sequence
	table  *catalog.Table
	column *catalog.Column
}

// numbered returns the definition of a column, NOT NULL if it gets a sequence.
func numbered(def *syntax.ColumnDef) (*syntax.ColumnDef, error) {
	switch {
	case !def.Serial && def.Identity == nil:
		return def, nil
	case def.Null == syntax.Nullable || def.Default != nil || def.Seqno || def.Serial && def.Identity != nil:
		return nil, failAt(def, sqlerr.SyntaxError, "column %s gets its values from a sequence, and cannot also be NULL or have another default", def.Name)
	}
	c := *def
	c.Null = syntax.NotNull
	return &c, nil
}

// addSequence gives a column a sequence of its own. Identity is nil for a SERIAL.
func (d *draft) addSequence(at syntax.Node, t *catalog.Table, c *catalog.Column, identity *syntax.Identity) error {
	options := syntax.SequenceOptions{At: syntax.At(at.Pos())}
	if identity != nil {
		c.Generated, options = catalog.Generation(identity.Generation), identity.Options
	}
	if options.Type != nil || options.OwnedBy != nil {
		return failAt(options, sqlerr.SyntaxError, "the sequence of an identity column has its type, and is owned by it")
	}
	h := catalog.Heading{QualifiedName: catalog.QualifiedName{Schema: t.Schema}, Owner: t.Owner}
	taken := func(name string) bool {
		other := catalog.QualifiedName{Schema: t.Schema, Name: name}
		return d.work.cat.Relation(other) != nil || d.cluster.Table(other) != nil
	}
	switch given := options.Name; {
	case given == nil:
		h.Name = postgresName(t.Name, []string{c.Name}, "seq", taken)
	case given.Schema != "" && given.Schema != t.Schema:
		return failAt(given, sqlerr.InvalidObjectDefinition, "the sequence of a column is in the schema of its table, %s", t.Schema)
	case taken(given.Name):
		return nameTaken(given, catalog.QualifiedName{Schema: t.Schema, Name: given.Name})
	default:
		h.Name = given.Name
	}
	s, err := d.sequences.create(h, c.Type, options)
	if err != nil {
		return err
	}
	c.Default, d.owned = drawingFrom(s), append(d.owned, ownedSequence{s, t, c})
	return nil
}

// saveOwned ties the new sequences to their columns, now that the tables have IDs.
func (d *draft) saveOwned() error {
	owned := d.owned
	d.owned = nil
	return each(owned, func(s ownedSequence) error {
		s.OwnedBy = catalog.ColumnID{Table: s.table.ID, Column: s.column.Identity()}
		return d.work.put(s.Sequence)
	})
}

func (d *draft) alterIdentity(t *catalog.Table, s *syntax.AlterIdentity) error {
	c, err := dataColumn(t, s.Column)
	if err != nil {
		return err
	}
	unfit := func(reason string) *sqlerr.Error {
		return failAt(s.Column, sqlerr.ObjectNotInState, "column %s of %s %s", c.Name, t.QualifiedName, reason)
	}
	own := d.work.cat.SequenceByID(c.Default.Sequence)
	switch {
	case s.Add && c.Generated != "":
		return unfit("is an identity column already")
	case s.Add && (!c.NotNull || c.Default != catalog.Default{}):
		return unfit("must be NOT NULL and without a default to become an identity column")
	case s.Add:
		return d.addSequence(s, t, c, s.Identity)
	case c.Generated == "":
		return d.report.skipIf(s.IfExists, unfit("is not an identity column"))
	case s.Identity == nil:
		c.Generated, c.Default = "", catalog.Default{}
		if err := d.save(s); err != nil {
			return err
		}
		return d.remover.remove(s, removal{sequences: []*catalog.Sequence{own}}, false)
	}
	c.Generated = cmp.Or(catalog.Generation(s.Identity.Generation), c.Generated)
	return d.sequences.alter(*own, s.Identity.Options)
}

// retypeIdentity gives the sequence of an identity column the column's type.
func (d *draft) retypeIdentity(at syntax.Node, c *catalog.Column) error {
	if c.Generated == "" {
		return nil
	}
	options := syntax.SequenceOptions{At: syntax.At(at.Pos()), Type: &syntax.TypeName{Type: c.Type}}
	return d.sequences.alter(*d.work.cat.SequenceByID(c.Default.Sequence), options)
}

// refuseIdentity fails for a change that an identity column cannot have.
func refuseIdentity(at syntax.Node, c *catalog.Column) error {
	if c.Generated == "" {
		return nil
	}
	return failAt(at, sqlerr.SyntaxError, "column %s is an identity column", c.Name).WithHint("use ALTER COLUMN ... DROP IDENTITY first")
}

// dropOwned drops the sequences of a column that the draft has dropped.
func (d *draft) dropOwned(at syntax.Node, t *catalog.Table, c *catalog.Column, cascade bool) error {
	owned := slices.DeleteFunc(d.work.ownedSequences(t), func(s *catalog.Sequence) bool { return s.OwnedBy.Column != c.Identity() })
	if len(owned) == 0 {
		return nil
	}
	if err := d.save(at); err != nil {
		return err
	}
	if err := d.remover.remove(at, removal{sequences: owned}, cascade); err != nil {
		return err
	}
	// The draft is saved once more, and must not bring back the defaults that have gone.
	for _, table := range d.cluster.Tables {
		for _, other := range table.Columns {
			if slices.ContainsFunc(owned, func(s *catalog.Sequence) bool { return drawsFrom(other, s) }) {
				other.Default = catalog.Default{}
			}
		}
	}
	return nil
}
