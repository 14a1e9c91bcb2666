package pgwire

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/invertadb/inverta/sqlmap/internal/charset"
	"github.com/invertadb/inverta/sqlmap/internal/copyformat"
	"github.com/invertadb/inverta/sqlmap/internal/pgcatalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/syntax"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

func wireFormat(format *copyformat.Format) int16 {
	if format.Binary {
		return 1
	}
	return 0
}

func (b *backend) copyIn(p *portal, tree *syntax.Copy) error {
	format, err := copyformat.New(tree.Options)
	if err != nil {
		return err
	}
	statement, err := b.session.Inserter(tree.Table, syntax.Names(tree.Columns))
	if err != nil {
		return err
	}
	d, err := b.session.Describe(statement)
	if err != nil {
		return err
	}
	if err := format.SetColumns(statement.ColumnNames(), true); err != nil {
		return err
	}
	oids, row, code := make([]uint32, len(d.Params)), make([]types.Value, len(d.Params)), wireFormat(format)
	for i, t := range statement.ColumnTypes() {
		own, _ := pgcatalog.TypeOf(t)
		oids[i] = own.OID
	}
	b.wire.Send(&pgproto3.CopyInResponse{OverallFormat: byte(code), ColumnFormatCodes: slices.Repeat([]uint16{uint16(code)}, len(oids))})
	if err := b.flush(); err != nil {
		return err
	}
	ofData, ofValues := b.copyCharsets(format)
	data := &copyData{backend: b, charset: ofData}
	rows := format.NewReader(bufio.NewReaderSize(data, flushSize), b.server.options.MaxMessageSize)
	result, err := b.session.Copy(p.ctx, statement, func() ([]types.Value, error) {
		cells, err := rows.Read()
		if errors.Is(err, io.EOF) {
			_, err = io.Copy(io.Discard, data)
			return nil, err
		} else if err == nil && len(cells) != len(row) {
			err = sqlerr.New(sqlerr.BadCopyFormat, "it has %d values for %d columns", len(cells), len(row))
		}
		for i := 0; i < len(cells) && err == nil; i++ {
			row[i], err = b.values.decode(cells[i], oids[i], code, ofValues)
		}
		if err != nil {
			placed := *sqlerr.From(err)
			placed.Message = fmt.Sprintf("row %d of COPY: %s", rows.Count(), placed.Message)
			return nil, &placed
		}
		return row, nil
	})
	if data.broken != nil {
		return data.broken
	} else if err == nil {
		b.complete(result, result.Count)
	}
	return err
}

// copyData reads the client's CopyData messages as one stream in UTF-8.
type copyData struct {
	backend *backend
	charset *charset.Charset
	unread  []byte
	end     error
	broken  error
}

func (d *copyData) Read(p []byte) (int, error) {
	for len(d.unread) == 0 && d.end == nil {
		message, err := d.backend.receive(false)
		switch m := message.(type) {
		case nil:
			d.end, d.broken = sqlerr.New(sqlerr.ProtocolViolation, "the connection broke"), err
		case *pgproto3.CopyData:
			d.unread, d.end = d.charset.Decode(m.Data)
		case *pgproto3.CopyDone:
			d.end = io.EOF
		case *pgproto3.CopyFail:
			d.end = sqlerr.New(sqlerr.QueryCanceled, "the client gave up: %s", m.Message)
		case *pgproto3.Flush, *pgproto3.Sync:
		default:
			d.end = sqlerr.New(sqlerr.ProtocolViolation, "the message %T cannot come during COPY", m)
		}
	}
	if len(d.unread) == 0 {
		return 0, d.end
	}
	n := copy(p, d.unread)
	d.unread = d.unread[n:]
	return n, nil
}

func (b *backend) copyOut(p *portal, tree *syntax.Copy) error {
	format, err := copyformat.New(tree.Options)
	if err != nil {
		return err
	}
	query := tree.Query
	if query == nil {
		body := &syntax.Select{From: []syntax.TableExpr{&syntax.Table{Name: tree.Table}}}
		for _, name := range tree.Columns {
			body.Items = append(body.Items, syntax.SelectItem{Expr: &syntax.ColumnRef{Name: name.Name}})
		}
		query = &syntax.Query{Body: body}
		if body.Items == nil {
			body.Items = []syntax.SelectItem{{Expr: &syntax.Star{}}}
		}
	}
	rows := &portal{statement: p.statement.Derive(query), args: p.args, ctx: p.ctx}
	defer rows.close()
	if err := b.start(rows); err != nil {
		return err
	}
	columns, code := rows.result.Columns, wireFormat(format)
	labels, names := make([]string, len(columns)), make([][]byte, len(columns))
	for i, c := range columns {
		labels[i], names[i] = c.Name, []byte(c.Name)
	}
	if err := format.SetColumns(labels, false); err != nil {
		return err
	}
	b.wire.Send(&pgproto3.CopyOutResponse{OverallFormat: byte(code), ColumnFormatCodes: slices.Repeat([]uint16{uint16(code)}, len(columns))})
	var pending []byte
	ofData, ofValues := b.copyCharsets(format)
	send := func(data []byte) error {
		data, err := ofData.Encode(data)
		if len(data) > 0 {
			b.wire.Send(&pgproto3.CopyData{Data: data})
			b.unflushed += len(data)
		}
		pending = data[:0]
		return err
	}
	pending = format.AppendStart(nil, names)
	if !format.Binary { // readers of the binary format want its header in one message with the first row
		if err := send(pending); err != nil {
			return err
		}
	}
	count, _, err := b.eachRow(rows, 0, func(batch *types.Batch, row int) error {
		cells, err := b.values.encodeRow(batch, row, columns, []int16{code}, ofValues)
		if err != nil {
			return err
		}
		return send(format.AppendRow(pending, cells))
	})
	if err != nil {
		return err
	}
	if err := send(format.AppendEnd(pending)); err != nil {
		return err
	}
	b.wire.Send(&pgproto3.CopyDone{})
	rows.result.Command = "COPY"
	b.complete(rows.result, int64(count))
	return nil
}
