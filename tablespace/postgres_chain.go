package tablespace

import "fmt"

// chain says how the database has a value: whole at a base version, and then
// patched some times. The zero chain is one of which nothing is known.
//
// A commit mostly changes a few bytes of a page or block, and every version stays
// for as long as readers may need it. So where the writer has the old value
// in its cache, it stores only a patch.
type chain struct {
	base          uint64
	patches, size int32
}

// mostPatches bounds the rows that are read for one value.
const mostPatches = 32

// extend returns the patch that makes a value the next of a chain, or nil if it should be stored whole.
func (c chain) extend(old, value []byte) (patch []byte, longer chain) {
	const slack = 64 // for the sake of short values, which are patched only to move them about
	if c.base == 0 || c.patches >= mostPatches {
		return nil, chain{}
	}
	patch = makePatch(old, value)
	longer = chain{c.base, c.patches + 1, c.size + int32(len(patch))}
	if len(patch) > len(value)/2+slack || int(longer.size) > len(value)+mostPatches*slack {
		return nil, chain{}
	}
	return patch, longer
}

// storedRow is the version of a key that a snapshot sees.
type storedRow struct {
	key     []byte
	base    uint64
	frame   []byte // nil if deleted
	patches [][]byte
}

// value returns that of a row which is not deleted. It may share the memory of the frame.
func (r *storedRow) value() (value []byte, c chain, err error) {
	if value, err = unframeInPlace(r.key, r.frame); err != nil {
		return nil, chain{}, err
	}
	c.base = r.base
	for _, frame := range r.patches {
		patch, err := unframeInPlace(r.key, frame)
		if err != nil {
			return nil, chain{}, err
		}
		var fits bool
		if value, fits = applyPatch(value, patch); !fits {
			return nil, chain{}, fmt.Errorf("%w: a change to the value of key %x is missing", ErrCorrupt, r.key)
		}
		c.patches++
		c.size += int32(len(patch))
	}
	return value, c, nil
}

func (r *storedRow) size() int {
	size := len(r.key) + len(r.frame) + writeOverhead
	for _, patch := range r.patches {
		size += len(patch)
	}
	return size
}
