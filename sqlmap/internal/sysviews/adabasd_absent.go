package sysviews

import (
	"maps"
	"slices"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has what the system tables of Adabas D tell of, and a store does not have.

// absent returns columns that are always NULL. The end of a name tells its type.
func absent(names string) (columns []column) {
	for name := range strings.FieldsSeq(names) {
		dataType := types.TextType
		switch {
		case absentNumbers[name]:
			dataType = types.BigIntType
		case name == "update":
		case strings.HasSuffix(name, "date"):
			dataType = types.DateType
		case strings.HasSuffix(name, "time"):
			dataType = types.ElapsedTimeType
		}
		columns = append(columns, column{name, dataType, func(subject) types.Value { return types.Null }})
	}
	return columns
}

var absentNumbers = dialect.NewWords(`pos len dec parameter permlimit templimit maxtimeout costwarning costlimit cachelimit
	permlcount tempcount pagecount avglistlength last_number value timeout transaction serverdbno process
	catalog_cache_size dbproc_cache_size temp_cache_size ` + ofSpace + ofLog)

const (
	whenCreated = " createdate createtime"
	whenAltered = whenCreated + " alterdate altertime"
	ofRelations = "updstatdate updstattime servernode"
	ofSpace     = " maxdatapageno usedpermpages pctusedperm usedtmppages pctusedtmp unusedpages pctunused"
	ofLog       = ` updatedpermpages logsize usedlogpages pctusedlogpages reservedlogpages logsegmentsize completesegments
		savepoints checkpoints pagespersavepoint pagespercheckpoint`
	ofParameters = " datatype len dec" + whenCreated
)

// absentColumns has, for each table, the ADABAS D manual's columns for which there is nothing to show.
var absentColumns = map[string]string{
	"tables":              ofRelations,
	"views":               ofRelations,
	"snapshots":           ofRelations,
	"columns":             whenAltered,
	"indexes":             whenCreated,
	"foreignkeys":         whenCreated + " comment",
	"synonyms":            whenCreated + " comment",
	"domains":             whenCreated,
	"sequences":           "last_number" + whenCreated,
	"users":               whenAltered + " pwcreadate pwcreatime servernode",
	"serverdbs":           "servernode",
	"userstatistics":      "permlcount tempcount",
	"connectedusers":      "termid catalog_cache_size dbproc_cache_size temp_cache_size serverdb",
	"connectparameters":   "timeout cachelimit termcharsetname",
	"transactions":        "transaction serverdbno process connectdate connecttime termid remoteuser pendinglock lockmode lockrequestmode",
	"serverdbstatistics":  ofSpace + ofLog,
	"datadevspaces":       ofSpace,
	"snapshotdefs":        "master_owner master_tablename",
	"ind_uses_col":        "indexcomment",
	"fkc_refs_col":        "fkeycomment",
	"tablestatistics":     "char_value",
	"indexstatistics":     "char_value",
	"optimizerstatistics": "pagecount avglistlength",
}

// absentObjects has the tables without rows, with their columns.
var absentObjects = map[string]string{
	"dbfunctions":   "owner dbfuncname" + whenCreated + " comment",
	"dbfuncparams":  "owner dbfuncname parametername pos in/out-type" + ofParameters,
	"dbprocedures":  "owner programname dbprocname aliasname parameter executable grant" + whenCreated + " comment",
	"dbprocparams":  "owner programname dbprocname parametername pos in/out-type" + ofParameters,
	"triggers":      "owner tablename triggername insert update delete" + whenCreated + " definition comment",
	"triggerparams": "owner tablename triggername parametername pos new/old-type" + ofParameters,
	"easycommands":  objectNames["ecm"] + whenAltered + " comment",
	"easyforms":     objectNames["efm"] + whenAltered + " comment",
	"querycommands": objectNames["qcm"] + whenAltered + " comment",
	"qpcommands":    objectNames["qpc"] + whenAltered + " comment",
	"qpexcellinks":  objectNames["qpe"] + whenAltered + " comment",
	"qpquerys":      objectNames["qpq"] + whenAltered + " comment",
	"qpwordlinks":   objectNames["qpw"] + whenAltered + " comment",
	"literals":      "owner literalname language s_label m_label l_label xl_label" + whenAltered + " comment",
	"programs":      "owner programname proglang" + whenAltered + " comment",
	"modules":       "owner programname modulename proglang" + whenAltered + " comment",
	"termcharsets":  "termcharsetname code state intern extern comment",
}

// objectNames has the columns that name an object, by the three letters that stand for its kind.
var objectNames = map[string]string{
	"col": "owner tablename columnname", "dbf": "owner dbfuncname", "dbp": "owner programname dbprocname", "dom": "owner domainname",
	"ecm": "owner commandname tableowner tablename", "efm": "owner tablename formname", "mod": "owner programname modulename proglang",
	"pro": "owner programname proglang", "qcm": "owner commandname", "qpc": "owner commandname", "qpe": "owner excellinkname",
	"qpq": "owner queryname", "qpw": "owner wordlinkname", "snp": "owner snapshotname", "syn": "owner synonymname", "tab": "owner tablename",
	"trg": "owner tablename triggername", "usr": "owner groupname username", "vie": "owner viewname",
}

const anyRelation = "col snp syn tab vie"

// absentRelationships has, for the start of a table's name, the kinds of object that can end it.
var absentRelationships = map[string]string{
	"dbf_cont": "prm", "dbf_refs": "mod", "dbp_cont": "prm", "dbp_refs": "mod", "trg_cont": "prm", "trg_refs": "mod", "tab_cont": "trg",
	"ecm_uses": anyRelation, "efm_uses": anyRelation, "qcm_uses": anyRelation, "qpc_uses": anyRelation, "qpq_uses": anyRelation,
	"mod_call": "dbp mod", "mod_uses": anyRelation + " dom qcm", "pro_cont": "mod", "qpe_uses": "qpc qpq", "qpw_uses": "qpc qpq",
	"usr_owns": "dbf", "usr_uses": "dbp pro qcm qpc qpe qpq qpw",
}

// emptyRelationship returns the table whose name has a start and a kind of object.
func emptyRelationship(start, kind string) view {
	from, _, _ := strings.Cut(start, "_")
	to, more := objectNames[kind], ""
	switch {
	case kind == "prm":
		to, more = objectNames[from]+" parametername", " pos"
	case start == "usr_uses":
		more = " privileges"
	}
	prefixed := func(prefix, names string) string {
		return prefix + "objtype " + prefix + strings.ReplaceAll(names, " ", " "+prefix)
	}
	return newView(start+"_"+kind, nothing, absent(prefixed("def", objectNames[from])+" reltype "+prefixed("ref", to)+more+whenCreated))
}

// withAbsent completes some tables.
func withAbsent(views []view) []view {
	for i, v := range views {
		views[i] = v.andByName(absent(absentColumns[v.name]))
	}
	return views
}

func emptyViews() (views []view) {
	for _, name := range slices.Sorted(maps.Keys(absentObjects)) {
		views = append(views, newView(name, nothing, absent(absentObjects[name])))
	}
	for start, kinds := range absentRelationships {
		for kind := range strings.FieldsSeq(kinds) {
			views = append(views, emptyRelationship(start, kind))
		}
	}
	return views
}

// emptyMonitors returns the tables of the counters that we do not keep.
func emptyMonitors() (views []view) {
	for name := range strings.FieldsSeq("caches dbproc lock log pages row serverdb vtrace") {
		views = append(views, newView("monitor_"+name, nothing, absent("description value")))
	}
	return views
}
