// Package pgcatalog shows the catalog as PostgreSQL 15 shows its own.
//
// pg_catalog.txt has the heading of every relation. The table in [fillers] gives
// rows to those whose subject exists here, and the others are empty. Rows and
// functions both go through an [asker], which leaves out what the user has no
// privilege on.
package pgcatalog

import (
	_ "embed"
	"iter"
	"maps"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Schema is the name of the relations' schema.
const Schema = "pg_catalog"

// extensionOID is among those that PostgreSQL keeps for what is built in.
const extensionOID = 15000

// The OIDs that PostgreSQL fixes.
const (
	schemaOID       = 11
	superuserOID    = 10
	databaseOID     = 5
	heapOID         = 2
	btreeOID        = 403
	tablespaceOID   = 1663
	firstViewOID    = 12000
	pgAttrdefOID    = 2604
	pgAuthIDOID     = 1260
	pgClassOID      = 1259
	pgConstraintOID = 2606
	pgExtensionOID  = 3079
	pgNamespaceOID  = 2615
	pgTypeOID       = 1247
	pgRewriteOID    = 2618
)

//go:embed pg_catalog.txt
var headings string

// SystemSchema returns the schema, for catalog.NewCache.
func SystemSchema() *catalog.SystemSchema {
	return catalog.NewSystemSchema(Schema, schemaOID, firstViewOID, relations)
}

func relations() []*catalog.Virtual {
	all, filled := catalog.ParseHeadings(headings), fillers()
	for _, v := range all {
		v.Restricted = v.Name == "pg_authid" || v.Name == "pg_shadow"
		v.Scan = func(catalog.Reading, func([]types.Value) bool) error { return nil }
		if fill := filled[v.Name]; fill != nil {
			fill(v)
		}
		if v.Name == "pg_class" { // for clients that take the server for an older one
			v.Hidden = []catalog.HiddenColumn{{Name: "relhasoids", Type: types.BooleanType, Value: truth(false)}}
		}
	}
	return all
}

func fillers() map[string]filler {
	all := map[string]filler{}
	for _, group := range []map[string]filler{
		relationTables(), columnTables(), indexTables(), constraintTables(), sequenceTables(), dependencyTables(),
		commentTables(), typeTables(), routineTables(), roleTables(), serverTables(), statisticsTables(),
	} {
		maps.Copy(all, group)
	}
	return all
}

// filler gives a relation its rows. A column that it says nothing of is NULL or,
// if it cannot be, the zero of its type.
type filler func(*catalog.Virtual)

// readers has a function for each column, which reads it off the subject of a row.
type readers[S any] map[string]func(*asker, S) types.Value

// always reads one value whatever the subject.
func always[S any](v types.Value) func(*asker, S) types.Value {
	return func(*asker, S) types.Value { return v }
}

// ofEach makes a row of each subject, and computes only the columns that are read.
func ofEach[S any](list func(*asker) iter.Seq[S], columns readers[S]) filler {
	return func(v *catalog.Virtual) {
		for name := range columns {
			mustHave(v, name)
		}
		scanWith(v, list, func(c *catalog.Column) func(*asker, S) types.Value { return columns[c.Name] })
	}
}

// keyed tells that the listing of a relation looks at the asker's key, which is a value of this column.
func (fill filler) keyed(column string) filler {
	return func(v *catalog.Virtual) {
		mustHave(v, column)
		v.Key = column
		fill(v)
	}
}

// keyedByClass is keyed for a column with the OID of a class, which is found at once.
func (fill filler) keyedByClass(column string, estimate func(*directory) (rows, keys int)) filler {
	return func(v *catalog.Virtual) {
		fill.keyed(column)(v)
		v.Estimate = func(c *catalog.Catalog) (int, int) { return estimate(catalog.Derived(c, newDirectory)) }
	}
}

type row = catalog.NamedRow

// ofRows suits a relation whose rows are few, or cheap.
func ofRows(list func(*asker) []row) filler {
	return func(v *catalog.Virtual) {
		checked := func(a *asker) iter.Seq[row] {
			return func(yield func(row) bool) {
				for i, r := range list(a) {
					if i == 0 {
						for name := range r {
							mustHave(v, name)
						}
					}
					if !yield(r) {
						return
					}
				}
			}
		}
		scanWith(v, checked, func(c *catalog.Column) func(*asker, row) types.Value {
			otherwise := unset(c)
			return func(_ *asker, r row) types.Value {
				if value, set := r[c.Name]; set {
					return value
				}
				return otherwise
			}
		})
	}
}

// fixed is ofRows for rows that never change.
func fixed(rows ...row) filler { return ofRows(func(*asker) []row { return rows }) }

func mustHave(v *catalog.Virtual, column string) {
	if v.Column(column) == nil {
		panic(v.Name + " has no column " + column)
	}
}

func scanWith[S any](v *catalog.Virtual, list func(*asker) iter.Seq[S], readerOf func(*catalog.Column) func(*asker, S) types.Value) {
	read := make([]func(*asker, S) types.Value, len(v.Columns))
	for i, c := range v.Columns {
		read[i] = readerOf(c)
		if read[i] == nil {
			read[i] = always[S](unset(c))
		}
	}
	v.Scan = func(r catalog.Reading, yield func([]types.Value) bool) error {
		a, values := newAsker(r), make([]types.Value, len(r.Columns))
		defer a.close()
		for subject := range list(a) {
			for i, at := range r.Columns {
				values[i] = read[at](a, subject)
			}
			if a.err != nil || !yield(values) {
				break
			}
		}
		return a.err
	}
}

func unset(c *catalog.Column) types.Value {
	switch kind := c.Type.Kind; {
	case !c.NotNull:
		return types.Null
	case kind == types.Reg:
		return types.NewReg(0, "")
	case kind == types.Array:
		return vector(c.Type.Element(), nil)
	case kind.IsText():
		return text("")
	case kind.IsFloat():
		return types.NewReal(0)
	}
	return types.FromInt(c.Type, 0)
}

var text, truth = types.NewText, types.NewBool

func number[T int | int16 | int32 | int64 | uint32](n T) types.Value { return types.NewInt(int64(n)) }

// textOrNull is NULL for the empty text.
func textOrNull(s string) types.Value {
	if s == "" {
		return types.Null
	}
	return text(s)
}

// letter returns one of two texts.
func letter(condition bool, yes, no string) types.Value {
	if condition {
		return text(yes)
	}
	return text(no)
}

func numbers(t types.Type, list []int) types.Value {
	elements := make([]types.Value, len(list))
	for i, n := range list {
		elements[i] = types.FromInt(t, int64(n))
	}
	return types.NewArray(elements...)
}

// vector returns an int2vector or an oidvector.
func vector(t types.Type, list []int) types.Value { return numbers(t, list).WithLowerBound(0) }

func texts(list ...string) types.Value { return types.NewArray(mapped(list, text)...) }

func mapped[T, U any](list []T, f func(T) U) []U {
	results := make([]U, len(list))
	for i, item := range list {
		results[i] = f(item)
	}
	return results
}

// where lists the subjects that pass a test.
func where[S any](list func(*asker) iter.Seq[S], keep func(S) bool) func(*asker) iter.Seq[S] {
	return func(a *asker) iter.Seq[S] {
		return func(yield func(S) bool) {
			list(a)(func(s S) bool { return !keep(s) || yield(s) })
		}
	}
}
