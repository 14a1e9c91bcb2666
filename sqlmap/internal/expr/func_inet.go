package expr

import "github.com/invertadb/inverta/sqlmap/internal/types"

func inetFunctions() []*Function {
	address := params(types.InetType)
	return []*Function{
		total("host", address, textType, func(a values) types.Value { return types.NewText(a[0].Prefix().Addr().String()) }),
		total("masklen", address, types.IntegerType, func(a values) types.Value { return types.NewInt(int64(a[0].Prefix().Bits())) }),
		total("family", address, types.IntegerType, func(a values) types.Value {
			if a[0].Prefix().Addr().Is4() {
				return types.NewInt(4)
			}
			return types.NewInt(6)
		}),
	}
}
