package mapping

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// ArrayColumn describes a column whose elements are the values of an MU field.
type ArrayColumn struct {
	Field *fdt.Field
	Type  types.Type
	// HasShape tells that a second field keeps a shape. Without one, an array that needs it is refused.
	HasShape bool
	Nullable bool
	// EmptyIsNull tells that the type of the elements has no empty value.
	EmptyIsNull bool
}

// shape is what the values of an MU field cannot tell about an array. It is stored
// as JSON, and only if the array has no elements or one of these parts is set.
//
// A program may change the values and leave the shape. The values then win: a part
// of the shape counts only as long as it fits them.
type shape struct {
	Dimensions []int `json:"dimensions,omitempty"` // if there are several
	// Nulls lists the positions, from 1, whose empty value stands for NULL.
	Nulls []int `json:"nulls,omitempty"`
	// Blanks counts the trailing blanks that the field has dropped, by position.
	Blanks map[int]int `json:"blanks,omitempty"`
}

func (s *shape) isPlain() bool { return len(s.Dimensions)+len(s.Nulls)+len(s.Blanks) == 0 }

// ArrayCodec converts the values of an ArrayColumn. It is safe for concurrent use.
type ArrayCodec struct {
	ArrayColumn
	elements *Codec
	trims    bool // the field drops trailing blanks, which elements keeps
}

// NewArray returns the codec of an array column.
func NewArray(c ArrayColumn) *ArrayCodec {
	untrimmed := *c.Field
	trims := c.HasShape && c.Field.Format.IsText() && !c.Field.Has(fdt.NB)
	if trims {
		untrimmed.Options |= fdt.NB
	}
	return &ArrayCodec{c, New(&untrimmed, c.Type.Element(), c.EmptyIsNull), trims}
}

// Decode returns the array of some stored values and their shape, none of which it keeps.
func (c *ArrayCodec) Decode(stored []fdt.Value, storedShape fdt.Value) (_ types.Value, err error) {
	if len(stored) == 0 && len(storedShape) == 0 && c.Nullable {
		return types.Null, nil
	}
	var s shape
	if len(storedShape) > 0 && json.Unmarshal(storedShape, &s) != nil {
		return types.Null, sqlerr.New(sqlerr.DataException, "%s is no shape for the array in field %s", types.Excerpt(string(storedShape)), c.Field)
	}
	elements := make([]types.Value, len(stored))
	for i, v := range stored {
		if blanks := s.Blanks[i+1]; c.trims && blanks > 0 && blanks <= c.Field.Capacity() {
			v = append(slices.Clip(v), bytes.Repeat([]byte(" "), blanks)...)
		}
		if elements[i], err = c.elements.Decode(v, true); err != nil {
			return types.Null, err
		}
	}
	for _, at := range s.Nulls {
		if at >= 1 && at <= len(stored) && len(stored[at-1]) == 0 {
			elements[at-1] = types.Null
		}
	}
	if !multiplyTo(s.Dimensions, len(elements)) {
		s.Dimensions = nil
	}
	return types.NewShapedArray(s.Dimensions, elements), nil
}

// multiplyTo reports whether an array with some dimensions has so many elements.
func multiplyTo(lengths []int, count int) bool {
	for _, length := range lengths {
		if length < 1 || count%length != 0 {
			return false
		}
		count /= length
	}
	return count == 1 && len(lengths) <= types.MaxDimensions
}

// Encode fits a value that is not NULL to the column, and returns its stored
// values and shape. Neither the warning nor an error names the column.
func (c *ArrayCodec) Encode(env *expr.Env, v types.Value, rules expr.Conversion) (stored []fdt.Value, storedShape fdt.Value, warning *sqlerr.Error, err error) {
	if v, err = c.asArray(env, v); err != nil {
		return nil, nil, nil, err
	}
	s := shape{Blanks: map[int]int{}}
	if lengths := v.Dimensions(); len(lengths) > 1 {
		s.Dimensions = lengths
	}
	stored = make([]fdt.Value, v.Len())
	for i, element := range v.Elements() {
		if element.IsNull() {
			s.Nulls = append(s.Nulls, i+1)
			continue
		}
		whole, cut, err := c.encodeElement(element, rules)
		if err != nil {
			return nil, nil, nil, err
		}
		stored[i], warning = whole, cmp.Or(warning, cut)
		if trimmed := fdt.TrimBlanks(whole); c.trims && len(trimmed) < len(whole) {
			stored[i], s.Blanks[i+1] = trimmed, len(whole)-len(trimmed)
		}
	}
	storedShape, err = c.encodeShape(&s, len(stored))
	return stored, storedShape, warning, err
}

// asArray reads a text as an array, and checks that a field can hold that.
func (c *ArrayCodec) asArray(env *expr.Env, v types.Value) (_ types.Value, err error) {
	if v.Kind() != types.Array || c.Type.Element().Kind == types.TimestampTZ {
		if v, err = expr.Convert(env, v, c.Type.Unbounded(), expr.Lossless); err != nil {
			return v, err
		}
	}
	switch {
	case v.LowerBound() != 1:
		return v, sqlerr.New(sqlerr.InvalidTextRepresentation, "%s is no array with subscripts from 1", types.Excerpt(v.String())).
			WithHint("write it like {1,2}")
	case v.Len() > fdt.MaxOccurrences:
		return v, sqlerr.New(sqlerr.ProgramLimitExceeded, "an MU field holds at most %d values, not %d", fdt.MaxOccurrences, v.Len())
	}
	return v, nil
}

func (c *ArrayCodec) encodeElement(element types.Value, rules expr.Conversion) (fdt.Value, *sqlerr.Error, error) {
	stored, warning, err := c.elements.Encode(nil, element, rules)
	if err == nil && len(stored) == 0 && (c.EmptyIsNull || c.Field.Has(fdt.NU)) {
		return nil, nil, sqlerr.New(sqlerr.DataException, "the element %s is the empty value of field %s, which does not keep that", element.SQL(), c.Field)
	}
	return stored, warning, err
}

func (c *ArrayCodec) encodeShape(s *shape, count int) (fdt.Value, error) {
	switch {
	case s.isPlain() && (count > 0 || !c.HasShape && !c.Nullable):
		return nil, nil
	case c.HasShape:
		return json.Marshal(s)
	case count == 0:
		return nil, sqlerr.New(sqlerr.DataException, "an empty array would read as NULL, since field %s cannot tell the two apart", c.Field).
			WithHint("store NULL, or describe the column as NOT NULL")
	}
	return nil, sqlerr.New(sqlerr.DataException, "field %s can hold neither a NULL element nor several dimensions", c.Field)
}
