package pgcatalog

import (
	"io/fs"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/sysviews"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

const utf8Encoding = 6

func serverTables() map[string]filler {
	observed := func(table string) filler {
		return ofRows(func(a *asker) []row { return a.observe(table) })
	}
	return map[string]filler{
		"pg_database": fixed(row{
			"oid": number(databaseOID), "datname": text(sysviews.CatalogName), "datdba": number(superuserOID), "encoding": number(utf8Encoding),
			"datlocprovider": text("c"), "datallowconn": truth(true), "datconnlimit": number(-1), "dattablespace": number(tablespaceOID),
			"datcollate": text("C"), "datctype": text("C"),
		}),
		"pg_tablespace":          fixed(row{"oid": number(tablespaceOID), "spcname": text("pg_default"), "spcowner": number(superuserOID)}),
		"pg_settings":            observed("pg_settings"),
		"pg_cursors":             observed("pg_cursors"),
		"pg_prepared_statements": observed("pg_prepared_statements"),
		"pg_stat_activity":       ofRows(activity),
		"pg_stat_database": ofRows(func(a *asker) []row {
			return []row{{"datid": number(databaseOID), "datname": text(sysviews.CatalogName), "numbackends": number(len(activity(a)))}}
		}),
		"pg_timezone_names": ofRows(zones),
	}
}

func (a *asker) observe(table string) []row {
	if a.Observer == nil {
		return nil
	}
	return a.Observer.Rows(table, a.User)
}

func connectionFunctions() library {
	all := library{}
	for name, result := range map[string]types.Type{
		"inet_client_addr": types.InetType, "inet_client_port": types.IntegerType,
		"inet_server_addr": types.InetType, "inet_server_port": types.IntegerType,
		"pg_postmaster_start_time": types.TimestampTZType,
	} {
		all[name] = define("", result, func(c *call) types.Value { return c.Observer.Fact(name) })
	}
	return all
}

func activity(a *asker) []row {
	rows := a.observe("pg_stat_activity")
	for _, r := range rows {
		r["datid"], r["datname"] = number(databaseOID), text(sysviews.CatalogName)
		r["usesysid"], r["backend_type"] = a.userOID(r["usename"].Text()), text("client backend")
	}
	return rows
}

// machineZones has UTC and the zones that the system lists. Go knows them all, but cannot list them.
var machineZones = sync.OnceValue(func() []*time.Location {
	all := []*time.Location{time.UTC}
	_ = fs.WalkDir(os.DirFS("/usr/share/zoneinfo"), ".", func(name string, entry fs.DirEntry, err error) error {
		isZoneName := name != "UTC" && name[:1] != strings.ToLower(name[:1])
		if err != nil || entry.IsDir() || !isZoneName {
			return nil //nolint:nilerr // what cannot be read is not listed
		}
		if zone, err := time.LoadLocation(name); err == nil {
			all = append(all, zone)
		}
		return nil
	})
	return all
})

func zones(*asker) []row {
	return mapped(machineZones(), func(zone *time.Location) row {
		now := time.Now().In(zone)
		abbreviation, seconds := now.Zone()
		return row{
			"name": text(zone.String()), "abbrev": text(abbreviation), "is_dst": truth(now.IsDST()),
			"utc_offset": types.NewInterval(0, (time.Duration(seconds) * time.Second).Microseconds()),
		}
	})
}
