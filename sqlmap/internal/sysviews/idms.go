package sysviews

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// The tables of the schema SYSTEM have all the columns of the IDMS manual.
// Those about pages, pointers and statistics, which a store does not have, are NULL.

func idmsViews() []view {
	return slices.Concat(
		[]view{idmsSchema(), idmsTable(), idmsColumn()},
		idmsIndexes(), idmsConstraints(), idmsTexts(), idmsAccessModules(), idmsStorage())
}

var (
	idmsSchemaName = shown("schema", schemaOf)
	idmsTableName  = shown("table", nameOf)
	idmsSequence   = number("sequence", positionOf)
	filler         = nulls(bytesType, "filler")

	idmsIndexPart = slices.Concat(
		idmsSequence,
		number("number", func(s subject) int { return s.head().ColumnIndex(s.part.Column) + 1 }),
		shown("column", func(s subject) string { return s.part.Column }),
		text("sortorder", func(s subject) string { return sortOrders(s.part) }))

	// idmsSetFigures are the statistics of the sets behind an index or a constraint.
	idmsSetFigures = slices.Concat(
		nulls(types.BigIntType, `ixblklength displacement next prior numsets longestmem seclongmem numlongmem maxmempages
			longestsr8 seclongsr8 numlongsr8 maxsr8pages`),
		nulls(types.RealType, `avgmemrows avgmempages avgamemcluscnt avgbmemcluscnt avgcmemcluscnt avgdmemcluscnt avgememcluscnt
			avgsr8rows avgsr8pages avgsr8leafs avgsr8levels avgasr8cluscnt avgbsr8cluscnt avgcsr8cluscnt avgdsr8cluscnt avgesr8cluscnt`))
)

var bytesType = types.BinaryType(types.MaxBinaryBits)

// nulls returns columns that are always NULL.
func nulls(t types.Type, names string) (all []column) {
	for name := range strings.FieldsSeq(names) {
		all = append(all, column{name, t, func(subject) types.Value { return types.Null }})
	}
	return all
}

func yesNo(name string, read func(subject) bool) []column { return either(name, "Y", "N", read) }

// timeOf returns a column with the time of an event, or NULL if that was not recorded.
func timeOf(name string, read func(subject) catalog.Event) []column {
	return []column{{name, types.TimestampType, func(s subject) types.Value {
		if e := read(s); e.Known() {
			return types.TimestampOf(e.At())
		}
		return types.Null
	}}}
}

func idmsHistory(read func(subject) catalog.History) []column {
	return slices.Concat(
		timeOf("ctime", func(s subject) catalog.Event { return read(s).Created }),
		timeOf("utime", func(s subject) catalog.Event { return read(s).Altered }),
		shown("uuser", func(s subject) string { return read(s).Altered.User }))
}

func idmsArea(read func(subject) catalog.Area) []column {
	return slices.Concat(
		shown("segment", func(s subject) string { return read(s).Segment }),
		shown("area", func(s subject) string { return read(s).Name }))
}

// numeral returns an integer column from a text, or NULL if that is no number.
func numeral(name string, read func(subject) string) []column {
	return optional(name, func(s subject) (int, bool) {
		n, err := strconv.Atoi(read(s))
		return n, err == nil
	})
}

func (s subject) hasClause(id catalog.ID, topic string) bool {
	return s.catalog.Note(id, topic, "") != nil
}

func sortOrders(parts ...catalog.IndexPart) (letters string) {
	for _, p := range parts {
		if p.Descending {
			letters += "D"
		} else {
			letters += "A"
		}
	}
	return letters
}

// idmsKind returns T for a table, V for a view, and R or P for a procedure of one row or of many.
func idmsKind(r catalog.Relation) string {
	switch v, is := r.(*catalog.View); {
	case !is:
		return "T"
	case v.External == "":
		return "V"
	case v.ManyRows:
		return "P"
	}
	return "R"
}

func idmsSchema() view {
	nonSQL := func(s subject) catalog.NonSQLSchema { return s.catalog.NonSQLSchema(s.schema.ID) }
	return newView("schema", schemas.where(func(s subject) bool { return !s.schema.System }),
		shown("name", func(s subject) string { return s.schema.Name }),
		shown("cuser", func(s subject) string { return s.schema.Owner }),
	).andByName(
		idmsHistory(func(s subject) catalog.History { return s.schema.History }),
		either("type", "R", "N", func(s subject) bool { return nonSQL(s).Name == "" }),
		idmsArea(func(s subject) catalog.Area { return s.catalog.DefaultArea(s.schema.Name) }),
		shown("dictionary", func(s subject) string { return nonSQL(s).Dictionary }),
		shown("ntwkschema", func(s subject) string { return nonSQL(s).Name }),
		numeral("version", func(s subject) string { return nonSQL(s).Version }),
		nulls(types.TextType, "node charset"), filler)
}

