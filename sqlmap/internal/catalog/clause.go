package catalog

import (
	"cmp"
	"slices"
	"strings"
)

// This file reads what the definitions of IDMS have left in the catalog.

// Clause returns the words that follow the keywords of a clause that is kept with an
// object, in lower case and without quotes. It is nil if there is no such clause.
func (c *Catalog) Clause(subject ID, topic string) []string {
	text := c.NoteText(subject, topic, "")
	if text == "" {
		return nil
	}
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return r <= ' ' || r == '\'' || r == '"' })
	return words[min(len(strings.Fields(topic)), len(words)):]
}

// ClauseValue returns the first of those words, or "".
func (c *Catalog) ClauseValue(subject ID, topic string) string {
	if words := c.Clause(subject, topic); len(words) > 0 {
		return words[0]
	}
	return ""
}

// Area is the place that a definition has asked for. Its parts are "" if none has.
type Area struct{ Segment, Name string }

func (c *Catalog) areaIn(subject ID, topic string) Area {
	written := strings.Join(c.Clause(subject, topic), "")
	if segment, name, qualified := strings.Cut(written, "."); qualified {
		return Area{segment, name}
	}
	if written == "null" {
		return Area{}
	}
	return Area{Name: written}
}

// DefaultArea returns that of a schema.
func (c *Catalog) DefaultArea(schema string) Area {
	return c.areaIn(c.SchemaID(schema), "DEFAULT AREA")
}

// TableArea returns the area of a table, or else the default of its schema.
func (c *Catalog) TableArea(t *Table) Area {
	return cmp.Or(c.areaIn(t.ID, "IN"), c.DefaultArea(t.Schema))
}

// IndexArea returns the area of an index, or else that of its table.
func (c *Catalog) IndexArea(t *Table, x *Index) Area {
	return cmp.Or(c.areaIn(x.ID, "IN"), c.TableArea(t))
}

// NonSQLSchema is what FOR NONSQL SCHEMA has named. Its parts are "" if they were not given.
type NonSQLSchema struct{ Dictionary, Name, Version string }

// NonSQLSchema returns that of a schema.
func (c *Catalog) NonSQLSchema(schema ID) (s NonSQLSchema) {
	words := c.Clause(schema, "FOR NONSQL SCHEMA")
	if last := len(words) - 1; last > 1 && words[last-1] == "version" {
		words, s.Version = words[:last-1], words[last]
	}
	s.Name = strings.Join(words, "")
	if dictionary, name, qualified := strings.Cut(s.Name, "."); qualified {
		s.Dictionary, s.Name = dictionary, name
	}
	return s
}

// UnsignedMark is in the name of a check that belongs to its column's type.
const UnsignedMark = " unsigned"

// IsUnsigned reports whether a column of a relation was declared UNSIGNED.
func IsUnsigned(r Relation, c *Column) bool {
	t, is := r.(*Table)
	return is && slices.ContainsFunc(t.Constraints, func(k *Constraint) bool {
		return k.Kind == Check && strings.Contains(k.Name, UnsignedMark) && slices.Contains(k.Columns, c.Name)
	})
}
