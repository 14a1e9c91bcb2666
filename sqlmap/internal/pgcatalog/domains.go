package pgcatalog

import (
	"cmp"
	"strconv"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/declare"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// domain is what a type has beside its base, if a user has made it. Everyone may
// use it. No column has it as its type, since a column takes a copy.
type domain struct {
	*catalog.Domain
	column *syntax.ColumnDef // named "value"
	checks []*constraint
}

func (d *directory) addDomain(stored *catalog.Domain) {
	column, err := declare.DomainColumn(stored, "value")
	if err != nil { // it was checked when it was made
		return
	}
	t := *builtinOf(column.Type)
	t.oid, t.array, t.name, t.spelling, t.kind = stored.ID.OID(), 0, stored.Name, quote(stored.Name), "d"
	t.flags, t.domain = "", &domain{Domain: stored, column: column}
	for _, written := range column.Constraints {
		suffix := "_check"
		if n := len(t.domain.checks); n > 0 {
			suffix += strconv.Itoa(n)
		}
		check := &constraint{
			Constraint: &catalog.Constraint{Kind: catalog.Check, Condition: catalog.Source{Text: written.CheckText}},
			oid:        stored.ID.PartOID(suffix), name: stored.Name + suffix, of: &class{QualifiedName: stored.QualifiedName}, domain: t.oid,
		}
		t.domain.checks, d.constraints[check.oid] = append(t.domain.checks, check), check
	}
	d.domains = append(d.domains, &t)
}

// typeWithOID returns a built-in type or a domain, or nil.
func (a *asker) typeWithOID(oid uint32) *pgType {
	if t := builtins().byOID[oid]; t != nil {
		return t
	}
	for _, t := range a.directory().domains {
		if t.oid == oid {
			return t
		}
	}
	return nil
}

func (a *asker) isTypeInPath(t *pgType) bool {
	return t.domain == nil || a.searchPath() != nil && a.Catalog.Domain(a.Schema, "", t.name) == t.domain.Domain
}

// spellType is [pgType.format], with the schema of a domain that needs it.
func (a *asker) spellType(t *pgType, modifier int64) string {
	if !a.isTypeInPath(t) {
		return qualified(t.domain.QualifiedName)
	}
	return t.format(modifier)
}

// findDomain returns the domain that a text names, or nil.
func (a *asker) findDomain(written string) *pgType {
	name, err := parseName(written)
	if d := a.Catalog.Domain(a.Schema, name.Schema, name.Name); d != nil && err == nil {
		return a.typeWithOID(d.ID.OID())
	}
	return nil
}

// ofDomain reads a column of pg_type in which all built-in types agree.
func ofDomain(otherwise types.Value, read func(*asker, *domain) types.Value) func(*asker, *pgType) types.Value {
	return func(a *asker, t *pgType) types.Value {
		if t.domain == nil {
			return otherwise
		}
		return read(a, t.domain)
	}
}

func domainDefault(_ *asker, d *domain) types.Value {
	return textOrNull(cmp.Or(d.column.Default, &syntax.Default{}).Text)
}
