// Package adatcp serves direct commands over ADATCP, as Software AG's
// open-source Go and Node clients speak it.
//
// The protocol has no password, and direct commands know no privileges: whoever
// connects can read and change every file. Only the SQL catalog is out of reach.
package adatcp

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"io"
	"log/slog"
	"net"
	"sync/atomic"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/direct"
	"github.com/invertadb/inverta/internal/guard"
	"github.com/invertadb/inverta/internal/listen"
)

// Options are the settings of a server. The zero value has the defaults.
type Options struct {
	// TLS, if not nil, secures all connections. A listener beyond loopback needs
	// it, with ClientAuth set to require and verify certificates.
	TLS *tls.Config
	// Database is the one for clients that name none; by default 1.
	Database int
	// MaxConnections is by default 200.
	MaxConnections int
	// MaxFrameSize limits a request and a reply, in bytes; by default 64 MiB.
	MaxFrameSize int
	// Timeout limits the time to connect, to send a frame and to take a reply; by default 30 seconds.
	Timeout time.Duration
	// IdleTransactionTimeout, unless 0, ends a connection that keeps a transaction open so long without a call.
	IdleTransactionTimeout time.Duration
	Logger                 *slog.Logger
}

// Serve answers the clients of a listener until ctx ends, and then closes the
// listener. It returns once every open transaction is backed out.
func Serve(ctx context.Context, listener net.Listener, store *adabas.Store, options Options) error {
	if !listen.IsLoopback(listener.Addr()) && (options.TLS == nil || options.TLS.ClientAuth != tls.RequireAndVerifyClientCert) {
		return errors.Join(errors.New("ADATCP has no passwords, so beyond loopback it needs TLS with client certificates"), listener.Close())
	}
	options.Database, options.MaxConnections = cmp.Or(options.Database, adabas.DefaultDatabase), cmp.Or(options.MaxConnections, 200)
	options.MaxFrameSize, options.Timeout = cmp.Or(options.MaxFrameSize, 64<<20), cmp.Or(options.Timeout, 30*time.Second)
	options.Logger = cmp.Or(options.Logger, slog.New(slog.DiscardHandler))
	var open atomic.Int64
	return listen.Serve(ctx, listener, func(socket net.Conn) {
		defer open.Add(-1)
		defer context.AfterFunc(ctx, func() { _ = socket.Close() })() // which ends the read
		c := &connection{Options: &options, store: store, socket: socket, crowded: open.Add(1) > int64(options.MaxConnections)}
		if options.TLS != nil {
			c.socket = tls.Server(socket, options.TLS)
		}
		err := guard.Run(func() error { return c.run(ctx) })
		if err != nil && !errors.Is(err, io.EOF) && ctx.Err() == nil {
			options.Logger.Warn("ADATCP connection ended", "client", socket.RemoteAddr().String(), "error", err)
		}
	})
}

type connection struct {
	*Options
	store   *adabas.Store
	socket  net.Conn
	crowded bool

	id      [16]byte
	order   byteOrder // the client's
	session *direct.Session
}

func (c *connection) run(ctx context.Context) error {
	if err := c.connect(); err != nil {
		return err
	}
	defer c.session.Close()
	for {
		var idle time.Duration
		if c.session.InTransaction() {
			idle = c.IdleTransactionTimeout
		}
		kind, payload, err := c.receive(idle, c.MaxFrameSize)
		if err != nil {
			return c.refuse(dataError, err)
		}
		switch kind {
		case disconnectRequest:
			return c.send(disconnectReply, 0, make([]byte, 8))
		case dataRequest:
			payload, err = c.call(ctx, payload)
		default:
			err = errMalformed
		}
		if err != nil {
			return c.refuse(dataError, err)
		}
		if err := c.send(dataReply, 0, payload); err != nil {
			return err
		}
	}
}

// The payload of a connect request and of its reply.
const (
	connectSize     = 72
	nameOffset      = 16
	databaseOffset  = 52
	byteOrderOffset = 64 // then the character set and the kind of floats
	bigEndian       = 1
	littleEndian    = 2
	ascii           = 1
)

func (c *connection) connect() error {
	kind, payload, err := c.receive(c.Timeout, headerSize+connectSize)
	switch {
	case err != nil:
	case kind != connectRequest || len(payload) != connectSize:
		err = errMalformed
	case c.crowded:
		err = errors.New("too many connections")
	case payload[byteOrderOffset+1] != ascii || payload[byteOrderOffset] != bigEndian && payload[byteOrderOffset] != littleEndian:
		err = errors.New("the client must use ASCII, and name its byte order")
	}
	if err != nil {
		return c.refuse(connectError, err)
	}
	big := payload[byteOrderOffset] == bigEndian
	c.order = orderOf(big)
	if c.session, err = direct.NewSession(c.store, direct.Options{Database: c.Database, BigEndian: big}); err != nil {
		return err
	}
	copy(c.id[:], rand.Text())
	copy(payload, "7.0.0.0         ")
	copy(payload[nameOffset:], "INVERTA         ")
	network.PutUint32(payload[databaseOffset:], uint32(c.Database))
	return c.send(connectReply, 0, payload)
}
