package precompile

import (
	"errors"
	"fmt"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// catalog is the definitions of a store, which is opened when they are first needed.
type catalog struct {
	options Options
	session *session.Session
}

func (c *catalog) open() error {
	if c.session != nil {
		return nil
	}
	if c.options.Store == nil {
		return errors.New("there is no store whose tables to read")
	}
	store, err := c.options.Store()
	if err != nil {
		return err
	}
	c.session, err = session.New(store, session.Options{User: c.options.User, Settings: map[string]string{"sqlmode": c.options.Mode.Name}})
	return err
}

func (c *catalog) close() {
	if c.session != nil {
		c.session.Abort()
	}
}

// describe binds a statement, and runs nothing.
func (c *catalog) describe(text string, declared []types.Type) (session.Description, error) {
	st, err := c.session.Prepare(text, declared)
	if err != nil {
		return session.Description{}, err
	}
	return c.session.Describe(st)
}

// fields returns some columns of a table, or without names all.
func (c *catalog) fields(table string, names []string) (fields []recordField, err error) {
	if err := c.open(); err != nil {
		return nil, fmt.Errorf("INCLUDE TABLE reads the store that --db names: %w", err)
	}
	list := strings.Join(names, ", ")
	if names == nil {
		list = "*"
	}
	if _, err := syntax.ParseName(table, c.options.Mode); err != nil {
		return nil, err
	}
	d, err := c.describe("SELECT "+list+" FROM "+table, nil)
	if err != nil {
		return nil, err
	}
	for _, result := range d.Columns {
		if result.Column == nil {
			return nil, fmt.Errorf("%s is no column of %s", result.Name, table)
		}
		fields = append(fields, recordField{result.Column.Name, result.Column.Type, !result.NotNull})
	}
	return fields, nil
}