func idmsTable() view {
	ofTable := func(name string, count func(subject) int) []column {
		return number(name, func(s subject) int {
			if s.table == nil {
				return 0
			}
			return count(s)
		})
	}
	return newView("table", ownRelations, idmsSchemaName, shown("name", nameOf),
		text("type", func(s subject) string { return idmsKind(s.relation) }),
		yesNo("updatable", func(s subject) bool { return s.table != nil || s.view.Updatable }),
		yesNo("checkopt", func(s subject) bool { return s.view != nil && s.view.CheckOption }),
		shown("cuser", func(s subject) string { return s.head().Owner }),
		number("numcols", func(s subject) int { return len(s.head().Columns) }),
		ofTable("numindexes", func(s subject) int { return len(s.table.Indexes) }),
		ofTable("numreferenced", func(s subject) int { return len(s.catalog.Referrers(s.table)) }),
	).andByName(
		idmsHistory(func(s subject) catalog.History { return s.head().History }),
		timeOf("timestamp", func(s subject) catalog.Event { return s.head().History.Altered }),
		idmsArea(func(s subject) catalog.Area {
			if s.table == nil {
				return catalog.Area{}
			}
			return s.catalog.TableArea(s.table)
		}),
		number("tableid", func(s subject) int { return int(s.head().ID) }),
		either("locmode", "C", "D", func(s subject) bool { return s.table != nil && s.table.Index(syntax.CalcName(s.table.Name)) != nil }),
		yesNo("compress", func(s subject) bool { return s.hasClause(s.head().ID, "COMPRESS") }),
		ofTable("numreferencing", func(s subject) int { return countConstraints(s.table, catalog.ForeignKey) }),
		number("numsyntax", func(s subject) int {
			if s.table != nil {
				return countConstraints(s.table, catalog.Check)
			}
			return min(len(s.view.Query.Text), 1)
		}),
		numeral("estrows", func(s subject) string { return s.catalog.ClauseValue(s.head().ID, "ESTIMATED ROWS") }),
		text("procmode", func(s subject) string {
			switch {
			case s.view == nil || s.view.External == "":
				return ""
			case s.hasClause(s.view.ID, "SYSTEM MODE"):
				return "S"
			}
			return "U"
		}),
		nulls(types.TextType, "format putroutine getroutine"),
		nulls(types.BigIntType, "length datalength prefixlength ctrlength fixlength seclength seclength2 displacement numpages numrows rowsperpage"),
		nulls(types.RealType, "avgrowlength pctspaceused pctfragrows numio01 numio03 numio05 numio10 numio20"), filler)
}

func countConstraints(t *catalog.Table, kind catalog.ConstraintKind) (n int) {
	for _, k := range t.Constraints {
		if k.Kind == kind && !k.Implied {
			n++
		}
	}
	return n
}

var (
	idmsTypeCodes = map[types.Kind]int{
		types.Char: 1, types.Numeric: 2, types.Decimal: 3, types.Integer: 4, types.SmallInt: 5, types.Real: 7, types.Double: 8,
		types.Date: 9, types.Time: 9, types.Timestamp: 9, types.VarChar: 12, types.Text: 12, types.BigInt: 130, types.Binary: 135,
		types.Bytea: 135,
	}
	idmsSpeltCodes    = map[string]int{"FLOAT": 6, "GRAPHIC": 132, "VARGRAPHIC": 133}
	idmsUnsignedCodes = map[types.Kind]int{types.Numeric: 128, types.Decimal: 129}
	idmsFixedLengths  = map[types.Kind]int{
		types.SmallInt: 2, types.Integer: 4, types.BigInt: 8, types.Real: 4, types.Double: 8, types.Date: 8, types.Time: 8, types.Timestamp: 8,
	}
)

func idmsTypeCode(s subject) int {
	kind := s.column.Type.Kind.Listed()
	if code := idmsUnsignedCodes[kind]; code != 0 && catalog.IsUnsigned(s.relation, s.column) {
		return code
	}
	return cmp.Or(idmsSpeltCodes[s.column.SpeltName()], idmsTypeCodes[kind])
}

// idmsLength returns the bytes that IDMS takes for a value, or 0 if there is no limit.
func idmsLength(t types.Type) int {
	switch {
	case t.Kind == types.Char:
		return t.Length
	case t.Kind == types.VarChar && t.Length > 0:
		return t.Length + 2
	case t.Kind == types.Binary, t.Kind == types.Bytea:
		return (t.Length + 7) / 8
	case t.Kind == types.Numeric:
		return t.Precision
	case t.Kind == types.Decimal && t.Precision > 0:
		return t.Precision/2 + 1
	}
	return idmsFixedLengths[t.Kind]
}

