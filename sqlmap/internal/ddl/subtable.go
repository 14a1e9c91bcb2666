package ddl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

const defaultBlockSize = 7

// nest makes t a subtable of parent. It returns the parent's column for each
// column of the foreign key.
func (d *draft) nest(t *catalog.Table, p plannedTable, parent *catalog.Table) (map[string]*catalog.Column, error) {
	k := p.parentKey
	switch {
	case parent.Level == 2:
		return nil, failAt(k, sqlerr.InvalidForeignKey, "%s has level 2, and can have no subtable", parent.Name)
	case parent.Level == 1 && parent.GroupName == "":
		return nil, failAt(k, sqlerr.InvalidForeignKey, "%s stands for MU fields, and can have no subtable", parent.Name).
			WithHint("a level 2 table belongs to the table of a PE group")
	case k.References.OnDelete != syntax.ActionUnstated && k.References.OnDelete != syntax.Cascade,
		k.References.OnUpdate != syntax.ActionUnstated && k.References.OnUpdate != syntax.Cascade:
		return nil, failAt(k, sqlerr.InvalidForeignKey, "the only action for the foreign key of a subtable is CASCADE")
	case k.Deferrable:
		return nil, failAt(k, sqlerr.InvalidForeignKey, "the foreign key of a subtable cannot be deferred, since its rows lie in their parent's record")
	}
	referenced, err := referencedColumns(k, parent)
	if err != nil {
		return nil, err
	}
	key := &catalog.Constraint{
		Kind: catalog.ForeignKey, Columns: syntax.Names(k.Columns), Nested: true,
		References: parent.QualifiedName, OnDelete: catalog.Cascade, OnUpdate: catalog.Cascade,
	}
	inherited := make(map[string]*catalog.Column)
	for i, name := range k.Columns {
		switch {
		case inherited[name.Name] != nil:
			return nil, duplicateColumn(name)
		case !slices.ContainsFunc(p.def.Columns, func(c *syntax.ColumnDef) bool { return c.Name == name.Name }):
			return nil, failAt(name, sqlerr.UndefinedColumn, "%s has no column %q", t.QualifiedName, name.Name)
		case !referenced[i].NotNull:
			return nil, failAt(name, sqlerr.InvalidForeignKey, "the referenced column %s of %s must be NOT NULL", referenced[i].Name, parent.Name)
		}
		inherited[name.Name] = referenced[i]
		key.ReferencedColumns = append(key.ReferencedColumns, referenced[i].Name)
	}
	if key.Name, err = d.name(constraintNames, k.Name, t.Name+"_fkey"); err != nil {
		return nil, err
	}
	t.Level, t.Parent, t.GroupName = parent.Level+1, parent, parent.GroupName
	t.BlockSize = cmp.Or(p.def.BlockSize, defaultBlockSize)
	t.Constraints = append(t.Constraints, key)
	if t.Level == 1 {
		err = d.chooseGroup(t, p.def, inherited)
	}
	return inherited, err
}

func noBlockSize(at syntax.Node, t *catalog.Table) error {
	return failAt(at, sqlerr.InvalidTableDefinition, "only a subtable has a BLOCK SIZE, and %s is none", t.Name)
}

// chooseGroup decides which PE group, if any, makes the rows of a level 1
// table. In a new file that is a new group; in a description, the one that its
// SEQNO(1) names, or else that of its first data column.
func (d *draft) chooseGroup(t *catalog.Table, def *syntax.CreateTable, inherited map[string]*catalog.Column) (err error) {
	var named, first *syntax.ColumnDef
	for _, c := range slices.Backward(def.Columns) {
		if c.Seqno && c.Level == 1 && c.ShortName != nil {
			named = c
		} else if !c.Seqno && inherited[c.Name] == nil {
			first = c
		}
	}
	if !d.describing {
		if named != nil && d.fields.field(strings.ToUpper(named.ShortName.Name)) == nil {
			t.GroupName = strings.ToUpper(named.ShortName.Name)
		} else if t.GroupName, err = d.fields.freeName(false); err != nil {
			return err
		}
		d.fields.add(fdt.Field{Name: t.GroupName, LongName: d.fields.longName(t.Name), Options: fdt.PE}, "")
		return nil
	}
	if named != nil {
		f, err := d.definition(named.ShortName, named.ShortName.Name)
		if err != nil {
			return err
		}
		if f.IsGroup() && f.Has(fdt.PE) {
			t.GroupName = f.Name
		} else if !f.Has(fdt.MU) {
			return failAt(named.ShortName, sqlerr.InvalidColumnDefinition, "SEQNO(1) counts the occurrences of a PE group or MU field, and %s is neither", f)
		}
	}
	if first == nil || t.GroupName != "" {
		return nil
	}
	f, err := d.describedField(first)
	if err == nil && f.Periodic() != nil {
		t.GroupName = f.Periodic().Name
	}
	return err
}

