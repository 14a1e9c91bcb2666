package ddl

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/invertadb/inverta/sqlmap/internal/bind"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/declare"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// objector warns of the definitions that Adabas D refuses, and that lose nothing here.
// It looks at a statement before that runs, and passes over whatever will make it fail.
type objector struct {
	work   *workspace
	names  *resolver
	report *report
	mode   mode
}

// The limits of Adabas D.
const (
	originalNameLength = 18
	originalDigits     = 18
	originalTextLength = 254
)

// originalKeywords are those that the ADABAS D manual reserves.
var originalKeywords = dialect.NewWords(`
	abs acos adddate addtime all alpha alter any ascii asin atan atan2 avg binary bit boolean byte ceil ceiling char
	character chr column connected cos cosh cot count curdate current curtime database date datediff day dayname
	dayofmonth dayofweek dayofyear dbyte dec decimal decode default degrees delete digits direct distinct double ebcdic
	entry entrydef except exists exp expand first fixed float floor for from graphic greatest group having hex hour
	ifnull ignore index initcap insert int integer intersect into key last lcase least left length lfill link list ln
	localsysdba log log10 long lower lpad ltrim makedate maketime mapchar max microsecond min minute month monthname
	next noround not now null num numeric object of order packed pi power prev primary radians real referenced reject
	replace rfill right round rowid rowno rpad rtrim second select selupd set show sign sin sinh smallint some soundex
	sqrt stamp statistics stddev subdate substr subtime sum sysdba table tan tanh time timediff timestamp timezone to
	toidentifier translate trim trunc truncate ucase union update upper user usergroup value values varchar vargraphic
	variance weekofyear where with year zoned
`)

func (o objector) objectIf(forbidden bool, format string, args ...any) {
	if forbidden {
		o.report.Warnings = sqlerr.AppendNew(o.report.Warnings, o.mode.Objection(fmt.Sprintf(format, args...)))
	}
}

func (o objector) table(name syntax.Name) *catalog.Table {
	t, _ := o.work.cat.Target(o.work.cat.Relation(o.names.oldName(name))).(*catalog.Table)
	if t == nil || !o.work.cat.Visible(o.names.user, t, "") {
		return nil
	}
	return t
}

func (o objector) inspect(statement syntax.Definition) {
	switch s := statement.(type) {
	case *syntax.CreateTable:
		o.newTable(s)
	case *syntax.CreateView:
		o.name(s.Name.Name)
		o.longResults(s.Query, func(tables int) bool { return tables > 1 })
	case *syntax.CreateTableAs:
		o.tableName(s.Name)
		o.longResults(s.Query, func(int) bool { return true })
	case *syntax.CreateTableLike:
		o.tableName(s.Name)
	case *syntax.CreateSnapshot:
		o.snapshot(s)
	case *syntax.CreateIndex:
		o.permanent(s.Table, "an index on")
		o.index(s)
	case *syntax.AlterTable:
		o.permanent(s.Name, "altering")
		_, isView := o.work.cat.Relation(o.names.oldName(s.Name)).(*catalog.View)
		o.objectIf(isView && slices.ContainsFunc(s.Changes, renamesTable), "RENAME TABLE for the view %s", s.Name)
		if t := o.table(s.Name); t != nil {
			o.alterations(t, s.Changes)
		}
	case *syntax.Drop:
		for _, name := range s.Names {
			hasSynonym := slices.ContainsFunc(o.work.views(), func(v *catalog.View) bool { return v.Synonym && v.Use(o.names.oldName(name)) != nil })
			o.objectIf(s.Restrict && hasSynonym, "RESTRICT to drop the synonyms of %s", name)
		}
	case *syntax.Grant:
		for _, name := range s.Tables {
			o.permanent(name, "privileges on")
		}
		for _, grantee := range s.Grantees {
			u := o.work.cat.User(grantee.Name)
			o.objectIf(!s.Revoke && u != nil && u.Group != "", "a grant to %s, a member of a user group", grantee.Name)
			o.objectIf(!s.Revoke && grantee.Name == o.names.user, "a grant to oneself")
		}
	}
}

func renamesTable(change syntax.Alteration) bool {
	s, is := change.(*syntax.Rename)
	return is && s.Column.Name == ""
}

