package pgcatalog

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

const btreeOID = 403

func userOID(c *catalog.Catalog, name string) types.Value {
	if u := c.User(name); u != nil {
		return number(u.ID)
	}
	return number(0)
}

func schemaOID(c *catalog.Catalog, name string) types.Value {
	if s := c.Schema(name); s != nil {
		return number(s.ID)
	}
	return number(0)
}

func namespaces(c *catalog.Catalog, user string, add func(row)) {
	relations := visibleRelations(c, user)
	for _, s := range c.Schemas() {
		if catalog.Controls(user, s.Owner) || slices.ContainsFunc(relations, func(r catalog.Relation) bool { return r.Head().Schema == s.Name }) {
			add(row{"oid": number(s.ID), "nspname": text(s.Name), "nspowner": userOID(c, s.Owner)})
		}
	}
}

func classes(c *catalog.Catalog, user string, add func(row)) {
	for _, r := range visibleRelations(c, user) {
		h, kind, checks, indexes := r.Head(), "v", 0, visibleIndexes(c, user, r)
		linked := false
		if t, is := r.(*catalog.Table); is {
			kind, linked = "r", len(c.Referrers(t)) > 0 || len(t.Cluster.Tables) > 1
		}
		for _, k := range constraintsOf(r) {
			linked = linked || k.Kind == catalog.ForeignKey
			if k.Kind == catalog.Check {
				checks++
			}
		}
		schema, owner := schemaOID(c, h.Schema), userOID(c, h.Owner)
		add(row{
			"oid": number(h.ID), "relname": text(h.Name), "relnamespace": schema, "relowner": owner, "relkind": text(kind),
			"relnatts": number(len(h.Columns)), "relchecks": number(checks), "relhasindex": truth(len(indexes) > 0),
			"relhastriggers": truth(linked), // psql looks for foreign keys only then
		})
		for _, x := range indexes {
			add(row{
				"oid": number(x.id), "relname": text(x.name), "relnamespace": schema, "relowner": owner, "relkind": text("i"),
				"relnatts": number(len(x.parts)), "relam": number(btreeOID),
			})
		}
	}
}

func eachColumn(c *catalog.Catalog, user string, visit func(r catalog.Relation, position int, column *catalog.Column)) {
	for _, r := range visibleRelations(c, user) {
		for i, column := range r.Head().Columns {
			if c.Visible(user, r, column.Name) {
				visit(r, i+1, column)
			}
		}
	}
}

func attributes(c *catalog.Catalog, user string, add func(row)) {
	attribute := func(owner catalog.ID, position int, column *catalog.Column) {
		t, modifier := TypeOf(column.Type)
		add(row{
			"attrelid": number(owner), "attname": text(column.Name), "attnum": number(position), "atttypid": number(t.OID), "attlen": number(t.Size),
			"atttypmod": number(modifier), "attnotnull": truth(column.NotNull), "atthasdef": truth(column.Default.SQL() != ""),
		})
	}
	eachColumn(c, user, func(r catalog.Relation, position int, column *catalog.Column) {
		attribute(r.Head().ID, position, column)
	})
	eachIndex(c, user, func(x index) {
		for i, part := range x.parts {
			attribute(x.id, i+1, x.table.Column(part.Column))
		}
	})
}

func defaults(c *catalog.Catalog, user string, add func(row)) {
	eachColumn(c, user, func(r catalog.Relation, position int, column *catalog.Column) {
		if value := column.Default.SQL(); value != "" {
			add(row{"adrelid": number(r.Head().ID), "adnum": number(position), "adbin": text(value)})
		}
	})
}

func eachIndex(c *catalog.Catalog, user string, visit func(index)) {
	for _, r := range visibleRelations(c, user) {
		for _, x := range visibleIndexes(c, user, r) {
			visit(x)
		}
	}
}

func indexes(c *catalog.Catalog, user string, add func(row)) {
	eachIndex(c, user, func(x index) {
		var positions, options []types.Value
		for _, part := range x.parts {
			positions, options = append(positions, number(x.table.ColumnIndex(part.Column)+1)), append(options, number(0))
		}
		add(row{
			"indexrelid": number(x.id), "indrelid": number(x.table.ID), "indnatts": number(len(x.parts)), "indnkeyatts": number(len(x.parts)),
			"indisunique": truth(x.unique), "indisprimary": truth(x.primary),
			"indkey": types.NewArray(positions...).WithLowerBound(0), "indoption": types.NewArray(options...).WithLowerBound(0),
		})
	})
}

