package pgcatalog

import (
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func sequenceTables() map[string]filler {
	each := func(describe func(*asker, *class, *catalog.Sequence) row) filler {
		return ofRows(func(a *asker) (rows []row) {
			for k := range a.classes() {
				if s, is := k.relation.(*catalog.Sequence); is {
					rows = append(rows, describe(a, k, s))
				}
			}
			return rows
		})
	}
	return map[string]filler{
		"pg_sequence": each(func(_ *asker, k *class, s *catalog.Sequence) row {
			return row{
				"seqrelid": number(k.oid), "seqtypid": number(builtinOf(s.Type).oid), "seqstart": number(s.Start), "seqincrement": number(s.Increment),
				"seqmax": number(s.Max), "seqmin": number(s.Min), "seqcache": number(s.Cache), "seqcycle": truth(s.Cycle),
			}
		}).keyed("seqrelid"),
		"pg_sequences": each(func(a *asker, k *class, s *catalog.Sequence) row {
			return row{
				"schemaname": text(k.Schema), "sequencename": text(k.Name), "sequenceowner": text(s.Owner), "data_type": builtinOf(s.Type).reg(),
				"start_value": number(s.Start), "min_value": number(s.Min), "max_value": number(s.Max), "increment_by": number(s.Increment),
				"cycle": truth(s.Cycle), "cache_size": number(s.Cache), "last_value": a.lastValue(s),
			}
		}),
	}
}

// lastValue is NULL until a number has been drawn, and for those who may not know it.
func (a *asker) lastValue(s *catalog.Sequence) types.Value {
	counters, known := a.Observer.(bind.Counters)
	if !known || !a.Catalog.Allowed(a.User, catalog.Select, s, "") && !a.Catalog.Allowed(a.User, catalog.Usage, s, "") {
		return types.Null
	}
	state, err := counters.Read(a.Catalog, s)
	if err != nil || !state.Called {
		return a.fail(err)
	}
	return number(state.Last)
}
