package exec

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func less(a, b types.Value) bool { return !a.IsNull() && !b.IsNull() && types.Compare(a, b) < 0 }

func TestFilterAndLimit(t *testing.T) {
	in := randomTable(0, 3000, 50)
	var want []row
	for _, r := range in.rows {
		if less(r[2], number(4)) {
			want = append(want, row{r[3], r[0]})
		}
	}
	filter := &Filter{
		Input: in, Condition: &expr.Compare{Op: expr.Lt, Left: in.columns[2], Right: constant(4)},
		Columns: []*expr.Column{in.columns[3], in.columns[0]},
	}
	check(t, filter, want, true)
	check(t, &Limit{Input: filter, Count: constant(500), Offset: constant(333)}, want[333:833], true)
	check(t, &Limit{Input: filter, Count: constant(0)}, nil, true)
	check(t, &Limit{Input: filter, Offset: constant(1000)}, want[1000:], true)
}

func TestSortIsStable(t *testing.T) {
	in := randomTable(0, 5000, 40)
	keys := []expr.SortKey{{Expr: in.columns[3], Order: types.Order{Descending: true, NullsFirst: true}}, {Expr: in.columns[2]}}
	want := slices.Clone(in.rows)
	slices.SortStableFunc(want, func(a, b row) int { return cmp.Or(types.Compare(b[3], a[3]), types.Compare(a[2], b[2])) })
	check(t, &Sort{Input: in, Keys: keys}, want, true)
	for _, n := range []int{1, 40, 1500, 4990} {
		check(t, &TopN{Input: in, Keys: keys, Count: constant(n), Offset: constant(3)}, want[3:3+n], true)
	}
}

func TestSortMergesManyRuns(t *testing.T) {
	in := randomTable(0, (maxRuns+3)*4*testBatch, 3)
	want := slices.Clone(in.rows)
	slices.SortStableFunc(want, func(a, b row) int { return types.Compare(a[1], b[1]) })
	op := &Sort{Input: in, Keys: []expr.SortKey{{Expr: in.columns[1]}}}
	got, err := collect(newRun(t.Context(), Limits{Memory: 1, TempDir: t.TempDir()}), op.NewStream())
	if err != nil || !slices.Equal(got, mapped(want, text)) {
		t.Fatalf("%d rows of %d, or another order; error %v", len(got), len(want), err)
	}
}

func modelJoin(kind JoinKind, left, right []row, match func(l, r row) bool) (rows []row) {
	nulls, rightMatched := make(row, 4), make([]bool, len(right))
	for _, l := range left {
		matched := false
		for i, r := range right {
			if match(l, r) {
				if matched, rightMatched[i] = true, true; kind.pairs() {
					rows = append(rows, slices.Concat(l, r))
				}
			}
		}
		switch {
		case kind == Semi && matched, kind == Anti && !matched:
			rows = append(rows, l)
		case !matched && (kind == Left || kind == Full):
			rows = append(rows, slices.Concat(l, nulls))
		}
	}
	for i, r := range right {
		if kind == RightSemi && rightMatched[i] || kind == RightAnti && !rightMatched[i] {
			rows = append(rows, r)
		}
		if !rightMatched[i] && (kind == Right || kind == Full) {
			rows = append(rows, slices.Concat(nulls, r))
		}
	}
	return rows
}

func TestJoins(t *testing.T) {
	sameKey := func(l, r row) bool { return !l[1].IsNull() && l[1] == r[1] }
	for kind := Inner; kind <= RightAnti; kind++ {
		for _, size := range [][3]int{{1500, 1400, 1000}, {20, 1300, 2}, {30, 0, 5}, {0, 30, 5}} {
			t.Run(fmt.Sprint(kind, size), func(t *testing.T) {
				left, right := randomTable(0, size[0], size[2]), randomTable(4, size[1], size[2])
				join := HashJoin{
					Kind: kind, Left: left, Right: right, LeftKeys: []expr.Expr{left.columns[1]}, RightKeys: []expr.Expr{right.columns[1]},
				}
				check(t, &join, modelJoin(kind, left.rows, right.rows, sameKey), false)
				join.Condition, join.Invariant = &expr.Compare{Op: expr.Lt, Left: left.columns[2], Right: right.columns[2]}, true
				check(t, &join, modelJoin(kind, left.rows, right.rows, func(l, r row) bool { return sameKey(l, r) && less(l[2], r[2]) }), false)
			})
		}
	}
}

