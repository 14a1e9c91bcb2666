package bind

import (
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
)

// binder is made of a part for each job, which has the binding and those other
// parts that it needs.
type binder struct {
	*binding
	expressions exprBinder
	predicates  predicateBinder
	references  referenceBinder
	calls       callBinder
	subqueries  subqueryBinder
	modes       modeBinder
	queries     queryBinder
	selects     selectBinder
	filters     whereBinder
	sources     fromBinder
	relations   relationBinder
	generators  generatorBinder
	named       namedBinder
	targets     targetBinder
	changes     changeBinder
}

func newBinder(env Env, options Options) *binder {
	shared := &binding{
		setting: setting{Env: env},
		options: options,
		budget:  budget{ctx: env.Context},
		build:   expr.Builder{Dialect: env.Dialect, Declared: options.Declared},
	}
	b := &binder{binding: shared}
	b.expressions = exprBinder{shared, &b.calls, &b.filters, &b.generators, &b.modes, &b.predicates, &b.queries, &b.references, &b.subqueries}
	b.predicates = predicateBinder{shared, &b.calls, &b.expressions, &b.modes, &b.queries, &b.subqueries}
	b.references = referenceBinder{shared}
	b.calls = callBinder{shared, &b.expressions, &b.generators, &b.queries}
	b.subqueries = subqueryBinder{shared, &b.expressions, &b.named, &b.queries}
	b.modes = modeBinder{shared, &b.expressions, &b.references, &b.targets}
	b.queries = queryBinder{shared, &b.expressions, &b.modes, &b.named, &b.selects}
	b.selects = selectBinder{shared, &b.expressions, &b.filters, &b.modes, &b.queries, &b.references, &b.sources}
	b.filters = whereBinder{shared, &b.expressions, &b.queries, &b.relations}
	b.sources = fromBinder{shared, &b.expressions, &b.generators, &b.named, &b.queries, &b.relations}
	b.relations = relationBinder{shared, &b.expressions, &b.named, &b.queries, &b.targets, map[*logical.Generate]*invocation{}}
	b.generators = generatorBinder{shared, &b.expressions, &b.relations}
	b.named = namedBinder{shared, &b.changes, &b.queries, &b.relations}
	b.targets = targetBinder{shared, &b.expressions, &b.modes, &b.relations, &b.selects, &b.sources}
	b.changes = changeBinder{shared, &b.expressions, &b.named, &b.queries, &b.sources, &b.subqueries, &b.targets}
	return b
}
