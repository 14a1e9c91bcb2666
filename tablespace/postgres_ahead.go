package tablespace

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sync"
	"time"
)

// A scan asks for the same few items of one segment after another: the header,
// and the part of each field that it needs. Those keys are not neighbours, so
// readAhead watches each item. Once that has been asked of a few segments near each
// other, it is fetched for a window of them in one statement, and for the next
// window in the background. Windows are fetched on several connections at once.
type readAhead struct {
	mu      sync.Mutex
	streams map[segmentItem]*stream
	expiry  *time.Timer // drops what a scan has left unread
}

const (
	widestWindow     = 128       // segments
	windowSize       = 512 << 10 // bytes, about
	aheadMemory      = 64 << 20  // bytes in all windows of a snapshot, about
	windowsPerStream = 8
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

// stream is the reads of one item.
type stream struct {
	recent  []uint32 // the segments last asked for
	streak  int      // how many in a row were near one of those
	size    int      // of the item, when last seen
	windows []*window
}

// window is an item of some neighbouring segments.
type window struct {
	first, end uint32
	largest    int // a longer value is left out
	descending bool
	followed   bool // the next window has been thought of

	ready chan struct{}
	rows  []storedRow
	err   error
}

// note records a read, and reports whether it seems to be part of a scan.
func (s *stream) note(number uint32) (scanning, descending bool) {
	const gap, remembered, convincing = 4, 4, 2
	near := slices.IndexFunc(s.recent, func(n uint32) bool { return n != number && max(n, number)-min(n, number) <= gap })
	s.streak++
	if near < 0 {
		s.streak = 0
	}
	descending = len(s.recent) > 0 && number < slices.Min(s.recent)
	s.recent = append(s.recent[max(len(s.recent)+1-remembered, 0):], number)
	return s.streak >= convincing, descending
}

func (s *stream) windowOf(number uint32) *window {
	for _, w := range s.windows {
		if w.first <= number && number < w.end {
			return w
		}
	}
	return nil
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
	a.goOn(r, item, w)
	const leftOut = 0
	return w.rows[at], w.rows[at].frame == nil || len(w.rows[at].frame) != leftOut
}

// find returns the window that has a segment, which it opens if a scan is under way.
func (a *readAhead) find(r *postgresSnapshot, item segmentItem, number uint32) *window {
	a.mu.Lock()
	defer a.mu.Unlock()
	s := a.streamLocked(item)
	scanning, descending := s.note(number)
	if w := s.windowOf(number); w != nil || !scanning || s.size == 0 {
		return w
	}
	return a.openLocked(r, item, number, descending)
}

// goOn opens the window after one that is in use, unless the file ends there.
func (a *readAhead) goOn(r *postgresSnapshot, item segmentItem, w *window) {
	a.mu.Lock()
	defer a.mu.Unlock()
	s := a.streamLocked(item)
	if w.followed || s.streak == 0 {
		return
	}
	w.followed = true
	next := w.end
	if w.descending {
		next = w.first - 1
	}
	atEnd := w.descending && w.first == 0 || !w.descending && !bytes.Equal(w.rows[len(w.rows)-1].key, item.key(w.end-1))
	if !atEnd && s.size > 0 && s.windowOf(next) == nil {
		a.openLocked(r, item, next, w.descending)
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
		a.streams[item] = new(stream)
	}
	return a.streams[item]
}

// openLocked starts to fetch a window. Windows start at multiples of their width,
// so that the workers of a parallel scan share them.
func (a *readAhead) openLocked(r *postgresSnapshot, item segmentItem, number uint32, descending bool) *window {
	s := a.streams[item]
	size := min(windowSize, aheadMemory/windowsPerStream/len(a.streams))
	width := uint32(widestWindow)
	for int(width)*s.size > size {
		width /= 2
	}
	first := number &^ (width - 1)
	if width < 2 || first+width < first {
		return nil
	}
	w := &window{first: first, end: first + width, largest: 4 * size / int(width), descending: descending, ready: make(chan struct{})}
	if len(s.windows) == windowsPerStream {
		s.windows = slices.Delete(s.windows, 0, 1)
	}
	s.windows = append(s.windows, w)
	if a.expiry == nil {
		a.expiry = time.AfterFunc(aheadLifetime, a.drop)
	}
	a.expiry.Reset(aheadLifetime)
	go w.fetch(r, item) // it ends with the store, at the latest
	return w
}

func (w *window) fetch(r *postgresSnapshot, item segmentItem) {
	defer close(w.ready)
	var keys [][]byte
	for number := w.first; number < w.end; number++ {
		keys = append(keys, item.key(number))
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
