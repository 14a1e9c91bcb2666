package bind

import (
	"maps"
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// stored returns the table whose own rows these are, or nil.
func (t *table) stored() *catalog.Table {
	if len(t.seqnos) == 0 || len(t.columns) == 0 || !t.columns[0].guarded {
		return nil
	}
	base, _ := t.columns[0].relation.(*catalog.Table)
	return base
}

// addressed returns the table whose ctid is meant, or nil. The name may be empty.
func addressed(name syntax.Name, s *scope) *table {
	if name.Name != "" {
		s = &scope{tables: []*table{s.table(name)}}
	}
	for ; s != nil; s = s.parent {
		found := slices.DeleteFunc(slices.Clone(s.tables), func(t *table) bool { return t.stored() == nil })
		if len(found) > 1 {
			check(sqlerr.New(sqlerr.AmbiguousColumn, "column ctid is ambiguous").WithHint("put the name of its table before it"))
		}
		if len(found) == 1 {
			return found[0]
		}
	}
	return nil
}

// address returns the column ctid, which like SEQNO needs the privilege on any column.
func (b *binding) address(item *table) *column {
	t := item.stored()
	check(b.Catalog.Require(b.User, catalog.Select, t, ""))
	if b.addresses == nil {
		b.addresses, b.header.Addresses = map[*catalog.Table]*expr.Function{}, true
	}
	if b.addresses[t] == nil {
		b.addresses[t] = b.Library.Address(t)
	}
	call := &expr.Call{Func: b.addresses[t], DataType: types.TIDType}
	for _, seqno := range item.seqnos {
		call.Args = append(call.Args, seqno)
	}
	return &column{name: "ctid", value: call}
}

// isnOfAddress gives the first part of an address.
var isnOfAddress = &expr.Function{
	Name: "isn_of", Params: []types.Type{types.TIDType}, Result: types.BigIntType, Infallible: true,
	Apply: func(_ *expr.Env, args []types.Value) (types.Value, error) {
		return types.NewInt(int64(args[0].Block())), nil
	},
}

// searchByAddress adds to a condition what the planner can look a record up by:
//
//	ctid = $1  →  SEQNO = isn_of($1) AND ctid = $1
func (b *binding) searchByAddress(condition expr.Expr) expr.Expr {
	if !b.header.Addresses {
		return condition
	}
	return expr.Rewrite(condition, func(e expr.Expr) expr.Expr {
		var address expr.Expr
		var wanted []expr.Expr
		switch e := e.(type) {
		case *expr.Subquery:
			return b.joinByAddress(e)
		case *expr.InList:
			address, wanted = e.Arg, e.List
		case *expr.Compare:
			if e.Op == expr.Eq && b.isnIn(e.Left) != nil {
				address, wanted = e.Left, []expr.Expr{e.Right}
			} else if e.Op == expr.Eq {
				address, wanted = e.Right, []expr.Expr{e.Left}
			}
		}
		isn := b.isnIn(address)
		if isn == nil || slices.ContainsFunc(wanted, expr.IsVolatile) {
			return e
		}
		among := &expr.InList{Arg: isn}
		for _, w := range wanted {
			among.List = append(among.List, b.isnOf(w))
		}
		if len(among.List) == 1 {
			return expr.Conjoin(must(b.build.Compare(expr.Eq, isn, among.List[0])), e)
		}
		return expr.Conjoin(among, e)
	})
}

// joinByAddress is searchByAddress for a subquery:
//
//	ctid IN (SELECT a ...)  →  (SEQNO, ctid) IN (SELECT isn_of(a), a ...)
func (b *binding) joinByAddress(in *expr.Subquery) expr.Expr {
	if in.Kind != expr.Any || in.Op != expr.Eq || len(in.Left) != 1 || b.isnIn(in.Left[0]) == nil {
		return in
	}
	address := in.Query.Output()[0]
	if address.DataType.Kind != types.TID {
		return in
	}
	isn := logical.Definition{Column: b.newColumn("isn", types.BigIntType), Value: b.isnOf(address)}
	pairs := *in
	pairs.Left = []expr.Expr{b.isnIn(in.Left[0]), in.Left[0]}
	pairs.Query = &logical.Project{Input: in.Query, Columns: []logical.Definition{isn, {Column: address, Value: address}}}
	return &pairs
}

func (b *binding) isnOf(address expr.Expr) expr.Expr {
	return must(b.build.CallOneOf([]*expr.Function{isnOfAddress}, []expr.Expr{address}))
}

// isnIn returns the ISN that an expression makes an address of, or nil.
func (b *binding) isnIn(e expr.Expr) expr.Expr {
	if call, is := e.(*expr.Call); is && slices.Contains(slices.Collect(maps.Values(b.addresses)), call.Func) {
		return call.Args[0]
	}
	return nil
}

// noteRecall notes a subtable whose rows to change may be found by addresses that come from the client.
func (b *binding) noteRecall(t *catalog.Table, source logical.Node) {
	if t.Level > 0 && b.addresses[t] != nil && hasGivenAddress(source, map[*logical.Common]bool{}) {
		b.header.Recalled = t
	}
}

func hasGivenAddress(node logical.Node, seen map[*logical.Common]bool) (found bool) {
	logical.Walk(node, func(n logical.Node) {
		if scan, is := n.(*logical.CommonScan); is && !seen[scan.Common] {
			seen[scan.Common] = true
			found = found || hasGivenAddress(scan.Common.Query, seen)
		}
	}, func(e expr.Expr) {
		found = found || expr.Contains(e, func(e expr.Expr) bool {
			sub, is := e.(*expr.Subquery)
			return isGivenAddress(e) || is && hasGivenAddress(sub.Query, seen)
		})
	})
	return found
}

// isGivenAddress reports whether an expression is one or more addresses that come from the client.
func isGivenAddress(e expr.Expr) bool {
	if c, is := e.(*expr.Constant); is && (c.Value.IsNull() || c.Value.String() == "{}") {
		return false
	}
	t := e.Type()
	if t.Kind == types.Array {
		t = t.Element()
	}
	return t.Kind == types.TID && len(expr.Columns(e)) == 0 && !expr.HasSubquery(e)
}
