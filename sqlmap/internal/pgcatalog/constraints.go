package pgcatalog

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var (
	constraintLetters = map[catalog.ConstraintKind]string{catalog.PrimaryKey: "p", catalog.Unique: "u", catalog.ForeignKey: "f", catalog.Check: "c"}
	actionLetters     = map[catalog.Action]string{
		"": "a", catalog.NoAction: "a", catalog.Restrict: "r", catalog.Cascade: "c", catalog.SetNull: "n", catalog.SetDefault: "d",
	}
)

func (k *constraint) isForeign() bool { return k.Kind == catalog.ForeignKey }

func constraintTables() map[string]filler {
	return map[string]filler{"pg_constraint": ofEach((*asker).constraints, readers[*constraint]{
		"oid":           func(_ *asker, k *constraint) types.Value { return number(k.oid) },
		"conname":       func(_ *asker, k *constraint) types.Value { return text(k.name) },
		"connamespace":  func(a *asker, k *constraint) types.Value { return a.schemaOID(k.of.Schema) },
		"contype":       func(_ *asker, k *constraint) types.Value { return text(constraintLetters[k.Kind]) },
		"condeferrable": func(_ *asker, k *constraint) types.Value { return truth(k.Deferrable) },
		"condeferred":   func(_ *asker, k *constraint) types.Value { return truth(k.Deferred) },
		"convalidated":  func(_ *asker, k *constraint) types.Value { return truth(!k.NotValid) },
		"conrelid":      func(_ *asker, k *constraint) types.Value { return number(k.of.oid) },
		"contypid":      func(_ *asker, k *constraint) types.Value { return number(k.domain) },
		"conindid":      func(a *asker, k *constraint) types.Value { return number(oidOf(a.supportingIndex(k))) },
		"confrelid":     func(a *asker, k *constraint) types.Value { return number(oidOf(a.referenced(k))) },
		"confupdtype": func(_ *asker, k *constraint) types.Value {
			return letter(k.isForeign(), actionLetters[k.OnUpdate], " ")
		},
		"confdeltype": func(_ *asker, k *constraint) types.Value {
			return letter(k.isForeign(), actionLetters[k.OnDelete], " ")
		},
		"confmatchtype": func(_ *asker, k *constraint) types.Value { return letter(k.isForeign(), "s", " ") },
		"conislocal":    always[*constraint](truth(true)),
		"connoinherit":  func(_ *asker, k *constraint) types.Value { return truth(k.Kind != catalog.Check) },
		"conkey": func(_ *asker, k *constraint) types.Value {
			if len(k.Columns) == 0 {
				return types.Null
			}
			return numbers(types.SmallIntType, k.of.positions(k.Columns))
		},
		"confkey": func(a *asker, k *constraint) types.Value {
			if !k.isForeign() {
				return types.Null
			}
			return numbers(types.SmallIntType, a.referenced(k).positions(k.ReferencedColumns))
		},
		"conbin": func(_ *asker, k *constraint) types.Value {
			return textOrNull(enclosed(k.Condition.Text, k.Kind == catalog.Check))
		},
	}).keyedByClass("conrelid", (*directory).countClasses)}
}

// supportingIndex returns the index of a key, or of the key that a foreign key refers to, or nil.
func (a *asker) supportingIndex(k *constraint) *class {
	if !k.isForeign() {
		return k.index
	}
	wanted := slices.Sorted(slices.Values(k.ReferencedColumns))
	for _, x := range a.referenced(k).indexes {
		if x.isUnique() && x.index.Where.Text == "" && slices.Equal(slices.Sorted(slices.Values(x.index.ColumnNames())), wanted) {
			return x
		}
	}
	return nil
}

func (a *asker) constraintDefinition(k *constraint, pretty bool) string {
	definition := string(k.Kind) + " (" + quoteAll(k.Columns) + ")"
	switch k.Kind {
	case catalog.Check:
		definition = "CHECK (" + enclosed(k.Condition.Text, !pretty) + ")"
	case catalog.ForeignKey:
		definition += " REFERENCES " + a.nameOf(a.referenced(k)) + "(" + quoteAll(k.ReferencedColumns) + ")"
		definition += spellAction("UPDATE", k.OnUpdate) + spellAction("DELETE", k.OnDelete)
	}
	if k.Deferrable {
		definition += " DEFERRABLE"
	}
	if k.Deferred {
		definition += " INITIALLY DEFERRED"
	}
	if k.NotValid {
		definition += " NOT VALID"
	}
	return definition
}

func spellAction(event string, action catalog.Action) string {
	if action == "" || action == catalog.NoAction {
		return ""
	}
	return " ON " + event + " " + string(action)
}
