package pgwire

import (
	"encoding/binary"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/sqlmap/internal/charset"
	"github.com/invertadb/inverta/sqlmap/internal/govalue"
	"github.com/invertadb/inverta/sqlmap/internal/logical"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// valueCodec converts values to and from the wire, for one connection.
type valueCodec struct {
	postgres *pgtype.Map // made when first needed
	// enumOf tells whether an OID is that of an enumerated type, or of its arrays.
	enumOf func(oid uint32) (isLabel, isArray bool)
	buffer []byte
	cells  [][]byte
}

func (c *valueCodec) types() *pgtype.Map {
	if c.postgres == nil {
		c.postgres = pgtype.NewMap()
	}
	return c.postgres
}

func formatAt(formats []int16, i int) int16 {
	if len(formats) == 0 {
		return pgtype.TextFormatCode
	}
	return formats[min(i, len(formats)-1)]
}

// encodeRow returns cells that are valid until the next call; nil is NULL.
func (c *valueCodec) encodeRow(batch *types.Batch, row int, columns []logical.Result, formats []int16, to *charset.Charset) ([][]byte, error) {
	c.buffer, c.cells = c.buffer[:0], c.cells[:0]
	if c.buffer == nil || cap(c.buffer) > flushSize {
		c.buffer = make([]byte, 0, 512)
	}
	for i, column := range columns {
		start, isBinary := len(c.buffer), formatAt(formats, i) == pgtype.BinaryFormatCode
		switch v := batch.Cols[i].Value(row); {
		case v.IsNull():
			c.cells = append(c.cells, nil)
			continue
		case isBinary && to != charset.UTF8 && column.Type.Kind.IsComposite():
			encoded, err := inCharset(v, to)
			if err != nil {
				return nil, err
			}
			c.buffer = column.Type.AppendWireBinary(c.buffer, encoded)
		case isBinary:
			c.buffer = column.Type.AppendWireBinary(c.buffer, v)
		default:
			c.buffer = column.Type.AppendWireText(c.buffer, v)
		}
		cell := c.buffer[start:]
		if to != charset.UTF8 && (!isBinary || isText(column.Type.Postgres().OID)) {
			var err error
			if cell, err = to.Encode(cell); err != nil {
				placed := *sqlerr.From(err)
				placed.Message = fmt.Sprintf("column %q: %s", column.Name, placed.Message)
				return nil, &placed
			}
		}
		c.cells = append(c.cells, cell)
	}
	return c.cells, nil
}

// isText reports whether the binary format of a type is its text.
func isText(oid uint32) bool {
	return oid == pgtype.TextOID || oid == pgtype.VarcharOID || oid == pgtype.BPCharOID || oid == pgtype.NameOID
}

// zoneSuffix is the offset that some clients add even to a value without a zone.
var zoneSuffix = lazy.Regexp(`^(\d{4}-\d\d-\d\d(?:[ T][\d:.]+)?|[\d:.]+) ?(?:[+-]\d\d(?::?\d\d){0,2}|Z)$`)

// heldAs returns the built-in type whose binary format a type has.
func (c *valueCodec) heldAs(oid uint32) uint32 {
	const firstOwnOID = 16384
	if oid < firstOwnOID {
		return oid
	}
	switch isLabel, isArray := c.enumOf(oid); {
	case isLabel:
		return pgtype.TextOID
	case isArray:
		return pgtype.TextArrayOID
	}
	return oid
}

// decode converts a parameter or a cell of COPY. Text is left to the statement to
// read as the type that it needs.
func (c *valueCodec) decode(data []byte, oid uint32, format int16, from *charset.Charset) (types.Value, error) {
	if format == pgtype.BinaryFormatCode {
		oid = c.heldAs(oid)
	}
	switch {
	case data == nil:
		return types.Null, nil
	case oid == pgtype.ByteaOID && format == pgtype.BinaryFormatCode:
		return types.NewBytea(string(data)), nil
	case oid == pgtype.TimetzOID && format == pgtype.BinaryFormatCode:
		return decodeZonedTime(data)
	case format == pgtype.BinaryFormatCode && c.isArray(oid):
		return c.decodeArray(data, from)
	case format == pgtype.BinaryFormatCode && oid == pgtype.JSONBOID:
		if len(data) == 0 || data[0] != types.JSONBVersion {
			return types.Null, sqlerr.New(sqlerr.InvalidBinaryRepresentation, "a binary jsonb must start with its version, 1")
		}
		data = data[1:]
	case format == pgtype.BinaryFormatCode && !isText(oid) && oid != pgtype.JSONOID:
		return c.decodeBinary(data, oid)
	}
	data, err := from.Decode(data)
	switch {
	case err != nil:
		return types.Null, err
	case !utf8.Valid(data):
		return types.Null, sqlerr.New(sqlerr.CharacterNotInRepertoire, "a value is not valid UTF-8")
	case oid == pgtype.DateOID || oid == pgtype.TimeOID || oid == pgtype.TimestampOID:
		data = zoneSuffix().ReplaceAll(data, []byte("$1"))
	}
	return types.NewText(string(data)), nil
}

func (c *valueCodec) decodeBinary(data []byte, oid uint32) (types.Value, error) {
	const numericHeader, mostWeight = 8, types.MaxPrecision / 4
	if oid == pgtype.NumericOID && len(data) >= numericHeader {
		weight, scale := int16(binary.BigEndian.Uint16(data[2:])), binary.BigEndian.Uint16(data[6:])
		if len(data) > types.MaxPrecision || weight > mostWeight || weight < -mostWeight || scale > types.MaxPrecision {
			return types.Null, sqlerr.New(sqlerr.NumericOutOfRange, "a number has more than %d digits", types.MaxPrecision)
		}
		// Only the scale is set: a zero, whose decimals the library would drop.
		if len(data) == numericHeader && binary.BigEndian.Uint64(data) == uint64(scale) && scale > 0 {
			return types.NewText("0." + strings.Repeat("0", int(scale))), nil
		}
	}
	t, known := c.types().TypeForOID(oid)
	if !known {
		return types.Null, sqlerr.New(sqlerr.FeatureNotSupported, "values of type %d cannot be sent in binary", oid)
	}
	plain, err := t.Codec.DecodeDatabaseSQLValue(c.types(), oid, pgtype.BinaryFormatCode, data)
	if err != nil {
		return types.Null, sqlerr.New(sqlerr.InvalidBinaryRepresentation, "a binary %s is malformed: %v", t.Name, err)
	}
	moment, isMoment := plain.(time.Time)
	switch {
	case isMoment && oid == pgtype.TimestamptzOID:
		return types.NewZoned(moment.UTC()), nil
	case isMoment:
		return types.TimestampOf(moment.UTC()), nil
	}
	return govalue.ToSQL(plain)
}

// decodeZonedTime reads microseconds, and the seconds by which the zone is behind UTC.
func decodeZonedTime(data []byte) (types.Value, error) {
	const size, mostSeconds = 12, 16 * 3600
	if len(data) == size {
		micros, west := int64(binary.BigEndian.Uint64(data)), int32(binary.BigEndian.Uint32(data[8:]))
		if micros >= 0 && micros < types.MicrosPerDay && west > -mostSeconds && west < mostSeconds {
			return types.NewZonedTime(micros, int(-west)), nil
		}
	}
	return types.Null, sqlerr.New(sqlerr.InvalidBinaryRepresentation, "a binary timetz is malformed")
}
