package expr

import "github.com/invertadb/inverta/sqlmap/internal/types"

// durationFunctions returns the register of IDMS that gives a duration.
func durationFunctions() []*Function {
	return []*Function{
		register("current_timezone", types.DecimalType(6, 0), func(env *Env) types.Value {
			_, east := env.instant().Zone()
			return types.NewInt(int64(east/3600*10000 + east/60%60*100 + east%60))
		}),
	}
}

// AddDuration adds an amount of the unit with a name, and keeps the type of the moment.
// A fraction counts as it does in an interval.
func (b *Builder) AddDuration(moment, amount Expr, name string) (Expr, error) {
	unit, _ := types.IntervalUnit(name)
	ofCalendar := isOfCalendar(unit)
	t := moment.Type()
	if c, known := moment.(*Constant); t == types.UnknownType {
		t = timeType
		if !known || len(c.Value.Text()) > len("01.01.2000") {
			t = timestampType
		} else if ofCalendar {
			t = dateType
		}
	}
	if !t.Kind.IsDateTime() || t.Kind == types.Date && !ofCalendar || t.Kind.IsClock() && ofCalendar {
		return nil, badArgument("a duration in %ss does not apply to %s", name, t)
	}
	moment, err := b.Cast(moment, t)
	if err != nil {
		return nil, err
	}
	duration, err := b.Arith(Mul, amount, NewConstant(unit))
	if err != nil {
		return nil, err
	}
	sum, err := b.Arith(Add, moment, duration)
	if err != nil {
		return nil, err
	}
	return b.Cast(sum, t)
}
