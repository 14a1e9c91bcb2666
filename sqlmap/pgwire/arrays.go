package pgwire

import (
	"encoding/binary"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/invertadb/inverta/sqlmap/internal/charset"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

var errMalformedArray = sqlerr.New(sqlerr.InvalidBinaryRepresentation, "a binary array is malformed")

func (c *valueCodec) isArray(oid uint32) bool {
	t, known := c.types().TypeForOID(oid)
	if !known {
		return false
	}
	_, is := t.Codec.(*pgtype.ArrayCodec)
	return is
}

// arrayReader takes the parts of a binary array.
type arrayReader struct {
	rest   []byte
	failed bool
}

func (r *arrayReader) bytes(n int) []byte {
	if n < 0 || n > len(r.rest) {
		r.failed = true
		return make([]byte, 4)
	}
	taken := r.rest[:n:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *arrayReader) int() int { return int(int32(binary.BigEndian.Uint32(r.bytes(4)))) }

// shape reads the lengths of some dimensions, and counts the elements.
func (r *arrayReader) shape(dimensions int) (lengths []int, count int, err error) {
	count = min(dimensions, 1)
	for range dimensions {
		length, first := r.int(), r.int()
		count *= length
		switch {
		case r.failed || length < 0 || count > len(r.rest)/4:
			return nil, 0, errMalformedArray
		case count > types.MaxElements:
			return nil, 0, types.ErrLongArray
		case first != 1 && length > 0:
			return nil, 0, types.ErrOtherLowerBound
		}
		lengths = append(lengths, length)
	}
	return lengths, count, nil
}

// decodeArray converts a binary array. As with any value, the statement converts its elements further.
func (c *valueCodec) decodeArray(data []byte, from *charset.Charset) (types.Value, error) {
	r := arrayReader{rest: data}
	dimensions, _, oid := r.int(), r.int(), uint32(r.int())
	if r.failed || dimensions < 0 || dimensions > types.MaxDimensions || c.isArray(c.heldAs(oid)) {
		return types.Null, errMalformedArray
	}
	lengths, count, err := r.shape(dimensions)
	if err != nil {
		return types.Null, err
	}
	elements := make([]types.Value, count)
	for i := range elements {
		size := r.int()
		if size == -1 {
			continue
		}
		cell := r.bytes(size)
		if r.failed {
			return types.Null, errMalformedArray
		}
		if elements[i], err = c.decode(cell, oid, pgtype.BinaryFormatCode, from); err != nil {
			return types.Null, err
		}
	}
	if len(r.rest) > 0 {
		return types.Null, errMalformedArray
	}
	return types.NewShapedArray(lengths, elements), nil
}

// inCharset returns JSON, an array or a row whose texts have the client's encoding, for the binary format.
func inCharset(v types.Value, to *charset.Charset) (_ types.Value, err error) {
	switch {
	case v.Kind().IsText():
		encoded, err := to.Encode([]byte(v.Text()))
		return types.NewText(string(encoded)), err
	case v.Kind().IsJSON():
		encoded, err := to.Encode([]byte(v.Text()))
		return types.FromString(v.Type(), string(encoded)), err
	case v.Kind() != types.Array && v.Kind() != types.Record:
		return v, nil
	}
	parts := v.Elements()
	for i := 0; i < len(parts) && err == nil; i++ {
		parts[i], err = inCharset(parts[i], to)
	}
	if v.Kind() == types.Record {
		return types.NewRecord(parts[:len(parts)/2], parts[len(parts)/2:]), err
	}
	return v.WithElements(parts), err
}