// checkRows checks that a table with all its columns has something to make rows of.
func (d *draft) checkRows(at syntax.Node, t *catalog.Table) error {
	if slices.ContainsFunc(t.Columns, func(c *catalog.Column) bool { return isData(t, c) }) {
		return nil
	}
	switch {
	case t.Level == 0 && !d.cluster.Standalone, t.Level == 1 && t.GroupName != "":
		return nil // its subtables have the fields
	case t.Level == 1:
		return failAt(at, sqlerr.InvalidTableDefinition, "subtable %s has no data column", t.Name).
			WithHint("for a PE group of MU fields only, name the group: SEQNO(1) SHORTNAME 'xx'")
	}
	return failAt(at, sqlerr.InvalidTableDefinition, "table %s needs a column that is neither a SEQNO nor inherited", t.Name)
}

// isData reports whether c is a data column: a field of the table's own level.
func isData(t *catalog.Table, c *catalog.Column) bool { return !c.IsSeqno() && c.Level == t.Level }

// inheritedColumn returns a column of a subtable's foreign key. It is the
// parent's under another name, and what the statement says of it must agree.
func (d *draft) inheritedColumn(def *syntax.ColumnDef, parent *catalog.Column) (*catalog.Column, error) {
	differs := func(what string) (*catalog.Column, error) {
		return nil, failAt(def, sqlerr.InvalidForeignKey, "column %s must have the same %s as the column %s that it refers to", def.Name, what, parent.Name)
	}
	suppressed := !parent.IsSeqno() && d.fields.field(parent.ShortName).Has(fdt.NU)
	switch {
	case def.Seqno && (!parent.IsSeqno() || def.Level != parent.Level),
		def.Type != types.UnknownType && !sameType(def.Type, parent.Type, d.describing):
		return differs("type, " + parent.TypeName() + ",")
	case def.ShortName != nil && !parent.IsSeqno() && !strings.EqualFold(def.ShortName.Name, parent.ShortName):
		return differs("short name")
	case def.Null == syntax.Nullable, def.Suppression && !suppressed:
		return differs("attributes")
	}
	c := *parent
	c.Name, c.Generated = def.Name, ""
	if c.Default.Sequence != 0 { // a row refers to its parent, and draws no number
		c.Default = catalog.Default{}
	}
	return &c, nil
}

// sameType reports whether two types are the same. A description may say CHAR
// for a column that it left to be VARCHAR elsewhere.
func sameType(a, b types.Type, describing bool) bool {
	return a.WithoutFraction() == b.WithoutFraction() || describing && a.Kind.IsText() && b.Kind.IsText() && a.Length == b.Length
}

// checkSubtableKey applies the rule for a key of a subtable.
func checkSubtableKey(at syntax.Node, t *catalog.Table, key []*catalog.Column) error {
	lacks := func(name string) bool { return !slices.Contains(key, t.Column(name)) }
	if !hasOwnSeqno(t, key) || slices.ContainsFunc(t.ParentKey().Columns, lacks) {
		return failAt(at, sqlerr.InvalidTableDefinition, "a key of subtable %s must hold the columns of its foreign key and a SEQNO(%d) column", t.Name, t.Level).
			WithHint("UQINDEX makes a descriptor of a subtable unique among records")
	}
	return nil
}

func hasOwnSeqno(t *catalog.Table, key []*catalog.Column) bool {
	return slices.ContainsFunc(key, func(c *catalog.Column) bool { return c.IsSeqno() && c.Level == t.Level })
}
