package session

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/charset"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// ServerVersion is the PostgreSQL release whose protocol and catalog clients should expect.
const ServerVersion = "15.0"

// setting says what a name in SET means. Every value that it accepts has its
// effect, or else a caveat.
type setting struct {
	initial string
	apply   func(s *settings, value string) error // nil if it cannot be changed
	show    func(*connection) string              // nil to show what was given
	measure func(string) (int64, error)           // for those that can have a ceiling
	// settles takes the ceiling when no limit is asked for, instead of failing.
	settles bool
	// caveat returns why a value has no effect, or "" if it has. It may be nil.
	caveat func(s *settings, options *Options, value string) string
	// admit returns why this kind of session cannot have a value. It may be nil.
	admit func(options *Options, value string) error
	// sameAs names the setting that has the same apply, if there is one.
	sameAs string
	// ofTransaction marks a setting that SET changes for one transaction. Its apply
	// sets the default, as is right for the value that a session starts with.
	ofTransaction bool
}

var settingAliases = map[string]string{"mode": "sqlmode", "time zone": "timezone"}

var settingsByName = map[string]*setting{
	"sqlmode":     {initial: dialect.Inverta.Name, apply: setMode, show: func(c *connection) string { return c.settings.dialect.Name }},
	"schema":      {apply: setSearchPath, show: func(c *connection) string { return c.scope().schema }},
	"search_path": {apply: setSearchPath, show: showSearchPath, caveat: searchPathCaveat, sameAs: "schema"},
	"timezone":    {initial: "local", apply: setZone, show: showZone},

	"statement_timeout":                   duration("0", func(s *settings) *time.Duration { return &s.statementTimeout }),
	"lock_timeout":                        duration("1min", func(s *settings) *time.Duration { return &s.lockTimeout }),
	"idle_in_transaction_session_timeout": idleTimeout(),

	"work_mem":            {initial: "256MB", measure: parseSize, apply: setWorkMemory, caveat: workMemoryCaveat},
	"max_recursion":       {initial: strconv.Itoa(exec.DefaultRecursion), apply: setMaxRecursion},
	"date_format":         timeFormat(func(s *settings) *string { return &s.dateFormat }),
	"time_format":         timeFormat(func(s *settings) *string { return &s.timeFormat }),
	"access_module":       {apply: keepText}, // checked at each use
	"check_syntax":        {initial: "extended", apply: setCheckSyntax},
	"enable_descriptors":  flag("on", func(s *settings, on bool) { s.ignoreDescriptors = !on }),
	"abort_on_error":      {apply: setAbortOnError, show: func(c *connection) string { return onOff(c.settings.errorsAbort()) }},
	"client_min_messages": {initial: "notice", apply: setLeastMessage},

	"default_transaction_isolation": {initial: "read committed", apply: setIsolation, show: showDefaultIsolation},
	"transaction_isolation":         {initial: "read committed", apply: setIsolation, show: showIsolation, sameAs: "default_transaction_isolation", ofTransaction: true},
	"default_transaction_read_only": {initial: "off", apply: setReadOnly, show: func(c *connection) string { return onOff(c.settings.defaultModes.ReadOnly) }},
	"transaction_read_only":         {initial: "off", apply: setReadOnly, show: func(c *connection) string { return onOff(c.readOnly()) }, sameAs: "default_transaction_read_only", ofTransaction: true},

	// What PostgreSQL's clients set or ask for.
	"application_name":            {apply: keepText},
	"client_encoding":             {initial: charset.UTF8.Name, apply: setCharset, admit: admitCharset, show: func(c *connection) string { return c.settings.charset.Name }},
	"datestyle":                   fixedAt("ISO, MDY", "iso", "mdy").ignoring("a date is read and written only as year, month and day", "iso, ymd", "iso, dmy", "ymd", "dmy"),
	"intervalstyle":               fixedAt("postgres"),
	"bytea_output":                fixedAt("hex"),
	"extra_float_digits":          floatDigits(),
	"standard_conforming_strings": fixedAt("on"),
	"synchronous_commit":          fixedAt("on"),
	"row_security":                flag("on", func(*settings, bool) {}),  // no table has a policy
	"check_function_bodies":       flag("on", func(*settings, bool) {}),  // no function has one
	"synchronize_seqscans":        flag("off", func(*settings, bool) {}), // it only allows what is never done
	"jit":                         flag("off", func(*settings, bool) {}), // likewise
	"xmloption":                   fixedAt("content"),
	"default_tablespace":          fixedAt("", "pg_default"),
	"default_table_access_method": fixedAt("heap"),
	"default_with_oids":           fixedAt("off", "false"),
	"ssl_renegotiation_limit":     fixedAt("0"),
	"lc_monetary":                 fixedAt("C"),
	"lc_collate":                  {initial: "C"},
	"lc_ctype":                    {initial: "C"},
	"block_size":                  {initial: "8192"},
	"in_hot_standby":              {initial: "off"},
	"integer_datetimes":           {initial: "on"},
	"server_encoding":             {initial: "UTF8"},
	"server_version":              {initial: ServerVersion},
	"server_version_num":          {initial: "150000"},
	"max_identifier_length":       {initial: "63"},
	"max_index_keys":              {initial: "20"},
	"is_superuser":                {show: func(c *connection) string { return onOff(c.user == catalog.DBA) }},
	"session_authorization":       {show: (*connection).sessionUser},
	"role":                        {show: func(c *connection) string { return cmp.Or(c.settings.role, "none") }},
}

