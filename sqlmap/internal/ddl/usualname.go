package ddl

import (
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// maxPostgresName is the most bytes that PostgreSQL gives a name.
const maxPostgresName = 63

// postgresName returns the name that PostgreSQL makes up for a part of a table:
// the longer of table and columns is cut to fit, and a number follows the label if need be.
func postgresName(table string, columns []string, label string, taken func(string) bool) string {
	for n, suffix := 1, label; ; n, suffix = n+1, label+strconv.Itoa(n) {
		first, second := table, strings.Join(columns, "_")
		for len(first)+len(second)+len(suffix)+1+min(len(columns), 1) > maxPostgresName {
			if len(first) > len(second) {
				first = first[:len(first)-1]
			} else {
				second = second[:len(second)-1]
			}
		}
		name := strings.ToValidUTF8(first, "") + "_"
		if len(columns) > 0 {
			name += strings.ToValidUTF8(second, "") + "_"
		}
		if !taken(name + suffix) {
			return name + suffix
		}
	}
}

// usualName returns the name for an index or a constraint that is given none. It may be taken.
func (d *draft) usualName(t *catalog.Table, columns []string, label string) string {
	if !d.mode.PostgresNames {
		return strings.Join(slices.Concat([]string{t.Name}, columns, []string{label}), "_")
	}
	tables := d.tables()
	return postgresName(t.Name, columns, label, func(name string) bool {
		return slices.ContainsFunc(tables, func(t *catalog.Table) bool { return indexNames.has(t, name) || constraintNames.has(t, name) })
	})
}

// constraintName returns the name that a constraint was given, which must be free, or else one that is.
func (d *draft) constraintName(t *catalog.Table, k *catalog.Constraint, given syntax.Ident, ofType bool) (string, error) {
	if given.Name != "" && d.mode.PostgresNames {
		if k.IsKey() {
			if _, err := d.name(indexNames, given, ""); err != nil {
				return "", err
			}
		}
		if constraintNames.has(t, given.Name) {
			return "", failAt(given, sqlerr.DuplicateObject, "%s has a constraint named %s already", t.QualifiedName, given.Name)
		}
		return given.Name, nil
	}
	var usual string
	switch {
	case k.Kind == catalog.PrimaryKey:
		usual = d.usualName(t, nil, "pkey")
	case k.Kind == catalog.Unique:
		usual = d.usualName(t, k.Columns, "key")
	case k.Kind == catalog.ForeignKey:
		usual = d.usualName(t, k.Columns, "fkey")
	case ofType:
		usual = strings.Join(append([]string{t.Name}, k.Columns...), "_") + catalog.UnsignedMark
	case len(k.Columns) == 1:
		usual = d.usualName(t, k.Columns, "check")
	default:
		usual = d.usualName(t, nil, "check")
	}
	return d.name(constraintNames, given, usual)
}
