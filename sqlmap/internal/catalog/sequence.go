package catalog

import "github.com/invertadb/inverta/sqlmap/internal/types"

// Sequence hands out numbers. It shares its names with the tables, and reads as
// a relation of one row. How far it has counted is kept apart from the catalog,
// since no rollback takes a number back.
type Sequence struct {
	Heading
	Type      types.Type `json:"type"` // SMALLINT, INTEGER or BIGINT
	Start     int64      `json:"start"`
	Increment int64      `json:"increment"`
	Min       int64      `json:"min"`
	Max       int64      `json:"max"`
	Cycle     bool       `json:"cycle,omitempty"`
	// Cache is kept for display: all sessions draw from one counter.
	Cache int64 `json:"cache"`

	// OwnedBy is the column with which the sequence is dropped, if any.
	OwnedBy ColumnID `json:"ownedBy,omitzero"`

	// Counter names the count, which stands at First until a number is drawn. A
	// restart takes a new counter, so a rollback returns to the old one.
	Counter string `json:"counter"`
	First   int64  `json:"first"`
}

// ColumnID identifies a column whatever it and its table are called.
type ColumnID struct {
	Table  ID     `json:"table"`
	Column string `json:"column"` // its [Column.Identity]
}

// Generation says whether a column is an identity column, as SQL writes it.
type Generation string

// The kinds of identity column. Any other column has the empty Generation.
const (
	Always    Generation = "ALWAYS"
	ByDefault Generation = "BY DEFAULT"
)

// SequenceColumns returns the columns of every sequence.
func SequenceColumns() []*Column {
	return []*Column{
		{Name: "last_value", Type: types.BigIntType, NotNull: true},
		{Name: "log_cnt", Type: types.BigIntType, NotNull: true},
		{Name: "is_called", Type: types.BooleanType, NotNull: true},
	}
}

// Sequences returns all sequences. [Catalog.Relations] leaves them out, though
// [Catalog.Relation] finds them by name.
func (c *Catalog) Sequences() []*Sequence { return byQualifiedName(c.sequences) }

// SequenceByID returns a sequence, or nil.
func (c *Catalog) SequenceByID(id ID) *Sequence {
	for _, s := range c.sequences {
		if s.ID == id {
			return s
		}
	}
	return nil
}

// SequenceOf returns the sequence that a column owns, or nil. Of several it is
// the one that the column's default draws from.
func (c *Catalog) SequenceOf(t *Table, column *Column) (found *Sequence) {
	for _, s := range c.Sequences() {
		if s.OwnedBy == (ColumnID{t.ID, column.Identity()}) && (found == nil || s.ID == column.Default.Sequence) {
			found = s
		}
	}
	return found
}

// OwnerOf returns the column that owns a sequence, or nil twice.
func (c *Catalog) OwnerOf(s *Sequence) (*Table, *Column) {
	for _, cluster := range c.clusters {
		t := find(cluster.Tables, func(t *Table) bool { return t.ID == s.OwnedBy.Table })
		if t == nil {
			continue
		}
		if column := find(t.Columns, func(c *Column) bool { return c.Identity() == s.OwnedBy.Column }); column != nil {
			return t, column
		}
	}
	return nil, nil
}

// IsIdentity reports whether a sequence is part of an identity column.
func (c *Catalog) IsIdentity(s *Sequence) bool {
	_, column := c.OwnerOf(s)
	return column != nil && column.Generated != "" && column.Default.Sequence == s.ID
}
