// Package plan turns a logical tree into operators.
//
// It works from the top down: each node is asked for its rows with a [request],
// and passes on to its inputs the conditions, columns and order that they can
// help with. Filters, joins and scans that stand together form a [region]. Within
// it, the scans that meet in one record form a [nest], which is read by one search
// of the inverted lists and a walk inside each record.
//
// The passes, in the order in which a query meets them:
//
//	Constant folding, OR factoring  conjuncts, factorOr          conditions.go
//	Predicate pushdown              buildFilter                  pushdown.go
//	Projection pushdown             buildProject                 pushdown.go
//	Limit pushdown, top-N sort      buildLimit, buildSort        sort.go
//	Union flattening                flattenUnions                sets.go
//	Redundant DISTINCT removal      buildDistinct                aggregate.go
//	View merging                    region.flatten               region.go
//	Outer join simplification       region.rejectsNulls          region.go
//	Subquery unnesting              region.unnestSubquery        unnest.go
//	Aggregate decorrelation         region.decorrelateAggregates decorrelate.go
//	Self-join elimination           region.eliminateSelfJoins    selfjoin.go
//	Filters derived from ORs        region.deriveFilters         derive.go
//	Greedy join ordering            region.orderGreedily          joinorder.go
//	Selectivity sampling            region.sampleInputs          sample.go
//	Join order search               region.searchOrders          joinsearch.go
//	Join method selection           region.extend                joinmethod.go
//	Sideways information passing    passKeys                     passkeys.go
//	Semi-join introduction          reading.introduceSemiJoins   read.go
//	Access path selection           reading.search               search.go
//	Automatic indexing              reading.autoIndex            read.go
//	Interesting orders              reading.order                order.go
//	Index-only aggregation          aggregateFromLists           histogram.go
//
// Each has an example where it is defined, and a query with its plan in
// testdata/passes.sql.
//
// The logical tree is never changed, so a part of it can be planned twice.
package plan
