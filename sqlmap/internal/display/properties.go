package display

import (
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// property gives the values that an object has for a keyword of WHERE: mostly one, but
// none for an event that was not recorded, and one for each table that it refers to.
type property func(*catalog.Catalog, object) []string

// property returns the one for a keyword, or nil.
func (d displayer) property(keyword string) property {
	if own := ownProperties[d.Kind][keyword]; own != nil {
		return own
	}
	if common := commonProperties[keyword]; common != nil {
		return common
	}
	switch kind, isFull := strings.CutPrefix(keyword, "full "); {
	case !kindNames[kind]:
		return nil
	case isFull:
		return commonProperties["full"]
	}
	return commonProperties["name"]
}

// kindNames stand for the name of the object, unless it has a property of that name.
var kindNames = map[string]bool{
	"access module": true, "am": true, "calc": true, "calc key": true, "constraint": true, "index": true, "key": true,
	"procedure": true, "schema": true, "table": true, "table procedure": true, "view": true,
}

func text(read func(object) string) property {
	return func(_ *catalog.Catalog, o object) []string { return []string{read(o)} }
}

// names reads one of some tables' names.
func names(tables func(object) []catalog.QualifiedName, part func(catalog.QualifiedName) string) property {
	return func(_ *catalog.Catalog, o object) (all []string) {
		for _, name := range tables(o) {
			all = append(all, part(name))
		}
		return all
	}
}

func standsOn(o object) []catalog.QualifiedName {
	return []catalog.QualifiedName{o.relation.Head().QualifiedName}
}
func refersTo(o object) []catalog.QualifiedName { return o.references }
func schemaPart(n catalog.QualifiedName) string { return n.Schema }
func namePart(n catalog.QualifiedName) string   { return n.Name }

func created(o object) catalog.Event { return o.history.Created }
func altered(o object) catalog.Event { return o.history.Altered }

// when reads the time of an event in a layout, or without one its user.
func when(event func(object) catalog.Event, layout string) property {
	return func(_ *catalog.Catalog, o object) []string {
		switch e := event(o); {
		case !e.Known():
			return nil
		case layout == "":
			return []string{e.User}
		default:
			return []string{e.At().Format(layout)}
		}
	}
}

func nonSQL(read func(catalog.NonSQLSchema) string) property {
	return func(c *catalog.Catalog, o object) []string { return []string{read(c.NonSQLSchema(o.id))} }
}

const date, month, day, year, user = "01/02/06", "01", "02", "06", ""

var commonProperties = map[string]property{
	"name":   text(func(o object) string { return o.name.Name }),
	"schema": text(func(o object) string { return o.name.Schema }),
	"full":   text(func(o object) string { return o.name.String() }),

	"date created":  when(created, date),
	"month created": when(created, month),
	"day created":   when(created, day),
	"year created":  when(created, year),
	"created":       when(created, user),
	"prepared":      when(created, user),
	"date updated":  when(altered, date),
	"month updated": when(altered, month),
	"day updated":   when(altered, day),
	"year updated":  when(altered, year),
	"updated":       when(altered, user),
	"revised":       when(altered, user),
}

var (
	segment  = text(func(o object) string { return o.area.Segment })
	area     = text(func(o object) string { return o.area.Name })
	fullArea = text(func(o object) string { return strings.TrimPrefix(o.area.Segment+"."+o.area.Name, ".") })

	table      = names(standsOn, namePart)
	fullTable  = names(standsOn, catalog.QualifiedName.String)
	referenced = names(refersTo, namePart)
	// The schemas, and the full names, of what an object refers to.
	referencedSchema = names(refersTo, schemaPart)
	referencedFull   = names(refersTo, catalog.QualifiedName.String)

	dictionary = nonSQL(func(s catalog.NonSQLSchema) string { return s.Dictionary })
	nonVersion = nonSQL(func(s catalog.NonSQLSchema) string { return s.Version })
	noNode     = text(func(object) string { return "" }) // no statement gives a schema one
)

var ownProperties = map[syntax.ObjectKind]map[string]property{
	syntax.AccessModuleObject: {
		"version":        text(func(o object) string { return strconv.Itoa(o.version) }),
		"table":          referenced,
		"table schema":   referencedSchema,
		"full table":     referencedFull,
		"compiled":       when(altered, date),
		"date compiled":  when(altered, date),
		"month compiled": when(altered, month),
		"day compiled":   when(altered, day),
		"year compiled":  when(altered, year),
	},
	syntax.CalcObject: {"table": table, "full table": fullTable},
	syntax.ConstraintObject: {
		"referenced table":         referenced,
		"referenced schema":        referencedSchema,
		"referenced table schema":  referencedSchema,
		"referenced full table":    referencedFull,
		"referencing table":        table,
		"referencing schema":       names(standsOn, schemaPart),
		"referencing table schema": names(standsOn, schemaPart),
		"referencing full table":   fullTable,
	},
	syntax.IndexObject: {"table": table, "full table": fullTable, "segment": segment, "area": area, "full area": fullArea},
	syntax.KeyObject:   {"table procedure": table, "full table procedure": fullTable},
	syntax.ProcedureObject: {
		"external": text(func(o object) string { return o.relation.(*catalog.View).External }),
	},
	syntax.SchemaObject: {
		"full":        text(func(o object) string { return o.name.Name }),
		"full schema": text(func(o object) string { return o.name.Name }),
		"type": nonSQL(func(s catalog.NonSQLSchema) string {
			if s.Name == "" {
				return "SQL"
			}
			return "NONSQL"
		}),
		"dbname":                func(c *catalog.Catalog, o object) []string { return []string{c.ClauseValue(o.id, "DBNAME")} },
		"dictname":              dictionary,
		"full dictname":         dictionary,
		"node":                  noNode,
		"nodename":              noNode,
		"nonsql schema":         nonSQL(func(s catalog.NonSQLSchema) string { return s.Name }),
		"version":               nonVersion,
		"nonsql schema version": nonVersion,
		"segment":               segment,
		"default segment":       segment,
		"area":                  area,
		"default area":          area,
		"default full area":     fullArea,
	},
	syntax.TableObject: {"segment": segment, "area": area, "full area": fullArea},
	syntax.ViewObject: {
		"referenced table":        referenced,
		"referenced schema":       referencedSchema,
		"referenced table schema": referencedSchema,
		"referenced full table":   referencedFull,
	},
}
