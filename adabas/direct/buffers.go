package direct

import (
	"slices"
	"strings"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/internal/formatbuffer"
)

// pair is a format buffer and its record buffer while a command runs.
type pair struct {
	format  string
	input   []byte // the record buffer as it came
	size    int    // as Call.RecordSize
	output  []byte
	fetched []Fetched
	done    int // the bytes of output that fetched covers
}

// give makes some bytes the record buffer.
func (p *pair) give(data []byte) error {
	if p.size != 0 && len(data) > max(p.size, 0) {
		return failure(RecordTooShort, 0, "the record buffer has %d bytes, and %d are needed", max(p.size, 0), len(data))
	}
	p.output = data
	return nil
}

// give is for the commands that have one record buffer.
func (c *command) give(data []byte) error { return c.pairs[0].give(data) }

func isBlank(buffer string) bool { return strings.Trim(buffer, " \x00") == "" }

func (c *command) hasNoFormat() bool {
	return !slices.ContainsFunc(c.pairs, func(p pair) bool { return !isBlank(p.format) })
}

type formatKey struct {
	table *fdt.Table
	text  string
}

// parse returns a format buffer, which is parsed only once.
func (c *command) parse(text string) (b *formatbuffer.Buffer, err error) {
	const remembered = 256
	key := formatKey{c.file.Table, text}
	b = c.formats[key]
	if b != nil {
		return b, nil
	}
	if b, err = formatbuffer.Parse(text, c.file.Table, c.values); err != nil {
		return nil, err
	}
	if len(c.formats) >= remembered {
		clear(c.formats)
	}
	c.formats[key] = b
	return b, nil
}

// parseAll returns the format buffer of each pair, or nil for a pair that is not in
// use. Only a search may leave the first one out.
func (c *command) parseAll(check func(*formatbuffer.Buffer) error) ([]*formatbuffer.Buffer, error) {
	buffers := make([]*formatbuffer.Buffer, len(c.pairs))
	for i, p := range c.pairs {
		if isBlank(p.format) && (i > 0 || c.Command[0] == 'S') {
			continue
		}
		b, err := c.parse(p.format)
		if err != nil {
			return nil, err
		}
		if err := check(b); err != nil {
			return nil, err
		}
		buffers[i] = b
	}
	return buffers, nil
}

// isOnLargeValue reports whether the ISN lower limit is a position in a large value.
func (c *command) isOnLargeValue() bool {
	return c.Option2 == 'L' && slices.Contains([]string{"L1", "L4", "A1", "A4", "N1", "N2"}, c.Command)
}

func (c *command) startProgress() *formatbuffer.Progress {
	if c.isOnLargeValue() {
		return &formatbuffer.Progress{Position: int(c.ISNLowerLimit)}
	}
	return new(formatbuffer.Progress)
}

func (c *command) keepProgress(progress *formatbuffer.Progress) {
	if c.isOnLargeValue() {
		c.ISNLowerLimit = adabas.ISN(progress.Position)
	}
}

// appendRecord appends a record to all record buffers, or to none.
func (c *command) appendRecord(buffers []*formatbuffer.Buffer, record *fdt.Record) (err error) {
	defer func() {
		for i := 0; err != nil && i < len(c.pairs); i++ {
			c.pairs[i].output = c.pairs[i].output[:c.pairs[i].done]
		}
	}()
	progress := c.startProgress()
	for i, b := range buffers {
		if b == nil {
			continue
		}
		p := &c.pairs[i]
		progress.Limit = 0
		if p.size != 0 {
			progress.Limit = max(p.size-len(p.output), 1)
		}
		data, err := b.Append(p.output, record, progress)
		if err != nil {
			return err
		}
		if err := p.give(data); err != nil {
			return err
		}
	}
	if c.isOnLargeValue() && progress.Exhausted {
		return failure(EndOfFile, 0, "the value ends before position %d", c.ISNLowerLimit+1)
	}
	c.keepProgress(progress)
	return nil
}

// apply sets a record's fields from the record buffers, and has write store it.
func (c *command) apply(record *fdt.Record, write func() error) error {
	buffers, err := c.parseAll((*formatbuffer.Buffer).Writable)
	if err != nil {
		return err
	}
	progress, taken := c.startProgress(), 0
	if c.followsPiece() {
		progress.Position = c.pieceBefore.end
	}
	for i, b := range buffers {
		if b == nil {
			continue
		}
		size, err := b.Apply(record, slices.Clone(c.pairs[i].input), progress, nil)
		if err != nil {
			return err
		}
		taken += size
	}
	if err := write(); err != nil {
		return err
	}
	c.keepProgress(progress)
	if c.isOnLargeValue() {
		c.lastPiece = writtenPiece{c.continuedValue(), progress.Position}
	}
	c.StoredLength, c.RecordLength = len(record.Compress(nil)), taken
	return nil
}
