package write

import (
	"context"
	"errors"
	"slices"

	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/sqlmap/internal/catalog"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
	"github.com/invertadb/inverta/sqlmap/internal/types"
)

// Locate holds the record of a row that a cursor has read, and returns the
// SEQNOs that the row has now for those that it had in the bookmark's view. If
// the row is gone, they are SEQNOs that no row has.
func Locate(ctx context.Context, tx *nucleus.Tx, bookmark *nucleus.Bookmark, t *catalog.Table, seqnos []types.Value) ([]types.Value, error) {
	row := placeAt(t, seqnos)
	if _, err := tx.Hold(ctx, t.File, row.isn); errors.Is(err, nucleus.InvalidISN) {
		return place{}.seqnos(t), nil
	} else if err != nil {
		return nil, err
	}
	switch now, fate := follow(tx, bookmark, t, row); fate {
	case nucleus.Present:
		return place{row.isn, now}.seqnos(t), nil
	case nucleus.Removed:
		return place{}.seqnos(t), nil
	case nucleus.Untraceable:
	}
	return nil, sqlerr.New(sqlerr.InvalidCursorState, "the record with ISN %d has changed so that the cursor's row of %s cannot be found again", row.isn, t.Name).
		WithHint("open the cursor again")
}

// IsGone reports whether SEQNOs from [Locate] are those of a row that is gone.
func IsGone(seqnos []types.Value) bool { return seqnos[0].Int() == 0 }

// follow returns what has become of a row. One of parallel MU fields stays for
// as long as any of them has it, but only if they have moved together.
func follow(tx *nucleus.Tx, bookmark *nucleus.Bookmark, t *catalog.Table, row place) (fdt.At, nucleus.Fate) {
	if len(t.Lists) == 0 {
		return tx.Follow(bookmark, row.isn, nucleus.Occurrence{Field: t.Group, At: row.At})
	}
	var places []fdt.At
	for _, f := range listsOf(t) {
		at, fate := tx.Follow(bookmark, row.isn, nucleus.Occurrence{Field: f.Field, At: f.at(row.At)})
		switch {
		case fate == nucleus.Untraceable, f.at(at) != at: // a rotated column shows another occurrence now
			return at, nucleus.Untraceable
		case fate == nucleus.Present && t.Group == nil:
			places = append(places, fdt.At{MU: at.MU})
		case fate == nucleus.Present:
			places = append(places, at)
		}
	}
	places = slices.Compact(places)
	switch len(places) {
	case 0:
		return row.At, nucleus.Removed
	case 1:
		return places[0], nucleus.Present
	}
	return row.At, nucleus.Untraceable
}

// placeAt returns the place of a table's row with a SEQNO of each level.
func placeAt(t *catalog.Table, seqnos []types.Value) place {
	row := place{isn: isn.ISN(seqnos[0].Int())}
	if t.Group != nil {
		row.PE = int(seqnos[1].Int())
	}
	if len(t.Lists) > 0 {
		row.MU = int(seqnos[t.Level].Int())
	}
	return row
}

// seqnos returns the SEQNO of each level of a table's row.
func (a place) seqnos(t *catalog.Table) []types.Value {
	seqnos := []types.Value{types.NewInt(int64(a.isn))}
	if t.Group != nil {
		seqnos = append(seqnos, types.NewInt(int64(a.PE)))
	}
	if len(t.Lists) > 0 {
		seqnos = append(seqnos, types.NewInt(int64(a.MU)))
	}
	return seqnos
}
