package expr

import (
	"cmp"
	"crypto/rand"
	"encoding/binary"
	"sync"
	"sync/atomic"
	"time"

	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// generalFunctions returns those that apply to any type, and the registers of the session.
func generalFunctions() []*Function {
	return withAliases([]*Function{
		{Name: "coalesce", Params: params(anyType), Variadic: true, Expand: coalesce},
		{Name: "ifnull", Params: params(anyType, anyType), Expand: coalesce},
		{Name: "nullif", Params: params(anyType, anyType), Expand: nullIf},
		extreme("greatest", 1, true),
		extreme("least", -1, true),
		{Name: "typeof", Params: params(anyType), Expand: func(_ *Builder, args []Expr) (Expr, error) {
			return NewConstant(types.NewText(args[0].Type().String())), nil
		}},
		conversion("time", timeType),
		conversion("timestamp", timestampType),
		register("user", textType, func(env *Env) types.Value { return types.NewText(env.Dialect.Shown(cmp.Or(env.Login, env.User))) }),
		register("session_user", textType, func(env *Env) types.Value {
			return types.NewText(env.Dialect.Shown(cmp.Or(env.SessionUser, env.Login, env.User)))
		}),
		register("current_schema", textType, func(env *Env) types.Value { return types.NewText(env.Dialect.Shown(env.Schema)) }),
		register("current_database", textType, func(env *Env) types.Value { return types.NewText(env.Database) }),
		{Name: "gen_random_uuid", Result: textType, Volatility: Volatile, Apply: func(*Env, values) (types.Value, error) {
			return types.NewText(randomUUID().String()), nil
		}},
	}, map[string]string{
		"current_user": "user", "current_catalog": "current_database", "nvl": "ifnull",
	})
}

// conversion returns a function that is a CAST.
func conversion(name string, to types.Type) *Function {
	return &Function{Name: name, Params: params(anyType), Expand: func(b *Builder, args []Expr) (Expr, error) { return b.Cast(args[0], to) }}
}

func coalesce(b *Builder, args []Expr) (Expr, error) {
	args, t, err := b.Unify(args...)
	if err != nil {
		return nil, err
	}
	return b.fold(&Coalesce{args, t}), nil
}

var nullIfEqual = &Function{
	Name: "nullif", TakesNulls: true,
	Apply: func(_ *Env, args values) (types.Value, error) {
		if types.Compare(args[0], args[1]) == 0 {
			return types.Null, nil
		}
		return args[0], nil
	},
}

func nullIf(b *Builder, args []Expr) (Expr, error) {
	args = b.arraysAsTexts(args)
	t, err := commonTypeOf(args)
	if err != nil || isNull(args[0]) {
		return args[0], err
	}
	if args, err = mapExprs(args, func(e Expr) (Expr, error) { return b.infer(e, t) }); err != nil {
		return nil, err
	}
	if t.Kind.IsNumber() {
		args[0], args[1] = b.asNumber(args[0]), b.asNumber(args[1])
	} else if t.Kind == types.Array {
		args[0], args[1] = b.cast(args[0], t, Lossless), b.cast(args[1], t, Lossless)
	} else if mustConvert(args[1].Type(), args[0].Type()) {
		args[1] = b.cast(args[1], args[0].Type().Unbounded(), Lossless)
	}
	return b.fold(&Call{nullIfEqual, args, args[0].Type()}), nil
}

// extreme returns GREATEST or LEAST, which either pass over NULLs or give NULL for one.
func extreme(name string, sign int, passesNulls bool) *Function {
	var picks sync.Map // a Function for each collation, so that equal calls are Equal
	return &Function{Name: name, Params: params(anyType), Variadic: true, Expand: func(b *Builder, args []Expr) (Expr, error) {
		args, t, err := b.Unify(args...)
		if err != nil {
			return nil, err
		}
		order := types.Type{Collation: t.Collation}
		pick := total(name, nil, anyType, func(args values) (best types.Value) {
			for _, v := range args {
				if best.IsNull() || !v.IsNull() && order.Compare(v, best) == sign {
					best = v
				}
			}
			return best
		})
		pick.TakesNulls = passesNulls
		shared, _ := picks.LoadOrStore(t.Collation, pick)
		return b.fold(&Call{shared.(*Function), args, t}), nil
	}}
}

// strictExtremes returns GREATEST and LEAST as Adabas D has them.
func strictExtremes() []*Function {
	return []*Function{extreme("greatest", 1, false), extreme("least", -1, false)}
}

// choiceFunctions returns the further ways to choose among values.
func choiceFunctions() []*Function {
	return []*Function{
		{Name: "value", Params: params(anyType), Variadic: true, Expand: coalesce},
		{Name: "decode", Params: params(anyType, anyType, anyType), Variadic: true, Expand: decode},
		decodeBytes,
	}
}

func decode(b *Builder, args []Expr) (Expr, error) {
	var whens, thens []Expr
	rest := args[1:]
	for ; len(rest) > 1; rest = rest[2:] {
		if err := b.Repeat(args[0]); err != nil {
			return nil, err
		}
		same, err := b.Compare(NotDistinct, args[0], rest[0])
		if err != nil {
			return nil, err
		}
		whens, thens = append(whens, same), append(thens, rest[1])
	}
	return b.Case(nil, whens, thens, append(rest, nil)[0])
}

// stampFunctions returns a unique key that ascends, and the user's group.
func stampFunctions() []*Function {
	return []*Function{
		{Name: "stamp", Result: types.BinaryType(64), Volatility: Volatile, Apply: func(*Env, values) (types.Value, error) { return nextStamp(), nil }},
		register("usergroup", textType, func(env *Env) types.Value { return types.NewText(env.Dialect.Shown(env.User)) }),
	}
}

// lastStamp follows the clock, so that stamps also ascend from one process to the next.
var lastStamp atomic.Int64

func nextStamp() types.Value {
	for {
		last := lastStamp.Load()
		if next := max(last+1, time.Now().UnixNano()); lastStamp.CompareAndSwap(last, next) {
			return types.NewBinary(binary.BigEndian.AppendUint64(nil, uint64(next)))
		}
	}
}

func randomUUID() types.Value {
	var b [types.UUIDSize]byte
	_, _ = rand.Read(b[:])                      // it never fails
	b[6], b[8] = b[6]&0x0f|0x40, b[8]&0x3f|0x80 // version 4, variant 1
	return types.NewUUID(b)
}
