package nucleus

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/invertadb/inverta/internal/nucleus/records"
	"github.com/invertadb/inverta/tablespace"
)

// findLayouts returns the files whose definitions can be read: under their own
// keys, or else in the spare that lies with their records.
func (s *salvager) findLayouts() ([]*layout, error) {
	found := make(map[uint64]*layout)
	err := s.noteDamage(eachKey(s.source, tablespace.FileKeys(), func(key, value []byte) error {
		l, err := decodeLayout(key, value)
		if err != nil {
			return s.noteDamage(err)
		}
		// Of a file that was renumbered, a lost deletion may leave both.
		if found[l.ID] == nil || !s.source.doubts(key) {
			found[l.ID] = l
		}
		return nil
	}))
	if err != nil {
		return nil, err
	}
	generations, err := s.generations()
	if err != nil {
		return nil, err
	}
	var orphans []tablespace.Generation
	for _, g := range generations { // rising, so that the latest spare of a file counts
		if !s.trySpare(found, g) {
			orphans = append(orphans, g)
		}
	}
	layouts := newCatalog(found).ordered
	for _, l := range layouts {
		orphans = slices.DeleteFunc(orphans, func(g tablespace.Generation) bool { return g == l.Records })
		if s.source.doubts(l.key()) && s.source.doubts(l.spareKey()) {
			s.lose("%v: its definition may be outdated", l.File)
		}
	}
	return layouts, s.reportOrphans(orphans, len(layouts))
}

// trySpare takes the spare definition of a generation where the file's own key is
// in doubt. It reports whether the generation is accounted for.
func (s *salvager) trySpare(found map[uint64]*layout, g tablespace.Generation) bool {
	if _, err := s.source.Get(g.PendingKey()); err == nil {
		return true // bulk work that never committed
	}
	key := (&layout{Records: g}).spareKey()
	value, err := s.source.Get(key)
	if err != nil {
		return false
	}
	l, err := decodeLayout(key, value)
	if err != nil {
		return false
	}
	if own := found[l.ID]; own != nil && !s.source.doubts(own.key()) || !s.source.doubts(l.key()) {
		return true
	}
	maps.DeleteFunc(found, func(_ uint64, other *layout) bool { return other.address() == l.address() })
	found[l.ID] = l
	return true
}

// generations returns all that have any key.
func (s *salvager) generations() (all []tablespace.Generation, err error) {
	first := tablespace.Generation(0).Prefix()
	it := s.source.Iterate(tablespace.PrefixRange(first[:1]), tablespace.Ascending)
	defer it.Close()
	for it.Next() && len(it.Key()) >= len(first) {
		prefix := bytes.Clone(it.Key()[:len(first)])
		all = append(all, tablespace.Generation(binary.BigEndian.Uint32(prefix[1:])))
		it.Seek(tablespace.PrefixEnd(prefix))
	}
	return all, s.noteDamage(it.Err())
}

// reportOrphans tells of files that are lost as a whole.
func (s *salvager) reportOrphans(orphans []tablespace.Generation, files int) error {
	for _, g := range orphans {
		reader := records.NewReader(s.source, g, records.Tally{}, nil)
		survey, err := reader.Survey()
		if err := s.noteDamage(err); err != nil {
			return err
		}
		if !survey.ISNs.IsEmpty() {
			s.lose("%d records are not copied, since the definition of their file is lost, or the file was dropped", survey.ISNs.Len())
		}
	}
	for _, database := range []uint32{1, SystemDatabase} {
		for number := range uint32(files + 1) {
			if key := tablespace.FileKey(database, number+1); s.source.doubts(key) {
				s.lose("the list of files is damaged, so compare 'inverta report' of the new store with the files that you expect")
				return nil
			}
		}
	}
	return nil
}
