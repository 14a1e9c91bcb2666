package bind

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// withColumnHint says what may have been meant by a name that is no column. The
// known names are those that would have been.
func (b *referenceBinder) withColumnHint(err *sqlerr.Error, name string, known []string, s *scope) *sqlerr.Error {
	spelt := strings.ToLower(strings.ReplaceAll(name, "-", "_"))
	if spelt != name && slices.Contains(known, spelt) {
		return err.WithHint("did you mean %q?", spelt)
	}
	for _, t := range b.relatives(s) {
		if t.Column(spelt) != nil && b.Catalog.Visible(b.User, t, spelt) {
			return withJoinHint(err, spelt, t)
		}
	}
	// FIRST-NAME is read as a difference, and one of its operands is missed.
	longer := slices.DeleteFunc(slices.Clone(known), func(other string) bool {
		return !slices.Contains(strings.Split(other, "_"), spelt)
	})
	slices.Sort(longer)
	longer = slices.Compact(longer)
	if len(longer) > 0 {
		return err.WithHint("did you mean %s? A hyphen in a field's name is written as _", strings.Join(longer[:min(len(longer), 3)], " or "))
	}
	return err.WithSuggestion(name, known)
}

// relatives returns the tables that share their records with one in the scope, and are not in it.
func (b *referenceBinder) relatives(s *scope) (relatives []*catalog.Table) {
	var present []*catalog.Table
	for ; s != nil; s = s.parent {
		for _, c := range s.columns {
			if t, is := c.relation.(*catalog.Table); is && t.Cluster != nil && !slices.Contains(present, t) {
				present = append(present, t)
				relatives = append(relatives, t.Cluster.Tables...)
			}
		}
	}
	return slices.DeleteFunc(relatives, func(t *catalog.Table) bool { return slices.Contains(present, t) })
}

func withJoinHint(err *sqlerr.Error, column string, t *catalog.Table) *sqlerr.Error {
	what, name := "subtable", syntax.QuoteName(t.Name)
	if t.Level == 0 {
		what = "master table"
	}
	join := "join that table"
	if key := t.Cluster.Master().PrimaryKey(); key != nil && len(key.Columns) == 1 && t.Column(key.Columns[0]) != nil {
		join = "add JOIN " + name + " USING (" + syntax.QuoteName(key.Columns[0]) + ")"
	}
	return err.WithHint("%s is in the %s %s; %s", syntax.QuoteName(column), what, name, join)
}