func (o objector) permanent(name syntax.Name, what string) {
	o.objectIf(o.work.cat.IsTemporary(o.names.oldName(name).Schema), "%s a temporary table", what)
}

func (o objector) tableName(name syntax.Name) {
	o.name(name.Name)
	o.objectIf(name.Schema != "" && name.Schema != o.names.user && !isTemporary(name), "a table for another owner")
}

// isTemporary reports whether the name of a new table is that of a temporary one.
func isTemporary(name syntax.Name) bool { return strings.HasPrefix(name.Schema, catalog.Temp+" ") }

// longResults checks a stored query for LONG columns, if they are forbidden with so many tables.
func (o objector) longResults(q *syntax.Query, forbidden func(tables int) bool) {
	query, _ := bind.View(o.names.bindEnv(o.names.user), q)
	for _, r := range query.Results {
		isLong := r.Column != nil && r.Column.Field != nil && r.Type.IsLong()
		o.objectIf(isLong && forbidden(len(query.Uses)), "the LONG column %s in this query", r.Name)
	}
}

func (o objector) snapshot(s *syntax.CreateSnapshot) {
	o.tableName(s.Table.Name)
	query, _ := bind.View(o.names.bindEnv(o.names.user), s.Table.Query)
	for _, use := range query.Uses {
		used := o.work.cat.Relation(use.QualifiedName)
		o.objectIf(used != nil && o.work.cat.IsSnapshot(used), "a snapshot of the snapshot %s", use.Name)
	}
}

func (o objector) name(name string) {
	o.objectIf(originalKeywords[name], "the reserved word %s as a name, unless it is in quotes", strings.ToUpper(name))
	o.objectIf(utf8.RuneCountInString(name) > originalNameLength, "more than %d characters to count in a name, as they do here in %s", originalNameLength, name)
}

func (o objector) newTable(s *syntax.CreateTable) {
	o.tableName(s.Name)
	own, constraints := new(catalog.Table), slices.Clone(s.Constraints)
	own.QualifiedName = o.names.newName(s.Name)
	for i, written := range s.Columns {
		def := o.column(written)
		o.objectIf(def.Key && i > 0 && !s.Columns[i-1].Key, "the KEY column %s after one that is none", def.Name)
		o.objectIf(isTemporary(s.Name) && def.Type.IsLong(), "the LONG column %s in a temporary table", def.Name)
		c := &catalog.Column{Name: def.Name, Type: def.Type}
		if def.Default != nil {
			c.Default.Text = def.Default.Text
		}
		own.Columns, constraints = append(own.Columns, c), append(constraints, def.Constraints...)
	}
	for _, k := range constraints {
		o.constraint(own, k)
	}
	o.rowSize(own.Columns, slices.ContainsFunc(constraints, func(k *syntax.Constraint) bool { return k.Kind == syntax.PrimaryKey }))
	o.deleteRules(own, constraints)
}

func (o objector) column(written *syntax.ColumnDef) *syntax.ColumnDef {
	def := declare.Column(written, o.mode.Dialect)
	o.name(def.Name)
	o.objectIf(def.Type.Precision > originalDigits, "more than %d digits, as column %s has", originalDigits, def.Name)
	o.objectIf(def.Type.Kind.IsText() && def.Type.Length > originalTextLength, "more than %d characters, as column %s has", originalTextLength, def.Name)
	o.objectIf(def.Type.IsLong() && (def.Default != nil || def.Constraints != nil), "anything but NOT NULL for the LONG column %s", def.Name)
	isUnique := slices.ContainsFunc(def.Constraints, func(k *syntax.Constraint) bool { return k.Kind == syntax.Unique })
	isKey := def.Key || slices.ContainsFunc(def.Constraints, func(k *syntax.Constraint) bool { return k.Kind == syntax.PrimaryKey })
	o.objectIf(isKey && isUnique, "both KEY and UNIQUE for column %s", def.Name)
	if def.Default != nil && def.Type.Kind.IsText() {
		o.textDefault(def)
	}
	return def
}

func (o objector) textDefault(def *syntax.ColumnDef) {
	register, is := def.Default.Expr.(*syntax.Call)
	if !is || len(register.Args) > 0 {
		return
	}
	isName := register.IsUser || register.Name.Name == "user" || register.Name.Name == "usergroup"
	o.objectIf(!isName || def.Type.Length < originalNameLength, "DEFAULT %s for a column of type %s", def.Default.Text, def.Type)
}

