package write

import (
	"cmp"
	"math"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/exec"
	"github.com/invertadb/inverta/sqlmap/internal/expr"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// The address of a row has the record's ISN as its block. Its item is
//
//	level 0   1, and more if the ISN has passed to another record
//	level 1   the lasting number of the occurrence
//	level 2   those of the PE occurrence and the MU value, in a byte each

// AddressFunction returns the function that makes the address of a table's row from its SEQNOs.
func AddressFunction(t *catalog.Table) *expr.Function {
	lists := listsOf(t)
	return &expr.Function{
		Name: "ctid", Result: types.TIDType, Volatility: expr.Stable,
		Apply: func(env *expr.Env, seqnos []types.Value) (types.Value, error) {
			run := env.Host.(*exec.Run)
			return addressOf(cmp.Or(run.Numbered, run.View), t, lists, placeAt(t, seqnos))
		},
	}
}

func addressOf(view *nucleus.View, t *catalog.Table, lists []field, row place) (types.Value, error) {
	lasting := lastingPlace(view, t, lists, row)
	item, fits := lasting.PE+lasting.MU, true
	switch t.Level {
	case 0:
		item = 1 + lasting.Predecessors
	case 2:
		item, fits = lasting.PE<<8|lasting.MU, lasting.MU <= math.MaxUint8
	}
	switch {
	case t.Level > 0 && (lasting.Untraceable || lasting.Predecessors > 0):
		const format = "the record with ISN %d has changed so that its rows of %s have no ctid in this transaction"
		return types.Null, sqlerr.New(sqlerr.SerializationFailure, format, row.isn, t.Name).WithHint("read them in a new one")
	case !fits || item > math.MaxUint16:
		return types.Null, sqlerr.New(sqlerr.ProgramLimitExceeded, "the record with ISN %d has too many rows of %s for each to have a ctid", row.isn, t.Name).
			WithHint("name the row by its SEQNOs")
	}
	return types.NewTID(uint32(row.isn), uint16(item)), nil
}

// lastingPlace returns that of a row. One of parallel MU fields has it only if they have moved together.
func lastingPlace(view *nucleus.View, t *catalog.Table, lists []field, row place) (lasting nucleus.LastingPlace) {
	if len(lists) == 0 {
		return view.LastingPlace(t.File, row.isn, nucleus.Occurrence{Field: t.Group, At: row.At}, false)
	}
	for i, f := range lists {
		own := view.LastingPlace(t.File, row.isn, nucleus.Occurrence{Field: f.Field, At: f.at(row.At)}, len(lists) > 1)
		own.Untraceable = own.Untraceable || f.at(own.At) != own.At // a rotated column shows another occurrence now
		if t.Group == nil {
			own.PE = 0
		}
		own.Untraceable = own.Untraceable || i > 0 && own != lasting
		lasting = own
		if lasting.Untraceable {
			break
		}
	}
	return lasting
}

// isAddress reports whether an expression is that of a row.
func isAddress(e expr.Expr) bool {
	call, is := e.(*expr.Call)
	return is && call.Func.Name == "ctid"
}
