package tablespace

import "encoding/binary"

// FormatVersion is the version of everything on disk: this key space and the
// values stored under it. [Open] refuses a store with a higher one.
const FormatVersion = 2

// The key space. Numbers are big-endian, so keys sort as their numbers do.
//
//	'C' name                         a counter
//	'F' database(4) file(4)          the definition and attributes of a file
//	'L' ...                          the state of the protection log, laid out by the nucleus
//	'P' generation(4)                mark of a generation still being built
//	'R' database(4) user             restart data
//	'g' generation(4) 'b' block(4)   a block of records
//	'g' generation(4) 'c' range(4) 0 0  the amendments to a column segment
//	'g' generation(4) 'c' range(4) n(2) the header or a part of that segment
//	'g' generation(4) 'i' chunk(4)   a part of the set of ISNs in use
//	'g' generation(4) 'l' id(8) n(4) a part of a large value
//	'g' generation(4) 'p' page(4)    a page of an inverted list
//	'g' generation(4) 's'            a spare of the file's definition
//	'g' generation(4) 't'            the count of records and the top ISN
//
// Every key starts with a byte from firstKeyByte to lastKeyByte. The rest is
// left to an implementation of Store, for its own bookkeeping.
const (
	firstKeyByte = '0'
	lastKeyByte  = 'z'

	counterTag    = 'C'
	fileTag       = 'F'
	pendingTag    = 'P'
	restartTag    = 'R'
	generationTag = 'g'

	blockTag      = 'b'
	segmentTag    = 'c'
	largeValueTag = 'l'
	pageTag       = 'p'
	isnChunkTag   = 'i'
	tallyTag      = 't'
)

// CounterKey returns the key of a named counter.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func CounterKey(name string) []byte { return append([]byte{counterTag}, name...) }

// FileKey returns the key of the definition and attributes of a file.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func FileKey(database, file uint32) []byte {
	return binary.BigEndian.AppendUint32(numberedKey(fileTag, database), file)
}

// FileKeys returns the range of every [FileKey].
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func FileKeys() Range { return PrefixRange([]byte{fileTag}) }

// RestartKey returns the key of a user's restart data.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func RestartKey(database uint32, user string) []byte {
	return append(numberedKey(restartTag, database), user...)
}

// RestartKeys returns the range of every [RestartKey].
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func RestartKeys() Range { return PrefixRange([]byte{restartTag}) }

// Generation numbers a part of the key space that is built and retired as a
// whole: the records of a file, or one inverted list. A number is used once.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
type Generation uint32

// Prefix returns what every key of the generation starts with, for
// [Batch.Retire].
func (g Generation) Prefix() []byte { return numberedKey(generationTag, uint32(g)) }

// PendingKey returns the key that marks the generation as still being built,
// so that it can be found and retired after a crash.
func (g Generation) PendingKey() []byte { return numberedKey(pendingTag, uint32(g)) }

// PendingKeys returns the range of every [Generation.PendingKey].
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func PendingKeys() Range { return PrefixRange([]byte{pendingTag}) }

// AppendBlockKey appends the key of a block of records to dst.
func (g Generation) AppendBlockKey(dst []byte, block uint32) []byte {
	return binary.BigEndian.AppendUint32(g.appendPart(dst, blockTag), block)
}

// BlockKeys returns the range of the generation's blocks.
func (g Generation) BlockKeys() Range { return PrefixRange(g.appendPart(nil, blockTag)) }

// TallyKey returns the key that sums up the generation's records.
func (g Generation) TallyKey() []byte { return g.appendPart(nil, tallyTag) }

// ISNChunkKey returns the key of one part of the set of the generation's ISNs.
func (g Generation) ISNChunkKey(chunk uint32) []byte {
	return binary.BigEndian.AppendUint32(g.appendPart(nil, isnChunkTag), chunk)
}

// LargeValueKey returns the key of one part of a value kept outside its record.
func (g Generation) LargeValueKey(id uint64, part uint32) []byte {
	key := binary.BigEndian.AppendUint64(g.appendPart(nil, largeValueTag), id)
	return binary.BigEndian.AppendUint32(key, part)
}

// LargeValueKeys returns the range of the generation's large values.
func (g Generation) LargeValueKeys() Range { return PrefixRange(g.appendPart(nil, largeValueTag)) }

// AppendPageKey appends the key of a page of an inverted list to dst.
func (g Generation) AppendPageKey(dst []byte, page uint32) []byte {
	return binary.BigEndian.AppendUint32(g.appendPart(dst, pageTag), page)
}

// isSegmentKey reports whether a key is that of the header or a part of a segment.
func isSegmentKey(key []byte) bool {
	return len(key) == 12 && key[0] == generationTag && key[5] == segmentTag && binary.BigEndian.Uint16(key[10:]) != 0
}

// KeyNumber returns the number that ends a key: the block of a block key, the
// generation of a pending key, the part of a large value's key.
//
// Deprecated: internal to the engine, and kept only for programs that use it already.
func KeyNumber(key []byte) uint32 { return binary.BigEndian.Uint32(key[len(key)-4:]) }

func (g Generation) appendPart(dst []byte, tag byte) []byte {
	return append(dst, generationTag, byte(g>>24), byte(g>>16), byte(g>>8), byte(g), tag)
}

func numberedKey(tag byte, n uint32) []byte {
	return binary.BigEndian.AppendUint32([]byte{tag}, n)
}
