package pgwire

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/pgcatalog"
	"github.com/invertadb/inverta/sqlmap/internal/session"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// flushSize is the bytes of rows after which they go to the client.
const flushSize = 64 << 10

const changedResult = "cached plan must not change result type"

func (b *backend) simpleQuery(text string) error {
	if b.skipping {
		return nil
	}
	delete(b.statements, "")
	b.dropPortal("")
	text, err := b.charset().DecodeString(text)
	if err == nil {
		err = b.runQuery(text)
	}
	if err := b.report(err, text); err != nil {
		return err
	}
	return b.sync()
}

// runText runs one statement of a Query.
func (b *backend) runText(text string) (err error) {
	p := &portal{describes: true}
	defer p.close()
	if p.statement, err = b.session.Prepare(text, nil); err != nil {
		return err
	}
	return b.execute(p, 0)
}

// runQuery runs the statements of a Query. None of them runs if one has a syntax error.
func (b *backend) runQuery(text string) error {
	if !strings.Contains(strings.TrimRight(text, "; \t\r\n"), ";") {
		return b.runText(text)
	}
	all, err := syntax.Split(text)
	if err != nil {
		return err
	}
	if len(all) == 0 {
		return b.runText("")
	}
	texts, guarded := cutGuardedInsert(all)
	if err := b.session.CheckSyntax(texts); err != nil {
		return err
	}
	if len(all) > 1 && len(texts) > 0 {
		b.session.Group()
	}
	for _, text := range texts {
		if err := b.runText(text); err != nil {
			return err
		}
	}
	if guarded != nil {
		return b.runGuarded(guarded, len(texts) > 0)
	}
	return nil
}

// refuseCall answers a call of a function by its number, which none of ours has.
func (b *backend) refuseCall(m *pgproto3.FunctionCall) error {
	if b.skipping {
		return nil
	}
	refusal := sqlerr.New(sqlerr.UndefinedFunction, "there is no function with the number %d", m.Function).WithHint("call functions with SELECT")
	if err := b.report(refusal, ""); err != nil {
		return err
	}
	return b.sync()
}

// sync ends the statements that commit together.
func (b *backend) sync() error {
	b.skipping = false
	if err := b.report(b.session.EndGroup(context.Background()), ""); err != nil {
		return err
	}
	return b.ready()
}

func (b *backend) start(p *portal) (err error) {
	if p.result, err = b.session.Execute(p.ctx, p.statement, session.Arguments{Positional: p.args}); err != nil {
		return err
	}
	columns := p.result.Columns
	if err := checkPromise(p.promised, columns); err != nil {
		return err
	}
	if len(p.formats) > 1 && len(p.formats) != len(columns) {
		return sqlerr.New(sqlerr.ProtocolViolation, "there are %d result formats for %d columns", len(p.formats), len(columns))
	}
	if !p.describes || columns == nil {
		return nil
	}
	// PostgreSQL computes constants as it plans, so their errors come in the place of a description.
	if p.readsNoTable() {
		if p.batch, err = p.result.Next(); err != nil {
			return err
		}
	}
	b.describeRows(columns, p.formats)
	return nil
}

// checkPromise fails if a client was told of other columns than a statement has now.
func checkPromise(promised, columns []logical.Result) error {
	if promised == nil || slices.EqualFunc(promised, columns, func(a, b logical.Result) bool { return a.Type.Kind == b.Type.Kind }) {
		return nil
	}
	return sqlerr.New(sqlerr.FeatureNotSupported, changedResult).WithHint("prepare the statement again")
}

// eachRow visits up to limit rows, or with 0 all, and reports whether they have ended.
func (b *backend) eachRow(p *portal, limit int, visit func(batch *types.Batch, row int) error) (count int, ended bool, err error) {
	for ; limit == 0 || count < limit; count++ {
		if p.batch == nil || p.next == p.batch.Len {
			p.batch, err = p.result.Next()
			if p.batch == nil {
				return count, true, err
			}
			p.next = 0
		}
		if err = visit(p.batch, p.next); err == nil && b.unflushed > flushSize {
			err = b.flush()
		}
		p.next++
		if err != nil {
			return count, true, err
		}
	}
	return count, false, nil
}

