package sysviews

import (
	"cmp"
	"iter"
	"runtime"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/declare"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func comment(id func(subject) (catalog.ID, string)) []column {
	return text("comment", func(s subject) string {
		subject, part := id(s)
		return s.catalog.NoteText(subject, catalog.Comment, part)
	})
}

func adabasDKind(s subject) string {
	switch {
	case s.catalog.IsSnapshot(s.relation):
		return "SNAPSHOT"
	case s.table != nil:
		return "TABLE"
	case s.view == nil:
		return "RESULT"
	case s.view.Synonym:
		return "SYNONYM"
	}
	return "VIEW"
}

func adabasDPrivileges(s subject) string { return privilegeList(s, "", catalog.Privileges...) }

// domainOf returns the domain of a column, which has no name if there is none.
func domainOf(s subject) catalog.QualifiedName {
	for _, d := range s.catalog.Domains() {
		if d.ID == s.column.Domain {
			return d.QualifiedName
		}
	}
	return catalog.QualifiedName{}
}

var (
	serverDB = shown("serverdb", func(subject) string { return CatalogName })
	upkeep   = slices.Concat(constant("replication", "NO"), serverDB,
		when("create", func(s subject) catalog.Event { return s.head().History.Created }),
		when("alter", func(s subject) catalog.Event { return s.head().History.Altered }))
)

// when returns the date and the time of an event, in UTC.
func when(prefix string, read func(subject) catalog.Event) []column {
	part := func(name string, t types.Type, of func(days, micros int64) types.Value) column {
		return column{prefix + name, t, func(s subject) types.Value {
			if e := read(s); e.Known() {
				return of(types.SplitDays(e.Time))
			}
			return types.Null
		}}
	}
	return []column{
		part("date", types.DateType, func(days, _ int64) types.Value { return types.NewDate(days) }),
		part("time", types.ElapsedTimeType, func(_, micros int64) types.Value { return types.NewElapsed(micros - micros%types.MicrosPerSecond) }),
	}
}

// privilegeList gives those that the user has of some privileges, each with + if it can be passed on.
func privilegeList(s subject, column string, privileges ...catalog.Privilege) string {
	var list []string
	for _, p := range privileges {
		if r := s.catalog.Target(s.relation); s.catalog.MayGrant(s.user, p, r, column) {
			list = append(list, string(p[:3])+"+")
		} else if s.catalog.Allowed(s.user, p, r, column) {
			list = append(list, string(p[:3]))
		}
	}
	return strings.Join(list, " ")
}

func adabasDType(of func(subject) *catalog.Column) []column {
	return slices.Concat(
		text("datatype", func(s subject) string {
			switch kind := of(s).Type.Kind.Listed(); {
			case of(s).Type.Filled:
				return "CHAR"
			case kind.IsFloat() || of(s).Type.IsFree():
				return "FLOAT"
			case kind.IsExact():
				return "FIXED"
			default:
				return cmp.Or(map[types.Kind]string{types.Text: "LONG", types.Bytea: "LONG", types.Binary: "CHAR"}[kind], kind.String())
			}
		}),
		text("codetype", func(s subject) string {
			if of(s).EBCDIC {
				return "EBCDIC"
			}
			return map[types.Kind]string{types.Char: "ASCII", types.VarChar: "ASCII", types.Binary: "BYTE", types.Bytea: "BYTE"}[of(s).Type.Kind]
		}),
		positive("len", func(s subject) int {
			const floatDigits = 18
			if t := of(s).Type; t.IsFree() {
				return floatDigits
			} else if t.Kind != types.Binary && !t.Filled {
				return cmp.Or(of(s).Digits, t.Length, t.Precision, map[types.Kind]int{types.SmallInt: 5, types.Integer: 10, types.BigInt: 19, types.Double: 15}[t.Kind])
			}
			return of(s).Type.Bytes()
		}),
		optional("dec", func(s subject) (int, bool) {
			return of(s).Type.Scale, of(s).Type.Kind.IsExact() && !of(s).Type.IsFree()
		}),
		text("default", func(s subject) string { return of(s).Default.SQL() }))
}