func keepText(*settings, string) error { return nil }

func setMode(s *settings, value string) error {
	mode, err := dialect.Lookup(value)
	if err == nil {
		s.dialect = mode
	}
	return err
}

func setCharset(s *settings, value string) error {
	found := charset.Lookup(value)
	if found == nil {
		return errors.New("it must be " + charset.Names)
	}
	s.charset = found
	return nil
}

// admitCharset keeps conversion to the server, which is what does it.
func admitCharset(options *Options, value string) error {
	if options.Remote == nil && charset.Lookup(value) != charset.UTF8 {
		return errors.New(`only "UTF8" is supported`)
	}
	return nil
}

func setSearchPath(s *settings, value string) error {
	s.searchPath = nil
	for name := range strings.SplitSeq(value, ",") {
		name = strings.Trim(name, `" `)
		if name != "" {
			s.searchPath = append(s.searchPath, name)
		}
	}
	return nil
}

func searchPathCaveat(s *settings, _ *Options, _ string) string {
	if s.searchPath == nil {
		return "a path cannot be empty, so the default is used"
	}
	return ""
}

func showSearchPath(c *connection) string {
	if c.settings.searchPath == nil {
		return c.scope().schema
	}
	names := slices.Clone(c.settings.searchPath)
	for i, name := range names {
		if name == "$user" {
			names[i] = strconv.Quote(name)
		}
	}
	return strings.Join(names, ", ")
}

func setZone(s *settings, value string) error {
	if strings.EqualFold(value, "local") {
		s.zone = nil
		return nil
	}
	zone, err := zoneSetAs(value)
	if err == nil {
		s.zone = zone
	}
	return err
}

// zoneSetAs takes a name, or the hours or the interval by which a zone is ahead of UTC.
func zoneSetAs(value string) (*time.Location, error) {
	const mostHours = 15
	if hours, err := strconv.ParseFloat(value, 64); err == nil && hours >= -mostHours && hours <= mostHours {
		return time.FixedZone(value, int(hours*3600)), nil
	}
	if text, is := strings.CutPrefix(strings.ToLower(value), "interval "); is {
		offset, err := types.Parse(strings.Trim(text, "' "), types.IntervalType)
		if err != nil {
			return nil, err
		}
		return types.ZoneAhead(offset)
	}
	if value == "" {
		return time.UTC, nil
	}
	return types.Zone(value)
}

func showZone(c *connection) string {
	if c.settings.zone == nil {
		name, _ := time.Now().Zone()
		return name
	}
	return c.settings.zone.String()
}

