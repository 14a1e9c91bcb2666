// Package sysviews shows the catalog as tables.
//
// A view is a listing of subjects, one for each row, and a list of columns that
// each read one fact off a subject. Listings leave out what the user has no
// privilege on, so a column need not care. No column reads a password verifier.
package sysviews

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// CatalogName is the name that the standard's *_catalog columns give a store.
const CatalogName = "inverta"

// DBASchema is the schema of the views that only the DBA may read.
const DBASchema = "dba_schema"

const informationSchema = "information_schema"

// Schemas returns information_schema and dba_schema, for catalog.NewCache. The
// second has our own views of the first, those of the files, and that of the sessions.
func Schemas(sessions func() *catalog.Virtual) []*catalog.SystemSchema {
	const informationID, dbaID = 13000, 14000
	information := func() (all []*catalog.Virtual) {
		for _, v := range informationViews() {
			all = append(all, v.in(informationSchema))
		}
		return all
	}
	restricted := func() []*catalog.Virtual {
		all := []*catalog.Virtual{sessions()}
		for _, v := range slices.Concat(standardViews(), adabasViews(), fileViews()) {
			all = append(all, v.in(DBASchema))
		}
		for _, v := range all {
			v.Restricted = true
		}
		return all
	}
	return []*catalog.SystemSchema{
		catalog.NewSystemSchema(informationSchema, informationID, informationID, information),
		catalog.NewSystemSchema(DBASchema, dbaID, dbaID, restricted),
	}
}

// view is a system view that has no schema yet.
type view struct {
	name     string
	subjects listing
	columns  []column
	key      string
	starred  int // as in catalog.Virtual
}

func newView(name string, subjects listing, columns ...[]column) view {
	return view{name: name, subjects: subjects, columns: slices.Concat(columns...)}
}

func (v view) in(schema string) *catalog.Virtual {
	virtual := &catalog.Virtual{Starred: v.starred, Key: v.key}
	virtual.Scan = func(r catalog.Reading, yield func([]types.Value) bool) error {
		v.scan(subject{catalog: r.Catalog, user: r.User, mode: r.Dialect, home: r.Schema, observer: r.Observer, wanted: r.Key.Text()}, r.Columns, yield)
		return nil
	}
	virtual.QualifiedName = catalog.QualifiedName{Schema: schema, Name: v.name}
	for _, c := range v.columns {
		virtual.Columns = append(virtual.Columns, &catalog.Column{Name: c.name, Type: c.dataType})
	}
	return virtual
}

// byTable marks a view whose table_name is that of the relation from which its listing starts.
func (v view) byTable() view {
	v.key = "table_name"
	return v
}

func (v view) scan(all subject, columns []int, yield func([]types.Value) bool) {
	row := make([]types.Value, len(columns))
	for s := range v.subjects(all) {
		for i, at := range columns {
			row[i] = v.columns[at].read(s)
		}
		if !yield(row) {
			return
		}
	}
}

// column is a column of a system view. Its constructors return a list of one,
// so that single columns and shared groups of them are written alike.
type column struct {
	name     string
	dataType types.Type
	read     func(subject) types.Value
}

// text returns a column in which the empty string is NULL.
func text(name string, read func(subject) string) []column {
	return []column{{name, types.TextType, func(s subject) types.Value {
		if value := read(s); value != "" {
			return types.NewText(value)
		}
		return types.Null
	}}}
}

func constant(name, value string) []column {
	return text(name, func(subject) string { return value })
}

// flag returns a column of YES and NO, as the standard has them.
func flag(name string, read func(subject) bool) []column {
	return text(name, func(s subject) string {
		if read(s) {
			return "YES"
		}
		return "NO"
	})
}

// optional returns an integer column that is NULL unless read reports a value.
func optional(name string, read func(subject) (int, bool)) []column {
	return []column{{name, types.BigIntType, func(s subject) types.Value {
		if n, ok := read(s); ok {
			return types.NewInt(int64(n))
		}
		return types.Null
	}}}
}

func number(name string, read func(subject) int) []column {
	return optional(name, func(s subject) (int, bool) { return read(s), true })
}

// positive returns an integer column in which 0 is NULL.
func positive(name string, read func(subject) int) []column {
	return optional(name, func(s subject) (int, bool) {
		n := read(s)
		return n, n > 0
	})
}

// qualified returns the columns prefix_catalog, prefix_schema and prefix_name.
func qualified(prefix string, read func(subject) catalog.QualifiedName) []column {
	return slices.Concat(
		constant(prefix+"_catalog", CatalogName),
		text(prefix+"_schema", func(s subject) string { return read(s).Schema }),
		text(prefix+"_name", func(s subject) string { return read(s).Name }))
}
