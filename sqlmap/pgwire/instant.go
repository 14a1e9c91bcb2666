package pgwire

import (
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/sqlmap/internal/pgcatalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// declaredType returns the type of a parameter that a client gives an OID, or the unknown type.
func (b *backend) declaredType(oid uint32) types.Type {
	if oid == pgtype.TimestamptzOID && b.session.Dialect().ZonedParameters {
		return types.TimestampTZType
	}
	if t := pgcatalog.TypeWithOID(oid); t != nil {
		return t.Ours
	}
	return types.UnknownType
}

var errOffsetDropped = sqlerr.New(sqlerr.Warning, "a TIMESTAMPTZ parameter has lost its offset, which is not that of the session's time zone").
	WithHint("SET SQLMODE POSTGRES converts it to that zone")

// placeInstant completes the decoding of a value that was sent as a TIMESTAMPTZ. If
// the statement takes it for a TIMESTAMP, that is the clock which the value shows:
// in binary, that of UTC. The first time that this is not the session's, it warns.
func (b *backend) placeInstant(sent types.Value, wanted types.Type) types.Value {
	instant, is := instantOf(sent)
	switch {
	case !is:
		return sent
	case wanted.Kind == types.TimestampTZ:
		return instant
	}
	if !b.warnedOfOffset && instant.Offset() != instant.InZone(b.session.Zone()).Offset() && b.session.HearsWarnings() {
		b.warnedOfOffset = true
		b.wire.Send(b.noticeOf("WARNING", errOffsetDropped, ""))
	}
	return instant
}

// instantOf reports false for what has no offset, or is left for the statement to refuse.
func instantOf(sent types.Value) (instant types.Value, is bool) {
	switch {
	case sent.IsNull():
		return types.Null, false
	case sent.Kind() == types.TimestampTZ:
		return sent, true
	}
	instant, err := types.Parse(sent.Text(), types.TimestampTZType)
	return instant, err == nil && instant.Kind() == types.TimestampTZ
}
