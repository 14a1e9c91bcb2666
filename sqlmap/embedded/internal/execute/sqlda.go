package execute

import (
	"math"
	"strconv"
	"unsafe"

	"github.com/invertadb/inverta/sqlmap/embedded/internal/hostvar"
	"github.com/invertadb/inverta/sqlmap/embedded/internal/request"
	"github.com/invertadb/inverta/sqlmap/internal/sqlerr"
)

// field is a number in an SQLDA or in one of its entries.
type field struct{ offset, size int }

var (
	sqln         = field{8, 4}
	sqld         = field{12, 4}
	sqllen       = field{0, 4}
	sqltype      = field{4, 2}
	sqlscale     = field{6, 2}
	sqlprecision = field{8, 2}
	sqlaln       = field{10, 2}
	sqlnaln      = field{12, 2}
	sqlnull      = field{14, 2}
)

const (
	headerSize    = 16
	nameOffset    = 16
	dataOffset    = 48 // and the size of an entry without pointers
	pointerSize   = int(unsafe.Sizeof(uintptr(0)))
	indicatorSize = 2 // of what SQLIND points to
	maxEntries    = math.MaxInt16
)

// descriptor is an SQLDA. Its layout is that of IDMS, where each entry also ends
// with the pointers SQLDATA and SQLIND, except for COBOL in mode IDMS.
type descriptor struct {
	memory      []byte
	order       hostvar.Flags
	hasPointers bool
	nameKind    hostvar.Kind
}

func badDescriptor(format string, args ...any) error {
	return sqlerr.New(invalidDescriptor, "the SQLDA "+format, args...)
}

func (x *execution) descriptor(host int) (*descriptor, error) {
	d := &descriptor{hasPointers: !x.call.COBOL || !x.mode.Grammar.Tasks, nameKind: hostvar.String}
	if x.call.COBOL {
		d.order, d.nameKind = hostvar.BigEndian, hostvar.Fixed
	}
	h := x.host(host)
	address, room := unsafe.Pointer(unsafe.SliceData(h.Data)), len(h.Data)
	if h.Kind == hostvar.Address {
		address, room = addressIn(h.Data), math.MaxInt
	}
	if address == nil || room < headerSize {
		return nil, badDescriptor("has no storage")
	}
	entries := d.get(memoryAt(address, headerSize), sqln)
	size := headerSize + entries*d.entrySize()
	if entries < 0 || entries > maxEntries || size > room {
		return nil, badDescriptor("has an SQLN of %d, which must be the number of entries that it has room for", entries)
	}
	d.memory = memoryAt(address, size)
	return d, nil
}

func (d *descriptor) entrySize() int {
	if d.hasPointers {
		return dataOffset + 2*pointerSize
	}
	return dataOffset
}

func (d *descriptor) entry(i int) []byte {
	return d.memory[headerSize+i*d.entrySize():][:d.entrySize()]
}

func (d *descriptor) integer(storage []byte) hostvar.Variable {
	return hostvar.Variable{Type: hostvar.Type{Kind: hostvar.Integer, Flags: d.order}, Data: storage}
}

func (d *descriptor) get(record []byte, f field) int {
	n, _ := d.integer(record[f.offset:][:f.size]).Int() // any bytes are an integer
	return n
}

func (d *descriptor) set(record []byte, f field, n int) {
	_ = d.integer(record[f.offset:][:f.size]).SetIndicator(n) // the field is an integer with a sign
}

// describe fills an SQLDA from the rows of a DESCRIBE.
func (x *execution) describe(wanted request.Description) error {
	d, err := x.descriptor(wanted.Descriptor)
	if err != nil {
		return err
	}
	s, err := x.fill(wanted.Statement)
	if err != nil {
		return err
	}
	described, err := x.runtime.send(x.mode, "describe", s, maxEntries)
	if err != nil {
		return err
	}
	room := d.get(d.memory, sqln)
	copy(d.memory, "SQLDA*  ")
	d.set(d.memory, sqld, len(described.rows))
	for i, row := range described.rows[:min(len(described.rows), room)] {
		name, typeName, nullable := row[2], row[3].Text, row[4].Text == "1"
		if err := d.setEntry(d.entry(i), name, columnOf(typeName), nullable); err != nil {
			return err
		}
	}
	if len(described.rows) > room {
		x.warn(descriptorTooSmall, "the SQLDA has room for %d entries, and %d are needed", room, len(described.rows))
		if !x.mode.Grammar.Tasks { // the Adabas SQL Server manual wants that number in SQLN
			d.set(d.memory, sqln, len(described.rows))
		}
	}
	return nil
}

