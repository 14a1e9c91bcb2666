package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Clone returns a copy of c that may be changed, and shares with c only the
// file and its fields.
func (c *Cluster) Clone() *Cluster {
	clone := *c
	clone.Tables = cloneAll(c.Tables)
	for _, t := range clone.Tables {
		t.Cluster = &clone
		if t.Parent != nil {
			t.Parent = clone.Tables[slices.Index(c.Tables, t.Parent)]
		}
		t.Columns, t.Indexes, t.Constraints = cloneAll(t.Columns), cloneAll(t.Indexes), cloneAll(t.Constraints)
		t.ExpressionIndexes = cloneAll(t.ExpressionIndexes)
		for _, x := range t.AllIndexes() {
			x.Parts, x.Reads = slices.Clone(x.Parts), slices.Clone(x.Reads)
		}
		for _, k := range t.Constraints {
			k.Columns, k.ReferencedColumns = slices.Clone(k.Columns), slices.Clone(k.ReferencedColumns)
		}
	}
	return &clone
}

func cloneAll[T any](items []*T) []*T {
	clones := make([]*T, len(items))
	for i, item := range items {
		clones[i] = new(*item)
	}
	return clones
}

// Table returns the cluster's table of that name, or nil.
func (c *Cluster) Table(name QualifiedName) *Table {
	return find(c.Tables, func(t *Table) bool { return t.QualifiedName == name })
}

// Link ties a cluster that is not shared yet to its file. It sets every field
// that is not stored, leaves out the indexes and keys whose descriptors are gone,
// and adds Implied ones for the other descriptors. It fails if a column does
// not fit its field.
func (c *Cluster) Link(file *nucleus.File) error {
	c.linkTables()
	c.FileID = file.ID
	for _, t := range c.Tables {
		t.File = file
		if err := t.linkColumns(); err != nil {
			return fmt.Errorf("table %s: %w", t.QualifiedName, err)
		}
		t.linkIndexes()
		t.implyIndexes()
		t.checkIntervalKeys()
		t.implyLimits()
	}
	return nil
}

func (c *Cluster) linkTables() {
	for _, t := range c.Tables {
		t.Cluster = c
		if key := t.ParentKey(); key != nil {
			t.Parent = c.Table(key.References)
		}
	}
}

func (t *Table) linkColumns() error {
	t.Group, t.Lists = nil, nil
	if t.GroupName != "" {
		t.Group = t.File.Table.Short(t.GroupName)
		if t.Group == nil || !t.Group.IsGroup() || !t.Group.Has(fdt.PE) {
			return fmt.Errorf("there is no PE group %s", t.GroupName)
		}
	}
	for _, c := range t.Columns {
		if c.IsSeqno() {
			continue
		}
		if err := t.linkColumn(c); err != nil {
			return fmt.Errorf("column %s: %w", c.Name, err)
		}
		if c.Level == t.Level && c.IsList() {
			t.Lists = append(t.Lists, c.Field)
		}
	}
	return nil
}

func (t *Table) linkColumn(c *Column) error {
	f := t.File.Table.Short(c.ShortName)
	if f == nil || !f.IsElementary() {
		return fmt.Errorf("there is no field %s", c.ShortName)
	}
	level, group := c.Placement(f)
	if level != c.Level || level > 0 && group != t.Group {
		return fmt.Errorf("field %s repeats in another way than was described", f)
	}
	if c.Type.Kind.IsText() && c.Type.Length > 0 {
		c.Type.Length = max(c.Type.Length, f.Length) // the field may have been lengthened
	}
	if err := CheckType(cmp.Or(fieldIn(t.File, t.Cluster.View, f), f), c.Type); err != nil {
		return err
	}
	if f.Has(fdt.NC) {
		c.NotNull = f.Has(fdt.NN)
	} else if LacksEmptyValue(c.Type) && (f.Has(fdt.NU) || c.Default.Adabas) {
		c.NotNull = false
	}
	c.Shape = t.File.Table.Short(c.ShapeName)
	if c.ShapeName != "" && c.Shape == nil {
		return fmt.Errorf("there is no field %s", c.ShapeName)
	}
	c.Field = f
	c.EmptyIsNull = !c.NotNull && !f.Has(fdt.NC) || LacksEmptyValue(c.Type)
	return nil
}

