package tablespace

import "bytes"

// layeredWalker merges two walks, and passes over deleted keys.
type layeredWalker struct {
	older               walker
	recent              memoryWalker
	hasOlder, hasRecent bool
	order               int // below 0 if only older stands on the key, above 0 if only recent does
}

func (w *layeredWalker) seek(key []byte) bool {
	w.hasOlder, w.hasRecent = w.older.seek(key), w.recent.seek(key)
	return w.choose()
}

func (w *layeredWalker) step() bool {
	w.advance()
	return w.choose()
}

func (w *layeredWalker) advance() {
	if w.order <= 0 {
		w.hasOlder = w.older.step()
	}
	if w.order >= 0 {
		w.hasRecent = w.recent.step()
	}
}

func (w *layeredWalker) choose() bool {
	for ; w.hasRecent; w.advance() {
		w.order = 1
		if w.hasOlder && w.recent.direction == Ascending {
			w.order = bytes.Compare(w.older.key(), w.recent.key())
		} else if w.hasOlder {
			w.order = bytes.Compare(w.recent.key(), w.older.key())
		}
		if w.order < 0 || w.recent.it.Item().value != nil {
			return true
		}
	}
	w.order = -1
	return w.hasOlder
}

func (w *layeredWalker) current() walker {
	if w.order < 0 {
		return w.older
	}
	return &w.recent
}

func (w *layeredWalker) key() []byte            { return w.current().key() }
func (w *layeredWalker) value() ([]byte, error) { return w.current().value() }

func (w *layeredWalker) close() {
	w.older.close()
	w.recent.close()
}
