package tablespace

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sync"
	"time"
)

// A scan asks for the same few items of one segment after another: the amendments,
// the header, and the part of each field that it needs. Those keys are not neighbours,
// so readAhead watches each item. Once one is asked of two segments near each other,
// it is fetched for a window of segments, in one statement with all the other items
// that were asked for nearby. The next window is fetched in the background.
type readAhead struct {
	mu      sync.Mutex
	streams map[segmentItem]*stream
	expiry  *time.Timer // drops what a scan has left unread
}

const (
	narrowestWindow  = 2        // segments
	windowGrowth     = 16       // segments, for each read of a streak
	widestWindow     = 128      // segments
	windowSize       = 1 << 20  // bytes, about
	aheadMemory      = 64 << 20 // bytes in all windows of a snapshot, about
	windowsPerWorker = 4        // that a stream keeps
	leeway           = 4        // how many times its usual size an item in a window may have
	mostStreams      = 4096
	aheadLifetime    = 10 * time.Second
)

// segmentItem is a key of a segment with the number of that set to 0.
type segmentItem [12]byte

const segmentNumberAt = 6

func splitSegmentKey(key []byte) (item segmentItem, number uint32, ok bool) {
	if len(key) != len(item) || key[0] != generationTag || key[5] != segmentTag {
		return item, 0, false
	}
	item = segmentItem(key)
	binary.BigEndian.PutUint32(item[segmentNumberAt:], 0)
	return item, binary.BigEndian.Uint32(key[segmentNumberAt:]), true
}

func (i segmentItem) key(number uint32) []byte {
	binary.BigEndian.PutUint32(i[segmentNumberAt:], number)
	return i[:]
}

func (i segmentItem) sharesFileWith(other segmentItem) bool {
	return bytes.Equal(i[:segmentNumberAt], other[:segmentNumberAt])
}

// stream is the reads of one item.
type stream struct {
	item       segmentItem
	places     []uint32 // the segment that each worker has reached, the latest last
	streak     int      // how many reads in a row went on from such a place
	descending bool     // the last of them did so downwards
	size       int      // of the item, when last seen
	windows    []*window
}

// note records a read.
func (s *stream) note(number uint32, workers int) {
	at := s.placeNear(number)
	switch {
	case at < 0:
		s.streak = 0
		s.places = append(s.places[max(len(s.places)+1-2*workers, 0):], number)
	case s.places[at] != number:
		s.streak++
		s.descending = number < s.places[at]
		s.places = append(slices.Delete(s.places, at, at+1), number)
	}
}

// placeNear returns the index of a place that is near a segment, or -1.
func (s *stream) placeNear(number uint32) int {
	const gap = 4
	return slices.IndexFunc(s.places, func(n uint32) bool { return max(n, number)-min(n, number) <= gap })
}

// fits reports whether some bytes are known to be enough for a window of the item.
func (s *stream) fits(room int) bool { return s.size > 0 && narrowestWindow*s.size <= room }

func (s *stream) windowOf(number uint32) *window {
	for _, w := range s.windows {
		if w.first <= number && number < w.end {
			return w
		}
	}
	return nil
}

// gapAround returns the segments around one that no window has, within some bounds.
func (s *stream) gapAround(number, first, end uint32) (_, _ uint32) {
	for _, w := range s.windows {
		if w.end <= number {
			first = max(first, w.end)
		} else {
			end = min(end, w.first)
		}
	}
	return first, end
}

// window is some items of some neighbouring segments.
type window struct {
	first, end uint32
	items      []segmentItem
	largest    int // a longer value is left out

	ready chan struct{}
	rows  []storedRow
	err   error
}

// get returns the row of an item, or reports false if the caller must fetch it.
func (a *readAhead) get(r *postgresSnapshot, item segmentItem, number uint32) (row storedRow, ok bool) {
	w := a.find(r, item, number)
	if w == nil {
		return storedRow{}, false
	}
	<-w.ready
	key := item.key(number)
	at, found := slices.BinarySearchFunc(w.rows, key, func(row storedRow, key []byte) int { return bytes.Compare(row.key, key) })
	if !found {
		return storedRow{}, w.err == nil
	}
	a.goOn(r, item, number, w)
	const leftOut = 0
	return w.rows[at], w.rows[at].frame == nil || len(w.rows[at].frame) != leftOut
}

