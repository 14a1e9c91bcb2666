package write

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/plan"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// guard keeps an index unique whose descriptor cannot: see [catalog.Index.Checked].
//
// A transaction holds the name of each key that it has written, exclusively, and
// then looks at the latest state. So of two with the same key, the later sees the earlier's.
type guard struct {
	catalog *catalog.Catalog
	table   *catalog.Table
	index   *catalog.Index
	records []isn.ISN // those that may have a new key

	// Both give keys, and are planned when first needed.
	ofRecord, rivals exec.Stream
	// row and parts give the key of a record that is not stored yet.
	row   *image
	parts []*expr.Evaluator
	where *expr.Evaluator
}

// planGuards adds a guard for each checked index that a change to some columns concerns.
func (p *preparation) planGuards(changed []*catalog.Column) {
	for _, x := range p.table.AllIndexes() {
		if x.Checked && slices.ContainsFunc(changed, func(c *catalog.Column) bool { return x.Uses(c.Name) }) {
			g := &guard{catalog: p.helpers.catalog, table: p.table, index: x}
			p.guards, p.helpers.guards = append(p.guards, g), append(p.helpers.guards, g)
		}
	}
}

// noteRecord tells the guards of a record that has been stored or updated.
func (s *Statement) noteRecord(id isn.ISN) {
	for _, g := range s.guards {
		g.records = append(g.records, id)
	}
}

// verify fails if another row has the key of one of the records.
func (g *guard) verify(run *exec.Run, tx *nucleus.Tx) error {
	if len(g.records) == 0 {
		return nil
	}
	keys, err := g.writtenKeys(run, tx)
	if err != nil || len(keys) == 0 {
		return err
	}
	names := slices.Sorted(maps.Keys(keys))
	for _, name := range names {
		if err := tx.HoldName(run.Env.Context, g.table.File, name, true); err != nil {
			return err
		}
	}
	view, err := tx.LatestView()
	if err != nil {
		return err
	}
	defer view.Close()
	written := func(name string) bool { return keys[name] != nil }
	if g.index.Descriptor == nil { // one pass over the table serves all keys
		return g.refuseTwins(run, view, g.rivals, nil, written)
	}
	for _, name := range names {
		for _, k := range keys[name] {
			if err := g.refuseTwins(run, view, g.rivals, k, written); err != nil {
				return err
			}
		}
	}
	return nil
}

