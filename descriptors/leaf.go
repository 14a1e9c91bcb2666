package descriptors

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/invertadb/inverta/isn"
)

// leafWriter packs ISNs into segments, and those into leaves.
type leafWriter struct {
	levelWriter
	posting, payload []byte
}

// addISNs adds ascending ISNs under an entry as [List.appendEntry] writes it.
func (w *leafWriter) addISNs(entry []byte, isns []isn.ISN) (err error) {
	for len(isns) > 0 {
		n := nextSegmentLen(isns)
		if w.payload, err = appendPayload(w.payload[:0], isns[:n]); err != nil {
			return err
		}
		w.addSegment(entry, isns[0])
		isns = isns[n:]
	}
	return nil
}

// addSegment adds the segment whose payload is in w.payload.
func (w *leafWriter) addSegment(entry []byte, first isn.ISN) {
	w.posting = appendISN(append(w.posting[:0], entry...), first)
	w.add(w.posting, w.payload)
}

// leafEditor merges changes into leaves, one after another.
type leafEditor struct {
	out     leafWriter
	items   pageReader
	more    bool // items stands on one that has not been written
	entry   []byte
	segment []isn.ISN
	merged  []isn.ISN
	bits    storedBitmap
}

// edit returns a writer that holds the leaf's new items. Segments without a
// change are copied as they are.
func (e *leafEditor) edit(l List, leaf page, changes []Change) (*levelWriter, error) {
	e.out.suffix, e.out.limit = l.suffixSize(), pageSize
	e.items.open(leaf)
	e.more = e.items.forward()
	for len(changes) > 0 {
		n := 1
		for n < len(changes) && changes[n].Entry.Compare(changes[0].Entry) == 0 {
			n++
		}
		e.entry = l.appendEntry(e.entry[:0], changes[0].Key, changes[0].Occurrence)
		for e.more && bytes.Compare(e.items.key, e.entry) < 0 {
			e.copyItem()
		}
		if err := e.editEntry(changes[:n]); err != nil {
			return nil, err
		}
		changes = changes[n:]
	}
	for e.more {
		e.copyItem()
	}
	return &e.out.levelWriter, nil
}

func (e *leafEditor) copyItem() {
	e.out.add(e.items.key, e.items.payload)
	e.more = e.items.forward()
}

func (e *leafEditor) atEntry() bool { return e.more && bytes.HasPrefix(e.items.key, e.entry) }

// editEntry makes the changes of one entry. Each goes to the last segment that
// starts at or before its ISN, or else to the first.
func (e *leafEditor) editEntry(changes []Change) error {
	if !e.atEntry() {
		return e.writeMerged(nil, changes)
	}
	for len(changes) > 0 {
		_, first := splitISN(e.items.key)
		s := segment{first: first, payload: e.items.payload}
		n := len(changes)
		e.more = e.items.forward()
		if e.atEntry() {
			_, next := splitISN(e.items.key)
			for n = 0; n < len(changes) && changes[n].ISN < next; {
				n++
			}
		}
		if err := e.editSegment(s, changes[:n]); err != nil {
			return err
		}
		changes = changes[n:]
	}
	return nil
}

func (e *leafEditor) editSegment(s segment, changes []Change) (err error) {
	if len(changes) == 0 {
		e.out.payload = append(e.out.payload[:0], s.payload...)
		e.out.addSegment(e.entry, s.first)
		return nil
	}
	chunk := chunkOf(s.first)
	if payloadLen(s.payload)-len(changes) > maxGaps &&
		chunkOf(changes[0].ISN) == chunk && chunkOf(changes[len(changes)-1].ISN) == chunk {
		return e.editBitmap(s, changes)
	}
	if e.segment, err = s.appendISNs(e.segment[:0]); err != nil {
		return err
	}
	return e.writeMerged(e.segment, changes)
}

// editBitmap changes a bitmap that stays one, without listing its ISNs.
func (e *leafEditor) editBitmap(s segment, changes []Change) error {
	_, size := binary.Uvarint(s.payload)
	e.bits.load(s.payload[size:])
	if !slices.ContainsFunc(changes, func(c Change) bool { return !e.bits.change(c.ISN, !c.Remove) }) {
		e.out.payload = append(binary.AppendUvarint(e.out.payload[:0], uint64(e.bits.len())), e.bits.bytes()...)
		e.out.addSegment(e.entry, e.bits.min())
		return nil
	}
	set, err := s.bitmap()
	if err != nil {
		return err
	}
	for _, c := range changes {
		if c.Remove {
			set.Remove(c.ISN)
		} else {
			set.Add(c.ISN)
		}
	}
	if e.out.payload, err = appendBitmapPayload(e.out.payload[:0], set); err == nil {
		e.out.addSegment(e.entry, set.Min())
	}
	return err
}

func (e *leafEditor) writeMerged(isns []isn.ISN, changes []Change) error {
	merged := e.merged[:0]
	for _, c := range changes {
		for len(isns) > 0 && isns[0] <= c.ISN {
			merged, isns = append(merged, isns[0]), isns[1:]
		}
		if n := len(merged); n > 0 && merged[n-1] == c.ISN {
			merged = merged[:n-1]
		}
		if !c.Remove {
			merged = append(merged, c.ISN)
		}
	}
	e.merged = append(merged, isns...)
	return e.out.addISNs(e.entry, e.merged)
}
