package session

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file makes a library the catalog.Observer of its session.

func (l library) Observer() catalog.Observer { return l }

func (l library) View() (*nucleus.View, error) { return l.session.store.View() }

func (l library) OwnView() (*nucleus.View, error) { return l.session.connections.nearest().peek() }

func (l library) StoreSize() (int64, error) { return l.session.store.Size() }

func (l library) Rows(table, user string) []catalog.NamedRow {
	switch c := l.session.connections.nearest(); table {
	case "pg_stat_activity":
		return l.session.engine.activityRows(user)
	case "pg_settings":
		return c.settingRows()
	case "pg_cursors":
		return c.cursorRows()
	case "pg_prepared_statements":
		return c.preparedRows()
	case "connectparameters":
		return c.connectRows()
	case "configuration":
		return c.configurationRows()
	case "dbparameters":
		return parameterRows()
	}
	return nil
}

func (l library) Fact(function string) types.Value {
	remote := cmp.Or(l.session.options.Remote, &Remote{})
	facts := catalog.NamedRow{"pg_postmaster_start_time": types.NewZoned(l.session.engine.started)}
	facts["inet_client_addr"], facts["inet_client_port"] = hostAndPort(remote.Address)
	facts["inet_server_addr"], facts["inet_server_port"] = hostAndPort(remote.ServerAddress)
	return facts[function]
}

// hostAndPort is NULL twice for what is no address of TCP.
func hostAndPort(address string) (host, port types.Value) {
	parsed, err := netip.ParseAddrPort(address)
	if err != nil {
		return types.Null, types.Null
	}
	return types.NewHost(parsed.Addr()), types.NewInt(int64(parsed.Port()))
}

// activityRows shows the DBA all sessions, and others their own.
func (e *engine) activityRows(user string) (rows []catalog.NamedRow) {
	for _, s := range e.all() {
		now := s.activity.get()
		if !catalog.Controls(user, now.user) {
			continue
		}
		state, query := now.describe()
		row := catalog.NamedRow{
			"pid": types.NewInt(int64(s.id)), "usename": types.NewText(now.user), "application_name": types.NewText(now.application),
			"backend_start": types.NewZoned(s.started.Truncate(time.Second)), "state": types.NewText(state), "query": query,
		}
		if remote := s.options.Remote; remote != nil {
			row["client_addr"], row["client_port"] = hostAndPort(remote.Address)
		}
		rows = append(rows, row)
	}
	return rows
}

// settingRows gives each value as SHOW does, with its unit.
func (c *connection) settingRows() (rows []catalog.NamedRow) {
	for _, name := range slices.Sorted(maps.Keys(settingsByName)) {
		definition := settingsByName[name]
		value, _ := c.setting(name) // it exists
		context, kind, source := "user", "string", "default"
		if definition.apply == nil {
			context = "internal"
		}
		if value == "on" || value == "off" {
			kind = "bool"
		} else if _, err := strconv.Atoi(value); err == nil {
			kind = "integer"
		}
		if _, set := c.settings.values[name]; set {
			source = "session"
		}
		rows = append(rows, catalog.NamedRow{
			"name": types.NewText(cmp.Or(settingSpellings[name], name)), "setting": types.NewText(value), "context": types.NewText(context),
			"vartype": types.NewText(kind), "source": types.NewText(source), "boot_val": types.NewText(cmp.Or(definition.initial, value)),
			"short_desc": types.NewText(settingDescription(name)), "pending_restart": types.NewBool(false),
		})
	}
	return rows
}

// settingSpellings has the names that PostgreSQL does not write in lower case.
var settingSpellings = map[string]string{"datestyle": "DateStyle", "intervalstyle": "IntervalStyle", "timezone": "TimeZone"}

func (c *connection) cursorRows() (rows []catalog.NamedRow) {
	for _, name := range slices.Sorted(maps.Keys(c.cursors.byName)) {
		if open := c.cursors.byName[name]; open.source != nil {
			rows = append(rows, catalog.NamedRow{
				"name": types.NewText(name), "statement": types.NewText(open.source.Text), "is_holdable": types.NewBool(open.hold),
				"is_binary": types.NewBool(open.binary), "is_scrollable": types.NewBool(open.scroll),
			})
		}
	}
	return rows
}

// preparedRows has the statements of PREPARE. Those of the wire protocol are the server's.
func (c *connection) preparedRows() (rows []catalog.NamedRow) {
	for _, name := range slices.Sorted(maps.Keys(c.prepared)) {
		rows = append(rows, catalog.NamedRow{"name": types.NewText(name), "statement": types.NewText(c.prepared[name].Text), "from_sql": types.NewBool(true)})
	}
	return rows
}
