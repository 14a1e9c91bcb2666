package bind

import (
	"slices"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// Member is one table of a view that joins tables along their foreign keys.
type Member struct {
	Table *catalog.Table
	// Shown gives the position in the view of each column that it shows, itself or through the join.
	Shown map[string]int
	// Own tells that each row of the view has a row of this table to itself.
	Own bool
}

// joinedColumn is a column of one of the tables of FROM.
type joinedColumn struct {
	table *catalog.Table
	name  string
}

// joinView is the query of a view, as far as its shape goes.
type joinView struct {
	view   *catalog.View
	tables []*catalog.Table
	shown  map[joinedColumn]int
	equal  [][2]joinedColumn
}

// Members returns the tables of a join view: first the one whose key is the view's, and
// each other after the one that refers to it. It fails if the view cannot be changed.
func Members(env Env, v *catalog.View) (members []Member, err error) {
	err = run(env, Options{}, func(b *binder) {
		b.relations.withinView(v, func(q *syntax.Query) { members = b.joinView(v, q).members() })
	})
	return members, err
}

func (j *joinView) refuse(reason string, args ...any) {
	check(sqlerr.New(sqlerr.FeatureNotSupported, "view %s is read-only, and cannot have a CHECK OPTION", j.view.QualifiedName).WithHint(reason, args...))
}

func (b *binder) joinView(v *catalog.View, q *syntax.Query) *joinView {
	j := &joinView{view: v, shown: make(map[joinedColumn]int)}
	body, is := q.Body.(*syntax.Select)
	if !is || q.With != nil || q.Limit != nil || q.Offset != nil || len(body.From) < 2 || body.Distinct || body.GroupBy != nil || body.Having != nil {
		j.refuse("it must pick rows and columns of one table, or of tables that WHERE joins by their foreign keys")
	}
	for _, item := range body.From {
		var t *catalog.Table
		if named, is := item.(*syntax.Table); is {
			t, _ = b.relation(named.Name).(*catalog.Table)
		}
		if t == nil || t.PrimaryKey() == nil || slices.Contains(j.tables, t) {
			j.refuse("FROM must list different base tables, each with a primary key")
		}
		j.tables = append(j.tables, t)
	}
	origin := func(c *column) joinedColumn {
		if t, is := c.relation.(*catalog.Table); is && c.source != nil {
			return joinedColumn{t, c.source.Name}
		}
		return joinedColumn{}
	}
	outputs := b.queries.query(q, nil, wishes{}).columns
	checkWidth(v, outputs)
	for i, c := range outputs {
		j.shown[origin(c)] = i
	}
	s := b.sources.from(nil, body.From, nil, nil).scope(nil)
	for _, condition := range syntax.Conjuncts(body.Where) {
		if equality, is := condition.(*syntax.Binary); is && equality.Op == "=" {
			left, leftIs := equality.Left.(*syntax.ColumnRef)
			right, rightIs := equality.Right.(*syntax.ColumnRef)
			if leftIs && rightIs {
				j.equal = append(j.equal, [2]joinedColumn{origin(b.references.column(left, s)), origin(b.references.column(right, s))})
			}
		}
	}
	return j
}

// link returns the table to whose primary key a foreign key of t is joined, or nil.
func (j *joinView) link(t *catalog.Table, k *catalog.Constraint) *catalog.Table {
	at := slices.IndexFunc(j.tables, func(other *catalog.Table) bool { return other != t && other.QualifiedName == k.References })
	if k.Kind != catalog.ForeignKey || at < 0 || !j.tables[at].PrimaryKey().IsKeyOn(k.ReferencedColumns) {
		return nil
	}
	for i, name := range k.Columns {
		own, referenced := joinedColumn{t, name}, joinedColumn{j.tables[at], k.ReferencedColumns[i]}
		if !slices.Contains(j.equal, [2]joinedColumn{own, referenced}) && !slices.Contains(j.equal, [2]joinedColumn{referenced, own}) {
			return nil
		}
	}
	return j.tables[at]
}

func (j *joinView) members() []Member {
	roots := slices.Clone(j.tables)
	for _, t := range j.tables {
		for _, k := range t.Constraints {
			roots = slices.DeleteFunc(roots, func(root *catalog.Table) bool { return root == j.link(t, k) })
		}
	}
	if len(roots) != 1 {
		j.refuse("WHERE must join the tables by foreign keys, which all lead away from one of them")
	}
	members := []Member{{Table: roots[0], Own: true}}
	var joined [][2]joinedColumn
	for i := 0; i < len(members); i++ {
		t := members[i].Table
		for _, k := range t.Constraints {
			referenced := j.link(t, k)
			if referenced == nil {
				continue
			}
			if slices.ContainsFunc(members, func(m Member) bool { return m.Table == referenced }) {
				j.refuse("only one foreign key may lead to %s", referenced.Name)
			}
			members = append(members, Member{Table: referenced, Own: members[i].Own && t.PrimaryKey().IsKeyOn(k.Columns)})
			for n, name := range k.Columns {
				joined = append(joined, [2]joinedColumn{{t, name}, {referenced, k.ReferencedColumns[n]}})
			}
		}
	}
	if len(members) < len(j.tables) {
		j.refuse("the foreign keys must lead from %s to every other table", roots[0].Name)
	}
	j.spread(joined)
	for i := range members {
		members[i].Shown = j.columnsOf(members[i].Table)
	}
	return members
}

// spread lets a column of the view stand for those that are joined to the one it shows.
func (j *joinView) spread(joined [][2]joinedColumn) {
	for range joined {
		for _, pair := range joined {
			first, hasFirst := j.shown[pair[0]]
			second, hasSecond := j.shown[pair[1]]
			switch {
			case hasFirst && hasSecond && first != second:
				j.refuse("it may show only one of %s.%s and %s.%s", pair[0].table.Name, pair[0].name, pair[1].table.Name, pair[1].name)
			case hasFirst:
				j.shown[pair[1]] = first
			case hasSecond:
				j.shown[pair[0]] = second
			}
		}
	}
}

func (j *joinView) columnsOf(t *catalog.Table) map[string]int {
	shown := make(map[string]int)
	for c, at := range j.shown {
		if c.table == t {
			shown[c.name] = at
		}
	}
	for _, name := range t.PrimaryKey().Columns {
		if _, is := shown[name]; !is {
			j.refuse("it must show %s.%s, or the column that is joined to it", t.Name, name)
		}
	}
	return shown
}
