package catalog

import (
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Origin says how a cluster came into being.
type Origin string

// The origins.
const (
	Created   Origin = "created"   // CREATE TABLE or CREATE CLUSTER, which made the file too
	Described Origin = "described" // a description of a file that existed
	Generated Origin = "generated" // derived from the file's definition
)

// Cluster is one way of seeing a file as tables: a master table and its
// subtables. A table that stands alone has a cluster too, of its own name.
type Cluster struct {
	ID ID `json:"id"`
	QualifiedName
	Owner  string `json:"owner"`
	Origin Origin `json:"origin"`
	// View is 0, unless the cluster is generated from one of the file's several
	// DDMs; those count from 1.
	View int `json:"view,omitempty"`
	// Standalone marks the cluster of a table that was not declared in one.
	Standalone bool `json:"standalone,omitempty"`
	// Tables holds the master first, and every subtable after its parent.
	Tables []*Table `json:"tables"`

	Database   int    `json:"database"`
	FileNumber int    `json:"file"`
	FileID     uint64 `json:"fileID"`
	// DatabaseName is the name by which a statement chose the database, if any did.
	DatabaseName string `json:"databaseName,omitempty"`

	// Problem is set when the file has been dropped, or changed so that the
	// tables no longer fit it. Their links to the file are then not valid.
	Problem error `json:"-"`
}

// Master returns the table of level 0.
func (c *Cluster) Master() *Table { return c.Tables[0] }

// Table maps rows onto the records of a file. A row is
//
//	level 0                a record
//	level 1, Group set     an occurrence of that PE group
//	level 1, Lists set     a position in those MU fields
//	level 2, both set      a position in those MU fields within an occurrence
//
// Parallel MU fields give as many rows as the longest has values.
type Table struct {
	Heading
	Level int `json:"level,omitempty"`
	// GroupName is the short name of Group.
	GroupName string `json:"group,omitempty"`
	// BlockSize is the Adabas SQL Server manual's tuning value for a subtable. It has no effect.
	BlockSize   int           `json:"blockSize,omitempty"`
	Indexes     []*Index      `json:"indexes,omitempty"`
	Constraints []*Constraint `json:"constraints,omitempty"`
	// ExpressionIndexes have a part that is no column, and so no descriptor.
	ExpressionIndexes []*Index `json:"expressionIndexes,omitempty"`

	Cluster *Cluster      `json:"-"`
	File    *nucleus.File `json:"-"`
	Parent  *Table        `json:"-"` // nil at level 0
	Group   *fdt.Field    `json:"-"`
	Lists   []*fdt.Field  `json:"-"`
}

// Column is a column of a relation. In a Table it is a SEQNO or a field.
//
// It reads as NULL when its field has option NC and is null, or when EmptyIsNull
// is set and the value is empty. A value that is not stored, such as one past
// the last occurrence, is the empty value.
type Column struct {
	Name    string     `json:"name"`
	Type    types.Type `json:"type"`
	NotNull bool       `json:"notNull,omitempty"`
	Default Default    `json:"default,omitzero"`
	// NotNullName is the name that a statement gave the NOT NULL constraint, if any.
	NotNullName string `json:"notNullName,omitempty"`
	// Generated marks an identity column. Its Default draws from its sequence,
	// and is not shown as a default.
	Generated Generation `json:"generated,omitempty"`
	// Domain is the one that the column was defined with, if any. It may have been dropped since.
	Domain ID `json:"domain,omitempty"`
	// Digits, unless 0, is how many significant ones SQL stores in a floating-point column.
	Digits int `json:"digits,omitempty"`
	// EBCDIC orders a text as that code does.
	EBCDIC bool `json:"ebcdic,omitempty"`
	// Spelling is Graphic or Float if the column was declared so, in a mode that keeps that.
	Spelling Spelling `json:"spelling,omitempty"`
	// Enum is the enumerated type whose labels a column of text, or of arrays of text, holds, if any.
	Enum ID `json:"enum,omitempty"`

	// Level is the level that the value belongs to. A SEQNO of level 0 is the
	// ISN; of level 1, the PE occurrence if the table has a Group and otherwise
	// the MU position; of level 2, the MU position. A column whose Level is below
	// its table's repeats a column of an ancestor, as part of the foreign key.
	Level int `json:"level,omitempty"`
	// ShortName names Field, and is empty for a SEQNO.
	ShortName string `json:"short,omitempty"`
	// ShapeName names Shape.
	ShapeName string `json:"shape,omitempty"`
	// Rotated holds the fixed subscripts of a rotated column. Where one is 0
	// and the field needs it, the row supplies it.
	Rotated fdt.At `json:"rotated,omitzero"`

	// Field is an elementary field, or nil for a SEQNO.
	Field *fdt.Field `json:"-"`
	// Shape, unless it is nil, keeps what the MU field of an array cannot.
	Shape *fdt.Field `json:"-"`
	// EmptyIsNull is set for a nullable column whose field lacks option NC, and
	// for dates, which have no empty value.
	EmptyIsNull bool `json:"-"`
}

// IsSeqno reports whether the column of a table is a named SEQNO.
func (c *Column) IsSeqno() bool { return c.ShortName == "" }

// IsRotated reports whether the column stands for one fixed occurrence.
func (c *Column) IsRotated() bool { return c.Rotated != fdt.At{} }

// IsArray reports whether the column has all the values of an MU field at once.
func (c *Column) IsArray() bool { return c.Type.Kind == types.Array }

// IsList reports whether the column has one of the values of an MU field in each row.
func (c *Column) IsList() bool { return c.listsValuesOf(c.Field) }

func (c *Column) listsValuesOf(f *fdt.Field) bool {
	return f.Has(fdt.MU) && c.Rotated.MU == 0 && !c.IsArray()
}

// Suppressed reports whether the column has the attribute SUPPRESSION.
func (c *Column) Suppressed() bool { return c.Field != nil && c.Field.Has(fdt.NU) }

// SameSource reports whether two columns of a cluster, where one table is the
// other or its ancestor, show the same value.
func (c *Column) SameSource(other *Column) bool {
	return c.Level == other.Level && c.ShortName == other.ShortName && c.Rotated == other.Rotated
}

// Default is what INSERT stores in a column that it gives no value. With the
// zero Default that is NULL.
type Default struct {
	// Adabas stands for the field's empty value: blanks or zero.
	Adabas bool `json:"adabas,omitempty"`
	// Source, if its Text is set, is an expression without columns or subqueries.
	Source `json:",omitzero"`
	// Sequence is set if the expression does nothing but draw from that sequence.
	// The text always names a sequence with its schema.
	Sequence ID `json:"sequence,omitempty"`
}

// Seqno returns a nameless column for the SEQNO register of a level, which
// must not be above the table's. All calls for a level give the same pointer.
func Seqno(level int) *Column { return &registers[level] }

// SeqnoType is the type of a SEQNO of any level.
var SeqnoType = types.IntegerType

var registers = [...]Column{
	{Type: SeqnoType, NotNull: true},
	{Type: SeqnoType, NotNull: true, Level: 1},
	{Type: SeqnoType, NotNull: true, Level: 2},
}

// Index is a descriptor as a table shows it. Several indexes may share one.
type Index struct {
	ID      ID          `json:"id"`
	Name    string      `json:"name"`
	Parts   []IndexPart `json:"parts"`
	Created Event       `json:"created,omitzero"`
	// Unique tells that no two records share a value. On a subtable that makes
	// it a UQINDEX, since rows of one record still may.
	Unique bool `json:"unique,omitempty"`
	// Checked marks a unique index that SQL keeps so, since a descriptor cannot: one
	// that is partial, has an expression, or belongs to a deferrable key. Unique is then false.
	// A key with an INTERVAL has both.
	Checked bool `json:"checked,omitempty"`
	// Where is the condition of a partial index. The descriptor still lists every record.
	Where Source `json:"where,omitzero"`
	// Reads lists the columns that Where and the expressions read.
	Reads []string `json:"reads,omitempty"`
	// ShortName names Descriptor.
	ShortName string `json:"short"`

	Descriptor *fdt.Field `json:"-"`
	// Implied marks an index that no statement named: it shows a descriptor
	// that the file has.
	Implied bool `json:"-"`
}

// IndexPart is a column of an index, or the positions From to To of it.
type IndexPart struct {
	Column string `json:"column"`
	From   int    `json:"from,omitempty"`
	To     int    `json:"to,omitempty"`
	// Descending is kept for display: a list is read in either direction.
	Descending bool `json:"descending,omitempty"`
	// Class is an operator class, which is kept for display too.
	Class string `json:"class,omitempty"`
	// Expression takes the place of Column in some parts of an expression index.
	Expression Source `json:"expression,omitzero"`
}

// ColumnNames returns the names of the index's columns.
func (x *Index) ColumnNames() []string {
	names := make([]string, len(x.Parts))
	for i, p := range x.Parts {
		names[i] = p.Column
	}
	return names
}

// Uses reports whether the index has a column as a part, or reads it.
func (x *Index) Uses(column string) bool {
	return slices.Contains(x.Reads, column) || slices.ContainsFunc(x.Parts, func(p IndexPart) bool { return p.Column == column })
}

// HasRanges reports whether the index covers only a part of some column.
func (x *Index) HasRanges() bool {
	return slices.ContainsFunc(x.Parts, func(p IndexPart) bool { return p.From > 0 })
}

// ConstraintKind is the kind of a constraint, as SQL writes it.
type ConstraintKind string

// The kinds of constraint. NOT NULL is a property of a Column.
const (
	PrimaryKey ConstraintKind = "PRIMARY KEY"
	Unique     ConstraintKind = "UNIQUE"
	ForeignKey ConstraintKind = "FOREIGN KEY"
	Check      ConstraintKind = "CHECK"
)

// Action is what a change of a referenced key does to the rows that refer to it.
type Action string

// The referential actions.
const (
	NoAction   Action = "NO ACTION"
	Restrict   Action = "RESTRICT"
	Cascade    Action = "CASCADE"
	SetNull    Action = "SET NULL"
	SetDefault Action = "SET DEFAULT"
)

// Constraint is a rule for the rows of a table. The file keeps keys by itself,
// through a unique descriptor or a SEQNO, and also the Nested foreign keys. A
// writer must enforce the other foreign keys and the checks.
type Constraint struct {
	ID      ID             `json:"id"`
	Name    string         `json:"name"`
	Kind    ConstraintKind `json:"kind"`
	Created Event          `json:"created,omitzero"`
	// Columns lists the key's columns, or those that a check reads.
	Columns []string `json:"columns,omitempty"`

	// Index names the index that keeps a key unique. It is empty for a key
	// that a SEQNO makes unique. In a check it marks the limit that such an
	// index sets on the length of its values.
	Index string `json:"index,omitempty"`

	// OfIndex marks a unique constraint that came with its index, and goes with it.
	OfIndex bool `json:"ofIndex,omitempty"`

	// Nested marks the foreign key that ties a subtable to its parent.
	Nested bool `json:"nested,omitempty"`
	// References and ReferencedColumns give the key that a foreign key refers to.
	References        QualifiedName `json:"references,omitzero"`
	ReferencedColumns []string      `json:"referencedColumns,omitempty"`
	OnDelete          Action        `json:"onDelete,omitempty"`
	OnUpdate          Action        `json:"onUpdate,omitempty"`

	// SparesDefault lets the columns of a foreign key have their defaults, though no row has that key.
	SparesDefault bool `json:"sparesDefault,omitempty"`
	// Deferrable lets a transaction put off a key or foreign key until it commits,
	// and Deferred does so unless SET CONSTRAINTS says otherwise.
	Deferrable bool `json:"deferrable,omitempty"`
	Deferred   bool `json:"deferred,omitempty"`
	// NotValid marks a check or foreign key that the rows older than it may break.
	NotValid bool `json:"notValid,omitempty"`

	// Condition is a check's condition on one row, without subqueries.
	Condition Source `json:"condition,omitzero"`

	// Implied marks a constraint that no statement named: it shows a unique
	// descriptor that the file has, or the limit of one.
	Implied bool `json:"-"`
}

// IsKey reports whether c is a primary key or a unique constraint.
func (c *Constraint) IsKey() bool { return c.Kind == PrimaryKey || c.Kind == Unique }

// IsKeyOn reports whether c is a key on exactly the given columns, in any order.
func (c *Constraint) IsKeyOn(columns []string) bool {
	return c.IsKey() && len(c.Columns) == len(columns) &&
		!slices.ContainsFunc(c.Columns, func(name string) bool { return !slices.Contains(columns, name) })
}

// Index returns the index of that name, or nil.
func (t *Table) Index(name string) *Index {
	return find(t.AllIndexes(), func(x *Index) bool { return x.Name == name })
}

// AllIndexes returns the Indexes, and then the ExpressionIndexes.
func (t *Table) AllIndexes() []*Index { return slices.Concat(t.Indexes, t.ExpressionIndexes) }

// KeyOf returns the key that an index keeps, or nil.
func (t *Table) KeyOf(x *Index) *Constraint {
	return find(t.Constraints, func(k *Constraint) bool { return k.IsKey() && k.Index == x.Name })
}

// Constraint returns the constraint of that name, or nil.
func (t *Table) Constraint(name string) *Constraint {
	return find(t.Constraints, func(c *Constraint) bool { return c.Name == name })
}

// NotNullColumn returns the column whose NOT NULL constraint has that name, or nil.
func (t *Table) NotNullColumn(constraint string) *Column {
	return find(t.Columns, func(c *Column) bool { return c.NotNullName == constraint && constraint != "" })
}

// PrimaryKey returns the primary key, or nil.
func (t *Table) PrimaryKey() *Constraint {
	return find(t.Constraints, func(c *Constraint) bool { return c.Kind == PrimaryKey })
}

// ParentKey returns the foreign key that ties a subtable to its Parent, or nil
// at level 0. Its columns are those whose Level is below the table's, except
// that a table may have further SEQNO columns of lower levels.
func (t *Table) ParentKey() *Constraint {
	return find(t.Constraints, func(c *Constraint) bool { return c.Nested })
}

// Key returns a primary key or unique constraint on exactly the given columns,
// in any order, that is not deferrable. It returns nil if there is none.
func (t *Table) Key(columns []string) *Constraint {
	return find(t.Constraints, func(c *Constraint) bool { return c.IsKeyOn(columns) && !c.Deferrable })
}

// find returns the first item that matches, or nil.
func find[T any](items []*T, matches func(*T) bool) *T {
	if i := slices.IndexFunc(items, matches); i >= 0 {
		return items[i]
	}
	return nil
}
