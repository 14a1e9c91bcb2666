package pgcatalog

import (
	"cmp"
	"iter"
	"slices"
	"strconv"
	"strings"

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
	if stored.Enum {
		t.kind, t.category, t.array = "e", "E", stored.ArrayOID()
		arrays := t.arrayType()
		arrays.domain, arrays.of = t.domain, &t
		d.enumArrays = append(d.enumArrays, arrays)
	}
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
	for _, own := range [][]*pgType{a.directory().domains, a.directory().enumArrays} {
		if at := slices.IndexFunc(own, func(t *pgType) bool { return t.oid == oid }); at >= 0 {
			return own[at]
		}
	}
	return nil
}

func (a *asker) isTypeInPath(t *pgType) bool {
	return t.domain == nil || a.searchPath() != nil && a.Catalog.Domain(a.Schema, "", t.domain.Name) == t.domain.Domain
}

// spellType is [pgType.format], with the schema of a domain that needs it.
func (a *asker) spellType(t *pgType, modifier int64) string {
	if t.of != nil {
		return a.spellType(t.of, modifier) + "[]"
	}
	if !a.isTypeInPath(t) {
		return qualified(t.domain.QualifiedName)
	}
	return t.format(modifier)
}

// findDomain returns the domain that a text names, or nil.
func (a *asker) findDomain(written string) *pgType {
	written, isArray := strings.CutSuffix(written, "[]")
	name, err := parseName(written)
	switch d := a.Catalog.Domain(a.Schema, name.Schema, name.Name); {
	case d == nil || err != nil:
		return nil
	case isArray:
		return a.typeWithOID(d.ArrayOID())
	default:
		return a.typeWithOID(d.ID.OID())
	}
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

// typeOf returns the type of a column, and its modifier.
func (a *asker) typeOf(c attribute) (oid uint32, modifier int32) {
	switch enum := a.Catalog.EnumOf(c.Column); {
	case enum != nil && c.Type.Kind == types.Array:
		return enum.ArrayOID(), -1
	case enum != nil:
		return enum.ID.OID(), -1
	}
	return c.builtin().oid, modifierOf(c.Type)
}

// label is a row of pg_enum.
type label struct {
	of       *catalog.Domain
	position int // from 0
}

func (a *asker) labels() iter.Seq[label] {
	return func(yield func(label) bool) {
		for _, d := range a.Catalog.Domains() {
			for i := range d.Labels {
				if !yield(label{d, i}) {
					return
				}
			}
		}
	}
}

var labelReaders = readers[label]{
	"oid":           func(_ *asker, l label) types.Value { return number(l.of.ID.PartOID(l.of.Labels[l.position])) },
	"enumtypid":     func(_ *asker, l label) types.Value { return number(l.of.ID.OID()) },
	"enumsortorder": func(_ *asker, l label) types.Value { return types.NewReal(float32(l.position + 1)) },
	"enumlabel":     func(_ *asker, l label) types.Value { return text(l.of.Labels[l.position]) },
}

// baseOf reads what a domain has from its base type, which an enumerated type lacks.
func baseOf(otherwise types.Value, read func(types.Type) types.Value) func(*asker, *pgType) types.Value {
	return ofDomain(otherwise, func(_ *asker, d *domain) types.Value {
		if d.Enum {
			return otherwise
		}
		return read(d.column.Type)
	})
}
