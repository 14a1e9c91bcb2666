package pgcatalog

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func relationTables() map[string]filler {
	return map[string]filler{
		"pg_namespace": ofRows(namespaces),
		"pg_class":     ofEach((*asker).classes, classColumns).keyedByClass("oid", (*directory).countClasses),
		"pg_tables": ofEach(classesOfKind("r"), readers[*class]{
			"schemaname": schemaName, "tablename": className, "tableowner": ownerName,
			"hasindexes": hasIndexes, "hasrules": no, "hastriggers": isLinked, "rowsecurity": no,
		}).keyed("tablename"),
		"pg_views": ofEach(classesOfKind("v"), readers[*class]{
			"schemaname": schemaName, "viewname": className, "viewowner": ownerName, "definition": (*asker).viewDefinition,
		}).keyed("viewname"),
		// A view has the one rule that makes it, under the same OID.
		"pg_rewrite": ofEach(where((*asker).classes, func(k *class) bool { return k.view != nil }), readers[*class]{
			"oid": classOID, "rulename": always[*class](text("_RETURN")), "ev_class": classOID,
			"ev_type": always[*class](text("1")), "ev_enabled": always[*class](text("O")), "is_instead": yes,
		}),
	}
}

func namespaces(a *asker) []row {
	return mapped(a.schemas(), func(s *catalog.Schema) row {
		return row{"oid": number(s.ID.OID()), "nspname": text(s.Name), "nspowner": a.userOID(s.Owner), "nspacl": schemaACL(s)}
	})
}

// What several relations tell of a class.
var yes, no = always[*class](truth(true)), always[*class](truth(false))

func classOID(_ *asker, k *class) types.Value   { return number(k.oid) }
func className(_ *asker, k *class) types.Value  { return text(k.Name) }
func schemaName(_ *asker, k *class) types.Value { return text(k.Schema) }
func ownerName(_ *asker, k *class) types.Value  { return text(k.owner()) }

func hasIndexes(a *asker, k *class) types.Value { return truth(slices.ContainsFunc(k.indexes, a.sees)) }

// isLinked stands for having triggers, by which PostgreSQL keeps foreign keys. psql looks for those only then.
func isLinked(a *asker, k *class) types.Value {
	if k.table == nil || k.isIndex() {
		return truth(false)
	}
	refers := func(rule *constraint) bool { return rule.Kind == catalog.ForeignKey }
	return truth(len(a.Catalog.Referrers(k.table)) > 0 || len(k.table.Cluster.Tables) > 1 || slices.ContainsFunc(k.constraints, refers))
}

var classColumns = readers[*class]{
	"oid":          classOID,
	"relname":      className,
	"relnamespace": func(a *asker, k *class) types.Value { return a.schemaOID(k.Schema) },
	"relowner":     func(a *asker, k *class) types.Value { return a.userOID(k.owner()) },
	"relam":        func(_ *asker, k *class) types.Value { return number(accessMethods[k.kind()]) },
	"relfilenode": func(_ *asker, k *class) types.Value {
		if k.isOfKind("v") {
			return number(0)
		}
		return number(k.oid)
	},
	"reltuples": func(a *asker, k *class) types.Value {
		if rows, known := a.count(k); known {
			return types.NewReal(float32(rows))
		}
		return types.NewReal(-1)
	},
	"relhasindex":    hasIndexes,
	"relpersistence": func(a *asker, k *class) types.Value { return letter(a.Catalog.IsTemporary(k.Schema), "t", "p") },
	"relkind":        func(_ *asker, k *class) types.Value { return text(k.kind()) },
	"relnatts": func(_ *asker, k *class) types.Value {
		if k.isIndex() {
			return number(len(k.index.Parts))
		}
		return number(len(k.columns))
	},
	"relchecks": func(a *asker, k *class) types.Value {
		checks := 0
		for _, rule := range k.constraints {
			if rule.Kind == catalog.Check && a.seesConstraint(rule) {
				checks++
			}
		}
		return number(checks)
	},
	"relhasrules":    func(_ *asker, k *class) types.Value { return truth(k.view != nil) },
	"relhastriggers": isLinked,
	"relispopulated": yes,
	"relreplident":   func(_ *asker, k *class) types.Value { return letter(k.isOfKind("r") && k.table != nil, "d", "n") },
	"relacl":         func(a *asker, k *class) types.Value { return a.acl(k, "") },
	"reloptions": func(_ *asker, k *class) types.Value {
		switch {
		case k.view == nil || !k.view.CheckOption:
			return types.Null
		case k.view.LocalCheck:
			return texts("check_option=local")
		}
		return texts("check_option=cascaded")
	},
}

var accessMethods = map[string]int{"r": heapOID, "i": btreeOID}
