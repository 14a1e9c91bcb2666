package pgcatalog

import (
	"iter"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// address names an object by its catalog and its OID, and a column by its position too.
type address struct {
	catalog, oid uint32
	column       int
}

func (k *class) address(column int) address { return address{pgClassOID, k.oid, column} }

// dependency is a row of pg_depend.
type dependency struct {
	object, on address
	kind       string
}

// The kinds of dependency.
const (
	normal    = "n" // keeps the other object from being dropped
	automatic = "a" // goes with the other object
	internal  = "i" // is a part of the other object
	member    = "e" // of an extension
)

// The schema of our own system views shows as an extension that is built in.
// That is how pg_dump knows to leave it out.
var extension = address{pgExtensionOID, extensionOID, 0}

func extensions(*asker) []row {
	return []row{{
		"oid": number(extensionOID), "extname": text("inverta"), "extowner": number(superuserOID), "extnamespace": number(schemaOID),
		"extversion": text("1"),
	}}
}

func dependencyTables() map[string]filler {
	return map[string]filler{"pg_extension": ofRows(extensions), "pg_depend": ofEach((*asker).dependencies, readers[dependency]{
		"classid":     func(_ *asker, d dependency) types.Value { return number(d.object.catalog) },
		"objid":       func(_ *asker, d dependency) types.Value { return number(d.object.oid) },
		"refclassid":  func(_ *asker, d dependency) types.Value { return number(d.on.catalog) },
		"refobjid":    func(_ *asker, d dependency) types.Value { return number(d.on.oid) },
		"refobjsubid": func(_ *asker, d dependency) types.Value { return number(d.on.column) },
		"deptype":     func(_ *asker, d dependency) types.Value { return text(d.kind) },
	})}
}

// dependencyList collects the dependencies of one class and its parts.
type dependencyList struct {
	*asker
	found []dependency
}

func (a *asker) dependencies() iter.Seq[dependency] {
	return func(yield func(dependency) bool) {
		if !yield(dependency{address{pgNamespaceOID, a.Catalog.SchemaID(sysviews.DBASchema).OID(), 0}, extension, member}) {
			return
		}
		l := dependencyList{asker: a}
		for k := range a.classes() {
			l.found = l.found[:0]
			l.addClass(k)
			for _, d := range l.found {
				if !yield(d) {
					return
				}
			}
		}
	}
}

func (l *dependencyList) add(object, on address, kind string) {
	l.found = append(l.found, dependency{object, on, kind})
}

// addColumns makes an object depend on some columns of a relation or, without any, on the whole.
func (l *dependencyList) addColumns(object address, on *class, columns []string, kind string) {
	if len(columns) == 0 {
		l.add(object, on.address(0), kind)
	}
	for _, position := range on.positions(columns) {
		l.add(object, on.address(position), kind)
	}
}

func (l *dependencyList) addClass(k *class) {
	switch _, isSystem := k.relation.(*catalog.Virtual); {
	case k.Schema == sysviews.DBASchema:
		l.add(k.address(0), extension, member)
		return
	case isSystem:
		return
	case k.key != nil:
		l.add(k.address(0), address{pgConstraintOID, k.key.oid, 0}, internal)
		return
	case k.isIndex():
		l.addColumns(k.address(0), k.of, k.index.ColumnNames(), automatic)
		return
	}
	l.add(k.address(0), address{pgNamespaceOID, l.Catalog.SchemaID(k.Schema).OID(), 0}, normal)
	switch r := k.relation.(type) {
	case *catalog.Table:
		l.addDefaults(k)
		l.addConstraints(k)
	case *catalog.View:
		l.addRule(k)
	case *catalog.Sequence:
		l.addOwner(k, r)
	}
}

func (l *dependencyList) addDefaults(k *class) {
	for i, column := range k.columns {
		c := attribute{column, k, i + 1}
		if !c.hasDefault() || !l.seesColumn(k, c.Name) {
			continue
		}
		object := address{pgAttrdefOID, c.defaultOID(), 0}
		l.add(object, k.address(c.position), automatic)
		if sequence := l.directory().byID[c.Default.Sequence]; l.sees(sequence) {
			l.add(object, sequence.address(0), normal)
		}
	}
}

func (l *dependencyList) addConstraints(k *class) {
	for _, rule := range k.constraints {
		if !l.seesConstraint(rule) {
			continue
		}
		object := address{pgConstraintOID, rule.oid, 0}
		l.addColumns(object, k, rule.Columns, automatic)
		if !rule.isForeign() {
			continue
		}
		l.addColumns(object, l.referenced(rule), rule.ReferencedColumns, normal)
		if x := l.supportingIndex(rule); x != nil {
			l.add(object, x.address(0), normal)
		}
	}
}

func (l *dependencyList) addRule(k *class) {
	rule := address{pgRewriteOID, k.oid, 0}
	l.add(rule, k.address(0), internal)
	for _, use := range k.view.Uses {
		if used := l.directory().byName[use.QualifiedName]; used != nil && l.controls(k.owner()) {
			l.addColumns(rule, used, use.Columns, normal)
		}
	}
}

func (l *dependencyList) addOwner(k *class, s *catalog.Sequence) {
	table := l.directory().byID[s.OwnedBy.Table]
	if !l.sees(table) {
		return
	}
	for i, c := range table.columns {
		if c.Identity() != s.OwnedBy.Column || !l.seesColumn(table, c.Name) {
			continue
		}
		kind := automatic
		if c.Generated != "" && c.Default.Sequence == s.ID {
			kind = internal
		}
		l.add(k.address(0), table.address(i+1), kind)
	}
}

var classNouns = map[string]string{"r": "table", "v": "view", "i": "index", "S": "sequence"}

// describeObject is pg_describe_object, for relations, their columns, constraints and rules, and schemas.
func describeObject(c *call) types.Value {
	describe := func(k *class) string { return classNouns[k.kind()] + " " + c.nameOf(k) }
	oid, column := c.args[1], c.args[2].Int()
	k, rule := c.class(oid), c.directory().constraints[uint32(oid.Int())]
	switch within := c.args[0].Int(); {
	case within == pgNamespaceOID:
		for _, s := range c.schemas() {
			if int64(s.ID.OID()) == oid.Int() {
				return text("schema " + s.Name)
			}
		}
	case within == pgConstraintOID && c.seesConstraint(rule) && rule.domain == 0:
		return text("constraint " + rule.name + " on " + describe(rule.of))
	case k == nil:
	case within == pgRewriteOID && k.view != nil:
		return text("rule _RETURN on " + describe(k))
	case within == pgClassOID && column == 0:
		return text(describe(k))
	case within == pgClassOID && column > 0 && column <= int64(len(k.columns)) && c.seesColumn(k, k.columns[column-1].Name):
		return text("column " + k.columns[column-1].Name + " of " + describe(k))
	}
	return types.Null
}
