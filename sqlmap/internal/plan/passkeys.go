package plan

import (
	"math"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/scan"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// passKeys is sideways information passing. A hash join that drops the left rows
// without a match hands its keys to the scans that those rows come from:
//
//	lines JOIN (parts WHERE colour = 'red') USING (part)
//	→  (lines WHERE part IN (the keys of the red parts)) JOIN ...
//
// It returns what applying so many keys costs in the cheapest of those scans,
// which is infinite if there is none.
func (p *planner) passKeys(join *exec.HashJoin, keys float64) (cost float64) {
	cost = math.Inf(1)
	if p.IgnoreDescriptors || join.Kind.KeepsLeft() {
		return cost
	}
	for i, key := range join.LeftKeys {
		pass := &keyPass{planner: p, source: &exec.KeySource{Key: i}, keyType: join.RightKeys[i].Type(), keys: keys}
		if left := pass.into(join.Left, key); left != nil {
			join.Left, join.Sources = left, append(join.Sources, pass.source)
			cost = min(cost, pass.cost)
		}
	}
	return cost
}

// keyPass takes one key of a join down a plan.
type keyPass struct {
	*planner
	source  *exec.KeySource
	keyType types.Type
	keys    float64
	cost    float64 // in the scan that it has reached
}

// into returns a copy of a plan that may leave out the rows in which a column has
// none of the keys. It returns nil if no scan can do that. Plans share operators,
// so it changes none.
func (k *keyPass) into(op exec.Operator, key expr.Expr) exec.Operator {
	k.poll()
	column, ok := key.(*expr.Column)
	if !ok || !setOf(op.Output()).has(column.ID) {
		return nil
	}
	switch op := op.(type) {
	case *scan.Records:
		return k.intoRecords(*op, column)
	case *scan.Walk:
		copied := *op
		return k.through(&copied, &copied.Input, column, op.Condition)
	case *exec.Filter:
		copied := *op
		return k.through(&copied, &copied.Input, column, op.Condition)
	case *exec.Distinct:
		copied := *op
		return k.through(&copied, &copied.Input, column)
	case *exec.Project:
		copied := *op
		return k.through(&copied, &copied.Input, definitionOf(op.Columns, column), op.Describe().Exprs...)
	case *exec.Aggregate:
		copied := *op
		return k.through(&copied, &copied.Input, definitionOf(op.Groups, column), op.Describe().Exprs...)
	case *exec.LookupJoin:
		copied := *op
		if exec.SelfContained(op.Right) {
			return k.through(&copied, &copied.Left, column)
		}
	case *exec.HashJoin:
		// Where a row of one side is left out, none of the other may come beside NULLs instead.
		copied, evaluated := *op, op.Describe().Exprs
		switch onLeft := setOf(op.Left.Output()).has(column.ID); {
		case onLeft && op.Kind != exec.Right && op.Kind != exec.Full:
			return k.through(&copied, &copied.Left, column, evaluated...)
		case !onLeft && !op.Kind.KeepsLeft() && !op.Invariant:
			return k.through(&copied, &copied.Right, column, evaluated...)
		}
	}
	return nil
}

// through passes the keys to an input of an operator that evaluates some
// expressions, and returns the operator. A volatile one must see all its rows.
func (k *keyPass) through(op exec.Operator, input *exec.Operator, key expr.Expr, evaluated ...expr.Expr) exec.Operator {
	if slices.ContainsFunc(evaluated, func(e expr.Expr) bool { return e != nil && expr.IsVolatile(e) }) {
		return nil
	}
	*input = k.into(*input, key)
	if *input == nil {
		return nil
	}
	return op
}

func definitionOf(definitions []exec.Definition, column *expr.Column) expr.Expr {
	for _, d := range definitions {
		if d.Column.ID == column.ID {
			return d.Value
		}
	}
	return nil
}

func (k *keyPass) intoRecords(records scan.Records, key *expr.Column) exec.Operator {
	column, ok := columnIn(records.Columns, key)
	if !ok || records.Few || records.Order != nil || !types.KeyCompatible(column.Column.Type(), k.keyType) {
		return nil
	}
	file, test := k.fileOf(records.Table), float64(keyTestCost)
	if k.keyType.Rep() != types.RepInt {
		test = textTestCost
	}
	keys := scan.JoinKeys{Source: k.source, Column: column}
	k.cost = file.records * test
	keys.Term = file.termForKeys(column, &records)
	if keys.Term != nil {
		list := file.list(keys.Term.Descriptor.Field())
		values := math.Pow(list.values, 1/float64(len(keys.Term.Descriptor.Parents())))
		perKey := 2*seekCost + list.entries/values*pickCost // making the range takes as long as finding it
		keys.SearchCost, k.cost = perKey/test, min(k.cost, k.keys*perKey)
	}
	records.JoinKeys = append(slices.Clip(records.JoinKeys), keys)
	return &records
}

// termForKeys returns a term that finds every record with given values of a
// column, or nil.
func (f *file) termForKeys(column scan.Column, records *scan.Records) *scan.Term {
	source := column.Source
	if source.Field == nil || source.Type.Kind.IsComposite() || scan.BlursNull(source) || column.Column.Type().Collation != nil {
		return nil
	}
	parts := []*restriction{{Restriction: restrict(source, records.Table)}}
	part := parts[0].Restriction
	if !part.CanSieve() || !part.Codec.Ordered() || !part.Codec.Searchable(source.Type) {
		return nil
	}
	var term *scan.Term
	for _, d := range f.descriptors {
		if d.Parents()[0] != source.Field || d.Field().Kind == fdt.Sub || d.Periodic() {
			continue
		}
		if _, complete := listsAll(d, parts, parts); complete && (term == nil || d.Field().Kind == fdt.Stored) {
			term = &scan.Term{Descriptor: d, Parts: []scan.Restriction{part}}
		}
	}
	return term
}