func TestNestedLoopAndLookupJoins(t *testing.T) {
	for kind := Inner; kind <= RightAnti; kind++ {
		for _, size := range [][2]int{{800, 4}, {4, 2500}} {
			left, right := randomTable(0, size[0], 9), randomTable(4, size[1], 9)
			condition := &expr.Compare{Op: expr.Lt, Left: left.columns[2], Right: right.columns[2]}
			want := modelJoin(kind, left.rows, right.rows, func(l, r row) bool { return less(l[2], r[2]) })
			check(t, &HashJoin{Kind: kind, Left: left, Right: right, Condition: condition}, want, false)
			if !kind.marksRight() {
				matches := &Filter{Input: right, Condition: condition}
				check(t, &LookupJoin{Kind: kind, Left: left, Right: matches, Outer: []expr.ColumnID{2}}, want, true)
			}
		}
	}
}

func TestInvariantJoinBuildsOncePerRun(t *testing.T) {
	left, right := randomTable(0, 5, 3), randomTable(4, 5, 3)
	stream := (&HashJoin{Left: left, Right: right, Invariant: true}).NewStream()
	for runs := 1; runs <= 2; runs++ {
		run := newRun(t.Context(), Limits{})
		for range 3 {
			if rows, err := collect(run, stream); len(rows) != 25 || err != nil || right.opens != runs {
				t.Fatalf("run %d: %d rows, %d builds, error %v", runs, len(rows), right.opens, err)
			}
		}
		run.End()
	}
}

func aggregate(t *testing.T, f expr.AggregateFunc, args ...expr.Expr) *expr.Aggregate {
	call, err := (&expr.Builder{Dialect: newRun(t.Context(), Limits{}).Env.Dialect}).Aggregate(f, args)
	if err != nil {
		t.Fatal(err)
	}
	return call
}

func calls(list ...*expr.Aggregate) []AggregateColumn {
	return mapped(list, func(call *expr.Aggregate) AggregateColumn { return AggregateColumn{column(99, call.DataType), call} })
}

func present(rows []row, i int) []types.Value {
	return slices.DeleteFunc(mapped(rows, func(r row) types.Value { return r[i] }), types.Value.IsNull)
}

func modelSum(values []types.Value) (sum types.Value) {
	for _, v := range values {
		sum = types.NewInt(sum.Int() + v.Int())
	}
	return sum
}

func modelJoinText(values []types.Value) types.Value {
	if len(values) == 0 {
		return types.Null
	}
	return types.NewText(strings.Join(mapped(values, types.Value.Text), ","))
}

func TestAggregate(t *testing.T) {
	for _, size := range []int{0, 6000} {
		for _, keys := range [][]int{nil, {1}, {3}, {2, 3}} {
			in := randomTable(0, size, 2500)
			groups := map[string][]row{}
			if keys == nil {
				groups[""] = nil
			}
			keyOf := func(r row) row { return mapped(keys, func(i int) types.Value { return r[i] }) }
			for _, r := range in.rows {
				groups[text(keyOf(r))] = append(groups[text(keyOf(r))], r)
			}
			var plain, heldBack []row
			for _, rows := range groups {
				var key row
				if keys != nil {
					key = keyOf(rows[0])
				}
				early := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return !less(r[0], number(4000)) })
				plain = append(plain, append(slices.Clone(key), number(len(rows)), modelSum(present(early, 2)), modelJoinText(present(rows, 3))))
				texts := present(rows, 3)
				slices.SortFunc(texts, types.Compare)
				texts = slices.Compact(texts)
				heldBack = append(heldBack, append(key, number(len(texts)), modelJoinText(texts)))
			}
			comma := expr.NewConstant(types.NewText(","))
			sum, count, list := aggregate(t, expr.Sum, in.columns[2]), aggregate(t, expr.Count, in.columns[3]), aggregate(t, expr.StringAgg, in.columns[3], comma)
			sum.Filter = &expr.Compare{Op: expr.Lt, Left: in.columns[0], Right: constant(4000)}
			by := pick(in, keys...).Columns
			check(t, &Aggregate{Input: in, Groups: by, Calls: calls(aggregate(t, expr.Count), sum, list)}, plain, false)
			count.Distinct, list.Distinct, list.OrderBy = true, true, []expr.SortKey{{Expr: in.columns[3]}}
			check(t, &Aggregate{Input: in, Groups: by, Calls: calls(count, list)}, heldBack, false)
		}
	}
}

