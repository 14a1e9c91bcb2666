package display

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func full(name catalog.QualifiedName) string {
	return syntax.Name{Schema: name.Schema, Name: name.Name}.String()
}

func quoted(names []string) string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = syntax.QuoteName(name)
	}
	return strings.Join(list, ", ")
}

// clauses returns those that were kept with an object although they have no effect.
func (d displayer) clauses(id catalog.ID) (text string) {
	if d.Without.Has(syntax.DetailParts) {
		return ""
	}
	for _, n := range d.Catalog.Notes() {
		if n.Subject == id && n.Topic == strings.ToUpper(n.Topic) && n.Part == "" {
			text += " " + n.Text
		}
	}
	return text
}

// under returns a statement between those that give a setting the value it was written under.
func under(setting, value, present string, statements ...string) []string {
	if value == present {
		return statements
	}
	return slices.Concat([]string{"SET " + setting + " " + syntax.QuoteString(value)}, statements, []string{"SET " + setting + " " + syntax.QuoteString(present)})
}

func searchPath(first string, rest []string) string {
	return strings.Join(slices.Concat([]string{first}, rest), ", ")
}

func (d displayer) schemas() (all []object) {
	for _, s := range d.Catalog.Schemas() {
		if s.System || s.Temporary {
			continue
		}
		title := "SCHEMA " + syntax.QuoteName(s.Name)
		o := newObject(s.Name, title, "DROP "+title, "CREATE "+title+" AUTHORIZATION "+syntax.QuoteName(s.Owner)+d.clauses(s.ID))
		o.name.Schema, o.id, o.owner, o.history = s.Name, s.ID, s.Owner, s.History
		o.area, o.alter = d.Catalog.DefaultArea(s.Name), []string{"ALTER " + title + d.clauses(s.ID)}
		o.parts = func() []object {
			return d.partsOf(d.relationsWhere(func(r catalog.Relation) bool { return r.Head().Schema == s.Name }), syntax.AllParts)
		}
		all = append(all, o)
	}
	return all
}

func (d displayer) accessModules() (all []object) {
	for _, m := range d.Catalog.AccessModules() {
		title, options := fmt.Sprintf("ACCESS MODULE %s VERSION %d", full(m.QualifiedName), m.Version), accessModuleOptions(m)
		if d.Without.Has(syntax.DetailParts) {
			options = ""
		}
		o := newObject(m.Name, title, "DROP "+title, "CREATE "+title+" FROM "+quoted(m.Modules)+options)
		o.name, o.id, o.owner, o.history, o.version = m.QualifiedName, m.ID, m.Owner, m.History, m.Version
		o.alter = []string{"ALTER " + title + " ADD " + quoted(m.Modules) + options}
		for _, r := range d.Catalog.UsedBy(m) {
			if d.Catalog.Visible(d.User, r, "") {
				o.references = append(o.references, r.Head().QualifiedName)
			}
		}
		all = append(all, o)
	}
	return all
}

func accessModuleOptions(m *catalog.AccessModule) (text string) {
	var pairs []string
	for _, from := range slices.Sorted(maps.Keys(m.Schemas)) {
		pairs = append(pairs, syntax.QuoteName(from)+" TO "+syntax.QuoteName(m.Schemas[from]))
	}
	if m.DefaultSchema != "" {
		pairs = append(pairs, "NULL TO "+syntax.QuoteName(m.DefaultSchema))
	}
	if pairs != nil {
		text = " MAP " + strings.Join(pairs, ", ")
	}
	if m.ReadOnly {
		text += " READ ONLY"
	}
	if m.Transient {
		text += " DEFAULT ISOLATION TRANSIENT READ"
	}
	return text
}

func (d displayer) column(c *catalog.Column) string {
	text := syntax.QuoteName(c.Name) + " " + d.typeOf(c)
	if c.NotNull {
		text += " NOT NULL"
	}
	if c.Default.Text != "" {
		text += " DEFAULT " + c.Default.Text
	}
	return text
}

func (d displayer) typeOf(c *catalog.Column) string {
	switch t := c.Type; {
	case d.Dialect.KeepsSpellings && c.SpeltType() != "":
		return c.SpeltType()
	case d.Dialect.BinaryInBytes && (t.Kind == types.Binary || t.Kind == types.Bytea && t.Length > 0):
		return fmt.Sprintf("BINARY(%d)", t.Bytes())
	}
	return c.Type.String()
}

