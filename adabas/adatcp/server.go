// Package adatcp serves direct commands over ADATCP, as Software AG's
// open-source Go and Node clients speak it.
//
// The protocol has no password, and direct commands know no privileges: whoever
// connects can read and change every file. Only the SQL catalog is out of reach.
package adatcp

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/binary"
	"errors"
	"io"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/invertadb/inverta/adabas"
	"github.com/invertadb/inverta/adabas/direct"
	"github.com/invertadb/inverta/internal/adawire"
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
	var warned sync.Map
	return listen.Serve(ctx, listener, func(socket net.Conn) {
		defer open.Add(-1)
		defer context.AfterFunc(ctx, func() { _ = socket.Close() })() // which ends the read
		c := &connection{Options: &options, store: store, socket: socket, warned: &warned, crowded: open.Add(1) > int64(options.MaxConnections)}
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
	input   *bufio.Reader
	crowded bool
	warned  *sync.Map // the server's warnings, each of which is logged once

	id      [16]byte
	order   binary.ByteOrder // the client's
	session *direct.Session
}

func (c *connection) run(ctx context.Context) error {
	c.input = bufio.NewReader(c.socket)
	if err := c.connect(); err != nil {
		return c.refuse(adawire.ConnectError, err)
	}
	defer c.session.Close()
	for {
		var idle time.Duration
		if c.session.InTransaction() {
			idle = c.IdleTransactionTimeout
		}
		request, err := c.receive(idle, c.MaxFrameSize)
		if err != nil {
			return c.refuse(adawire.DataError, err)
		}
		switch request.Kind {
		case adawire.DisconnectRequest:
			c.session.Close()
			return c.send(adawire.DisconnectReply, 0, make([]byte, 8))
		case adawire.ConnectRequest: // the Node client may send a second one
			err = c.greet(request.Payload)
		case adawire.DataRequest:
			err = c.call(ctx, request.Payload)
		default:
			err = adawire.ErrMalformed
		}
		if err != nil {
			return c.refuse(adawire.DataError, err)
		}
	}
}

func (c *connection) connect() error {
	request, err := c.receive(c.Timeout, adawire.ConnectFrameSize)
	switch {
	case err != nil:
		return err
	case request.Kind != adawire.ConnectRequest:
		return adawire.ErrMalformed
	case c.crowded:
		return errors.New("too many connections")
	}
	copy(c.id[:], rand.Text())
	if err := c.greet(request.Payload); err != nil {
		return err
	}
	c.session, err = adawire.NewSession(c.store, c.Database, c.order)
	return err
}

// greet answers a connect request.
func (c *connection) greet(hello []byte) error {
	order, err := adawire.ReadHello(hello)
	if err != nil {
		return err
	}
	if c.order != nil && order != c.order {
		return errors.New("the client has changed its byte order")
	}
	c.order = order
	return c.send(adawire.ConnectReply, 0, adawire.Welcome(hello, c.Database))
}

// call runs the command of a request, and sends the reply.
func (c *connection) call(ctx context.Context, request []byte) error {
	call, err := adawire.ReadRequest(request, c.order, c.MaxFrameSize)
	if err != nil {
		return err
	}
	for _, warning := range call.Unheeded() {
		if _, said := c.warned.LoadOrStore(warning, true); !said {
			c.Logger.Warn("ADATCP: "+warning, "client", c.socket.RemoteAddr().String())
		}
	}
	err = c.whileConnected(ctx, func(ctx context.Context) {
		if err := call.Run(ctx, c.session); err != nil && !errors.Is(err, direct.EndOfFile) {
			c.Logger.Debug("ADATCP command failed", "command", call.Command(), "error", err)
		}
	})
	if err != nil {
		return err
	}
	return c.send(adawire.DataReply, 0, call.Reply(request))
}
