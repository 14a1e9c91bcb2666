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
	permlcount tempcount pagecount avglistlength last_number value`)

const (
	whenCreated  = " createdate createtime"
	whenAltered  = whenCreated + " alterdate altertime"
	ofRelations  = "updstatdate updstattime servernode"
	ofParameters = " datatype len dec" + whenCreated
)

// absentColumns has, for each table, the manual's columns for which there is nothing to show.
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
	"users":               "permlimit templimit maxtimeout costwarning costlimit cachelimit" + whenAltered + " pwcreadate pwcreatime servernode",
	"serverdbs":           "servernode",
	"userstatistics":      "permlimit permlcount templimit tempcount",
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
	"tab_cont_trg":  "defobjtype defowner deftablename reltype refobjtype refowner reftablename reftriggername" + whenCreated,
	"programs":      "owner programname proglang" + whenAltered + " comment",
	"modules":       "owner programname modulename proglang" + whenAltered + " comment",
	"termcharsets":  "termcharsetname code state intern extern comment",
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
	return views
}

// emptyMonitors returns the tables of the counters that we do not keep.
func emptyMonitors() (views []view) {
	for name := range strings.FieldsSeq("caches lock log pages row serverdb vtrace") {
		views = append(views, newView("monitor_"+name, nothing, absent("description value")))
	}
	return views
}
