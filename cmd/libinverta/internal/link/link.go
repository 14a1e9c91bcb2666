// Package link takes a program's direct calls to their sessions, which are in the
// process's own store or on a server. As in Adabas, each user has one session, and
// so one transaction, in each database.
package link

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/direct"
	"github.com/invertadb/inverta/cmd/libinverta/internal/process"
	"github.com/invertadb/inverta/internal/adawire"
)

// User identifies a caller: it is the node, user, process and time of an Adabas ID.
type User [28]byte

// channel is the way to one session.
type channel interface {
	// call fills in the outcome. After an error the session is lost.
	call(ctx context.Context, c *adawire.Call) error
	close()
}

type sessionName struct {
	user     User
	database int
}

type session struct {
	busy    bool    // in a call, which alone may use the rest
	channel channel // nil until it is needed
	lost    bool    // and the program has not had response 9 for it yet
	// opening is the program's OP, or nil. A session that replaces a lost one must have
	// the same code page and user ID, or it would store other text and no restart data.
	opening *adawire.Call
}

// Link has the sessions of a process. It is safe for concurrent use.
type Link struct {
	messages io.Writer
	ctx      context.Context
	stop     context.CancelFunc

	mu       sync.Mutex
	sessions map[sessionName]*session
	timeouts map[int]time.Duration // by database; 0 is any
	reported string
	warned   map[string]bool
}

// New returns a link, which writes to messages why a store or server is out of reach.
func New(messages io.Writer) *Link {
	l := &Link{messages: messages, sessions: make(map[sessionName]*session), timeouts: make(map[int]time.Duration), warned: make(map[string]bool)}
	l.ctx, l.stop = context.WithCancel(context.Background())
	return l
}

// SetTimeout limits the time of each call to a database, or with 0 to any. A limit of 0 is none.
func (l *Link) SetTimeout(database int, limit time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.timeouts[database] = limit
}

// Call runs a call in the user's session, and fills in its outcome.
func (l *Link) Call(user User, c *adawire.Call) {
	for _, warning := range c.Unheeded() {
		l.Warn(warning)
	}
	name := sessionName{user, cmp.Or(c.Database(), adabas.DefaultDatabase)}
	s, limit := l.take(name)
	if s == nil {
		c.Refuse(adabas.ErrSessionBusy, 0)
		return
	}
	defer l.putBack(name, s)
	ctx := l.ctx
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	if err := s.call(ctx, c); err != nil {
		l.report(err)
		c.Refuse(adabas.ErrUnavailable, 0)
	}
}

func (s *session) call(ctx context.Context, c *adawire.Call) error {
	command, isNew := c.Command(), s.channel == nil
	var opening *adawire.Call
	if command == "OP" {
		opening = c.Clone()
	}
	if isNew {
		if err := s.connect(ctx, command != "OP"); err != nil {
			return err
		}
	}
	// The program must learn that its transaction is gone, before an ET seems to commit it.
	wasLost := s.lost
	s.lost = false
	if wasLost && command != "OP" && command != "BT" {
		const openRequired = 66
		c.Refuse(adabas.ErrBackedOut, openRequired)
		return nil
	}
	if err := s.channel.call(ctx, c); err != nil {
		s.disconnect()
		s.lost = true
		return err
	}
	response := c.Response()
	switch {
	case command == "OP" && (response == 0 || response == direct.Incomplete):
		s.opening = opening
	case command == "CL" && response == 0, isNew && !wasLost && response == adabas.ErrUnavailable:
		s.disconnect()
		s.opening = nil
	}
	return nil
}

// connect starts a session, which with reopen gets the program's last OP.
func (s *session) connect(ctx context.Context, reopen bool) (err error) {
	s.channel, err = open(ctx)
	if err != nil || !reopen || s.opening == nil {
		return err
	}
	again := s.opening.Clone()
	err = s.channel.call(ctx, again)
	if err == nil && again.Response() != 0 && again.Response() != direct.Incomplete {
		err = fmt.Errorf("the lost session cannot be opened again: its OP gets response %d", int(again.Response()))
	}
	if err != nil {
		s.disconnect()
	}
	return err
}

func (s *session) disconnect() {
	s.channel.close()
	s.channel = nil
}

// take returns nil if the session is in another thread's call.
func (l *Link) take(name sessionName) (*session, time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	s := l.sessions[name]
	switch {
	case s == nil:
		s = new(session)
		l.sessions[name] = s
	case s.busy:
		return nil, 0
	}
	s.busy = true
	return s, cmp.Or(l.timeouts[name.database], l.timeouts[0])
}

func (l *Link) putBack(name sessionName, s *session) {
	l.mu.Lock()
	defer l.mu.Unlock()
	s.busy = false
	if s.channel == nil && !s.lost || l.ctx.Err() != nil {
		l.endLocked(name)
	}
}

func (l *Link) endLocked(name sessionName) {
	if s := l.sessions[name]; s.channel != nil {
		s.channel.close()
	}
	delete(l.sessions, name)
}

// report says each reason once in a row, since programs try again in loops.
func (l *Link) report(reason error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if reason.Error() != l.reported {
		l.reported = reason.Error()
		fmt.Fprintln(l.messages, "inverta:", reason)
	}
}

// Warn says something once in the life of the link.
func (l *Link) Warn(warning string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.warned[warning] {
		l.warned[warning] = true
		fmt.Fprintln(l.messages, "inverta: warning:", warning)
	}
}

// End backs out and ends the sessions of a user who is gone.
func (l *Link) End(user User) {
	l.endIdle(func(name sessionName) bool { return name.user == user })
}

// Close backs out and ends all sessions. Calls that are under way fail, and end theirs.
func (l *Link) Close() {
	l.stop()
	l.endIdle(func(sessionName) bool { return true })
}

func (l *Link) endIdle(chosen func(sessionName) bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for name, s := range l.sessions {
		if !s.busy && chosen(name) {
			l.endLocked(name)
		}
	}
}

func open(ctx context.Context) (channel, error) {
	server, err := process.Server(process.ADATCP)
	switch {
	case err != nil:
		return nil, err
	case server != nil:
		return dial(ctx, server)
	}
	store, err := process.Store(false)
	if err != nil {
		return nil, err
	}
	session, err := adawire.NewSession(store, adabas.DefaultDatabase, binary.NativeEndian)
	if err != nil {
		return nil, err
	}
	return local{session}, nil
}

// local is a session in the process's own store.
type local struct{ session *direct.Session }

func (l local) call(ctx context.Context, c *adawire.Call) error {
	// A call that runs out of time loses its session, as it does over a connection.
	if err := c.Run(ctx, l.session); errors.Is(err, context.DeadlineExceeded) {
		return errTimeout
	}
	return nil
}

func (l local) close() { l.session.Close() }

var errTimeout = errors.New("a call took longer than AdaSetTimeout allows")