// Placement returns the level at which a field, with the column's rotation, has
// one value for each row, and the PE group if the row must supply its occurrence.
func (c *Column) Placement(f *fdt.Field) (level int, group *fdt.Field) {
	if f.Periodic() != nil && c.Rotated.PE == 0 {
		level, group = 1, f.Periodic()
	}
	if c.listsValuesOf(f) {
		level++
	}
	return level, group
}

// linkIndexes finds the descriptors of the named indexes. An index whose
// descriptor was released or redefined goes, with the constraints it kept.
func (t *Table) linkIndexes() {
	t.Indexes = slices.DeleteFunc(t.Indexes, func(x *Index) bool {
		d := t.File.Table.Short(x.ShortName)
		x.Descriptor = d
		return x.Implied || d == nil || !t.Serves(d, x.Parts) || x.Unique && !d.Has(fdt.UQ)
	})
	t.Constraints = slices.DeleteFunc(t.Constraints, func(k *Constraint) bool {
		return k.Implied || k.Index != "" && t.Index(k.Index) == nil
	})
}

// checkIntervalKeys has SQL help the descriptor of a key with an INTERVAL, since
// equal intervals can be stored as different values.
func (t *Table) checkIntervalKeys() {
	isInterval := func(p IndexPart) bool { return t.Column(p.Column).Type.Kind == types.Interval }
	for _, x := range t.Indexes {
		if x.Unique {
			x.Checked = t.Level == 0 && !x.HasRanges() && slices.ContainsFunc(x.Parts, isInterval)
		}
	}
}

// slicesOf returns the slices that a descriptor is made of, or nil if it is no
// descriptor or not made of slices. A whole field is the slice from 0 to 0.
func slicesOf(d *fdt.Field) []fdt.Part {
	if !d.Has(fdt.DE) {
		return nil
	}
	if d.IsElementary() {
		return []fdt.Part{{Name: d.Name}}
	}
	if d.Kind != fdt.Sub && d.Kind != fdt.Super {
		return nil
	}
	return d.Parts
}

// Serves reports whether descriptor d is an index on the given parts. A column
// without a range matches the whole field, or a leading slice of a long one.
func (t *Table) Serves(d *fdt.Field, parts []IndexPart) bool {
	return slices.EqualFunc(slicesOf(d), parts, func(s fdt.Part, p IndexPart) bool {
		switch c := t.Column(p.Column); {
		case c == nil || c.ShortName != s.Name:
			return false
		case s.From == 0:
			return p.From == 0 || p.From == 1 && p.To == d.Length
		case p.From == 0:
			return s.From == 1 && (s.To >= s.Field().Length || s.Field().Has(fdt.LA|fdt.LB))
		}
		return s.From == p.From && s.To == p.To
	})
}

// implyIndexes adds an index, and where it is one a unique constraint, for each
// descriptor on the table's own fields that no named index shows.
func (t *Table) implyIndexes() {
	definitions := t.File.Table
	for _, d := range slices.Concat(definitions.Elementary(), definitions.Derived()) {
		parts := t.partsOf(d)
		if parts == nil || slices.ContainsFunc(t.Indexes, func(x *Index) bool {
			return x.Descriptor == d && x.Unique == d.Has(fdt.UQ)
		}) {
			continue
		}
		x := &Index{
			ID: t.Cluster.derivedID(indexRole, d.Name), Parts: parts, Unique: d.Has(fdt.UQ),
			ShortName: d.Name, Descriptor: d, Implied: true,
		}
		x.Name = FreeName(t.IndexName(x), func(name string) bool { return t.Index(name) != nil || t.Constraint(name) != nil })
		t.Indexes = append(t.Indexes, x)
		if t.makesKey(x) && t.Key(x.ColumnNames()) == nil {
			t.Constraints = append(t.Constraints, &Constraint{
				ID: t.Cluster.derivedID(keyRole, d.Name), Name: x.Name, Kind: Unique,
				Columns: x.ColumnNames(), Index: x.Name, OfIndex: true, Implied: true,
			})
		}
	}
}