// find returns the window that has a segment, which it opens if a scan is under way.
func (a *readAhead) find(r *postgresSnapshot, item segmentItem, number uint32) *window {
	a.mu.Lock()
	defer a.mu.Unlock()
	s := a.streamLocked(item)
	s.note(number, r.store.workers)
	if w := s.windowOf(number); w != nil || s.streak == 0 {
		return w
	}
	return a.openLocked(r, s, number, number)
}

// goOn opens the window after one that a scan has reached, unless the file ends there.
func (a *readAhead) goOn(r *postgresSnapshot, item segmentItem, reached uint32, w *window) {
	const convincing = 2
	a.mu.Lock()
	defer a.mu.Unlock()
	s := a.streamLocked(item)
	_, last, _ := splitSegmentKey(w.rows[len(w.rows)-1].key)
	next, atEnd := w.end, last != w.end-1
	if s.descending {
		next, atEnd = w.first-1, w.first == 0
	}
	if !atEnd && s.streak >= convincing && s.windowOf(next) == nil {
		a.openLocked(r, s, reached, next)
	}
}

// saw notes how large an item is.
func (a *readAhead) saw(item segmentItem, size int) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.streamLocked(item).size = size
}

func (a *readAhead) streamLocked(item segmentItem) *stream {
	if a.streams[item] == nil {
		if a.streams == nil || len(a.streams) >= mostStreams {
			a.streams = map[segmentItem]*stream{}
		}
		a.streams[item] = &stream{item: item}
	}
	return a.streams[item]
}

// openLocked starts to fetch the window of a wanted segment, for a stream that has
// reached another or the same. It returns nil if the item is too large for that.
//
// Windows widen as the scan goes on, so that it starts early and a short one wastes little.
// They end at multiples of their width, so that the workers of a parallel scan share them.
func (a *readAhead) openLocked(r *postgresSnapshot, s *stream, reached, wanted uint32) *window {
	kept := windowsPerWorker * r.store.workers
	share := min(windowSize, aheadMemory/kept/len(a.streams)) // of one stream
	if !s.fits(share) {
		return nil
	}
	members, size := a.companyLocked(s, reached, wanted, share)
	room := min(windowSize, share*len(members))
	width := widestWindow
	for width*size > room || width > windowGrowth*s.streak {
		width /= 2
	}
	first := wanted &^ uint32(width-1)
	if first+uint32(width) < first {
		return nil
	}
	w := &window{largest: leeway * room / width / len(members), ready: make(chan struct{})}
	w.first, w.end = s.gapAround(wanted, first, first+uint32(width))
	for _, member := range members {
		w.items = append(w.items, member.item)
		w.largest = max(w.largest, leeway*member.size)
		if len(member.windows) == kept {
			member.windows = slices.Delete(member.windows, 0, 1)
		}
		member.windows = append(member.windows, w)
	}
	if a.expiry == nil {
		a.expiry = time.AfterFunc(aheadLifetime, a.drop)
	}
	a.expiry.Reset(aheadLifetime)
	go w.fetch(r) // it ends with the store, at the latest
	return w
}

// companyLocked returns the streams that are to share a window with one, that one
// included, and the size of their items in one segment.
func (a *readAhead) companyLocked(s *stream, reached, wanted uint32, share int) (members []*stream, size int) {
	members, size = []*stream{s}, s.size
	for _, other := range a.streams {
		keepsPace := other != s && other.item.sharesFileWith(s.item) && other.placeNear(reached) >= 0
		if keepsPace && other.windowOf(wanted) == nil && other.fits(share) && narrowestWindow*(size+other.size) <= windowSize {
			members = append(members, other)
			size += other.size
		}
	}
	return members, size
}

func (w *window) fetch(r *postgresSnapshot) {
	defer close(w.ready)
	var keys [][]byte
	for number := w.first; number < w.end; number++ {
		for _, item := range w.items {
			keys = append(keys, item.key(number))
		}
	}
	r.store.fetching <- struct{}{}
	defer func() { <-r.store.fetching }()
	w.rows, w.err = r.fetchKeys(keys, w.largest)
}

func (a *readAhead) drop() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.streams = nil
	if a.expiry != nil {
		a.expiry.Stop()
	}
}