func keyPosition(s subject) int {
	if s.table == nil || s.table.PrimaryKey() == nil {
		return 0
	}
	return slices.Index(s.table.PrimaryKey().Columns, s.column.Name) + 1
}

var domains = each(func(s subject) []*catalog.Domain { return s.catalog.Domains() }, func(s *subject, d *catalog.Domain) {
	s.domain, s.column = d, new(catalog.Column)
	if def, err := declare.DomainColumn(d, d.Name); err == nil { // it was checked when it was made
		s.column.EBCDIC, s.column.Digits = def.EBCDIC, def.Digits
		s.column.Type, s.column.Default.Text = def.Type, cmp.Or(def.Default, new(syntax.Default)).Text
	}
})

func domainCheck(s subject) string {
	def, err := declare.DomainColumn(s.domain, s.domain.Name)
	if err != nil || len(def.Constraints) == 0 {
		return ""
	}
	return def.Constraints[0].CheckText
}

var (
	synonyms   = views.where(func(s subject) bool { return s.view.Synonym })
	knownUsers = each(func(s subject) []*catalog.User { return s.catalog.Users() }, func(s *subject, u *catalog.User) { s.account = u }).
			where(func(s subject) bool {
			return s.controls(s.account.Name) || s.user == s.account.Creator || s.user == s.account.Group
		})

	deleteRule = text("rule", func(s subject) string {
		return "DELETE " + strings.Replace(string(s.constraint.OnDelete), string(catalog.NoAction), string(catalog.Restrict), 1)
	})
	uniqueType = either("type", "UNIQUE", "", func(s subject) bool { return s.index.Unique })
	userMode   = text("usermode", func(s subject) string {
		if s.account.Name == catalog.DBA {
			return "SYSDBA"
		}
		return string(cmp.Or(cmp.Or(s.catalog.User(s.account.Group), s.account).Class, catalog.Resource))
	})
)

// userLimit returns the column for one that a user, or the user's group, was given.
func userLimit(name string) []column {
	return positive(name, func(s subject) int {
		return cmp.Or(s.catalog.User(s.account.Group), s.account).Limits[strings.TrimPrefix(name, "max")]
	})
}

func creatorOf(s subject) string { return cmp.Or(s.account.Creator, catalog.DBA) }