var (
	constraintLetters = map[catalog.ConstraintKind]string{catalog.PrimaryKey: "p", catalog.Unique: "u", catalog.ForeignKey: "f", catalog.Check: "c"}
	actionLetters     = map[catalog.Action]string{"": "a", catalog.NoAction: "a", catalog.Restrict: "r", catalog.Cascade: "c", catalog.SetNull: "n", catalog.SetDefault: "d"}
)

func positionsOf(h *catalog.Heading, columns []string) types.Value {
	positions := make([]types.Value, len(columns))
	for i, name := range columns {
		positions[i] = number(h.ColumnIndex(name) + 1)
	}
	return types.NewArray(positions...)
}

func constraints(c *catalog.Catalog, user string, add func(row)) {
	for _, r := range visibleRelations(c, user) {
		for _, k := range visibleConstraints(c, user, r) {
			h := r.Head()
			entry := row{
				"oid": number(k.ID), "conname": text(k.Name), "connamespace": schemaOID(c, h.Schema), "contype": text(constraintLetters[k.Kind]),
				"conrelid": number(h.ID), "conindid": number(indexOf(r.(*catalog.Table), k)), "conkey": positionsOf(h, k.Columns),
			}
			if parent, is := c.Relation(k.References).(*catalog.Table); is && k.Kind == catalog.ForeignKey {
				entry["confrelid"], entry["confkey"] = number(parent.ID), positionsOf(&parent.Heading, k.ReferencedColumns)
				entry["confupdtype"], entry["confdeltype"] = text(actionLetters[k.OnUpdate]), text(actionLetters[k.OnDelete])
				entry["conindid"] = number(indexOf(parent, parent.Key(k.ReferencedColumns)))
			}
			add(entry)
		}
	}
}

func dataTypes(c *catalog.Catalog, _ string, add func(row)) {
	for _, t := range Types {
		add(row{
			"oid": number(t.OID), "typname": text(t.Name), "typnamespace": schemaOID(c, Schema), "typowner": userOID(c, catalog.DBA),
			"typlen": number(t.Size), "typcategory": text(t.Category), "typinput": text(t.Name + "in"),
		})
	}
}

func users(oid, name, super string) listing {
	return func(c *catalog.Catalog, user string, add func(row)) {
		for _, u := range c.Users() {
			if catalog.Controls(user, u.Name) {
				add(row{oid: number(u.ID), name: text(u.Name), super: truth(u.Name == catalog.DBA)})
			}
		}
	}
}

func database(c *catalog.Catalog, _ string, add func(row)) {
	add(row{"datname": text(sysviews.CatalogName), "datdba": userOID(c, catalog.DBA)})
}

func tables(c *catalog.Catalog, user string, add func(row)) {
	for _, r := range visibleRelations(c, user) {
		if t, is := r.(*catalog.Table); is {
			add(row{"schemaname": text(t.Schema), "tablename": text(t.Name), "tableowner": text(t.Owner), "hasindexes": truth(len(indexesOf(t)) > 0)})
		}
	}
}

func viewText(r catalog.Relation, user string) types.Value {
	if v, is := r.(*catalog.View); is && catalog.Controls(user, v.Owner) {
		return text(v.Query.Text)
	}
	return types.Null
}

func views(c *catalog.Catalog, user string, add func(row)) {
	for _, r := range visibleRelations(c, user) {
		if v, is := r.(*catalog.View); is {
			add(row{"schemaname": text(v.Schema), "viewname": text(v.Name), "viewowner": text(v.Owner), "definition": viewText(v, user)})
		}
	}
}

func indexDefinitions(c *catalog.Catalog, user string, add func(row)) {
	eachIndex(c, user, func(x index) {
		add(row{"schemaname": text(x.table.Schema), "tablename": text(x.table.Name), "indexname": text(x.name), "indexdef": text(x.definition())})
	})
}