func (d displayer) columns(h *catalog.Heading) (list []string) {
	for _, c := range h.Columns {
		list = append(list, d.column(c))
	}
	return list
}

func (d displayer) ofView(v *catalog.View, kind syntax.ObjectKind) (all []object) {
	switch {
	case kind == syntax.ViewObject && v.Query.Text != "":
		return []object{d.view(v)}
	case kind == syntax.ProcedureObject && v.External != "":
		return []object{d.procedure(v)}
	case kind == syntax.KeyObject:
		for _, k := range d.Catalog.ProcedureKeys(v) {
			all = append(all, d.key(v, k))
		}
	}
	return all
}

func (d displayer) key(v *catalog.View, k catalog.ProcedureKey) object {
	key, on := "KEY "+syntax.QuoteName(k.Name), full(v.QualifiedName)
	create := "CREATE " + strings.TrimSpace(k.Kind+" "+key) + " ON " + on + " (" + quoted(syntax.Names(k.Parameters)) + ")"
	if k.Estimates != "" && !d.Without.Has(syntax.DetailParts) {
		create += " " + k.Estimates
	}
	return newObject(k.Name, key+" ON "+on, "DROP "+key+" FROM "+on, create)
}

func (d displayer) view(v *catalog.View) object {
	title := "VIEW " + full(v.QualifiedName)
	definition := title + " (" + quoted(v.ColumnNames()) + ") AS " + v.Query.Text
	if v.LocalCheck {
		definition += " WITH LOCAL CHECK OPTION"
	} else if v.CheckOption {
		definition += " WITH CHECK OPTION"
	}
	asWritten := func(statement string) []string {
		statements := under("SCHEMA", searchPath(v.DefaultSchema, v.Path), searchPath(d.Schema, d.Catalog.Path()), statement)
		return under("SQLMODE", v.Query.Mode, d.Dialect.Name, statements...)
	}
	o := newObject(v.Name, title, "DROP "+title, asWritten("CREATE "+definition)...)
	o.history, o.alter = v.History, asWritten("CREATE OR REPLACE "+definition)
	for _, use := range v.Uses {
		o.references = append(o.references, use.QualifiedName)
	}
	return o
}

func (d displayer) procedure(v *catalog.View) object {
	title := "PROCEDURE " + full(v.QualifiedName)
	if v.ManyRows {
		title = "TABLE " + title
	}
	program := " EXTERNAL NAME " + syntax.QuoteString(v.External) + d.clauses(v.ID)
	o := newObject(v.Name, title, "DROP "+title, "CREATE "+title+" ("+strings.Join(d.columns(&v.Heading), ", ")+")"+program)
	o.history, o.alter = v.History, []string{"ALTER " + title + program}
	o.parts = func() []object { return d.partsOf([]catalog.Relation{v}, syntax.KeyParts) }
	return o
}

func (d displayer) ofTable(t *catalog.Table, kind syntax.ObjectKind) []object {
	switch kind {
	case syntax.IndexObject, syntax.CalcObject:
		return d.indexes(t, kind == syntax.CalcObject)
	case syntax.ConstraintObject:
		return d.foreignKeys(t)
	case syntax.TableObject:
		if t.Cluster.Problem == nil && t.Level == 0 && d.Catalog.IsShared(t.QualifiedName) {
			o := d.table(t)
			o.history, o.area = t.History, d.Catalog.TableArea(t)
			return []object{o}
		}
	}
	return nil
}

// isPlain reports whether CREATE TABLE can say all there is to say of a table's file.
func isPlain(t *catalog.Table) bool {
	return t.Cluster.Standalone && t.Cluster.Origin == catalog.Created &&
		!slices.ContainsFunc(t.Columns, func(c *catalog.Column) bool { return c.IsSeqno() || !c.Field.Has(fdt.NC) && c.Shape == nil })
}