func adabasDViews(live Live) []view {
	owner, table := shown("owner", func(s subject) string { return cmp.Or(schemaOf(s), s.user) }), shown("tablename", nameOf)
	withResults := ownRelations.and(each(func(s subject) []catalog.Relation { return s.catalog.ResultTables() }, (*subject).setRelation))
	relationComment := comment(func(s subject) (catalog.ID, string) { return s.head().ID, "" })
	general := slices.Concat(text("privileges", adabasDPrivileges), text("type", adabasDKind), relationComment)
	ofColumn := adabasDType(func(s subject) *catalog.Column { return s.column })
	snapshots := tables.where(func(s subject) bool { return s.catalog.IsSnapshot(s.relation) })
	owned := func(s subject) bool { return s.controls(s.head().Owner) }
	definition := func(read func(subject) string) []column {
		return slices.Concat(number("len", func(s subject) int { return len(read(s)) }), text("definition", read))
	}
	domain := slices.Concat(shown("owner", func(s subject) string { return s.domain.Schema }), shown("domainname", func(s subject) string { return s.domain.Name }))
	return withAbsent(slices.Concat(adabasDUserViews(live), adabasDRelationships(live), emptyViews(), settingViews(), []view{
		newView("tables", withResults, owner, table, general,
			flag("snapshot_log", func(s subject) bool { return s.catalog.Note(s.head().ID, catalog.SnapshotLog, "") != nil })).andByName(upkeep),
		newView("sequences", relations.where(func(s subject) bool { return s.sequence != nil }), owner, shown("sequence_name", nameOf),
			number("min_value", func(s subject) int { return int(s.sequence.Min) }), number("max_value", func(s subject) int { return int(s.sequence.Max) }),
			number("increment_by", func(s subject) int { return int(s.sequence.Increment) }),
			either("cycle_flag", "Y", "N", func(s subject) bool { return s.sequence.Cycle }), constant("order_flag", "Y"),
			number("cache_size", func(s subject) int { return int(s.sequence.Cache) }), relationComment),
		newView("columns", withResults.then(columnsOf), owner, table, shown("columnname", nameOfColumn),
			text("mode", func(s subject) string {
				if keyPosition(s) > 0 {
					return "KEY"
				} else if s.column.NotNull {
					return "MAN"
				}
				return "OPT"
			}),
			ofColumn, number("pos", positionOf), positive("keypos", keyPosition), text("tabletype", adabasDKind),
			comment(func(s subject) (catalog.ID, string) { return s.head().ID, s.column.Identity() })).andByName(
			text("columnprivileges", func(s subject) string { return privilegeList(s, s.column.Name, catalog.Select, catalog.Update) }),
			shown("domainname", func(s subject) string { return domainOf(s).Name })),
		newView("indexes", indexes, owner, table, shown("indexname", indexName), uniqueType,
			comment(func(s subject) (catalog.ID, string) { return s.index.ID, "" })),
		newView("constraints", checkRules, owner, table, shown("constraintname", keyName), text("definition", func(s subject) string { return s.constraint.Condition.Text })),
		newView("foreignkeys", references, owner, table, shown("fkeyname", keyName), deleteRule),
		newView("views", queryViews, owner, shown("viewname", nameOf), general).andByName(upkeep),
		newView("viewdefs", queryViews.where(owned), owner, shown("viewname", nameOf), definition(func(s subject) string { return s.view.Query.Text })),
		newView("synonyms", synonyms, owner, shown("synonymname", nameOf),
			shown("tableowner", func(s subject) string { return s.view.Uses[0].Schema }), shown("tablename", func(s subject) string { return s.view.Uses[0].Name })),
		newView("snapshots", snapshots, owner, shown("snapshotname", nameOf), general).andByName(upkeep),
		newView("snapshotdefs", snapshots.where(owned), owner, shown("snapshotname", nameOf), constant("fast_refreshable", "NO"),
			definition(func(s subject) string { return s.catalog.NoteText(s.head().ID, catalog.Snapshot, "") })),
		newView("domainconstraints", domains.where(func(s subject) bool { return domainCheck(s) != "" }), domain,
			shown("constraintname", func(s subject) string { return s.domain.Name }), text("definition", domainCheck)),
		newView("domains", domains, domain, ofColumn, text("definition", func(s subject) string { return s.domain.Text }), comment(func(s subject) (catalog.ID, string) { return s.domain.ID, "" })),
	}))
}

// one lists a single row.
func one(s subject) iter.Seq[subject] { return slices.Values([]subject{s}) }

func sessionsView(name string, sessions func() []Fact) view {
	return newView(name, facts(sessions).where(func(s subject) bool { return s.controls(s.fact.Name) }),
		shown("username", func(s subject) string { return s.fact.Name }), number("session", func(s subject) int { return s.fact.Number }))
}

func adabasDUserViews(live Live) []view {
	return []view{
		newView("users", knownUsers, shown("owner", creatorOf),
			shown("groupname", func(s subject) string {
				if s.account.IsGroup {
					return s.account.Name
				}
				return s.account.Group
			}),
			shown("username", func(s subject) string {
				if s.account.IsGroup {
					return ""
				}
				return s.account.Name
			}),
			userMode, constant("connectmode", "MULTIPLE"), comment(func(s subject) (catalog.ID, string) { return s.account.ID, "" })).andByName(serverDB,
			userLimit("permlimit"), userLimit("templimit"), userLimit("maxtimeout"), userLimit("costwarning"), userLimit("costlimit"), userLimit("cachelimit")),
		sessionsView("connectedusers", live.Sessions),
		newView("serverdbs", one, number("no", func(subject) int { return 0 }), serverDB).andByName(constant("state", "WARM"), constant("majority", "YES")),
		newView("versions", one, constant("kernel", "Inverta"), constant("runtimeenvironment", runtime.Version())),
	}
}
