package formatbuffer

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/lazy"
	"github.com/invertadb/inverta/internal/valuecodec"
)

var errNoZone = errors.New("it has option TZ, and the session has no time zone")

// Overrides are what may follow a field's name in a format or search buffer.
type Overrides struct {
	length    int
	hasLength bool
	bare      bool
	format    fdt.Format
	mask      fdt.Mask
}

var maskOverride = lazy.Regexp(`^E\((\w+)\)$`)

// Take adds an item, and reports whether it was a length, format or date mask.
func (o *Overrides) Take(item string) bool {
	item = strings.ToUpper(item)
	length, err := strconv.ParseUint(item, 10, 31)
	switch mask := maskOverride().FindStringSubmatch(item); {
	case (err == nil || item == "*") && !o.hasLength:
		o.length, o.hasLength, o.bare = int(length), true, item == "*"
	case fdt.Format(item).MaxLength() > 0 && o.format == "":
		o.format = fdt.Format(item)
	case mask != nil && o.mask == "":
		o.mask = fdt.Mask(mask[1])
	default:
		return false
	}
	return true
}

// Converter moves the values of one field to and from one outside form.
type Converter struct {
	codec   valuecodec.Codec
	field   *fdt.Field
	outside *fdt.Field // the field as it appears, if its dates are converted
	zone    *time.Location
}

// NewConverter returns the converter of a field under the overrides.
func NewConverter(f *fdt.Field, o Overrides, options Options) (c *Converter, err error) {
	shape := valuecodec.Standard(f)
	shape.Format, shape.Bare, shape.Cut = cmp.Or(o.format, shape.Format), o.bare, o.hasLength && !options.File
	if o.hasLength {
		shape.Length = o.length
	}
	c = &Converter{field: f, zone: options.Zone}
	if o.mask != "" && f.Calendar() == "" {
		return nil, fmt.Errorf("%s has no dates or times to convert", f)
	}
	if o.mask != "" || f.Has(fdt.TZ) {
		table, err := fdt.New([]fdt.Field{{Level: 1, Name: f.Name, Format: fdt.Packed, Mask: cmp.Or(o.mask, f.Mask)}})
		if err != nil {
			return nil, err
		}
		f = table.Fields()[0]
		if f.Mask.HasDate() != c.field.Calendar().HasDate() && f.Mask.HasTime() != c.field.Calendar().HasTime() {
			return nil, fmt.Errorf("%s and %s have nothing in common", f.Mask, c.field.Calendar())
		}
		c.outside = f
	}
	c.codec, err = valuecodec.New(f, shape, options.Architecture)
	return c, err
}

// Encode appends the outside form of a value.
func (c *Converter) Encode(dst []byte, v fdt.Value) ([]byte, error) {
	if c.outside != nil && !v.IsEmpty() {
		t, err := c.local(v)
		if err == nil {
			v, err = c.outside.FromTime(coarsened(t, c.outside.Mask))
		}
		if err != nil {
			return dst, err
		}
	}
	return c.codec.Encode(dst, v)
}

func (c *Converter) local(v fdt.Value) (time.Time, error) {
	t, err := c.field.Time(v)
	switch {
	case err != nil || !c.field.Has(fdt.TZ):
		return t, err
	case c.zone == nil:
		return t, errNoZone
	}
	return t.In(c.zone), nil
}

// coarsened drops the detail that a mask has no room for.
func coarsened(t time.Time, mask fdt.Mask) time.Time {
	if !mask.HasTime() {
		return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
	}
	return t.Truncate(mask.Resolution())
}

// Decode reads the value at the start of src, and returns it with the number of
// bytes that it took. The value need not fit the field.
func (c *Converter) Decode(src []byte) (v fdt.Value, size int, err error) {
	if v, size, err = c.codec.Decode(nil, src); err != nil || c.outside == nil || v.IsEmpty() {
		return v, size, err
	}
	t, err := c.outside.Time(v)
	if err != nil {
		return nil, size, err
	}
	if mask := c.outside.Mask; c.field.Has(fdt.TZ) && mask != fdt.MaskUnixTime && mask != fdt.MaskXTimestamp {
		if c.zone == nil {
			return nil, size, errNoZone
		}
		t = time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), c.zone)
	}
	v, err = c.field.FromTime(t)
	return v, size, err
}