func (d displayer) table(t *catalog.Table) object {
	name := full(t.QualifiedName)
	if !isPlain(t) {
		description := strings.TrimSuffix(d.Catalog.DescribeCluster(t.Cluster, t.File), ";\n")
		return newObject(t.Name, "TABLE "+name, "DROP CLUSTER DESCRIPTION "+full(t.Cluster.QualifiedName), under("SQLMODE", dialect.Inverta.Name, d.Dialect.Name, description)...)
	}
	elements, later := d.columns(&t.Heading), []string{}
	for _, k := range t.Constraints {
		element := "CONSTRAINT " + syntax.QuoteName(k.Name) + " " + k.SQL()
		switch {
		case k.Implied || k.OfIndex || k.Kind == catalog.ForeignKey:
		case k.Kind == catalog.Check && k.Condition.Mode != d.Dialect.Name:
			later = append(later, under("SQLMODE", k.Condition.Mode, d.Dialect.Name, "ALTER TABLE "+name+" ADD "+element)...)
		default:
			elements = append(elements, element)
		}
	}
	list := " (" + strings.Join(elements, ", ") + ")"
	if d.Without.Has(syntax.ColumnParts) {
		list, later = "", nil
	}
	o := newObject(t.Name, "TABLE "+name, "DROP TABLE "+name, slices.Insert(later, 0, "CREATE TABLE "+name+list+d.clauses(t.ID))...)
	for _, element := range elements {
		o.alter = append(o.alter, "ALTER TABLE "+name+" ADD "+element)
	}
	o.parts = func() []object {
		views := d.relationsWhere(func(r catalog.Relation) bool {
			v, is := r.(*catalog.View)
			return is && v.Use(t.QualifiedName) != nil
		})
		own := d.partsOf([]catalog.Relation{t}, syntax.CalcKeyParts|syntax.IndexParts|syntax.ConstraintParts)
		return append(own, d.partsOf(views, syntax.ViewParts)...)
	}
	return o
}

// indexes returns the CALC key, or else the indexes that no constraint has made.
func (d displayer) indexes(t *catalog.Table, calc bool) (all []object) {
	for _, x := range t.Indexes {
		madeIt := func(k *catalog.Constraint) bool {
			return k.IsKey() && !k.OfIndex && k.Index == x.Name || syntax.LinkName(k.Name) == x.Name
		}
		if x.Implied || calc != (x.Name == syntax.CalcName(t.Name)) || slices.ContainsFunc(t.Constraints, madeIt) {
			continue
		}
		kind, name := t.IndexKind(x), " "+syntax.QuoteName(x.Name)
		what, table := "INDEX"+name, full(t.QualifiedName)
		if calc {
			kind, name, what = strings.Replace(kind, "INDEX", "CALC KEY", 1), "", "CALC KEY"
		}
		o := newObject(x.Name, what+" ON "+table, "DROP "+what+" FROM "+table, "CREATE "+kind+name+" ON "+table+" "+x.PartList()+d.clauses(x.ID))
		o.history.Created, o.area = x.Created, d.Catalog.IndexArea(t, x)
		if block := d.Catalog.NoteText(x.ID, "INDEX BLOCK CONTAINS", ""); block != "" {
			o.alter = []string{"ALTER " + o.title + " " + block}
		}
		all = append(all, o)
	}
	return all
}

func (d displayer) foreignKeys(t *catalog.Table) (all []object) {
	for _, k := range t.Constraints {
		if k.Kind != catalog.ForeignKey || k.Nested {
			continue
		}
		name := "CONSTRAINT " + syntax.QuoteName(k.Name)
		create := fmt.Sprintf("CREATE %s %s (%s) REFERENCES %s (%s)", name, full(t.QualifiedName), quoted(k.Columns), full(k.References), quoted(k.ReferencedColumns))
		if k.OnDelete != catalog.NoAction || k.OnUpdate != catalog.NoAction {
			create += fmt.Sprintf(" ON DELETE %s ON UPDATE %s", k.OnDelete, k.OnUpdate)
		}
		linkage := "" // which gives the constraint an index, and so is no detail
		if text := d.Catalog.NoteText(k.ID, "LINKAGE", ""); text != "" {
			linkage = " " + text
		}
		o := newObject(k.Name, name+" ON "+full(t.QualifiedName), "DROP "+name+" FROM "+full(t.QualifiedName), create+linkage)
		o.history.Created, o.references = k.Created, []catalog.QualifiedName{k.References}
		all = append(all, o)
	}
	return all
}
