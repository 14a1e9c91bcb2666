package fdt

import (
	"fmt"

	"github.com/invertadb/inverta/internal/framing"
)

// Detached is the body of a slot that is kept apart from its record.
type Detached struct {
	Slot int
	Body []byte
}

// Detach splits off the slots whose body is longer than limit, so that a
// reader of the other fields need not fetch them. It returns the rest of the
// record, which is c itself if nothing was split off.
func (c Compressed) Detach(limit int) (Compressed, []Detached) {
	if len(c) <= limit {
		return c, nil
	}
	var rest Compressed
	var apart []Detached
	c.walk(func(slot int, whole, body []byte) bool {
		if len(body) > limit {
			apart = append(apart, Detached{Slot: slot, Body: body})
			rest = append(rest, framing.Apart)
		} else {
			rest = append(rest, whole...)
		}
		return true
	})
	return rest, apart
}

// Attach appends c to dst with its detached slots put back. It calls fetch for
// each; a nil body leaves that slot apart, and readers then see it as absent.
func (c Compressed) Attach(dst []byte, fetch func(slot int) ([]byte, error)) (Compressed, error) {
	var err error
	whole := c.walk(func(slot int, whole, _ []byte) bool {
		var body []byte
		if whole[0] == framing.Apart {
			body, err = fetch(slot)
		}
		if body != nil {
			dst = framing.AppendBody(dst, body)
		} else {
			dst = append(dst, whole...)
		}
		return err == nil
	})
	if err == nil && !whole {
		err = fmt.Errorf("%w: a field is cut off", ErrMalformed)
	}
	return dst, err
}

// walk calls visit with each header and its body, both together and the body
// alone, until it returns false. It reports whether it reached the end.
func (c Compressed) walk(visit func(slot int, whole, body []byte) bool) bool {
	for slot := 0; len(c) > 0; {
		body, rest, ok := framing.Cut(c)
		slots := 1
		if c[0] >= framing.Apart {
			rest, ok, slots = c[1:], true, max(int(c[0]-framing.Apart), 1)
		}
		if !ok || !visit(slot, c[:len(c)-len(rest)], body) {
			return false
		}
		slot, c = slot+slots, rest
	}
	return true
}
