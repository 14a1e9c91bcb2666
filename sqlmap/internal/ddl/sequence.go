package ddl

import (
	"cmp"
	"math"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/counter"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// sequences runs the statements about sequences.
type sequences struct {
	work    *workspace
	names   *resolver
	access  *authority
	report  *report
	mode    mode
	remover *remover
}

// sequence returns an existing one that the user may change, or nil if ifExists excuses its absence.
func (qs *sequences) sequence(name syntax.Name, ifExists bool) (*catalog.Sequence, error) {
	relation, err := qs.names.relation(name, ifExists)
	if relation == nil {
		return nil, err
	}
	s, is := relation.(*catalog.Sequence)
	if !is {
		return nil, failAt(name, sqlerr.WrongObjectType, "%s is not a sequence", relation.Head().QualifiedName)
	}
	if err := qs.access.requireOwner(name, s.Owner, s.QualifiedName); err != nil {
		return nil, err
	}
	return s, nil
}

func (qs *sequences) define(s *syntax.DefineSequence) error {
	if s.Options.Name != nil {
		return failAt(s.Options.Name, sqlerr.SyntaxError, "SEQUENCE NAME is for an identity column")
	}
	if s.Alter {
		old, err := qs.sequence(s.Name, s.Conditional)
		if old == nil {
			return err
		}
		return qs.alter(*old, s.Options)
	}
	if name := qs.names.newName(s.Name); qs.work.cat.Relation(name) != nil {
		return qs.report.skipIf(s.Conditional, nameTaken(s.Name, name))
	}
	heading, err := qs.access.claim(s.Name)
	if err != nil {
		return err
	}
	_, err = qs.create(heading, types.BigIntType, s.Options)
	return err
}

// create stores a sequence that has a type unless its options give another.
func (qs *sequences) create(h catalog.Heading, t types.Type, o syntax.SequenceOptions) (*catalog.Sequence, error) {
	h.Columns = catalog.SequenceColumns()
	s := &catalog.Sequence{Heading: h, Type: t, Increment: 1, Cache: 1}
	o.Min, o.Max = cmp.Or(o.Min, new(syntax.OptionalNumber)), cmp.Or(o.Max, new(syntax.OptionalNumber))
	o.Restart = cmp.Or(o.Restart, new(syntax.OptionalNumber))
	return s, qs.store(s, o)
}

func (qs *sequences) alter(s catalog.Sequence, o syntax.SequenceOptions) error {
	return qs.store(&s, o)
}

// store gives a sequence that is not shared some options, and stores it.
func (qs *sequences) store(s *catalog.Sequence, o syntax.SequenceOptions) (err error) {
	if err := setLimits(s, o); err != nil {
		return err
	}
	switch {
	case o.Start != nil:
		s.Start = *o.Start
	case s.ID == 0 && s.Increment > 0:
		s.Start = s.Min
	case s.ID == 0:
		s.Start = s.Max
	}
	s.Cache, s.Cycle = *cmp.Or(o.Cache, &s.Cache), *cmp.Or(o.Cycle, &s.Cycle)
	var state counter.State
	if o.Restart != nil {
		s.Counter, s.First = counter.NewName(s.Counter), s.Start
		if o.Restart.Given {
			s.First = o.Restart.Number
		}
		state.Last = s.First
	} else if state, err = qs.names.library.Read(qs.work.cat, s); err != nil {
		return err
	}
	switch {
	case s.Start < s.Min || s.Start > s.Max:
		return failAt(o, sqlerr.InvalidParameterValue, "a sequence from %d to %d cannot start with %d", s.Min, s.Max, s.Start)
	case state.Last < s.Min || state.Last > s.Max:
		return failAt(o, sqlerr.InvalidParameterValue, "a sequence from %d to %d cannot stand at %d", s.Min, s.Max, state.Last)
	case s.Cache < 1:
		return failAt(o, sqlerr.InvalidParameterValue, "CACHE must be at least 1")
	}
	if o.OwnedBy != nil {
		if s.OwnedBy, err = qs.owningColumn(s, *o.OwnedBy); err != nil {
			return err
		}
	}
	return qs.work.store(s)
}

// rangeOf returns the least and the greatest value of an integer type.
func rangeOf(t types.Type) (least, greatest int64) {
	switch t.Kind {
	case types.SmallInt:
		return math.MinInt16, math.MaxInt16
	case types.Integer:
		return math.MinInt32, math.MaxInt32
	default:
		return math.MinInt64, math.MaxInt64
	}
}

// setLimits sets a sequence's type, step and limits. A limit that was that of its type follows a new type.
func setLimits(s *catalog.Sequence, o syntax.SequenceOptions) error {
	oldLeast, oldGreatest := rangeOf(s.Type)
	if o.Type != nil {
		s.Type = o.Type.Type
	}
	s.Increment = *cmp.Or(o.Increment, &s.Increment)
	least, greatest := rangeOf(s.Type)
	switch {
	case o.Min != nil && o.Min.Given:
		s.Min = o.Min.Number
	case o.Min != nil && s.Increment > 0:
		s.Min = 1
	case o.Min != nil || s.Min == oldLeast:
		s.Min = least
	}
	switch {
	case o.Max != nil && o.Max.Given:
		s.Max = o.Max.Number
	case o.Max != nil && s.Increment < 0:
		s.Max = -1
	case o.Max != nil || s.Max == oldGreatest:
		s.Max = greatest
	}
	switch {
	case !s.Type.Kind.IsInteger():
		return failAt(o, sqlerr.InvalidParameterValue, "a sequence counts in SMALLINT, INTEGER or BIGINT, not in %s", s.Type)
	case s.Increment == 0:
		return failAt(o, sqlerr.InvalidParameterValue, "INCREMENT cannot be 0")
	case s.Min < least || s.Max > greatest:
		return failAt(o, sqlerr.InvalidParameterValue, "a sequence of type %s cannot go from %d to %d", s.Type, s.Min, s.Max)
	case s.Min >= s.Max:
		return failAt(o, sqlerr.InvalidParameterValue, "MINVALUE %d must be below MAXVALUE %d", s.Min, s.Max)
	}
	return nil
}

// owningColumn returns what OWNED BY names.
func (qs *sequences) owningColumn(s *catalog.Sequence, o syntax.Object) (none catalog.ColumnID, err error) {
	if qs.work.cat.IsIdentity(s) {
		return none, failAt(o.Name, sqlerr.FeatureNotSupported, "sequence %s is part of an identity column, and stays with that", s.QualifiedName)
	}
	if o.Name.Name == "" {
		return none, nil
	}
	t, err := qs.names.soundTable(o.Name, false)
	if err != nil {
		return none, err
	}
	if t.Schema != s.Schema || t.Owner != s.Owner {
		return none, failAt(o.Name, sqlerr.ObjectNotInState, "sequence %s must have the schema and the owner of table %s", s.QualifiedName, t.QualifiedName)
	}
	c, err := dataColumn(t, o.Part)
	if err != nil {
		return none, err
	}
	return catalog.ColumnID{Table: t.ID, Column: c.Identity()}, nil
}

func (qs *sequences) dropSequences(s *syntax.Drop) error {
	var m removal
	err := each(s.Names, func(name syntax.Name) error {
		dropped, err := qs.sequence(name, s.IfExists)
		if dropped == nil {
			return err
		}
		if t, c := qs.work.cat.OwnerOf(dropped); qs.work.cat.IsIdentity(dropped) {
			return failAt(name, sqlerr.DependentObjects, "sequence %s is part of the identity column %s of %s", dropped.QualifiedName, c.Name, t.QualifiedName).
				WithHint("ALTER COLUMN ... DROP IDENTITY drops it")
		}
		m.addSequences(dropped)
		return nil
	})
	if err != nil {
		return err
	}
	return qs.remover.remove(s, m, s.Cascade)
}

// restartOwned restarts the sequences that the columns of a table's file own.
func (qs *sequences) restartOwned(at syntax.Node, t *catalog.Table) error {
	return each(qs.work.cat.ClustersOn(t.File.ID), func(c *catalog.Cluster) error {
		return each(qs.work.ownedSequences(c.Tables...), func(s *catalog.Sequence) error {
			if err := qs.access.requireOwner(at, s.Owner, s.QualifiedName); err != nil {
				return err
			}
			return qs.alter(*s, syntax.SequenceOptions{Restart: new(syntax.OptionalNumber)})
		})
	})
}

// ownedSequences returns those that the columns of some tables own.
func (w *workspace) ownedSequences(tables ...*catalog.Table) []*catalog.Sequence {
	return slices.DeleteFunc(w.cat.Sequences(), func(s *catalog.Sequence) bool {
		return !slices.ContainsFunc(tables, func(t *catalog.Table) bool { return t.ID == s.OwnedBy.Table })
	})
}

// respellSequences returns the text of a default with what rename makes of each sequence in it.
func respellSequences(d catalog.Source, rename func(syntax.Name) catalog.QualifiedName) string {
	mode, err := dialect.Lookup(d.Mode)
	if err != nil { // there is no text
		return d.Text
	}
	return syntax.RespellSequences(d.Text, mode, func(name syntax.Name) syntax.Name { return tableRef(rename(name)).Name })
}

func qualified(name syntax.Name) catalog.QualifiedName {
	return catalog.QualifiedName{Schema: name.Schema, Name: name.Name}
}

// drawsFrom reports whether the default of a column names a sequence.
func drawsFrom(c *catalog.Column, s *catalog.Sequence) (named bool) {
	respellSequences(c.Default.Source, func(name syntax.Name) catalog.QualifiedName {
		named = named || qualified(name) == s.QualifiedName
		return qualified(name)
	})
	return named
}

// eachDrawer lets change amend every column whose default names a sequence.
func (w *workspace) eachDrawer(s *catalog.Sequence, change func(*catalog.Table, *catalog.Column) error) error {
	for _, cluster := range w.cat.Clusters() {
		draws := func(t *catalog.Table) bool {
			return slices.ContainsFunc(t.Columns, func(c *catalog.Column) bool { return drawsFrom(c, s) })
		}
		if !slices.ContainsFunc(cluster.Tables, draws) {
			continue
		}
		cluster = cluster.Clone()
		for _, t := range cluster.Tables {
			for _, c := range t.Columns {
				if !drawsFrom(c, s) {
					continue
				}
				if err := change(t, c); err != nil {
					return err
				}
			}
		}
		if err := w.store(cluster); err != nil {
			return err
		}
	}
	return nil
}

// pinSequences makes a default mean the same sequences to whoever inserts a row.
func (n *resolver) pinSequences(d *catalog.Default, value syntax.Expr) {
	d.Text = respellSequences(d.Source, n.oldName)
	call, is := value.(*syntax.Call)
	if !is || call.Name.Name != "nextval" || len(call.Args) != 1 {
		return
	}
	text, _ := bind.SequenceString(call.Args[0])
	if name, err := syntax.ParseObjectName(text); err == nil {
		if s, is := n.work.cat.Relation(n.oldName(name)).(*catalog.Sequence); is {
			*d = drawingFrom(s)
		}
	}
}

// drawingFrom returns the default that gives the next number of a sequence.
func drawingFrom(s *catalog.Sequence) catalog.Default {
	text := "nextval(" + syntax.QuoteString(tableRef(s.QualifiedName).String()) + "::regclass)"
	return catalog.Default{Source: catalog.Source{Text: text, Mode: dialect.Inverta.Name}, Sequence: s.ID}
}
