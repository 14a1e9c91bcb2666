// Package pgcatalog shows the catalog as PostgreSQL 15 shows its own, as far as
// clients need that to list schemas, tables, columns, keys and indexes. Its
// views leave out what the user has no privilege on.
package pgcatalog

import (
	"strconv"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Schema is the name of the views' schema.
const Schema = "pg_catalog"

// row has the values of some columns by name. The others have their defaults.
type row map[string]types.Value

type listing func(c *catalog.Catalog, user string, add func(row))

// view makes a view from a list of columns. A name followed by # is a number,
// by default 0; by ? a truth value, by default false; by [] or #[] an array of
// texts or numbers; any other is text. Those are NULL by default. An equals sign gives another default.
func view(name, columns string, list listing) *catalog.Virtual {
	v := &catalog.Virtual{Heading: catalog.Heading{QualifiedName: catalog.QualifiedName{Schema: Schema, Name: name}}}
	var defaults []types.Value
	for column := range strings.FieldsSeq(columns) {
		column, given, hasDefault := strings.Cut(column, "=")
		t, value := types.TextType, types.Null
		switch {
		case strings.HasSuffix(column, "#[]"):
			t = types.ArrayOf(types.BigIntType)
		case strings.HasSuffix(column, "[]"):
			t = types.ArrayOf(types.TextType)
		case strings.HasSuffix(column, "#"):
			n, _ := strconv.ParseInt(given, 10, 64) // none is 0
			t, value = types.BigIntType, types.NewInt(n)
		case strings.HasSuffix(column, "?"):
			t, value = types.BooleanType, types.NewBool(given == "true")
		case hasDefault:
			value = types.NewText(given)
		}
		v.Columns, defaults = append(v.Columns, &catalog.Column{Name: strings.TrimRight(column, "#?[]"), Type: t}), append(defaults, value)
	}
	v.Rows = func(c *catalog.Catalog, user string) (rows [][]types.Value) {
		if list == nil {
			return nil
		}
		list(c, user, func(r row) {
			values := append([]types.Value(nil), defaults...)
			for name, value := range r {
				values[v.ColumnIndex(name)] = value
			}
			rows = append(rows, values)
		})
		return rows
	}
	return v
}

func number[T catalog.ID | int | int16 | int32 | uint32](n T) types.Value {
	return types.NewInt(int64(n))
}

var text, truth = types.NewText, types.NewBool

// Views returns the views, for catalog.NewCache.
func Views() []*catalog.Virtual {
	all := []*catalog.Virtual{
		view("pg_namespace", "oid# nspname nspowner# nspacl[]", namespaces),
		view("pg_class", `oid# relname relnamespace# reltype# reloftype# relowner# relam# relfilenode# reltablespace# relpages#
			reltuples#=-1 reltoastrelid# relhasindex? relisshared? relpersistence=p relkind relnatts# relchecks# relhasrules? relhastriggers?
			relhassubclass? relhasoids? relrowsecurity? relforcerowsecurity? relispopulated?=true relreplident=d relispartition?
			relacl[] reloptions[] relpartbound`, classes),
		view("pg_attribute", `attrelid# attname atttypid# attstattarget#=-1 attlen# attnum# attndims# atttypmod# attstorage=p
			attcompression= attnotnull? atthasdef? attidentity= attgenerated= attisdropped? attislocal?=true attinhcount#
			attcollation# attacl[] attoptions[] attfdwoptions[]`, attributes),
		view("pg_attrdef", "oid# adrelid# adnum# adbin", defaults),
		view("pg_index", `indexrelid# indrelid# indnatts# indnkeyatts# indisunique? indnullsnotdistinct? indisprimary? indisexclusion?
			indimmediate?=true indisclustered? indisvalid?=true indisready?=true indislive?=true indisreplident? indkey#[] indoption#[]
			indexprs indpred`, indexes),
		view("pg_constraint", `oid# conname connamespace# contype condeferrable? condeferred? convalidated?=true conrelid# contypid#
			conindid# conparentid# confrelid# confupdtype= confdeltype= confmatchtype=s conislocal?=true coninhcount# connoinherit?
			conkey#[] confkey#[] conbin`, constraints),
		view("pg_type", `oid# typname typnamespace# typowner# typlen# typtype=b typcategory typisdefined?=true typdelim=, typrelid#
			typelem# typarray# typinput typreceive typnotnull? typbasetype# typtypmod#=-1 typndims# typcollation# typdefault`, dataTypes),
		view("pg_roles", `oid# rolname rolsuper? rolinherit?=true rolcreaterole? rolcreatedb? rolcanlogin?=true rolreplication?
			rolconnlimit#=-1 rolvaliduntil rolbypassrls?`, users("oid", "rolname", "rolsuper")),
		view("pg_user", "usesysid# usename usesuper?", users("usesysid", "usename", "usesuper")),
		view("pg_database", `oid#=1 datname datdba# encoding#=6 datlocprovider=c datistemplate? datallowconn?=true datconnlimit#=-1
			dattablespace# datcollate=C datctype=C daticulocale datacl[]`, database),
		view("pg_am", "oid#=403 amname=btree amtype=i", func(_ *catalog.Catalog, _ string, add func(row)) { add(nil) }),
		view("pg_tables", "schemaname tablename tableowner tablespace hasindexes?", tables),
		view("pg_views", "schemaname viewname viewowner definition", views),
		view("pg_indexes", "schemaname tablename indexname tablespace indexdef", indexDefinitions),
	}
	// What Inverta has nothing of.
	for _, empty := range [][2]string{
		{"pg_auth_members", "roleid# member# grantor# admin_option?"},
		{"pg_collation", "oid# collname collnamespace#"},
		{"pg_depend", "classid# objid# objsubid# refclassid# refobjid# refobjsubid# deptype"},
		{"pg_description", "objoid# classoid# objsubid# description"},
		{"pg_enum", "oid# enumtypid# enumsortorder# enumlabel"},
		{"pg_extension", "oid# extname extnamespace# extversion"},
		{"pg_inherits", "inhrelid# inhparent# inhseqno# inhdetachpending?"},
		{"pg_partitioned_table", "partrelid# partstrat"},
		{"pg_policy", "oid# polname polrelid# polcmd polpermissive? polroles#[] polqual polwithcheck"},
		{"pg_proc", "oid# proname pronamespace# proowner# prokind prorettype# proargtypes#[] proretset?"},
		{"pg_publication", "oid# pubname puballtables?"},
		{"pg_publication_namespace", "oid# pnpubid# pnnspid#"},
		{"pg_publication_rel", "oid# prpubid# prrelid# prqual prattrs#[]"},
		{"pg_range", "rngtypid# rngsubtype#"},
		{"pg_rewrite", "oid# rulename ev_class# ev_enabled"},
		{"pg_statistic_ext", "oid# stxrelid# stxname stxnamespace# stxstattarget# stxkeys#[] stxkind[]"},
		{"pg_tablespace", "oid# spcname"},
		{"pg_trigger", "oid# tgrelid# tgparentid# tgname tgenabled tgisinternal? tgconstraint#"},
	} {
		all = append(all, view(empty[0], empty[1], nil))
	}
	return all
}
