package session

import (
	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// joinStep builds and runs one statement, whose parameters are values of a row of the view.
type joinStep struct {
	change *joinChange
	target catalog.QualifiedName
	shown  map[string]int
	where  syntax.Expr
	args   []types.Value
}

func (j *joinChange) on(m bind.Member) *joinStep {
	return &joinStep{change: j, target: m.Table.QualifiedName, shown: m.Shown}
}

func (s *joinStep) table() *syntax.Table {
	return &syntax.Table{Name: syntax.Name{Schema: s.target.Schema, Name: s.target.Name}}
}

func (s *joinStep) value(column string, row []types.Value) syntax.Expr {
	at := s.shown[column]
	value := row[at]
	if t := s.change.view.Columns[at].Type; t.Filled && value.Kind() == types.Binary {
		value = types.NewBytea(t.Pad(value.Text()))
	}
	s.args = append(s.args, value)
	return &syntax.Param{Index: len(s.args) - 1}
}

// matching limits the statement to the rows that have a row's values in some columns.
func (s *joinStep) matching(columns []string, row []types.Value) *joinStep {
	for _, name := range columns {
		var same syntax.Expr = &syntax.Is{Operand: &syntax.ColumnRef{Name: name}, Test: "null"}
		if !row[s.shown[name]].IsNull() {
			same = &syntax.Binary{Op: "=", Left: &syntax.ColumnRef{Name: name}, Right: s.value(name, row)}
		}
		s.where = syntax.Conjoin(s.where, same)
	}
	return s
}

func (s *joinStep) run(tree syntax.Statement) (found bool, err error) {
	st := s.change.x.statement.Derive(tree)
	st.reader, st.Params, st.declared = s.change.view.Owner, make([]string, len(s.args)), nil
	rows, err := s.change.x.inside(st, s.args, nil)
	return rows > 0, err
}

func (s *joinStep) find() (bool, error) {
	one := syntax.SelectItem{Expr: &syntax.Literal{Kind: syntax.NumberLiteral, Text: "1"}}
	return s.run(&syntax.Query{Body: &syntax.Select{Items: []syntax.SelectItem{one}, From: []syntax.TableExpr{s.table()}, Where: s.where}})
}

func (s *joinStep) insert(columns []string, row []types.Value) error {
	var refs []*syntax.ColumnRef
	var values []syntax.Expr
	for _, name := range columns {
		refs, values = append(refs, &syntax.ColumnRef{Name: name}), append(values, s.value(name, row))
	}
	_, err := s.run(&syntax.Insert{Table: s.table(), Columns: refs, Source: &syntax.Query{Body: &syntax.Values{Rows: [][]syntax.Expr{values}}}})
	return err
}

func (s *joinStep) update(columns []string, row []types.Value) (found bool, err error) {
	var set []syntax.Assignment
	for _, name := range columns {
		set = append(set, syntax.Assignment{Columns: []*syntax.ColumnRef{{Name: name}}, Value: s.value(name, row)})
	}
	return s.run(&syntax.Update{Table: s.table(), Set: set, Where: s.where})
}

func (s *joinStep) delete() error {
	_, err := s.run(&syntax.Delete{Table: s.table(), Where: s.where})
	return err
}
