package ddl

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// Adabas D forbids the foreign keys under which the outcome of a DELETE could depend
// on the order in which it follows them.

// deleteRule is a foreign key, as far as a DELETE goes.
type deleteRule struct {
	from, to catalog.QualifiedName
	action   catalog.Action
}

// deleteRules checks the foreign keys among some new constraints of a table.
func (o objector) deleteRules(t *catalog.Table, added []*syntax.Constraint) {
	var all []deleteRule
	for _, k := range added {
		if k.Kind != syntax.ForeignKey {
			continue
		}
		if all == nil {
			all = o.storedRules()
		}
		rule := deleteRule{t.QualifiedName, o.names.oldName(k.References.Table), catalog.Restrict}
		switch k.References.OnDelete {
		case syntax.Cascade:
			rule.action = catalog.Cascade
		case syntax.SetNull, syntax.SetDefault:
			rule.action = catalog.SetNull
		default:
		}
		o.deleteRule(rule, all)
		all = append(all, rule)
	}
}

func (o objector) storedRules() (all []deleteRule) {
	for _, r := range o.work.cat.Relations() {
		t, is := r.(*catalog.Table)
		for i := 0; is && i < len(t.Constraints); i++ {
			if k := t.Constraints[i]; k.Kind == catalog.ForeignKey {
				action := k.OnDelete
				if action == catalog.NoAction || action == "" {
					action = catalog.Restrict
				}
				all = append(all, deleteRule{t.QualifiedName, k.References, action})
			}
		}
	}
	return all
}

func (o objector) deleteRule(rule deleteRule, others []deleteRule) {
	sources := cascadingInto(rule.to, others)
	for _, other := range others {
		if other.from != rule.from {
			continue
		}
		meet := slices.ContainsFunc(cascadingInto(other.to, others), func(t catalog.QualifiedName) bool { return slices.Contains(sources, t) })
		agree := rule.action == other.action && (rule.action == catalog.Cascade || rule.action == catalog.Restrict)
		o.objectIf(meet && !agree, "two foreign keys of %s that one DELETE reaches, unless both are CASCADE or both RESTRICT", rule.from.Name)
	}
	closes := slices.Contains(sources, rule.from)
	for _, other := range others { // the one key of the cycle that does not cascade may be an old one
		closes = closes || rule.action == catalog.Cascade && slices.Contains(sources, other.from) && slices.Contains(cascadingInto(other.to, others), rule.from)
	}
	o.objectIf(closes && rule.from != rule.to, "a cycle of foreign keys with fewer than two that are not CASCADE")
}

// cascadingInto returns a table, and those from which a DELETE cascades into it.
func cascadingInto(t catalog.QualifiedName, rules []deleteRule) []catalog.QualifiedName {
	reached := []catalog.QualifiedName{t}
	for i := 0; i < len(reached); i++ {
		for _, r := range rules {
			if r.from == reached[i] && r.action == catalog.Cascade && !slices.Contains(reached, r.to) {
				reached = append(reached, r.to)
			}
		}
	}
	return reached
}