// setEntry leaves the pointers as they are.
func (d *descriptor) setEntry(entry []byte, name hostvar.Value, c column, nullable bool) error {
	clear(entry[:dataOffset])
	d.set(entry, sqllen, c.length)
	d.set(entry, sqltype, c.code)
	d.set(entry, sqlscale, c.scale)
	d.set(entry, sqlprecision, c.precision)
	if nullable && d.hasPointers {
		d.set(entry, sqlnull, indicatorSize)
	} else if nullable {
		d.set(entry, sqlnull, 4)
	}
	_, err := hostvar.Variable{Type: hostvar.Type{Kind: d.nameKind}, Data: entry[nameOffset:dataOffset]}.Write(name)
	return err
}

// slot is where an entry's value lies in a row of a buffer.
type slot struct {
	storage
	offset    int
	indicator field
}

func (x *execution) describedTable(rows *request.Rows) (table, error) {
	d, err := x.descriptor(rows.Descriptor)
	if err != nil {
		return table{}, err
	}
	if used, room := d.get(d.memory, sqld), d.get(d.memory, sqln); used < 0 || used > room {
		return table{}, badDescriptor("has an SQLD of %d, and room for %d entries", used, room)
	}
	if rows.Buffer > 0 {
		buffer := x.host(rows.Buffer)
		return d.layOut(memoryAt(unsafe.Pointer(unsafe.SliceData(buffer.Data)), max(len(buffer.Data), buffer.Rows*buffer.Stride)))
	}
	if !d.hasPointers {
		return table{}, badDescriptor("of mode IDMS holds no addresses, so the statement must name a buffer before it")
	}
	cells, err := d.pointedTo()
	return table{1, func(int) []cell { return cells }}, err
}

func (d *descriptor) storageOf(i int) (storage, error) {
	entry := d.entry(i)
	c := column{d.get(entry, sqltype), d.get(entry, sqllen), d.get(entry, sqlprecision), d.get(entry, sqlscale)}
	s, err := c.storage(d.order)
	if err != nil {
		return s, about("entry "+strconv.Itoa(i+1)+" of the SQLDA", err)
	}
	return s, nil
}

func (d *descriptor) pointedTo() (cells []cell, err error) {
	for i := range d.get(d.memory, sqld) {
		s, err := d.storageOf(i)
		if err != nil {
			return nil, err
		}
		if s.Kind == hostvar.Area {
			continue
		}
		pointers := d.entry(i)[dataOffset:]
		data, indicator := addressIn(pointers), addressIn(pointers[pointerSize:])
		if data == nil {
			return nil, badDescriptor("has no address in SQLDATA of entry %d", i+1)
		}
		cells = append(cells, cell{hostvar.Variable{Type: s.Type, Data: memoryAt(data, s.size)}, d.integer(memoryAt(indicator, indicatorSize))})
	}
	return cells, nil
}

// layOut divides a buffer into rows, in which each value is followed by its indicator.
func (d *descriptor) layOut(buffer []byte) (table, error) {
	var slots []slot
	width, widest := 0, 1
	place := func(size, boundary int, aligned bool) (offset int) {
		if aligned && boundary > 1 {
			width, widest = (width+boundary-1)/boundary*boundary, max(widest, boundary)
		}
		width += size
		return width - size
	}
	for i := range d.get(d.memory, sqld) {
		s, err := d.storageOf(i)
		if err != nil {
			return table{}, err
		}
		entry := d.entry(i)
		offset, null := place(s.size, s.boundary(), d.get(entry, sqlaln) != 0), d.get(entry, sqlnull)
		if null < 0 || null == 3 || null > 4 {
			return table{}, badDescriptor("has an SQLNULL of %d in entry %d, and not 0, 1, 2 or 4", null, i+1)
		}
		if s.Kind != hostvar.Area {
			slots = append(slots, slot{s, offset, field{place(null, null, d.get(entry, sqlnaln) != 0), null}})
		}
	}
	if width > len(buffer) {
		return table{}, badDescriptor("describes a row of %d bytes, and the buffer has %d", width, len(buffer))
	}
	stride := max((width+widest-1)/widest*widest, 1)
	return table{1 + (len(buffer)-width)/stride, func(i int) []cell { return d.cellsIn(buffer[i*stride:], slots) }}, nil
}

func (d *descriptor) cellsIn(row []byte, slots []slot) []cell {
	cells := make([]cell, len(slots))
	for i, s := range slots {
		cells[i].variable = hostvar.Variable{Type: s.Type, Data: row[s.offset:][:s.size]}
		if s.indicator.size > 0 {
			cells[i].indicator = d.integer(row[s.indicator.offset:][:s.indicator.size])
		}
	}
	return cells
}
