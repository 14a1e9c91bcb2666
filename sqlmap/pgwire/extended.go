package pgwire

import (
	"slices"

	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/pgcatalog"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// maxPortals limits the portals of a connection.
const maxPortals = 10_000

// prepared is a statement with what the client knows of it.
type prepared struct {
	statement *session.Statement
	oids      []uint32 // of the parameters
	params    []types.Type
	columns   []logical.Result
}

// extended handles a message of the extended protocol, other than Sync.
func (b *backend) extended(message pgproto3.FrontendMessage) (err error) {
	if b.skipping {
		return nil
	}
	b.session.Group()
	var text string
	switch message.(type) {
	case *pgproto3.Parse, *pgproto3.Bind, *pgproto3.Describe, *pgproto3.Execute, *pgproto3.Close:
		text, err = b.obey(message)
	case *pgproto3.Flush:
		return b.flush()
	default:
		return sqlerr.New(sqlerr.ProtocolViolation, "the message %T cannot come now, or is not supported", message)
	}
	if err == nil && b.unflushed <= flushSize {
		b.unflushed += 64 // so that replies do not pile up for a client that never syncs
		return nil
	}
	b.skipping = err != nil
	if err := b.report(err, text); err != nil {
		return err
	}
	return b.flush()
}

// obey returns the text into which the position of its error points.
func (b *backend) obey(message pgproto3.FrontendMessage) (text string, err error) {
	b.dropReplaced(message)
	if err := b.decodeTexts(message); err != nil {
		return "", err
	}
	switch m := message.(type) {
	case *pgproto3.Parse:
		text, err = m.Query, b.parse(m)
	case *pgproto3.Bind:
		err = b.bind(m)
	case *pgproto3.Describe:
		err = b.describe(m)
	case *pgproto3.Execute:
		var p *portal
		if p, err = b.portal(m.Portal); err == nil {
			text, err = p.statement.Text, b.execute(p, int(m.MaxRows))
		}
	case *pgproto3.Close:
		b.close(m)
	}
	return text, err
}

// dropReplaced drops the unnamed statement or portal that a message is to replace.
// If the message then fails, a later Execute must not find the old one.
func (b *backend) dropReplaced(message pgproto3.FrontendMessage) {
	switch m := message.(type) {
	case *pgproto3.Parse:
		if m.Name == "" {
			delete(b.statements, "")
		}
	case *pgproto3.Bind:
		if m.DestinationPortal == "" {
			b.dropPortal("")
		}
	}
}

func (b *backend) parse(m *pgproto3.Parse) error {
	var declared []types.Type
	for i, oid := range m.ParameterOIDs {
		if t := b.declaredType(oid); t != types.UnknownType {
			declared = append(append(declared, make([]types.Type, i-len(declared))...), t)
		}
	}
	statement, err := b.session.Prepare(m.Query, declared)
	if err != nil {
		return err
	}
	for _, i := range statement.Skipped {
		if b.session.Dialect().StrictClients && (i >= len(m.ParameterOIDs) || m.ParameterOIDs[i] == 0) {
			return sqlerr.New(sqlerr.IndeterminateDatatype, "parameter $%d is not used, and so has no type", i+1)
		}
	}
	p, err := b.prepare(statement, m.ParameterOIDs)
	if err == nil && m.Name != "" {
		err = b.session.Keep(m.Name, statement)
	}
	if err != nil {
		return err
	}
	if len(b.statements) > 2*maxPortals { // DEALLOCATE leaves entries behind
		clear(b.statements)
	}
	b.statements[m.Name] = p
	b.wire.Send(&pgproto3.ParseComplete{})
	return nil
}

func (b *backend) prepare(statement *session.Statement, given []uint32) (*prepared, error) {
	d, err := b.describeStatement(statement)
	if err != nil {
		return nil, err
	}
	p := &prepared{statement, make([]uint32, max(len(d.Params), len(given))), d.Params, d.Columns}
	copy(p.oids, given)
	const unknownOID = 705
	for i, t := range d.Params {
		if own, _ := pgcatalog.TypeOf(t); p.oids[i] == 0 || p.oids[i] == unknownOID {
			p.oids[i] = own.OID
		}
	}
	return p, nil
}

// statement also finds what PREPARE made, and no longer what DEALLOCATE removed.
func (b *backend) statement(name string) (*prepared, error) {
	p := b.statements[name]
	if name == "" && p != nil {
		return p, nil
	}
	kept, err := b.session.Kept(name)
	if err != nil || p != nil && p.statement == kept {
		return p, err
	}
	return b.prepare(kept, nil)
}

func (b *backend) bind(m *pgproto3.Bind) error {
	s, err := b.statement(m.PreparedStatement)
	strict := b.session.Dialect().StrictPortals
	switch formats := len(m.ParameterFormatCodes); {
	case err != nil:
		return err
	case len(m.Parameters) != len(s.oids) || formats > 1 && formats != len(s.oids):
		return sqlerr.New(sqlerr.ProtocolViolation, "the statement has %d parameters, but Bind gives %d values and %d formats", len(s.oids), len(m.Parameters), formats)
	case slices.ContainsFunc(slices.Concat(m.ParameterFormatCodes, m.ResultFormatCodes), func(code int16) bool { return code != 0 && code != 1 }):
		return sqlerr.New(sqlerr.ProtocolViolation, "a format is 0 for text or 1 for binary")
	case b.boundPortal(m.DestinationPortal) != nil, strict && b.session.Cursor(m.DestinationPortal) != nil:
		return nameTaken(m.DestinationPortal)
	case len(b.portals) >= maxPortals:
		return sqlerr.New(sqlerr.ProgramLimitExceeded, "a connection has at most %d portals", maxPortals)
	}
	if err := b.session.CheckUsable(s.statement); err != nil {
		return err
	}
	if strict && m.PreparedStatement != "" && s.columns != nil {
		if err := b.checkColumns(s); err != nil {
			return err
		}
	}
	p := &portal{
		statement: s.statement, args: make([]types.Value, len(s.statement.Params)), params: s.params,
		formats: slices.Clone(m.ResultFormatCodes), promised: s.columns, span: b.session.Span(),
	}
	for i := range p.args {
		if p.args[i], err = b.argument(s, i, m.Parameters[i], formatAt(m.ParameterFormatCodes, i)); err != nil {
			return err
		}
	}
	// The unnamed portal is spared this: its Execute follows at once.
	if strict && m.DestinationPortal != "" && p.onlyReads() {
		if err := b.open(p); err != nil {
			p.close()
			return err
		}
	}
	b.portals[m.DestinationPortal] = p
	b.wire.Send(&pgproto3.BindComplete{})
	return nil
}

// argument decodes what Bind gives for a parameter of a statement.
func (b *backend) argument(s *prepared, i int, data []byte, format int16) (types.Value, error) {
	oid := s.oids[i]
	if err := checkSize(data, oid, format); err != nil {
		return types.Null, err
	}
	v, err := b.values.decode(data, oid, format, b.charset())
	switch {
	case err != nil:
		return types.Null, err
	case oid == pgtype.TimestamptzOID:
		return b.placeInstant(v, s.params[i]), nil
	case isText(oid):
		return v, expr.CheckArgument(b.session.Dialect(), v)
	}
	return v, nil
}

// checkColumns fails if a definition has changed the columns of a statement since its Parse.
func (b *backend) checkColumns(s *prepared) error {
	switch s.statement.Statement.(type) {
	case *syntax.Fetch, *syntax.Execute: // what these return depends on the moment
		return nil
	}
	d, err := b.describeStatement(s.statement)
	if err != nil {
		return err
	}
	return checkPromise(s.columns, d.Columns)
}

// checkSize fails for a binary argument that is shorter than all values of its type.
func checkSize(data []byte, oid uint32, format int16) error {
	if data == nil || format != pgtype.BinaryFormatCode || isText(oid) || oid == pgtype.QCharOID {
		return nil
	}
	if t := pgcatalog.TypeWithOID(oid); t != nil && len(data) < int(t.Size) {
		return sqlerr.New(sqlerr.ProtocolViolation, "a binary %s has %d bytes, and Bind gives %d", t.Name, t.Size, len(data))
	}
	return nil
}

func (b *backend) describe(m *pgproto3.Describe) error {
	if m.ObjectType == 'S' {
		s, err := b.statement(m.Name)
		if err == nil {
			b.wire.Send(&pgproto3.ParameterDescription{ParameterOIDs: s.oids})
			b.describeRows(s.columns, nil)
		}
		return err
	}
	p, err := b.portal(m.Name)
	if err != nil {
		return err
	}
	if statement := p.describedAnew(); statement != nil {
		d, err := b.describeStatement(statement)
		p.promised = d.Columns
		if err != nil {
			return err
		}
	}
	b.describeRows(p.promised, p.formats)
	return nil
}

// describedAnew returns the statement that has the portal's columns, or nil if they are still those of its Parse.
func (p *portal) describedAnew() *session.Statement {
	switch p.statement.Statement.(type) {
	case *syntax.Fetch, *syntax.Execute: // what these return depends on the moment
		return p.statement
	}
	return p.statement.WidenedFor(p.args, p.params)
}

func (b *backend) close(m *pgproto3.Close) {
	if m.ObjectType == 'S' {
		delete(b.statements, m.Name)
		b.session.Forget(m.Name)
	} else if b.boundPortal(m.Name) != nil {
		b.dropPortal(m.Name)
	} else if c := b.session.Cursor(m.Name); c != nil {
		c.Close()
	}
	b.wire.Send(&pgproto3.CloseComplete{})
}
