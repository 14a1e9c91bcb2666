package nucleus

import (
	"bytes"
	"context"

	"github.com/invertadb/inverta/descriptors"
	"github.com/invertadb/inverta/fdt"
	"github.com/invertadb/inverta/isn"
	"github.com/invertadb/inverta/tablespace"
)

// Sizes is the space that a file's committed data takes before the store compresses it.
type Sizes struct {
	Blocks          int
	Segments        int
	RecordBytes     int64
	LargeValueBytes int64
	Lists           []ListSize // in definition order
}

// ListSize is the size of one inverted list.
type ListSize struct {
	Descriptor *fdt.Field
	Values     int // distinct values
	Entries    int // pairs of a value and a record
	Bytes      int64
}

// Sizes measures the file by reading all of it.
func (r Reader) Sizes(ctx context.Context) (Sizes, error) {
	stored := r.stored()
	survey, err := stored.Survey()
	if err != nil {
		return Sizes{}, r.fail(err)
	}
	sizes := Sizes{Blocks: survey.Blocks, Segments: survey.Segments, RecordBytes: survey.RecordBytes, LargeValueBytes: survey.LargeValueBytes}
	for _, list := range r.layout.lists {
		size := ListSize{Descriptor: list.Descriptor.Field()}
		var last []byte
		err := r.eachPosting(ctx, list, func(e descriptors.Entry, isns []isn.ISN) error {
			if size.Values == 0 || !bytes.Equal(e.Key, last) {
				size.Values, last = size.Values+1, append(last[:0], e.Key...)
			}
			size.Entries += len(isns)
			return nil
		})
		if err == nil {
			err = eachKey(r.snapshot, tablespace.PrefixRange(list.Generation.Prefix()), func(_, page []byte) error {
				size.Bytes += int64(len(page))
				return nil
			})
		}
		if err != nil {
			return Sizes{}, r.fail(err)
		}
		sizes.Lists = append(sizes.Lists, size)
	}
	return sizes, nil
}
