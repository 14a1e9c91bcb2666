package adabas

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/fdt"
)

var (
	decimalType = reflect.TypeFor[decimal.Decimal]()
	timeType    = reflect.TypeFor[time.Time]()
	valueType   = reflect.TypeFor[Value]()
)

// isScalar reports whether a Go type stands for one value of a field.
func isScalar(t reflect.Type) bool {
	switch kind := t.Kind(); kind {
	case reflect.Pointer:
		return t.Elem().Kind() != reflect.Pointer && isScalar(t.Elem())
	case reflect.Struct:
		return isOwnStruct(t) || isSQLValue(t)
	case reflect.Slice:
		return t.Elem().Kind() == reflect.Uint8
	default:
		return kind == reflect.String || kind >= reflect.Bool && kind <= reflect.Float64
	}
}

// isOwnStruct reports whether a struct type is one that this package converts by itself.
func isOwnStruct(t reflect.Type) bool { return t == decimalType || t == timeType || t == valueType }

// isNil reports whether a Go value stands for null.
func isNil(x reflect.Value) bool {
	if !x.IsValid() || x.Kind() == reflect.Pointer && x.IsNil() {
		return true
	}
	if x = reflect.Indirect(x); isSQLValue(x.Type()) {
		inner, err := sqlValueOf(x)
		return err == nil && !inner.IsValid()
	}
	return x.Type() == valueType && x.Interface().(Value).null
}

// storedForm converts a Go value for a field; nil gives the empty value. Text
// without an offset is in the given zone if the field has option TZ.
func storedForm(f *fdt.Field, x reflect.Value, zone *time.Location) (fdt.Value, error) {
	if isNil(x) {
		return nil, nil
	}
	switch x = reflect.Indirect(x); {
	case !isScalar(x.Type()):
		return nil, fmt.Errorf("%w: a %s is not a field value", fdt.ErrFormat, x.Type())
	case isSQLValue(x.Type()):
		inner, err := sqlValueOf(x)
		if err != nil {
			return nil, err
		}
		return storedForm(f, inner, zone)
	case x.CanInt():
		return f.FromInt(x.Int())
	case x.CanUint():
		return f.FromDecimal(decimal.NewFromUint64(x.Uint()))
	case x.Kind() == reflect.Float32 && f.Format != fdt.Float && isFinite(x.Float()):
		return f.FromDecimal(decimal.NewFromFloat32(float32(x.Float())))
	case x.CanFloat():
		return f.FromFloat(x.Float())
	case x.Kind() == reflect.String:
		return parseText(f, x.String(), zone)
	case x.Kind() == reflect.Slice:
		return f.FromBytes(bytes.Clone(x.Bytes()))
	case x.Kind() == reflect.Bool:
		return storedBool(f, x.Bool())
	}
	switch x := x.Interface().(type) {
	case decimal.Decimal:
		return f.FromDecimal(x)
	case time.Time:
		if x.IsZero() && f.Calendar() != "" {
			return nil, nil
		}
		return f.FromTime(x)
	case Value:
		natural, err := x.naturalFor(f)
		if err != nil {
			return nil, err
		}
		return storedForm(f, natural, zone)
	}
	return nil, fmt.Errorf("%w: a %s is not a field value", fdt.ErrFormat, x.Type())
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func storedBool(f *fdt.Field, b bool) (fdt.Value, error) {
	switch {
	case f.Format.IsText() && f.Natural == fdt.NaturalLogical && b:
		return fdt.Value{1}, nil
	case f.Format.IsText() && f.Natural == fdt.NaturalLogical:
		return nil, nil
	case b:
		return f.FromInt(1)
	}
	return f.FromInt(0)
}

// naturalFor returns the Go value that carries v into another field.
func (v Value) naturalFor(target *fdt.Field) (reflect.Value, error) {
	switch {
	case v.format().IsText():
		return reflect.ValueOf([]byte(v.stored)), nil
	case v.format() == fdt.Float:
		return reflected(v.Float())
	case v.field != nil && v.field.Calendar() != "" && target.Calendar() != "":
		return reflected(v.Time())
	}
	return reflected(v.Decimal())
}

func reflected[T any](x T, err error) (reflect.Value, error) { return reflect.ValueOf(x), err }

// parseText converts text for a field of any format.
func parseText(f *fdt.Field, text string, zone *time.Location) (fdt.Value, error) {
	if f.Format.IsText() || isJoined(f) {
		return f.FromBytes([]byte(text))
	}
	if d, err := decimal.NewFromString(strings.TrimSpace(text)); err == nil {
		return f.FromDecimal(d)
	}
	if f.Calendar() == "" {
		return nil, fmt.Errorf("%w: %.40q is not a number", fdt.ErrFormat, text)
	}
	if zone == nil || !f.Has(fdt.TZ) {
		zone = time.UTC
	}
	layouts := []string{time.DateOnly, "2006-01-02T15:04:05", "2006-01-02T15:04", time.RFC3339}
	if !f.Calendar().HasDate() {
		layouts = []string{time.TimeOnly, "15:04"}
	}
	for _, layout := range layouts {
		if t, err := time.ParseInLocation(layout, strings.Replace(text, " ", "T", 1), zone); err == nil {
			return f.FromTime(t)
		}
	}
	return nil, fmt.Errorf("%w: %.40q is not of the form %s", fdt.ErrBadTime, text, timeLayout(f))
}

// assign converts v to the type of dst, which is addressable and [isScalar].
func (v Value) assign(dst reflect.Value) (err error) {
	switch dst.Kind() {
	case reflect.String:
		var text string
		text, err = v.Text()
		dst.SetString(text)
	case reflect.Slice:
		var b []byte
		b, err = v.Bytes()
		dst.SetBytes(b)
	case reflect.Bool:
		var b bool
		b, err = v.Bool()
		dst.SetBool(b)
	case reflect.Pointer:
		if v.null {
			dst.SetZero()
			return nil
		}
		dst.Set(reflect.New(dst.Type().Elem()))
		return v.assign(dst.Elem())
	case reflect.Struct:
		switch p := dst.Addr().Interface().(type) {
		case *decimal.Decimal:
			*p, err = v.Decimal()
		case *time.Time:
			*p, err = v.Time()
		case *Value:
			*p = v
		default:
			err = v.scanInto(dst)
		}
	default:
		return v.assignNumber(dst)
	}
	return err
}

func (v Value) assignNumber(dst reflect.Value) error {
	switch {
	case dst.CanInt():
		n, err := v.Int()
		if err != nil || !dst.OverflowInt(n) {
			dst.SetInt(n)
			return err
		}
	case dst.CanFloat():
		x, err := v.Float()
		if err != nil || !dst.OverflowFloat(x) {
			dst.SetFloat(x)
			return err
		}
	default:
		d, err := v.whole()
		if n := d.BigInt(); err != nil || n.IsUint64() && !dst.OverflowUint(n.Uint64()) {
			dst.SetUint(n.Uint64())
			return err
		}
	}
	return v.fail(fmt.Errorf("%w: %s does not fit a %s", fdt.ErrOutOfRange, v, dst.Type()))
}
