package nucleus

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/invertadb/inverta/tablespace"
)

// outbox manages the slots in which the store keeps a copy of each log entry until
// the log is synced. A slot is then used again, so a commit deletes no key, and
// the slots are about as many as the groups between two syncs.
type outbox struct {
	slots uint32 // how many there are
	free  []uint32
	taken []takenSlot // oldest first
}

// fullSlot is the size from which the rest of a group's entries go to another slot.
const fullSlot = 256 << 10

type takenSlot struct {
	slot     uint32
	position uint64
}

func slotKey(slot uint32) []byte {
	return binary.BigEndian.AppendUint32(slices.Clip(outboxPrefix), slot)
}

// load returns the entries, and counts all slots as free. So the log must be
// completed with them before the next put.
func (o *outbox) load(snapshot tablespace.Snapshot) (entries [][]byte, err error) {
	*o = outbox{}
	err = eachKey(snapshot, tablespace.PrefixRange(outboxPrefix), func(key, value []byte) error {
		o.slots = tablespace.KeyNumber(key) + 1
		entries = append(entries, bytes.Clone(value))
		return nil
	})
	for slot := range o.slots {
		o.free = append(o.free, slot)
	}
	return entries, err
}

// release frees the slots of the commits that the log has durably.
func (o *outbox) release(durable uint64) {
	for len(o.taken) > 0 && o.taken[0].position <= durable {
		o.free = append(o.free, o.taken[0].slot)
		o.taken = o.taken[1:]
	}
}

// put copies in the entries of some commits, of which the last ends at a position.
func (o *outbox) put(batch *tablespace.Batch, position uint64, entries []byte) {
	slot := o.slots
	if last := len(o.free) - 1; last >= 0 {
		slot, o.free = o.free[last], o.free[:last]
	} else {
		o.slots++
	}
	o.taken = append(o.taken, takenSlot{slot, position})
	batch.Put(slotKey(slot), bytes.Clone(entries))
}

// clear deletes all slots. The log must have their entries durably, and the batch
// must set or delete logTipKey.
func (o *outbox) clear(batch *tablespace.Batch) {
	for slot := range o.slots {
		batch.Delete(slotKey(slot))
	}
}
