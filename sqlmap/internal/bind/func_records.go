package bind

import (
	"github.com/invertadb/inverta/sqlmap/internal/declare"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/jsontree"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// recordReader is a function that makes rows of JSON objects. The alias lists their columns.
type recordReader struct {
	takes types.Type
	kind  jsontree.Kind // an object, or an array of those
}

var recordReaders = map[string]recordReader{
	"json_to_record":     {types.JSONType, jsontree.Object},
	"jsonb_to_record":    {types.JSONBType, jsontree.Object},
	"json_to_recordset":  {types.JSONType, jsontree.Array},
	"jsonb_to_recordset": {types.JSONBType, jsontree.Array},
}

func readsRecords(item *syntax.TableFunction) bool {
	_, is := recordReaders[item.Call.Name.Name]
	return is || item.Types != nil
}

// recordRows binds a function whose alias gives its columns names and types.
func (b *generatorBinder) recordRows(item *syntax.TableFunction, s *scope) *logical.Generate {
	name := item.Call.Name.Name
	reader, known := recordReaders[name]
	switch {
	case !known || len(item.Beside) > 0 || item.Ordinality:
		fail(sqlerr.SyntaxError, "only a single call of json_to_record or its kin takes columns with types")
	case item.Types == nil:
		fail(sqlerr.SyntaxError, "%s needs columns with types, as in AS r (a INTEGER, b TEXT)", name)
	case len(item.Call.Args) != 1:
		fail(sqlerr.UndefinedFunction, "%s does not take %d arguments", name, len(item.Call.Args))
	}
	rows := &logical.Generate{Title: name, Args: []expr.Expr{must(b.build.Coerce(b.expressions.expr(item.Call.Args[0], s), reader.takes))}}
	var fields []types.RecordField
	for i, written := range item.Types {
		f := types.RecordField{Name: item.Alias.Columns[i].Name, Type: declare.Type(written, b.Dialect)}
		fields, rows.Columns = append(fields, f), append(rows.Columns, b.newColumn(f.Name, f.Type))
	}
	rows.Rows = func(env *expr.Env, args []types.Value, yield yieldRow) error {
		return reader.read(env, args[0], fields, yield)
	}
	return rows
}

func (r recordReader) read(env *expr.Env, document types.Value, fields []types.RecordField, yield yieldRow) error {
	row := make([]types.Value, len(fields))
	if document.IsNull() {
		if r.kind == jsontree.Object {
			yield(row)
		}
		return nil
	}
	whole, err := expr.JSONOfKind(document, r.kind)
	if err != nil {
		return err
	}
	objects := []jsontree.Node{whole}
	if r.kind == jsontree.Array {
		objects = whole.Items
	}
	for _, object := range objects {
		if object.Kind != jsontree.Object {
			return sqlerr.New(sqlerr.InvalidParameterValue, "the array must have only objects, not %s", types.Excerpt(object.Source))
		}
		for i, f := range fields {
			member, _ := object.Member(f.Name) // none is like null
			if row[i], err = valueOfJSON(env, member, f.Type); err != nil {
				return err
			}
		}
		if !yield(row) {
			break
		}
	}
	return nil
}

// valueOfJSON converts a node to a type as if it were stored in a column of that.
func valueOfJSON(env *expr.Env, n jsontree.Node, t types.Type) (_ types.Value, err error) {
	switch {
	case n.Kind != jsontree.Null && t.Kind.IsJSON():
		return types.Parse(n.Source, t)
	case n.Kind != jsontree.Array || t.Kind != types.Array:
		return expr.Convert(env, types.PartText(n), t, expr.Assignment)
	}
	nested := len(n.Items) > 0 && n.Items[0].Kind == jsontree.Array
	if !nested {
		t = t.Element()
	}
	items := make([]types.Value, len(n.Items))
	for i, item := range n.Items {
		if items[i], err = valueOfJSON(env, item, t); err != nil {
			return types.Null, err
		}
	}
	if nested {
		return types.Stack(items)
	}
	return types.NewArray(items...), nil
}
