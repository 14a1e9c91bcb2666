package session

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/charset"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
)

// settings are what SET changes. A copy shares nothing that is changed in place.
type settings struct {
	values map[string]string // as given; replaced, never changed
	identity

	dialect                *dialect.Dialect
	charset                *charset.Charset
	searchPath             []string       // as given; nil is the mode's
	zone                   *time.Location // nil is the machine's
	defaultModes           syntax.TransactionModes
	statementTimeout       time.Duration
	lockTimeout            time.Duration
	idleTimeout            time.Duration
	dateFormat, timeFormat string // "" is the mode's
	workMemory             int64
	maxRecursion           int
	leastMessage           severity
	ignoreDescriptors      bool
	abortOnError           *bool // nil is the mode's
}

func (s *settings) application() string { return s.values["application_name"] }

// errorsAbort reports whether an error fails the transaction that BEGIN has started.
func (s *settings) errorsAbort() bool { return *cmp.Or(s.abortOnError, &s.dialect.ErrorsAbort) }

// lockWait returns the longest wait for a hold. A lock_timeout of 0 sets no limit.
func (s *settings) lockWait() time.Duration { return cmp.Or(s.lockTimeout, math.MaxInt64) }

// customSetting defines those that an application makes up, with a dot in the name.
var customSetting = &setting{apply: keepText}

func isCustom(name string) bool { return strings.Contains(strings.Trim(name, "."), ".") }

func findSetting(name string) (string, *setting, error) {
	name = strings.ToLower(name)
	name = cmp.Or(settingAliases[name], name)
	if definition := settingsByName[name]; definition != nil {
		return name, definition, nil
	}
	if isCustom(name) {
		return name, customSetting, nil
	}
	err := sqlerr.New(sqlerr.UndefinedObject, "there is no setting %s", name)
	if name == "tables" {
		return name, nil, err.WithHint(`SELECT table_name FROM information_schema.tables lists the tables, and so does \dt in psql`)
	}
	return name, nil, err.WithSuggestion(name, slices.Sorted(maps.Keys(settingsByName)))
}

// initialSettings returns those that a user's connection starts with.
func initialSettings(options *Options, user string) (s settings, err error) {
	for name, definition := range settingsByName {
		if err := s.apply(name, definition, cmp.Or(options.Ceilings[name], definition.initial)); err != nil {
			return s, err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(options.Settings)) {
		if err := s.change(name, options.Settings[name], options, user); err != nil {
			return s, err
		}
	}
	return s, nil
}

// reset gives a setting the value that it started with.
func (s *settings) reset(name string, options *Options, user string) error {
	name, definition, err := findSetting(name)
	if err != nil {
		return err
	}
	for given, value := range options.Settings {
		if canonical, other, _ := findSetting(given); canonical == name || other.sameAs == name || definition.sameAs == canonical {
			return s.change(name, value, options, user)
		}
	}
	return s.apply(name, definition, cmp.Or(options.Ceilings[name], definition.initial))
}

// change gives a setting a value that a user asks for.
func (s *settings) change(name, value string, options *Options, user string) error {
	name, definition, err := findSetting(name)
	switch {
	case err != nil:
		return err
	case definition.apply == nil:
		return sqlerr.New(sqlerr.FixedSetting, "the setting %s cannot be changed", name)
	}
	if definition.admit != nil {
		if err := definition.admit(options, value); err != nil {
			return invalidSetting(name, value, err)
		}
	}
	if ceiling := options.Ceilings[name]; ceiling != "" && user != catalog.DBA {
		wanted, _ := definition.measure(value)
		most, _ := definition.measure(ceiling)
		if wanted == 0 && definition.settles {
			if _, err := definition.measure(value); err == nil {
				return s.apply(name, definition, ceiling)
			}
		}
		if most > 0 && (wanted > most || wanted == 0) {
			return sqlerr.New(sqlerr.InsufficientPrivilege, "the server limits %s to %s", name, ceiling)
		}
	}
	return s.apply(name, definition, value)
}

func (s *settings) apply(name string, definition *setting, value string) error {
	if definition.apply == nil {
		return nil
	}
	if err := definition.apply(s, value); err != nil {
		if _, explained := err.(*sqlerr.Error); explained { //nolint:errorlint // only the outermost counts
			return err
		}
		return invalidSetting(name, value, err)
	}
	if definition == customSetting || definition.show == nil && value != cmp.Or(s.values[name], definition.initial) {
		values := map[string]string{}
		maps.Copy(values, s.values)
		values[name] = value
		s.values = values
	}
	return nil
}

func invalidSetting(name, value string, reason error) error {
	return sqlerr.New(sqlerr.InvalidParameterValue, "%s cannot be %q: %v", name, value, reason)
}

// caveats returns a warning if a value that a setting has taken does not do what it says.
func (s *settings) caveats(name, value string, options *Options) []*sqlerr.Error {
	name, definition, err := findSetting(name)
	if err != nil || definition.caveat == nil {
		return nil
	}
	if reason := definition.caveat(s, options, value); reason != "" {
		return []*sqlerr.Error{sqlerr.New(sqlerr.Warning, "%s = %q has no effect: %s", name, value, reason)}
	}
	return nil
}

// setting returns the value of a setting, as SHOW does.
func (c *connection) setting(name string) (string, error) {
	name, definition, err := findSetting(name)
	if err != nil {
		return "", err
	}
	if definition.show != nil {
		return definition.show(c), nil
	}
	if value, set := c.settings.values[name]; set {
		return value, nil
	}
	if definition == customSetting {
		return "", sqlerr.New(sqlerr.UndefinedObject, "the setting %s has not been set", name)
	}
	return definition.initial, nil
}