// writtenKeys returns the keys that the records have now, by their names.
func (g *guard) writtenKeys(run *exec.Run, tx *nucleus.Tx) (map[string][]key, error) {
	view, err := tx.LatestView()
	if err != nil {
		return nil, err
	}
	defer view.Close()
	if err := g.plan(view); err != nil {
		return nil, err
	}
	keys := make(map[string][]key)
	for _, id := range g.records {
		err := eachKey(run, view, g.ofRecord, key{types.NewInt(int64(id))}, func(k key, _ isn.ISN) error {
			if name := keyName(g.index.ID, k); !slices.ContainsFunc(keys[name], k.equals) {
				keys[name] = append(keys[name], k)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return keys, nil
}

// refuseTwins fails if a stream gives a key twice whose name is watched.
func (g *guard) refuseTwins(run *exec.Run, view *nucleus.View, keys exec.Stream, args key, watched func(name string) bool) error {
	seen := make(map[string][]key)
	return eachKey(run, view, keys, args, func(k key, _ isn.ISN) error {
		name := keyName(g.index.ID, k)
		if slices.ContainsFunc(seen[name], k.equals) {
			return duplicate(g.table, g.index, k)
		}
		if watched(name) {
			seen[name] = append(seen[name], k)
		}
		return nil
	})
}

func (k key) equals(other key) bool {
	return slices.EqualFunc(k, other, func(a, b types.Value) bool { return types.Compare(a, b) == 0 })
}

// eachKey visits the keys without a NULL that a stream gives, each with its record.
func eachKey(outer *exec.Run, view *nucleus.View, stream exec.Stream, args key, visit func(key, isn.ISN) error) error {
	run := outer.Nested(view, args)
	defer run.End()
	return exec.Each(run, stream, func(b *types.Batch) error {
		for i := range b.Len {
			if row := b.Row(nil, i); key(row).refers() {
				if err := visit(row[1:], isn.ISN(row[0].Int())); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// rival returns the record that has the key of one that is about to be stored, or 0.
// The key is held from then on.
func (g *guard) rival(run *exec.Run, tx *nucleus.Tx, id isn.ISN, record *fdt.Record) (rival isn.ISN, err error) {
	wanted, err := g.keyOf(run.Env, id, record)
	if err != nil || !wanted.refers() {
		return 0, err
	}
	if err := tx.HoldName(run.Env.Context, g.table.File, keyName(g.index.ID, wanted), true); err != nil {
		return 0, err
	}
	view, err := tx.LatestView()
	if err != nil {
		return 0, err
	}
	defer view.Close()
	if err := g.plan(view); err != nil {
		return 0, err
	}
	err = eachKey(run, view, g.rivals, wanted, func(k key, id isn.ISN) error {
		if k.equals(wanted) {
			rival = id
		}
		return nil
	})
	return rival, err
}

// keyOf returns the key of a record, or nil if the index would lack it.
func (g *guard) keyOf(env *expr.Env, id isn.ISN, record *fdt.Record) (k key, err error) {
	if g.row == nil {
		bound, err := bind.Index(g.catalog, g.table, g.index)
		if err != nil {
			return nil, err
		}
		where := cmp.Or(bound.Where, expr.True)
		g.row = newImage(&logical.Target{Origin: logical.Origin{Table: g.table}, Row: bound.Rows.Columns}, nil, append(bound.Parts, where), nil)
		g.parts, g.where = expr.CompileAll(bound.Parts, g.row.layout), expr.Compile(where, g.row.layout)
	}
	if _, err := g.row.read(env, record.Compress(nil), place{isn: id}); err != nil {
		return nil, err
	}
	if listed, err := g.row.eval(env, g.where); err != nil || listed.IsNull() || !listed.Bool() {
		return nil, err
	}
	for _, part := range g.parts {
		v, err := g.row.eval(env, part)
		if err != nil {
			return nil, err
		}
		k = append(k, v)
	}
	return k, nil
}

// CheckUnique fails if two rows of a table agree in a checked index.
func CheckUnique(env *expr.Env, view *nucleus.View, cat *catalog.Catalog, t *catalog.Table, x *catalog.Index) error {
	g := &guard{catalog: cat, table: t, index: x}
	stream, err := g.planKeys(view, func(bind.IndexKey) []expr.Expr { return nil })
	if err != nil {
		return err
	}
	run := exec.NewRun(env, view, exec.Limits{})
	defer run.End()
	return g.refuseTwins(run, view, stream, nil, func(string) bool { return true })
}

func (g *guard) plan(view *nucleus.View) (err error) {
	if g.ofRecord != nil {
		return nil
	}
	g.rivals, err = g.planKeys(view, func(bound bind.IndexKey) []expr.Expr {
		if g.index.Descriptor == nil {
			return nil
		}
		return bound.Parts
	})
	if err == nil {
		g.ofRecord, err = g.planKeys(view, func(bound bind.IndexKey) []expr.Expr {
			return []expr.Expr{g.isnOf(bound)}
		})
	}
	return err
}

func (g *guard) isnOf(bound bind.IndexKey) expr.Expr {
	return bound.Rows.Columns[len(g.table.Columns)].Column
}

// planKeys plans the ISNs and keys of the rows in which some expressions equal the arguments.
func (g *guard) planKeys(view *nucleus.View, sought func(bind.IndexKey) []expr.Expr) (exec.Stream, error) {
	bound, err := bind.Index(g.catalog, g.table, g.index)
	if err != nil {
		return nil, err
	}
	query, condition := &logical.Project{Input: bound.Rows}, bound.Where
	for i, e := range sought(bound) {
		condition = expr.Conjoin(condition, &expr.Compare{Op: expr.Eq, Left: e, Right: &expr.Param{Index: i, DataType: e.Type()}})
	}
	if condition != nil {
		query.Input = &logical.Filter{Input: bound.Rows, Condition: condition}
	}
	for _, e := range append([]expr.Expr{g.isnOf(bound)}, bound.Parts...) {
		query.Columns = append(query.Columns, logical.Definition{Column: &expr.Column{ID: bound.NextColumn, DataType: e.Type()}, Value: e})
		bound.NextColumn++
	}
	op, err := plan.Query(query, plan.Options{View: view, Dialect: dialect.Inverta, NextColumn: bound.NextColumn})
	if err != nil {
		return nil, err
	}
	return op.NewStream(), nil
}

// duplicate returns the error for a value that two rows have in a checked index.
func duplicate(t *catalog.Table, x *catalog.Index, values []types.Value) *sqlerr.Error {
	var parts, shown []string
	for i, p := range x.Parts {
		parts, shown = append(parts, cmp.Or(p.Column, p.Expression.Text)), append(shown, values[i].SQL())
	}
	name := constraintName(t, x)
	violation := sqlerr.New(sqlerr.UniqueViolation, "duplicate key (%s) violates unique constraint %q of %s: two rows have (%s)",
		strings.Join(parts, ", "), name, t.Name, strings.Join(shown, ", "))
	return withKey(t.BlameConstraint(name, violation), x, values)
}
