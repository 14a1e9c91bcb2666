package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// In IDMS the name of a set, among the conditions of WHERE, joins its owner to its members.
// Our sets are the foreign keys, those of subtables included. The forms are "set" and "owner.set.member".

// setUse is a foreign key between two tables of FROM.
type setUse struct {
	key           *catalog.Constraint
	owner, member *table
}

// expandSets returns a WHERE with equalities in the place of the sets that it names.
func (b *whereBinder) expandSets(where syntax.Expr, s *scope) syntax.Expr {
	terms := syntax.Conjuncts(where)
	if !b.Dialect.Grammar.Sets || !slices.ContainsFunc(terms, isA[*syntax.ColumnRef]) {
		return where
	}
	for i, term := range terms {
		ref, is := term.(*syntax.ColumnRef)
		if !is {
			continue
		}
		before := b.at(ref)
		switch uses := setUses(ref, s); len(uses) {
		case 0: // it is a column, or nothing
		case 1:
			terms[i] = uses[0].condition()
		default:
			check(sqlerr.New(sqlerr.AmbiguousColumn, "constraint %s joins the tables of FROM in more than one way", uses[0].key.Name).
				WithHint("write owner.constraint.member"))
		}
		b.pos = before
	}
	return syntax.Conjoin(terms...)
}

// setUses returns all that a reference can mean if it is none to a column.
func setUses(ref *syntax.ColumnRef, s *scope) []setUse {
	switch {
	case ref.Table.Name == "":
		if c, _ := s.find(ref); c == nil {
			return usesOfKey(ref.Name, s.tables)
		}
	case ref.Table.Schema != "":
		return slices.DeleteFunc(usesOfKey(ref.Table.Name, s.tables), func(use setUse) bool {
			return use.owner.name != ref.Table.Schema || use.member.name != ref.Name
		})
	}
	return nil
}

func usesOfKey(name string, tables []*table) (uses []setUse) {
	for _, member := range tables {
		if member.stored() == nil {
			continue
		}
		key := member.stored().Constraint(name)
		if key == nil || key.Kind != catalog.ForeignKey {
			continue
		}
		for _, owner := range tables {
			if owner != member && owner.stored() != nil && owner.stored().QualifiedName == key.References {
				uses = append(uses, setUse{key, owner, member})
			}
		}
	}
	return uses
}

func (use setUse) condition() syntax.Expr {
	var equalities []syntax.Expr
	for i, name := range use.key.Columns {
		equalities = append(equalities, &syntax.Binary{Op: "=", Left: use.owner.reference(use.key.ReferencedColumns[i]), Right: use.member.reference(name)})
	}
	return syntax.Conjoin(equalities...)
}

func (t *table) reference(column string) *syntax.ColumnRef {
	ref := &syntax.ColumnRef{Table: syntax.Name{Name: t.name}, Name: column}
	if t.relation != nil {
		ref.Table.Schema = t.relation.Head().Schema
	}
	return ref
}