func TestSetOperations(t *testing.T) {
	left, right := randomTable(0, 6000, 300), randomTable(4, 5000, 300)
	counts, rows := map[string][2]int{}, map[string]row{}
	for side, in := range []*table{left, right} {
		for _, r := range in.rows {
			key := text(r[2:])
			n := counts[key]
			n[side]++
			counts[key], rows[key] = n, r[2:]
		}
	}
	model := func(times func(l, r int) int) (want []row) {
		for key, n := range counts {
			want = append(want, slices.Repeat([]row{rows[key]}, max(0, times(n[0], n[1])))...)
		}
		return want
	}
	l, r := pick(left, 2, 3), pick(right, 2, 3)
	union := &UnionAll{Inputs: []Operator{l, r}, Columns: l.Output()}
	set := func(except, all bool) Operator {
		return &Intersect{Except: except, All: all, Left: l, Right: r, Columns: l.Output()}
	}
	check(t, union, model(func(l, r int) int { return l + r }), false)
	check(t, &Distinct{union}, model(func(l, r int) int { return 1 }), false)
	check(t, set(false, false), model(func(l, r int) int { return min(l, r, 1) }), false)
	check(t, set(false, true), model(func(l, r int) int { return min(l, r) }), false)
	check(t, set(true, false), model(func(l, r int) int { return min(l, 1) - r }), false)
	check(t, set(true, true), model(func(l, r int) int { return l - r }), false)
}

// counting is a recursive query for 1, 2, ... that starts again at 0 after wrap-1.
func counting(wrap int, all bool) (*Common, *CommonScan) {
	n := column(0, types.BigIntType)
	common := &Common{Name: "n", All: all, Query: &Values{Columns: []*expr.Column{n}, Rows: [][]expr.Expr{{constant(1)}}}}
	scan := &CommonScan{Common: common, Columns: []*expr.Column{n}}
	next := &expr.Arith{Op: expr.Add, Left: n, Right: constant(1), DataType: types.BigIntType}
	common.Step = &Project{Input: scan, Columns: []Definition{{n, &expr.Arith{Op: expr.Mod, Left: next, Right: constant(wrap), DataType: types.BigIntType}}}}
	return common, scan
}

func TestRecursion(t *testing.T) {
	cycle := []row{{number(1)}, {number(2)}, {number(0)}}
	common, scan := counting(3, false)
	check(t, &With{common, &UnionAll{Inputs: []Operator{scan, scan}, Columns: scan.Columns}}, slices.Repeat(cycle, 2), true)
	common, scan = counting(3, true)
	check(t, &With{common, &Limit{Input: scan, Count: constant(9)}}, slices.Repeat(cycle, 3), true)
	if _, err := collect(newRun(t.Context(), Limits{Recursion: 50}), (&With{common, scan}).NewStream()); !sqlerr.Is(err, sqlerr.ProgramLimitExceeded) {
		t.Errorf("endless recursion: %v", err)
	}
}

func TestGenerateStopsWhenClosed(t *testing.T) {
	ended := 0
	endless := &Generate{Columns: []*expr.Column{column(0, types.BigIntType)}, Args: []expr.Expr{constant(7)}}
	endless.Rows = func(_ *Run, args []types.Value, yield func(row) bool) error {
		for yield(args) {
			continue
		}
		ended++
		return nil
	}
	check(t, &Limit{Input: endless, Count: constant(1500)}, slices.Repeat([]row{{number(7)}}, 1500), true)
	if ended != 8 {
		t.Errorf("the function ended %d times in 8 reads", ended)
	}
}

func TestFailures(t *testing.T) {
	in := randomTable(0, 5000, 5000)
	keys := []expr.Expr{in.columns[1]}
	quotient := &expr.Arith{Op: expr.Div, Left: constant(1), Right: in.columns[2], DataType: types.BigIntType}
	failing := &Project{Input: in, Columns: []Definition{{in.columns[2], quotient}}}
	for _, op := range []Operator{&Gather{failing}, &Aggregate{Input: failing, Calls: calls(aggregate(t, expr.Count))}} {
		if _, err := collect(newRun(t.Context(), Limits{Workers: 3}), op.NewStream()); !sqlerr.Is(err, sqlerr.DivisionByZero) {
			t.Errorf("%T with a failing worker: %v", op, err)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, op := range []Operator{
		&Sort{Input: in, Keys: []expr.SortKey{{Expr: keys[0]}}}, &Distinct{in},
		&Aggregate{Input: in, Groups: pick(in, 1).Columns}, &HashJoin{Left: in, Right: in, LeftKeys: keys, RightKeys: keys},
	} {
		if _, err := collect(newRun(cancelled, Limits{Workers: 3}), op.NewStream()); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled %T: %v", op, err)
		}
		nowhere := Limits{Memory: 1, TempDir: filepath.Join(t.TempDir(), "missing")}
		if _, err := collect(newRun(t.Context(), nowhere), op.NewStream()); !sqlerr.Is(err, sqlerr.IOError) {
			t.Errorf("%T must spill, and has no directory: %v", op, err)
		}
	}
}
