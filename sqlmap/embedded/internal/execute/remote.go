package execute

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

const connectTimeout = 30 * time.Second

// remote is a session on a server.
type remote struct {
	conn     *pgconn.PgConn
	warnings []*sqlerr.Error // of the running statement
}

// login is the user and the password of a CONNECT. Either may be empty.
type login struct{ user, password string }

// openRemote connects to a postgres:// URL. It logs in as the URL's user, else as
// that of the program's CONNECT, else as PGUSER, else as the DBA.
func openRemote(address string, mode *dialect.Dialect, as login) (backend, error) {
	u, err := url.Parse(address)
	if err != nil {
		return nil, errors.New("the address of the server is not a URL") // the cause would show its password
	}
	if u.User == nil && !u.Query().Has("user") {
		u.User = url.User(cmp.Or(as.user, os.Getenv("PGUSER"), catalog.DBA))
	}
	config, err := pgconn.ParseConfig(u.String())
	if err != nil {
		return nil, err
	}
	if as.password != "" && strings.EqualFold(config.User, cmp.Or(as.user, config.User)) {
		config.Password = as.password
	}
	r := new(remote)
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
	delete(config.RuntimeParams, "mode") // the precompiler has fixed it
	config.RuntimeParams["sqlmode"] = mode.Name
	if !mode.ErrorsAbort {
		config.RuntimeParams["abort_on_error"] = "off"
	}
	config.OnNotice = func(_ *pgconn.PgConn, notice *pgconn.Notice) {
		r.warnings = append(r.warnings, fromServer((*pgconn.PgError)(notice)))
	}
	r.conn, err = pgconn.ConnectConfig(context.Background(), config)
	if refusal, is := errors.AsType[*pgconn.PgError](err); is {
		return nil, fromServer(refusal)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

func fromServer(e *pgconn.PgError) *sqlerr.Error {
	return &sqlerr.Error{State: sqlerr.State(e.Code), Message: e.Message, Hint: e.Hint}
}

func (r *remote) declareOpens() bool { return true }

func (r *remote) end() error { return r.conn.Close(context.Background()) }

func (r *remote) run(s statement, keep int) (reply, error) {
	r.warnings = nil
	result, err := r.exchange(s, keep)
	if err == nil {
		return result, nil
	}
	if r.conn.IsClosed() {
		return reply{}, sqlerr.New(connectionFailure, "the connection to the server is lost: %v", err).WithHint("CONNECT makes a new one")
	}
	if refusal, is := errors.AsType[*pgconn.PgError](err); is {
		return reply{}, fromServer(refusal)
	}
	return reply{}, err
}

func (r *remote) exchange(s statement, keep int) (result reply, err error) {
	values, oids, formats := make([][]byte, len(s.args)), make([]uint32, len(s.args)), make([]int16, len(s.args))
	for i, v := range s.args {
		oids[i] = parameterOID(v)
		if v.Class != hostvar.Null {
			values[i] = append([]byte{}, v.Text...)
		}
		if v.Class == hostvar.Binary {
			formats[i] = pgtype.BinaryFormatCode
		}
	}
	reader := r.conn.ExecParams(context.Background(), s.text, values, oids, formats, nil)
	for err == nil && len(result.rows) < keep && reader.NextRow() {
		cells := reader.Values()
		row := make([]hostvar.Value, len(cells))
		if len(reader.FieldDescriptions()) != len(cells) {
			err = sqlerr.New(sqlerr.ProtocolViolation, "the server has sent a row without its description")
			break
		}
		for i, field := range reader.FieldDescriptions() {
			if cells[i] != nil && err == nil {
				row[i], err = valueOf(field.DataTypeOID, cells[i])
			}
		}
		result.rows = append(result.rows, row)
	}
	tag, failure := reader.Close()
	result.count, result.warnings = tag.RowsAffected(), r.warnings
	result.counted = strings.ContainsAny(tag.String(), "0123456789")
	return result, cmp.Or(failure, err)
}