func idleTimeout() *setting {
	s := duration("0", func(s *settings) *time.Duration { return &s.idleTimeout })
	s.settles = true // pg_dump asks for no limit, and gives up if that fails
	s.caveat = func(s *settings, options *Options, value string) string {
		if wanted, _ := parseDuration(value); wanted == 0 && s.idleTimeout > 0 {
			return "the server limits it to " + s.idleTimeout.String()
		}
		if s.idleTimeout > 0 && options.Remote == nil {
			return "only a server ends an idle session"
		}
		return ""
	}
	return s
}

const leastWorkMemory = 64 << 10

func setWorkMemory(s *settings, value string) error {
	size, err := parseSize(value)
	if err == nil {
		s.workMemory = max(size, leastWorkMemory)
	}
	return err
}

func workMemoryCaveat(_ *settings, _ *Options, value string) string {
	if size, _ := parseSize(value); size < leastWorkMemory {
		return "64kB is the least, and is used instead"
	}
	return ""
}

func setMaxRecursion(s *settings, value string) error {
	rounds, err := strconv.Atoi(value)
	if err != nil || rounds < 1 {
		return errors.New("it must be a number of rounds, from 1")
	}
	s.maxRecursion = rounds
	return nil
}

func setAbortOnError(s *settings, value string) error {
	if value == "" {
		s.abortOnError = nil
		return nil
	}
	on, err := parseFlag(value)
	if err == nil {
		s.abortOnError = &on
	}
	return err
}

func timeFormat(field func(*settings) *string) *setting {
	return &setting{
		show: func(c *connection) string { return cmp.Or(*field(&c.settings), c.settings.dialect.TimeFormat, "ISO") },
		apply: func(s *settings, value string) error {
			value = strings.ToUpper(value)
			if value != "" && !slices.Contains(types.TimeFormats, value) {
				return errors.New("it must be " + strings.Join(types.TimeFormats, " or "))
			}
			*field(s) = value
			return nil
		},
		caveat: func(s *settings, _ *Options, _ string) string {
			if format := *field(s); s.dialect.TimeFormat == "" && format != "" && format != "ISO" {
				return "in mode " + s.dialect.Name + " only the function CHAR follows it, and results do not"
			}
			return ""
		},
	}
}

// severities has the levels of client_min_messages. No message is below a notice.
var severities = map[string]severity{
	"debug5": notices, "debug4": notices, "debug3": notices, "debug2": notices, "debug1": notices, "debug": notices,
	"log": notices, "info": notices, "notice": notices, "warning": warnings, "error": errorsOnly,
}

func setLeastMessage(s *settings, value string) error {
	least, known := severities[strings.ToLower(strings.Trim(value, "'"))]
	if !known {
		return errors.New("it must be debug, log, info, notice, warning or error")
	}
	s.leastMessage = least
	return nil
}

var isolationNames = []string{"", "read uncommitted", "read committed", "repeatable read", "serializable"}

func setIsolation(s *settings, value string) error {
	level := slices.Index(isolationNames, strings.ToLower(value))
	if level < 1 {
		return errors.New("it must be " + strings.Join(isolationNames[1:], " or "))
	}
	s.defaultModes.Isolation = syntax.Isolation(level)
	return nil
}

func showDefaultIsolation(c *connection) string {
	return isolationNames[c.settings.defaultModes.Isolation]
}

func showIsolation(c *connection) string {
	return isolationNames[cmp.Or(c.work.modes.Isolation, c.settings.defaultModes.Isolation)]
}

func setReadOnly(s *settings, value string) error {
	on, err := parseFlag(value)
	if err == nil {
		mergeModes(&s.defaultModes, syntax.TransactionModes{ReadOnly: on, ReadWrite: !on})
	}
	return err
}

// floatDigits takes the values that ask for the shortest text which gives the same number again.
func floatDigits() *setting {
	s := fixedAt("1", "2", "3").ignoring("a float is always written with all the digits that it needs", "0")
	s.show = nil
	return s
}