func idmsColumn() view {
	return newView("column", ownRelations.then(columnsOf), shown("name", nameOfColumn), number("number", positionOf), idmsSchemaName, idmsTableName,
		text("type", func(s subject) string { return cmp.Or(s.column.SpeltName(), s.column.Type.Kind.Listed().String()) }),
		positive("typecode", idmsTypeCode),
		number("precision", func(s subject) int { return s.column.Type.Precision }),
		number("scale", func(s subject) int { return s.column.Type.Scale }),
		yesNo("nulls", func(s subject) bool { return !s.column.NotNull }),
		yesNo("default", func(s subject) bool { return s.column.Default.SQL() != "" }),
	).andByName(
		positive("vlength", func(s subject) int { return idmsLength(s.column.Type) }),
		nulls(types.BigIntType, "voffset noffset nlength numvalues"),
		nulls(types.TextType, "procparmtype"),
		nulls(bytesType, "seclowval sechighval"), filler)
}

// columnNumbers returns a column with the numbers of some columns of a table, in two bytes each.
func columnNumbers(name string, read func(subject) (*catalog.Table, []string)) []column {
	const size = 64
	return []column{{name, types.BinaryType(8 * size), func(s subject) types.Value {
		t, names := read(s)
		if t == nil || 2*len(names) > size {
			return types.Null
		}
		list := make([]byte, size)
		for i, name := range names {
			n := t.ColumnIndex(name) + 1
			list[2*i], list[2*i+1] = byte(n>>8), byte(n)
		}
		return types.NewBinary(list)
	}}}
}

func idmsIndexes() []view {
	name := shown("name", indexName)
	keys := views.then(each(func(s subject) []catalog.ProcedureKey { return s.catalog.ProcedureKeys(s.view) },
		func(s *subject, k catalog.ProcedureKey) { s.key, s.index = k, k.Index() }))
	keyParts := keys.then(each(func(s subject) []catalog.IndexPart { return s.index.Parts }, func(s *subject, p catalog.IndexPart) { s.part = p }))
	index := newView("index", indexes.and(keys), name, idmsSchemaName, idmsTableName,
		number("numcolumns", func(s subject) int { return len(s.index.Parts) }),
		yesNo("unique", func(s subject) bool { return s.index.Unique }),
	).andByName(
		idmsArea(func(s subject) catalog.Area {
			if s.table == nil {
				return catalog.Area{}
			}
			return s.catalog.IndexArea(s.table, s.index)
		}),
		number("indexid", func(s subject) int { return int(s.index.ID) }),
		timeOf("ctime", func(s subject) catalog.Event { return s.index.Created }),
		columnNumbers("ixcolumns", func(s subject) (*catalog.Table, []string) { return s.table, s.index.ColumnNames() }),
		text("ixorders", func(s subject) string { return sortOrders(s.index.Parts...) }),
		yesNo("cluster", func(s subject) bool { return s.hasClause(s.index.ID, "CLUSTERED") }),
		yesNo("compress", func(s subject) bool { return s.hasClause(s.index.ID, "COMPRESSED") }),
		numeral("ixblkcontains", func(s subject) string { return s.catalog.ClauseValue(s.index.ID, "INDEX BLOCK CONTAINS") }),
		yesNo("prockey", func(s subject) bool { return s.table == nil }),
		yesNo("primekey", func(s subject) bool {
			if s.table == nil {
				return s.key.Kind == "PRIMARY"
			}
			return slices.ContainsFunc(s.table.Constraints, func(k *catalog.Constraint) bool { return k.Kind == catalog.PrimaryKey && k.Index == s.index.Name })
		}),
		idmsSetFigures,
		nulls(types.BigIntType, "numuniqkeys numnullkeys numlongkeys"),
		nulls(types.RealType, "avgdupsperkey avgpagesperkey"), filler)
	return []view{index, newView("indexkey", indexColumns.and(keyParts), name, idmsSchemaName, idmsTableName, idmsIndexPart).andByName(filler)}
}

// link returns the index of a linked constraint, or nil.
func (s subject) link() *catalog.Index { return s.table.Index(syntax.LinkName(s.constraint.Name)) }

// linkOrder returns the parts of that index that come after the constraint's own columns.
func (s subject) linkOrder() []catalog.IndexPart {
	if link := s.link(); link != nil {
		return link.Parts[min(len(s.constraint.Columns), len(link.Parts)):]
	}
	return nil
}

// afterLinkageWord returns what follows a word in the LINKED or UNLINKED clause, and whether it has that word.
func (s subject) afterLinkageWord(word string) (next string, found bool) {
	words := append(s.catalog.Clause(s.constraint.ID, "LINKAGE"), "")
	if at := slices.Index(words, word); at >= 0 {
		return words[at+1], true
	}
	return "", false
}