// implyLimits adds a check for each unique index that holds only the start of a
// long column. With no longer values, the index is exact.
func (t *Table) implyLimits() {
	var limited []*fdt.Field
	for _, x := range t.Indexes {
		if !x.Unique || slices.Contains(limited, x.Descriptor) {
			continue
		}
		limit := &Constraint{
			ID: t.Cluster.derivedID(primaryKeyRole, x.ShortName), Name: x.Name + "_length", Kind: Check, Index: x.Name, Implied: true,
		}
		var terms []string
		for i, s := range x.Descriptor.Parts {
			if p := x.Parts[i]; p.From == 0 && s.Field().Format.IsText() && s.To < s.Field().Capacity() {
				limit.Columns = append(limit.Columns, p.Column)
				terms = append(terms, fitsInto(t.Column(p.Column), s.To))
			}
		}
		if terms != nil {
			limit.Condition = Source{Text: strings.Join(terms, " AND "), Mode: dialect.Inverta.Name}
			t.Constraints, limited = append(t.Constraints, limit), append(limited, x.Descriptor)
		}
	}
}

// fitsInto returns the condition that a column's field has at most so many characters.
func fitsInto(c *Column, characters int) string {
	if c.Type.Kind == types.Bytea { // which is stored in hexadecimal
		return fmt.Sprintf("OCTET_LENGTH(%s) <= %d", syntax.QuoteName(c.Name), characters/2)
	}
	return fmt.Sprintf("CHAR_LENGTH(%s) <= %d", syntax.QuoteName(c.Name), characters)
}

// IndexName returns the usual name for an index, which may be taken.
func (t *Table) IndexName(x *Index) string {
	name := t.Name
	for _, p := range x.Parts {
		name += "_" + p.Column
		if p.From > 0 {
			name += fmt.Sprintf("_%d_%d", p.From, p.To)
		}
	}
	if x.Unique {
		return name + "_key"
	}
	return name + "_idx"
}

// partsOf returns a descriptor in terms of the table's columns. It returns nil
// unless the table shows all its parents, and one of them at its own level.
func (t *Table) partsOf(d *fdt.Field) []IndexPart {
	var parts []IndexPart
	own := false
	for _, s := range slicesOf(d) {
		c := find(t.Columns, func(c *Column) bool { return c.ShortName == s.Name && !c.IsRotated() && !c.Type.Kind.IsComposite() })
		if c == nil {
			return nil
		}
		part := IndexPart{Column: c.Name}
		if s.From > 1 || s.From == 1 && s.To < c.Field.Capacity() {
			part.From, part.To = s.From, s.To
		}
		parts, own = append(parts, part), own || c.Level == t.Level
	}
	if !own {
		return nil
	}
	return parts
}

// makesKey reports whether no two rows without a NULL can agree in the columns
// of an index. A suppressed value that does not read as NULL may repeat.
func (t *Table) makesKey(x *Index) bool {
	return x.Unique && t.Level == 0 && !x.HasRanges() && !slices.ContainsFunc(x.Parts, func(p IndexPart) bool {
		c := t.Column(p.Column)
		return c.Suppressed() && !c.EmptyIsNull
	})
}

// reaches reports whether a stored cluster may show the file that now has its
// number. Only the DBA's descriptions follow a number to a new file, and never
// to one that SQL made, so that a reused number gives nobody access.
func (c *Cluster) reaches(file *nucleus.File) bool {
	return file != nil && (file.ID == c.FileID || c.Origin == Described && c.Owner == DBA && !file.MadeBySQL)
}

// linked returns a stored cluster tied to the file that has its number, if
// there is one, or else marked with its Problem.
func (c *Cluster) linked(file *nucleus.File) *Cluster {
	cause := fmt.Errorf("file %d of database %d has been dropped", c.FileNumber, c.Database)
	if c.reaches(file) {
		clone := c.Clone()
		cause = clone.Link(file)
		if cause == nil {
			return clone
		}
		cause = fmt.Errorf("%s has changed: %w", file, cause)
	}
	broken := c.Clone()
	broken.linkTables()
	kind := "CLUSTER"
	if c.Standalone {
		kind = "TABLE"
	}
	broken.Problem = sqlerr.New(sqlerr.ObjectNotInState, "%s cannot be used, because %v", c.QualifiedName, cause).
		WithHint("DROP %s DESCRIPTION %s removes it", kind, c.QualifiedName)
	return broken
}

// ShowsNotNull reports whether a definition of a column for other systems may say NOT NULL.
// That is not so if a file that SQL did not make can have empty values in it, which read as NULL.
func (t *Table) ShowsNotNull(c *Column) bool {
	return c.NotNull && (!c.EmptyIsNull || t.Cluster.Origin == Created)
}
