package pgwire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// watchAfter is how long a statement runs before the server looks whether its
// client is still there.
const watchAfter = 200 * time.Millisecond

const lastWord = time.Second

// socket is a client's connection, with a time limit on every read and write.
type socket struct {
	net.Conn
	stream  io.ReadWriter // Conn, or TLS on it
	timeout time.Duration

	ahead bytes.Buffer // read from the stream, and not yet taken
	// granted is what remains of the message that await has found. Read gives no
	// more, so that the next message stays whole in ahead.
	granted int

	mu       sync.Mutex
	deadline time.Time // of reads
	woken    bool      // reads fail at once
	hurried  atomic.Bool

	watch   *time.Timer
	watched chan struct{}
}

// await reads until a whole message is at hand, or the header of one that is
// beyond the limit. Memory thus follows the bytes that come, not the length that
// is claimed. Patience limits the wait for the first byte, unless it is 0.
func (s *socket) await(patience time.Duration, limit int) error {
	const header, lengthSize = 5, 4
	for {
		if data := s.ahead.Bytes(); len(data) >= header {
			body := int(int32(binary.BigEndian.Uint32(data[1:]))) - lengthSize
			s.granted = header
			if body > 0 && body <= limit {
				s.granted += body
			}
			if len(data) >= s.granted {
				return nil
			}
		}
		if s.ahead.Len() > 0 {
			patience = s.timeout
		}
		if err := s.fill(patience); err != nil {
			return err
		}
	}
}

func (s *socket) fill(patience time.Duration) error {
	if err := s.limitRead(patience); err != nil {
		return err
	}
	if s.ahead.Len() == 0 && s.ahead.Cap() > 1<<20 {
		s.ahead = bytes.Buffer{}
	}
	s.ahead.Grow(8 << 10)
	room := s.ahead.AvailableBuffer()
	n, err := s.stream.Read(room[:cap(room)])
	s.ahead.Write(room[:n])
	if n > 0 {
		return nil
	}
	return err
}

// limitRead sets the deadline of reads; a patience of 0 sets none.
func (s *socket) limitRead(patience time.Duration) error {
	var deadline time.Time
	if patience > 0 {
		deadline = time.Now().Add(patience)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.woken {
		return os.ErrDeadlineExceeded
	} else if deadline.Equal(s.deadline) {
		return nil
	}
	s.deadline = deadline
	return s.SetReadDeadline(deadline)
}

// wake makes the present read fail, and later ones too until it is called with false.
func (s *socket) wake(woken bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.woken = woken
	if woken {
		s.deadline = time.Unix(1, 0)
		_ = s.SetReadDeadline(s.deadline) // a closed connection has no read to wake
	}
}

// Read gives the message that await has found or, during login, byte by byte.
func (s *socket) Read(p []byte) (int, error) {
	if s.ahead.Len() == 0 {
		if err := s.fill(s.timeout); err != nil {
			return 0, err
		}
	}
	n := copy(p, s.ahead.Next(min(len(p), max(s.granted, 1))))
	s.granted = max(s.granted-n, 0)
	return n, nil
}

// hurry leaves writes just the time for a last word.
func (s *socket) hurry() {
	s.hurried.Store(true)
	_ = s.SetWriteDeadline(time.Now().Add(lastWord)) // a closed connection has no write to end
}

func (s *socket) Write(p []byte) (int, error) {
	patience := s.timeout
	if s.hurried.Load() {
		patience = lastWord
	}
	if err := s.SetWriteDeadline(time.Now().Add(patience)); err != nil {
		return 0, err
	}
	return s.stream.Write(p)
}

// startWatch calls gone if the client vanishes before stopWatch. Nothing else
// may read meanwhile.
func (s *socket) startWatch(gone func()) {
	if s.watch != nil {
		s.watch.Reset(watchAfter)
		return
	}
	s.watched = make(chan struct{}, 1)
	s.watch = time.AfterFunc(watchAfter, func() {
		const mostAhead = 64 << 10
		var err error
		for err == nil && s.ahead.Len() < mostAhead {
			err = s.fill(0)
		}
		if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
			gone()
		}
		s.watched <- struct{}{}
	})
}

func (s *socket) stopWatch() {
	if !s.watch.Stop() {
		s.wake(true)
		<-s.watched
		s.wake(false)
	}
}
