package driver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/invertadb/inverta/sqlmap/internal/govalue"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

type conn struct {
	session *session.Session
	owned   *connector // closed with the connection, if not nil
}

func (c *conn) Close() error {
	c.session.Close()
	if c.owned != nil {
		return c.owned.Close()
	}
	return nil
}

// CheckNamedValue takes every argument as it is, for arguments to convert.
func (c *conn) CheckNamedValue(*driver.NamedValue) error { return nil }

func (c *conn) Prepare(text string) (driver.Stmt, error) {
	statement, err := c.session.Prepare(text, nil)
	if err == nil {
		_, err = c.session.Describe(statement)
	}
	if err != nil {
		return nil, err
	}
	return &stmt{c, statement}, nil
}

// ExecContext also runs a script of several statements, if there are no arguments.
func (c *conn) ExecContext(ctx context.Context, text string, args []driver.NamedValue) (result driver.Result, err error) {
	texts := []string{text}
	if len(args) == 0 && strings.Contains(strings.TrimRight(text, "; \t\r\n"), ";") {
		if texts, err = syntax.Split(text); err != nil {
			return nil, err
		}
	}
	result = changed(0)
	for _, text := range texts {
		statement, err := c.session.Prepare(text, nil)
		if err == nil {
			result, err = (&stmt{c, statement}).ExecContext(ctx, args)
		}
		if err != nil {
			return nil, err
		}
	}
	return result, nil
}

func (c *conn) QueryContext(ctx context.Context, text string, args []driver.NamedValue) (driver.Rows, error) {
	statement, err := c.session.Prepare(text, nil)
	if err != nil {
		return nil, err
	}
	return (&stmt{c, statement}).QueryContext(ctx, args)
}

func (c *conn) Begin() (driver.Tx, error) { return c.BeginTx(context.Background(), driver.TxOptions{}) }

var isolationLevels = map[sql.IsolationLevel]syntax.Isolation{
	sql.LevelDefault: syntax.IsolationUnstated, sql.LevelReadUncommitted: syntax.ReadUncommitted,
	sql.LevelReadCommitted: syntax.ReadCommitted, sql.LevelRepeatableRead: syntax.RepeatableRead,
	sql.LevelSnapshot: syntax.RepeatableRead, sql.LevelSerializable: syntax.Serializable,
}

func (c *conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	level, known := isolationLevels[sql.IsolationLevel(options.Isolation)]
	if !known {
		return nil, sqlerr.New(sqlerr.FeatureNotSupported, "there is no isolation level %v", sql.IsolationLevel(options.Isolation))
	}
	return c, c.session.Do(ctx, &syntax.Begin{Modes: syntax.TransactionModes{Isolation: level, ReadOnly: options.ReadOnly}})
}

func (c *conn) Commit() error   { return c.session.Do(context.Background(), &syntax.Commit{}) }
func (c *conn) Rollback() error { return c.session.Do(context.Background(), &syntax.Rollback{}) }

type stmt struct {
	conn      *conn
	statement *session.Statement
}

func (s *stmt) Close() error { return nil }

// NumInput leaves the count to the session, since host variables may have values already.
func (s *stmt) NumInput() int { return -1 }

func (s *stmt) Exec([]driver.Value) (driver.Result, error) { return nil, errNoContext }
func (s *stmt) Query([]driver.Value) (driver.Rows, error)  { return nil, errNoContext }

var errNoContext = errors.New("inverta: use the methods that take a context")

func (s *stmt) execute(ctx context.Context, args []driver.NamedValue) (_ *session.Result, err error) {
	defer sqlerr.Catch(&err) // of an argument's Value or Scan method
	given, err := arguments(args)
	if err != nil {
		return nil, err
	}
	r, err := s.conn.session.Execute(ctx, s.statement, given)
	if err != nil {
		return nil, err
	}
	for _, arg := range args {
		if out, is := arg.Value.(sql.Out); is && r.State() != sqlerr.NoData {
			if err := s.conn.deliver(strings.ToLower(arg.Name), out.Dest); err != nil {
				r.Close()
				return nil, err
			}
		}
	}
	return r, nil
}

func arguments(args []driver.NamedValue) (given session.Arguments, err error) {
	given.Positional = make([]types.Value, 0, len(args))
	for _, arg := range args {
		if out, is := arg.Value.(sql.Out); is {
			arg.Value = out.Dest
			if !out.In {
				continue
			}
		}
		if array, is := arg.Value.([][]any); is {
			if given.Bulk, err = govalue.ToSQLRows(array); err != nil {
				return given, err
			}
			continue
		}
		v, err := govalue.ToSQL(arg.Value)
		switch {
		case err != nil:
			return given, err
		case arg.Name == "":
			given.Positional = append(given.Positional, v)
		case given.Named == nil:
			given.Named = map[string]types.Value{strings.ToLower(arg.Name): v}
		default:
			given.Named[strings.ToLower(arg.Name)] = v
		}
	}
	return given, nil
}

// deliver stores a host variable where a sql.Out points.
func (c *conn) deliver(name string, dest any) error {
	v, set := c.session.Variable(name)
	if !set {
		return sqlerr.New(sqlerr.UndefinedParameter, "the statement gives no value to the host variable :%s", name)
	}
	value := govalue.Of(v, v.Type())
	if scanner, is := dest.(sql.Scanner); is {
		return scanner.Scan(value)
	}
	target := reflect.Indirect(reflect.ValueOf(dest))
	switch {
	case !target.CanSet():
		return sqlerr.New(sqlerr.DatatypeMismatch, "the destination of :%s is not a pointer", name)
	case value == nil && target.Kind() != reflect.Interface:
		return sqlerr.New(sqlerr.NullNotAllowed, "the host variable :%s is NULL", name).WithHint("receive it in a sql.Null")
	case value == nil:
		target.SetZero()
	case reflect.TypeOf(value).AssignableTo(target.Type()):
		target.Set(reflect.ValueOf(value))
	case target.Kind() == reflect.String:
		target.SetString(v.String())
	default:
		var rest string
		if n, _ := fmt.Sscanf(v.String(), "%v%s", dest, &rest); n != 1 {
			return sqlerr.New(sqlerr.DatatypeMismatch, "the host variable :%s is %s, which a %s cannot hold", name, v.SQL(), target.Type())
		}
	}
	return nil
}

func (s *stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	r, err := s.execute(ctx, args)
	for b := new(types.Batch); err == nil && b != nil; {
		b, err = r.Next()
	}
	if err != nil {
		return nil, err
	}
	return changed(r.Count), nil
}

func (s *stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	r, err := s.execute(ctx, args)
	if err != nil {
		return nil, err
	}
	return &rows{result: r}, nil
}

type changed int64

func (n changed) RowsAffected() (int64, error) { return int64(n), nil }

func (changed) LastInsertId() (int64, error) {
	return 0, sqlerr.New(sqlerr.FeatureNotSupported, "there is no LastInsertId").WithHint("use INSERT ... RETURNING SEQNO(0)")
}
