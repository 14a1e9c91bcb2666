package pgcatalog

import (
	"cmp"
	"iter"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// asker is a user who reads a relation or calls a function. It says what they
// may know of: a relation or column on which they have some privilege, and an
// index or constraint that names only such columns.
type asker struct {
	catalog.Reading
	err   error // the first
	state *nucleus.View
	known *directory
}

func newAsker(r catalog.Reading) *asker { return &asker{Reading: r} }

func (a *asker) close() {
	if a.state != nil {
		a.state.Close()
	}
}

// fail notes an error, if it is one, and returns NULL.
func (a *asker) fail(err error) types.Value {
	a.err = cmp.Or(a.err, err)
	return types.Null
}

func (a *asker) directory() *directory {
	if a.known == nil {
		a.known = catalog.Derived(a.Catalog, newDirectory)
	}
	return a.known
}

func (a *asker) controls(owner string) bool { return a.Catalog.Controls(a.User, owner) }

// seesSchemaOf hides the temporary tables of other connections.
func (a *asker) seesSchemaOf(name string) bool {
	s := a.Catalog.Schema(name)
	return s != nil && (!s.Temporary || a.Catalog.IsTemporary(name))
}

func (a *asker) sees(k *class) bool {
	switch {
	case k == nil || !a.seesSchemaOf(k.Schema):
		return false
	case a.Catalog.IsTemporary(k.Schema) && a.Catalog.Relation(k.relation.Head().QualifiedName) == nil:
		return false
	case a.controls(k.owner()):
		return true
	case k.index == nil:
		return a.seesColumn(k, "")
	case k.index.Where.Text != "" || hasExpression(k.index): // which may name any column
		return a.seesColumns(k.of, k.table.ColumnNames())
	}
	return a.seesColumns(k.of, k.index.ColumnNames())
}

// seesColumn takes the empty name for any column.
func (a *asker) seesColumn(k *class, name string) bool {
	return a.Catalog.Visible(a.User, a.Catalog.Target(k.relation), name)
}

func (a *asker) seesColumns(k *class, names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !a.seesColumn(k, name) })
}

func (a *asker) seesConstraint(k *constraint) bool {
	switch {
	case k != nil && k.domain != 0:
		return true
	case k == nil || !a.sees(k.of):
		return false
	case k.Kind == catalog.ForeignKey && a.referenced(k) == nil:
		return false
	case a.controls(k.of.owner()):
		return true
	case k.Kind == catalog.ForeignKey && !a.seesColumns(a.referenced(k), k.ReferencedColumns):
		return false
	}
	return a.seesColumns(k.of, k.Columns)
}

// referenced returns the table that a foreign key refers to, or nil.
func (a *asker) referenced(k *constraint) *class { return a.directory().byName[k.References] }

// class returns what an OID stands for, or nil if the user may not know.
func (a *asker) class(oid types.Value) *class {
	if k := a.directory().byOID[uint32(oid.Int())]; a.sees(k) {
		return k
	}
	return nil
}

// classes lists those that the user sees. The asker's key is an OID or a name.
func (a *asker) classes() iter.Seq[*class] {
	all := a.directory().classes
	if a.Key.Kind().IsInteger() {
		all = []*class{a.directory().byOID[uint32(a.Key.Int())]}
	}
	return func(yield func(*class) bool) {
		for _, k := range all {
			if a.Key.Kind().IsText() && types.CompareText(a.Key.Text(), k.Name) != 0 {
				continue
			}
			if a.sees(k) && !yield(k) {
				return
			}
		}
	}
}

// classesOfKind lists those with a relkind.
func classesOfKind(kind string) func(*asker) iter.Seq[*class] {
	return where((*asker).classes, func(k *class) bool { return k.isOfKind(kind) })
}

// indexes lists those of the [asker.classes].
func (a *asker) indexes() iter.Seq[*class] {
	return func(yield func(*class) bool) {
		for k := range a.classes() {
			for _, x := range k.indexes {
				if a.sees(x) && !yield(x) {
					return
				}
			}
		}
	}
}

// constraints lists those of the [asker.classes], and of all domains.
func (a *asker) constraints() iter.Seq[*constraint] {
	return func(yield func(*constraint) bool) {
		for k := range a.classes() {
			for _, rule := range k.constraints {
				if a.seesConstraint(rule) && !yield(rule) {
					return
				}
			}
		}
		for _, t := range a.directory().domains {
			for _, check := range t.domain.checks {
				if !yield(check) {
					return
				}
			}
		}
	}
}

// schemas returns those that the user owns, may create in, or sees something in.
func (a *asker) schemas() []*catalog.Schema {
	inUse := map[string]bool{}
	if a.User != catalog.DBA {
		for k := range a.classes() {
			inUse[k.Schema] = true
		}
		for _, d := range a.Catalog.Domains() {
			inUse[d.Schema] = true
		}
	}
	return slices.DeleteFunc(a.Catalog.Schemas(), func(s *catalog.Schema) bool {
		return !a.seesSchemaOf(s.Name) || !a.controls(s.Owner) && !s.Shared && !inUse[s.Name]
	})
}

func (a *asker) schemaOID(name string) types.Value { return number(a.Catalog.SchemaID(name).OID()) }

// userOID is 0 for PUBLIC.
func (a *asker) userOID(name string) types.Value { return number(a.Catalog.GranteeID(name).OID()) }

// reader returns the records of a table, if there are any that the user may read.
func (a *asker) reader(k *class) (_ nucleus.Reader, readable bool) {
	if a.Observer == nil || k.table == nil || k.table.Cluster.Problem != nil || !a.Catalog.Allowed(a.User, catalog.Select, k.table, "") {
		return nucleus.Reader{}, false
	}
	if a.state == nil {
		var err error
		if a.state, err = a.Observer.View(); err != nil {
			a.fail(err)
			return nucleus.Reader{}, false
		}
	}
	r, err := a.state.Reader(k.table.File)
	return r.ForEstimates(), err == nil // the file may have been dropped since
}

// count returns the number of a table's rows. Only a pass over the file would give a subtable's.
func (a *asker) count(k *class) (rows int, known bool) {
	if k.table == nil || k.table.Level > 0 {
		return 0, false
	}
	r, readable := a.reader(k)
	if !readable {
		return 0, false
	}
	return r.EstimateCount(), true
}
