package expr

import (
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/dialect"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// This file has the functions that are told a zone, as AT TIME ZONE is.

func namedZoneFunctions() []*Function {
	var conversions []*Function
	for _, zoneType := range params(textType, intervalType) {
		conversions = append(conversions,
			atZone(zoneType, zonedType, timestampType, func(_ *Env, v types.Value, zone *time.Location) (types.Value, error) {
				return clockOf(v.InZone(zone))
			}),
			atZone(zoneType, timestampType, zonedType, func(env *Env, v types.Value, zone *time.Location) (types.Value, error) {
				return Convert(env, v.InZone(zone), zonedType, Explicit)
			}),
			atZone(zoneType, types.TimeTZType, types.TimeTZType, timeAtZone))
	}
	clockParts := params(intType, intType, intType, intType, intType, floatType)
	return []*Function{
		expansion("timezone", params(anyType, anyType), func(b *Builder, args []Expr) (Expr, error) {
			if args[1].Type().Kind == types.Date || b.withZone(args[1]) != nil {
				args[1] = b.cast(args[1], zonedType, Lossless)
			}
			return b.CallOneOf(conversions, args)
		}),
		inSession("date_trunc", params(textType, zonedType, textType), zonedType, truncateAtZone).withInfinity(),
		inSession("make_timestamptz", append(clockParts, textType), zonedType, makeZoned).optional(1),
	}
}

func atZone(zoneType, from, to types.Type, move func(*Env, types.Value, *time.Location) (types.Value, error)) *Function {
	f := inSession("timezone", params(zoneType, from), to, func(env *Env, a values) (types.Value, error) {
		zone, err := zoneOf(a[0])
		if err != nil {
			return types.Null, err
		}
		return move(env, a[1], zone)
	})
	return f.withInfinity()
}

// zoneOf returns the zone with a name, or the one that is an interval ahead of UTC.
func zoneOf(v types.Value) (*time.Location, error) {
	if v.Kind() == types.Interval {
		return types.ZoneAhead(v)
	}
	return types.ZoneOrAbbreviation(v.Text())
}

// clockOf returns the TIMESTAMP that a TIMESTAMPTZ shows.
func clockOf(v types.Value) (types.Value, error) {
	if sign := v.Infinity(); sign != 0 {
		return types.Infinite(types.Timestamp, sign), nil
	}
	return checkTimestamp(v.Micros(), true)
}

// timeAtZone takes the offset that the zone has now.
func timeAtZone(env *Env, v types.Value, zone *time.Location) (types.Value, error) {
	_, offset := env.instant().In(zone).Zone()
	_, timeOfDay := types.SplitDays(v.TimeInUTC() + int64(offset)*types.MicrosPerSecond)
	return types.NewZonedTime(timeOfDay, offset), nil
}

func truncateAtZone(env *Env, a values) (types.Value, error) {
	zone, err := zoneOf(a[2])
	if err != nil {
		return types.Null, err
	}
	return truncateZoned(env, a[0], a[1].InZone(zone), zone)
}

func makeZoned(env *Env, a values) (types.Value, error) {
	const zoneArgument = 6
	v, err := makeTimestamp(a)
	if err == nil && len(a) > zoneArgument {
		name := a[zoneArgument].Text()
		if v, err = types.Parse(v.String()+" "+name, zonedType); err != nil || v.Kind() != types.TimestampTZ {
			err = badArgument("there is no time zone %s", types.Excerpt(name))
		}
	}
	if err != nil {
		return types.Null, err
	}
	return Convert(env, v, zonedType, Explicit)
}

// withZone returns an expression that has the instant of which e shows only the
// clock, or nil if none does. A clock cannot tell apart the hours that come twice.
func (b *Builder) withZone(e Expr) Expr {
	if e.Type() != timestampType {
		return nil
	}
	switch e := e.(type) {
	case *Param:
		if !b.Dialect.ZonedParameters {
			b.params[e.Index] = zonedType
			return &Param{e.Index, zonedType}
		}
	case *Call:
		for _, f := range libraryOf(dialect.Postgres)[e.Func.Name] {
			if f.Result == zonedType && len(f.Params) == 0 {
				return &Call{f, nil, zonedType}
			}
		}
	}
	return nil
}

// ShowInZone gives the values of a vector, if they have a zone, that of the session.
func (env *Env) ShowInZone(v *types.Vector) {
	if v.Type.Kind != types.TimestampTZ {
		return
	}
	zone := env.zone()
	for i, value := range v.Values {
		if !v.IsNull(i) {
			v.Values[i] = value.InZone(zone)
		}
	}
}