func idmsConstraints() []view {
	name := shown("name", keyName)
	linkage := func(name, word string) []column {
		return yesNo(name, func(s subject) bool {
			_, found := s.afterLinkageWord(word)
			return found
		})
	}
	constraint := newView("constraint", references, idmsSchemaName, name,
		shown("refschema", func(s subject) string { return s.constraint.References.Schema }),
		shown("reftable", func(s subject) string { return s.constraint.References.Name }),
		shown("tabschema", schemaOf), idmsTableName,
		number("numcolumns", func(s subject) int { return len(s.constraint.Columns) }),
		either("type", "L", "U", func(s subject) bool { return s.link() != nil }),
	).andByName(
		timeOf("ctime", func(s subject) catalog.Event { return s.constraint.Created }),
		columnNumbers("refcolumns", func(s subject) (*catalog.Table, []string) {
			target, _ := s.referencedKey()
			return target, s.constraint.ReferencedColumns
		}),
		columnNumbers("columns", func(s subject) (*catalog.Table, []string) { return s.table, s.constraint.Columns }),
		number("numsortcols", func(s subject) int { return len(s.linkOrder()) }),
		columnNumbers("sortcolumns", func(s subject) (*catalog.Table, []string) {
			return s.table, (&catalog.Index{Parts: s.linkOrder()}).ColumnNames()
		}),
		text("sortorder", func(s subject) string { return sortOrders(s.linkOrder()...) }),
		linkage("cluster", "clustered"), linkage("compress", "compressed"),
		yesNo("unique", func(s subject) bool { return s.link() != nil && s.link().Unique }),
		numeral("ixblkcontains", func(s subject) string {
			count, _ := s.afterLinkageWord("contains")
			return count
		}),
		idmsSetFigures, nulls(types.BigIntType, "refnext refprior owner"), filler)

	referenced := func(s subject) string { return s.constraint.ReferencedColumns[s.position-1] }
	keys := newView("constkey", keyColumns, idmsSchemaName, name, idmsSequence, shown("refcolumn", referenced),
		number("number", func(s subject) int { return s.head().ColumnIndex(s.column.Name) + 1 }), shown("column", nameOfColumn),
	).andByName(
		positive("refnumber", func(s subject) int {
			if target, _ := s.referencedKey(); target != nil {
				return target.ColumnIndex(referenced(s)) + 1
			}
			return 0
		}), filler)

	orderKeys := references.then(each(subject.linkOrder, func(s *subject, p catalog.IndexPart) { s.part = p }))
	return []view{constraint, keys, newView("orderkey", orderKeys, idmsSchemaName, shown("constraint", keyName), idmsIndexPart).andByName(filler)}
}

func idmsTexts() []view {
	texts := checkRules.and(queryViews.where(func(s subject) bool { return s.controls(s.view.Owner) }))
	return []view{
		newView("viewdep", uses, idmsSchemaName, shown("name", nameOf), idmsSequence,
			shown("refschema", func(s subject) string { return s.use.Schema }),
			shown("reftable", func(s subject) string { return s.use.Name }),
			text("reftype", func(s subject) string { return idmsKind(s.catalog.Relation(s.use.QualifiedName)) }),
		).andByName(filler),
		newView("syntax", texts, idmsSchemaName, idmsTableName,
			either("type", "V", "C", func(s subject) bool { return s.view != nil }),
			text("syntax", func(s subject) string {
				if s.view != nil {
					return s.view.Query.Text
				}
				return s.constraint.Condition.Text
			}),
		).andByName(number("sequence", func(subject) int { return 1 })), // a text is not cut into lines
	}
}

func idmsAccessModules() []view {
	modules := each(func(s subject) []*catalog.AccessModule { return s.catalog.AccessModules() },
		func(s *subject, m *catalog.AccessModule) { s.module = m },
	).where(func(s subject) bool { return s.controls(s.module.Owner) })
	used := modules.then(each(func(s subject) []catalog.Relation { return s.catalog.UsedBy(s.module) }, (*subject).setRelation)).
		where(func(s subject) bool { return s.sees("") })
	identity := slices.Concat(
		shown("name", func(s subject) string { return s.module.Name }),
		number("version", func(s subject) int { return s.module.Version }))
	return []view{
		newView("am", modules, identity, shown("schema", func(s subject) string { return s.module.Schema })).andByName(
			timeOf("ctime", func(s subject) catalog.Event { return s.module.History.Created }),
			nulls(types.BigIntType, "length"), filler),
		newView("amdep", used, identity, shown("tabschema", schemaOf), idmsTableName,
			timeOf("stamp", func(s subject) catalog.Event { return s.head().History.Altered }),
			text("type", func(s subject) string { return idmsKind(s.relation) }), filler),
	}
}
