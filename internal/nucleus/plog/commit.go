package plog

import (
	"encoding/binary"
	"math"
)

// Commit is the entry of one transaction.
type Commit struct {
	First uint64 // the position of its first change
	Mark

	// Definitions are items that also hold for the later commits of the same file
	// of the log, until another has the same number. So each file can be read alone.
	Definitions []Item

	items    []byte
	bulk     string // the ID of the file that has the items instead
	bulkSize uint64
}

// Item is one unit of a commit. It is stored as the kind, a uvarint number, a
// uvarint length and that many bytes.
type Item struct {
	Kind   byte
	Number uint64
	Data   []byte
}

func (i Item) append(dst []byte) []byte {
	return appendBytes(binary.AppendUvarint(append(dst, i.Kind), i.Number), i.Data)
}

func appendBytes(dst, data []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(data))), data...)
}

// Append encodes the commit, as the log and the outbox have it. Numbers and
// lengths are uvarints:
//
//	commit = first last-first time count definition... length bulk-ID bulk-size length item...
func (c *Commit) Append(dst []byte) []byte {
	for _, number := range [...]uint64{c.First, c.Position - c.First, uint64(c.Micros), uint64(len(c.Definitions))} {
		dst = binary.AppendUvarint(dst, number)
	}
	for _, definition := range c.Definitions {
		dst = definition.append(dst)
	}
	dst = binary.AppendUvarint(appendBytes(dst, []byte(c.bulk)), c.bulkSize)
	return appendBytes(dst, c.items)
}

// decoder takes values from the front of some bytes. After a fault it gives zeros.
type decoder struct {
	rest   []byte
	failed bool
}

func (d *decoder) fail() { d.rest, d.failed = nil, true }

func (d *decoder) number() uint64 {
	value, size := binary.Uvarint(d.rest)
	if size <= 0 {
		d.fail()
		return 0
	}
	d.rest = d.rest[size:]
	return value
}

func (d *decoder) take(length uint64) []byte {
	if length > uint64(len(d.rest)) {
		d.fail()
		return nil
	}
	data := d.rest[:length:length]
	d.rest = d.rest[length:]
	return data
}

func (d *decoder) item() (item Item) {
	if kind := d.take(1); kind != nil {
		item.Kind = kind[0]
	}
	item.Number = d.number()
	item.Data = d.take(d.number())
	return item
}

func (d *decoder) commit() *Commit {
	c := &Commit{First: d.number()}
	c.Position = c.First + d.number()
	c.Micros = int64(d.number())
	for count := d.number(); count > 0 && !d.failed; count-- {
		c.Definitions = append(c.Definitions, d.item())
	}
	c.bulk = string(d.take(d.number()))
	c.bulkSize = d.number()
	c.items = d.take(d.number())
	if c.Position < c.First || c.Position > math.MaxInt64 || c.bulk != "" && !isRandomID(c.bulk) {
		d.fail()
	}
	return c
}

// decodeGroup returns the commits of a frame, if they follow a mark in order.
func decodeGroup(contents []byte, after Mark) (group []*Commit, sound bool) {
	for d := (decoder{rest: contents}); len(d.rest) > 0; {
		c := d.commit()
		if d.failed || c.First != after.Position+1 || c.Micros <= after.Micros {
			return nil, false
		}
		group, after = append(group, c), c.Mark
	}
	return group, len(group) > 0
}