func (b *backend) sendDataRows(p *portal, limit int) (count int, ended bool, err error) {
	return b.eachRow(p, limit, func(batch *types.Batch, row int) error {
		cells, err := b.values.encodeRow(batch, row, p.result.Columns, p.formats, b.charset())
		if err != nil {
			return err
		}
		b.wire.Send(&pgproto3.DataRow{Values: cells})
		b.unflushed += len(b.values.buffer) + 4*len(cells) + 7
		return nil
	})
}

func (b *backend) sendRows(p *portal, limit int) error {
	resumed := p.result != nil
	if !resumed {
		if err := b.start(p); err != nil {
			return err
		}
	}
	r := p.result
	r.Command = cmp.Or(ownTag(p.statement.Statement), r.Command)
	count, ended, err := b.sendDataRows(p, limit)
	switch {
	case err != nil:
		return err
	case !ended:
		b.wire.Send(&pgproto3.PortalSuspended{})
	case r.Command == "":
		b.wire.Send(&pgproto3.EmptyQueryResponse{})
	case resumed:
		b.complete(r, int64(count))
	default:
		b.complete(r, r.Count)
	}
	return nil
}

// ownTag returns the tag of a statement that PostgreSQL calls by another verb than we do, or "".
func ownTag(statement syntax.Statement) string {
	switch s := statement.(type) {
	case *syntax.Begin:
		if s.Start {
			return "START TRANSACTION"
		}
	case *syntax.Close:
		if s.Cursor == nil {
			return "CLOSE CURSOR ALL"
		}
	case *syntax.Locking:
		if s.Tables != nil {
			return "LOCK TABLE"
		}
	case *syntax.Set:
		if s.Reset {
			return "RESET"
		}
	}
	return ""
}

// complete sends the warnings of a statement, and its tag.
func (b *backend) complete(r *session.Result, count int64) {
	for _, w := range r.Warnings() {
		if w.State == sqlerr.Success {
			b.wire.Send(b.noticeOf("NOTICE", w, ""))
		} else {
			b.wire.Send(b.noticeOf("WARNING", w, ""))
		}
	}
	tag := []byte(r.Command)
	switch r.Command {
	case "INSERT":
		tag = fmt.Append(tag, " 0 ", count)
	case "CREATE TABLE AS":
		tag = fmt.Append(nil, "SELECT ", count)
	case "DECLARE CURSOR":
		if r.Counted { // it has made a result table
			tag = fmt.Append(tag, " ", count)
		}
	case "SELECT", "UPDATE", "DELETE", "MERGE", "FETCH", "MOVE", "COPY":
		tag = strconv.AppendInt(append(tag, ' '), count, 10)
	}
	b.wire.Send(&pgproto3.CommandComplete{CommandTag: tag})
}

func (b *backend) describeRows(columns []logical.Result, formats []int16) {
	if columns == nil {
		b.wire.Send(&pgproto3.NoData{})
		return
	}
	fields := make([]pgproto3.FieldDescription, len(columns))
	for i, c := range columns {
		t, modifier := pgcatalog.TypeOf(c.Type)
		fields[i] = pgproto3.FieldDescription{Name: []byte(b.label(c.Name)), DataTypeOID: t.OID, DataTypeSize: t.Size, TypeModifier: modifier, Format: formatAt(formats, i)}
		if c.Relation != nil {
			fields[i].TableOID, fields[i].TableAttributeNumber = c.Relation.Head().ID.OID(), uint16(c.Relation.Head().ColumnIndex(c.Column.Name)+1)
			if c.Column.Enum != 0 && c.Type.Collation.HasLabels() {
				fields[i].DataTypeOID, fields[i].TypeModifier = c.Column.Enum.OID(), -1
			}
		}
	}
	b.wire.Send(&pgproto3.RowDescription{Fields: fields})
}
