package nucleus

import (
	"cmp"
	"encoding/binary"

	"github.com/invertadb/inverta/internal/nucleus/plog"
	"github.com/invertadb/inverta/tablespace"
)

// A reader of changes remembers nothing but a position. If a store's next log used
// that position again, the reader would resume there, and skip changes unawares.
//
// So a log that follows another begins at the next multiple of logSpan. Just beyond
// the store's last position would not do: a restored store does not know how far
// the old log, and its readers, had got.
const logSpan = 1_000_000_000_000

// earlierLogKey holds a position(8) of the last log before the present one, whether
// that was the store's own or that of the store from which it was made.
var earlierLogKey = []byte("Le")

// highestPosition returns the highest that a store knows of in any log, or 0. After
// an error it returns the highest that it has found.
func highestPosition(snapshot tablespace.Snapshot) (uint64, error) {
	tip, tipErr := readTip(snapshot)
	highest := tip.Position
	earlier, err := get(snapshot, earlierLogKey)
	if len(earlier) == 8 {
		highest = max(highest, binary.BigEndian.Uint64(earlier))
	}
	return highest, cmp.Or(tipErr, err)
}

// startOfNextLog returns the position at which a new log of a store begins.
func startOfNextLog(snapshot tablespace.Snapshot) (uint64, error) {
	highest, err := highestPosition(snapshot)
	if highest == 0 {
		return plog.StartPosition, err
	}
	return (highest/logSpan + 1) * logSpan, err
}

func putEarlierPosition(batch *tablespace.Batch, position uint64) {
	if position != 0 {
		batch.Put(earlierLogKey, binary.BigEndian.AppendUint64(nil, position))
	}
}

// inheritPosition is for a transaction that fills the store from another, and takes
// the highest position of that.
func (tx *Tx) inheritPosition(position uint64) error {
	own, err := highestPosition(tx.latest.snapshot)
	tx.earlierPosition = max(own, position)
	return storageFailure(err)
}
