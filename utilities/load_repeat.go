package utilities

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/invertadb/inverta/internal/nucleus"
	"github.com/invertadb/inverta/isn"
)

// repetition looks for the records of a load among those that the file had
// before. It goes by their contents, so the input may have had another name or
// format, and records that have since been deleted do not count.
type repetition struct {
	file   nucleus.Reader // after the load
	before isn.ISN        // the top ISN until then
	count  isn.ISN        // the records added after it
}

// repeatWarning returns the warning for a load that has added records which the
// file had already, or none.
func repeatWarning(file nucleus.Reader, before isn.ISN, loaded int64) ([]string, error) {
	r := repetition{file, before, file.TopISN() - before}
	if file.TopISN() <= before || int64(r.count) != loaded || r.count > before {
		return nil, nil
	}
	starts, err := r.starts()
	for i := 0; i < len(starts) && err == nil; i++ {
		var same bool
		if same, err = r.startsAt(starts[i]); same {
			const warning = "%v had these records already, from ISN %d, and now has them again from ISN %d; to load an input a second time without that, give --replace or --merge"
			return []string{fmt.Sprintf(warning, file.File(), starts[i], before+1)}, nil
		}
	}
	return nil, err
}

// starts returns where an earlier load of the same records may begin. A load
// must cost what it adds, so in a much larger file that is only its first and
// its latest load.
func (r repetition) starts() ([]isn.ISN, error) {
	const smallFile, mostStarts = 10_000, 100
	latest := r.before - r.count + 1
	starts := []isn.ISN{latest, 1}
	if latest > max(smallFile, r.count) {
		return starts, nil
	}
	first, err := r.read(r.before + 1)
	if err != nil {
		return nil, err
	}
	cursor := r.file.Scan(nucleus.Scan{First: 1, Last: latest})
	for len(starts) < mostStarts && cursor.Next() {
		if bytes.Equal(cursor.Record(), first) {
			starts = append(starts, cursor.ISN())
		}
	}
	return starts, cursor.Err()
}

// startsAt compares some of the new records, from the first to the last, with
// those from an ISN on.
func (r repetition) startsAt(start isn.ISN) (bool, error) {
	const probes = 16
	for i := range uint64(probes) {
		offset := isn.ISN(i * uint64(r.count-1) / (probes - 1))
		added, err := r.read(r.before + 1 + offset)
		if added == nil {
			return false, err
		}
		earlier, err := r.read(start + offset)
		if earlier == nil || !bytes.Equal(earlier, added) {
			return false, err
		}
	}
	return true, nil
}

// read returns a copy of a record, or nil if there is none.
func (r repetition) read(id isn.ISN) ([]byte, error) {
	record, err := r.file.Read(id)
	switch {
	case errors.Is(err, nucleus.InvalidISN):
		return nil, nil
	case err != nil:
		return nil, err
	}
	return append([]byte{}, record...), nil
}

// readInTx runs work on a file as a transaction sees it.
func readInTx(tx *nucleus.Tx, file *nucleus.File, work func(nucleus.Reader) error) error {
	view, err := tx.View()
	if err != nil {
		return err
	}
	defer view.Close()
	reader, err := view.Reader(file)
	if err != nil {
		return err
	}
	return work(reader)
}

// repeatCheck warns of a second load of the same input.
type repeatCheck struct{ before isn.ISN }

// start is given the file before the load.
func (c *repeatCheck) start(file nucleus.Reader) error {
	c.before = file.TopISN()
	return nil
}

// finish returns the function to be given the file after the load.
func (c *repeatCheck) finish(result *LoadResult, options LoadOptions) func(nucleus.Reader) error {
	return func(file nucleus.Reader) error {
		if options.Replace {
			return nil
		}
		warnings, err := repeatWarning(file, c.before, result.Loaded)
		result.Warnings = append(result.Warnings, warnings...)
		return err
	}
}
