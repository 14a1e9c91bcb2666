package sysviews

import (
	"iter"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// idmsStorageTables describe files, buffers and compiled code, none of which a store
// has. A column is a text unless it has one of the marks of idmsColumnMarks.
var idmsStorageTables = []struct{ name, columns string }{
	{"area", `segment name @ctime @utime @crittime @timestamp cuser uuser type stamplevel #numfilemaps #numsymbolics #displacement
		#pagegroup #lowpage #highpage #calchighpage #maxhighpage #numpages #pagesize #pagereserve #origpagesize #numpagesused
		#numrows ~pctspaceused %filler`},
	{"buffer", `dmcl name type @ctime @utime @crittime cuser uuser #pagesize #localpages #cvpages #maxpages #keylength #bufni #strno
		%stgflag %flag %filler`},
	{"dbname", `dbtable name dmcl node loadlist %flag @ctime @utime cuser uuser groupflag #numsegments #numsubschemas %filler`},
	{"dbsegment", `dbtable dbname name %filler`},
	{"dbssc", `dbtable dbname fromssc tossc foreigndbname %filler`},
	{"dbtable", `name #cvsystem @ctime @utime cuser uuser #numdbnames #numsegments #numsubschemas #numgroups %filler`},
	{"dmcl", `name @ctime @utime @crittime cuser uuser buffer dbtable #numbuffers #numjrnlbuffers #numjournals sharedcache
		#lockentries %members datashare onconnectloss filler`},
	{"dmclarea", `dmcl segment name @ctime @utime @crittime cuser uuser startup warmstart #pagereserve datashare filler`},
	{"dmclfile", `dmcl segment name @ctime @utime @crittime cuser uuser buffer ddname disp dataspace esaread esapreload sharedcache
		%filler`},
	{"dmclsegment", `dmcl name @ctime @utime @crittime cuser uuser buffer startup warmstart datashare sharedcache filler`},
	{"file", `segment name @ctime @utime @crittime cuser uuser #numfilemaps #blocksize ddname accessmethod vmuserid #vmvirtaddr %flag
		nvsamset dsname disp %filler`},
	{"filemap", `segment area file #pagesize #lowpage #highpage #lowblock #highblock accessmethod %flag %filler`},
	{"journal", `dmcl name type @ctime @utime @crittime cuser uuser filler #numblocks #blocksize ddname accessmethod dataspace esaread
		esapreload`},
	{"loadhdr", `name #version #rlds %epa #length date time %type %sec #stlength %mode %stlevel schema`},
	{"section", `schema table type format #sequence %text`},
	{"segment", `name @ctime @utime @crittime cuser uuser schema #pagegroup #recsperpage #numareas #numfiles #numdads #numfilemaps
		#numsymbolics stamplevel type %filler`},
	{"symbol", `#type name segment area @ctime @utime @crittime cuser uuser %flag filler #value1 #value2`},
}

var idmsColumnMarks = map[byte]types.Type{'#': types.BigIntType, '~': types.RealType, '@': types.TimestampType, '%': bytesType}

// idmsStorage returns those tables. All are empty, but for the segments and areas that definitions have named.
func idmsStorage() (all []view) {
	segment := func(s subject) string { return s.area.Segment }
	filled := map[string]view{
		"area": newView("area", namedAreas(func(a catalog.Area) catalog.Area { return a }),
			shown("segment", segment), shown("name", func(s subject) string { return s.area.Name })),
		"segment": newView("segment", namedAreas(func(a catalog.Area) catalog.Area { return catalog.Area{Segment: a.Segment} }),
			shown("name", segment)),
	}
	nothing := func(subject) iter.Seq[subject] { return func(func(subject) bool) {} }
	for _, t := range idmsStorageTables {
		v, isFilled := filled[t.name]
		if !isFilled {
			v = newView(t.name, nothing)
		}
		for _, name := range strings.Fields(t.columns)[len(v.columns):] {
			dataType, marked := idmsColumnMarks[name[0]]
			if marked {
				v.columns = append(v.columns, nulls(dataType, name[1:])...)
			} else {
				v.columns = append(v.columns, nulls(types.TextType, name)...)
			}
		}
		all = append(all, v)
	}
	return all
}

// namedAreas lists, once each, a part of the areas of the schemas, tables and indexes that the user sees.
func namedAreas(part func(catalog.Area) catalog.Area) listing {
	return each(func(s subject) (all []catalog.Area) {
		add := func(a catalog.Area) {
			if a = part(a); a != (catalog.Area{}) && !slices.Contains(all, a) {
				all = append(all, a)
			}
		}
		for found := range schemas(s) {
			add(s.catalog.DefaultArea(found.schema.Name))
		}
		for found := range tables(s) {
			add(s.catalog.TableArea(found.table))
		}
		for found := range indexes(s) {
			add(s.catalog.IndexArea(found.table, found.index))
		}
		return all
	}, func(s *subject, a catalog.Area) { s.area = a })
}
