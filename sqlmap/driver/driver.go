// Package driver lets database/sql use a store. Import it for its side effect:
//
//	db, err := sql.Open("inverta", "staff.db?mode=adabas")
//
// The name is a directory, a postgres:// URL or ":memory:". A directory may be
// followed by "?" and options: user, password, mode, read_only, and any setting
// of SET. A URL may have read_only among its own. With read_only=true the store
// is opened as by [adabas.ReadOnly]. All connections of one sql.DB share the
// store, also one in memory.
//
// Parameters are ?, $1 or :name. A [sql.Out] receives a host variable of INTO.
// Errors are a *sqlmap.Error.
package driver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"sync"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/tablespace"
)

func init() { sql.Register("inverta", Driver{}) }

// Driver is the driver that is registered as "inverta".
type Driver struct{}

// Open returns a connection with a handle on the store of its own.
func (d Driver) Open(name string) (driver.Conn, error) {
	c, err := parseName(name)
	if err != nil {
		return nil, err
	}
	opened, err := c.Connect(context.Background())
	if err != nil {
		_ = c.Close() // the first error says more
		return nil, err
	}
	opened.(*conn).owned = c
	return opened, nil
}

// OpenConnector checks a name. The store is opened with the first connection.
func (Driver) OpenConnector(name string) (driver.Connector, error) { return parseName(name) }

// NewConnector returns a connector for sql.OpenDB on a store that is open, and
// stays the caller's to close. Options are as after the "?" of a name.
func NewConnector(store *adabas.Store, options string) (driver.Connector, error) {
	c, err := parseName("?" + options)
	if err != nil {
		return nil, err
	}
	if c.readOnly {
		return nil, fmt.Errorf("inverta: %s cannot change a store that is open; open that with adabas.ReadOnly", readOnlyOption)
	}
	c.store, c.borrowed = store, true
	return c, nil
}

type connector struct {
	location string
	options  session.Options
	password *string
	readOnly bool

	mu       sync.Mutex
	store    *adabas.Store
	borrowed bool
}

func parseName(name string) (*connector, error) {
	c := &connector{location: name, options: session.Options{Settings: make(map[string]string)}}
	at := strings.LastIndexByte(name, '?')
	if at < 0 {
		return c, nil
	}
	if tablespace.IsURL(name) {
		return c, c.takeFromURL(name[:at], name[at+1:])
	}
	options, err := url.ParseQuery(name[at+1:])
	if err != nil {
		return nil, fmt.Errorf("inverta: the options after the question mark: %w", err)
	}
	c.location = name[:at]
	for key := range options {
		switch value := options.Get(key); key {
		case "user":
			c.options.User = value
		case "password":
			c.password = &value
		case readOnlyOption:
			if err := c.setReadOnly(value); err != nil {
				return nil, err
			}
		default:
			c.options.Settings[key] = value
		}
	}
	return c, nil
}

const readOnlyOption = "read_only"

func (c *connector) setReadOnly(value string) (err error) {
	if c.readOnly, err = strconv.ParseBool(value); err != nil {
		return fmt.Errorf("inverta: %s is true or false, not %q", readOnlyOption, value)
	}
	return nil
}

// takeFromURL leaves the other options as they are, since they are the database's.
func (c *connector) takeFromURL(base, query string) error {
	var others []string
	for option := range strings.SplitSeq(query, "&") {
		value, ours := strings.CutPrefix(option, readOnlyOption+"=")
		if !ours {
			others = append(others, option)
		} else if err := c.setReadOnly(value); err != nil {
			return err
		}
	}
	c.location = strings.TrimSuffix(base+"?"+strings.Join(others, "&"), "?")
	return nil
}

func (c *connector) Driver() driver.Driver { return Driver{} }

func (c *connector) open() (_ *nucleus.Nucleus, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.store != nil:
	case c.readOnly:
		c.store, err = adabas.Open(c.location, adabas.ReadOnly())
	default:
		c.store, err = adabas.Open(c.location)
	}
	return (*nucleus.Nucleus)(c.store), err
}

func (c *connector) Connect(context.Context) (driver.Conn, error) {
	store, err := c.open()
	if err != nil {
		return nil, err
	}
	s, err := session.New(store, c.options)
	if err != nil {
		return nil, err
	}
	if err := c.authenticate(s); err != nil {
		s.Close()
		return nil, err
	}
	return &conn{session: s}, nil
}

// authenticate checks a password only if a user or a password is named: whoever
// can open the store is its DBA.
func (c *connector) authenticate(s *session.Session) error {
	if c.password == nil && c.options.User == "" {
		return nil
	}
	cat, err := s.Catalog()
	if err != nil {
		return err
	}
	if c.password == nil {
		return cat.Authenticate(s.User(), "")
	}
	return cat.Authenticate(s.User(), *c.password)
}

// Close is called by sql.DB.Close.
func (c *connector) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.store == nil || c.borrowed {
		return nil
	}
	return c.store.Close()
}