func (o objector) constraint(t *catalog.Table, k *syntax.Constraint) {
	if k.Kind == syntax.Check {
		if c := bind.RejectedDefault(o.names.bindEnv(o.names.user), t, k.Check); c != nil {
			o.objectIf(true, "a default that a check rejects, as column %s has", c.Name)
		}
	}
	if k.Kind == syntax.PrimaryKey || k.Kind == syntax.Unique {
		o.keySize(t, syntax.Names(k.Columns), k.Kind == syntax.PrimaryKey)
	}
	if k.Kind != syntax.ForeignKey {
		return
	}
	var referenced []*catalog.Column
	if target := o.table(k.References.Table); target != nil {
		referenced, _ = referencedColumns(k, target)
	}
	for i, name := range k.Columns {
		c := t.Column(name.Name)
		if c == nil {
			continue
		}
		o.objectIf(k.References.OnDelete == syntax.SetDefault && c.Default.Text == "", "SET DEFAULT for column %s, which has no default", c.Name)
		if i < len(referenced) && c.Type != types.UnknownType {
			o.objectIf(c.Type != referenced[i].Type, "column %s to refer to one of another type or length", c.Name)
		}
	}
}

func (o objector) index(s *syntax.CreateIndex) {
	t := o.table(s.Table)
	if t == nil {
		return
	}
	var columns []string
	for _, part := range s.Index.Parts {
		columns = append(columns, part.Column.Name)
	}
	o.keySize(t, columns, false)
	for _, x := range t.Indexes {
		same := slices.EqualFunc(x.Parts, s.Index.Parts, func(has catalog.IndexPart, wanted syntax.IndexPart) bool {
			return has.Column == wanted.Column.Name && (len(x.Parts) == 1 || has.Descending == wanted.Descending)
		})
		key := t.KeyOf(x)
		o.objectIf(same && (key == nil || key.Kind != catalog.PrimaryKey), "a second index on the columns of %s", x.Name)
	}
}

func (o objector) alterations(t *catalog.Table, changes []syntax.Alteration) {
	inKey := func(column string) bool {
		return slices.ContainsFunc(t.Constraints, func(k *catalog.Constraint) bool {
			return (k.Kind == catalog.PrimaryKey || k.Kind == catalog.ForeignKey) && slices.Contains(k.Columns, column)
		})
	}
	for _, change := range changes {
		switch s := change.(type) {
		case *syntax.AddColumn:
			o.column(s.Column)
			o.objectIf(o.hasDefault(s.Column.Domain), "adding a column whose domain has a default")
		case *syntax.AddConstraint:
			o.constraint(t, s.Constraint)
			o.deleteRules(t, []*syntax.Constraint{s.Constraint})
		case *syntax.AlterDefault:
			o.objectIf(s.Default == nil && slices.ContainsFunc(t.Constraints, func(k *catalog.Constraint) bool {
				return k.OnDelete == catalog.SetDefault && slices.Contains(k.Columns, s.Column.Name)
			}), "dropping the default of column %s, which SET DEFAULT needs", s.Column.Name)
		case *syntax.DropColumn:
			o.objectIf(inKey(s.Column.Name), "dropping column %s, which is in the key or a foreign key", s.Column.Name)
		case *syntax.AlterType:
			o.objectIf(inKey(s.Column.Name), "another type for column %s, which is in the key or a foreign key", s.Column.Name)
			if c, to := t.Column(s.Column.Name), declare.ColumnType(s.Type, o.mode.Dialect); c != nil && s.Enum.Name == "" {
				o.objectIf(!hasRoomFor(to, s.Type.Digits, c), "a type for column %s that is not of its kind and at least as large", c.Name)
			}
		case *syntax.AlterNull:
			c := t.Column(s.Column.Name)
			o.objectIf(!s.NotNull && c != nil && c.Default.Text != "", "NULL in column %s, which has a default", s.Column.Name)
		}
	}
}

func (o objector) hasDefault(domain syntax.Name) bool {
	d := o.work.cat.Domain(o.names.schema, domain.Schema, domain.Name)
	if d == nil || d.Enum {
		return false
	}
	model, err := declare.DomainColumn(d, d.Name)
	return err == nil && model.Default != nil
}
