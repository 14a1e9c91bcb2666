package pgcatalog

import (
	"iter"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// comment is a row of pg_description.
type comment struct {
	on   address
	text string
}

func (a *asker) commentOn(id catalog.ID) string { return a.directory().comments[commented{id: id}] }

// classComment gives the index of a key none, since that may have the key's ID.
func (a *asker) classComment(k *class) string {
	if k.key != nil && k.key.ID == k.id {
		return ""
	}
	return a.commentOn(k.id)
}

// columnComment is what COMMENT has set, or else what the file's definition says of the field.
func (a *asker) columnComment(k *class, c *catalog.Column) string {
	comment := a.directory().comments[commented{k.id, c.Identity()}]
	if comment == "" && c.Field != nil {
		return c.Field.Remark
	}
	return comment
}

func (a *asker) comments() iter.Seq[comment] {
	return func(yield func(comment) bool) {
		going := true
		add := func(on address, text string) { going = going && (text == "" || yield(comment{on, text})) }
		for _, s := range a.schemas() {
			add(address{pgNamespaceOID, s.ID.OID(), 0}, a.commentOn(s.ID))
		}
		for _, t := range a.directory().domains {
			add(address{pgTypeOID, t.oid, 0}, a.commentOn(t.domain.ID))
		}
		for k := range a.classes() {
			add(k.address(0), a.classComment(k))
			for i, c := range k.columns {
				if text := a.columnComment(k, c); text != "" && a.seesColumn(k, c.Name) {
					add(k.address(i+1), text)
				}
			}
			for _, rule := range k.constraints {
				if text := a.commentOn(rule.ID); text != "" && a.seesConstraint(rule) {
					add(address{pgConstraintOID, rule.oid, 0}, text)
				}
			}
		}
	}
}

func commentTables() map[string]filler {
	return map[string]filler{
		"pg_description": ofEach((*asker).comments, readers[comment]{
			"objoid":      func(_ *asker, c comment) types.Value { return number(c.on.oid) },
			"classoid":    func(_ *asker, c comment) types.Value { return number(c.on.catalog) },
			"objsubid":    func(_ *asker, c comment) types.Value { return number(c.on.column) },
			"description": func(_ *asker, c comment) types.Value { return text(c.text) },
		}),
		"pg_shdescription": ofRows(func(a *asker) (rows []row) {
			for _, u := range a.roles() {
				if description := a.commentOn(u.ID); description != "" {
					rows = append(rows, row{"objoid": number(u.ID.OID()), "classoid": number(pgAuthIDOID), "description": text(description)})
				}
			}
			return rows
		}),
	}
}

// describe returns the comment on an object of a catalog or, if that is empty, of any.
func (a *asker) describe(oid types.Value, within string) types.Value {
	isIn := func(name string) bool { return within == "" || within == name }
	if k := a.class(oid); k != nil && isIn("pg_class") && a.classComment(k) != "" {
		return text(a.classComment(k))
	}
	if k := a.directory().constraints[uint32(oid.Int())]; isIn("pg_constraint") && a.seesConstraint(k) {
		return textOrNull(a.commentOn(k.ID))
	}
	// The OID of a schema, a domain or a user is its ID.
	id := catalog.ID(oid.Int())
	switch description := a.commentOn(id); {
	case description == "":
	case isIn("pg_namespace") && slices.ContainsFunc(a.schemas(), func(s *catalog.Schema) bool { return s.ID == id }),
		isIn("pg_type") && a.typeWithOID(uint32(id)) != nil,
		within == "pg_authid" && slices.ContainsFunc(a.roles(), func(u *catalog.User) bool { return u.ID == id }):
		return text(description)
	}
	return types.Null
}

func commentFunctions() library {
	describe := func(c *call) types.Value { return c.describe(c.args[0], c.arg(1).Text()) }
	return library{
		"obj_description":   define("nT", types.TextType, describe),
		"shobj_description": define("nt", types.TextType, describe),
		"col_description": ofClass("nn", types.TextType, func(c *call, k *class) types.Value {
			at := c.args[1].Int() - 1
			if at == -1 {
				return textOrNull(c.classComment(k))
			}
			if at < 0 || at >= int64(len(k.columns)) || !c.seesColumn(k, k.columns[at].Name) {
				return types.Null
			}
			return textOrNull(c.columnComment(k, k.columns[at]))
		}),
	}
}
