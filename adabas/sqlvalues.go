package adabas

import (
	"database/sql"
	"database/sql/driver"
	"fmt"
	"reflect"
	"time"

	"github.com/shopspring/decimal"

	"github.com/invertadb/inverta/fdt"
)

// isSQLValue reports whether a type is a struct that converts as those of database/sql do, such as sql.NullString.
func isSQLValue(t reflect.Type) bool {
	if t.Kind() != reflect.Struct || isOwnStruct(t) {
		return false
	}
	return reflect.PointerTo(t).Implements(reflect.TypeFor[sql.Scanner]()) || t.Implements(reflect.TypeFor[driver.Valuer]())
}

// sqlValueOf returns what such a struct holds, which is not valid for null.
func sqlValueOf(x reflect.Value) (reflect.Value, error) {
	pointer := reflect.New(x.Type())
	pointer.Elem().Set(x)
	valuer, is := pointer.Interface().(driver.Valuer)
	if !is {
		return reflect.Value{}, fmt.Errorf("%w: a %s is no driver.Valuer", fdt.ErrFormat, x.Type())
	}
	inner, err := valuer.Value()
	if err == nil && inner != nil && !driver.IsValue(inner) {
		err = fmt.Errorf("%w: the Value of a %s is a %T", fdt.ErrFormat, x.Type(), inner)
	}
	return reflect.ValueOf(inner), err
}

// scanInto gives the value to such a struct. A date that is not set counts as null.
func (v Value) scanInto(dst reflect.Value) error {
	scanner, is := dst.Addr().Interface().(sql.Scanner)
	if !is {
		return v.fail(fmt.Errorf("%w: a %s is no sql.Scanner", fdt.ErrFormat, dst.Type()))
	}
	natural, err := v.natural()
	if err != nil {
		return err
	}
	switch x := natural.(type) {
	case decimal.Decimal:
		natural = x.StringFixed(int32(v.field.Scale))
	case time.Time:
		if x.IsZero() {
			natural = nil
		}
	}
	return v.fail(scanner.Scan(natural))
}
