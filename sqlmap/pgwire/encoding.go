package pgwire

import (
	"cmp"
	"strings"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/invertadb/inverta/sqlmap/internal/charset"
	"github.com/invertadb/inverta/sqlmap/internal/copyformat"
)

// charset returns the client's encoding, which any statement may change.
func (b *backend) charset() *charset.Charset {
	if b.session == nil {
		return charset.UTF8
	}
	return b.session.Charset()
}

// label makes a name or a message fit to send: it cannot break the frame that it
// stands in, and is in the client's encoding.
func (b *backend) label(text string) string {
	return b.charset().Approximate(strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", "\ufffd"), "\ufffd"))
}

// decodeTexts converts the names and the statement in a message to UTF-8.
func (b *backend) decodeTexts(message pgproto3.FrontendMessage) (err error) {
	decode := func(text *string) {
		if err == nil {
			*text, err = b.charset().DecodeString(*text)
		}
	}
	switch m := message.(type) {
	case *pgproto3.Parse:
		decode(&m.Name)
		decode(&m.Query)
	case *pgproto3.Bind:
		decode(&m.PreparedStatement)
		decode(&m.DestinationPortal)
	case *pgproto3.Describe:
		decode(&m.Name)
	case *pgproto3.Execute:
		decode(&m.Portal)
	case *pgproto3.Close:
		decode(&m.Name)
	}
	return err
}

// copyCharsets returns what converts the data of a COPY as a whole, and what
// converts its values one by one. At most one of them does anything.
func (b *backend) copyCharsets(format *copyformat.Format) (ofData, ofValues *charset.Charset) {
	if format.Binary {
		return charset.UTF8, b.charset()
	}
	return cmp.Or(format.Charset, b.charset()), charset.UTF8
}
